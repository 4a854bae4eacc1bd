//! Point counting and torsion.

use std::sync::Arc;

use num_bigint::{BigInt, BigUint};

use super::shared::{kernel_level, offer_generator, variety};
use super::{Call, Topic};
use crate::algebra::{Gf, PolyRing, Ring, Scalar, Scalars, Symbol, primes};
use crate::curve::Class;
use crate::isogeny::{Isogeny, Kernel, Variety, VarietyPoint, smooth_factors};
use crate::lang::{Builtin, List, ScalarMatrix, Value};
use crate::quotient::check_prime;
use crate::runtime::error::Result;
use crate::runtime::items::Gather;

pub static TOPIC: Topic = Topic {
    title: "Orders and torsion",
    uses_demo: true,
    builtins: &[
        Builtin {
            usage: "frobenius_polynomial(C)",
            about: "The characteristic polynomial of Frobenius on the Jacobian, in x. Beyond the limits of counting, give it \
                to `jacobian`.",
            paper: "",
            example: "frobenius_polynomial(C)",
            body: |call| {
                let coefficients =
                    variety(call, "C")?.frobenius_polynomial()?.into_iter().map(|c| Scalar::Rational(c.into()));
                Ok(Value::dense(
                    &Scalars::Rationals,
                    &PolyRing(&Scalars::Rationals).poly(coefficients.gather()),
                    &Symbol::x(),
                ))
            },
        },
        Builtin {
            usage: "order(value, multiple = N)",
            about: "The number of elements of a Jacobian, a kernel or a field, or the order of a class or of a non-zero \
                field element. For those two it factors only as much of the group's order as it needs, or of a `multiple` \
                that you know, which spares the counting.",
            paper: "",
            example: "order(J)\norder(T1)",
            body: order,
        },
        Builtin {
            usage: "frobenius(value) | frobenius(value, K)",
            about: "The conjugate of a class or an element under the Frobenius of a subfield K. By default K is the field \
                that a class's Jacobian or a point's product was base-changed from, or for an element the prime field.",
            paper: "section 5.2",
            example: "frobenius(generator(GF(9)))",
            body: frobenius,
        },
        Builtin {
            usage: "torsion_basis(J, l)",
            about: "A record of the least `field` over which J[l] is rational, a `basis` of 2g classes, and the matrix \
                `frobenius`, whose column j holds the coordinates of the conjugate of class j. Here l is any smooth number prime to p. \
                The matrix is over GF(l) if l is prime, and has integers below l if not.",

            paper: "",
            example: "torsion_basis(J, 3).frobenius",
            body: torsion_basis,
        },
        Builtin {
            usage: "kernels(J, l, after = phi)",
            about: "Every maximal isotropic subgroup of J[l] that Frobenius preserves, once each, those whose points lie over \
                smaller fields first. In genus 1 and 2 it needs no point count for small l. J may be a product. With `after`, only those \
                that meet the kernel of the dual of phi in 0, so that a walk does not turn back. \
                If there is none, the prompt says why, and which l or field has one. Over QQ, those that are defined over Q, for any prime l.",
            paper: "section 5",
            example: "V in kernels(J, 3)",
            body: all_kernels,
        },
    ],
};

fn all_kernels(call: &mut Call) -> Result<Value> {
    let variety = variety(call, "J")?;

    let l = kernel_level(call, &variety)?;
    let last = call.optional::<Isogeny>("after")?;
    if let Some(end) = last.as_ref().map(Isogeny::codomain).filter(|end| *end != variety) {
        return call.read("after", |_| {
            bail!("this isogeny ends on {}, and the kernels are wanted on {}", end.described(), variety.described())
        });
    }

    let mut found = Kernel::all(&variety, l)?;
    if found.is_empty() {
        return Ok(Value::List(Arc::new(List::without_kernels(move || Kernel::why_none(&variety, l)))));
    }
    if let Some(last) = last {
        found = call.read("after", |_| Kernel::onward(found, l, &last))?;
    }
    if found.is_empty() {
        let why = "Every rational kernel meets that of the dual, so the walk ends here over this field.";
        return Ok(Value::List(Arc::new(List::without_kernels(|| Ok(why.to_string())))));
    }
    found.iter().filter_map(Kernel::field_of_points).for_each(|field| drop(offer_generator(call, field.clone())));

    Value::list(found.into_iter().map(Value::Kernel))
}

fn order(call: &mut Call) -> Result<Value> {
    if let Some(multiple) = call.optional::<BigInt>("multiple")? {
        return order_dividing(call, multiple).map(Value::integer);
    }
    Ok(match call.value("value") {
        value if let Some(variety) = value.as_variety() => Value::integer(variety.order()?),
        value if let Some(point) = value.as_point() => Value::integer(point.order()?),
        Value::Kernel(kernel) => Value::integer(kernel.order()),
        Value::Field(field) => Value::integer(field.order()),
        Value::Element(field, a) if !field.is_zero(a) => {
            Value::integer(order_dividing(call, BigInt::from(field.order()) - 1)?)
        }
        Value::Curve(_) => return call.read(
            "value",
            |_| bail!("a curve is not a group"; "order(jacobian(C)) counts its classes, and len(points(C)) its points"),
        ),
        _ => return Err(call.mismatch("value", "a Jacobian, a class, a kernel, a field or a non-zero element")),
    })
}

/// The order of the argument, of which this should be a multiple.
fn order_dividing(call: &Call, multiple: BigInt) -> Result<BigUint> {
    let Some(multiple) = multiple.to_biguint().filter(|n| n.bits() > 0) else {
        return call.read("multiple", |_| bail!("the multiple must be positive"));
    };
    let order = match (call.value("value"), call.value("value").as_point()) {
        (Value::Element(field, a), _) => primes::order(vec![multiple], &|n| field.is_one(&field.pow_big(a, n)))?,
        (_, Some(point)) => primes::order(vec![multiple], &|n| point.times(&n.clone().into()).is_zero())?,
        _ => return Err(call.mismatch("value", "a class or a field element, to go with a multiple")),
    };
    order.map_or_else(|| call.read("multiple", |_| bail!("this is not a multiple of the order")), Ok)
}

fn conjugate(class: &Class, given: Option<&Gf>) -> Result<Class> {
    let root = class.jacobian().root().field();
    let curve = class.jacobian().curve();
    let subfield = given.unwrap_or(root);
    if !class.field().contains(subfield) {
        bail!("K is not a subfield of {}", class.field());
    }
    if !(subfield.contains(root) || (curve.is_hyperelliptic() && curve.is_defined_over(subfield))) {
        bail!("the Jacobian is not a base change of one over {subfield}"; "make it as base_change(J, L)");
    }
    Ok(class.frobenius(subfield))
}

fn frobenius(call: &mut Call) -> Result<Value> {
    let given: Option<Gf> = call.optional("K")?;
    match call.value("value") {
        Value::Element(field, a) if given.as_ref().is_none_or(|subfield| field.contains(subfield)) => {
            Ok(Value::element(field, &field.frobenius_power(a, given.map_or(1, |subfield| subfield.degree()))))
        }
        Value::Class(class) => conjugate(class, given.as_ref()).map(Value::Class),
        Value::ProductPoint(classes) => {
            let [first, second] = classes.each_ref().map(|class| class.jacobian().curve().ancestor().field());
            let subfield = given.map_or_else(|| first.compositum(second), Ok)?;
            let [first, second] = classes.each_ref().map(|class| conjugate(class, Some(&subfield)));
            Ok(VarietyPoint::new([first?, second?]).into())
        }
        Value::Element(field, _) => bail!("K is not a subfield of {field}"),
        _ => Err(call.mismatch("value", "a class or a field element")),
    }
}

/// The prime powers of a level that is prime to p.
fn prime_powers(variety: &Variety, level: &BigInt) -> Result<Vec<(u64, u32)>> {
    let jacobian = &variety.factors()[0];
    if *level < BigInt::from(4) || primes::is_prime(level.magnitude()) {
        return Ok(vec![(check_prime(jacobian, level)?, 1)]);
    }
    variety.check_prime_to_characteristic(level)?;
    let primes = smooth_factors(variety, level)?;
    Ok(primes.chunk_by(|a, b| a == b).map(|run| (run[0], run.len() as u32)).gather())
}

fn torsion_basis(call: &mut Call) -> Result<Value> {
    let (variety, level): (Variety, BigInt) = (call.get("J")?, call.get("l")?);
    let powers = call.read("l", |_| prime_powers(&variety, &level))?;
    if variety.dimension() == 0 {
        bail!("a curve of genus 0 has no torsion");
    }
    let (basis, frobenius) = variety.torsion_with_frobenius(&powers)?;
    let scalars = if let [(l, 1)] = powers[..] { Scalars::Finite(Gf::of_prime(&l.into())) } else { Scalars::Rationals };
    let entries = frobenius.map(|entry| {
        scalars.field().map_or(Scalar::Rational(entry.clone().into()), |k| Scalar::Finite(k.big_integer(entry)))
    });
    Value::record([
        ("field", offer_generator(call, basis[0].field().clone())),
        ("basis", Value::list(basis.into_iter().map(Value::from))?),
        ("frobenius", Value::Matrix(Arc::new(ScalarMatrix { scalars, entries }))),
    ])
}
