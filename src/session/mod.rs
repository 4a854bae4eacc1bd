//! The public face of isocalc: a session that any front end can drive.

mod values;
mod vocabulary;

use std::io::Write;

pub use self::values::{Operator, Value, View};
pub use self::vocabulary::{Completion, KEYWORDS, Vocabulary};
use crate::builtins;
use crate::builtins::LIBRARY;
use crate::lang::{Frontend, Lines, State, parse};
use crate::runtime::control::Control;
use crate::runtime::error::{Kind, Result, Source, Span};
use crate::runtime::interrupt;
use crate::runtime::stack::{guarded, on_deep_stack};

/// Runs isocalc programs, keeping their variables from one to the next. Sessions do not disturb one another.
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
    control: Control,
    /// The place of a call that no program made.
    outside: Span,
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
        Session {
            state: State::new(&LIBRARY, seed),
            control: Control::new(),
            outside: Span { source: Source::new("", ""), range: 0..0 },
        }
    }

    /// Runs a program, which errors call `name`, and writes what it prints. Notes go to standard error.
    ///
    /// Nothing runs if it has a syntax error. A statement that fails changes nothing, and ends the program.
    pub fn run(&mut self, name: &str, program: &str, output: &mut (dyn Write + Send)) -> Result<()> {
        self.run_with(name, program, &mut Lines(output))
    }

    /// The same for a front end that takes each piece of output by its kind.
    ///
    /// ```
    /// use isocalc::{Frontend, Output, Session};
    ///
    /// struct Page(Vec<String>);
    ///
    /// impl Frontend for Page {
    ///     fn show(&mut self, output: Output) -> std::io::Result<()> {
    ///         if let Output::Latex { latex, .. } = output {
    ///             self.0.push(format!("${latex}$"));
    ///         }
    ///         Ok(())
    ///     }
    ///
    ///     fn is_rich(&self) -> bool {
    ///         true
    ///     }
    /// }
    ///
    /// let mut page = Page(Vec::new());
    /// Session::new().run_with("cell", "1/x^2", &mut page)?;
    /// assert_eq!(page.0, [r"$\frac{1}{x^{2}}$"]);
    /// # Ok::<(), isocalc::Error>(())
    /// ```
    pub fn run_with(&mut self, name: &str, program: &str, frontend: &mut dyn Frontend) -> Result<()> {
        self.controlled(|state| state.run(name, program, frontend))
    }

    /// The handle that stops and watches this session's programs from another thread.
    pub fn control(&self) -> Control {
        self.control.clone()
    }

    /// The builtins, variables, fields or paths that the text before the cursor could be the start of.
    pub fn complete(&self, before_cursor: &str) -> Completion {
        Vocabulary::of(&self.state).complete(before_cursor)
    }

    /// What `?topic` shows: the page of a builtin, a search for some words, or with none an overview.
    pub fn help(&self, topic: &str) -> String {
        builtins::help(topic.trim())
    }

    /// False if the input stops in the middle of a statement, so that more lines could finish it. Input with any other
    /// mistake is complete, and running it shows the mistake.
    pub fn is_complete(input: &str) -> bool {
        !Session::check_syntax(input).is_err_and(|error| error.kind() == Kind::Incomplete)
    }

    pub(crate) fn check_syntax(input: &str) -> Result<()> {
        let source = Source::new("", input);
        on_deep_stack(|| parse(&source).map(drop))
    }

    /// Does work that the session's handle can stop and watch.
    pub(crate) fn controlled<T>(&mut self, work: impl FnOnce(&mut State) -> T) -> T {
        let _running = self.control.start();
        work(&mut self.state)
    }

    /// The same for work that may take an interruption for some other failure, and go on. Its result is then discarded.
    pub(crate) fn unless_interrupted<T>(&mut self, work: impl FnOnce() -> Result<T>) -> Result<T> {
        self.controlled(|_| guarded(|| work().inspect(|_| interrupt::poll())))
    }
}
