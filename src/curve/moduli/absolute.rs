//! Absolute invariants: lists that are equal exactly for curves, or products, that are isomorphic over the closure.
//!
//! A list has as many entries as the moduli space has dimensions, so lists of different kinds differ. Each commutes with
//! base change and with Frobenius.

use super::equation::Equation;
use super::normal::Normal;
use crate::algebra::{Fe, Gf, Poly, PolyRing, Ring};
use crate::curve::{Curve, Igusa, igusa_invariants, j_invariant};
use crate::runtime::draws::OrMiss;
use crate::runtime::error::Result;
use crate::runtime::items::Gather;

const STAGE: &str = "the absolute invariants";

pub fn absolute_invariants(curve: &Curve) -> Result<Vec<Fe>> {
    let k = curve.field();
    Ok(match curve.genus() {
        1 => vec![j_invariant(curve)?],
        2 if curve.is_hyperelliptic() => from_igusa(k, igusa_invariants(curve))?.into(),
        2 if k.characteristic().bit(0) => {
            from_igusa(k, Igusa::new(k).invariants(&Normal::new(curve)?.equation.f))?.into()
        }
        2 => in_even_characteristic(k, &Normal::new(curve)?.equation)?.into(),
        genus => {
            bail!("this needs genus 1 or 2, and the curve has genus {genus}"; "is_isomorphic(C, D) also serves in genus 3")
        }
    })
}

/// The sum and the product of the j-invariants of two curves over one field.
pub fn product_invariants([first, second]: &[Curve; 2]) -> Result<[Fe; 2]> {
    let (k, a, b) = (first.field(), j_invariant(first)?, j_invariant(second)?);
    Ok([k.add(&a, &b), k.mul(&a, &b)])
}

/// In odd characteristic a curve is the point (J₂ : J₄ : J₆ : J₁₀) with weights 1, 2, 3 and 5, where J₁₀ ≠ 0. Once J₁₀ = 1
/// only a fifth root of unity is left to choose, and the first invariant that is not zero fixes it.
pub fn from_igusa(k: &Gf, [j2, j4, j6, _, j10]: [Fe; 5]) -> Result<[Fe; 3]> {
    let over = k.inverse(&j10).or_fault(STAGE)?;
    Ok(if !k.is_zero(&j2) {
        [k.pow(&j2, 5), calc!(k; k.pow(&j2, 3) * j4), calc!(k; j2 * j2 * j6)].map(|top| k.mul(&top, &over))
    } else if !k.is_zero(&j4) {
        [k.zero(), calc!(k; k.pow(&j4, 5) * over * over), calc!(k; j4 * j6 * over)]
    } else {
        [k.zero(), k.zero(), k.mul(&k.pow(&j6, 5), &k.pow(&over, 3))]
    })
}

/// With w = y/h the curve is w² + w = f/h². Over the closure it has one of Igusa's normal forms, by the number of roots of
/// the cubic form h. The first entry that is not zero tells which.
///
/// | Roots | w² + w | Unique up to | Invariants |
/// |---|---|---|---|
/// | 3 | αx + β/x + γ/(x + 1) | permutations | αβγ, αβ + βγ + γα, α + β + γ |
/// | 2 | x³ + αx + β/x | x ↦ ζx, with ζ³ = 1 | 0, β³, αβ |
/// | 1 | x⁵ + αx³ | x ↦ ζx, with ζ⁵ = 1 | 0, 0, α⁵ |
fn in_even_characteristic(base: &Gf, Equation { f, h, .. }: &Equation) -> Result<[Fe; 3]> {
    let k = &base.extension(PolyRing(base).splitting_degree(h))?;
    let (polys, [f, h]) = (PolyRing(k), [f, h].map(|part| k.embed_poly(base, part)));
    // A root of the highest multiplicity goes to infinity.
    let highest = polys.factor(&h).into_iter().max_by_key(|(_, multiplicity)| *multiplicity);
    let [f, h] = match highest.filter(|(_, multiplicity)| *multiplicity > 3 - h.degree()) {
        Some((factor, _)) => {
            let root = polys.coefficient(&factor, 0);
            [(f, 6), (h, 3)].map(|(part, degree)| polys.reverse(&polys.translate(&part, &root), degree))
        }
        None => [f, h],
    };
    let over = k.inverse(&polys.leading(&h)).or_fault(STAGE)?;
    let f = polys.scale(&f, &k.square(&over));
    let invariants = match &polys.roots(&h)[..] {
        [first, second] => with_three_poles(k, &f, first, second),
        [root] => with_two_poles(k, &polys.translate(&f, root)),
        _ => with_one_pole(k, &f),
    };
    let [a, b, c] = invariants.or_fault(STAGE)?.map(|invariant| k.restrict(base, &invariant).or_fault(STAGE));
    Ok([a?, b?, c?])
}

/// Adding u² + u for u = √c·t turns the term c·t² into √c·t. This is the coefficient of t after that.
fn folded(k: &Gf, linear: &Fe, square: &Fe) -> Option<Fe> {
    Some(k.add(linear, &k.sqrt(square)?))
}

/// For w² + w = f/((x + a)(x + b))².
fn with_three_poles(k: &Gf, f: &Poly<Fe>, a: &Fe, b: &Fe) -> Option<[Fe; 3]> {
    let (polys, gap) = (PolyRing(k), k.add(a, b));
    // x ↦ a + gap·x moves the finite poles to 0 and 1.
    let powers = k.powers(&gap, 7);
    let moved: [Fe; 7] = polys.padded(&polys.translate(f, a));
    let f = polys.poly((0..7).map(|n| k.div(&k.mul(&moved[n], &powers[n]), &powers[4])).gather::<Option<_>>()?);
    let at_zero = |f: Poly<Fe>| folded(k, &polys.coefficient(&f, 1), &polys.coefficient(&f, 0));
    let (alpha, gamma) = (at_zero(polys.reverse(&f, 6))?, at_zero(polys.translate(&f, &k.one()))?);
    let beta = at_zero(f)?;
    Some([
        calc!(k; alpha * beta * gamma),
        calc!(k; alpha * beta + gamma * (alpha + beta)),
        calc!(k; alpha + beta + gamma),
    ])
}

/// For w² + w = f/x².
fn with_two_poles(k: &Gf, f: &Poly<Fe>) -> Option<[Fe; 3]> {
    let [f0, f1, _, f3, f4, cubic, f6] = PolyRing(k).padded(f);
    let (linear, polar) = (folded(k, &f3, &folded(k, &f4, &f6)?)?, folded(k, &f1, &f0)?);
    Some([k.zero(), k.mul(&k.pow(&polar, 3), &cubic), k.mul(&linear, &polar)])
}

/// For w² + w = f.
fn with_one_pole(k: &Gf, f: &Poly<Fe>) -> Option<[Fe; 3]> {
    let [_, _, _, f3, _, quintic, f6] = PolyRing(k).padded(f);
    Some([k.zero(), k.zero(), k.div(&k.pow(&folded(k, &f3, &f6)?, 5), &k.pow(&quintic, 3))?])
}
