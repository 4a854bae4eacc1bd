//! Values outside the language, and what a session does with them.

use std::fmt;
use std::hash::{Hash, Hasher};

use num_bigint::BigInt;

use super::Session;
use crate::lang::{self, Argument, Dictionary, Fingerprint, Formula, Frontend, Relation, binary};
use crate::runtime::error::Result;
use crate::runtime::items::Gather;
use crate::runtime::limits;

/// Any value of the language. It never changes, and is cheap to clone. Symbols keep the order of the session that declared
/// them, so carry a value to another session by the builtin `source`.
///
/// ```
/// use isocalc::{Operator, Session, Value, View};
///
/// let (mut session, output) = (Session::new(), &mut Vec::new());
/// let field = session.call(&session.get("GF").unwrap(), &[Value::integer(7)?], &[], output)?;
/// let three = session.call(&field, &[Value::integer(3)?], &[], output)?;
/// let inverse = session.apply(Operator::Divide, &Value::integer(1)?, &three)?;
/// session.set("a", inverse);
/// assert!(matches!(session.evaluate("lift(a)", output)?.view(), View::Integer(n) if n == 5.into()));
/// # Ok::<(), isocalc::Error>(())
/// ```
#[derive(Clone)]
pub struct Value(lang::Value);

/// What a [`Value`] holds, for the kinds that other languages have too.
#[non_exhaustive]
pub enum View<'v> {
    /// What `print` gives.
    Nothing,
    Bool(bool),
    Integer(BigInt),
    /// In lowest terms, with a denominator above 1.
    Rational(BigInt, BigInt),
    Text(&'v str),
    List(Vec<Value>),
    Record(Vec<(&'v str, Value)>),
    /// Such as a curve.
    Other,
}

/// `a + b`, `a == b`, `a in b`, `a[b]` and so on.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Power,
    Equal,
    Less,
    AtMost,
    AtLeast,
    In,
    Index,
}

impl From<bool> for Value {
    fn from(truth: bool) -> Value {
        Value(lang::Value::Bool(truth))
    }
}

impl From<&str> for Value {
    fn from(text: &str) -> Value {
        Value(lang::Value::text(text))
    }
}

/// Those that take parts refuse what is beyond the limits of the language.
impl Value {
    pub const NOTHING: Value = Value(lang::Value::Nothing);

    pub fn integer(n: impl Into<BigInt>) -> Result<Value> {
        let n = n.into();
        if n.bits() > limits::INTEGER_BITS {
            bail!("this integer has more than {} bits, which is the limit", limits::INTEGER_BITS);
        }
        Ok(Value(lang::Value::integer(n)))
    }

    pub fn rational(numerator: impl Into<BigInt>, denominator: impl Into<BigInt>) -> Result<Value> {
        binary(lang::Operator::Divide, &Value::integer(numerator)?.0, &Value::integer(denominator)?.0).map(Value)
    }

    pub fn list(items: impl IntoIterator<Item = Value>) -> Result<Value> {
        lang::Value::list(items.into_iter().map(|item| item.0)).map(Value)
    }

    pub fn record<'n>(fields: impl IntoIterator<Item = (&'n str, Value)>) -> Result<Value> {
        lang::Value::record(fields.into_iter().map(|(name, field)| (name, field.0))).map(Value)
    }

    pub fn dictionary(pairs: impl IntoIterator<Item = (Value, Value)>) -> Result<Value> {
        Dictionary::of_pairs(pairs.into_iter().map(|(key, value)| (key.0, value.0))).map(|own| Value(own.into()))
    }

    pub fn view(&self) -> View<'_> {
        match &self.0 {
            lang::Value::Nothing => View::Nothing,
            lang::Value::Bool(truth) => View::Bool(*truth),
            lang::Value::Number(a) if let Some(n) = a.as_integer() => View::Integer(n.clone()),
            lang::Value::Number(a) => View::Rational(a.numerator().clone(), a.denominator().clone()),
            lang::Value::Text(text) => View::Text(text),
            lang::Value::List(list) => View::List(list.items().iter().cloned().map(Value).gather()),
            lang::Value::Record(names, values) => {
                View::Record(names.iter().map(|name| &**name).zip(values.items().iter().cloned().map(Value)).gather())
            }
            _ => View::Other,
        }
    }

    /// As the builtin `kind` gives it.
    pub fn kind(&self) -> &'static str {
        self.0.noun()
    }

    /// What `value.name` reads.
    pub fn member(&self, name: &str) -> Result<Value> {
        lang::member(&self.0, name, &crate::builtins::LIBRARY).map(Value)
    }
}

impl fmt::Display for Value {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        self.0.fmt(out)
    }
}

/// Equal values hash alike, unless one has a number where the other has an element of a field.
impl Hash for Value {
    fn hash<H: Hasher>(&self, state: &mut H) {
        Fingerprint::new(&self.0).finish().hash(state);
    }
}

/// The lines of text, for a caller that wants no more.
impl Frontend for Vec<String> {
    fn show(&mut self, output: lang::Output) -> std::io::Result<()> {
        self.push(output.text().to_string());
        Ok(())
    }
}

/// A call that fails changes nothing, and [`Session::control`] stops any. `save` does not record them.
impl Session {
    /// A variable, or else the builtin of this name, or the field `QQ`.
    pub fn get(&self, name: &str) -> Option<Value> {
        let builtin = || (self.state.library.find)(name).map(lang::Value::Builtin);
        self.state.names.get(name).cloned().or_else(builtin).or_else(|| lang::Value::constant(name)).map(Value)
    }

    pub fn set(&mut self, name: &str, value: Value) {
        self.state.assign(name, value.0);
    }

    /// The symbol of this name. No variable changes.
    pub fn symbol(&mut self, name: &str) -> Result<Value> {
        if !lang::is_name(name) {
            bail!("{name:?} cannot be the name of a symbol");
        }
        let symbol = self.state.names.symbol(name);
        self.state.names.commit();
        Ok(Value(Formula::symbol(&symbol).into()))
    }

    /// Runs a program, and gives the value of its last statement in place of showing it.
    pub fn evaluate(&mut self, program: &str, frontend: &mut dyn Frontend) -> Result<Value> {
        self.controlled(|state| state.evaluate("<program>", program, frontend)).map(Value)
    }

    /// Calls a builtin, a function, a field, an isogeny or whatever else can be called. It runs on the caller's stack.
    pub fn call(
        &mut self,
        callee: &Value,
        arguments: &[Value],
        keywords: &[(&str, Value)],
        frontend: &mut dyn Frontend,
    ) -> Result<Value> {
        let span = self.outside.clone();
        let given = arguments
            .iter()
            .map(|value| (None, value))
            .chain(keywords.iter().map(|(name, value)| (Some((*name).into()), value)));
        let given =
            given.map(|(keyword, value)| Argument { keyword, value: value.0.clone(), span: span.clone() }).gather();
        let outcome = self.controlled(|state| {
            state.undoing_failure(frontend, |interpreter| interpreter.call(&callee.0, given, &span))
        });
        outcome.map(Value).map_err(|error| error.without_place(&span))
    }

    pub fn apply(&mut self, operator: Operator, Value(a): &Value, Value(b): &Value) -> Result<Value> {
        let holds = |relation| lang::holds(relation, a, b).map(lang::Value::Bool);
        let work = || match operator {
            Operator::Add => binary(lang::Operator::Add, a, b),
            Operator::Subtract => binary(lang::Operator::Subtract, a, b),
            Operator::Multiply => binary(lang::Operator::Multiply, a, b),
            Operator::Divide => binary(lang::Operator::Divide, a, b),
            Operator::Remainder => binary(lang::Operator::Remainder, a, b),
            Operator::Power => binary(lang::Operator::Power, a, b),
            Operator::Equal => holds(Relation::Equal),
            Operator::Less => holds(Relation::Less),
            Operator::AtMost => holds(Relation::AtMost),
            Operator::AtLeast => holds(Relation::AtLeast),
            Operator::In => holds(Relation::In),
            Operator::Index => lang::entry(a, b),
        };
        self.unless_interrupted(work).map(Value)
    }
}
