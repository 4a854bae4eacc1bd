//! Requests that change the session: programs, steps of a walkthrough, and files.

use std::collections::VecDeque;
use std::sync::Arc;

use serde_json::{Value as Json, json};

use super::messages::{Screen, place, prose, report};
use crate::lang::{Snapshot, Statement, parse};
use crate::runtime::error::{Result, Source};
use crate::runtime::stack::on_deep_stack;
use crate::runtime::{files, host};
use crate::session::Session;
use crate::teach::{Step, Verdict, Walkthrough, course, target};

pub struct Sheet {
    pub session: Session,
    screen: Screen,
    /// The statements of the latest request that have not run.
    waiting: VecDeque<Statement>,
    /// Whether the step is done once they have.
    ends_step: bool,
    walk: Option<(Walkthrough, Vec<Snapshot>)>,
}

impl Sheet {
    pub fn new() -> Sheet {
        let mut session = Session::new();
        session.state.takes_lessons = true;
        Sheet {
            session,
            screen: Screen { width: 78, is_help: false },
            waiting: VecDeque::new(),
            ends_step: false,
            walk: None,
        }
    }

    /// Gives whether statements remain.
    pub fn handle(&mut self, request: &Json) -> bool {
        files::take_missing();
        if let Err(error) = on_deep_stack(|| self.act(request)) {
            report(&error);
            self.waiting.clear();
        }
        for (name, text) in files::take_written() {
            host::send(json!({"kind": "file", "name": name, "text": text}));
        }
        if self.waiting.is_empty()
            && let Some(lesson) = self.session.state.lesson.take()
        {
            on_deep_stack(|| self.begin(&lesson)).unwrap_or_else(|error| report(&error));
        }
        !self.waiting.is_empty()
    }

    fn act(&mut self, request: &Json) -> Result<()> {
        let text = |name: &str| request[name].as_str().unwrap_or_default();
        if text("do") == "continue" {
            return self.run_next();
        }
        (self.waiting, self.ends_step) = Default::default();
        self.screen.width = request["width"].as_u64().unwrap_or(78) as usize;
        match text("do") {
            "run" => self.enter(text("code"), request["isRevealed"] == true)?,
            "open" => files::keep(text("name"), text("bytes").chars().map(|byte| byte as u8).collect()),
            "learn" if request["text"].is_string() => self.begin(&Source::new(text("name"), text("text")))?,
            "learn" => self.begin(&course::find(text("name"))?)?,
            "skip" => self.advance(),
            "back" => {
                if let Some((_, before)) = &mut self.walk {
                    before.truncate(request["step"].as_u64().unwrap_or(0) as usize + 1);
                    self.session.state.restore(&before[before.len() - 1]);
                    self.session.state.transcript.preface.clear();
                    self.offer();
                }
            }
            _ => self.walk = None,
        }
        Ok(())
    }

    fn run_next(&mut self) -> Result<()> {
        if let Some(statement) = self.waiting.pop_front() {
            host::send(json!({"kind": "statement", "place": place(&statement.span)}));
            self.screen.is_help =
                ["?", "help(", "explain("].iter().any(|start| statement.span.text().starts_with(start));
            self.session.controlled(|state| state.run_one(&statement, &mut self.screen))?;
        }
        if self.waiting.is_empty() && self.ends_step {
            self.advance();
        }
        Ok(())
    }

    fn step(&self) -> Option<&Step> {
        self.walk.as_ref().and_then(|(walkthrough, before)| walkthrough.steps.get(before.len() - 1))
    }

    fn begin(&mut self, lesson: &Arc<Source>) -> Result<()> {
        let walkthrough = Walkthrough::new(lesson)?;
        let total = walkthrough.steps.iter().filter(|step| !step.command.is_empty()).count();
        host::send(
            json!({"kind": "lesson", "name": walkthrough.name, "title": walkthrough.title, "steps": total, "source": lesson.text}),
        );
        self.walk = Some((walkthrough, vec![self.session.state.snapshot()]));
        self.offer();
        Ok(())
    }

    fn offer(&mut self) {
        let number = self.walk.as_ref().map_or(0, |(_, before)| before.len() - 1);
        let paragraphs = self.step().map(|step| step.paragraphs.clone()).unwrap_or_default();
        match self.step().filter(|step| !step.command.is_empty()) {
            Some(step) => {
                let exercise =
                    step.exercise.as_ref().map(|exercise| json!({"hints": exercise.hints, "start": exercise.start}));
                host::send(
                    json!({"kind": "step", "number": number, "prose": prose(&paragraphs), "command": step.command, "exercise": exercise}),
                );
            }
            None => host::send(json!({"kind": "end", "prose": prose(&paragraphs)})),
        }
        self.session.state.transcript.preface.extend(paragraphs);
    }

    fn advance(&mut self) {
        let Some(afterword) = self.step().map(Step::afterword) else { return };
        if !afterword.is_empty() {
            host::send(json!({"kind": "why", "prose": prose(&afterword)}));
        }
        self.session.state.transcript.preface.extend(afterword);
        self.walk.iter_mut().for_each(|(_, before)| before.push(self.session.state.snapshot()));
        self.offer();
    }

    fn enter(&mut self, code: &str, is_revealed: bool) -> Result<()> {
        if let Some((walkthrough, before)) = &self.walk
            && let Some(step) = walkthrough.steps.get(before.len() - 1)
        {
            if let Some(exercise) = step.exercise.as_ref().filter(|_| !is_revealed && !code.starts_with('?')) {
                let copy = self.session.state.fork();
                self.session.state.names.forget_last();
                self.session.run_with("", code, &mut self.screen)?;
                let Some(given) = self.session.state.names.get(step.answer_name(code)).cloned() else { return Ok(()) };
                match exercise.mark(step, "", copy, given)? {
                    Verdict::Right => {
                        if step.answer_name(code) != step.variable() {
                            self.session.run_with("", &format!("{} = _", step.variable()), &mut self.screen)?;
                        }
                        host::send(
                            json!({"kind": "verdict", "isRight": true, "text": step.praise(), "solution": step.command}),
                        );
                        self.advance();
                    }
                    Verdict::Wrong(reason) => host::send(json!({"kind": "verdict", "isRight": false, "text": reason})),
                }
                return Ok(());
            }
            self.ends_step =
                code.trim() == step.command || target(code).is_some_and(|name| target(&step.command) == Some(name));
        }
        self.waiting = parse(&Source::new("", code))?.into();
        Ok(())
    }
}
