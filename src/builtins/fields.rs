//! Finite fields and their elements.

use num_bigint::BigInt;

use super::{Call, Topic};
use crate::algebra::{Gf, Ring, Scalar, Scalars, SeriesRing};
use crate::lang::{Builtin, CALLED, Value};
use crate::runtime::error::Result;
use crate::runtime::limits;

pub static TOPIC: Topic = Topic {
    title: "Finite fields",
    uses_demo: false,
    builtins: &[
        Builtin {
            usage: "GF(q) | GF(q, modulus)",
            about: "The field with q elements. `GF(p^k)` has a fixed modulus and the generator `a`. In `GF(p, modulus)` \
                the symbol of the modulus stands for the generator.",
            paper: "",
            example: "GF(7^2)\nvar i\nK = GF(11, i^2 + 1)\nK(1 + i)^2",
            body: finite_field,
        },
        Builtin {
            usage: "K(value)",
            about: "For a field K: a number, polynomial, series, matrix or list moved into K. An element of a subfield \
                is embedded, and an element of an extension must lie in K.",
            paper: "",
            example: "K = GF(7)\nK([1/2, 10*x + 9])",
            body: |call| {
                let scalars = Scalars::Finite(call.get(CALLED)?);
                call.read("value", |value| value.over(&scalars))
            },
        },
        Builtin {
            usage: "field(value)",
            about: "The field that an element, polynomial, curve, Jacobian, class, kernel or isogeny is defined over.",
            paper: "",
            example: "field(GF(7)(3)*x)",
            body: |call| {
                Ok(Value::Field(
                    call.value("value").field().ok_or_else(|| call.mismatch("value", "over a finite field"))?,
                ))
            },
        },
        Builtin {
            usage: "extension(K, degree)",
            about: "The extension of K of this degree. Embeddings between fields are fixed, and compatible with one another.",
            paper: "",
            example: "L = extension(GF(9), 2)\nL(generator(GF(9)))^2",
            body: |call| {
                let field = call.get::<Gf>("K")?.extension(call.count("degree", 1, limits::FIELD_DEGREE)?)?;
                Ok(offer_generator(call, field))
            },
        },
        Builtin {
            usage: "generator(K)",
            about: "The root of the modulus of K, which generates it over the prime field; 1 for a prime field.",
            paper: "",
            example: "generator(GF(25))^2",
            body: |call| {
                let field: Gf = call.get("K")?;
                Ok(Value::element(
                    &field,
                    &if field.generator_name().is_empty() { field.one() } else { field.generator() },
                ))
            },
        },
        Builtin {
            usage: "characteristic(K)",
            about: "The prime p of a field.",
            paper: "",
            example: "characteristic(GF(81))",
            body: |call| Ok(Value::integer(call.get::<Gf>("K")?.characteristic().clone())),
        },
        Builtin {
            usage: "elements(K)",
            about: "Every element of a small field, or every point of a kernel.",
            paper: "",
            example: "elements(GF(4))",
            body: elements,
        },
        Builtin {
            usage: "lift(a)",
            about: "The integer in 0..p - 1 that stands for an element of the prime field.",
            paper: "",
            example: "lift(GF(7)(-1)) + 1",
            body: |call| match call.value("a") {
                Value::Element(field, _) => call.read("a", |a| {
                    let prime = Gf::of_prime(field.characteristic());
                    Ok(Value::integer(prime.coefficients(&a.formula_into(&prime)?.element()?).remove(0)))
                }),
                _ => Err(call.mismatch("a", "a field element")),
            },
        },
        Builtin {
            usage: "sqrt(a)",
            about: "A square root of a number, a field element or a power series. Of the two in a field, it is the one \
                with the lesser coefficients.",
            paper: "",
            example: "sqrt(GF(1009)(-1))\nsqrt(1 + x + O(x^3))",
            body: |call| square_root(call)?.ok_or_else(|| error!("{} is not a square", call.value("a"))),
        },
        Builtin {
            usage: "is_square(a)",
            about: "Whether a number or a field element is a square.",
            paper: "",
            example: "is_square(GF(7)(3))",
            body: |call| Ok(Value::Bool(square_root(call)?.is_some())),
        },
    ],
};

/// Declares the symbol of the generator, if that name is free.
pub(super) fn offer_generator(call: &mut Call, field: Gf) -> Value {
    if !field.generator_name().is_empty() {
        call.symbol(field.generator_name());
    }
    Value::Field(field)
}

fn finite_field(call: &mut Call) -> Result<Value> {
    let q: BigInt = call.get("q")?;
    let field = call
        .read("q", |_| Gf::of_order(&q.to_biguint().ok_or_else(|| error!("there is no field with {q} elements"))?))?;
    if !call.has("modulus") {
        return Ok(offer_generator(call, field));
    }
    if field.degree() > 1 {
        return call.read("q", |_| bail!("with a modulus, the first argument is the prime {}", field.characteristic()));
    }
    call.read("modulus", |value| {
        let (modulus, symbol) = value.formula_into(&field)?.dense()?;
        field.extend_by(&modulus, symbol.as_ref().map_or("", |symbol| symbol.name())).map(Value::Field)
    })
}

fn elements(call: &mut Call) -> Result<Value> {
    let too_many = || error!("there are more than {} elements, which is the limit for a list", limits::LENGTH);
    match call.value("K") {
        Value::Field(field) if field.order_up_to(limits::LENGTH / field.words()).is_none() => Err(too_many()),
        Value::Field(field) => Value::list(field.elements().map(|a| Value::Element(field.clone(), a))),
        Value::Kernel(kernel) if kernel.order() > limits::LENGTH as u64 => Err(too_many()),
        Value::Kernel(kernel) => Value::list(kernel.points().map(Value::Class)),
        _ => Err(call.mismatch("K", "a field or a kernel")),
    }
}

fn scalar_root(scalars: &Scalars, a: &Scalar) -> Option<Scalar> {
    match scalars.field() {
        Some(field) => field.sqrt(a.finite()).map(Scalar::Finite),
        None => a.as_rational()?.sqrt().map(Scalar::Rational),
    }
}

fn square_root(call: &Call) -> Result<Option<Value>> {
    let Value::Series(series) = call.value("a") else {
        let (scalars, a) =
            call.value("a").as_scalar().ok_or_else(|| call.mismatch("a", "a number, a field element or a series"))?;
        return Ok(scalar_root(&scalars, &a).map(|root| Value::scalar(&scalars, root)));
    };
    let scalars = &series.scalars;
    let valuation = series.valuation();
    if series.terms.is_zero() || scalars.is_zero(&scalars.integer(2)) {
        bail!("the square root of a series needs a non-zero term, and a characteristic other than 2");
    }
    let unit = series.lowered(valuation);
    let ring = SeriesRing::new(scalars, series.precision - valuation);
    unit.check_newton()?;
    let constant = scalar_root(scalars, &unit.terms.coefficients()[0]).filter(|_| valuation % 2 == 0);
    let root = constant.and_then(|constant| ring.sqrt(&unit.terms, &constant));
    Ok(root.map(|root| series.with(&ring.polys.shift(&root, valuation / 2), series.precision - valuation / 2).into()))
}
