//! Typesetting the formulas of a lesson, which are written as lines of plain text.

use super::latex::{name, symbol};
use crate::runtime::items::Gather;

/// A block with none of these is a table or a piece of code, and stands as it is.
const SIGNS: [char; 6] = ['=', '+', '→', '≡', '≤', '≥'];

/// A word of English, the name of a function, or a variable such as x1, xQ or Phi.
fn word(text: &str, is_called: bool) -> (String, bool) {
    let variable = name(text);
    let is_upright = variable.starts_with("\\textit") || text.contains('.');
    match text.as_bytes() {
        [first, second] if first.is_ascii_lowercase() && second.is_ascii_uppercase() => {
            (format!("{}_{}", *first as char, *second as char), false)
        }
        _ if !is_upright => (variable, false),
        _ if is_called => (format!("\\operatorname{{{}}}", text.replace('_', "\\_").replace('.', "{.}")), false),
        _ => (format!("\\mathrm{{{}}}", text.replace('_', "\\_").replace('-', "\\text{-}")), true),
    }
}

/// The length of the word at the start. A dot, a hyphen or an underscore between letters belongs to it.
fn word_length(text: &str) -> usize {
    let bytes = text.as_bytes();
    let is_letter = |index: usize| bytes.get(index).is_some_and(u8::is_ascii_alphabetic);
    let joins = |i: usize| match bytes[i] {
        b'-' => is_letter(i + 1) && is_letter(i + 2),
        b'.' | b'_' => is_letter(i + 1),
        other => other.is_ascii_alphanumeric(),
    };
    (0..bytes.len()).take_while(|&i| joins(i)).count()
}

/// `None` if it has a character with no safe form in math mode.
fn line(mut rest: &str) -> Option<String> {
    let mut latex = String::new();
    // Spaces count only beside English.
    let (mut spaces, mut was_english) = (0, false);
    while let Some(c) = rest.chars().next() {
        let (mut length, mut is_english) = (c.len_utf8(), false);
        let piece = match (c, symbol(c)) {
            (' ', _) => String::new(),
            ('a'..='z' | 'A'..='Z', _) => {
                length = word_length(rest);
                let piece;
                (piece, is_english) = word(&rest[..length], rest[length..].starts_with('('));
                piece
            }
            ('^', _) => {
                length += rest[1..].bytes().take_while(u8::is_ascii_alphanumeric).count();
                (length > 1).then(|| format!("{{}}^{{{}}}", &rest[1..length]))?
            }
            (_, Some(script)) if script.starts_with(['^', '_']) => {
                let run: Vec<_> =
                    rest.chars().map_while(|c| Some((c, symbol(c)?.strip_prefix(&script[..1])?))).gather();
                length = run.iter().map(|(c, _)| c.len_utf8()).sum();
                let guard = if latex.ends_with(['\'', '}']) && latex.contains(&script[..1]) { "{}" } else { "" };
                format!("{guard}{}{{{}}}", &script[..1], run.iter().map(|(_, plain)| *plain).gather::<String>())
            }
            (_, Some("'")) => "'".to_string(),
            (_, Some(command)) => format!("{command} "),
            ('*', _) => "\\cdot ".to_string(),
            ('<', _) => "\\lt ".to_string(),
            ('>', _) => "\\gt ".to_string(),
            ('{' | '}' | '%', _) => format!("\\{c}"),
            _ => (c.is_ascii_digit() || "()[]+-/=,.:;!|".contains(c)).then(|| c.to_string())?,
        };
        rest = &rest[length..];
        if c == ' ' {
            spaces += 1;
            continue;
        }
        let is_operator = |c: char| SIGNS.contains(&c) || "−·".contains(c);
        latex.push_str(match spaces {
            0 => "",
            _ if is_operator(c) || latex.ends_with(['=', '+']) || latex.ends_with("- ") => "",
            1 if is_english || was_english => "\\ ",
            1 => "",
            _ => "\\quad ",
        });
        latex.push_str(&piece);
        (spaces, was_english) = (0, is_english);
    }
    Some(latex)
}

/// For math mode, if the lines are a formula.
pub fn typeset_lines(text: &str) -> Option<String> {
    text.contains(SIGNS).then_some(())?;
    let lines: Vec<String> = text.lines().map(|one| line(one.trim())).gather::<Option<_>>()?;
    // A bracket after a line break would be read as its length.
    Some(format!("\\begin{{array}}{{l}} {} \\end{{array}}", lines.join(" \\\\ {}")))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn words_names_and_scripts_are_told_apart() {
        assert_eq!(line("Phi = sum of theta(l, w)").unwrap(), r"{\Phi}=\mathrm{sum}\ \mathrm{of}\ {\theta}(l,w)");
        assert_eq!(line("x1′/yQ + G(c)^l·t²³").unwrap(), r"x_{1}'/y_Q+G(c){}^{l}\cdot t^{23}");
        assert_eq!(line("new_x(P) < 3").unwrap(), r"\operatorname{new\_x}(P)\lt 3");
    }

    #[test]
    fn what_is_no_formula_or_not_safe_stands_as_it_is() {
        for text in ["1-3   curves", "a = $b$", r"a = \input", "a = \"b\"", "a = b^", "a = 漢"] {
            assert_eq!(typeset_lines(text), None);
        }
    }
}
