//! The record of a session: each statement that succeeded, with what it printed.

use std::collections::HashMap;

use super::ast::{Action, Expression, Form, Name, Pattern, Statement};
use crate::error::Span;

/// Bytes of output kept for one statement.
const KEPT: usize = 20_000;

/// Calls that act on the session and not on values. A saved session does not repeat them.
const UNRECORDED: [&str; 4] = ["save", "export", "help", "variables"];

pub struct Transcript {
    pub seed: u64,
    pub entries: Vec<Entry>,
    output: String,
    /// The text of the script that the running statement loaded first.
    loaded: Option<String>,
    assigned: HashMap<Name, Span>,
}

pub struct Entry {
    pub span: Span,
    /// What a script says to do the same: for `load`, the text that was loaded.
    pub replay: String,
    pub output: String,
    /// The global variables that it assigned, each with the statement that did so last.
    pub assigned: Vec<(Name, Span)>,
}

impl Transcript {
    pub fn new(seed: u64) -> Transcript {
        Transcript { seed, entries: Vec::new(), output: String::new(), loaded: None, assigned: HashMap::new() }
    }

    pub fn begin(&mut self) {
        (self.output, self.loaded, self.assigned) = Default::default();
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

    pub fn assigning(&mut self, pattern: &Pattern, statement: &Span) {
        match pattern {
            Pattern::Name(name) => drop(self.assigned.insert(name.clone(), statement.clone())),
            Pattern::List(parts) => parts.iter().for_each(|part| self.assigning(part, statement)),
        }
    }

    /// `is_deferred` says that it only asked the prompt for a walkthrough, whose steps are recorded as they run.
    pub fn finish(&mut self, statement: &Statement, is_deferred: bool) {
        let called = match &statement.action {
            Action::Question(_) => return,
            Action::Evaluate(Expression { form: Form::Postfix(base, suffixes), .. }) if suffixes.len() == 1 => {
                base.span.text()
            }
            _ => "",
        };
        let written = format!("{}{}", statement.span.text(), if statement.silent { ";" } else { "" });
        let replay = match called {
            _ if UNRECORDED.contains(&called) => return,
            "steps" if is_deferred => written.replacen("steps", "V = ", 1),
            "learn" if is_deferred => return,
            "load" => self.loaded.take().unwrap_or(written),
            _ => written,
        };
        let (output, assigned) = (std::mem::take(&mut self.output), self.assigned.drain().collect());
        self.entries.push(Entry { span: statement.span.clone(), replay, output, assigned });
    }
}
