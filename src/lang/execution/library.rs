//! What the interpreter is handed: the builtins, and what else it needs from the layers above it.

use crate::lang::{Call, Value};
use crate::runtime::error::Result;

pub type Body = fn(&mut Call) -> Result<Value>;

pub struct Builtin {
    /// Its forms, separated by ` | `. The arguments are bound by this text: `name = …` is an optional keyword, and
    /// `name...` takes all the rest.
    pub usage: &'static str,
    pub about: &'static str,
    /// Where it is in the paper, if it is.
    pub paper: &'static str,
    pub example: &'static str,
    pub body: Body,
}

impl Builtin {
    pub fn name(&self) -> &'static str {
        self.usage.split('(').next().unwrap_or_default()
    }
}

pub struct Library {
    pub find: fn(&str) -> Option<&'static Builtin>,
    pub names: fn() -> Vec<&'static str>,
    /// What calling this value does.
    pub call_form: fn(&Value) -> Option<&'static Builtin>,
    /// The body that a builtin has instead of its own when an argument lies over Q, if it has another.
    pub over_q: fn(&Builtin) -> Option<Body>,
    /// The answer to `?topic`.
    pub help: fn(&str) -> String,
    /// A value as LaTeX, unless it is shown in words.
    pub latex: fn(&Value) -> Option<String>,
}
