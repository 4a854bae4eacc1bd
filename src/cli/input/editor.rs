//! The line editor, with completion, signatures, colour, and continuing an unfinished statement.

use std::borrow::Cow;
use std::io::{self, IsTerminal};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use colored::Colorize;
use rustyline::completion::Completer;
use rustyline::error::ReadlineError;
use rustyline::highlight::{CmdKind, Highlighter};
use rustyline::hint::{Hint, Hinter};
use rustyline::history::DefaultHistory;
use rustyline::validate::{ValidationContext, ValidationResult, Validator};
use rustyline::{
    Behavior, Cmd, CompletionType, ConditionalEventHandler, Config, Context, Editor, Event, EventContext, EventHandler,
    Helper, KeyEvent, Movement, RepeatCount,
};

use super::{Input, history, needs_more};
use crate::builtins::{self};
use crate::cli::terminal;
use crate::lang::scan::{Piece, pieces};
use crate::runtime::error::Result;
use crate::runtime::items::Gather;
use crate::session::{KEYWORDS, Vocabulary};

pub struct LineEditor(Editor<Assistant, DefaultHistory>, Arc<Leaving>);

/// Makes Ctrl-D leave at the end of an offered command, as it does on an empty line.
#[derive(Default)]
struct Leaving {
    is_possible: AtomicBool,
    is_asked: AtomicBool,
}

struct ControlD(Arc<Leaving>);

impl ConditionalEventHandler for ControlD {
    fn handle(&self, _: &Event, _: RepeatCount, _: bool, context: &EventContext) -> Option<Cmd> {
        let leaves = self.0.is_possible.load(Ordering::Relaxed) && context.pos() == context.line().len();
        self.0.is_asked.store(leaves, Ordering::Relaxed);
        leaves.then_some(Cmd::Interrupt)
    }
}

impl LineEditor {
    pub fn new(history: Vec<String>) -> rustyline::Result<LineEditor> {
        let screen = if io::stdout().is_terminal() { Behavior::Stdio } else { Behavior::PreferTerm };
        let config = Config::builder().completion_type(CompletionType::List).behavior(screen);
        let mut editor = Editor::with_config(config.max_history_size(history::ENTRIES)?.build())?;
        for entry in history {
            editor.add_history_entry(entry)?;
        }
        let leaving = Arc::new(Leaving::default());
        editor.bind_sequence(KeyEvent::ctrl('D'), EventHandler::Conditional(Box::new(ControlD(leaving.clone()))));
        // An offered command may have several lines.
        editor.bind_sequence(KeyEvent::ctrl('U'), Cmd::Kill(Movement::BeginningOfBuffer));
        Ok(LineEditor(editor, leaving))
    }

    pub fn read(&mut self, vocabulary: Vocabulary, prompt: &str, offered: &str) -> Result<Input> {
        self.0.set_helper(Some(Assistant(vocabulary)));
        self.1.is_possible.store(!offered.is_empty(), Ordering::Relaxed);
        let styled = prompt.bold().green().to_string();
        match self.0.readline_with_initial(&(prompt, styled.as_str()), (offered, "")) {
            Ok(line) => Ok(Input::Line(line)),
            Err(ReadlineError::Interrupted) if self.1.is_asked.swap(false, Ordering::Relaxed) => Ok(Input::End),
            Err(ReadlineError::Interrupted) => Ok(Input::Cancelled),
            Err(ReadlineError::Eof) => Ok(Input::End),
            Err(ReadlineError::Io(failure)) if failure.kind() == io::ErrorKind::InvalidData => {
                terminal::show("That line is not UTF-8.\n");
                Ok(Input::Cancelled)
            }
            Err(failure) => Err(error!("the terminal cannot be read: {failure}")),
        }
    }

    pub fn width(&mut self) -> Option<usize> {
        self.0.dimensions().map(|(columns, _)| usize::from(columns))
    }

    /// Gives whether the line is worth keeping: not empty, and not the one before it again.
    pub fn remember(&mut self, line: &str) -> bool {
        self.0.add_history_entry(line).unwrap_or(false)
    }
}

struct Assistant(Vocabulary);

fn highlight(line: &str) -> String {
    let colour = |(piece, range): (Piece, std::ops::Range<usize>)| match (piece, &line[range]) {
        (Piece::Comment, text) => text.dimmed().to_string(),
        (Piece::Text { .. }, text) => text.green().to_string(),
        (Piece::Number, text) => text.yellow().to_string(),
        (Piece::Word, word) if KEYWORDS.contains(&word) => word.magenta().to_string(),
        (Piece::Word, word) if builtins::find(word).is_some() => word.cyan().to_string(),
        (_, text) => text.to_string(),
    };
    pieces(line).map(colour).gather()
}

impl Completer for Assistant {
    type Candidate = String;

    fn complete(&self, line: &str, position: usize, _: &Context) -> rustyline::Result<(usize, Vec<String>)> {
        let completion = self.0.complete(&line[..position]);
        Ok((completion.start, completion.candidates))
    }
}

/// A hint that is shown, and cannot be accepted as input.
struct Signature(String);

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

    fn hint(&self, line: &str, position: usize, _: &Context) -> Option<Signature> {
        let usage = self.0.open_call(line).filter(|_| position == line.len())?;
        Some(Signature(format!("    # {usage}")))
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

impl Validator for Assistant {
    fn validate(&self, context: &mut ValidationContext) -> rustyline::Result<ValidationResult> {
        Ok(if needs_more(context.input()) { ValidationResult::Incomplete } else { ValidationResult::Valid(None) })
    }
}

impl Helper for Assistant {}
