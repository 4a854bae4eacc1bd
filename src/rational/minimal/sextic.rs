//! Minimal models in genus 2, by Liu's criterion.
//!
//! A model over Z is a sextic F = 4f + h², which is a square modulo 4. Dividing F by p² divides the discriminant by p²⁰, and
//! x ↦ x₀ + px multiplies it by p³⁰. In even genus, a model is minimal at p if no x₀ in P¹(F_p) then lets F be divided twice.

use num_bigint::BigInt;
use num_integer::Integer;

use super::primes_to_try;
use super::reduction::{norm, reduce};
use crate::algebra::{Gf, PolyRing, Ring};
use crate::rational::forms::{numerators, of_integers, reduced, substituted};
use crate::rational::integers::{content, over, ratio, whole};
use crate::rational::invariants::igusa_integers;
use crate::rational::{Curve, Polynomial, Q, QX};
use crate::runtime::draws::OrMiss;
use crate::runtime::error::Result;
use crate::runtime::interrupt;
use crate::runtime::items::Gather;

/// A minimal model that was given is kept, unless another has a norm that is smaller by this factor.
const WORTH_A_CHANGE: u32 = 16;

fn is_integral(f: &Polynomial) -> bool {
    f.coefficients().iter().all(|c| c.as_integer().is_some())
}

/// The model over Z with this sextic whose h has the coefficients 0 and 1, if there is one.
fn model(sextic: &Polynomial) -> Option<Curve> {
    let parity = |n: usize| Q.integer(QX.coefficient(sextic, 2 * n).numerator().is_odd().into());
    let h = QX.poly((0..4).map(parity).gather());
    let f = QX.scale(&calc!(QX; sextic - h * h), &ratio(1, 4));
    is_integral(&f).then(|| Curve { h, ..Curve::plain(f) })
}

/// The sextic over the largest power of p² that leaves a model over Z, with the exponent.
fn divided(mut sextic: Polynomial, p: &BigInt) -> (Polynomial, u64) {
    let (factor, mut count) = (over(&Q.one(), &(p * p).into()), 0);
    while let Some(smaller) = Some(QX.scale(&sextic, &factor)).filter(|smaller| model(smaller).is_some()) {
        interrupt::poll();
        (sextic, count) = (smaller, count + 1);
    }
    (sextic, count)
}

/// The x₀ that may improve the model.
fn centres(sextic: &Polynomial, p: &BigInt) -> Vec<BigInt> {
    if *p == 2.into() {
        return vec![0.into(), 1.into()];
    }
    let k = &Gf::of_prime(p.magnitude());
    let primitive = QX.scale(sextic, &over(&Q.one(), &content(&numerators(sextic)).into()));
    let (polys, image) = (PolyRing(k), reduced(k, &primitive).expect("it is integral"));
    let repeated = polys.gcd(&image, &polys.derivative(&image));
    polys.roots(&repeated).iter().map(|root| k.to_digits(root).into()).gather()
}

/// A model with a smaller power of p in its discriminant, for a sextic that cannot be divided as it is.
fn improved(sextic: &Polynomial, p: &BigInt) -> Option<Polynomial> {
    let mut neighbours = vec![substituted(sextic, 6, &QX.x(), &QX.constant(whole(p)))];
    for centre in centres(sextic, p) {
        neighbours.push(substituted(sextic, 6, &of_integers(&[centre, p.clone()]), &QX.one()));
    }
    neighbours
        .into_iter()
        .map(|neighbour| divided(neighbour, p))
        .find(|(_, count)| *count >= 2)
        .map(|(better, _)| better)
}

pub fn minimal(curve: &Curve) -> Result<Curve> {
    let (given, _) = curve.integral();
    let (mut sextic, mut is_changed) = (given.clone(), !is_integral(&curve.f) || !is_integral(&curve.h));
    let mut invariants = igusa_integers(&given);
    // The content is no invariant, but tells more primes apart.
    invariants.push(content(&invariants) * content(&numerators(&given)));
    for p in primes_to_try(&invariants)? {
        sextic = divided(sextic, &p).0;
        while let Some(better) = improved(&sextic, &p) {
            sextic = better;
        }
    }
    is_changed |= sextic != given;
    let small = reduce(sextic);
    let is_small =
        curve.h.coefficients().iter().all(|c| c.bits() <= 1) && norm(&given) <= norm(&small) * WORTH_A_CHANGE;
    if !is_changed && is_small { Ok(curve.clone()) } else { model(&small).or_fault("the minimal model") }
}
