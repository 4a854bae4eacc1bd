//! Jacobians and their classes.

use num_bigint::BigInt;

use super::shared::{class_of, pair, rational_origin, variety};
use super::{Call, Topic};
use crate::algebra::Gf;
use crate::curve::{Class, Curve, Jacobian};
use crate::lang::{Builtin, CALLED, Value, divisor_on};
use crate::runtime::error::Result;
use crate::runtime::items::Gather;

pub static TOPIC: Topic = Topic {
    title: "Jacobians",
    uses_demo: true,
    builtins: &[
        Builtin {
            usage: "jacobian(C, origin = P, theta = D, frobenius = polynomial, order = N)",
            about: "The Jacobian of a curve, or the one that a class lies on, or for a list of two elliptic curves \
                their product. `origin` is a rational point, by default the \
                first, which is at infinity if one is. `theta` is a divisor in a Theta characteristic. `frobenius` is the \
                Frobenius polynomial where it cannot be counted; it is checked on random classes, and codomains inherit it. \
                `order` is the number of classes, which is checked likewise, and in genus 1 and 2 gives that polynomial.",
            paper: "section 2.1",
            example: "jacobian(C)\njacobian(C, origin = C(832, 361), theta = C(0, 0))",
            body: jacobian,
        },
        Builtin {
            usage: "origin(J)",
            about: "The point O from which `J(P)` and the Theta divisor W are measured.",
            paper: "section 2.1",
            example: "origin(J)",
            body: |call| {
                call.get::<Jacobian>("J")
                    .and_then(|jacobian| Ok(Value::Place(jacobian.curve().as_group(false), jacobian.origin()?)))
            },
        },
        Builtin {
            usage: "theta_characteristic(J)",
            about: "A divisor θ with 2θ canonical: the given one, or else one at infinity or made of branch points, or else \
                one found from the order of the group. Every curve with a rational point has one.",
            paper: "section 2.1",
            example: "theta_characteristic(J)",
            body: |call| {
                let jacobian: Jacobian = call.get("J")?;
                Value::divisor(
                    jacobian.curve(),
                    jacobian.theta()?.divisor()?.plus(jacobian.genus() as i64 - 1, &jacobian.origin()?.into()),
                )
            },
        },
        Builtin {
            usage: "J(value) | J(u, v) | J(u, v, n)",
            about: "For a Jacobian J: `J(0)` is zero, `J(P)` the class of P − O, `J(D)` that of a divisor of degree 0, and `J(u, v)` the class of a Mumford pair, \
                which need not be reduced. With two rational points at infinity, a pair with deg u = d stands for its \
                divisor less ⌈d/2⌉∞₊ + ⌊d/2⌋∞₋, and `J(u, v, n)` adds n(∞₊ − ∞₋). In characteristic 2 it is its divisor \
                less d·O. `J(a)` moves a class along a base change, or from a Jacobian with another origin.",
            paper: "section 2.3",
            example: "J(C(0, 0)) + J(C(1, 0))\n3*J(u^2 + 247*u + 67, 261*u + 599)",
            body: class,
        },
        Builtin {
            usage: "mumford(a)",
            about: "The reduced pair [u, v] of a class on y² + hy = f, in any characteristic, or [u, v, n] if it has a weight n at infinity.",
            paper: "",
            example: "mumford(2*b)",
            body: |call| {
                let class: Class = call.get("a")?;
                let (u, v, weight) = call.read("a", |_| class.mumford())?;
                let pair = [u, v].map(|f| Value::poly(class.field(), &f, class.jacobian().curve().symbol()));
                Value::list(pair.into_iter().chain((weight != 0).then(|| Value::integer(weight))))
            },
        },
        Builtin {
            usage: "base_change(J, L)",
            about: "A Jacobian, a product, a curve or a class over an extension L of its field. Classes over the two fields mix freely. \
                Also the reduction to a finite field L of a curve, a Jacobian, a kernel or an isogeny over QQ.",
            paper: "",
            example: "JL = base_change(J, GF(1009^2))\nrandom(JL) + b",
            body: |call| {
                let field: Gf = call.get("L")?;
                Ok(match call.value("J") {
                    Value::Curve(curve) => Value::Curve(curve.base_change(&field)?),
                    value if let Some(variety) = value.as_variety() => variety.base_change(&field)?.into(),
                    value if let Some(point) = value.as_point() => {
                        point.try_map(&|_, class| Ok(class.jacobian().base_change(&field)?.lift(class)))?.into()
                    }
                    _ => return Err(call.mismatch("J", "a Jacobian, a curve or a class")),
                })
            },
        },
    ],
};

fn jacobian(call: &mut Call) -> Result<Value> {
    let has_choices = ["origin", "theta", "frobenius", "order"].iter().any(|name| call.has(name));
    if matches!(call.value("C"), Value::Product(_) | Value::List(_)) {
        let product = variety(call, "C")?;
        if has_choices {
            bail!("a product takes no `origin`, `theta`, `frobenius` or `order`");
        }
        return Ok(product.into());
    }
    let mut curve = match call.value("C") {
        Value::Class(class) if !has_choices => {
            return Ok(Value::Jacobian(class.jacobian().clone()));
        }
        // The classes of a group are its points, unless they get another origin.
        value if let Some(group) = value.as_group() => {
            group.curve().as_group(!call.has("origin") && !call.has("theta"))
        }
        _ => call.get::<Curve>("C")?,
    };
    if call.has("frobenius") {
        curve = call.read("frobenius", |value| {
            let polynomial = value.as_formula().map(|formula| formula.univariate()).transpose()?;
            let integers = polynomial
                .and_then(|(f, _)| f.coefficients().iter().map(|c| c.as_rational()?.as_integer().cloned()).gather());
            curve.with_frobenius(integers.ok_or_else(|| error!("expected a polynomial with integer coefficients"))?)
        })?;
    }
    if let Some(order) = call.optional::<BigInt>("order")? {
        curve = call.read("order", |_| curve.with_class_number(&order))?;
    }
    let origin = rational_origin(call, &curve)?;

    let theta = call.has("theta").then(|| call.read("theta", |value| divisor_on(&curve, value))).transpose()?;
    Jacobian::with_choices(&curve, origin, theta.as_ref()).map(Value::Jacobian)
}

fn class(call: &mut Call) -> Result<Value> {
    let jacobian: Jacobian = call.get(CALLED)?;
    if call.has("u") {
        let [u, v] = pair(call, jacobian.curve())?;
        let weight = call.optional("n")?.unwrap_or_default();
        if u.degree() > crate::runtime::limits::FACTOR_DEGREE {
            bail!("the degree of u is above {}, which is the limit", crate::runtime::limits::FACTOR_DEGREE);
        }
        return jacobian.mumford(&u, &v, &weight).map(Value::Class);
    }
    class_of(call, "value", &jacobian).map(Value::Class)
}
