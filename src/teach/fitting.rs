//! Typeset values on as many lines as they need, since neither Jupyter nor KaTeX breaks a displayed formula.

use super::latex::{latex, name};
use crate::lang::Value;
use crate::runtime::items::{Gather, gathered};

/// The width of a line, in digits.
pub const WIDTH: usize = 84;

/// About how many digits wide some LaTeX is. A command counts as one letter, and a sign has space around it.
fn width(latex: &str) -> usize {
    let (mut width, mut in_command) = (0, false);
    for c in latex.chars() {
        let continues = in_command && c.is_ascii_alphabetic();
        in_command = continues || c == '\\';
        width += match c {
            _ if continues => 0,
            '{' | '}' | '^' | '_' | ' ' | '&' => 0,
            '+' | '-' | '=' => 2,
            _ => 1,
        };
    }
    width
}

/// The terms of a sum, each with its sign. Nothing in braces, in `\left` and `\right` or in an environment is cut, and what
/// is in round brackets only if that is too wide.
fn terms(latex: &str, room: usize, keeps_brackets: bool) -> Vec<&str> {
    let (mut pieces, mut start, mut depth) = (Vec::new(), 0, 0);
    for (index, c) in latex.char_indices() {
        let starts = |words: [&str; 2]| words.iter().any(|word| latex[index..].starts_with(word));
        if c == '{' || (keeps_brackets && c == '(') || starts(["\\left", "\\begin"]) {
            depth += 1;
        } else if c == '}' || (keeps_brackets && c == ')') || starts(["\\right", "\\end"]) {
            depth -= 1;
        } else if depth == 0 && starts([" + ", " - "]) {
            pieces.push(&latex[start..index]);
            start = index;
        }
    }
    pieces.push(&latex[start..]);
    let again = |piece| if keeps_brackets && width(piece) > room { terms(piece, room, false) } else { vec![piece] };
    pieces.into_iter().flat_map(again).gather()
}

/// Lines with as many of the pieces as fit.
fn filled(pieces: &[&str], room: usize) -> Option<Vec<String>> {
    let mut lines: Vec<String> = Vec::new();
    for piece in pieces {
        match lines.last_mut().filter(|line| width(line) + width(piece) <= room) {
            Some(line) => line.push_str(piece),
            None if width(piece) <= room => lines.push(piece.to_string()),
            None => return None,
        }
    }
    Some(lines)
}

fn stacked(lines: &[String], glue: &str) -> String {
    match lines {
        [only] => only.clone(),
        _ => format!("\\begin{{aligned}} &{} \\end{{aligned}}", lines.join(&format!(" \\\\ &{glue}"))),
    }
}

fn sum(latex: &str, room: usize) -> Option<String> {
    let room = room.checked_sub(2)?;
    Some(stacked(&filled(&terms(latex, room, true), room)?, "\\quad "))
}

/// Short entries share their lines. Longer ones stand one under another, where they can be compared.
fn list(items: &[Value], room: usize) -> Option<String> {
    let room = room.checked_sub(4)?;
    let mut entries = Vec::new();
    for (index, item) in items.iter().enumerate() {
        entries.push(fitted(item, room)? + if index + 1 < items.len() { ", " } else { "" });
    }
    if entries.iter().all(|entry| width(entry) <= room / 4) {
        entries = filled(&gathered(entries.iter().map(String::as_str)), room)?;
    }
    Some(format!("\\left[{}\\right]", stacked(&entries, "")))
}

/// A value in lines of this width. `None` if some part of it is too wide and cannot be cut, as a long number is.
pub fn fitted(value: &Value, room: usize) -> Option<String> {
    let whole = latex(value);
    if width(&whole) <= room {
        return Some(whole);
    }
    match value {
        Value::List(_) | Value::ProductPoint(_) => list(value.as_list()?.items(), room),
        Value::Record(names, values) => {
            let mut lines = Vec::new();
            for (field, value) in names.iter().zip(values.items()) {
                lines.push(format!("{} &= {}", name(field), fitted(value, room.checked_sub(field.len() + 2)?)?));
            }
            Some(format!("\\begin{{aligned}} {} \\end{{aligned}}", lines.join(" \\\\ ")))
        }
        // Columns have about two digits between them.
        Value::Matrix(matrix) => {
            whole.split("\\\\").all(|row| width(row) + 2 * matrix.entries.width() <= room).then_some(whole)
        }
        _ => match whole.strip_prefix("\\frac{").and_then(|parts| parts.strip_suffix('}')).and_then(halves) {
            Some((top, bottom)) => Some(format!("\\frac{{{}}}{{{}}}", sum(top, room)?, sum(bottom, room)?)),
            None => sum(&whole, room),
        },
    }
}

/// The two sides of `top}{bottom`, if each is balanced.
fn halves(parts: &str) -> Option<(&str, &str)> {
    let unmatched = |text: &str| {
        let mut depth = 0;
        text.bytes().position(|byte| {
            depth += i32::from(byte == b'{') - i32::from(byte == b'}');
            depth < 0
        })
    };
    let (top, rest) = parts.split_at(unmatched(parts)?);
    rest.strip_prefix("}{").filter(|bottom| unmatched(bottom).is_none()).map(|bottom| (top, bottom))
}
