//! Help while typing: completion, signatures, colour, and continuing an unfinished statement.

use std::borrow::Cow;
use std::collections::BTreeMap;

use colored::Colorize;
use rustyline::completion::{Completer, FilenameCompleter, Pair};
use rustyline::highlight::{CmdKind, Highlighter};
use rustyline::hint::{Hint, Hinter};
use rustyline::validate::{ValidationContext, ValidationResult, Validator};
use rustyline::{Context, Helper};

use crate::builtins::{self, Builtin};
use crate::error::{Kind, Source};
use crate::lang::scan::{Piece, continues_word, pieces};
use crate::lang::{Session, Value, on_deep_stack, parse};

const KEYWORDS: [&str; 15] = [
    "var", "fn", "for", "in", "while", "if", "else", "and", "or", "not", "true", "false", "break", "continue", "return",
];

#[derive(Default)]
pub struct Assistant {
    variables: BTreeMap<String, Value>,
}

impl Assistant {
    pub fn learn(&mut self, session: &Session) {
        self.variables =
            session.state.names.globals().into_iter().map(|(name, value)| (name.to_string(), value.clone())).collect();
    }

    /// The names that could follow this text.
    fn names_after(&self, before: &str) -> Vec<String> {
        let Some(path) = before.strip_suffix('.').filter(|path| !path.ends_with('.')) else {
            let builtins = builtins::all().map(|builtin| builtin.name()).chain(KEYWORDS);
            return self.variables.keys().map(String::as_str).chain(builtins).map(str::to_string).collect();
        };
        let mut steps = path[word_start(path, |c| c == '.')..].split('.');
        let start = steps.next().and_then(|name| self.variables.get(name).cloned());
        let step = |value: Option<Value>, name: &str| {
            Some(value?.fields()?.into_iter().find(|(field, _)| **field == *name)?.1)
        };
        let fields = steps.fold(start, step).and_then(|value| value.fields()).unwrap_or_default();
        fields.iter().map(|(name, _)| name.to_string()).collect()
    }

    fn signature(&self, name: &str) -> Option<String> {
        let usage = |builtin: &Builtin| builtin.usage.replace(&format!("{}(", builtin.name()), &format!("{name}("));
        match self.variables.get(name) {
            Some(closure @ Value::Closure(_)) => Some(closure.to_string()),
            value => value.and_then(builtins::call_form).or_else(|| builtins::find(name)).map(usage),
        }
    }
}

/// Where the word at the end of the text starts.
fn word_start(text: &str, also: fn(char) -> bool) -> usize {
    let start = text.trim_end_matches(|c| continues_word(c) || also(c)).len();
    text.len() - text[start..].trim_start_matches(|c: char| c.is_ascii_digit()).len()
}

pub fn highlight(line: &str) -> String {
    let colour = |(piece, range): (Piece, std::ops::Range<usize>)| match (piece, &line[range]) {
        (Piece::Comment, text) => text.dimmed().to_string(),
        (Piece::Text { .. }, text) => text.green().to_string(),
        (Piece::Number, text) => text.yellow().to_string(),
        (Piece::Word, word) if KEYWORDS.contains(&word) => word.magenta().to_string(),
        (Piece::Word, word) if builtins::find(word).is_some() => word.cyan().to_string(),
        (_, text) => text.to_string(),
    };
    pieces(line).map(colour).collect()
}

impl Completer for Assistant {
    type Candidate = Pair;

    fn complete(&self, line: &str, position: usize, _: &Context) -> rustyline::Result<(usize, Vec<Pair>)> {
        let typed = &line[..position];
        if pieces(typed).last().is_some_and(|(piece, _)| piece == Piece::Text { closed: false }) {
            return FilenameCompleter::new().complete_path(line, position);
        }
        let (before, word) = typed.split_at(word_start(typed, |_| false));
        let mut names = self.names_after(before);
        names.retain(|name| name.starts_with(word));
        names.sort();
        names.dedup();
        Ok((before.len(), names.into_iter().map(|name| Pair { display: name.clone(), replacement: name }).collect()))
    }
}

/// A hint that is shown, and cannot be accepted as input.
pub struct Signature(String);

impl Hint for Signature {
    fn display(&self) -> &str {
        &self.0
    }

    fn completion(&self) -> Option<&str> {
        None
    }
}

impl Hinter for Assistant {
    type Hint = Signature;

    /// The usage of the innermost call that is still open.
    fn hint(&self, line: &str, position: usize, _: &Context) -> Option<Signature> {
        let mut open = Vec::new();
        for (piece, range) in pieces(&line[..position]) {
            match piece {
                Piece::Mark('(') => open.push(&line[..range.start]),
                Piece::Mark(')') => drop(open.pop()),
                _ => {}
            }
        }
        let usage = open.iter().rev().find_map(|before| self.signature(&before[word_start(before, |_| false)..]))?;
        (position == line.len()).then(|| Signature(format!("    # {usage}")))
    }
}

impl Highlighter for Assistant {
    fn highlight<'l>(&self, line: &'l str, _: usize) -> Cow<'l, str> {
        highlight(line).into()
    }

    fn highlight_hint<'h>(&self, hint: &'h str) -> Cow<'h, str> {
        hint.dimmed().to_string().into()
    }

    fn highlight_char(&self, _: &str, _: usize, kind: CmdKind) -> bool {
        kind != CmdKind::MoveCursor
    }
}

/// Whether the statement goes on in the next line. Two empty lines give up on it, to show what it lacks.
pub fn needs_more(input: &str) -> bool {
    let source = Source::new("", input);
    let is_unfinished = on_deep_stack(|| parse(&source).map(drop)).is_err_and(|error| error.kind() == Kind::Incomplete);
    is_unfinished && !source.text.ends_with("\n\n")
}

impl Validator for Assistant {
    fn validate(&self, context: &mut ValidationContext) -> rustyline::Result<ValidationResult> {
        Ok(if needs_more(context.input()) { ValidationResult::Incomplete } else { ValidationResult::Valid(None) })
    }
}

impl Helper for Assistant {}
