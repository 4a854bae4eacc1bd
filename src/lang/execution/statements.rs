//! Running statements.

use std::sync::Arc;

use super::eval::{Flow, Interpreter, Jump, entry, position};
use crate::lang::Value;
use crate::lang::syntax::ast::{Action, Block, Expression, Form, Name, Statement};
use crate::lang::values::value::{Closure, List};
use crate::runtime::error::{At, Result};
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
                let value = self.evaluate(expression)?;
                self.bind(pattern, value, false)?;
                if !self.state.names.in_function {
                    self.state.transcript.assigning(pattern, &statement.span);
                }
            }
            Action::Update(name, indices, expression) => {
                let indices = indices.iter().map(|index| self.evaluate(index)).collect::<Flow<Vec<_>>>()?;
                let value = self.evaluate(expression)?;
                self.update(name, &indices, value)?;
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

    /// The list is taken out of its variable, so that it changes in place unless another variable shares it.
    fn update(&mut self, name: &Name, indices: &[Value], value: Value) -> Result<()> {
        fn replaced(mut target: Value, indices: &[Value], value: Value) -> Result<Value> {
            let Some((index, rest)) = indices.split_first() else { return Ok(value) };
            let inner = entry(&target, index).and_then(|inner| replaced(inner, rest, value))?;
            if let Value::ProductPoint(classes) = &mut target {
                // With anything but a class in it, it is a point no longer.
                if let Value::Class(class) = inner {
                    Arc::make_mut(classes)[position(index, 2)?] = class;
                    return Ok(target);
                }
                target = Value::list(classes.iter().cloned().map(Value::Class))?;
            }
            let Value::List(list) = &mut target else {
                bail!("only the entries of a list can be assigned to, and this is {}", target.kind())
            };
            let index = position(index, list.items().len())?;
            Arc::make_mut(list).replace(index, inner)?;
            Ok(target)
        }
        let target = self.look_up(name)?;
        self.state.names.set(name, Value::Nothing);
        replaced(target, indices, value).map(|list| self.state.names.set(name, list))
    }
}
