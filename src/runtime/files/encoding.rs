//! Text in the encodings that editors save it in.

/// UTF-8, or UTF-16 or UTF-32 by its byte-order mark or its zero bytes. A line that is none of them is Windows-1252,
/// which extends Latin-1.
pub fn decode(bytes: &[u8]) -> Option<String> {
    let zeros = |parity: usize| bytes.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
    let units = |read: fn([u8; 2]) -> u16| match bytes.as_chunks() {
        (units, []) => String::from_utf16(&units.iter().copied().map(read).collect::<Vec<_>>()).ok(),
        _ => None,
    };
    let words = |read: fn([u8; 4]) -> u32| bytes.as_chunks().0.iter().map(|word| char::from_u32(read(*word))).collect();
    match bytes {
        [0xFF, 0xFE, 0, 0, ..] => words(u32::from_le_bytes),
        [0, 0, 0xFE, 0xFF, ..] => words(u32::from_be_bytes),
        [0xFF, 0xFE, ..] => units(u16::from_le_bytes),
        [0xFE, 0xFF, ..] => units(u16::from_be_bytes),
        _ if 8 * zeros(1) > bytes.len() => units(u16::from_le_bytes),
        _ if 8 * zeros(0) > bytes.len() => units(u16::from_be_bytes),
        _ => Some(decode_lines(bytes)),
    }
}

/// Each line as UTF-8 if it is that, and otherwise as Windows-1252.
pub fn decode_lines(bytes: &[u8]) -> String {
    let line =
        |line: &[u8]| str::from_utf8(line).map_or_else(|_| line.iter().map(windows_1252).collect(), str::to_string);
    bytes.split_inclusive(|&byte| byte == b'\n').map(line).collect()
}

fn windows_1252(&byte: &u8) -> char {
    let extra = "€�‚ƒ„…†‡ˆ‰Š‹Œ�Ž��‘’“”•–—˜™š›œ�žŸ";
    usize::from(byte).checked_sub(0x80).and_then(|index| extra.chars().nth(index)).unwrap_or(char::from(byte))
}
