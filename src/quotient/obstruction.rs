//! Why a Jacobian has no rational kernel, and where it has one.
//!
//! A kernel exists exactly when χ = P·P* modulo l, as in `search`. That is enough because, over a finite field, every
//! symplectic or Hermitian space of even dimension has an isotropic half.

use super::search::halves;
use super::{has_level_two, kernels};
use crate::algebra::{Fe, Gf, Matrix, Plain, Poly, PolyRing, Ring};
use crate::curve::Jacobian;
use crate::runtime::error::Result;
use crate::runtime::interrupt;
use crate::runtime::items::Gather;

/// The other levels that are tried, and the largest degree of an extension.
const LEVELS: [u64; 14] = [3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47];
const DEGREES: usize = 1_000;

fn has_half(k: &Gf, q: &Fe, chi: &Poly<Fe>) -> bool {
    !halves(k, q, &PolyRing(k).factor(chi)).is_empty()
}

/// F_l, with q and χ in it.
fn reduction(jacobian: &Jacobian, l: u64) -> Result<(Gf, Fe, Poly<Fe>)> {
    let (k, chi) = jacobian.frobenius_modulo(l)?;
    let q = k.big_integer(&jacobian.field().order().into());
    Ok((k, q, chi))
}

/// The least degree of an extension over which there is a kernel.
fn least_degree(k: &Gf, q: &Fe, chi: &Poly<Fe>) -> Option<usize> {
    let size = chi.degree();
    let companion = Matrix::from_fn(size, size, |i, j| {
        if j + 1 == size { k.neg(&chi.coefficients()[i]) } else { k.integer((i == j + 1).into()) }
    });
    let (mut frobenius, mut order) = (companion.clone(), q.clone());
    (2..=DEGREES).find(|_| {
        interrupt::poll();
        (frobenius, order) = (frobenius.mul(k, &companion), k.mul(&order, q));
        has_half(k, &order, &PolyRing(k).poly(frobenius.characteristic_polynomial(k).into_iter().rev().gather()))
    })
}

/// Frobenius permutes the branch points, and must keep some way of pairing them. It does unless it has a 5-cycle,
/// or one 3-cycle alone.
fn why_no_pairing(jacobian: &Jacobian) -> String {
    let degree = if jacobian.curve().branch_factors().iter().any(|f| f.degree() == 5) { 5 } else { 3 };
    format!(
        "There is no kernel over this field. For l = 2, a kernel puts the branch points in pairs, and Frobenius must keep \
        that pairing. Here it permutes {degree} of them in a cycle that has no partner. \
        `base_change(J, extension(field(J), {degree}))` has one."
    )
}

pub fn why_no_kernel(jacobian: &Jacobian, l: u64) -> Result<String> {
    if l == 2 {
        return Ok(why_no_pairing(jacobian));
    }
    let Ok((k, q, chi)) = &reduction(jacobian, l) else {
        return Ok(format!(
            "There is no kernel over this field. The factors of the division polynomial show that Frobenius preserves no subgroup of that kind for l = {l}."
        ));
    };
    let write = |(f, multiplicity): &(Poly<Fe>, usize)| {
        let power = if *multiplicity > 1 { format!("^{multiplicity}") } else { String::new() };
        format!("({}){power}", PolyRing(k).write(&Plain, f, "x"))
    };
    let factors: Vec<String> = PolyRing(k).factor(chi).iter().map(write).gather();
    let mut text = format!(
        "There is no kernel over this field. Modulo {l}, the Frobenius polynomial has the irreducible factors {}. A kernel \
        needs them to split into two halves of degree {}, with the root q/r in one half for each root r in the other.",
        factors.join("*"),
        jacobian.genus()
    );
    let has_kernel =
        |l: &u64| reduction(jacobian, *l).is_ok_and(|(k, q, chi)| !k.is_zero(&q) && has_half(&k, &q, &chi));
    let two = (has_level_two(jacobian) && !kernels(jacobian, 2)?.is_empty()).then_some(2);
    let levels: Vec<String> =
        two.into_iter().chain(LEVELS.into_iter().filter(has_kernel)).take(4).map(|l| l.to_string()).gather();
    if !levels.is_empty() {
        text += &format!(" There is one for l = {}.", levels.join(", "));
    }
    if let Some(degree) = least_degree(k, q, chi) {
        text += &format!(" For l = {l}, `base_change(J, extension(field(J), {degree}))` has one.");
    }
    Ok(text)
}
