//! The prompt: reading statements with rustyline, and keeping their history.

use std::io::{self, IsTerminal};
use std::path::PathBuf;

use colored::Colorize;
use rustyline::error::ReadlineError;
use rustyline::history::DefaultHistory;
use rustyline::{CompletionType, Config, Editor};

use super::assist::Assistant;
use super::stepper::{Pause, Stepper};
use super::{Console, say};
use crate::error::{Kind, Result};
use crate::interrupt;

pub struct Prompt {
    editor: Editor<Assistant, DefaultHistory>,
    history: Option<PathBuf>,
}

pub enum Input {
    Line(String),
    /// Ctrl-C.
    Cancelled,
    /// Ctrl-D, `quit` or `exit`.
    End,
}

/// `ISOCALC_HISTORY`, where empty means none, or else a file in the user's folder for state.
fn history_path() -> Option<PathBuf> {
    let variable = |name: &str| std::env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from);
    if std::env::var_os("ISOCALC_HISTORY").is_some() {
        return variable("ISOCALC_HISTORY");
    }
    let folder = variable("XDG_STATE_HOME")
        .or_else(|| variable("LOCALAPPDATA"))
        .or_else(|| Some(variable("HOME")?.join(".local/state")));
    Some(folder?.join("isocalc").join("history"))
}

impl Prompt {
    pub fn new() -> Result<Prompt> {
        let config = Config::builder().completion_type(CompletionType::List).max_history_size(10_000);
        let editor = config.and_then(|config| Editor::with_config(config.build()));
        let mut editor = editor.map_err(|failure| error!("the terminal cannot be set up: {failure}"))?;
        editor.set_helper(Some(Assistant::default()));
        let history = history_path().filter(|_| io::stdin().is_terminal());
        // The prompt works without a history that cannot be read or kept.
        if let Some(path) = &history {
            let _ = (path.parent().map(std::fs::create_dir_all), editor.load_history(path));
        }
        Ok(Prompt { editor, history })
    }

    /// Reads one complete input, which starts as `initial`.
    pub fn read(&mut self, console: &mut Console, prompt: &str, initial: &str) -> Result<Input> {
        console.session.state.width = self.width().filter(|_| io::stdout().is_terminal());
        self.editor.helper_mut().into_iter().for_each(|assistant| assistant.learn(&console.session));
        let styled = prompt.bold().green().to_string();
        let line = self.editor.readline_with_initial(&(prompt, styled.as_str()), (initial, ""));
        interrupt::clear();
        match line {
            Ok(line) if matches!(line.trim().trim_end_matches(';').trim_end_matches("()"), "quit" | "exit" | "\\q") => {
                Ok(Input::End)
            }
            Ok(line) => Ok(Input::Line(line)),
            Err(ReadlineError::Interrupted) => Ok(Input::Cancelled),
            Err(ReadlineError::Eof) => Ok(Input::End),
            Err(ReadlineError::Io(failure)) if failure.kind() == io::ErrorKind::InvalidData => {
                say("That line is not UTF-8.").map(|()| Input::Cancelled)
            }
            Err(failure) => Err(error!("the terminal cannot be read: {failure}")),
        }
    }

    pub fn width(&mut self) -> Option<usize> {
        self.editor.dimensions().map(|(columns, _)| usize::from(columns))
    }

    /// Runs a line, and reports its error. Gives whether it succeeded.
    pub fn execute(&mut self, console: &mut Console, line: &str) -> Result<bool> {
        self.execute_as(console, "<prompt>", line)
    }

    /// The name is what errors call the line, and where `load` looks first.
    pub fn execute_as(&mut self, console: &mut Console, name: &str, line: &str) -> Result<bool> {
        if self.editor.add_history_entry(line).unwrap_or(false) {
            let _ = self.history.as_ref().map(|path| self.editor.append_history(path));
        }
        let outcome = console.run(name, if line.trim() == "help" { "?" } else { line });
        interrupt::clear();
        match outcome {
            Err(error) if error.kind() == Kind::OutputClosed => Err(error),
            outcome => Ok(outcome.map_err(|error| console.report(&error)).is_ok()),
        }
    }

    pub fn converse(&mut self, console: &mut Console, greet: bool) -> Result<()> {
        console.session.state.is_interactive = io::stdin().is_terminal() && io::stdout().is_terminal();
        if greet && io::stdin().is_terminal() {
            say(&format!(
                "{} {}. `?` lists the builtins, `learn(\"fields\")` starts the course.",
                "isocalc".bold(),
                env!("CARGO_PKG_VERSION")
            ))?;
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
                Input::End => return Ok(()),
            }
        }
    }
}
