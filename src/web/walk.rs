//! Stepping through a walkthrough on the page. `teach` reads it and marks the answers, as it does for the terminal.

use std::sync::Arc;

use serde_json::json;

use super::messages::prose;
use crate::lang::{Lines, Snapshot, State};
use crate::runtime::error::{Result, Source};
use crate::runtime::host;
use crate::teach::{Step, Verdict, Walkthrough, target};

pub struct Walk {
    walkthrough: Walkthrough,
    /// The state before each step so far. The last is that of the present one.
    before: Vec<Snapshot>,
    is_left: bool,
}

/// What follows once the user's statements have run.
pub enum Sequel {
    Advance,
    /// They leave an answer in this variable. The state is a copy of that before them.
    Mark(String, Box<State>),
}

fn commands(steps: &[Step]) -> usize {
    steps.iter().filter(|step| !step.command.is_empty()).count()
}

fn say_wrong(reason: Option<String>) {
    host::send(json!({"kind": "verdict", "isRight": false, "text": reason}));
}

impl Walk {
    pub fn start(source: &Arc<Source>, state: &mut State) -> Result<Walk> {
        let walkthrough = Walkthrough::new(source)?;
        let parts =
            Vec::from_iter(walkthrough.parts.iter().map(|part| json!({"title": part.title, "index": part.start})));
        let steps = commands(&walkthrough.steps);
        host::send(json!({"kind": "lesson", "title": walkthrough.title, "steps": steps, "parts": parts}));
        let mut walk = Walk { walkthrough, before: vec![state.snapshot()], is_left: false };
        state.transcript.preface.clear();
        walk.offer(state);
        Ok(walk)
    }

    fn step(&self) -> Option<&Step> {
        self.walkthrough.steps.get(self.before.len() - 1).filter(|_| !self.is_left)
    }

    /// Shows the steps up to the next that has a command. A handout has their prose before whatever runs next.
    fn offer(&mut self, state: &mut State) {
        while let Some(step) = self.step() {
            state.transcript.preface.extend(step.paragraphs.iter().cloned());
            if !step.command.is_empty() {
                return host::send(json!({
                    "kind": "step",
                    "index": self.before.len() - 1,
                    "number": commands(&self.walkthrough.steps[..self.before.len()]),
                    "prose": prose(&step.paragraphs),
                    "command": step.command,
                    "exercise": step.exercise.as_ref().map(|own| json!({"hints": own.hints, "start": own.start})),
                }));
            }
            host::send(json!({"kind": "prose", "prose": prose(&step.paragraphs)}));
            self.before.push(state.snapshot());
        }
        host::send(json!({"kind": "end", "isFinished": true}));
    }

    pub fn advance(&mut self, state: &mut State) {
        let Some(afterword) = self.step().map(Step::afterword) else { return };
        if !afterword.is_empty() {
            host::send(json!({"kind": "why", "prose": prose(&afterword)}));
        }
        state.transcript.preface.extend(afterword);
        self.before.push(state.snapshot());
        self.offer(state);
    }

    pub fn go_back(&mut self, index: usize, state: &mut State) {
        self.before.truncate(index + 1);
        self.is_left = false;
        state.restore(&self.before[self.before.len() - 1]);
        state.transcript.preface.clear();
        self.offer(state);
    }

    pub fn leave(&mut self, state: &mut State) {
        self.is_left = true;
        state.transcript.preface.clear();
        host::send(json!({"kind": "end", "isFinished": false}));
    }

    /// Whether the exercise is to be done without something that this code uses. If so, it says that.
    pub fn objects_to(&self, code: &str) -> bool {
        let objection = self.step().and_then(|step| step.exercise.as_ref()?.objection(code));
        objection.map(|words| say_wrong(Some(words))).is_some()
    }

    /// For code that is about to run. With none it is an experiment, after which the step is still due.
    pub fn sequel(&self, code: &str, state: &mut State) -> Option<Sequel> {
        let step = self.step()?;
        if step.exercise.is_none() {
            let is_own =
                code.trim() == step.command || target(code).is_some_and(|name| target(&step.command) == Some(name));
            return is_own.then_some(Sequel::Advance);
        }
        let assigning = code.lines().rfind(|line| target(line).is_some()).unwrap_or_default();
        let before = Box::new(state.fork());
        state.names.forget_last();
        Some(Sequel::Mark(step.answer_name(assigning).to_string(), before))
    }

    pub fn follow(&mut self, sequel: Sequel, state: &mut State) -> Result<()> {
        if let Sequel::Mark(name, before) = sequel {
            let Some(step @ Step { exercise: Some(exercise), .. }) = self.step() else { return Ok(()) };
            let Some(given) = state.names.get(&name).cloned() else { return Ok(()) };
            if let Verdict::Wrong(reason) = exercise.mark(step, &self.walkthrough.name, *before, given)? {
                say_wrong(reason);
                return Ok(());
            }
            if name != step.variable() {
                state.run("", &format!("{} = _", step.variable()), &mut Lines(std::io::sink()))?;
            }
            host::send(json!({"kind": "verdict", "isRight": true, "text": step.praise(), "solution": step.command}));
        }
        self.advance(state);
        Ok(())
    }
}
