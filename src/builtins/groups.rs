//! The group of rational classes: its structure, its elements and its pairings.

use super::shared::{check_torsion, torsion_pair, two_points};
use super::{Call, Topic};
use crate::algebra::Ring;
use crate::functions::tate_pairing;
use crate::isogeny::Variety;
use crate::lang::{Builtin, Value};
use crate::runtime::error::Result;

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
                    call.get::<Variety>("J")?.invariant_factors()?.into_iter().unzip();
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
                let [a, b] = torsion_pair(call)?;
                Ok(Value::element(a.field(), &a.pairing(&call.get("l")?, &b)?))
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

fn tate(call: &mut Call) -> Result<Value> {
    check_torsion(call, "n", "a")?;
    let (n, [a, b]) = (call.get("n")?, two_points(call)?);
    let mut product = a.field().one();
    for (a, b) in a.classes().iter().zip(b.classes()) {
        product = a.field().mul(&product, &call.read("n", |_| tate_pairing(&n, a, b))?);
    }
    Ok(Value::element(a.field(), &product))
}
