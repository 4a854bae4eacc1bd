//! Binding the arguments of a builtin by its usage, and reading them by type.

use std::sync::Arc;

use num_bigint::BigInt;
use num_traits::ToPrimitive;
use smallvec::SmallVec;

use crate::algebra::{Gf, Symbol};
use crate::curve::{Class, Curve, Jacobian, Place};
use crate::functions::{Cycle, Function};
use crate::isogeny::paper::{Conic, FormalImage, ProjectiveMap, ThetaCurve};
use crate::isogeny::{Isogeny, SurfacePoint};
use crate::lang::{Argument, Builtin, Formula, Interpreter, ScalarMatrix, Value};
use crate::quotient::{Kernel, Quotient};
use crate::runtime::draws::Random;
use crate::runtime::error::{At, Error, Result, Span};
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
        inside.split(',').map(str::trim_start).filter(|parameter| !parameter.is_empty()).collect();
    let required: SmallVec<[&str; 8]> =
        parameters.iter().copied().filter(|p| !p.contains('=') && !p.ends_with("...")).collect();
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
        let mut attempts: Vec<_> = self.usage.split(" | ").map(|form| bind(form, &arguments)).collect();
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
        (self.body)(call).map_err(|error| match error.0.parameter.and_then(|name| call.argument(name)) {
            Some(argument) => error.at(&argument.span),
            None => error,
        })
    }
}

const FIND_KERNEL: &str = "V is a kernel, such as kernels(J, l)[0]";

fn usage(forms: &str) -> String {
    format!("usage: {}", forms.replace(" | ", " or "))
}

impl Call<'_, '_> {
    #[inline(never)]
    fn argument(&self, name: &str) -> Option<&Argument> {
        self.bound.iter().find(|(parameter, _)| *parameter == name).map(|(_, argument)| argument)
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
        T::from_value(self.value(name)).ok_or_else(|| self.mismatch(name, &T::wanted()))
    }

    #[inline(never)]
    pub fn optional<T: FromValue>(&self, name: &str) -> Result<Option<T>> {
        self.has(name).then(|| self.get(name)).transpose()
    }

    /// An integer between two bounds.
    pub fn count(&self, name: &str, least: usize, most: usize) -> Result<usize> {
        let n: BigInt = self.get(name)?;
        self.read(name, |_| match n.to_usize().filter(|n| (least..=most).contains(n)) {
            Some(n) => Ok(n),
            None if n < least.into() => Err(error!("`{name}` must be at least {least}")),
            None => Err(error!("`{name}` is above {most}, which is the limit")),
        })
    }

    /// A keyword that is one of some words, as the value that goes with that word.
    pub fn choice<T: Copy>(&self, name: &str, choices: &[(&str, T)]) -> Result<Option<T>> {
        let Some(word) = self.optional::<Arc<str>>(name)? else { return Ok(None) };
        let words: Vec<String> = choices.iter().map(|(word, _)| format!("\"{word}\"")).collect();
        let found = choices.iter().find(|(choice, _)| **choice == *word).map(|(_, value)| Some(*value));
        self.read(name, |value| {
            found.ok_or_else(|| error!("there is no {name} {value}"; "it is {}", words.join(" or ")))
        })
    }

    #[inline(never)]
    pub fn mismatch(&self, name: &str, wanted: &str) -> Error {
        let value = &self.value(name).unpacked();
        if let ("an isogeny", Value::Threefold(_)) = (wanted, value) {
            let mend = "in genus 3 there are codomain, is_twisted, tangent_matrix and images; dividing by the image of J[l] leads back";
            return error!("this is computed only in genus 1 and 2").help(mend).at(self.span_of(name));
        }
        let found = match value {
            Value::List(list) if wanted.starts_with("a list") => {
                let mut kinds: Vec<_> = list.items().iter().map(Value::kind).collect();
                kinds.arrange_with(Ord::cmp);
                kinds.dedup();
                format!(
                    "a list that holds {}",
                    if kinds.is_empty() { "nothing".to_string() } else { kinds.join(" and ") }
                )
            }
            _ => value.kind().to_string(),
        };
        let mend = match (wanted, value) {
            ("a Jacobian", Value::Curve(_)) => "jacobian(C) is the Jacobian of a curve".to_string(),
            ("a class", Value::Place(..)) => "J(P) is the class of P - O".to_string(),
            ("a quotient", Value::Kernel(_)) => "quotient(V) is the quotient by a kernel".to_string(),
            ("a kernel", Value::Jacobian(_) | Value::Curve(_)) => FIND_KERNEL.to_string(),
            ("a kernel", Value::List(list)) => {
                list.why_empty().unwrap_or_else(|| "take one entry: kernels(J, l)[0]".to_string())
            }
            ("a field", Value::Number(_)) => format!("write GF({value})"),
            ("an integer", Value::Element(..)) => "lift(a) is the integer that stands for a".to_string(),
            ("an isogeny", Value::Matrix(_)) => "null_space(M) is the kernel of a matrix".to_string(),
            (_, Value::List(_)) if self.usage.starts_with("J(") => "write J(u, v), with no brackets".to_string(),
            _ => usage(self.usage),
        };
        let error = error!("`{name}` must be {wanted}, and this is {found}").help(mend);
        error.at(self.span_of(name))
    }

    pub fn random(&mut self) -> &mut Random {
        &mut self.interpreter.state.random
    }

    /// The symbol for a result to be written in.
    pub fn symbol(&mut self, name: &str) -> Symbol {
        self.interpreter.state.names.offer(name)
    }
}

pub trait FromValue: Sized {
    /// What an error says was expected.
    fn wanted() -> String;
    fn from_value(value: &Value) -> Option<Self>;
}

macro_rules! readers {
    ($value:ident; $($type:ty, $wanted:literal, $pattern:pat => $result:expr;)+) => {$(
        impl FromValue for $type {
            fn wanted() -> String {
                $wanted.to_string()
            }

            fn from_value($value: &Value) -> Option<Self> {
                #[allow(irrefutable_let_patterns)]
                if let $pattern = $value { $result } else { None }
            }
        }
    )+};
}

readers! { value;
    Value, "a value", _ => Some(value.clone());
    bool, "true or false", Value::Bool(truth) => Some(*truth);
    Arc<str>, "a string", Value::Text(text) => Some(text.clone());
    BigInt, "an integer", _ => value.as_integer();
    Arc<Formula>, "a polynomial or a fraction", _ => value.as_formula();
    Symbol, "a symbol", Value::Formula(formula) => formula.as_symbol().cloned();
    Arc<ScalarMatrix>, "a matrix", Value::Matrix(matrix) => Some(matrix.clone());
    Gf, "a field", Value::Field(field) => Some(field.clone());
    Curve, "a curve", Value::Curve(curve) => Some(curve.clone());
    (Curve, Place), "a point or a place", Value::Place(curve, place) => Some((curve.clone(), place.clone()));
    Jacobian, "a Jacobian", Value::Jacobian(jacobian) => Some(jacobian.clone());
    Class, "a class", Value::Class(class) => Some(class.clone());
    Arc<Kernel>, "a kernel", Value::Kernel(kernel) => Some(kernel.clone());
    Arc<Cycle>, "a cycle", Value::Cycle(cycle) => Some(cycle.clone());
    Arc<Function>, "a function on a Jacobian", Value::Function(function) => Some(function.clone());
    Arc<Quotient>, "a quotient", Value::Quotient(quotient) => Some(quotient.clone());
    Arc<ProjectiveMap>, "a projective map", Value::Map(map) => Some(map.clone());
    Arc<Conic>, "a conic", Value::Conic(conic) => Some(conic.clone());
    Arc<ThetaCurve>, "a Theta curve", Value::ThetaCurve(curve) => Some(curve.clone());
    Arc<FormalImage>, "a formal image", Value::FormalImage(image, _) => Some(image.clone());
    SurfacePoint, "a class or a point of a product", _ => value.as_point();
    Isogeny, "an isogeny", Value::Isogeny(isogeny) => Some(isogeny.clone());
}

impl<T: FromValue> FromValue for Vec<T> {
    fn wanted() -> String {
        match T::wanted().as_str() {
            "a value" => "a list".to_string(),
            entry => format!("a list in which each entry is {entry}"),
        }
    }

    fn from_value(value: &Value) -> Option<Self> {
        value.as_list()?.items().iter().map(T::from_value).collect()
    }
}
