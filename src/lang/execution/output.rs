//! What a program shows, and who shows it.

use std::io::{self, Write};

use crate::lang::values::layout;
use crate::lang::{Block, ClassNames, Interpreter, Value};
use crate::runtime::error::{Error, Result};

/// A value whose text is longer than this is not typeset, if that text had to be shortened.
const TYPESET_BYTES: usize = 1_500;

/// One piece of a program's output. No text ends with a newline of its own.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Output<'a> {
    /// What `print` writes, or a page of help. A front end that is not rich gets everything but notes as this.
    Text(&'a str),
    /// The value of a bare expression, for a front end that is rich.
    Latex {
        /// For math mode, with amsmath and amssymb.
        latex: &'a str,
        /// The same as plain text.
        text: &'a str,
    },
    /// The same for a value that is better not typeset, as it is in words or was shortened.
    Value(&'a str),
    /// The prose and the commands of a walkthrough that plays through, for a front end that is rich.
    Markdown {
        /// With formulas between `$$`.
        markdown: &'a str,
        /// The same as plain text.
        text: &'a str,
    },
    /// A picture, for a front end that is rich.
    Svg {
        /// A whole SVG document.
        svg: &'a str,
        /// The same in characters, or its title if it is too large for them.
        text: &'a str,
    },
    /// A remark that is no result, such as a timing.
    Note(&'a str),
}

impl<'a> Output<'a> {
    /// Its plain text, which serves a front end for any kind that it does not know.
    pub fn text(self) -> &'a str {
        match self {
            Output::Text(text) | Output::Value(text) | Output::Note(text) => text,
            Output::Latex { text, .. } | Output::Markdown { text, .. } | Output::Svg { text, .. } => text,
        }
    }
}

/// Whatever shows the output of a [`Session`](crate::Session) as it comes.
pub trait Frontend: Send {
    /// An error here ends the program.
    fn show(&mut self, output: Output) -> io::Result<()>;

    /// Whether it takes LaTeX and SVG. If not, values and pictures come as text.
    fn is_rich(&self) -> bool {
        false
    }

    /// The width in characters that values are laid out and shortened for. With none, each is one whole line.
    fn width(&self) -> Option<usize> {
        None
    }
}

/// The front end that writes results as lines, and notes to standard error.
pub struct Lines<W>(pub W);

impl<W: Write + Send> Frontend for Lines<W> {
    fn show(&mut self, output: Output) -> io::Result<()> {
        match output {
            // A remark is no reason to fail.
            Output::Note(remark) => writeln!(io::stderr(), "{remark}").or(Ok(())),
            _ => writeln!(self.0, "{}", output.text()),
        }
    }
}

impl Interpreter<'_> {
    /// Shows it, and keeps it for a handout.
    pub fn show(&mut self, output: Output) -> Result<()> {
        let transcript = &mut self.state.transcript;
        match output {
            Output::Svg { svg, text } => transcript.showed(Block::Picture { svg: svg.into(), text: text.into() }),
            Output::Note(_) => {}
            _ => transcript.printed(output.text()),
        }
        self.show_only(output)
    }

    pub fn show_only(&mut self, output: Output) -> Result<()> {
        match output {
            _ if self.is_quiet => Ok(()),
            _ if self.is_rich() || matches!(output, Output::Note(_)) => self.frontend.show(output),
            _ => self.frontend.show(Output::Text(output.text())),
        }
        .map_err(Error::output)
    }

    pub fn write_line(&mut self, line: &str) -> Result<()> {
        self.show(Output::Text(line))
    }

    pub fn is_rich(&self) -> bool {
        self.frontend.is_rich()
    }

    /// Whether someone is reading along, as at the prompt.
    pub fn is_watched(&self) -> bool {
        self.frontend.width().is_some()
    }

    /// A remark for that reader alone.
    pub fn confirm(&mut self, remark: &str) -> Result<()> {
        if self.is_watched() { self.show(Output::Note(remark)) } else { Ok(()) }
    }

    /// Shows the value of a bare expression. A handout gets all of it, however little the screen does.
    pub(super) fn echo(&mut self, value: &Value) -> Result<()> {
        let names = &ClassNames::new(&self.state.names);
        let (text, is_cut) = &match self.frontend.width() {
            Some(width) => layout::for_the_eye(value, width, names),
            None if self.state.is_teaching => (layout::in_full(value, names), false),
            None => (value.bare(), false),
        };
        let whole = (self.is_watched() && self.state.transcript.has_room()).then(|| layout::in_full(value, names));
        self.state.transcript.printed(whole.as_ref().unwrap_or(text));
        // A formula needs no line of a fixed width, so it may be whole where the text is not.
        let is_short = !is_cut || whole.is_some_and(|whole| whole.len() <= TYPESET_BYTES);
        match (self.is_rich() && is_short).then(|| (self.state.library.latex)(value)).flatten() {
            // The browser page shows the text only to copy it or read it aloud.
            Some(latex) if cfg!(web) => self.show_only(Output::Latex { latex: &latex, text: &value.bare() }),
            Some(latex) => self.show_only(Output::Latex { latex: &latex, text }),
            None => self.show_only(Output::Value(text)),
        }
    }
}
