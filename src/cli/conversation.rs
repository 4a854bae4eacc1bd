//! The loop at the prompt, which hands over to a walkthrough and takes over from it.

use std::io::{self, IsTerminal};
use std::sync::Arc;

use colored::Colorize;

use super::console::{Console, say};
use super::input::Input;
use super::prompt::Prompt;
use super::stepper::{Pause, Stepper};
use super::{progress, terminal};
use crate::runtime::error::{Result, Source};
use crate::teach::course;

const HELP: &str = "\
?               lists the builtins
?word           explains a builtin or a term; `?glossary` lists the terms
:next           starts the next lesson of the course
:lessons        lists the lessons, and marks those that you have finished
learn(\"NAME\")   starts one
:resume         returns to a lesson that you left
Ctrl-D, :quit   leaves isocalc";

/// The walkthroughs of one conversation.
#[derive(Default)]
struct Lessons {
    /// The one that was left unfinished.
    waiting: Option<Stepper>,
    /// The name of the last to be started.
    latest: Option<String>,
}

impl Lessons {
    /// Gives whether the user wants to leave isocalc.
    fn start(&mut self, lesson: &Arc<Source>, prompt: &mut Prompt, is_whole_run: bool) -> Result<bool> {
        self.waiting = Some(Stepper::start(lesson, prompt, is_whole_run)?);
        self.latest = Some(lesson.name.clone());
        self.resume(prompt)
    }

    fn resume(&mut self, prompt: &mut Prompt) -> Result<bool> {
        let Some(stepper) = &mut self.waiting else {
            return say("No lesson is waiting. `:next` starts one.").map(|()| false);
        };
        match stepper.run(prompt)? {
            Pause::Finished => self.finish()?,
            Pause::AtPrompt => say("You are at the prompt. `:resume` returns to the lesson.")?,
            Pause::NextLesson => self.choose_next(prompt)?,
            Pause::Quit => return Ok(true),
        }
        Ok(false)
    }

    fn finish(&mut self) -> Result<()> {
        self.waiting = None;
        let mut words = "That is the end. Its variables are yours at the prompt.".to_string();
        if let Some(name) = course::lessons().find(|name| Some(*name) == self.latest.as_deref()) {
            progress::record(name);
            words.extend(
                course::next_lesson(Some(name), &[]).map(|next| format!("\n`:next` starts the next lesson, `{next}`.")),
            );
        }
        say(&words.dimmed().to_string())
    }

    /// Leaves it where `learn` would.
    fn choose_next(&self, prompt: &mut Prompt) -> Result<()> {
        match course::next_lesson(self.latest.as_deref(), &progress::finished()) {
            Some(name) => prompt.state().lesson = Some(course::find(name)?),
            None => say("There is no further lesson. `:lessons` lists them all.")?,
        }
        Ok(())
    }
}

/// The first lesson, if there is one, is that of the command line.
pub fn converse(console: &mut Console, greet: bool, first: Option<Arc<Source>>) -> Result<()> {
    console.session.state.takes_lessons = terminal::is_attended();
    let prompt = &mut Prompt::new(console)?;
    if greet && io::stdin().is_terminal() {
        let name = "isocalc".bold();
        let version = env!("CARGO_PKG_VERSION");
        let verb = if progress::finished().is_empty() { "starts" } else { "continues" };
        terminal::show(&format!(
            "{name} {version}. `?` lists the builtins, `:next` {verb} the course.\n`:help` lists the other commands.\n"
        ));
    }
    let mut lessons = Lessons::default();
    let mut leaves = first.map_or(Ok(false), |lesson| lessons.start(&lesson, prompt, true))?;
    while !leaves {
        if let Some(lesson) = prompt.state().lesson.take() {
            leaves = lessons.start(&lesson, prompt, false)?;
            continue;
        }
        match prompt.read("> ", "")? {
            Input::Line(line) => match line.trim() {
                ":resume" => leaves = lessons.resume(prompt)?,
                ":next" if terminal::is_attended() => lessons.choose_next(prompt)?,
                ":lessons" => say(&course::listing(&progress::finished()))?,
                ":quit" => leaves = true,
                ":help" => say(HELP)?,
                word if word.starts_with(':') => say(&format!("`{word}` does nothing here. These do:\n{HELP}"))?,
                _ => drop(prompt.execute(&line)?),
            },
            Input::Cancelled => {}
            Input::End => leaves = true,
        }
    }
    Ok(())
}
