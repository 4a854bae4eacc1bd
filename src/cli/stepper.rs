//! Stepping through a walkthrough at a terminal.

use std::sync::Arc;

use colored::Colorize;

use super::console::say;
use super::input::Input;
use super::progress;
use super::prompt::Prompt;
use crate::lang::{Lines, Snapshot};
use crate::runtime::error::{Result, Source};
use crate::runtime::stack::on_deep_stack;
use crate::runtime::text::wrap;
use crate::teach::{Exercise, Step, Verdict, Walkthrough, course, on_lines, on_screen, target};

const HELP: &str = "\
Enter     runs the command, which you may edit first
Ctrl-U    clears the line, for a command of your own; the step then returns
?word     explains a term or a builtin
:hint     gives a hint, or describes the builtins of the step
:back     undoes the previous step
:skip     offers the solution of an exercise, or passes over a step
:part 2   goes to that part of a long lesson
:next     goes to the next lesson
:prompt   goes to the prompt with the variables so far; `:resume` returns";

const COMMANDS: [&str; 7] = [":back", ":hint", ":skip", ":next", ":prompt", ":help", ":quit"];

pub struct Stepper {
    walkthrough: Walkthrough,
    /// The state before each step so far. The last is that of the current one.
    before: Vec<Snapshot>,
    /// Whether isocalc was started for it, and the user has not been at the prompt since.
    is_whole_run: bool,
}

/// How the stepping stopped.
pub enum Pause {
    Finished,
    AtPrompt,
    NextLesson,
    Quit,
}

/// What comes after one step.
enum Move {
    Next,
    Back,
    /// To the step with this index.
    To(usize),
    Stop(Pause),
}

fn width(prompt: &mut Prompt) -> usize {
    prompt.width().unwrap_or(80).clamp(30, 90) - 2
}

impl Stepper {
    pub fn start(lesson: &Arc<Source>, prompt: &mut Prompt, is_whole_run: bool) -> Result<Stepper> {
        let walkthrough = on_deep_stack(|| Walkthrough::new(lesson))?;
        let stepper = Stepper { walkthrough, before: vec![prompt.state().snapshot()], is_whole_run };
        let keys = format!(
            "Enter runs the command, which you may edit first. `?word` explains a term, `:hint` gives a hint, and `:help` \
            lists the rest; type them straight after the command. Ctrl-D {}.",
            stepper.leaving()
        );
        say(&format!("\n{}\n{}", stepper.walkthrough.heading().bold(), wrap(&keys, width(prompt), "").dimmed()))?;
        let done = course::last_part(&lesson.name, &progress::finished());
        if let Some(done) = done.filter(|&done| done < stepper.walkthrough.parts.len()) {
            say(&format!("\nYou have finished part {done}. `:part {}` goes on from there.", done + 1))?;
        }
        Ok(stepper)
    }

    /// Where `:part` leads, if this follows it.
    fn start_of_part(&self, number: &str) -> Option<usize> {
        Some(self.walkthrough.parts.get(number.trim().parse::<usize>().ok()?.checked_sub(1)?)?.start)
    }

    /// Goes back to a step, or runs those before it unseen. It stays at one that fails.
    fn go_to(&mut self, index: usize, prompt: &mut Prompt) {
        prompt.state().transcript.preface.clear();
        if index < self.before.len() {
            self.before.truncate(index + 1);
            return prompt.state().restore(&self.before[index]);
        }
        for step in &self.walkthrough.steps[self.before.len() - 1..index] {
            let silence = &mut Lines(std::io::sink());
            if let Err(error) = prompt.console.session.run_with(&self.walkthrough.name, &step.program(), silence) {
                prompt.console.report(&error);
                return;
            }
            self.before.push(prompt.state().snapshot());
        }
    }

    /// If a part ends before this step, remembers that, and says how to come back.
    fn end_part(&self, index: usize, prompt: &mut Prompt) -> Result<()> {
        let Some(part) = self.walkthrough.part_before(index) else { return Ok(()) };
        if course::lessons().any(|name| name == self.walkthrough.name) {
            progress::record(&course::part_name(&self.walkthrough.name, part));
        }
        let advice = format!("To go on another time, start this lesson and type `:part {}`.", part + 1);
        say(&wrap(&advice, width(prompt), "").dimmed().to_string())
    }

    fn leaving(&self) -> &str {
        if self.is_whole_run { "leaves isocalc" } else { "returns to the prompt" }
    }

    pub fn run(&mut self, prompt: &mut Prompt) -> Result<Pause> {
        while let Some(step) = self.walkthrough.steps.get(self.before.len() - 1) {
            if !step.paragraphs.is_empty() {
                say(&format!(
                    "\n{}",
                    on_screen(&step.paragraphs, width(prompt)).strip_suffix('\n').unwrap_or_default()
                ))?;
            }
            // A handout has the prose before whatever the user runs next.
            let preface = &mut prompt.state().transcript.preface;
            let earlier = preface.len();
            preface.extend(step.paragraphs.iter().cloned());
            let taken = if step.command.is_empty() { Move::Next } else { self.take(step, prompt)? };
            let preface = &mut prompt.state().transcript.preface;
            match taken {
                Move::Next => {
                    preface.extend(step.afterword());
                    self.before.push(prompt.state().snapshot());
                    self.end_part(self.before.len() - 1, prompt)?;
                }
                Move::Back => {
                    let earlier = &self.walkthrough.steps[..self.before.len() - 1];
                    let previous = earlier.iter().rposition(|step| !step.command.is_empty());
                    self.go_to(previous.unwrap_or(0), prompt);
                }
                Move::To(index) => self.go_to(index, prompt),
                Move::Stop(pause) => {
                    preface.truncate(earlier);
                    self.is_whole_run = false;
                    return Ok(pause);
                }
            }
        }
        Ok(Pause::Finished)
    }

    fn take(&self, step: &Step, prompt: &mut Prompt) -> Result<Move> {
        let commands = |steps: &[Step]| steps.iter().filter(|step| !step.command.is_empty()).count();
        let (number, total) =
            (commands(&self.walkthrough.steps[..self.before.len()]), commands(&self.walkthrough.steps));
        // The learner's last try at mending an attempt, which is offered in its place.
        let mut edit: Option<String> = None;
        let mut open = step.exercise.as_ref();
        let mut hints = step.exercise.iter().flat_map(|exercise| &exercise.hints);
        let mut is_warned = false;
        let leave = Move::Stop(if self.is_whole_run { Pause::Quit } else { Pause::AtPrompt });
        loop {
            let label = format!("[{number}/{total}]{} ", if open.is_some() { " answer>" } else { ">" });
            let text = open
                .map_or(step.command.clone(), |exercise| edit.clone().or(exercise.start.clone()).unwrap_or_default());
            let columns = prompt.width().unwrap_or(80).max(30) - 1;
            let offered = &on_lines(&text, columns.saturating_sub(label.len()), columns);
            let line = match prompt.read(&label, offered)? {
                Input::Line(line) => line,
                Input::Cancelled => continue,
                Input::End => return Ok(leave),
            };
            // A question or a command may be typed straight after the text that was offered.
            let line = line.strip_prefix(offered).filter(|rest| rest.trim().starts_with('?')).unwrap_or(&line);
            if let Some((_, part)) = line.rsplit_once(":part").filter(|(_, rest)| !rest.contains(['"', '\''])) {
                match (self.start_of_part(part), self.walkthrough.parts.len()) {
                    (Some(index), _) => return Ok(Move::To(index)),
                    (None, 0) => say("This lesson has no parts.")?,
                    (None, count) => say(&format!("`:part` needs a number from 1 to {count}."))?,
                }
                continue;
            }
            match (COMMANDS.into_iter().find(|command| line.trim_end().ends_with(command)), open) {
                (Some(":back"), _) => return Ok(Move::Back),
                (Some(":quit"), _) => return Ok(leave),
                (Some(":next"), _) if std::mem::replace(&mut is_warned, true) => {
                    return Ok(Move::Stop(Pause::NextLesson));
                }
                (Some(":next"), _) => {
                    say("This lesson is not finished. `:next` again leaves it; `:skip` passes one step.")?
                }
                (Some(":prompt"), _) => return Ok(Move::Stop(Pause::AtPrompt)),
                (Some(":skip"), Some(_)) => open = None,
                (Some(":skip"), None) => return Ok(Move::Next),
                (Some(":hint"), Some(_)) => {
                    let hint =
                        hints.next().map_or("There is no further hint. `:skip` shows a solution.", String::as_str);
                    say(&wrap(hint, width(prompt), ""))?
                }
                (Some(":hint"), None) => say(&crate::builtins::summaries(&step.command))?,
                (Some(_), _) => say(&format!("{HELP}\nCtrl-D    {}, and so does `:quit`", self.leaving()))?,
                (None, Some(_)) if line.trim().is_empty() => say("Type an expression, `:hint` or `:skip`.")?,
                (None, None) if line.trim().is_empty() => say("`:skip` passes over this step.")?,
                (None, Some(exercise)) => {
                    if self.answer(step, exercise, line, prompt)? {
                        return say_why(step, prompt);
                    }
                    if exercise.is_edit(line) {
                        edit = Some(line.to_string());
                    }
                }
                // Any other command is an experiment, after which the step is offered again.
                (None, None) => {
                    let is_own = [offered, &step.command].iter().any(|own| *own == line.trim())
                        || target(line).is_some_and(|name| target(&step.command) == Some(name));
                    if prompt.execute_as(&self.walkthrough.name, line)? && is_own {
                        return say_why(step, prompt);
                    }
                }
            }
        }
    }

    /// Runs the learner's line. If its value is right, the step's variable gets that value.
    fn answer(&self, step: &Step, exercise: &Exercise, line: &str, prompt: &mut Prompt) -> Result<bool> {
        if let Some(objection) = exercise.objection(line) {
            return say(&objection).map(|()| false);
        }
        let before = prompt.state().fork();
        prompt.state().names.forget_last();
        if !prompt.execute(line)? {
            return Ok(false);
        }
        let Some(given) = prompt.state().names.get(step.answer_name(line)).cloned() else { return Ok(false) };
        match prompt.console.session.unless_interrupted(|| exercise.mark(step, &self.walkthrough.name, before, given)) {
            Ok(Verdict::Right) => {
                if step.answer_name(line) != step.variable() {
                    prompt.console.run("<prompt>", &format!("{} = _", step.variable()))?;
                }
                let solution = on_lines(&step.command, width(prompt) - 2, width(prompt));
                return say(&format!("{} {}\n  {solution}", "Right.".green(), step.praise())).map(|()| true);
            }
            Ok(Verdict::Wrong(reason)) => {
                say(&format!("{} Try again, or `:hint`.", "Not that.".yellow()))?;
                reason.map_or(Ok(()), |reason| say(&wrap(&reason, width(prompt), "")))?;
            }
            Err(error) => drop(prompt.console.report(&error)),
        }
        Ok(false)
    }
}

/// Ends a step.
fn say_why(step: &Step, prompt: &mut Prompt) -> Result<Move> {
    let afterword = step.afterword();
    if !afterword.is_empty() {
        say(on_screen(&afterword, width(prompt)).trim_end())?;
    }
    Ok(Move::Next)
}
