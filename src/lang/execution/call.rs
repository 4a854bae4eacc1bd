//! Calling a value: a function, a polynomial, or a structure that makes its own elements.

use std::sync::Arc;

use super::eval::{Flow, Interpreter, Jump};
use super::statements::Mode;
use crate::lang::syntax::ast::{Expression, Form, Name};
use crate::lang::values::value::Closure;
use crate::lang::{Formula, Value, arithmetic};
use crate::runtime::error::{Result, Span};
use crate::runtime::items::Gather;
use crate::runtime::limits;

#[derive(Clone)]
pub struct Argument {
    pub keyword: Option<Name>,
    pub value: Value,
    pub span: Span,
}

impl Interpreter<'_> {
    fn is_callable(&self, value: &Value) -> bool {
        match value {
            Value::Closure(_) | Value::Builtin(_) | Value::Field(_) => true,
            Value::Formula(formula) => formula.as_symbol().is_none(),
            _ => (self.state.library.call_form)(value).is_some(),
        }
    }

    /// A variable hides a builtin from a call only if it can be called itself, and never in a program that `source` wrote.
    pub(super) fn callee(&self, name: &str) -> Result<Value> {
        let names = &self.state.names;
        let is_hidden = names.get(name).is_some_and(|value| self.is_callable(value))
            && !names.locals.iter().any(|(own, value)| &**own == "_value" && matches!(value, Value::Closure(_)));
        let builtin = (!is_hidden).then(|| (self.state.library.find)(name)).flatten();
        let found = builtin.map(Value::Builtin).or_else(|| self.state.names.get(name).cloned());
        let found = found.or_else(|| Value::constant(name));
        found.ok_or_else(|| self.state.names.unknown(name, self.state.library, true))
    }

    pub(super) fn arguments(&mut self, written: &[(Option<Name>, Expression)]) -> Flow<Vec<Argument>> {
        let mut arguments: Vec<Argument> = Vec::new();
        for (keyword, expression) in written {
            let span = expression.span.clone();
            if keyword.is_none() && arguments.last().is_some_and(|last| last.keyword.is_some()) {
                return Err(error!("arguments without a name must come first").at(&span).into());
            }
            if let Some(name) = keyword.as_ref().filter(|_| arguments.iter().any(|earlier| earlier.keyword == *keyword))
            {
                return Err(error!("`{name}` is given twice").at(&span).into());
            }
            arguments.push(Argument { keyword: keyword.clone(), value: self.evaluate(expression)?, span });
        }
        Ok(arguments)
    }

    /// Refuses the calls that are more likely products with a missing `*`. `written` is the callee's expression.
    pub(super) fn call_written(
        &mut self,
        callee: &Value,
        written: Option<&Expression>,
        arguments: Vec<Argument>,
        span: &Span,
    ) -> Result<Value> {
        let has_symbols = arguments.iter().any(|a| matches!(&a.value, Value::Formula(f) if f.as_constant().is_none()));
        let is_product = match (callee, written.map(|expression| &expression.form)) {
            (Value::Number(_) | Value::Element(..), _) => true,
            (Value::Formula(f), Some(Form::Name(name))) => {
                f.as_symbol().is_some_and(|symbol| has_symbols || *symbol.name() == **name)
            }
            (Value::Formula(_), Some(_)) => has_symbols,
            // After a superscript, as in x²(x + 1), or after another call, as in f(x)(x + 1).
            (Value::Formula(_), None) => follows_factor(span, &arguments, has_symbols),
            _ => false,
        };
        if is_product {
            let what =
                if matches!(callee, Value::Formula(f) if f.as_symbol().is_some()) { "a symbol" } else { callee.kind() };
            let (name, rest) = span.text().split_at(opening_bracket(span, &arguments));
            bail!("{what} cannot be called like this"; "for a product, write `{}*{rest}`; to substitute, use subs(f, symbol, value)", name.trim_end());
        }
        self.call(callee, arguments, span)
    }

    pub fn call(&mut self, callee: &Value, arguments: Vec<Argument>, span: &Span) -> Result<Value> {
        // This is so common that it does not go through the table.
        if let (Value::Field(field), [Argument { keyword: None, value: Value::Number(n), .. }]) =
            (callee, &arguments[..])
            && let Some(element) = field.rational(n)
        {
            return Ok(Value::Element(field.clone(), element));
        }
        match callee {
            Value::Builtin(builtin) => builtin.call(self, None, arguments, span),
            Value::Closure(closure) => self.call_closure(closure, arguments, span),
            Value::Formula(formula) => evaluate_formula(formula, arguments),
            _ => match (self.state.library.call_form)(callee) {
                Some(form) => form.call(self, Some(callee), arguments, span),
                None if matches!(callee, Value::List(_) | Value::ProductPoint(_)) => {
                    bail!("a list cannot be called"; "index it with square brackets")
                }
                None => bail!("{} cannot be called", callee.kind()),
            },
        }
    }

    fn call_closure(&mut self, closure: &Arc<Closure>, arguments: Vec<Argument>, span: &Span) -> Result<Value> {
        if self.calls >= limits::RECURSION {
            bail!("calls are nested more than {} deep", limits::RECURSION; "does `{}` call itself without end?", closure.definition.name);
        }
        let mut locals: Vec<_> = closure.names.iter().cloned().zip(closure.captured.items().iter().cloned()).gather();
        locals.push((closure.definition.name.clone(), Value::Closure(closure.clone())));
        let names = &mut self.state.names;
        let outer = (std::mem::replace(&mut names.locals, locals), std::mem::replace(&mut names.in_function, true));
        self.calls += 1;
        let outcome = self
            .bind_parameters(closure, arguments)
            .and_then(|()| self.run_block(&closure.definition.body, Mode::Value));
        self.calls -= 1;
        (self.state.names.locals, self.state.names.in_function) = outer;
        match outcome {
            Ok(value) => Ok(value),
            Err(Jump::Return(value)) => Ok(*value),
            Err(Jump::Error(mut error)) => {
                let is_elsewhere = |place: &Span| !span.contains(place);
                error.0.caller = error.0.span.as_ref().is_some_and(is_elsewhere).then(|| span.clone());
                Err(error)
            }
            Err(Jump::Break | Jump::Continue) => unreachable!("the parser keeps these inside loops"),
        }
    }

    fn bind_parameters(&mut self, closure: &Arc<Closure>, arguments: Vec<Argument>) -> Flow<()> {
        let parameters = &closure.definition.parameters;
        let usage = Value::Closure(closure.clone());
        let mut given: Vec<Option<Value>> = vec![None; parameters.len()];
        for (position, Argument { keyword, value, span }) in arguments.into_iter().enumerate() {
            let index =
                keyword.map_or(Some(position), |keyword| parameters.iter().position(|(name, _)| *name == keyword));
            match index.and_then(|index| given.get_mut(index)) {
                Some(slot @ None) => *slot = Some(value),
                _ => {
                    return Err(error!("there is no parameter for this argument"; "the function is {usage}")
                        .at(&span)
                        .into());
                }
            }
        }
        for ((name, default), value) in parameters.iter().zip(given) {
            let value = match (value, default) {
                (Some(value), _) => value,
                (None, Some(default)) => self.evaluate(default)?,
                (None, None) => {
                    return Err(error!("the argument `{name}` is missing"; "the function is {usage}").into());
                }
            };
            self.state.names.locals.push((name.clone(), value));
        }
        Ok(())
    }
}

/// The offset in a call of the bracket that opens its arguments.
fn opening_bracket(call: &Span, arguments: &[Argument]) -> usize {
    let end = arguments.first().map_or(call.range.end, |first| first.span.range.start) - call.range.start;
    call.text()[..end].rfind('(').unwrap_or(0)
}

fn follows_factor(call: &Span, arguments: &[Argument], has_symbols: bool) -> bool {
    let last = call.text()[..opening_bracket(call, arguments)].trim_end().chars().next_back();
    last.is_some_and(|c| "⁰¹²³⁴⁵⁶⁷⁸⁹".contains(c) || (c == ')' && has_symbols))
}

/// Values go to the symbols in the order of their declaration, or by name.
fn evaluate_formula(formula: &Formula, arguments: Vec<Argument>) -> Result<Value> {
    // One list stands for its entries.
    let arguments = match &arguments[..] {
        [Argument { keyword: None, value: Value::List(list), span }] if formula.symbols().len() > 1 => list
            .items()
            .iter()
            .map(|value| Argument { keyword: None, value: value.clone(), span: span.clone() })
            .gather(),
        _ => arguments,
    };
    // The generator of an argument's field is a constant there.
    let field = arguments.iter().find_map(|argument| argument.value.scalars()?.field().cloned());
    let mut symbols: Vec<_> = formula.symbols().into_iter().cloned().gather();
    if symbols.len() > arguments.len() {
        symbols.retain(|symbol| field.as_ref().is_none_or(|field| field.named(symbol.name()).is_none()));
    }
    if symbols.is_empty() && arguments.len() == 1 {
        symbols.push(crate::algebra::Symbol::x());
    }
    let listed = symbols.iter().map(|symbol| symbol.name()).gather::<Vec<_>>().join(", ");
    let positional = arguments.iter().filter(|argument| argument.keyword.is_none()).count();
    if arguments.is_empty() || (positional > 0 && (positional != symbols.len() || positional != arguments.len())) {
        bail!("this takes one value for each of its symbols ({listed}), and got {}", arguments.len(); "subs(f, symbol, value) replaces one symbol");
    }
    let pair = |(position, argument): (usize, Argument)| match &argument.keyword {
        None => Ok((symbols[position].clone(), argument.value)),
        Some(name) => match symbols.iter().find(|symbol| *symbol.name() == **name) {
            Some(symbol) => Ok((symbol.clone(), argument.value)),
            None => Err(error!("`{name}` is not among its symbols ({listed})").at(&argument.span)),
        },
    };
    arithmetic::substitute(formula, &arguments.into_iter().enumerate().map(pair).gather::<Result<Vec<_>>>()?)
}
