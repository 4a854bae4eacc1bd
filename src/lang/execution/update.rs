//! Changing a list or a dictionary in its variable.
//!
//! The value is taken out of the variable first, so it changes in place unless something else shares it. That keeps a loop
//! of `d[k] = v`, `list = list + [v]` or `d[k] = d[k] + [v]` linear.

use std::sync::Arc;

use super::eval::{Flow, Interpreter, entry, position};
use crate::lang::syntax::ast::{Expression, Form, Name, Operator};
use crate::lang::{List, Value, binary};
use crate::runtime::error::{At, Result};

enum Change {
    Replace(Value),
    /// For an entry that is a list.
    Append(List),
}

fn put(target: &mut Value, index: &Value, value: Value) -> Result<()> {
    match (&mut *target, value) {
        (Value::Dictionary(dictionary), value) => Arc::make_mut(dictionary).insert(index, value),
        (Value::List(list), value) => {
            let index = position(index, list.items().len())?;
            Arc::make_mut(list).replace(index, value)
        }
        (Value::ProductPoint(classes), Value::Class(class)) => {
            position(index, 2).map(|index| Arc::make_mut(classes)[index] = class)
        }
        // With anything but a class in it, it is a point no longer.
        (Value::ProductPoint(_), value) => {
            *target = target.unpacked();
            put(target, index, value)
        }
        _ => bail!("only the entries of a list or a dictionary can be assigned to, and this is {}", target.kind()),
    }
}

fn changed(mut target: Value, indices: &[Value], change: Change) -> Result<Value> {
    match (indices, change, &mut target) {
        ([], Change::Replace(value), _) => return Ok(value),
        ([], Change::Append(more), Value::List(list)) => Arc::make_mut(list).extend(more.items())?,
        ([], Change::Append(_), _) => unreachable!("the entry was seen to be a list"),
        ([key], Change::Replace(value), Value::Dictionary(_)) => put(&mut target, key, value)?,
        ([index, rest @ ..], change, _) => {
            let inner = entry(&target, index)?;
            if matches!(inner, Value::List(_) | Value::Dictionary(_)) {
                put(&mut target, index, Value::Nothing)?;
            }
            put(&mut target, index, changed(inner, rest, change)?)?
        }
    }
    Ok(target)
}

impl Interpreter<'_> {
    /// `name[i][j]… = expression`, also with no index.
    pub(super) fn update(&mut self, name: &Name, indices: &[Value], expression: &Expression) -> Flow<()> {
        let change = self.change(name, indices, expression)?;
        let target = self.look_up(name)?;
        self.state.names.set(name, Value::Nothing);
        // A comparison such as `k in d` may still hold it.
        self.state.last_mismatch = None;
        Ok(changed(target, indices, change).map(|value| self.state.names.set(name, value))?)
    }

    /// It appends if the expression is that very entry plus some lists.
    fn change(&mut self, name: &Name, indices: &[Value], expression: &Expression) -> Flow<Change> {
        let Form::Chain(first, rest) = &expression.form else { return self.evaluate(expression).map(Change::Replace) };
        let start = self.evaluate(first)?;
        let (Value::List(list), true) = (&start, rest.iter().all(|(operator, _)| *operator == Operator::Add)) else {
            return self.chain(start, &first.span, rest).at(&expression.span).map(Change::Replace);
        };
        let mut more = List::default();
        for (position, (_, operand)) in rest.iter().enumerate() {
            let span = first.span.to(&operand.span);
            match self.evaluate(operand)? {
                Value::List(own) => more.extend(own.items()).at(&span)?,
                other => {
                    let so_far = Value::list(list.items().iter().chain(more.items()).cloned()).at(&span)?;
                    let sum = binary(Operator::Add, &so_far, &other).at(&span)?;
                    return self.chain(sum, &first.span, &rest[position + 1..]).map(Change::Replace);
                }
            }
        }
        let current = indices.iter().try_fold(self.look_up(name)?, |value, index| entry(&value, index));
        Ok(match current {
            Ok(Value::List(own)) if Arc::ptr_eq(&own, list) => Change::Append(more),
            _ => Change::Replace(Value::list(list.items().iter().chain(more.items()).cloned()).at(&expression.span)?),
        })
    }
}
