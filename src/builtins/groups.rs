//! The group of rational classes: its structure, its elements and its pairings.

use super::shared::{check_torsion, torsion_pair, two_points};
use super::{Call, Topic};
use crate::runtime::items::Gather;
use num_bigint::BigInt;

use crate::algebra::{Ring, primes};
use crate::curve::{Unit, discrete_log};
use crate::functions::tate_pairing;
use crate::isogeny::{Variety, VarietyPoint};
use crate::lang::{Builtin, Value};
use crate::runtime::draws::OrMiss;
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
            usage: "discrete_log(a, b)",
            about: "The least n ≥ 0 with a = n·b, for points, classes or points of a product, or with a = bⁿ in a field. For a list b, a list of \
                coefficients, each below the order of its base; they are unique if the bases are independent. It is an error if there is none. \
                The primes of the order may have up to 56 bits.",
            paper: "",
            example: "discrete_log(1000*b, b)\ndiscrete_log(2*T1 + T2, [T1, T2])\ndiscrete_log(K(5), K(11))",
            body: logarithm,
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

fn logarithm(call: &mut Call) -> Result<Value> {
    let (target, given) = (call.value("a"), call.value("b"));
    // On a product, one point may itself be a list.
    let is_one_point = target.as_list().is_some() && given.as_point().is_some();
    let list = given.as_list().filter(|_| !is_one_point);
    let bases = list.as_ref().map_or(std::slice::from_ref(given), |list| list.items());
    let (found, cause) = match target.as_point() {
        Some(point) => {
            (among_points(call, point, bases)?, if list.is_some() { "in the span of these" } else { "a multiple of b" })
        }
        None => {
            (among_units(call, bases)?, if list.is_some() { "a product of powers of these" } else { "a power of b" })
        }
    };
    let mut logs =
        found.ok_or_else(|| error!("there is no logarithm: a is not {cause}"))?.into_iter().map(Value::integer);
    if list.is_some() { Value::list(logs) } else { Ok(logs.next().expect("there is one base")) }
}

fn among_points(call: &Call, target: VarietyPoint, bases: &[Value]) -> Result<Option<Vec<BigInt>>> {
    let is_alike = |base: &VarietyPoint| base.classes().len() == target.classes().len();
    let bases: Option<Vec<_>> = bases.iter().map(|base| base.as_point().filter(is_alike)).gather();
    let bases = bases.ok_or_else(|| call.mismatch("b", "a point of the same group as a, or a list of them"))?;
    let variety = target.variety();
    let fields = bases.iter().try_fold(target.field().clone(), |top, base| base.field_over(&top));
    let all = call.read("b", |_| {
        let top = fields?;
        let lifted = [target.clone()].iter().chain(&bases).map(|point| point.over(&top)).gather::<Result<Vec<_>>>()?;
        variety.adopt_all(&lifted)
    })?;
    // An order is found in the field that its point came over.
    let order = |base: &VarietyPoint| bases[all[1..].iter().position(|own| own == base).unwrap_or(0)].order();
    discrete_log(&all[0], &all[1..], &order)
}

fn among_units(call: &Call, bases: &[Value]) -> Result<Option<Vec<BigInt>>> {
    let values = [std::slice::from_ref(call.value("a")), bases].concat();
    if call.value("a").as_scalar().is_none() {
        return Err(call.mismatch("a", "a point, a class or a field element"));
    }
    if bases.iter().any(|base| base.as_scalar().is_none()) {
        return Err(call.mismatch("b", "a field element like a, or a list of them"));
    }
    let Some(k) = &Value::unify(&values)?.0.field().cloned() else {
        bail!("a logarithm is taken in a finite field"; "write discrete_log(K(a), K(b))")
    };
    let units =
        values.iter().map(|value| Ok(Unit(k.clone(), value.formula_into(k)?.element()?))).gather::<Result<Vec<_>>>()?;
    if let Some(index) = units.iter().position(|Unit(_, a)| k.is_zero(a)) {
        return call.read(if index == 0 { "a" } else { "b" }, |_| {
            bail!("there is no logarithm: 0 is not in the group of units")
        });
    }
    let order = |Unit(_, a): &Unit| {
        primes::order(vec![k.order() - 1u32], &|n| k.is_one(&k.pow_big(a, n)))?.or_fault("an order")
    };
    discrete_log(&units[0], &units[1..], &order)
}
