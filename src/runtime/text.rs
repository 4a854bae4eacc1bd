//! Fitting text to a width.

/// The words on lines of at most `width` characters, each starting with `indent`. Text in backquotes stays whole.
pub fn wrap(text: &str, width: usize, indent: &str) -> String {
    let mut in_code = false;
    let is_gap = |c: char| {
        in_code ^= c == '`';
        c.is_whitespace() && !in_code
    };
    let mut lines: Vec<String> = Vec::new();
    for word in text.split(is_gap).filter(|word| !word.is_empty()) {
        match lines.last_mut().filter(|line| line.chars().count() + word.chars().count() < width) {
            Some(line) => line.extend([" ", word]),
            None => lines.push(format!("{indent}{word}")),
        }
    }
    lines.join("\n")
}

/// By how much a byte changes the number of open brackets.
fn nesting(byte: u8) -> i32 {
    i32::from(b"([{".contains(&byte)) - i32::from(b")]}".contains(&byte))
}

/// The spaces of some text, each with the number of brackets that have opened before it.
fn spaces(text: &str) -> Vec<(i32, usize)> {
    let (mut found, mut depth) = (Vec::new(), 0);
    for (index, byte) in text.bytes().enumerate() {
        depth += nesting(byte);
        found.extend((byte == b' ').then_some((depth, index)));
    }
    found
}

/// What stands for text that is left out. It keeps the brackets whose partners are shown, as in `…) … (…`.
fn ellipsis(omitted: &str) -> String {
    let (mut closed, mut opened) = (String::new(), String::new());
    for byte in omitted.bytes() {
        match nesting(byte) {
            1 => opened.push(byte.into()),
            -1 if opened.pop().is_none() => closed.push(byte.into()),
            _ => {}
        }
    }
    match (closed.len(), opened.len()) {
        (0, 0) | (9.., _) | (_, 9..) => "…".to_string(),
        (_, 0) => format!("…{closed} …"),
        (0, _) => format!("… {opened}…"),
        _ => format!("…{closed} … {opened}…"),
    }
}

/// The first and last characters of a long text. It is cut between terms, and outside as many brackets as can be.
pub fn shorten(text: &str, length: usize) -> String {
    if text.chars().nth(length).is_none() {
        return text.to_string();
    }
    let end = text.char_indices().nth(length * 2 / 3).map_or(0, |(end, _)| end);
    let start = text.char_indices().nth_back(length / 4).map_or(text.len(), |(start, _)| start);
    let before = spaces(&text[..end]);
    // At least a third of the beginning stays, if any space allows that.
    let end = before.iter().max_by_key(|&&(depth, index)| (3 * index >= end, -depth, index)).map_or(end, |gap| gap.1);
    let start = spaces(&text[start..]).iter().min().map_or(start, |gap| start + gap.1 + 1);
    format!("{} {} {}", &text[..end], ellipsis(&text[end..start]), &text[start..])
}

/// The pieces of a line that stay whole, each with the space after it: a word, with a sign before it, or a short
/// stretch in round brackets.
fn unbreakable(line: &str, room: usize) -> Vec<&str> {
    let mut pieces = Vec::new();
    let mut rest = line;
    while !rest.is_empty() {
        let sign = if rest.starts_with("+ ") || rest.starts_with("- ") { 2 } else { 0 };
        let mut depth = 0;
        let balanced = rest[sign..].bytes().chain([b' ']).take(room).position(|byte| {
            depth += i32::from(byte == b'(') - i32::from(byte == b')');
            byte == b' ' && depth <= 0
        });
        let end = balanced.or_else(|| rest[sign..].find(' ')).map_or(rest.len(), |gap| rest.len().min(sign + gap + 1));
        pieces.push(&rest[..end]);
        rest = &rest[end..];
    }
    pieces
}

/// Lines that are too long, broken at spaces and so never inside a number.
pub fn fold(text: &str, width: usize) -> String {
    let mut lines: Vec<String> = Vec::new();
    for line in text.split('\n') {
        let indent = " ".repeat((line.len() - line.trim_start().len() + 2).min(width / 2));
        let (mut current, mut length) = (String::new(), 0);
        for piece in unbreakable(line, width * 2 / 3) {
            if length + piece.trim_end().chars().count() > width && !current.trim().is_empty() {
                lines.push(current.trim_end().to_string());
                (current, length) = (indent.clone(), indent.len());
            }
            length += piece.chars().count();
            current += piece;
        }
        lines.push(current);
    }
    lines.join("\n")
}

#[test]
fn folding_keeps_numbers_whole_and_signs_with_their_terms() {
    assert_eq!(fold("1234*x + 5678*y - 123456789012345\n a  b", 12), "1234*x\n  + 5678*y\n  - 123456789012345\n a  b");
}

#[test]
fn a_shortened_value_keeps_its_entries_whole_and_its_brackets_paired() {
    let pairs = format!("[{}]", ["(x^2 + 1, 3*x + 4)"; 20].join(", "));
    for length in 80..120 {
        let short = shorten(&pairs, length);
        assert!(short.contains("4), … (x^2") && short.chars().count() <= length, "{short}");
    }
    let sum = ["x"; 40].join(" + ");
    assert_eq!(shorten(&format!("({sum})/({sum})"), 20), "(x + x + x + …) … (… + x)");
}
