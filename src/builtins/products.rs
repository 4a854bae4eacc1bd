//! Products of two elliptic curves, and what the builtins for Jacobians do on them.

use std::sync::Arc;

use num_bigint::BigInt;
use num_integer::Integer;

use super::curves::curve_of;
use super::{Call, Topic};
use crate::algebra::Gf;
use crate::curve::{Class, Curve, Jacobian, j_invariant};
use crate::isogeny::{Surface, SurfacePoint, product_torsion};
use crate::lang::{Builtin, CALLED, Value};
use crate::runtime::error::Result;

pub static TOPIC: Topic = Topic {
    title: "Elliptic curves and their products",
    uses_demo: false,
    builtins: &[
        Builtin {
            usage: "j_invariant(E)",
            about: "The j-invariant of any curve of genus 1.",
            paper: "",
            example: "j_invariant(curve(GF(10007), x^3 + x))",
            body: |call| {
                let curve = curve_of(call, "E")?;
                Ok(Value::element(curve.field(), &call.read("E", |_| j_invariant(&curve))?))
            },
        },
        Builtin {
            usage: "A(P, Q)",
            about: "For a product A = `jacobian([E1, E2])`: its point, from points of the two curves, classes or 0. It adds and \
                scales, and reads as the list of its two classes.",
            paper: "",
            example: "E = curve(GF(13), x^3 + 2*x + 3)\nA = jacobian([E, E])\n2*A(E(4, 6), 0)",
            body: |call| {
                let Value::Product(surface) = call.value(CALLED) else { unreachable!("a product is called") };
                let class = |index: usize, name: &str| {
                    let field = call.value(name).field().unwrap_or_else(|| surface.field().clone());
                    let jacobian = call.read(name, |_| Jacobian::new(&surface.curves()[index]).over(&field))?;
                    call.read(name, |_| super::jacobians::class_of(call, name, &jacobian))
                };
                surface.adopt(&SurfacePoint::Pair([class(0, "P")?, class(1, "Q")?]), surface.field()).map(Value::from)
            },
        },
    ],
};

/// The product that an argument is, or whose two curves it lists.
pub(super) fn product(call: &Call, name: &str) -> Result<Option<Arc<Surface>>> {
    match call.value(name) {
        Value::Product(surface) => Ok(Some(surface.clone())),
        Value::List(_) => {
            let factors = <[Curve; 2]>::try_from(call.get::<Vec<Curve>>(name)?);
            let factors = factors.map_err(|_| call.mismatch(name, "one curve, or two elliptic curves in a list"))?;
            call.read(name, |_| Surface::product(factors)).map(|surface| Some(Arc::new(surface)))
        }
        _ => Ok(None),
    }
}

/// The Frobenius polynomial of an argument, the constant term first.
pub(super) fn frobenius_polynomial(call: &Call, name: &str) -> Result<Vec<BigInt>> {
    let Some(surface) = product(call, name)? else { return curve_of(call, name)?.frobenius_polynomial() };
    let (first, second) = (surface.curves()[0].frobenius_polynomial()?, surface.curves()[1].frobenius_polynomial()?);
    let coefficient = |n: usize| (0..3).filter_map(|i| Some(&first[i] * second.get(n.checked_sub(i)?)?)).sum();
    Ok((0..5).map(coefficient).collect())
}

pub(super) fn order_of_point([first, second]: &[Class; 2]) -> Result<Value> {
    Ok(Value::integer(first.order()?.lcm(&second.order()?)))
}

pub(super) fn base_change(surface: &Surface, field: &Gf) -> Result<Value> {
    let above = |index: usize| surface.curves()[index].base_change(field);
    Ok(Value::Product(Arc::new(Surface::Product([above(0)?, above(1)?]))))
}

/// The Weil pairing of the arguments a and b, which are points of a product.
pub(super) fn pairing(call: &Call) -> Result<Value> {
    let (n, [a, b]) = super::jacobians::torsion_points(call, &|name| call.get(name))?;
    let top = b.field_over(&a.field_over(a.classes()[0].field())?)?;
    let above = |index: usize| a.classes()[index].jacobian().curve().base_change(&top);
    let surface = Surface::product([above(0)?, above(1)?])?;
    Ok(Value::element(&top, &surface.adopt(&a, &top)?.pairing(&n, &surface.adopt(&b, &top)?)?))
}

/// The basis is that of the first curve, and then that of the second.
pub(super) fn torsion_basis(call: &mut Call, surface: &Surface) -> Result<Value> {
    let l = super::isogenies::kernel_level(call, &Jacobian::new(&surface.curves()[0]))?;
    let torsion = product_torsion(surface, l)?;
    let top = torsion[0].field_of_points().compositum(torsion[1].field_of_points())?;
    let point = |n: usize| {
        let class =
            |i: usize| if i == n / 2 { torsion[i].generators()[n % 2].clone() } else { torsion[i].top().zero() };
        surface.adopt(&SurfacePoint::Pair([class(0), class(1)]), &top)
    };
    let entry = |i: usize, j: usize| if i / 2 == j / 2 { torsion[i / 2].frobenius()[j % 2][i % 2] } else { 0 };
    super::counting::torsion_record(call, l, (0..4).map(point).collect::<Result<_>>()?, &entry)
}
