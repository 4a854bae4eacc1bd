//! The loop at the prompt, which hands over to a walkthrough and takes over from it.

use std::io::{self, IsTerminal};

use colored::Colorize;

use super::console::{Console, say};
use super::input::Input;
use super::prompt::Prompt;
use super::stepper::{Pause, Stepper};
use super::terminal;
use crate::runtime::error::Result;

pub fn converse(console: &mut Console, greet: bool) -> Result<()> {
    console.session.state.takes_lessons = terminal::is_attended();
    let prompt = &mut Prompt::new(console)?;
    if greet && io::stdin().is_terminal() {
        let name = "isocalc".bold();
        let version = env!("CARGO_PKG_VERSION");
        terminal::show(&format!("{name} {version}. `?` lists the builtins, `learn(\"fields\")` starts the course.\n"));
    }
    let mut stepper = None;
    let mut resumes = false;
    loop {
        if let Some(lesson) = prompt.state().lesson.take() {
            stepper = Some(Stepper::start(&lesson, prompt)?);
            resumes = true;
        }
        if let Some(current) = stepper.as_mut().filter(|_| std::mem::take(&mut resumes)) {
            match current.run(prompt)? {
                Pause::Finished => stepper = None,
                Pause::AtPrompt => {}
                Pause::Quit => return Ok(()),
            }
            continue;
        }
        match prompt.read("> ", "")? {
            Input::Line(line) if line.trim() == ":resume" && stepper.is_none() => {
                say("No walkthrough is waiting. `learn(name)` starts one.")?
            }
            Input::Line(line) if line.trim() == ":resume" => resumes = true,
            Input::Line(line) => drop(prompt.execute(&line)?),
            Input::Cancelled => {}
            Input::End => return Ok(()),
        }
    }
}
