//! Finite fields and their elements.

use num_bigint::BigInt;

use super::shared::offer_generator;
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
            about: "The field with q elements. `GF(p^k)` has a fixed modulus and the generator `a`. In `GF(p^k, modulus)`, \
                or `GF(p, modulus)`, the symbol of the modulus stands for the generator.",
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
            usage: "extension(K, degree) | extension(K, modulus)",
            about: "The extension of K of this degree, or by a root of an irreducible polynomial over K, for which its \
                symbol then stands. Embeddings between fields are fixed, and compatible with one another.",
            paper: "",
            example: "L = extension(GF(9), 2)\nL(generator(GF(9)))^2\nvar t\nL = extension(GF(27), t^2 + 1)\nL(a + t)^2",
            body: |call| {
                let base: Gf = call.get("K")?;
                let name = if call.has("modulus") { "modulus" } else { "degree" };
                if name == "modulus" || matches!(call.value(name), Value::Formula(f) if f.as_constant().is_none()) {
                    return call.read(name, |modulus| extended(&base, modulus)).map(Value::Field);
                }
                let field = base.extension(call.count("degree", 1, limits::FIELD_DEGREE)?)?;
                Ok(offer_generator(call, field))
            },
        },
        Builtin {
            usage: "generator(K)",
            about: "The root of the modulus of K; 1 for a prime field.",
            paper: "",
            example: "generator(GF(25))^2",
            body: |call| call.get::<Gf>("K").map(|field| Value::element(&field, &field.named_generator())),
        },
        Builtin {
            usage: "from_integer(K, n)",
            about: "The element whose coefficients are the digits of n in base p, the constant term being the last digit. \
                In characteristic 2 they are its bits, as standards publish them. `K(n)` is n·1.",
            paper: "",
            example: "from_integer(GF(2^8), 0x53)",
            body: |call| {
                let (field, n): (Gf, BigInt) = (call.get("K")?, call.get("n")?);
                let n = call.read("n", |_| {
                    n.to_biguint().filter(|n| *n < field.order()).ok_or_else(|| {
                        error!("n must be at least 0 and below {}^{}", field.characteristic(), field.degree())
                    })
                })?;
                Ok(Value::element(&field, &field.of_digits(&n)))
            },
        },
        Builtin {
            usage: "to_integer(a)",
            about: "The integer that `from_integer` turns into this element.",
            paper: "",
            example: "to_integer(from_integer(GF(2^8), 0x53)^2)",
            body: |call| match call.value("a") {
                Value::Element(field, a) => Ok(Value::integer(field.to_digits(a))),
                _ => Err(call.mismatch("a", "a field element")),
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
            about: "Every element of a small field, every point of a kernel, or every rational point of a Jacobian or a product.",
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

fn finite_field(call: &mut Call) -> Result<Value> {
    let q: BigInt = call.get("q")?;
    let field = call
        .read("q", |_| Gf::of_order(&q.to_biguint().ok_or_else(|| error!("there is no field with {q} elements"))?))?;
    if !call.has("modulus") {
        return Ok(offer_generator(call, field));
    }
    let given = call.read("modulus", |modulus| extended(field.scalars(), modulus))?;
    if field.degree() > 1 && given.degree() != field.degree() {
        let p = field.characteristic();
        return call.read("modulus", |_| {
            bail!("the modulus has degree {}, and the order is {p}^{}", given.degree(), field.degree())
        });
    }
    Ok(Value::Field(given))
}

fn extended(base: &Gf, modulus: &Value) -> Result<Gf> {
    let (modulus, symbol) = modulus.formula_into(base)?.dense()?;
    base.extend_by(&modulus, symbol.as_ref().map_or("", |symbol| symbol.name()))
}

fn elements(call: &mut Call) -> Result<Value> {
    let too_many = || error!("there are more than {} elements, which is the limit for a list", limits::LENGTH);
    match call.value("K") {
        Value::Field(field) if field.order_up_to(limits::LENGTH / field.words()).is_none() => Err(too_many()),
        Value::Field(field) => Value::list(field.elements().map(|a| Value::Element(field.clone(), a))),
        Value::Kernel(kernel) => Value::list(kernel.elements()?.into_iter().map(Value::from)),
        value if let Some(variety) = value.as_variety() => {
            Value::list(variety.elements()?.into_iter().map(Value::from))
        }
        _ => Err(call.mismatch("K", "a field, a kernel or a Jacobian")),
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
