//! A session that writes to the standard streams.

use std::io::{self, Write};

use super::bar::Bar;
use super::{bar, terminal};
use crate::lang::{Frontend, Lines, Output};
use crate::runtime::error::{Error, Kind, Result};
use crate::session::Session;

/// The exit status that a shell reports after Ctrl-C.
pub const INTERRUPTED: u8 = 130;

pub struct Console {
    pub session: Session,
    pub colour_errors: bool,
    /// That of the terminal, while values are laid out for one.
    pub width: Option<usize>,
}

struct Streams {
    width: Option<usize>,
}

impl Frontend for Streams {
    fn show(&mut self, output: Output) -> io::Result<()> {
        let _pause = bar::pause();
        Lines(io::stdout()).show(output)
    }

    fn width(&self) -> Option<usize> {
        self.width
    }
}

impl Console {
    pub fn run(&mut self, name: &str, program: &str) -> Result<()> {
        let _muted = (self.width.is_some() && terminal::can_edit()).then(terminal::Muted::start);
        let _bar = Bar::start(self.session.control());
        self.session.run_with(name, program, &mut Streams { width: self.width })
    }

    /// Shows the error, and gives the exit status that it stands for.
    pub fn report(&self, error: &Error) -> u8 {
        let (text, status) = match error.kind() {
            Kind::OutputClosed => return 0,
            Kind::Interrupted => ("interrupted".to_string(), INTERRUPTED),
            _ => (error.render_within(self.colour_errors, self.width), 1),
        };
        // There is nowhere left to report a failure of this.
        let _ = writeln!(io::stderr(), "{text}");
        status
    }
}

pub fn say(text: &str) -> Result<()> {
    writeln!(io::stdout(), "{text}").map_err(Error::output)
}
