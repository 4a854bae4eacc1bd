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
