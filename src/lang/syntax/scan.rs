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
    // In a question, as in `?Kani's lemma`, an apostrophe opens no string.
    let (mut start, mut is_question) = (0, false);
    std::iter::from_fn(move || {
        let rest = &text[start..];
        let first = rest.chars().next()?;
        let until = |stop: fn(char) -> bool| rest.find(stop).unwrap_or(rest.len());
        is_question = first == '?' || (is_question && !matches!(first, '\n' | ';'));
        let (piece, length) = match QUOTES.iter().find(|quotes| quotes.contains(&first) && !is_question) {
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

/// A bracket that has not been closed.
struct Open {
    closer: char,
    offset: usize,
    /// The `if`s outside it whose conditions it lies in.
    conditions: usize,
}

/// Follows the brackets, and bounds the depth to which the parser will recurse.
#[derive(Default)]
struct Nesting {
    brackets: Vec<Open>,
    /// The `if`s whose blocks have not begun. A condition may hold another `if` with no bracket around it.
    conditions: usize,
}

impl Nesting {
    fn open(&mut self, opener: char, offset: usize, is_after_else: bool) -> Result<()> {
        let outer = self.brackets.last().map_or(0, |open| open.conditions);
        if opener == '{' && !is_after_else && self.conditions > outer {
            self.conditions -= 1;
        }
        let closer = match opener {
            '(' => ')',
            '[' => ']',
            _ => '}',
        };
        self.brackets.push(Open { closer, offset, conditions: self.conditions });
        if self.brackets.len() > limits::NESTING {
            bail!("brackets are nested more than {} deep", limits::NESTING);
        }
        Ok(())
    }

    fn close(&mut self, closer: char) -> Result<()> {
        let Some(open) = self.brackets.pop() else { bail!("this `{closer}` closes nothing") };
        if open.closer != closer {
            bail!("expected `{}`, found `{closer}`", open.closer);
        }
        self.conditions = open.conditions;
        Ok(())
    }

    fn condition(&mut self) -> Result<()> {
        self.conditions += 1;
        if self.conditions > limits::NESTING + 1 {
            bail!("this is nested more than {} deep", limits::NESTING);
        }
        Ok(())
    }
}

/// The text with spaces in place of its comments and of the newlines that do not end a statement. Offsets are kept.
pub fn blank(source: &Arc<Source>) -> Result<String> {
    let span = |range: Range<usize>| Span { source: source.clone(), range };
    let mut blanked = String::with_capacity(source.text.len());
    let mut nesting = Nesting::default();
    let mut previous = "";
    for (piece, range) in pieces(&source.text) {
        let text = &source.text[range.clone()];
        let outcome = match piece {
            Piece::Text { closed: false } => {
                Err(error!("this string is not closed"; "a string ends on the line where it starts"))
            }
            Piece::Mark('\x1b') => {
                Err(error!("the text holds a terminal's colour codes"; "copy it again as plain text"))
            }
            Piece::Mark(opener @ ('(' | '[' | '{')) => nesting.open(opener, range.start, previous == "else"),
            Piece::Mark(closer @ (')' | ']' | '}')) => nesting.close(closer),
            Piece::Word if text == "if" => nesting.condition(),
            _ => Ok(()),
        };
        outcome.map_err(|error| error.at(&span(range.clone())))?;
        let is_inside_line = || nesting.brackets.last().is_some_and(|open| open.closer != '}');
        if piece == Piece::Comment || (piece == Piece::Mark('\n') && is_inside_line()) {
            blanked.extend(range.map(|_| ' '));
        } else {
            blanked.push_str(text);
        }
        if piece != Piece::Comment
            && !text.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{200B}' | '\u{FEFF}')).is_empty()
        {
            previous = text;
        }
    }
    match nesting.brackets.pop() {
        Some(Open { closer, offset, .. }) => Err(error!("this bracket is never closed"; "add `{closer}`")
            .at(&span(offset..offset + 1))
            .of_kind(Kind::Incomplete)),
        None => Ok(blanked),
    }
}
