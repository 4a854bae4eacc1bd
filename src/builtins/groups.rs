//! The group of rational classes: its structure, its elements and its pairings.

use num_bigint::{BigInt, BigUint};

use super::jacobians::torsion_pair;
use super::{Call, Topic, products};
use crate::algebra::Ring;
use crate::curve::{Class, Jacobian};
use crate::functions::{cyclic_factors, tate_pairing, weil_pairing};
use crate::isogeny::SurfacePoint;
use crate::lang::{Builtin, Value};
use crate::runtime::error::Result;
use crate::runtime::sorting::Arrange;
use crate::runtime::{interrupt, limits};

pub static TOPIC: Topic = Topic {
    title: "Groups and pairings",
    uses_demo: true,
    builtins: &[
        Builtin {
            usage: "group_structure(J)",
            about: "The rational points of a Jacobian or a product as a sum of cyclic groups: a record of their `orders`, \
                each of which divides the next and is not 1, and of their `generators`. It factors the order of the group.",
            paper: "",
            example: "group_structure(J).orders",
            body: |call| {
                let (orders, generators): (Vec<_>, Vec<_>) =
                    invariant_factors(&jacobians(call, "J")?)?.into_iter().unzip();
                Value::record([
                    ("orders", Value::list(orders.into_iter().map(Value::integer))?),
                    ("generators", Value::list(generators.into_iter().map(Value::from))?),
                ])
            },
        },
        Builtin {
            usage: "weil_pairing(l, a, b)",
            about: "The Weil pairing of two classes killed by l: f_a(D_b)/f_b(D_a), where f_a has divisor l·D_a. On a \
                product it is the product of the pairings on the factors.",
            paper: "",
            example: "weil_pairing(3, T1, T2)",
            body: |call| {
                if matches!(call.value("a"), Value::ProductPoint(_) | Value::List(_)) {
                    return products::pairing(call);
                }
                let (l, [a, b]) = torsion_pair(call)?;
                Ok(Value::element(a.field(), &weil_pairing(&l, &a, &b)?))
            },
        },
        Builtin {
            usage: "tate_pairing(n, a, b)",
            about: "The reduced Tate pairing f_a(D_b)^((q − 1)/n) of a class a that n kills with any class b, where f_a has \
                divisor n·D_a. Here F_q is the larger of their two fields, and n must divide q − 1. On a product it is the \
                product of the pairings on the factors.",
            paper: "",
            example: "tate_pairing(3, T1, b)",
            body: tate,
        },
    ],
};

/// A Jacobian, or the two of a product.
fn jacobians(call: &Call, name: &str) -> Result<Vec<Jacobian>> {
    Ok(match call.value(name) {
        Value::Product(surface) => surface.curves().iter().map(Jacobian::new).collect(),
        _ => vec![call.get(name)?],
    })
}

/// The point that has this class on one factor, and zero on any other.
fn on_factor(jacobians: &[Jacobian], index: usize, class: Class) -> SurfacePoint {
    match (jacobians, index) {
        ([_], _) => SurfacePoint::Class(class),
        (_, 0) => SurfacePoint::Pair([class, jacobians[1].zero()]),
        _ => SurfacePoint::Pair([jacobians[0].zero(), class]),
    }
}

/// Independent generators with their orders. The last joins the largest cyclic factor of each prime, and so on down.
fn invariant_factors(jacobians: &[Jacobian]) -> Result<Vec<(BigUint, SurfacePoint)>> {
    let mut primary = Vec::new();
    for (index, jacobian) in jacobians.iter().enumerate() {
        primary.extend(cyclic_factors(jacobian)?.into_iter().map(|cyclic| (index, cyclic)));
    }
    primary.arrange_by(|(_, cyclic)| (cyclic.prime.clone(), std::cmp::Reverse(cyclic.exponent)));
    let mut joined: Vec<(BigUint, SurfacePoint)> = Vec::new();
    for same_prime in primary.chunk_by(|(_, a), (_, b)| a.prime == b.prime) {
        for (rank, (index, cyclic)) in same_prime.iter().enumerate() {
            let (order, point) =
                (cyclic.prime.pow(cyclic.exponent), on_factor(jacobians, *index, cyclic.generator.clone()));
            match joined.get_mut(rank) {
                Some(known) => *known = (&known.0 * order, known.1.add(&point)),
                None => joined.push((order, point)),
            }
        }
    }
    joined.reverse();
    Ok(joined)
}

/// Every rational point of the argument, zero first.
pub(super) fn elements(call: &Call, name: &str) -> Result<Value> {
    let jacobians = jacobians(call, name)?;
    let order = jacobians.iter().map(Jacobian::order).product::<Result<BigInt>>()?;
    if order > limits::LISTED_CLASSES.into() {
        bail!("the group has {order} elements, and the limit for listing them is {}", limits::LISTED_CLASSES;
            "group_structure(J) gives generators");
    }
    let mut all = vec![on_factor(&jacobians, 0, jacobians[0].zero())];
    for (order, generator) in invariant_factors(&jacobians)? {
        // Each coset is the one before it, moved by the generator.
        for before in 0..all.len() * (usize::try_from(order).expect("it divides the order") - 1) {
            interrupt::poll();
            all.push(all[before].add(&generator));
        }
    }
    Value::list(all.into_iter().map(Value::from))
}

fn tate(call: &mut Call) -> Result<Value> {
    let (n, a, b): (BigInt, SurfacePoint, SurfacePoint) = (call.get("n")?, call.get("a")?, call.get("b")?);
    super::jacobians::check_torsion(call, "n", &n, &[("a", &a)])?;
    if a.classes().len() != b.classes().len() {
        bail!("one of these is a class, and the other a point of a product");
    }
    let field = b.field_over(&a.field_over(a.classes()[0].field())?)?;
    let mut product = field.one();
    for (a, b) in a.classes().iter().zip(b.classes()) {
        let jacobian = a.jacobian().join(b.jacobian())?.base_change(&field)?;
        let value = call.read("n", |_| tate_pairing(&n, &jacobian.lift(a), &jacobian.lift(b)))?;
        product = field.mul(&product, &value);
    }
    Ok(Value::Element(field, product))
}
