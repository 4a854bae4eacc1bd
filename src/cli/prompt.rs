//! The prompt: reading statements with rustyline, and keeping their history.

use std::io::{self, IsTerminal};

use colored::Colorize;
use rustyline::error::ReadlineError;
use rustyline::history::DefaultHistory;
use rustyline::{Behavior, CompletionType, Config, Editor};

use super::assist::Assistant;
use super::history::{self, History};
use super::plain::PlainReader;
use super::stepper::{Pause, Stepper};
use super::{Console, say, terminal};
use crate::error::{Kind, Result};
use crate::interrupt;

type LineEditor = Editor<Assistant, DefaultHistory>;

pub struct Prompt {
    reader: Reader,
    history: Option<History>,
}

enum Reader {
    Editor(Box<LineEditor>),
    Plain(PlainReader),
}

pub enum Input {
    Line(String),
    /// Ctrl-C.
    Cancelled,
    /// Ctrl-D, `quit` or `exit`.
    End,
    /// The input ended inside this statement.
    Unfinished(String),
}

fn line_editor(history: Option<&History>) -> rustyline::Result<LineEditor> {
    let screen = if io::stdout().is_terminal() { Behavior::Stdio } else { Behavior::PreferTerm };
    let config = Config::builder().completion_type(CompletionType::List).behavior(screen);
    let mut editor = Editor::with_config(config.max_history_size(history::ENTRIES)?.build())?;
    editor.set_helper(Some(Assistant::default()));
    for entry in history.map(History::entries).unwrap_or_default() {
        editor.add_history_entry(entry)?;
    }
    Ok(editor)
}

fn edit(editor: &mut LineEditor, console: &Console, prompt: &str, initial: &str) -> Result<Input> {
    editor.helper_mut().into_iter().for_each(|assistant| assistant.learn(&console.session));
    let styled = prompt.bold().green().to_string();
    match editor.readline_with_initial(&(prompt, styled.as_str()), (initial, "")) {
        Ok(line) => Ok(Input::Line(line)),
        Err(ReadlineError::Interrupted) => Ok(Input::Cancelled),
        Err(ReadlineError::Eof) => Ok(Input::End),
        Err(ReadlineError::Io(failure)) if failure.kind() == io::ErrorKind::InvalidData => {
            terminal::show("That line is not UTF-8.\n");
            Ok(Input::Cancelled)
        }
        Err(failure) => Err(error!("the terminal cannot be read: {failure}")),
    }
}

impl Prompt {
    pub fn new() -> Result<Prompt> {
        let history = History::find().filter(|_| io::stdin().is_terminal());
        let reader = if terminal::can_edit() {
            let editor = line_editor(history.as_ref());
            Reader::Editor(Box::new(editor.map_err(|failure| error!("the terminal cannot be set up: {failure}"))?))
        } else {
            Reader::Plain(PlainReader::new()?)
        };
        Ok(Prompt { reader, history })
    }

    /// Reads one complete input, which starts as `initial`.
    pub fn read(&mut self, console: &mut Console, prompt: &str, initial: &str) -> Result<Input> {
        console.session.state.width = self.width().filter(|_| io::stdout().is_terminal());
        interrupt::clear();
        let input = match &mut self.reader {
            Reader::Editor(editor) => edit(editor, console, prompt, initial)?,
            Reader::Plain(reader) => reader.read(prompt, initial)?,
        };
        interrupt::clear();
        match input {
            Input::Line(line)
                if matches!(line.trim().trim_end_matches(';').trim_end_matches("()"), "quit" | "exit" | "\\q") =>
            {
                Ok(Input::End)
            }
            // Running it gives the error that says what it lacks.
            Input::Unfinished(text) => console.run("<prompt>", &text).map(|()| Input::End),
            input => Ok(input),
        }
    }

    pub fn width(&mut self) -> Option<usize> {
        match &mut self.reader {
            Reader::Editor(editor) => editor.dimensions().map(|(columns, _)| usize::from(columns)),
            Reader::Plain(_) => {
                Some(std::env::var("COLUMNS").ok().and_then(|columns| columns.parse().ok()).unwrap_or(80))
            }
        }
    }

    /// The prompt works without a history that cannot be kept, and says so once.
    fn remember(&mut self, line: &str) {
        let is_new = match &mut self.reader {
            Reader::Editor(editor) => editor.add_history_entry(line).unwrap_or(false),
            Reader::Plain(_) => !line.is_empty(),
        };
        if let Some(Err(error)) = self.history.as_mut().filter(|_| is_new).map(|history| history.append(line)) {
            terminal::show(&format!("note: the history is not being saved: {}\n", error.message()));
            self.history = None;
        }
    }

    /// Runs a line, and reports its error. Gives whether it succeeded.
    pub fn execute(&mut self, console: &mut Console, line: &str) -> Result<bool> {
        self.execute_as(console, "<prompt>", line)
    }

    /// The name is what errors call the line, and where `load` looks first.
    pub fn execute_as(&mut self, console: &mut Console, name: &str, line: &str) -> Result<bool> {
        self.remember(line);
        let outcome = console.run(name, if line.trim() == "help" { "?" } else { line });
        interrupt::clear();
        match outcome {
            Err(error) if error.kind() == Kind::OutputClosed => Err(error),
            outcome => Ok(outcome.map_err(|error| console.report(&error)).is_ok()),
        }
    }

    pub fn converse(&mut self, console: &mut Console, greet: bool) -> Result<()> {
        console.session.state.is_interactive = super::is_at_terminal();
        if greet && io::stdin().is_terminal() {
            terminal::show(&format!(
                "{} {}. `?` lists the builtins, `learn(\"fields\")` starts the course.\n",
                "isocalc".bold(),
                env!("CARGO_PKG_VERSION")
            ));
        }
        let (mut stepper, mut resumes) = (None, false);
        loop {
            if let Some(walkthrough) = console.session.state.walkthrough.take() {
                (stepper, resumes) = (Some(Stepper::start(walkthrough, console)?), true);
            }
            if let Some(current) = stepper.as_mut().filter(|_| std::mem::take(&mut resumes)) {
                match current.run(self, console)? {
                    Pause::Finished => stepper = None,
                    Pause::AtPrompt => {}
                    Pause::Quit => return Ok(()),
                }
                continue;
            }
            match self.read(console, "> ", "")? {
                Input::Line(line) if line.trim() == ":resume" && stepper.is_none() => {
                    say("No walkthrough is waiting. `learn(name)` starts one.")?
                }
                Input::Line(line) if line.trim() == ":resume" => resumes = true,
                Input::Line(line) => drop(self.execute(console, &line)?),
                Input::Cancelled => {}
                Input::End | Input::Unfinished(_) => return Ok(()),
            }
        }
    }
}
