//! Places, divisors and functions on a curve.

use std::sync::Arc;

use super::shared::{curve_of, non_zero, pair};
use super::{Call, Topic};
use crate::algebra::{Fe, Matrix, Poly, Ring};
use crate::curve::{Curve, CurveFunction, Place};
use crate::functions::Knowledge;
use crate::lang::{Builtin, CALLED, Series, Value, curve_function, divisor_on};
use crate::runtime::error::Result;
use crate::runtime::items::Gather;
use crate::runtime::limits;

pub static TOPIC: Topic = Topic {
    title: "Divisors and functions on a curve",
    uses_demo: true,
    builtins: &[
        Builtin {
            usage: "places(C, u)",
            about: "The places above a monic irreducible polynomial in the first coordinate. Points and places add and \
                scale to divisors, and `D >= 0` tells whether one is effective.",
            paper: "section 2.1",
            example: "places(C, u^2 + 11)\n2*C(0, 0) - origin(J)",
            body: |call| {
                let curve: Curve = call.get("C")?;
                let places = places_above(call, &curve)?;
                Value::list(places.into_iter().map(|place| Value::Place(curve.clone(), place)))
            },
        },
        Builtin {
            usage: "place(C, u) | place(C, u, v)",
            about: "The one place where the irreducible u(x) is 0, and y = v(x). If v involves y, it is the place where u and \
                v are both 0.",
            paper: "section 2.1",
            example: "place(C, u - 832, 361)\nplace(C, u - 832, y - 361)",
            body: place,
        },
        Builtin {
            usage: "function(C, formula)",
            about: "A fraction in the coordinates, as a function on the curve. Functions add, multiply and divide.",
            paper: "section 2.2",
            example: "f = function(C, y/u)\nf^2",
            body: |call| {
                let curve = curve_of(call, "C")?;
                Ok(Value::CurveFunction(
                    curve.clone(),
                    Arc::new(call.read("formula", |value| curve_function(&curve, value))?),
                ))
            },
        },
        Builtin {
            usage: "f(P)",
            about: "For a function f on a curve: its value at a place, in the residue field, or the product of its values \
                on a divisor that avoids its zeros and poles.",
            paper: "section 2.3",
            example: "f = function(C, y/u)\nf(C(832, 361))",
            body: evaluate,
        },
        Builtin {
            usage: "divisor(value)",
            about: "The zeros less the poles of a function on a curve, or the reduced divisor of a class. For a function on a \
                Jacobian it is a record of two cycles, W and X, of the classes by which those divisors are translated.",
            paper: "sections 2.1 and 5",
            example: "divisor(function(C, y/u))\ndivisor(T1)\ndivisor(theta(3, T1)).W",
            body: divisor,
        },
        Builtin {
            usage: "terms(value)",
            about: "The [place, multiplicity] of a divisor, or the [class, coefficient] of a cycle, as a list.",
            paper: "",
            example: "terms(2*C(0, 0) - origin(J))",
            body: |call| match call.value("value") {
                Value::Cycle(cycle) => Value::try_list(
                    cycle.terms().map(|(class, e)| Value::list([Value::Class(class), Value::integer(e)])),
                ),
                _ => {
                    let (curve, divisor) = divisor_argument(call, "value")?;
                    Value::try_list(
                        divisor.terms().map(|(place, n)| {
                            Value::list([Value::Place(curve.clone(), place.clone()), Value::integer(n)])
                        }),
                    )
                }
            },
        },
        Builtin {
            usage: "valuation(f, P)",
            about: "The order of a non-zero function at a place, or the multiplicity of the place in a divisor. Also the \
                exponent of an integer P ≥ 2 in a non-zero rational number, or of a polynomial in a fraction.",
            paper: "",
            example: "valuation(function(C, y), origin(J))\nvaluation(48, 2)\nvaluation((x^2 - 1)^3, x + 1)",
            body: |call| {
                if matches!(call.value("P"), Value::Number(_) | Value::Formula(_)) {
                    return super::shared::formal_valuation(call);
                }
                let (curve, place): (Curve, Place) = call.get("P")?;
                Ok(Value::integer(match call.value("f") {
                    Value::Divisor(..) | Value::Place(..) => {
                        call.read("f", |value| divisor_on(&curve, value))?.multiplicity(&place)
                    }
                    _ => curve.valuation(&non_zero(call, &curve, "f")?, &place)?,
                }))
            },
        },
        Builtin {
            usage: "expansion(f, P, precision)",
            about: "The power series in t of a function without a pole at a place. Where x − x(P) is a uniformiser, t is that.",
            paper: "section 2.6",
            example: "expansion(y, C(832, 361), 3)",
            body: expansion,
        },
        Builtin {
            usage: "riemann_roch(D)",
            about: "A basis of L(D): the functions f with (f) + D effective.",
            paper: "section 2.3",
            example: "riemann_roch(5*origin(J))",
            body: |call| {
                let (curve, divisor) = divisor_argument(call, "D")?;
                Value::list(
                    curve.riemann_roch(&divisor)?.into_iter().map(|f| Value::CurveFunction(curve.clone(), Arc::new(f))),
                )
            },
        },
        Builtin {
            usage: "canonical_divisor(C)",
            about: "A divisor in the canonical class ω: that of dx/(2y + h) on a hyperelliptic curve, and of dx on a plane one.",
            paper: "section 2.1",
            example: "canonical_divisor(C)",
            body: |call| curve_of(call, "C").and_then(|curve| Value::divisor(&curve, curve.canonical_divisor()?)),
        },
        Builtin {
            usage: "beta(functions, points)",
            about: "The determinant β of the values of n functions at n rational points. On a basis of L(D) it vanishes when \
                two points meet, or when D less the points is equivalent to an effective divisor.",
            paper: "section 2.5",
            example: "beta(riemann_roch(3*origin(J)), [C(0, 0), C(832, 361)])",
            body: beta,
        },
    ],
};

fn divisor_argument(call: &Call, name: &str) -> Result<(Curve, crate::curve::Divisor)> {
    match call.value(name) {
        value @ (Value::Place(curve, _) | Value::Divisor(curve, _)) => Ok((curve.clone(), divisor_on(curve, value)?)),
        _ => Err(call.mismatch(name, "a divisor")),
    }
}

/// The argument u, made monic, and whether it is in the second coordinate of the crate, which may be the user's first.
fn irreducible(call: &Call, curve: &Curve) -> Result<(Poly<Fe>, bool)> {
    call.read("u", |value| {
        let (u, symbol) = value.formula_into(curve.field())?.dense()?;
        let u = curve.polys().normalise(&u);
        if u.degree() > limits::FIELD_DEGREE || !curve.polys().is_irreducible(&u) {
            bail!("u must be irreducible, of degree at most {}", limits::FIELD_DEGREE; "factor(K(u)) gives its factors");
        }
        Ok((u, symbol == Some(curve.ordinate_symbol())))
    })
}

fn places_above(call: &Call, curve: &Curve) -> Result<Vec<Place>> {
    match irreducible(call, curve)? {
        (u, true) => curve.places_over_first(&u),
        (u, false) => curve.places_over(Some(&u)),
    }
}

/// The function that the argument v asks to vanish, unless it gives the second coordinate of the crate by the first.
fn condition(call: &Call, curve: &Curve, is_in_ordinate: bool) -> Result<Option<CurveFunction>> {
    let is_turned = curve.is_swapped() && is_in_ordinate;
    let other = if is_turned { curve.symbol().clone() } else { curve.ordinate_symbol() };
    call.read("v", |v| {
        let is_equation = v.formula_into(curve.field())?.symbols().contains(&other) && is_turned == is_in_ordinate;
        let [x, _] = curve.coordinate_functions();
        Ok(match (is_equation, is_turned) {
            (true, _) => Some(curve_function(curve, v)?),
            (_, true) => Some(curve.functions().sub(&x, &curve_function(curve, v)?)),
            _ => None,
        })
    })
}

fn place(call: &mut Call) -> Result<Value> {
    let curve: Curve = call.get("C")?;
    let (u, is_in_ordinate) = irreducible(call, &curve)?;
    let mut places = match call.has("v").then(|| condition(call, &curve, is_in_ordinate)).transpose()? {
        None => places_above(call, &curve)?,
        Some(None) => curve.places_at(&u, &pair(call, &curve)?[1])?,
        Some(Some(f)) => {
            let is_zero = curve.functions().is_zero(&f);
            let vanishes = |place: &Place| is_zero || curve.valuation(&f, place).is_ok_and(|order| order > 0);
            places_above(call, &curve)?.into_iter().filter(vanishes).gather()
        }
    };
    match places.len() {
        0 => bail!("no place of the curve has these coordinates"; "places(C, u) lists those above u"),
        1 => Ok(Value::Place(curve, places.remove(0))),
        count => bail!("there are {count} such places"; "choose one from places(C, u)"),
    }
}

fn evaluate(call: &mut Call) -> Result<Value> {
    let (Value::CurveFunction(own, _), (other, _)) = (call.value(CALLED), divisor_argument(call, "P")?) else {
        unreachable!("a function was called")
    };
    let curve = if other.extends(own) { &other } else { own };
    let f = curve_function(curve, call.value(CALLED))?;
    let divisor = divisor_on(curve, call.value("P"))?;
    if let (Value::Place(..), Some((place, _))) = (call.value("P"), divisor.terms().next()) {
        let point = curve.point_of(place)?;
        return Ok(Value::element(
            &point.field,
            &curve.value(&f, &point).ok_or_else(|| error!("the function has a pole there"))?,
        ));
    }
    Ok(Value::element(
        curve.field(),
        &curve.product_on(&f, &divisor)?.ok_or_else(|| error!("the function has a zero or a pole on the divisor"))?,
    ))
}

fn divisor(call: &mut Call) -> Result<Value> {
    match call.value("value") {
        Value::CurveFunction(curve, _) => Value::divisor(curve, curve.divisor_of(&non_zero(call, curve, "value")?)?),
        Value::Class(class) => Value::divisor(class.jacobian().curve(), class.divisor()?),
        Value::Place(curve, place) => Value::divisor(curve, place.clone().into()),
        Value::Function(function) => match function.divisor()? {
            support if support.knowledge != Knowledge::Exact => bail!("the divisor of a sum, or of zero, is not known"),
            support => Value::record(
                [("W", support.theta.clone()), ("X", support.descended())]
                    .map(|(name, cycle)| (name, Value::Cycle(Arc::new(cycle)))),
            ),
        },
        Value::Formula(_) => {
            bail!("a formula has no divisor until it lies on a curve"; "write divisor(function(C, formula))")
        }
        _ => Err(call.mismatch("value", "a function or a class")),
    }
}

fn expansion(call: &mut Call) -> Result<Value> {
    let ((curve, place), precision): ((Curve, Place), _) =
        (call.get("P")?, call.count("precision", 1, limits::FACTOR_DEGREE)?);
    let point = curve.point_of(&place)?;
    let (valuation, terms) = curve.expand(&non_zero(call, &curve, "f")?, &point, precision);
    let Ok(shift) = usize::try_from(valuation) else {
        bail!("the function has a pole of order {} there", -valuation; "expand its inverse")
    };
    let polys = crate::algebra::PolyRing(&point.field);
    Ok(Series::finite(&point.field, &polys.shift(&polys.poly(terms), shift), &call.symbol("t"), precision).into())
}

fn beta(call: &mut Call) -> Result<Value> {
    let (functions, points): (Vec<Value>, Vec<(Curve, Place)>) = (call.get("functions")?, call.get("points")?);
    let Some((curve, _)) = points.first().filter(|_| points.len() == functions.len()) else {
        bail!("there must be as many points as functions, and at least one")
    };
    if points.iter().any(|(own, place)| own != curve || own.degree(place) > 1) {
        bail!("the points must be rational, and on one curve"; "take them on base_change(C, L)");
    }
    let row = |f: &Value| {
        let f = curve_function(curve, f)?;
        let value = |(_, place): &(Curve, Place)| {
            curve
                .value(&f, &curve.point_of(place)?)
                .ok_or_else(|| error!("a function has a pole at {}", curve.show_place(place)))
        };
        points.iter().map(value).gather()
    };
    Ok(Value::element(
        curve.field(),
        &Matrix::from_rows(functions.iter().map(row).gather::<Result<_>>()?).determinant(curve.field()),
    ))
}
