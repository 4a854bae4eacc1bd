//! The record of a session: each statement that succeeded, with what it printed.

use super::ast::{Action, Form, Pattern, Statement};
use crate::error::Span;

/// Bytes of output kept for one statement.
const KEPT: usize = 20_000;

/// Calls that act on the session and not on values. A saved session does not repeat them.
const UNRECORDED: [&str; 5] = ["save", "export", "help", "variables", "explain"];

pub struct Transcript {
    pub seed: u64,
    pub entries: Vec<Entry>,
    output: String,
    /// The text of the script that the running statement loaded first.
    loaded: Option<String>,
}

pub struct Entry {
    pub span: Span,
    /// What a script says to do the same: for `load`, the text that was loaded.
    pub replay: String,
    pub output: String,
    /// The variable that it assigned or defined.
    pub assigned: Option<String>,
}

impl Transcript {
    pub fn new(seed: u64) -> Transcript {
        Transcript { seed, entries: Vec::new(), output: String::new(), loaded: None }
    }

    pub fn begin(&mut self) {
        (self.output, self.loaded) = (String::new(), None);
    }

    pub fn printed(&mut self, line: &str) {
        if self.output.len() < KEPT {
            self.output.extend([&crate::text::shorten(line, KEPT), "\n"]);
            self.output.push_str(if self.output.len() >= KEPT { "…\n" } else { "" });
        }
    }

    pub fn loading(&mut self, text: &str) {
        self.loaded.get_or_insert_with(|| text.trim_end().to_string());
    }

    pub fn finish(&mut self, statement: &Statement) {
        let (called, assigned) = match &statement.action {
            Action::Question(_) => return,
            Action::Evaluate(expression) => match &expression.form {
                Form::Postfix(base, suffixes) if suffixes.len() == 1 => (base.span.text(), None),
                _ => ("", None),
            },
            Action::Assign(Pattern::Name(name), _) => ("", Some(name.to_string())),
            Action::Define(definition) => ("", Some(definition.name.to_string())),
            _ => ("", None),
        };
        if !UNRECORDED.contains(&called) {
            let written = || format!("{}{}", statement.span.text(), if statement.silent { ";" } else { "" });
            let replay = self.loaded.take().filter(|_| called == "load").unwrap_or_else(written);
            self.entries.push(Entry {
                span: statement.span.clone(),
                replay,
                output: std::mem::take(&mut self.output),
                assigned,
            });
        }
    }
}
