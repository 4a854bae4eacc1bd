//! The words that a session knows, for help while typing.

use std::collections::HashMap;
use std::sync::Arc;

use crate::builtins;
use crate::lang::scan::{Piece, continues_word, pieces};
use crate::lang::{Builtin, State, Value};
use crate::runtime::items::{Gather, gathered};
use crate::runtime::sorting::Arrange;
use crate::teach::glossary;

pub const KEYWORDS: [&str; 15] = [
    "var", "fn", "for", "in", "while", "if", "else", "and", "or", "not", "true", "false", "break", "continue", "return",
];

/// The words with a colon that some front end knows.
const COMMANDS: [&str; 10] =
    [":back", ":help", ":hint", ":lessons", ":next", ":part", ":prompt", ":quit", ":resume", ":skip"];

/// The ways to finish a word.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Completion {
    /// The byte at which the word starts.
    pub start: usize,
    /// The whole words that could take its place, in order.
    pub candidates: Vec<String>,
}

/// A copy of the variables, so that a line editor can keep it while the session runs.
#[derive(Default)]
pub struct Vocabulary {
    variables: HashMap<Arc<str>, Value>,
}

impl Vocabulary {
    pub fn of(state: &State) -> Vocabulary {
        Vocabulary {
            variables: state.names.globals().into_iter().map(|(name, value)| (name.clone(), value.clone())).gather(),
        }
    }

    pub fn complete(&self, typed: &str) -> Completion {
        let (start, mut candidates) = match pieces(typed).last() {
            Some((Piece::Text { closed: false }, range)) => {
                let start = typed.ceil_char_boundary(range.start + 1);
                (start, paths_beside(&typed[start..]))
            }
            _ if let Some(start) = question_start(typed) => (start, topics(&typed[start..])),
            _ => match word_start(typed, |_| false) {
                start if typed[..start].ends_with(':') => (start - 1, COMMANDS.map(str::to_string).into()),
                start => (start, [self.names_after(&typed[..start]), self.parameters_after(&typed[..start])].concat()),
            },
        };
        candidates.retain(|candidate| candidate.starts_with(&typed[start..]));
        candidates.arrange_with(Ord::cmp);
        candidates.dedup();
        Completion { start, candidates }
    }

    /// The usage of the innermost call that is still open.
    pub fn open_call(&self, typed: &str) -> Option<String> {
        open_calls(typed).into_iter().find_map(|name| self.signature(name))
    }

    /// The name at a byte of the text, or else that of the innermost call that is open there.
    pub fn subject<'t>(&self, text: &'t str, cursor: usize) -> Option<&'t str> {
        let end = text.len() - text[cursor..].trim_start_matches(continues_word).len();
        let mut names =
            [&text[word_start(&text[..end], |_| false)..end]].into_iter().chain(open_calls(&text[..cursor]));
        names.find(|name| self.variables.contains_key(*name) || builtins::find(name).is_some())
    }

    /// The names that could follow this text.
    fn names_after(&self, before: &str) -> Vec<String> {
        let Some(path) = before.strip_suffix('.').filter(|path| !path.ends_with('.')) else {
            let builtins = builtins::all().map(|builtin| builtin.name()).chain(KEYWORDS).chain(["QQ"]);
            return self.variables.keys().map(|name| &**name).chain(builtins).map(str::to_string).gather();
        };
        let mut steps = path[word_start(path, |c| c == '.')..].split('.');
        let start = steps.next().and_then(|name| self.variables.get(name).cloned());
        let step = |value: Option<Value>, name: &str| {
            Some(value?.fields()?.into_iter().find(|(field, _)| **field == *name)?.1)
        };
        let fields = steps.fold(start, step).and_then(|value| value.fields()).unwrap_or_default();
        fields.iter().map(|(name, _)| name.to_string()).gather()
    }

    /// The names of the parameters of the innermost call, if an argument starts after this text.
    fn parameters_after(&self, before: &str) -> Vec<String> {
        let called = open_calls(before).first().copied().filter(|_| before.trim_end().ends_with(['(', ',']));
        let usage = called.and_then(|name| self.signature(name)).unwrap_or_default();
        let is_parameter = |start: usize| usage[..start].trim_end().ends_with(['(', ',']);
        let words = pieces(&usage).filter(|(piece, range)| matches!(piece, Piece::Word) && is_parameter(range.start));
        words.map(|(_, range)| usage[range].to_string()).gather()
    }

    fn signature(&self, name: &str) -> Option<String> {
        let usage = |builtin: &Builtin| builtin.usage.replace(&format!("{}(", builtin.name()), &format!("{name}("));
        match self.variables.get(name) {
            Some(closure @ Value::Closure(_)) => Some(closure.to_string()),
            value => value.and_then(builtins::call_form).or_else(|| builtins::find(name)).map(usage),
        }
    }
}

/// Where the words after a `?` start, if the last line has one outside its strings and comments.
fn question_start(typed: &str) -> Option<usize> {
    let (_, mark) = pieces(typed).filter(|(piece, _)| matches!(piece, Piece::Mark('?'))).last()?;
    let words = &typed[mark.end..];
    (!words.contains(['\n', ';'])).then(|| typed.len() - words.trim_start().len())
}

/// What `?` explains: the builtins, the keywords and the terms. A term may be typed without its capitals.
fn topics(typed: &str) -> Vec<String> {
    let mut topics =
        gathered(builtins::all().map(Builtin::name).chain(KEYWORDS).chain(["glossary"]).map(str::to_string));
    for name in glossary::terms().flat_map(|term| term.names) {
        topics.push(if name.starts_with(typed) { name.to_string() } else { name.to_lowercase() });
    }
    topics
}

/// The names before the brackets that are still open, the innermost first.
fn open_calls(typed: &str) -> Vec<&str> {
    let mut open = Vec::new();
    for (piece, range) in pieces(typed) {
        match piece {
            Piece::Mark('(') => open.push(&typed[..range.start]),
            Piece::Mark(')') => drop(open.pop()),
            _ => {}
        }
    }
    open.iter().rev().map(|before| &before[word_start(before, |_| false)..]).gather()
}

/// Where the word at the end of the text starts.
fn word_start(text: &str, also: fn(char) -> bool) -> usize {
    let start = text.trim_end_matches(|c| continues_word(c) || also(c)).len();
    text.len() - text[start..].trim_start_matches(|c: char| c.is_ascii_digit()).len()
}

/// The entries of the folder that an unfinished path lies in. A folder ends with a slash.
fn paths_beside(path: &str) -> Vec<String> {
    let folder = &path[..path.rfind('/').map_or(0, |slash| slash + 1)];
    let entries = std::fs::read_dir(if folder.is_empty() { "." } else { folder }).into_iter().flatten().flatten();
    let name = |entry: std::fs::DirEntry| {
        Some(format!("{folder}{}{}", entry.file_name().to_str()?, if entry.path().is_dir() { "/" } else { "" }))
    };
    entries.filter_map(name).gather()
}
