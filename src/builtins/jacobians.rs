//! Jacobians and their classes.

use num_bigint::BigInt;
use num_traits::Signed;

use super::arguments::CALLED;
use super::{Builtin, Call, Topic};
use crate::algebra::{Fe, Gf, Poly, Symbol};
use crate::curve::{Class, Curve, Jacobian, weil_pairing};
use crate::error::Result;
use crate::lang::Value;

pub static TOPIC: Topic = Topic {
    title: "Jacobians",
    uses_demo: true,
    builtins: &[
        Builtin {
            usage: "jacobian(C)",
            about: "The Jacobian of a curve, or the one that a class lies on.",
            paper: "section 2.1",
            example: "jacobian(C)",
            body: |call| match call.value("C") {
                Value::Class(class) => Ok(Value::Jacobian(class.jacobian().clone())),
                _ => Ok(Value::Jacobian(Jacobian::new(&call.get("C")?))),
            },
        },
        Builtin {
            usage: "J(value) | J(u, v) | J(u, v, n)",
            about: "For a Jacobian J: `J(0)` is zero, `J(P)` the class of P − O, and `J(u, v)` the class of a Mumford pair, \
                which need not be reduced. With two rational points at infinity, a pair with deg u = d stands for its \
                divisor less ⌈d/2⌉∞₊ + ⌊d/2⌋∞₋, and `J(u, v, n)` adds n(∞₊ − ∞₋). `J(a)` moves a class along a base change.",
            paper: "section 2.3",
            example: "J(C(0, 0)) + J(C(1, 0))\n3*J(u^2 + 247*u + 67, 261*u + 599)",
            body: class,
        },
        Builtin {
            usage: "mumford(a)",
            about: "The reduced pair [u, v] of a class, or [u, v, n] if it has a weight n at infinity.",
            paper: "",
            example: "mumford(2*b)",
            body: |call| {
                let class: Class = call.get("a")?;
                let (u, v, weight) = class.mumford();
                let pair = [u, v].map(|f| Value::poly(class.field(), &f, class.jacobian().curve().symbol()));
                Value::list(pair.into_iter().chain((weight != 0).then(|| Value::integer(weight))))
            },
        },
        Builtin {
            usage: "base_change(J, L)",
            about: "A Jacobian, a curve or a class over an extension L of its field. Classes over the two fields mix freely.",
            paper: "",
            example: "JL = base_change(J, GF(1009^2))\nrandom(JL) + b",
            body: |call| {
                let field: Gf = call.get("L")?;
                Ok(match call.value("J") {
                    Value::Curve(curve) => Value::Curve(curve.base_change(&field)?),
                    Value::Jacobian(jacobian) => Value::Jacobian(jacobian.base_change(&field)?),
                    Value::Class(class) => Value::Class(class.jacobian().base_change(&field)?.lift(class)),
                    _ => return Err(call.mismatch("J", "a Jacobian, a curve or a class")),
                })
            },
        },
        Builtin {
            usage: "weil_pairing(l, a, b)",
            about: "The Weil pairing of two classes killed by l: f_a(D_b)/f_b(D_a), where f_a has divisor l·D_a.",
            paper: "",
            example: "weil_pairing(3, T1, T2)",
            body: |call| {
                let (l, [a, b]) = torsion_pair(call)?;
                Ok(Value::element(a.field(), &weil_pairing(l.magnitude(), &a, &b)?))
            },
        },
    ],
};

/// The arguments l, a and b, with both classes on one Jacobian and killed by l.
pub(super) fn torsion_pair(call: &Call) -> Result<(BigInt, [Class; 2])> {
    let (l, a, b): (BigInt, Class, Class) = (call.get("l")?, call.get("a")?, call.get("b")?);
    if !l.is_positive() {
        return call.read("l", |_| bail!("l must be positive"));
    }
    for (name, class) in [("a", &a), ("b", &b)] {
        if !class.times(&l).is_zero() {
            return call.read(name, |_| bail!("this class is not {l}-torsion: {l} times it is {}", class.times(&l)));
        }
    }
    let jacobian = a.jacobian().join(b.jacobian())?;
    Ok((l, [jacobian.lift(&a), jacobian.lift(&b)]))
}

/// The arguments u and v, which may be written in any one symbol.
pub(super) fn pair(call: &Call, curve: &Curve) -> Result<[Poly<Fe>; 2]> {
    let read = |name: &str| call.read(name, |value| value.formula_into(curve.field())?.dense());
    let ((u, symbol), (v, other)): ((_, Option<Symbol>), _) = (read("u")?, read("v")?);
    match symbol.zip(other) {
        Some((symbol, other)) if symbol != other => bail!("u is in {symbol}, and v is in {other}"),
        _ => Ok([u, v]),
    }
}

fn class(call: &mut Call) -> Result<Value> {
    let jacobian: Jacobian = call.get(CALLED)?;
    if call.has("u") {
        let ([u, v], weight) = (pair(call, jacobian.curve())?, call.optional("n")?.unwrap_or_default());
        if u.degree() > crate::limits::FACTOR_DEGREE {
            bail!("the degree of u is above {}, which is the limit", crate::limits::FACTOR_DEGREE);
        }
        return jacobian.mumford(&u, &v, &weight).map(Value::Class);
    }
    Ok(Value::Class(match call.value("value") {
        Value::Place(curve, _) if !jacobian.curve().extends(curve) => {
            bail!("this point lies on another curve, {curve}")
        }
        Value::Place(curve, point) if curve.degree(point) == 1 => {
            jacobian.difference(&jacobian.curve().lift_point(curve, point), &jacobian.origin()?)
        }
        Value::Class(class) if jacobian.join(class.jacobian())? == jacobian => jacobian.lift(class),
        Value::Class(class) => {
            jacobian.restrict(class).ok_or_else(|| error!("this class is not defined over {}", jacobian.field()))?
        }
        value if value.as_integer() == Some(0.into()) => jacobian.zero(),
        _ => return Err(call.mismatch("value", "0, a point, a divisor of degree 0 or a class")),
    }))
}
