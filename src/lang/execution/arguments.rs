//! Binding the arguments of a builtin by its usage, and pointing errors at them.

use std::sync::Arc;

use num_bigint::BigInt;
use num_traits::ToPrimitive;
use smallvec::SmallVec;

use super::readers::{FIND_KERNEL, FromValue};
use crate::algebra::Symbol;
use crate::lang::{Argument, Builtin, Interpreter, Value};
use crate::runtime::draws::Random;
use crate::runtime::error::{At, Error, Result, Span};
use crate::runtime::items::Gather;
use crate::runtime::sorting::Arrange;

pub struct Call<'c, 'i> {
    pub interpreter: &'c mut Interpreter<'i>,
    pub span: &'c Span,
    /// The arguments that a `name...` took.
    pub rest: Vec<Argument>,
    usage: &'static str,
    bound: Vec<(&'static str, Argument)>,
}

/// The name under which a value that is called reaches the body.
pub const CALLED: &str = "the value that is called";

type Binding = (Vec<(&'static str, Argument)>, Vec<Argument>);

/// Why the arguments do not fit one form of a builtin.
enum Misfit {
    /// The most telling failure, as it is likely a slip of the hand.
    Keyword(Error),
    Other(Error),
}

fn bind(form: &'static str, arguments: &[Argument]) -> std::result::Result<Binding, Misfit> {
    let inside = form.split_once('(').and_then(|(_, rest)| rest.strip_suffix(')')).unwrap_or_default();
    let parameters: SmallVec<[&str; 8]> =
        inside.split(',').map(str::trim_start).filter(|parameter| !parameter.is_empty()).gather();
    let required: SmallVec<[&str; 8]> =
        parameters.iter().copied().filter(|p| !p.contains('=') && !p.ends_with("...")).gather();
    let names = || parameters.iter().filter_map(|parameter| parameter.split(' ').next());
    let (mut bound, mut rest): Binding = Default::default();
    for (position, argument) in arguments.iter().enumerate() {
        let name = argument
            .keyword
            .as_ref()
            .map_or(required.get(position).copied(), |keyword| names().find(|name| **name == **keyword));
        match (name, &argument.keyword) {
            (Some(name), _) if bound.iter().all(|(earlier, _)| *earlier != name) => {
                bound.push((name, argument.clone()))
            }
            (Some(name), _) => return Err(Misfit::Other(error!("`{name}` is given twice").at(&argument.span))),
            (None, keyword) if inside.ends_with("...") && inside.contains('=') == keyword.is_some() => {
                rest.push(argument.clone())
            }
            (None, Some(keyword)) => {
                return Err(Misfit::Keyword(error!("there is no parameter `{keyword}`").at(&argument.span)));
            }
            (None, None) => return Err(Misfit::Other(error!("there are too many arguments").at(&argument.span))),
        }
    }
    match required.iter().find(|name| bound.iter().all(|(given, _)| given != *name)) {
        Some(name) => Err(Misfit::Other(error!("the argument `{name}` is missing"))),
        None => Ok((bound, rest)),
    }
}

impl Builtin {
    pub fn call(
        &self,
        interpreter: &mut Interpreter,
        called: Option<&Value>,
        arguments: Vec<Argument>,
        span: &Span,
    ) -> Result<Value> {
        let mut attempts: Vec<_> = self.usage.split(" | ").map(|form| bind(form, &arguments)).gather();
        let misspelt = || attempts.iter().position(|attempt| matches!(attempt, Err(Misfit::Keyword(_))));
        let best = attempts.iter().position(|attempt| attempt.is_ok()).or_else(misspelt).unwrap_or(0);
        let lacks_kernel = self.usage.contains("(V")
            && arguments.first().is_some_and(|first| matches!(first.value, Value::Jacobian(_) | Value::Curve(_)));
        let (mut bound, rest) =
            attempts.swap_remove(best).map_err(|(Misfit::Keyword(error) | Misfit::Other(error))| {
                error.help(if lacks_kernel {
                    format!("{}; {FIND_KERNEL}", usage(self.usage))
                } else {
                    usage(self.usage)
                })
            })?;
        bound
            .extend(called.map(|value| (CALLED, Argument { keyword: None, value: value.clone(), span: span.clone() })));
        let call = &mut Call { interpreter, span, rest, usage: self.usage, bound };
        let over_q = call.first_over_q().and_then(|_| (call.interpreter.state.library.over_q)(self));
        over_q.unwrap_or(self.body)(call).map_err(|error| {
            match error.0.parameter.and_then(|name| call.argument(name)) {
                Some(argument) => error.at(&argument.span),
                None => error,
            }
        })
    }
}

fn usage(forms: &str) -> String {
    format!("usage: {}", forms.replace(" | ", " or "))
}

impl Call<'_, '_> {
    #[inline(never)]
    fn argument(&self, name: &str) -> Option<&Argument> {
        self.bound.iter().find(|(parameter, _)| *parameter == name).map(|(_, argument)| argument)
    }

    /// The name of the first argument that lies over Q.
    pub fn first_over_q(&self) -> Option<&'static str> {
        self.bound.iter().find(|(_, argument)| argument.value.first_over_q().is_some()).map(|(name, _)| *name)
    }

    pub fn has(&self, name: &str) -> bool {
        self.argument(name).is_some()
    }

    /// An argument of the form that matched.
    #[inline(never)]
    pub fn value(&self, name: &str) -> &Value {
        &self.argument(name).expect("the usage names this parameter").value
    }

    /// An argument as it stands in the source.
    pub fn written(&self, name: &str) -> &str {
        self.argument(name).map_or("", |argument| argument.span.text())
    }

    /// Reads an argument, so that an error points at it.
    pub fn read<T>(&self, name: &str, read: impl FnOnce(&Value) -> Result<T>) -> Result<T> {
        read(self.value(name)).at(self.span_of(name))
    }

    fn span_of(&self, name: &str) -> &Span {
        self.argument(name).map_or(self.span, |argument| &argument.span)
    }

    #[inline(never)]
    pub fn get<T: FromValue>(&self, name: &str) -> Result<T> {
        let value = self.value(name);
        T::from_value(value)
            .ok_or_else(|| T::mend(value).into_iter().fold(self.mismatch(name, &T::wanted()), Error::help))
    }

    #[inline(never)]
    pub fn optional<T: FromValue>(&self, name: &str) -> Result<Option<T>> {
        self.has(name).then(|| self.get(name)).transpose()
    }

    /// An integer between two bounds.
    pub fn count(&self, name: &str, least: usize, most: usize) -> Result<usize> {
        self.word(name, least as u64, most as u64).map(|n| n as usize)
    }

    /// The same for one that may have 64 bits on any machine.
    pub fn word(&self, name: &str, least: u64, most: u64) -> Result<u64> {
        let n: BigInt = self.get(name)?;
        self.read(name, |_| match n.to_u64().filter(|n| (least..=most).contains(n)) {
            Some(n) => Ok(n),
            None if n < least.into() => Err(error!("`{name}` must be at least {least}")),
            None => Err(error!("`{name}` is above {most}, which is the limit")),
        })
    }

    /// A keyword that is one of some words, as the value that goes with that word.
    pub fn choice<T: Copy>(&self, name: &str, choices: &[(&str, T)]) -> Result<Option<T>> {
        let Some(word) = self.optional::<Arc<str>>(name)? else { return Ok(None) };
        let words: Vec<String> = choices.iter().map(|(word, _)| format!("\"{word}\"")).gather();
        let found = choices.iter().find(|(choice, _)| **choice == *word).map(|(_, value)| Some(*value));
        self.read(name, |value| {
            found.ok_or_else(|| error!("there is no {name} {value}"; "it is {}", words.join(" or ")))
        })
    }

    #[inline(never)]
    pub fn mismatch(&self, name: &str, wanted: &str) -> Error {
        let found = match &self.value(name).unpacked() {
            Value::List(list) => {
                let mut kinds: Vec<_> = list.items().iter().map(Value::kind).gather();
                kinds.arrange_with(Ord::cmp);
                kinds.dedup();
                match list.items().len() {
                    0 => "an empty list".to_string(),
                    1 => format!("a list that holds {}", kinds[0]),
                    length => format!("a list of {length} entries, each {}", kinds.join(" or ")),
                }
            }
            value => value.kind().to_string(),
        };
        error!("`{name}` must be {wanted}, and this is {found}").help(usage(self.usage)).at(self.span_of(name))
    }

    pub fn random(&mut self) -> &mut Random {
        &mut self.interpreter.state.random
    }

    /// The symbol for a result to be written in.
    pub fn symbol(&mut self, name: &str) -> Symbol {
        self.interpreter.state.names.offer(name)
    }
}
