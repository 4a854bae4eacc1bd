//! A session: the variables that statements leave to those after them.

use std::io::Write;

use rand::SeedableRng;

use super::ast::Statement;
use super::eval::{Interpreter, Jump};
use super::names::Names;
use super::stack::{guarded, on_deep_stack};
use super::statements::Mode;
use super::transcript::Transcript;
use super::{Value, layout, parse};
use crate::context::Random;
use crate::error::{Result, Source, Span};
use crate::teach::Walkthrough;

/// Runs isocalc programs, keeping their variables from one to the next.
///
/// ```
/// let (mut session, mut output) = (isocalc::Session::new(), Vec::new());
/// session.run("setup", "K = GF(7)", &mut output)?;
/// session.run("question", "K(3)^-1", &mut output)?;
/// assert_eq!(output, b"5\n");
/// # Ok::<(), isocalc::Error>(())
/// ```
pub struct Session {
    pub(crate) state: State,
}

pub struct State {
    pub names: Names,
    pub random: Random,
    pub transcript: Transcript,
    /// The width of the terminal that bare expressions are laid out for, if there is one.
    pub width: Option<usize>,
    /// Whether there is a prompt that can step through a walkthrough, and the one that a builtin left for it.
    pub is_interactive: bool,
    pub walkthrough: Option<Walkthrough>,
    /// The last comparison that was false, with its two sides, for `assert` to show.
    pub last_mismatch: Option<(Span, [Value; 2])>,
}

/// What a walkthrough goes back to.
pub struct Snapshot {
    names: Names,
    random: [u8; 49],
    statements: usize,
}

impl State {
    /// How a bare expression shows its value.
    pub fn echo(&self, value: &Value) -> String {
        self.width.map_or_else(|| value.bare(), |width| layout::for_the_eye(value, width))
    }
}

impl Default for Session {
    fn default() -> Session {
        Session::new()
    }
}

impl Session {
    /// A session with the default seed, 0.
    pub fn new() -> Session {
        Session::with_seed(0)
    }

    /// The seed fixes every value of `random`.
    pub fn with_seed(seed: u64) -> Session {
        let (random, transcript) = (Random::seed_from_u64(seed), Transcript::new(seed));
        Session {
            state: State {
                names: Names::new(),
                random,
                transcript,
                width: None,
                is_interactive: false,
                walkthrough: None,
                last_mismatch: None,
            },
        }
    }

    /// Runs a program, which errors call `name`, and writes what it prints.
    ///
    /// Nothing runs if it has a syntax error. A statement that fails changes nothing, and ends the program.
    pub fn run(&mut self, name: &str, program: &str, output: &mut (dyn Write + Send)) -> Result<()> {
        let source = Source::new(name, program);
        on_deep_stack(|| parse(&source)?.iter().try_for_each(|statement| self.run_statement(statement, output)))
    }

    pub(crate) fn snapshot(&self) -> Snapshot {
        let State { names, random, transcript, .. } = &self.state;
        Snapshot { names: names.clone(), random: random.serialize_state(), statements: transcript.entries.len() }
    }

    /// The record of the session is only ever shortened by this.
    pub(crate) fn restore(&mut self, snapshot: &Snapshot) {
        (self.state.names, self.state.random) = (snapshot.names.clone(), Random::deserialize_state(&snapshot.random));
        self.state.transcript.entries.truncate(snapshot.statements);
    }

    /// A session with the same variables and random values, whose changes do not come back.
    pub(crate) fn fork(&self) -> Session {
        let mut copy = Session::new();
        copy.restore(&self.snapshot());
        copy
    }

    pub(crate) fn assign(&mut self, name: &str, value: Value) {
        self.state.names.set_global(&name.into(), value);
        self.state.names.commit();
    }

    fn run_statement(&mut self, statement: &Statement, output: &mut (dyn Write + Send)) -> Result<()> {
        let state = &mut self.state;
        let random = state.random.serialize_state();
        let waiting = state.walkthrough.take();
        state.transcript.begin(statement);
        let outcome = guarded(|| {
            match (Interpreter { state, output, calls: 0, depth: 0, replay: None, elapsed: None })
                .run(statement, Mode::Print)
            {
                Err(Jump::Error(error)) => Err(error),
                _ => Ok(()),
            }
        });
        if outcome.is_ok() {
            state.transcript.finish(statement);
            state.walkthrough = state.walkthrough.take().or(waiting);
            state.names.commit();
        } else {
            state.random = Random::deserialize_state(&random);
            state.names.roll_back();
            state.walkthrough = waiting;
        }
        outcome.map_err(|error| error.at(&statement.span))
    }
}
