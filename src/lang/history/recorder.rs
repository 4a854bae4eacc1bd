//! Writing down each statement so that it gives the same values again, in any folder and with no other file.
//!
//! Most statements stand as they were typed. A bare `load("name")` gives way to the statements that it ran, and a bare
//! `save("name")` to none. Any other statement that met the world outside stands after `@replay(…)`, which holds what
//! it found there.

use std::collections::HashMap;

use crate::lang::Value;
use crate::lang::syntax::ast::{Action, Expression, Form, Statement, Suffix};
use crate::runtime::error::Span;
use crate::runtime::items::Gather;

/// The statements that are running: one at the top level, and then those of the scripts that each stands for.
#[derive(Default)]
pub struct Recorder(Vec<Running>);

struct Running {
    span: Span,
    is_silent: bool,
    /// Whether it is one call, whose arguments do nothing but give their values.
    is_bare_call: bool,
    /// The statements that take its place, if any do.
    replacement: Option<Vec<String>>,
    /// Whether it met the world outside.
    is_exposed: bool,
    /// The arguments of `@replay` for the scripts that it ran, and the position of each text among them.
    scripts: Vec<String>,
    positions: HashMap<String, usize>,
    saves: usize,
}

/// Whether evaluating it cannot change a variable or draw a random value.
fn is_inert(expression: &Expression) -> bool {
    match &expression.form {
        Form::Integer(_) | Form::Text(_) | Form::Bool(_) | Form::Name(_) => true,
        Form::Group(inner) => is_inert(inner),
        Form::Chain(first, rest) => is_inert(first) && rest.iter().all(|(_, operand)| is_inert(operand)),
        _ => false,
    }
}

fn is_bare_call(statement: &Statement) -> bool {
    let Action::Evaluate(Expression { form: Form::Postfix(base, suffixes), .. }) = &statement.action else {
        return false;
    };
    let [(Suffix::Call(arguments), _)] = &suffixes[..] else { return false };
    is_inert(base) && arguments.iter().all(|(_, argument)| is_inert(argument))
}

impl Running {
    fn written(&self) -> String {
        format!("{}{}", self.span.text(), if self.is_silent { ";" } else { "" })
    }

    /// The statements that do what it has done so far.
    fn script(&self, is_finished: bool) -> Vec<String> {
        if let Some(replacement) = &self.replacement {
            return replacement.clone();
        }
        if !self.is_exposed {
            return vec![self.written()];
        }
        let until = (!is_finished).then(|| format!("until = {}", self.saves));
        let arguments: Vec<String> = self.scripts.iter().cloned().chain(until).gather();
        vec![format!("@replay({})\n{}", arguments.join(", "), self.written())]
    }
}

impl Recorder {
    pub fn begin(&mut self, statement: &Statement) {
        self.0.push(Running {
            span: statement.span.clone(),
            is_silent: statement.silent,
            is_bare_call: is_bare_call(statement),
            replacement: matches!(statement.action, Action::Question(_)).then(Vec::new),
            is_exposed: false,
            scripts: Vec::new(),
            positions: HashMap::new(),
            saves: 0,
        });
    }

    /// The statements that repeat the one that has ended, and whether that is just its own text.
    pub fn finish(&mut self) -> (Vec<String>, bool) {
        let running = self.0.pop().expect("a statement has begun");
        (running.script(true), running.replacement.is_none() && !running.is_exposed)
    }

    /// The same for the statements that are still running, up to a call of `save`.
    pub fn unfinished(&self) -> Vec<String> {
        self.0.iter().flat_map(|running| running.script(false)).gather()
    }

    /// Whether one of the running statements belongs to a script that starts with this text.
    pub fn is_within(&self, heading: &str) -> bool {
        self.0.iter().any(|running| running.span.source.text.starts_with(heading))
    }

    /// Says that this call changes no value, except through the scripts that it runs.
    pub fn pass_over(&mut self, call: &Span) {
        if let Some(running) = self.0.last_mut().filter(|running| running.is_bare_call && call.contains(&running.span))
        {
            running.replacement = Some(Vec::new());
        }
    }

    /// Whether the statements of a script that runs now take the place of the running one.
    pub fn is_replacing(&self) -> bool {
        self.0.last().is_some_and(|running| running.replacement.is_some())
    }

    /// Changes the statements that do so.
    pub fn replacement(&mut self) -> &mut Vec<String> {
        self.0.last_mut().and_then(|running| running.replacement.as_mut()).expect("a statement is being replaced")
    }

    fn exposed(&mut self) -> Option<&mut Running> {
        let running = self.0.last_mut().filter(|running| running.replacement.is_none())?;
        running.is_exposed = true;
        Some(running)
    }

    pub fn runs_script(&mut self, text: &str) {
        let Some(running) = self.exposed() else { return };
        let argument = running.positions.get(text).map_or_else(|| Value::text(text).to_string(), usize::to_string);
        running.positions.entry(text.to_string()).or_insert(running.scripts.len());
        running.scripts.push(argument);
    }

    pub fn writes_file(&mut self, is_session: bool) {
        if let Some(running) = self.exposed() {
            running.saves += usize::from(is_session);
        }
    }
}
