//! The record of a session: each statement that succeeded, with what it printed.

use std::collections::HashMap;

use super::recorder::Recorder;
use crate::lang::syntax::ast::{Name, Pattern, Statement};
use crate::runtime::error::Span;

/// Bytes of output kept for one statement.
const KEPT: usize = 20_000;

pub struct Transcript {
    pub seed: u64,
    pub entries: Vec<Entry>,
    output: String,
    pub recorder: Recorder,
    assigned: HashMap<Name, Span>,
}

pub struct Entry {
    pub span: Span,
    /// The statements of a saved session that do the same.
    script: Vec<String>,
    pub output: String,
    /// The global variables that it assigned, each with the statement that did so last.
    pub assigned: Vec<(Name, Span)>,
}

impl Transcript {
    pub fn new(seed: u64) -> Transcript {
        Transcript {
            seed,
            entries: Vec::new(),
            output: String::new(),
            recorder: Recorder::default(),
            assigned: HashMap::new(),
        }
    }

    pub fn begin(&mut self, statement: &Statement) {
        (self.output, self.recorder, self.assigned) = Default::default();
        self.recorder.begin(statement);
    }

    pub fn printed(&mut self, line: &str) {
        if self.output.len() < KEPT {
            self.output.extend([&crate::runtime::text::shorten(line, KEPT), "\n"]);
            self.output.push_str(if self.output.len() >= KEPT { "…\n" } else { "" });
        }
    }

    pub fn assigning(&mut self, pattern: &Pattern, statement: &Span) {
        match pattern {
            Pattern::Name(name) => drop(self.assigned.insert(name.clone(), statement.clone())),
            Pattern::List(parts) => parts.iter().for_each(|part| self.assigning(part, statement)),
        }
    }

    /// A statement that only acted on the session, such as a call of `save` or `help`, is left out.
    pub fn finish(&mut self, statement: &Statement) {
        let (script, _) = self.recorder.finish();
        if !script.is_empty() {
            let output = std::mem::take(&mut self.output);
            let assigned = self.assigned.drain().collect();
            self.entries.push(Entry { span: statement.span.clone(), script, output, assigned });
        }
    }

    /// The lines of a script that gives the values as they are now, at a call of `save`.
    pub fn script(&self) -> String {
        let unfinished = self.recorder.unfinished();
        let statements = self.entries.iter().flat_map(|entry| &entry.script).chain(&unfinished);
        statements.fold(format!("seed({})\n", self.seed), |text, statement| text + statement + "\n")
    }
}
