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

/// The first and last characters of a long text.
pub fn shorten(text: &str, length: usize) -> String {
    if text.chars().nth(length).is_none() {
        return text.to_string();
    }
    let head: String = text.chars().take(length * 2 / 3).collect();
    let tail = text.char_indices().nth_back(length / 4).map_or("", |(start, _)| &text[start..]);
    // Cut between terms where there are any.
    let head = head.rsplit_once(' ').map_or(&*head, |(whole, _)| whole);
    let tail = tail.split_once(' ').map_or(tail, |(_, whole)| whole);
    format!("{head} … {tail}")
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
