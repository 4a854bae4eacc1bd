//! Running statements.

use std::sync::Arc;

use super::eval::{Flow, Interpreter, Jump};
use crate::lang::Value;
use crate::lang::syntax::ast::{Action, Block, Expression, Form, Operator, Pattern, Statement};
use crate::lang::values::value::{Closure, List};
use crate::runtime::error::At;
use crate::runtime::items::Gather;
use crate::runtime::{interrupt, limits};

/// What becomes of the last bare expression of a block.
#[derive(Clone, Copy, PartialEq)]
pub enum Mode {
    Print,
    Value,
}

impl Interpreter<'_> {
    pub(in crate::lang) fn run_block(&mut self, block: &[Statement], mode: Mode) -> Flow<Value> {
        let Some((last, rest)) = block.split_last() else { return Ok(Value::Nothing) };
        rest.iter().try_for_each(|statement| self.run(statement, Mode::Print).map(drop))?;
        self.run(last, mode)
    }

    pub(super) fn choose(&mut self, branches: &[(Expression, Block)], otherwise: &Block, mode: Mode) -> Flow<Value> {
        for (test, block) in branches {
            if self.condition(test)? {
                return self.run_block(block, mode);
            }
        }
        self.run_block(otherwise, mode)
    }

    pub(in crate::lang) fn run(&mut self, statement: &Statement, mode: Mode) -> Flow<Value> {
        self.deeper(|this| this.act(statement, mode)).at(&statement.span)
    }

    fn act(&mut self, statement: &Statement, mode: Mode) -> Flow<Value> {
        match &statement.action {
            Action::Evaluate(Expression { form: Form::Choice(branches, otherwise), .. }) => {
                return self.choose(branches, otherwise, mode);
            }
            Action::Evaluate(expression) if mode == Mode::Value => return self.evaluate(expression),
            Action::Evaluate(expression) => {
                let value = self.evaluate(expression)?;
                if !matches!(value, Value::Nothing) {
                    if !statement.silent {
                        self.echo(&value)?;
                    }
                    self.state.names.set_global(&"_".into(), value);
                }
            }
            Action::Assign(pattern, expression) => {
                match (pattern, &expression.form) {
                    (Pattern::Name(name), Form::Chain(_, rest))
                        if rest[0].0 == Operator::Add && matches!(self.state.names.get(name), Some(Value::List(_))) =>
                    {
                        self.update(name, &[], expression)?
                    }
                    _ => {
                        let value = self.evaluate(expression)?;
                        self.bind(pattern, value, false)?
                    }
                }
                if !self.state.names.in_function {
                    self.state.transcript.assigning(pattern, &statement.span);
                }
            }
            Action::Update(name, indices, expression) => {
                let indices = indices.iter().map(|index| self.evaluate(index)).gather::<Flow<Vec<_>>>()?;
                self.update(name, &indices, expression)?;
            }
            Action::Declare(names) => names.iter().for_each(|name| self.state.names.declare(name)),
            Action::Define(definition) => {
                let (names, captured) = self.state.names.locals.iter().cloned().unzip();
                let closure = Closure { definition: definition.clone(), names, captured: List::new(captured)? };
                self.state.names.set(&definition.name, Value::Closure(Arc::new(closure)));
            }
            Action::For(pattern, source, body) => {
                for value in self.iterate(source, limits::ITERATIONS)? {
                    self.bind(pattern, value, false).at(&source.span)?;
                    if !self.turn(body)? {
                        break;
                    }
                }
            }
            Action::While(test, body) => while self.condition(test)? && self.turn(body)? {},
            Action::Break => return Err(Jump::Break),
            Action::Continue => return Err(Jump::Continue),
            Action::Return(None) => return Err(Jump::Return(Box::new(Value::Nothing))),
            Action::Return(Some(expression)) => return Err(Jump::Return(Box::new(self.evaluate(expression)?))),
            Action::Question(topic) => self.write_line(&(self.state.library.help)(topic))?,
            Action::Replay(recording, repeated) => return self.repeat(recording, repeated, mode),
        }
        Ok(Value::Nothing)
    }

    /// One turn of a loop; whether there may be another.
    fn turn(&mut self, body: &Block) -> Flow<bool> {
        interrupt::poll();
        match self.run_block(body, Mode::Print) {
            Ok(_) | Err(Jump::Continue) => Ok(true),
            Err(Jump::Break) => Ok(false),
            Err(jump) => Err(jump),
        }
    }
}
