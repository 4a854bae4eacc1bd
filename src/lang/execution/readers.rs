//! The Rust types that the arguments of builtins are read as.

use std::sync::Arc;

use num_bigint::BigInt;

use crate::algebra::{Gf, Symbol};
use crate::curve::{Class, Curve, Jacobian, Place};
use crate::functions::{Cycle, Function};
use crate::isogeny::paper::{Conic, FormalImage, ProjectiveMap, ThetaCurve};
use crate::isogeny::{Isogeny, Kernel, Variety, VarietyPoint};
use crate::lang::{Dictionary, Formula, ScalarMatrix, Value};
use crate::quotient::Quotient;
use crate::runtime::items::Gather;

pub const FIND_KERNEL: &str = "V is a kernel, such as kernels(J, l)[0]";
const FIND_JACOBIAN: &str = "jacobian(C) is the Jacobian of a curve";
const FIND_CLASS: &str = "J(P) is the class of P - O";

pub trait FromValue: Sized {
    /// What an error says was expected.
    fn wanted() -> String;
    fn from_value(value: &Value) -> Option<Self>;

    /// The same for a list of these.
    fn list_wanted() -> String {
        format!("a list in which each entry is {}", Self::wanted())
    }

    /// The way from a value that is often given in its place.
    fn mend(value: &Value) -> Option<String>;
}

/// Each row has the type, its name, how it is read, and its mends.
macro_rules! readers {
    ($value:ident; $($type:ty, $wanted:literal, $pattern:pat => $result:expr $(, $mistake:pat => $mend:expr)*;)+) => {$(
        impl FromValue for $type {
            fn wanted() -> String {
                $wanted.to_string()
            }

            fn from_value($value: &Value) -> Option<Self> {
                #[allow(irrefutable_let_patterns)]
                if let $pattern = $value { $result } else { None }
            }

            fn mend($value: &Value) -> Option<String> {
                match $value {
                    $($mistake => Some($mend.to_string()),)*
                    _ => None,
                }
            }
        }
    )+};
}

readers! { value;
    bool, "true or false", Value::Bool(truth) => Some(*truth);
    Arc<str>, "a string", Value::Text(text) => Some(text.clone());
    BigInt, "an integer", _ => value.as_integer(),
        Value::Element(..) => "lift(a) is the integer that stands for a";
    Arc<Formula>, "a polynomial or a fraction", _ => value.as_formula();
    Symbol, "a symbol", Value::Formula(formula) => formula.as_symbol().cloned();
    Arc<Dictionary>, "a dictionary", Value::Dictionary(dictionary) => Some(dictionary.clone());
    Arc<ScalarMatrix>, "a matrix", Value::Matrix(matrix) => Some(matrix.clone());
    Gf, "a field", Value::Field(field) => Some(field.clone()),
        Value::Number(_) => format!("write GF({value})");
    Curve, "a curve", _ => if let Value::Curve(curve) = value { Some(curve.clone()) } else { Some(value.as_group()?.curve().as_group(false)) };
    (Curve, Place), "a point or a place", Value::Place(curve, place) => Some((curve.clone(), place.clone())),
        Value::Class(_) => "the points of curve(E) add as divisors, and divisor(P) is P - O";
    Jacobian, "a Jacobian", Value::Jacobian(jacobian) => Some(jacobian.clone()),
        Value::Curve(_) => FIND_JACOBIAN;
    Variety, "a Jacobian or a product", _ => value.as_variety(),
        Value::Curve(_) => FIND_JACOBIAN;
    Class, "a class", Value::Class(class) => Some(class.clone()),
        Value::Place(..) => FIND_CLASS;
    VarietyPoint, "a class or a point of a product", _ => value.as_point(),
        Value::Place(..) => FIND_CLASS;
    Kernel, "a kernel", Value::Kernel(kernel) => Some(kernel.clone()),
        Value::Jacobian(_) | Value::Curve(_) => FIND_KERNEL,
        Value::List(list) => list.why_empty().unwrap_or_else(|| "take one entry: kernels(J, l)[0]".to_string());
    Isogeny, "an isogeny", _ => value.as_map(),
        Value::Matrix(_) => "null_space(M) is the kernel of a matrix";
    Arc<Cycle>, "a cycle", Value::Cycle(cycle) => Some(cycle.clone());
    Arc<Function>, "a function on a Jacobian", Value::Function(function) => Some(function.clone());
    Arc<Quotient>, "a quotient", Value::Quotient(quotient) => Some(quotient.clone()),
        Value::Kernel(_) => "quotient(V) is the quotient by a kernel";
    Arc<ProjectiveMap>, "a projective map", Value::Map(map) => Some(map.clone());
    Arc<Conic>, "a conic", Value::Conic(conic) => Some(conic.clone());
    Arc<ThetaCurve>, "a Theta curve", Value::ThetaCurve(curve) => Some(curve.clone());
    Arc<FormalImage>, "a formal image", Value::FormalImage(image, _) => Some(image.clone());
}

impl FromValue for Value {
    fn wanted() -> String {
        "a value".to_string()
    }

    fn from_value(value: &Value) -> Option<Self> {
        Some(value.clone())
    }

    fn list_wanted() -> String {
        "a list".to_string()
    }

    fn mend(_: &Value) -> Option<String> {
        None
    }
}

impl<T: FromValue> FromValue for Vec<T> {
    fn wanted() -> String {
        T::list_wanted()
    }

    fn from_value(value: &Value) -> Option<Self> {
        value.as_list()?.items().iter().map(T::from_value).gather()
    }

    fn mend(value: &Value) -> Option<String> {
        value.as_list()?.items().iter().find_map(T::mend)
    }
}
