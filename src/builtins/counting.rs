//! Point counting and torsion.

use std::sync::Arc;

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;

use super::shared::{kernel_level, offer_generator, variety};
use super::{Call, Topic};
use crate::algebra::{Gf, Matrix, PolyRing, Ring, Scalar, Scalars, Symbol, primes};
use crate::curve::Class;
use crate::isogeny::{Kernel, Variety, VarietyPoint};
use crate::lang::{Builtin, List, Value};
use crate::quotient::check_prime;
use crate::runtime::error::Result;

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
                    &PolyRing(&Scalars::Rationals).poly(coefficients.collect()),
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
                `frobenius`, whose column j holds the coordinates of the conjugate of class j. Here l is a prime other than p.",
            paper: "",
            example: "torsion_basis(J, 3).frobenius",
            body: torsion_basis,
        },
        Builtin {
            usage: "kernels(J, l)",
            about: "Every maximal isotropic subgroup of J[l] that Frobenius preserves, once each, those whose points lie over \
                smaller fields first. For l = 2 it needs no point count. J may be a product. \
                If there is none, the prompt says why, and which l or field has one.",
            paper: "section 5",
            example: "V in kernels(J, 3)",
            body: all_kernels,
        },
    ],
};

fn all_kernels(call: &mut Call) -> Result<Value> {
    let variety: Variety = call.get("J")?;
    let l = kernel_level(call, &variety)?;
    let found = Kernel::all(&variety, l)?;
    if found.is_empty() {
        return Ok(Value::List(Arc::new(List::without_kernels(move || Kernel::why_none(&variety, l)))));
    }
    found.iter().for_each(|kernel| drop(offer_generator(call, kernel.field_of_points().clone())));
    Value::list(found.into_iter().map(Value::Kernel))
}

fn order(call: &mut Call) -> Result<Value> {
    if let Some(multiple) = call.optional::<BigInt>("multiple")? {
        return order_dividing(call, multiple).map(Value::integer);
    }
    Ok(match call.value("value") {
        value if let Some(variety) = value.as_variety() => Value::integer(variety.order()?),
        Value::ProductPoint(classes) => Value::integer(classes[0].order()?.lcm(&classes[1].order()?)),
        Value::Class(class) => Value::integer(class.order()?),
        Value::Kernel(kernel) => Value::integer(kernel.order()),
        Value::Field(field) => Value::integer(field.order()),
        Value::Element(field, a) if !field.is_zero(a) => {
            Value::integer(order_dividing(call, BigInt::from(field.order()) - 1)?)
        }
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

/// The basis is that of the first factor, and then that of any second.
fn torsion_basis(call: &mut Call) -> Result<Value> {
    let (variety, l): (Variety, BigInt) = (call.get("J")?, call.get("l")?);
    let l = call.read("l", |_| check_prime(&variety.factors()[0], &l))?;
    if variety.dimension() == 0 {
        bail!("a curve of genus 0 has no torsion");
    }
    let torsion = variety.prime_torsion(l)?;
    let (rank, k) = (torsion[0].generators().len(), Gf::of_prime(&l.into()));
    let point = |n: usize| variety.on_factor(n / rank, &torsion[n / rank].generators()[n % rank]);
    let basis = variety.adopt_all(&(0..rank * torsion.len()).map(point).collect::<Result<Vec<_>>>()?)?;
    let entry =
        |i: usize, j: usize| if i / rank == j / rank { torsion[i / rank].frobenius()[j % rank][i % rank] } else { 0 };
    let frobenius = Matrix::from_fn(basis.len(), basis.len(), |i, j| k.integer(entry(i, j) as i64));
    Value::record([
        ("field", offer_generator(call, basis[0].field().clone())),
        ("basis", Value::list(basis.into_iter().map(Value::from))?),
        ("frobenius", Value::matrix(&k, &frobenius)),
    ])
}
