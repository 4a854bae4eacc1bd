//! Reading statements from the user, and keeping their history.

mod editor;
mod history;
mod plain;

use std::io::{self, IsTerminal};

use self::editor::LineEditor;
use self::history::History;
use self::plain::PlainReader;
use super::terminal;
use crate::runtime::error::Result;
use crate::session::{Session, Vocabulary};

pub enum Input {
    Line(String),
    /// Ctrl-C.
    Cancelled,
    /// Ctrl-D, `quit` or `exit`.
    End,
}

pub struct Reader {
    source: Source,
    history: Option<History>,
}

enum Source {
    Editor(Box<LineEditor>),
    Plain(PlainReader),
}

/// Whether the statement goes on in the next line. Two empty lines give up on it, to show what it lacks.
fn needs_more(input: &str) -> bool {
    !Session::is_complete(input) && !input.ends_with("\n\n")
}

fn is_farewell(line: &str) -> bool {
    matches!(line.trim().trim_end_matches(';').trim_end_matches("()"), "quit" | "exit" | "\\q")
}

impl Reader {
    pub fn new() -> Result<Reader> {
        let history = History::find().filter(|_| io::stdin().is_terminal());
        let source = if terminal::can_edit() {
            let editor = LineEditor::new(history.as_ref().map(History::entries).unwrap_or_default());
            Source::Editor(Box::new(editor.map_err(|failure| error!("the terminal cannot be set up: {failure}"))?))
        } else {
            Source::Plain(PlainReader::new()?)
        };
        Ok(Reader { source, history })
    }

    /// Reads one complete input, which starts as the offered text.
    pub fn read(&mut self, session: &mut Session, prompt: &str, offered: &str) -> Result<Input> {
        let input = match &mut self.source {
            Source::Editor(editor) => editor.read(Vocabulary::of(&session.state), prompt, offered)?,
            // Here Ctrl-C comes as a signal, and so through the session's handle.
            Source::Plain(reader) => session.controlled(|_| reader.read(prompt, offered))?,
        };
        Ok(if matches!(&input, Input::Line(line) if is_farewell(line)) { Input::End } else { input })
    }

    pub fn width(&mut self) -> Option<usize> {
        match &mut self.source {
            Source::Editor(editor) => editor.width(),
            Source::Plain(_) => {
                Some(std::env::var("COLUMNS").ok().and_then(|columns| columns.parse().ok()).unwrap_or(80))
            }
        }
    }

    /// The prompt works without a history that cannot be kept, and says so once.
    pub fn remember(&mut self, line: &str) {
        let is_new = match &mut self.source {
            Source::Editor(editor) => editor.remember(line),
            Source::Plain(_) => !line.is_empty(),
        };
        if let Some(Err(error)) = self.history.as_mut().filter(|_| is_new).map(|history| history.append(line)) {
            terminal::show(&format!("note: the history is not being saved: {}\n", error.message()));
            self.history = None;
        }
    }
}
