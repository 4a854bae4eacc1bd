//! Arguments that several builtins take.

use std::sync::Arc;

use num_bigint::BigInt;
use num_traits::Signed;

use crate::algebra::{Fe, Poly, Ring, Symbol};
use crate::curve::{Class, Curve, CurveFunction, Jacobian, Place};
use crate::functions::{Function, Method};
use crate::isogeny::{Kernel, Variety, VarietyPoint};
use crate::lang::{Call, OverQ, Value, curve_function, divisor_on};
use crate::quotient::{Lagrangian, check_kernel_level};
use crate::rational;
use crate::runtime::error::Result;
use crate::runtime::items::{Gather, gathered};

/// A curve, or that of a Jacobian.
pub fn curve_of(call: &Call, name: &str) -> Result<Curve> {
    if let Value::Jacobian(jacobian) = call.value(name) { Ok(jacobian.curve().clone()) } else { call.get(name) }
}

/// The same over Q.
pub fn rational_curve(call: &Call, name: &str) -> Result<rational::Curve> {
    let value = call.value(name);
    match (value.as_over_q().and_then(OverQ::as_curve), value.field()) {
        (Some(curve), _) => Ok(curve.clone()),
        (None, Some(field)) if matches!(value, Value::Curve(_) | Value::Jacobian(_)) => call.read(name, |_| {
            bail!("a curve over QQ is needed here, and this one is over {field}";
                "curve(QQ, f, h) makes one, and base_change(C, K) reduces it")
        }),
        _ => Err(call.mismatch(name, "a curve over QQ")),
    }
}

/// A Jacobian or a product, which may be given by its curve or by the list of its two curves.
pub fn variety(call: &Call, name: &str) -> Result<Variety> {
    let factor = |value: &Value| match value {
        Value::Curve(curve) => Some(Jacobian::new(curve)),
        Value::Jacobian(jacobian) => Some(jacobian.clone()),
        _ => None,
    };
    match call.value(name) {
        Value::List(list) if let [Some(first), Some(second)] = &gathered(list.items().iter().map(factor))[..] => {
            call.read(name, |_| Variety::product([first.clone(), second.clone()]))
        }
        value => {
            let found = value.as_variety().or_else(|| factor(value).map(Variety::from));
            found.ok_or_else(|| call.mismatch(name, "one curve, or a list of two elliptic curves"))
        }
    }
}

/// The argument `origin`, if it is given.
pub fn rational_origin(call: &Call, curve: &Curve) -> Result<Option<Place>> {
    if !call.has("origin") {
        return Ok(None);
    }
    let (own, point): (Curve, Place) = match call.value("origin") {
        Value::Class(class) if class.jacobian().curve().is_group() => {
            (class.jacobian().curve().clone(), class.place()?)
        }
        _ => call.get("origin")?,
    };
    if !curve.extends(&own) || own.degree(&point) != 1 {
        return call.read("origin", |_| bail!("the origin must be a rational point of this curve"));
    }
    Ok(curve.lift_place(&own, &point)?.pop())
}

/// The argument V, for the stages of the paper.
pub fn lagrangian(call: &Call) -> Result<Arc<Lagrangian>> {
    let kernel: Kernel = call.get("V")?;
    call.read("V", |_| kernel.lagrangian())
}

/// The argument l, as a prime for which the variety has kernels.
pub fn kernel_level(call: &Call, variety: &Variety) -> Result<u64> {
    let l = call.get("l")?;
    call.read("l", |_| check_kernel_level(&variety.factors()[0], &l))
}

/// Refuses a level that is not positive, or does not kill this argument.
pub fn check_torsion(call: &Call, level: &str, name: &str) -> Result<()> {
    let (l, point): (BigInt, VarietyPoint) = (call.get(level)?, call.get(name)?);
    if !l.is_positive() {
        return call.read(level, |_| bail!("{level} must be positive"));
    }
    let (multiple, noun) = (point.times(&l), if point.classes().len() == 1 { "class" } else { "point" });
    if multiple.is_zero() {
        Ok(())
    } else {
        call.read(name, |_| bail!("this {noun} is not {l}-torsion: {l} times it is {multiple}"))
    }
}

/// One point of the variety or a list of them, over any extensions. A point of a curve stands for its class.
pub fn points_on(variety: &Variety, value: &Value) -> Result<Vec<VarietyPoint>> {
    let class = |jacobian: &Jacobian, value: &Value| match value {
        Value::Class(class) => Ok(class.clone()),
        Value::Place(curve, place) if curve.degree(place) == 1 => {
            let above = jacobian.over(curve.field())?;
            let mend = "E(P) takes a point of the curve that E was made from";
            above.class_from_origin(
                &divisor_on(above.curve(), value)
                    .map_err(|error| if above.curve().is_group() { error.help(mend) } else { error })?,
            )
        }
        _ if value.as_integer() == Some(0.into()) => Ok(jacobian.zero()),
        _ => bail!("expected a point of {}, and this is {}", variety.described(), value.kind()),
    };
    let point = |value: &Value| match (variety.factors(), &value.as_list()) {
        ([jacobian], _) => class(jacobian, value).map(VarietyPoint::from),
        ([first, second], Some(list)) if let [a, b] = list.items() => {
            Ok(VarietyPoint::new([class(first, a)?, class(second, b)?]))
        }
        _ => bail!("a point of a product is a list of two, and this is {}", value.kind()),
    };
    match value {
        Value::List(list) => list.items().iter().map(point).gather(),
        _ => Ok(vec![point(value)?]),
    }
}

/// The arguments a and b, on one variety over one field.
pub fn two_points(call: &Call) -> Result<[VarietyPoint; 2]> {
    let (a, b): (VarietyPoint, VarietyPoint) = (call.get("a")?, call.get("b")?);
    if a.classes().len() != b.classes().len() {
        bail!("one of these is a class, and the other a point of a product");
    }
    let both = a.variety().adopt_all(&[a, b])?;
    Ok([both[0].clone(), both[1].clone()])
}

/// The same, once the argument l is seen to kill them.
pub fn torsion_pair(call: &Call) -> Result<[VarietyPoint; 2]> {
    ["a", "b"].into_iter().try_for_each(|name| check_torsion(call, "l", name))?;
    two_points(call)
}

/// The arguments u and v, which may be written in any one symbol.
pub fn pair(call: &Call, curve: &Curve) -> Result<[Poly<Fe>; 2]> {
    let read = |name: &str| call.read(name, |value| value.formula_into(curve.field())?.dense());
    let ((u, symbol), (v, other)): ((_, Option<Symbol>), _) = (read("u")?, read("v")?);
    match symbol.zip(other) {
        Some((symbol, other)) if symbol != other => bail!("u is in {symbol}, and v is in {other}"),
        _ => Ok([u, v]),
    }
}

/// The class that an argument stands for.
pub fn class_of(call: &Call, name: &str, jacobian: &Jacobian) -> Result<Class> {
    const WANTED: &str = "0, a point, a divisor of degree 0 or a class";
    Ok(match call.value(name) {
        point @ Value::Place(curve, place) if curve.degree(place) == 1 => {
            jacobian.class_from_origin(&divisor_on(jacobian.curve(), point)?)?
        }
        divisor @ (Value::Place(..) | Value::Divisor(..)) => {
            jacobian.class_of(&divisor_on(jacobian.curve(), divisor)?)?
        }
        Value::Class(class) => {
            let own = jacobian.restrict(&jacobian.adopt(class)?);
            own.ok_or_else(|| error!("this class is not defined over {}", jacobian.field()))?
        }
        Value::List(_) => return Err(call.mismatch(name, WANTED).help("write J(u, v), with no brackets")),
        value if value.as_integer() == Some(0.into()) => jacobian.zero(),
        _ => return Err(call.mismatch(name, WANTED)),
    })
}

pub fn non_zero(call: &Call, curve: &Curve, name: &str) -> Result<CurveFunction> {
    call.read(name, |value| {
        Some(curve_function(curve, value)?)
            .filter(|f| !curve.functions().is_zero(f))
            .ok_or_else(|| error!("the function is zero"))
    })
}

pub fn method(call: &Call) -> Result<Method> {
    Ok(call
        .choice("method", &[("fast", Method::Fast), ("deterministic", Method::Deterministic)])?
        .unwrap_or(Method::Automatic))
}

/// A list of functions, among which there may be constants.
pub fn function_list(call: &Call, name: &str, jacobian: Option<&Jacobian>) -> Result<Vec<Function>> {
    let values: Vec<Value> = call.get(name)?;
    let own = values.iter().find_map(|value| if let Value::Function(f) = value { Some(f.jacobian()) } else { None });
    let jacobian = jacobian.or(own).ok_or_else(|| call.mismatch(name, "a list of functions on a Jacobian"))?;
    if values.len() > crate::runtime::limits::SECTIONS {
        bail!("there are more than {} functions, which is the limit", crate::runtime::limits::SECTIONS);
    }
    call.read(name, |_| values.iter().map(|value| value.function_on(jacobian)).gather())
}

/// A list of this many different symbols, none of which is the generator of the field.
pub fn symbols(call: &Call, count: usize, field: &crate::algebra::Gf) -> Result<Vec<Symbol>> {
    let symbols: Vec<Symbol> = call.get("symbols")?;
    let is_usable =
        |(index, symbol): (usize, &Symbol)| field.named(symbol.name()).is_none() && !symbols[..index].contains(symbol);
    if symbols.len() != count || !symbols.iter().enumerate().all(is_usable) {
        return call
            .read("symbols", |_| bail!("this needs {count} different symbols, other than the generator of the field"));
    }
    Ok(symbols)
}
