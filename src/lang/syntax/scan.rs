//! A pass over the raw text that finds comments, strings and brackets.

use std::ops::Range;
use std::sync::Arc;

use crate::runtime::error::{Kind, Result, Source, Span};
use crate::runtime::limits;

#[derive(Clone, Copy, PartialEq)]
pub enum Piece {
    Comment,
    Text {
        closed: bool,
    },
    Word,
    Number,
    /// Any other single character.
    Mark(char),
}

const QUOTES: [&[char]; 2] = [&['"', '“', '”', '„'], &['\'', '‘', '’']];

/// Cuts the text into pieces, whether or not it is a program.
pub fn pieces(text: &str) -> impl Iterator<Item = (Piece, Range<usize>)> + '_ {
    let mut start = 0;
    std::iter::from_fn(move || {
        let rest = &text[start..];
        let first = rest.chars().next()?;
        let until = |stop: fn(char) -> bool| rest.find(stop).unwrap_or(rest.len());
        let (piece, length) = match QUOTES.iter().find(|quotes| quotes.contains(&first)) {
            Some(quotes) => string(rest, quotes),
            None if first == '#' => (Piece::Comment, until(|c| c == '\n')),
            None if first.is_ascii_digit() => (Piece::Number, until(|c| !c.is_ascii_digit())),
            None if first.is_alphabetic() || first == '_' => (Piece::Word, until(|c| !continues_word(c))),
            None => (Piece::Mark(first), first.len_utf8()),
        };
        start += length;
        Some((piece, start - length..start))
    })
}

pub fn continues_word(c: char) -> bool {
    c.is_alphabetic() || matches!(c, '_' | '0'..='9' | '₀'..='₉')
}

fn string(text: &str, quotes: &[char]) -> (Piece, usize) {
    let mut escaped = false;
    for (offset, c) in text.char_indices().skip(1) {
        if c == '\n' {
            return (Piece::Text { closed: false }, offset);
        }
        if quotes.contains(&c) && !escaped {
            return (Piece::Text { closed: true }, offset + c.len_utf8());
        }
        escaped = c == '\\' && !escaped;
    }
    (Piece::Text { closed: false }, text.len())
}

/// The text with spaces in place of its comments and of the newlines that do not end a statement. Offsets are kept.
pub fn blank(source: &Arc<Source>) -> Result<String> {
    let span = |range: Range<usize>| Span { source: source.clone(), range };
    let mut blanked = String::with_capacity(source.text.len());
    let mut open = Vec::<(char, usize)>::new();
    for (piece, range) in pieces(&source.text) {
        let is_blank = match piece {
            Piece::Comment => true,
            Piece::Mark('\n') => open.last().is_some_and(|(closer, _)| *closer != '}'),
            Piece::Text { closed: false } => {
                return Err(
                    error!("this string is not closed"; "a string ends on the line where it starts").at(&span(range))
                );
            }
            Piece::Mark('\x1b') => {
                let error = error!("the text holds a terminal's colour codes"; "copy it again as plain text");
                return Err(error.at(&span(range)));
            }
            Piece::Mark(opener @ ('(' | '[' | '{')) => {
                open.push((
                    if opener == '(' {
                        ')'
                    } else if opener == '[' {
                        ']'
                    } else {
                        '}'
                    },
                    range.start,
                ));
                if open.len() > limits::NESTING {
                    return Err(error!("brackets are nested more than {} deep", limits::NESTING).at(&span(range)));
                }
                false
            }
            Piece::Mark(closer @ (')' | ']' | '}')) => match open.pop() {
                Some((expected, _)) if expected == closer => false,
                Some((expected, _)) => return Err(error!("expected `{expected}`, found `{closer}`").at(&span(range))),
                None => return Err(error!("this `{closer}` closes nothing").at(&span(range))),
            },
            _ => false,
        };
        if is_blank { blanked.extend(range.map(|_| ' ')) } else { blanked.push_str(&source.text[range]) }
    }
    match open.pop() {
        Some((closer, start)) => Err(error!("this bracket is never closed"; "add `{closer}`")
            .at(&span(start..start + 1))
            .of_kind(Kind::Incomplete)),
        None => Ok(blanked),
    }
}
