//! The one error type: a cause, where possible a mend, and once the evaluator has seen it, a place.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

/// A named piece of program text.
#[derive(Debug)]
pub struct Source {
    pub name: String,
    pub text: String,
}

impl Source {
    /// Every convention for the end of a line becomes `\n`.
    pub fn new(name: &str, text: &str) -> Arc<Source> {
        let text =
            text.trim_start_matches('\u{FEFF}').replace("\r\n", "\n").replace(['\r', '\u{2028}', '\u{85}'], "\n");
        Arc::new(Source { name: name.to_string(), text })
    }

    /// The line and column of a byte, from 1.
    pub fn position(&self, offset: usize) -> (usize, usize) {
        let before = &self.text[..offset];
        (before.matches('\n').count() + 1, before.chars().rev().take_while(|&c| c != '\n').count() + 1)
    }
}

/// A range of bytes in a source.
#[derive(Clone, Debug)]
pub struct Span {
    pub source: Arc<Source>,
    pub range: Range<usize>,
}

impl Span {
    pub fn text(&self) -> &str {
        &self.source.text[self.range.clone()]
    }

    /// The number of its first line, from 1.
    pub fn line(&self) -> usize {
        self.source.position(self.range.start).0
    }

    pub fn contains(&self, other: &Span) -> bool {
        Arc::ptr_eq(&self.source, &other.source)
            && self.range.start <= other.range.start
            && other.range.end <= self.range.end
    }

    /// From the start of this span to the end of `last`.
    pub fn to(&self, last: &Span) -> Span {
        Span { source: self.source.clone(), range: self.range.start..last.range.end }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Kind {
    #[default]
    Failure,
    /// The text stops in the middle of a statement, so more lines could mend it.
    Incomplete,
    Interrupted,
    /// Whoever read the output has gone away.
    OutputClosed,
    /// A statement of a saved session has come as far as it had when the session was saved.
    EndOfRecording,
}

#[derive(Debug, Default)]
pub struct Details {
    pub kind: Kind,
    pub message: String,
    pub help: Option<String>,
    pub span: Option<Span>,
    /// The parameter at fault. Its argument is the place, if a builtin has one of this name.
    pub parameter: Option<&'static str>,
    /// The outermost call of a user's function that was running.
    pub caller: Option<Span>,
}

/// Why a program stopped. `Display` gives the full report, with the source line.
#[derive(Debug)]
pub struct Error(pub(crate) Box<Details>);

/// Where an [`Error`] is. Lines and columns count from 1, and a column is one character.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Location<'e> {
    /// The name of the program, or of the script that it loaded.
    pub name: &'e str,
    /// The text at fault.
    pub text: &'e str,
    /// The line and column of its first character.
    pub start: (usize, usize),
    /// Those of the character after its last.
    pub end: (usize, usize),
}

pub type Result<T> = std::result::Result<T, Error>;

impl Error {
    /// The cause alone, without its place.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// What would mend it, if that is known.
    pub fn mend(&self) -> Option<&str> {
        self.0.help.as_deref()
    }

    /// The part of the program that is at fault.
    pub fn location(&self) -> Option<Location<'_>> {
        let span = self.0.span.as_ref()?;
        let Range { start, end } = span.range;
        Some(Location {
            name: &span.source.name,
            text: span.text(),
            start: span.source.position(start),
            end: span.source.position(end),
        })
    }

    /// Whether the program was stopped through its [`Control`](crate::Control).
    pub fn is_interruption(&self) -> bool {
        self.kind() == Kind::Interrupted
    }

    #[cold]
    #[inline(never)]
    pub(crate) fn new(message: fmt::Arguments) -> Self {
        Error(Box::new(Details { message: message.to_string(), ..Details::default() }))
    }

    #[cold]
    #[inline(never)]
    pub(crate) fn help(mut self, help: impl fmt::Display) -> Self {
        self.0.help = Some(help.to_string());
        self
    }

    pub(crate) fn about(mut self, parameter: &'static str) -> Self {
        self.0.parameter = Some(parameter);
        self
    }

    pub(crate) fn of_kind(mut self, kind: Kind) -> Self {
        self.0.kind = kind;
        self
    }

    pub(crate) fn kind(&self) -> Kind {
        self.0.kind
    }

    /// Gives the error a place, unless it has a more precise one already.
    #[inline(never)]
    pub(crate) fn at(mut self, span: &Span) -> Self {
        self.0.span.get_or_insert_with(|| span.clone());
        self
    }

    pub(crate) fn output(failure: std::io::Error) -> Self {
        let kind = if failure.kind() == std::io::ErrorKind::BrokenPipe { Kind::OutputClosed } else { Kind::Failure };
        Error::new(format_args!("the output cannot be written: {failure}")).of_kind(kind)
    }

    /// Something that the mathematics guarantees did not hold at this stage.
    pub(crate) fn failed_check(stage: &str) -> Self {
        Error::new(format_args!("isocalc has a fault: a consistency check failed in {stage}"))
            .help("please report this input")
    }

    /// A bounded random search ran out of draws.
    pub(crate) fn unlucky(task: &str) -> Self {
        Error::new(format_args!("no random draw was good enough to {task}")).help("please report this input")
    }
}

/// [`Error::at`] for results.
pub trait At {
    fn at(self, span: &Span) -> Self;
}

impl<T> At for Result<T> {
    fn at(self, span: &Span) -> Self {
        self.map_err(|error| error.at(span))
    }
}

/// An [`Error`] from a format string, with an optional mend after a semicolon.
macro_rules! error {
    ($message:literal $(, $argument:expr)* $(; $help:literal $(, $detail:expr)*)?) => {
        $crate::runtime::error::Error::new(format_args!($message $(, $argument)*))$(.help(format_args!($help $(, $detail)*)))?
    };
}

/// Returns an [`error!`].
macro_rules! bail {
    ($($tokens:tt)*) => {
        return Err(error!($($tokens)*))
    };
}

impl Error {
    /// Without any place in the source of this span.
    pub(crate) fn without_place(mut self, span: &Span) -> Error {
        for place in [&mut self.0.span, &mut self.0.caller] {
            place.take_if(|own| Arc::ptr_eq(&own.source, &span.source));
        }
        self
    }
}
