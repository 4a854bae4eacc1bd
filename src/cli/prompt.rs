//! The prompt: reading one statement, and running it.

use std::io::{self, IsTerminal};

use super::console::Console;
use super::input::{Input, Reader};
use crate::lang::State;
use crate::runtime::error::{Kind, Result};

pub struct Prompt<'c> {
    pub console: &'c mut Console,
    reader: Reader,
}

impl<'c> Prompt<'c> {
    pub fn new(console: &'c mut Console) -> Result<Self> {
        Ok(Prompt { console, reader: Reader::new()? })
    }

    /// Reads one complete input, which starts as the offered text.
    pub fn read(&mut self, label: &str, offered: &str) -> Result<Input> {
        self.console.width = self.width().filter(|_| io::stdout().is_terminal());
        self.reader.read(&mut self.console.session, label, offered)
    }

    pub fn width(&mut self) -> Option<usize> {
        self.reader.width()
    }

    pub fn state(&mut self) -> &mut State {
        &mut self.console.session.state
    }

    /// Runs a line, and reports its error. Gives whether it succeeded.
    pub fn execute(&mut self, line: &str) -> Result<bool> {
        self.execute_as("<prompt>", line)
    }

    /// The name is what errors call the line, and where `load` looks first.
    pub fn execute_as(&mut self, name: &str, line: &str) -> Result<bool> {
        self.reader.remember(line);
        match self.console.run(name, if line.trim() == "help" { "?" } else { line }) {
            Err(error) if error.kind() == Kind::OutputClosed => Err(error),
            outcome => Ok(outcome.map_err(|error| self.console.report(&error)).is_ok()),
        }
    }
}
