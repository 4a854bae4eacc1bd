//! What statements leave to those after them.

use std::sync::Arc;

use rand::SeedableRng;

use super::eval::Jump;
use super::names::Names;
use super::statements::Mode;
use crate::lang::syntax::ast::Statement;
use crate::lang::{Frontend, Interpreter, Library, Transcript, Value, parse};
use crate::runtime::draws::Random;
use crate::runtime::error::{Result, Source, Span};
use crate::runtime::stack::{guarded, on_deep_stack};

pub struct State {
    pub library: &'static Library,
    pub names: Names,
    pub random: Random,
    pub transcript: Transcript,
    /// Whether the front end can step through a lesson, and the one that a builtin left for it.
    pub takes_lessons: bool,
    pub lesson: Option<Arc<Source>>,
    /// While a lesson plays straight through, values are written for a page.
    pub is_teaching: bool,
    /// The last comparison that was false, with its two sides, for `assert` to show.
    pub last_mismatch: Option<(Span, [Value; 2])>,
    /// Whether the user has been told that the points of a curve of genus 1 add as divisors.
    pub has_warned_of_divisors: bool,
    /// What `arguments()` gives.
    pub arguments: Vec<String>,
}

/// What a walkthrough goes back to.
pub struct Snapshot {
    names: Names,
    random: [u8; 49],
    statements: usize,
}

impl State {
    pub fn new(library: &'static Library, seed: u64) -> State {
        State {
            library,
            names: Names::new(),
            random: Random::seed_from_u64(seed),
            transcript: Transcript::new(seed),
            takes_lessons: false,
            lesson: None,
            is_teaching: false,
            last_mismatch: None,
            has_warned_of_divisors: false,
            arguments: Vec::new(),
        }
    }

    /// Nothing runs if the program has a syntax error. A statement that fails changes nothing, and ends the program.
    pub fn run(&mut self, name: &str, program: &str, frontend: &mut dyn Frontend) -> Result<()> {
        let source = Source::new(name, program);
        on_deep_stack(|| parse(&source)?.iter().try_for_each(|statement| self.run_one(statement, frontend)))
    }

    /// One statement of a program. To be called on a deep stack.
    pub fn run_one(&mut self, statement: &Statement, frontend: &mut dyn Frontend) -> Result<()> {
        self.run_statement(statement, Mode::Print, frontend).map(drop)
    }

    /// Runs a program, with the value of the last statement as its result.
    pub fn evaluate(&mut self, name: &str, program: &str, frontend: &mut dyn Frontend) -> Result<Value> {
        let source = Source::new(name, program);
        on_deep_stack(|| {
            let block = parse(&source)?;
            let Some((last, rest)) = block.split_last() else { return Ok(Value::Nothing) };
            rest.iter().try_for_each(|statement| self.run_statement(statement, Mode::Print, frontend).map(drop))?;
            self.run_statement(last, Mode::Value, frontend)
        })
    }

    fn run_statement(&mut self, statement: &Statement, mode: Mode, frontend: &mut dyn Frontend) -> Result<Value> {
        self.transcript.begin(statement);
        let outcome = self.undoing_failure(frontend, |interpreter| match interpreter.run(statement, mode) {
            Err(Jump::Error(error)) => Err(error),
            outcome => Ok(outcome.unwrap_or(Value::Nothing)),
        });
        outcome.inspect(|_| self.transcript.finish(statement)).map_err(|error| error.at(&statement.span))
    }

    /// Does work that changes nothing if it fails or is interrupted.
    pub fn undoing_failure(
        &mut self,
        frontend: &mut dyn Frontend,
        work: impl FnOnce(&mut Interpreter) -> Result<Value>,
    ) -> Result<Value> {
        let (random, lesson) = (self.random.serialize_state(), self.lesson.clone());
        let outcome = guarded(|| work(&mut Interpreter::new(self, frontend)));
        if outcome.is_ok() {
            self.names.commit();
        } else {
            (self.random, self.lesson) = (Random::deserialize_state(&random), lesson);
            self.names.roll_back();
        }
        outcome
    }

    pub fn snapshot(&self) -> Snapshot {
        Snapshot {
            names: self.names.clone(),
            random: self.random.serialize_state(),
            statements: self.transcript.entries.len(),
        }
    }

    /// The record of the session is only ever shortened by this.
    pub fn restore(&mut self, snapshot: &Snapshot) {
        self.names = snapshot.names.clone();
        self.random = Random::deserialize_state(&snapshot.random);
        self.transcript.entries.truncate(snapshot.statements);
    }

    /// A state with the same variables and random values, whose changes do not come back.
    pub fn fork(&self) -> State {
        let mut state = State { has_warned_of_divisors: true, ..State::new(self.library, 0) };
        state.restore(&self.snapshot());
        state
    }

    pub fn assign(&mut self, name: &str, value: Value) {
        self.names.set_global(&name.into(), value);
        self.names.commit();
    }
}
