//! A session: the variables that statements leave to those after them.

use std::io::Write;
use std::sync::Arc;

use rand::SeedableRng;

use super::ast::Statement;
use super::eval::{Interpreter, Jump};
use super::names::Names;
use super::statements::Mode;
use super::transcript::Transcript;
use super::{Value, layout, parse};
use crate::context::Random;
use crate::error::{Error, Kind, Result, Source, Span};
use crate::interrupt::{self, Stop};
use crate::teach::Walkthrough;

/// The stack on which programs are parsed and run. Only the part that is used takes memory.
const STACK: usize = 1 << 29;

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

/// Runs the work on a stack that is deep enough for any input within the limits.
pub fn on_deep_stack<T: Send>(work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(STACK).spawn_scoped(scope, || guarded(work));
        thread.map_err(|failure| error!("a thread cannot be started: {failure}"))?.join().expect("panics are caught")
    })
}

fn guarded<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    interrupt::catch(work).unwrap_or_else(|stop| match stop {
        Stop::Interrupted => Err(Error::new("interrupted").of_kind(Kind::Interrupted)),
        Stop::Fault(message) => Err(error!("isocalc has a fault: {message}"; "please report this input")),
    })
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
        state.transcript.begin();
        let outcome = guarded(|| {
            match (Interpreter { state, output, calls: 0, depth: 0, elapsed: None }).run(statement, Mode::Print) {
                Err(Jump::Error(error)) => Err(error),
                _ => Ok(()),
            }
        });
        if outcome.is_ok() {
            state.transcript.finish(statement, state.walkthrough.is_some());
            state.names.commit();
        } else {
            state.random = Random::deserialize_state(&random);
            state.names.roll_back();
        }
        outcome.map_err(|error| error.at(&statement.span))
    }
}

impl Interpreter<'_> {
    /// Leaves a walkthrough for the prompt, or with no prompt plays it straight through.
    pub fn walk(&mut self, walkthrough: Walkthrough) -> Result<()> {
        if self.state.is_interactive {
            self.state.walkthrough = Some(walkthrough);
            return Ok(());
        }
        self.write_line(&walkthrough.heading())?;
        walkthrough
            .script()
            .try_for_each(|(shown, source)| self.write_line(&shown).and_then(|()| self.include(&source)))
    }

    /// Runs another program's statements as if they stood at the top level.
    pub fn include(&mut self, source: &Arc<Source>) -> Result<()> {
        if self.calls >= crate::limits::RECURSION {
            bail!("scripts load one another more than {} deep", crate::limits::RECURSION);
        }
        let block = parse(source)?;
        let names = &mut self.state.names;
        let outer = (std::mem::take(&mut names.locals), std::mem::replace(&mut names.in_function, false));
        self.calls += 1;
        let outcome = self.run_block(&block, Mode::Print);
        self.calls -= 1;
        (self.state.names.locals, self.state.names.in_function) = outer;
        if let Err(Jump::Error(error)) = outcome { Err(error) } else { Ok(()) }
    }
}
