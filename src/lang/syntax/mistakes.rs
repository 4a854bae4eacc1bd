//! Saying what is wrong where the grammar stopped.

use std::sync::Arc;

use super::scan::{Piece, pieces};
use crate::runtime::error::{Error, Kind, Source, Span};

/// Habits from other systems: the text before the fault, the text from it on, and the mend.
const HABITS: &[(&str, &str, &str)] = &[
    ("", ":=", "assign with `=`"),
    ("", ".<", "declare a symbol with `var x`; there are no ring objects, and a field is GF(p) or GF(p, a^2 + 1)"),
    (".", "<", "declare a symbol with `var x`; there are no ring objects, and a field is GF(p) or GF(p, a^2 + 1)"),
    ("", "&&", "write `and`"),
    ("", "||", "write `or`"),
    ("", "!", "write `not` for negation, and K(3) or J(u, v) for Magma's K!3 or J![u, v]"),
    ("/", "/", "comments start with `#`; the quotient with remainder is divmod(a, b)"),
    ("", "/*", "comments start with `#`"),
    ("", "//", "comments start with `#`"),
    ("", "\\", "comments start with `#`; the quotient with remainder is divmod(a, b)"),
    ("+", "=", "write `a = a + b`"),
    ("-", "=", "write `a = a - b`"),
    ("*", "=", "write `a = a*b`"),
    ("", "=", "compare with `==`; define a function with `fn f(a) = ...`"),
    ("", ":", "a block stands in braces: `for i in 1..3 { print(i) }`"),
    ("", ",", "a list stands in square brackets: [a, b]"),
    ("", "{", "braces hold the body of `for`, `while`, `if` or `fn`; a list stands in square brackets"),
    ("var", "(", "write `var u, v`, without brackets or quotes"),
    ("for", "(", "write `for i in 1..3 { print(i) }`"),
    (".", "", "a range is `1..5`; numbers are exact, so write 1/2 for 0.5"),
];

/// The offset of the first character that ends an argument, going outwards from inside a call.
fn end_of_argument(
    characters: impl Iterator<Item = (usize, char)>,
    [deeper, closing]: [char; 2],
    ends: &str,
) -> Option<usize> {
    let mut depth = 0;
    for (offset, c) in characters {
        if depth == 0 && ends.contains(c) {
            return Some(offset);
        }
        depth += i32::from(c == deeper) - i32::from(c == closing);
    }
    None
}

/// The right spelling of `curve(K, left = right)`, given the text on each side of the fault.
fn as_one_polynomial(before: &str, rest: &str) -> Option<String> {
    let open = end_of_argument(before.char_indices().rev(), [')', '('], "(")?;
    let name = before[..open].trim_end().rsplit(|c: char| !c.is_alphanumeric() && c != '_').next()?;
    let rest = rest.strip_prefix('=').filter(|_| ["curve", "plane_curve"].contains(&name))?;
    let start = end_of_argument(before.char_indices().rev(), [')', '('], "(,")?;
    let field = if start == open { "K" } else { before[open + 1..start].trim() };
    let (left, right) =
        (before[start + 1..].trim(), rest[..end_of_argument(rest.char_indices(), ['(', ')'], "),\n")?].trim());
    Some(match (name, left.replace(' ', "").as_str(), right) {
        ("curve", "y^2" | "y²" | "y**2", _) => format!("give only the right side: curve({field}, {right})"),
        (_, _, "0") => format!("leave out `= 0`: {name}({field}, {left})"),
        _ => format!("give the equation as one polynomial: {name}({field}, {left} - ({right}))"),
    })
}

/// The error for a parse that failed at this offset of the blanked text.
pub fn unexpected(source: &Arc<Source>, blanked: &str, offset: usize) -> Error {
    let before = blanked[..offset].trim_end();
    let rest = blanked[offset..].trim_start_matches([' ', '\t', '\r']);
    let span = |start: usize, length: usize| Span { source: source.clone(), range: start..start + length };
    let Some((piece, range)) = pieces(rest).next().filter(|_| !rest.trim().is_empty()) else {
        let last = before.chars().next_back().map_or(0, char::len_utf8);
        let error = error!("the input ends in the middle of a statement").at(&span(before.len() - last, last));
        return error.of_kind(Kind::Incomplete);
    };
    let mut error = match piece {
        Piece::Mark('\n') => error!("the line ends in the middle of a statement"),
        Piece::Mark(c) if !c.is_ascii_graphic() => error!("unexpected character {c:?} (U+{:04X})", u32::from(c)),
        Piece::Number | Piece::Text { .. } => error!("an operator or a comma is missing before this"),
        _ => error!("unexpected `{}`", &rest[range.clone()]),
    };
    if let Some(mend) = as_one_polynomial(before, rest) {
        error = error.help(mend);
    } else if let Some((_, _, mend)) =
        HABITS.iter().find(|(end, start, _)| before.ends_with(end) && rest.starts_with(start))
    {
        error = error.help(*mend);
    }
    error.at(&span(blanked.len() - rest.len(), range.len()))
}

/// The mend for a word that follows a value with no operator between them.
pub fn mend_adjacent(before: &str, word: &str) -> String {
    match (before, word) {
        ("def" | "function" | "procedure" | "lambda", _) => {
            "define a function with `fn f(a) = ...` or `fn f(a) { ... }`"
        }
        ("let" | "local" | "my", _) => "assign with `name = value`",
        ("print" | "assert" | "load" | "help", _) => return format!("a call needs brackets: {before}({word})"),
        ("elif" | "elseif", _) => "write `else if`",
        (_, "then" | "do") | ("end", _) => "a block stands in braces: `if c { ... }`",
        (_, "mod") => "the remainder is `a % b`",
        (_, "div") => "the quotient with remainder is divmod(a, b)",
        (_, "eq" | "ne" | "lt" | "le" | "gt" | "ge" | "is") => "compare with == != < <= > >=",
        (_, "to") => "a range is `1..5`",
        _ => "write `*` for a product",
    }
    .to_string()
}
