//! What a program shows, and who shows it.

use std::io::{self, Write};

use crate::lang::values::layout;
use crate::lang::{Interpreter, Value};
use crate::runtime::error::{Error, Result};

/// One piece of a program's output. No text ends with a newline of its own.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Output<'a> {
    /// What `print` writes, a value, a page of help, or a picture in characters.
    Text(&'a str),
    /// The value of a bare expression, for a front end that is rich.
    Latex {
        /// For math mode, with amsmath and amssymb.
        latex: &'a str,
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
            Output::Text(text) | Output::Latex { text, .. } | Output::Svg { text, .. } => writeln!(self.0, "{text}"),
        }
    }
}

impl Interpreter<'_> {
    pub fn show(&mut self, output: Output) -> Result<()> {
        if let Output::Text(text) | Output::Latex { text, .. } | Output::Svg { text, .. } = output {
            self.state.transcript.printed(text);
        }
        self.frontend.show(output).map_err(Error::output)
    }

    pub fn write_line(&mut self, line: &str) -> Result<()> {
        self.show(Output::Text(line))
    }

    pub fn is_rich(&self) -> bool {
        self.frontend.is_rich()
    }

    /// Shows the value of a bare expression.
    pub(super) fn echo(&mut self, value: &Value) -> Result<()> {
        let text = &self.frontend.width().map_or_else(|| value.bare(), |width| layout::for_the_eye(value, width));
        match self.is_rich().then(|| (self.state.library.latex)(value)).flatten() {
            Some(latex) => self.show(Output::Latex { latex: &latex, text }),
            None => self.write_line(text),
        }
    }
}
