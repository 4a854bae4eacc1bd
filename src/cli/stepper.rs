//! Stepping through a walkthrough at a terminal.

use std::sync::Arc;

use colored::Colorize;

use super::console::say;
use super::input::Input;
use super::prompt::Prompt;
use crate::lang::Snapshot;
use crate::runtime::error::{Result, Source};
use crate::runtime::stack::on_deep_stack;
use crate::runtime::text::wrap;
use crate::teach::{Exercise, Step, Walkthrough};

const KEYS: &str = "Enter runs the command, which you may edit first. Or type `:back`, `:hint`, `:skip`, or `:prompt` to try things \
    with the variables so far, and `:resume` to come back. Ctrl-D leaves.";

const COMMANDS: [&str; 6] = [":back", ":hint", ":skip", ":prompt", ":help", ":quit"];

pub struct Stepper {
    walkthrough: Walkthrough,
    /// The state before each step so far. The last is that of the current one.
    before: Vec<Snapshot>,
}

/// How the stepping stopped.
pub enum Pause {
    Finished,
    AtPrompt,
    Quit,
}

/// What comes after one step.
enum Move {
    Next,
    Back,
    Stop(Pause),
}

impl Stepper {
    pub fn start(lesson: &Arc<Source>, prompt: &mut Prompt) -> Result<Stepper> {
        let walkthrough = on_deep_stack(|| Walkthrough::new(lesson))?;
        say(&format!("\n{}\n{}", walkthrough.heading().bold(), wrap(KEYS, 78, "").dimmed()))?;
        Ok(Stepper { walkthrough, before: vec![prompt.state().snapshot()] })
    }

    pub fn run(&mut self, prompt: &mut Prompt) -> Result<Pause> {
        while let Some(step) = self.walkthrough.steps.get(self.before.len() - 1) {
            if !step.paragraphs.is_empty() {
                say(&format!(
                    "\n{}",
                    step.prose(prompt.width().unwrap_or(80).clamp(30, 90) - 2).strip_suffix('\n').unwrap_or_default()
                ))?;
            }
            match if step.command.is_empty() { Move::Next } else { self.take(step, prompt)? } {
                Move::Next => self.before.push(prompt.state().snapshot()),
                Move::Back => {
                    self.before.truncate((self.before.len() - 1).max(1));
                    prompt.state().restore(&self.before[self.before.len() - 1]);
                }
                Move::Stop(pause) => return Ok(pause),
            }
        }
        say(&"That is the end. Its variables are yours at the prompt.".dimmed().to_string()).map(|()| Pause::Finished)
    }

    fn take(&self, step: &Step, prompt: &mut Prompt) -> Result<Move> {
        let total = self.walkthrough.steps.iter().filter(|step| !step.command.is_empty()).count();
        let mut is_open = step.exercise.is_some();
        let mut hints = step.exercise.iter().flat_map(|exercise| &exercise.hints);
        loop {
            let label = format!("[{}/{total}]{} ", self.before.len(), if is_open { " answer>" } else { ">" });
            let line = match prompt.read(&label, if is_open { "" } else { &step.command })? {
                Input::Line(line) => line,
                Input::Cancelled => continue,
                Input::End => return Ok(Move::Stop(Pause::Quit)),
            };
            // A command may be typed straight after the text that was offered.
            match (COMMANDS.into_iter().find(|command| line.trim_end().ends_with(command)), &step.exercise) {
                (Some(":back"), _) => return Ok(Move::Back),
                (Some(":quit"), _) => return Ok(Move::Stop(Pause::Quit)),
                (Some(":prompt"), _) => {
                    return say("`:resume` returns to the walkthrough.").map(|()| Move::Stop(Pause::AtPrompt));
                }
                (Some(":skip"), _) if is_open => is_open = false,
                (Some(":skip"), _) => return Ok(Move::Next),
                (Some(":hint"), _) if is_open => say(&wrap(
                    hints.next().map_or("There is no further hint. `:skip` shows a solution.", String::as_str),
                    78,
                    "",
                ))?,
                (Some(":hint"), _) => say(&crate::builtins::summaries(&step.command))?,
                (Some(_), _) => say(&wrap(KEYS, 78, ""))?,
                (None, _) if line.trim().is_empty() => say(if is_open {
                    "Type an expression, `:hint` or `:skip`."
                } else {
                    "`:skip` passes over this step."
                })?,
                (None, Some(exercise)) if is_open => {
                    if self.answer(step, exercise, &line, prompt)? {
                        return Ok(Move::Next);
                    }
                }
                // Any other command is an experiment, after which the step is offered again.
                _ => {
                    let is_own = line.trim() == step.command
                        || target(&line).is_some_and(|name| target(&step.command) == Some(name));
                    if prompt.execute_as(&self.walkthrough.name, &line)? && is_own {
                        return Ok(Move::Next);
                    }
                }
            }
        }
    }

    /// Runs the learner's line. If its value is right, the step's variable gets that value.
    fn answer(&self, step: &Step, exercise: &Exercise, line: &str, prompt: &mut Prompt) -> Result<bool> {
        let mut marker = prompt.console.session.fork();
        prompt.state().names.forget_last();
        if !prompt.execute(line)? {
            return Ok(false);
        }
        let name = target(&step.command).unwrap_or("_");
        let names = &prompt.state().names;
        let Some(given) = names.get(target(line).filter(|own| *own == name).unwrap_or("_")).cloned() else {
            return Ok(false);
        };
        let solved = marker.run(&self.walkthrough.name, &step.program(), &mut std::io::sink());
        marker.state.assign("answer", given);
        let check = exercise.check.clone().unwrap_or_else(|| format!("answer == {name}"));
        let is_right = solved.is_ok() && marker.run("check", &format!("assert({check})"), &mut std::io::sink()).is_ok();
        if let Err(error) = solved {
            prompt.console.report(&error);
        }
        if is_right && name != "_" && target(line).is_none() {
            prompt.console.run("<prompt>", &format!("{name} = _"))?;
        }
        say(&if is_right {
            format!("{} One solution is: {}", "Right.".green(), step.command)
        } else {
            format!("{} Try again, or `:hint`.", "Not that.".yellow())
        })?;
        Ok(is_right)
    }
}

/// The name that a line assigns to.
fn target(line: &str) -> Option<&str> {
    let (name, value) = line.split_once('=')?;
    Some(name.trim()).filter(|name| {
        !name.is_empty() && name.chars().all(crate::lang::scan::continues_word) && !value.starts_with('=')
    })
}
