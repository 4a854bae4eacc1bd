//! Requests that change the session: programs, the steps of a walkthrough, and files.

use std::collections::VecDeque;

use serde_json::{Value as Json, json};

use super::messages::{Screen, place, report};
use super::walk::{Sequel, Walk};
use crate::builtins;
use crate::lang::{Library, Statement, parse};
use crate::runtime::error::{Result, Source};
use crate::runtime::stack::on_deep_stack;
use crate::runtime::{files, host};
use crate::session::Session;
use crate::teach::{is_mathematics, latex};

/// The page breaks a formula to fit its window, so it takes each on one line.
static LIBRARY: Library = Library { latex: |value| is_mathematics(value).then(|| latex(value)), ..builtins::LIBRARY };

/// The statements that print prose.
const ASKING: [&str; 3] = ["?", "help(", "explain("];

pub struct Sheet {
    pub session: Session,
    /// The latest walkthrough.
    walk: Option<Walk>,
    job: Job,
}

/// What is left to do for the latest request.
#[derive(Default)]
struct Job {
    screen: Screen,
    statements: VecDeque<Statement>,
    /// What they mean for the present step.
    sequel: Option<Sequel>,
    /// The name and text of a walkthrough, which takes the place of any that they start.
    script: Option<(String, String)>,
}

impl Job {
    fn is_done(&self) -> bool {
        self.statements.is_empty() && self.sequel.is_none()
    }
}

impl Sheet {
    pub fn new() -> Sheet {
        let mut session = Session::new();
        session.state.library = &LIBRARY;
        session.state.takes_lessons = true;
        Sheet { session, walk: None, job: Job::default() }
    }

    /// Gives whether there is more to do.
    pub fn handle(&mut self, request: &Json) -> bool {
        files::take_missing();
        let outcome = on_deep_stack(|| if request["do"] == "continue" { self.go_on() } else { self.begin(request) });
        for (name, text) in files::take_written() {
            host::send(json!({"kind": "file", "name": name, "text": text}));
        }
        if let Err(error) = outcome {
            report(&error, self.job.statements.front().map(|statement| &statement.span));
            self.job.statements.clear();
            self.job.sequel = None;
        }
        if self.job.is_done() {
            on_deep_stack(|| self.start_walkthrough()).unwrap_or_else(|error| report(&error, None));
        }
        !self.job.is_done()
    }

    /// Drops what was left of a request that was stopped. No statement runs yet.
    fn begin(&mut self, request: &Json) -> Result<()> {
        let text = |value: &Json| value.as_str().unwrap_or_default().to_string();
        let state = &mut self.session.state;
        (self.job, state.lesson) = Default::default();
        match (request["do"].as_str(), &mut self.walk) {
            (Some("run"), walk) => {
                let (code, script) = (text(&request["code"]), &request["script"]);
                self.job.script = script.is_object().then(|| (text(&script["name"]), text(&script["text"])));
                let statements = parse(&Source::new("", &code))?;
                match (request["role"].as_str(), walk) {
                    (Some("solution"), _) => self.job.sequel = Some(Sequel::Advance),
                    (None, Some(walk)) if walk.objects_to(&code) => return Ok(()),
                    (None, Some(walk)) => self.job.sequel = walk.sequel(&code, state),
                    _ => {}
                }
                self.job.statements = statements.into();
            }
            (Some("open"), _) => {
                files::keep(&text(&request["name"]), text(&request["bytes"]).chars().map(|byte| byte as u8).collect())
            }
            (Some("skip"), Some(walk)) => walk.advance(state),
            (Some("back"), Some(walk)) => walk.go_back(request["index"].as_u64().unwrap_or(0) as usize, state),
            (Some("leave"), Some(walk)) => walk.leave(state),
            _ => {}
        }
        Ok(())
    }

    /// Runs one statement, which stays in front if it fails. After the last comes their sequel.
    fn go_on(&mut self) -> Result<()> {
        let Job { screen, statements, sequel, .. } = &mut self.job;
        if let Some(statement) = statements.front() {
            host::send(json!({"kind": "statement", "place": place(&statement.span)}));
            screen.is_help = ASKING.iter().any(|start| statement.span.text().starts_with(start));
            self.session.controlled(|state| state.run_one(statement, screen))?;
            statements.pop_front();
        } else if let (Some(sequel), Some(walk)) = (sequel.take(), &mut self.walk) {
            self.session.controlled(|state| walk.follow(sequel, state))?;
        }
        Ok(())
    }

    /// The one that the request named, or that `learn` or `steps` left, if any.
    fn start_walkthrough(&mut self) -> Result<()> {
        let state = &mut self.session.state;
        let named = self.job.script.take().map(|(name, text)| Source::new(&name, &text));
        if let Some(source) = named.or(state.lesson.take()) {
            host::send(json!({"kind": "script", "script": {"name": source.name, "text": source.text}}));
            self.walk = Some(Walk::start(&source, state)?);
        }
        Ok(())
    }
}
