//! Evaluating expressions.

use num_bigint::BigInt;
use num_traits::ToPrimitive;

use super::names::closest;
use super::state::State;
use super::statements::Mode;
use crate::algebra::random_below;
use crate::lang::history::replay::Replay;
use crate::lang::operations::compare;
use crate::lang::operations::operators::{binary, negate, sum, whole};
use crate::lang::syntax::ast::{Clause, Expression, Form, Name, Operator, Pattern, Relation, Suffix};
use crate::lang::values::value::List;
use crate::lang::{Frontend, Library, Output, Value};
use crate::runtime::draws::Random;
use crate::runtime::error::{At, Error, Kind, Result, Span};
use crate::runtime::items::Gather;
use crate::runtime::text::shorten;
use crate::runtime::{interrupt, limits, stack};

pub struct Interpreter<'a> {
    pub state: &'a mut State,
    pub(super) frontend: &'a mut dyn Frontend,
    /// Calls of the user's functions that are running.
    pub(in crate::lang) calls: usize,
    /// Expressions that are being evaluated.
    pub(super) depth: usize,
    /// While a statement runs under `@replay`.
    pub(in crate::lang) replay: Option<Replay>,
    /// While saved work is opened at the prompt: nothing is shown, and no document or picture is written.
    pub is_quiet: bool,
    /// How long the argument of `time` took.
    pub elapsed: Option<std::time::Duration>,
}

/// Why evaluation left an expression early.
pub enum Jump {
    Error(Error),
    Break,
    Continue,
    Return(Box<Value>),
}

pub type Flow<T> = std::result::Result<T, Jump>;

impl From<Error> for Jump {
    fn from(error: Error) -> Jump {
        Jump::Error(error)
    }
}

impl<T> At for Flow<T> {
    fn at(self, span: &Span) -> Self {
        self.map_err(|jump| if let Jump::Error(error) = jump { Jump::Error(error.at(span)) } else { jump })
    }
}

/// Below this length a sum is taken from the left, so that an error can point at two terms.
const LONG_SUM: usize = 32;

impl<'a> Interpreter<'a> {
    pub(super) fn new(state: &'a mut State, frontend: &'a mut dyn Frontend) -> Self {
        Interpreter { state, frontend, calls: 0, depth: 0, replay: None, is_quiet: false, elapsed: None }
    }

    pub(super) fn evaluate(&mut self, expression: &Expression) -> Flow<Value> {
        // A leaf goes no deeper.
        match &expression.form {
            Form::Integer(n) => return Ok(Value::Number(n.clone().into())),
            Form::Name(name) if let Some(value) = self.state.names.get(name) => return Ok(value.clone()),
            _ => {}
        }
        interrupt::poll();
        self.deeper(|this| this.evaluate_form(expression)).at(&expression.span)
    }

    /// Bounds the use of the stack.
    pub(super) fn deeper<T: Send>(&mut self, work: impl FnOnce(&mut Self) -> Flow<T> + Send) -> Flow<T> {
        if self.depth > 20 * limits::RECURSION {
            return Err(error!("calls and expressions are nested too deeply").into());
        }
        self.depth += 1;
        let result = match stack::is_used_up() {
            false => work(self),
            true => stack::on_deep_stack(|| Ok(work(self))).unwrap_or_else(|error| Err(error.into())),
        };
        self.depth -= 1;
        result
    }

    fn evaluate_form(&mut self, expression: &Expression) -> Flow<Value> {
        Ok(match &expression.form {
            Form::Integer(n) => Value::integer(n.clone()),
            Form::Text(text) => Value::Text(text.clone()),
            Form::Bool(truth) => Value::Bool(*truth),
            Form::Name(name) => self.look_up(name)?,
            Form::Group(inner) => self.evaluate(inner)?,
            Form::List(items) => Value::list(items.iter().map(|item| self.evaluate(item)).gather::<Flow<Vec<_>>>()?)?,
            Form::Comprehension(item, clauses) => {
                let mut items = Vec::new();
                let outer = self.state.names.locals.len();
                let outcome = self.comprehend(item, clauses, &mut items);
                self.state.names.locals.truncate(outer);
                outcome.and_then(|()| Ok(Value::list(items)?))?
            }
            Form::Range(_) => Value::list(self.iterate(expression, limits::LENGTH)?)?,
            Form::Negate(inner) => negate(&self.evaluate(inner)?)?,
            Form::Not(inner) => Value::Bool(!self.condition(inner)?),
            Form::All(parts) => {
                Value::Bool(parts.iter().try_fold(true, |all, part| Flow::Ok(all && self.condition(part)?))?)
            }
            Form::Any(parts) => {
                Value::Bool(parts.iter().try_fold(false, |any, part| Flow::Ok(any || self.condition(part)?))?)
            }
            Form::Chain(first, rest) => {
                let value = self.evaluate(first)?;
                self.chain(value, &first.span, rest)?
            }
            Form::Compare(first, links) => {
                let mut left = self.evaluate(first)?;
                let mut start = &first.span;
                for (relation, operand) in links {
                    let right = self.evaluate(operand)?;
                    let holds = compare::holds(*relation, &left, &right).at(&start.to(&operand.span))?;
                    if matches!(relation, Relation::Equal | Relation::Unequal | Relation::In) {
                        self.warn_of_divisors(&left, &right)?;
                    }
                    if !holds {
                        self.state.last_mismatch = Some((start.to(&operand.span), [left, right]));
                        return Ok(Value::Bool(false));
                    }
                    (left, start) = (right, &operand.span);
                }
                Value::Bool(true)
            }
            Form::Postfix(base, suffixes) => self.postfix(base, suffixes)?,
            Form::Choice(branches, otherwise) => self.choose(branches, otherwise, Mode::Value)?,
        })
    }

    /// Says once that points of a curve do not add by the group law.
    #[inline]
    fn warn_of_divisors(&mut self, left: &Value, right: &Value) -> Result<()> {
        if self.state.has_warned_of_divisors || !compare::mistakes_group_law(left, right) {
            return Ok(());
        }
        self.state.has_warned_of_divisors = true;
        self.show(Output::Note(
            "note: the points of a curve add as divisors, so this compares formal sums. For the group law, write \
            E = elliptic_curve(C), and then n*E(P) == 0.",
        ))
    }

    pub(super) fn look_up(&self, name: &str) -> Result<Value> {
        let State { names, library, .. } = &*self.state;
        let value = names.get(name).cloned().or_else(|| (library.find)(name).map(Value::Builtin));
        let value = value.or_else(|| Value::constant(name));
        value.ok_or_else(|| names.unknown(name, library, false))
    }

    pub(super) fn condition(&mut self, expression: &Expression) -> Flow<bool> {
        match self.evaluate(expression)? {
            Value::Bool(truth) => Ok(truth),
            other => Err(error!("expected true or false, and this is {}", other.kind(); "compare it, as in `n != 0`")
                .at(&expression.span)
                .into()),
        }
    }

    /// From the value of the first operand, which has this span.
    pub(super) fn chain(&mut self, mut value: Value, start: &Span, rest: &[(Operator, Expression)]) -> Flow<Value> {
        if rest.len() > LONG_SUM && matches!(rest[0].0, Operator::Add | Operator::Subtract) {
            let mut terms = vec![value];
            for (operator, operand) in rest {
                let term = self.evaluate(operand)?;
                terms.push(if *operator == Operator::Add { term } else { negate(&term).at(&operand.span)? });
            }
            return Ok(sum(&terms)?);
        }
        for (operator, operand) in rest {
            value = binary(*operator, &value, &self.evaluate(operand)?).map_err(|e| e.at(&start.to(&operand.span)))?;
        }
        Ok(value)
    }

    fn range_ends(&mut self, ends: &[Expression; 2]) -> Flow<(BigInt, BigInt)> {
        let mut end = |i: usize| Flow::Ok(whole(&self.evaluate(&ends[i])?, "the end of a range").at(&ends[i].span)?);
        Ok((end(0)?, end(1)?))
    }

    /// `attempt(expression)`, which undoes a failure and gives it as a value.
    fn attempt(&mut self, expression: &Expression) -> Flow<Value> {
        let (savepoint, random, lesson) =
            (self.state.names.savepoint(), self.state.random.serialize_state(), self.state.lesson.clone());
        match self.evaluate(expression) {
            Err(Jump::Error(error)) if error.kind() == Kind::Failure || error.kind() == Kind::Incomplete => {
                self.state.names.return_to(savepoint);
                (self.state.random, self.state.lesson) = (Random::deserialize_state(&random), lesson);
                Ok(Value::record([("ok", Value::Bool(false)), ("error", Value::text(error.message()))])?)
            }
            outcome => {
                self.state.names.release(savepoint);
                Ok(Value::record([("ok", Value::Bool(true)), ("value", outcome?)])?)
            }
        }
    }

    /// `random(a..b)`, with the draw that `random` would make from the list.
    fn draw_from_range(&mut self, ends: &[Expression; 2]) -> Flow<Value> {
        let (first, last) = self.range_ends(ends)?;
        match (last - &first).to_biguint() {
            Some(width) => {
                Ok(Value::integer(first + BigInt::from(random_below(&(width + 1u32), &mut self.state.random))))
            }
            None => Err(error!("an empty list has no element to draw"; "the range a..b needs a <= b").into()),
        }
    }

    /// The entries of a list or matrix, or of a range, which is not stored and may have up to `longest` of them.
    pub(super) fn iterate(&mut self, expression: &Expression, longest: usize) -> Flow<Box<dyn Iterator<Item = Value>>> {
        if let Form::Range(ends) = &expression.form {
            let (first, last) = self.range_ends(ends)?;
            let Some(length) = (last - &first + 1u32).max(BigInt::ZERO).to_usize().filter(|&length| length <= longest)
            else {
                return Err(error!("this range has more than {longest} entries, which is the limit")
                    .at(&expression.span)
                    .into());
            };
            if let Some(first) = first.to_i32() {
                let entry = move |offset: usize| Value::Number(BigInt::from(i64::from(first) + offset as i64).into());
                return Ok(Box::new((0..length).inspect(|_| interrupt::poll()).map(entry)));
            }
            return Ok(Box::new(
                (0..length)
                    .inspect(|_| crate::runtime::interrupt::poll())
                    .map(move |offset| Value::integer(&first + offset)),
            ));
        }
        let value = match self.evaluate(expression)? {
            Value::Dictionary(dictionary) => Value::list(dictionary.keys().iter().cloned())?,
            other => other,
        };
        let list = value
            .as_list()
            .ok_or_else(|| error!("expected a list or a range, and this is {}", value.kind()))
            .at(&expression.span)?;
        Ok(Box::new((0..list.items().len()).map(move |index| list.items()[index].clone())))
    }

    fn comprehend(&mut self, item: &Expression, clauses: &[Clause], items: &mut Vec<Value>) -> Flow<()> {
        match clauses.split_first() {
            None => items.push(self.evaluate(item)?),
            Some((Clause::If(test), rest)) if self.condition(test)? => {
                self.deeper(|this| this.comprehend(item, rest, items))?
            }
            Some((Clause::If(_), _)) => {}
            Some((Clause::For(pattern, source), rest)) => {
                let outer = self.state.names.locals.len();
                for value in self.iterate(source, limits::LENGTH)? {
                    self.bind(pattern, value, true).at(&source.span)?;
                    self.deeper(|this| this.comprehend(item, rest, items))?;
                    self.state.names.locals.truncate(outer);
                }
            }
        }
        Ok(List::check(0, items.len())?)
    }

    /// Assigns, or with `fresh` makes new local variables.
    pub(super) fn bind(&mut self, pattern: &Pattern, value: Value, fresh: bool) -> Result<()> {
        match pattern {
            Pattern::Name(name) if fresh => self.state.names.locals.push((name.clone(), value)),
            Pattern::Name(name) => self.state.names.set(name, value),
            Pattern::List(parts) => match value.as_list().filter(|list| list.items().len() == parts.len()) {
                Some(list) => {
                    parts.iter().zip(list.items()).try_for_each(|(part, item)| self.bind(part, item.clone(), fresh))?
                }
                None => bail!("expected a list of {} entries to unpack, and got {value}", parts.len()),
            },
        }
        Ok(())
    }

    /// Refuses a part such as list[1..-1], whose range is empty though it seems to run to the end.
    fn index(&mut self, index: &Expression) -> Flow<Value> {
        if let Form::Range(ends) = &index.form
            && matches!((&ends[0].form, &ends[1].form), (start, Form::Negate(_)) if !matches!(start, Form::Negate(_)))
        {
            let error = error!("this range ends below zero"; "to count from the end, write list[1..len(list) - 1]");
            return Err(error.at(&index.span).into());
        }
        self.evaluate(index)
    }

    fn postfix(&mut self, base: &Expression, suffixes: &[(Suffix, Span)]) -> Flow<Value> {
        let mut value = match (&base.form, &suffixes[0].0) {
            (Form::Name(name), Suffix::Call(_)) => self.callee(name).at(&base.span)?,
            _ => self.evaluate(base)?,
        };
        for (position, (suffix, own)) in suffixes.iter().enumerate() {
            let span = base.span.to(own);
            value = match suffix {
                Suffix::Call(arguments) if let Some(ends) = drawn_range(&value, arguments) => {
                    self.draw_from_range(ends).at(&span)?
                }
                Suffix::Call(arguments)
                    if let (Value::Builtin(builtin), [(_, tried)]) = (&value, &arguments[..])
                        && builtin.usage.starts_with("attempt(") =>
                {
                    self.attempt(tried)?
                }
                Suffix::Call(arguments) => {
                    let start = matches!(value, Value::Builtin(builtin) if crate::runtime::HAS_CLOCK && builtin.name() == "time")
                        .then(crate::runtime::Instant::now);
                    let arguments = self.arguments(arguments)?;
                    self.elapsed = start.map(|start| start.elapsed());
                    self.call_written(&value, (position == 0).then_some(base), arguments, &span).at(&span)?
                }
                Suffix::Index(index) => entry(&value, &self.index(index)?).at(&span)?,
                Suffix::Member(name) => member(&value, name, self.state.library).at(&span)?,
                Suffix::Power(n) => binary(Operator::Power, &value, &Value::integer(n.clone())).at(&span)?,
            };
        }
        Ok(value)
    }
}

/// The ends of the range, if this call is `random(a..b)`.
fn drawn_range<'e>(callee: &Value, arguments: &'e [(Option<Name>, Expression)]) -> Option<&'e [Expression; 2]> {
    let (Value::Builtin(builtin), [(None, argument)]) = (callee, arguments) else { return None };
    let mut form = &argument.form;
    while let Form::Group(inner) = form {
        form = &inner.form;
    }
    if let Form::Range(ends) = form
        && builtin.name() == "random"
    {
        Some(ends)
    } else {
        None
    }
}

/// A negative index counts from the end.
pub(super) fn position(index: &Value, length: usize) -> Result<usize> {
    let index = whole(index, "an index")?;
    let from_start = if index < BigInt::ZERO { &index + length } else { index.clone() };
    from_start
        .to_usize()
        .filter(|&i| i < length)
        .ok_or_else(|| error!("index {index} is outside a list of length {length}"; "indices start at 0"))
}

pub fn entry(value: &Value, index: &Value) -> Result<Value> {
    match (value, index) {
(Value::Dictionary(dictionary), _) => dictionary.get(index).cloned().ok_or_else(|| {
error!("the dictionary has no key {}", shorten(&index.to_string(), 200); "`key in d` tells whether it has")
}),
        (_, Value::List(indices)) => Value::try_list(
            indices.items().iter().map(|index| entry(value, &Value::integer(whole(index, "an index")?))),
        ),
        (Value::ProductPoint(classes), _) => Ok(Value::Class(classes[position(index, 2)?].clone())),
        (Value::List(list), _) => match list.why_empty() {
            Some(reason) => bail!("the list of kernels is empty"; "{reason}"),
            None => Ok(list.items()[position(index, list.items().len())?].clone()),
        },
        (Value::Matrix(m), _) => Value::list(
            m.entries[position(index, m.entries.height())?].iter().map(|a| Value::scalar(&m.scalars, a.clone())),
        ),
        (Value::Formula(_) | Value::Series(_), _) => {
            bail!("{} has no entries", value.kind(); "coefficients(f) is a list")
        }
        (Value::Class(class), _) if class.jacobian().curve().is_group() => bail!("a point has no entries"; "coordinates(P) is the list [x, y]"),
(Value::Class(_), _) => bail!("a class has no entries"; "mumford(a) is the list [u, v]"),
        _ => bail!("{} has no entries", value.kind()),
    }
}

pub fn member(value: &Value, name: &str, library: &Library) -> Result<Value> {
    match (value, name) {
        (Value::Graph(graph), "vertices") => return graph.vertex_list(),
        (Value::Graph(graph), "edges") => return graph.edge_list(),
        _ => {}
    }
    let Some(fields) = value.fields() else {
        let error = error!("{} has no member `{name}`", value.kind());
        if matches!((value, name), (Value::Class(_) | Value::Place(..), "x" | "y")) {
            return Err(error.help("coordinates(P) is the list [x, y]"));
        }
        let method = || {
            closest(name, (library.names)().into_iter())
                .map(|builtin| format!("there are no methods: write {builtin}(value)"))
        };
        return Err(crate::lang::foreign_advice(name).or_else(method).into_iter().fold(error, Error::help));
    };
    let names: Vec<&str> = fields.iter().map(|(name, _)| &**name).gather();
    let found = fields.iter().find(|(field, _)| **field == *name).map(|(_, value)| value.clone());
    found.ok_or_else(|| error!("there is no field `{name}`"; "the fields are {}", names.join(", ")))
}
