//! Reading scripts in the encodings that editors save them in.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use crate::error::Result;
use crate::limits;

pub fn read(path: &Path) -> Result<String> {
    let name = path.display().to_string();
    read_from(File::open(path).map_err(|failure| error!("cannot read {name}: {failure}"))?, &name)
}

pub fn read_from(reader: impl Read, name: &str) -> Result<String> {
    let mut bytes = Vec::new();
    reader
        .take(limits::SCRIPT_BYTES + 1)
        .read_to_end(&mut bytes)
        .map_err(|failure| error!("cannot read {name}: {failure}"))?;
    if bytes.len() as u64 > limits::SCRIPT_BYTES {
        bail!("{name} is longer than {} bytes, which is the limit", limits::SCRIPT_BYTES);
    }
    decode(&bytes)
        .filter(|text| !text.contains('\0'))
        .ok_or_else(|| error!("{name} is not text"; "save the script as UTF-8"))
}

pub fn write(path: &Path, text: &str) -> Result<()> {
    std::fs::write(path, text).map_err(|failure| error!("cannot write {}: {failure}", path.display()))
}

/// UTF-8, or UTF-16 or UTF-32 by its byte-order mark or its zero bytes. A line that is none of them is Windows-1252,
/// which extends Latin-1.
fn decode(bytes: &[u8]) -> Option<String> {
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
        _ => {
            let line = |line: &[u8]| {
                str::from_utf8(line).map_or_else(|_| line.iter().map(windows_1252).collect(), str::to_string)
            };
            Some(bytes.split_inclusive(|&byte| byte == b'\n').map(line).collect())
        }
    }
}

fn windows_1252(&byte: &u8) -> char {
    let extra = "€�‚ƒ„…†‡ˆ‰Š‹Œ�Ž��‘’“”•–—˜™š›œ�žŸ";
    usize::from(byte).checked_sub(0x80).and_then(|index| extra.chars().nth(index)).unwrap_or(char::from(byte))
}
