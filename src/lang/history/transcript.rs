//! The record of a session: each statement that succeeded, with what it printed.

use rustc_hash::FxHashMap;

use super::recorder::Recorder;
use crate::lang::syntax::ast::{Name, Pattern, Statement};
use crate::runtime::error::Span;
use crate::runtime::items::Gather;

/// Bytes of output kept for one statement.
const KEPT: usize = 1_000_000;

/// One part of a handout.
#[derive(Clone)]
pub enum Block {
    /// Text in backquotes is code.
    Prose(String),
    /// The title of a part of a lesson.
    Heading(String),
    /// Lines of a lesson that stand as they are.
    Formula(String),
    /// Commands after a prompt, and what they print. Each line ends with a newline.
    Code(String),
    Picture {
        svg: String,
        text: String,
    },
}

impl Block {
    /// Code that follows code joins it.
    pub fn append_to(self, blocks: &mut Vec<Block>) {
        match (blocks.last_mut(), self) {
            (Some(Block::Code(before)), Block::Code(text)) => before.push_str(&text),
            (_, block) => blocks.push(block),
        }
    }
}

pub struct Transcript {
    pub seed: u64,
    pub entries: Vec<Entry>,
    /// The prose that the next statement follows.
    pub preface: Vec<Block>,
    output: Vec<Block>,
    output_size: usize,
    pub recorder: Recorder,
    assigned: FxHashMap<Name, Span>,
}

pub struct Entry {
    /// The statements of a saved session that do the same.
    script: Vec<String>,
    /// Its prose, its text and what it showed.
    pub blocks: Vec<Block>,
    /// The global variables that it assigned, each with the statement that did so last.
    pub assigned: Vec<(Name, Span)>,
}

impl Transcript {
    pub fn new(seed: u64) -> Transcript {
        Transcript {
            seed,
            entries: Vec::new(),
            preface: Vec::new(),
            output: Vec::new(),
            output_size: 0,
            recorder: Recorder::default(),
            assigned: FxHashMap::default(),
        }
    }

    pub fn begin(&mut self, statement: &Statement) {
        (self.output, self.output_size, self.recorder, self.assigned) = Default::default();
        self.recorder.begin(statement);
    }

    pub fn has_room(&self) -> bool {
        self.output_size < KEPT
    }

    pub fn printed(&mut self, line: &str) {
        if self.has_room() {
            self.showed(Block::Code(crate::runtime::text::shorten(line, KEPT) + "\n"));
        }
    }

    pub fn showed(&mut self, block: Block) {
        if !self.has_room() {
            return;
        }
        let (Block::Prose(text)
        | Block::Heading(text)
        | Block::Formula(text)
        | Block::Code(text)
        | Block::Picture { svg: text, .. }) = &block;
        self.output_size += text.len();
        block.append_to(&mut self.output);
        if !self.has_room() {
            self.output.push(Block::Code("…\n".to_string()));
        }
    }

    pub fn assigning(&mut self, pattern: &Pattern, statement: &Span) {
        match pattern {
            Pattern::Name(name)
                if self
                    .assigned
                    .get(name)
                    .is_some_and(|known| known.range == statement.range && known.contains(statement)) => {}
            Pattern::Name(name) => drop(self.assigned.insert(name.clone(), statement.clone())),
            Pattern::List(parts) => parts.iter().for_each(|part| self.assigning(part, statement)),
        }
    }

    /// A statement that only acted on the session, such as a call of `save` or `help`, is left out.
    pub fn finish(&mut self, statement: &Statement) {
        let (script, _) = self.recorder.finish();
        if !script.is_empty() {
            let mut blocks = std::mem::take(&mut self.preface);
            blocks.push(Block::Code(format!("> {}\n", statement.span.text().replace('\n', "\n  "))));
            blocks.append(&mut self.output);
            let assigned = self.assigned.drain().gather();
            self.entries.push(Entry { script, blocks, assigned });
        }
    }

    /// The lines of a script that gives the values as they are now, at a call of `save`.
    pub fn script(&self) -> String {
        let unfinished = self.recorder.unfinished();
        let statements = self.entries.iter().flat_map(|entry| &entry.script).chain(&unfinished);
        statements.fold(format!("seed({})\n", self.seed), |text, statement| text + statement + "\n")
    }
}
