//! Twists: the curves that become isomorphic to a given one over an extension.
//!
//! They match the classes of geometric automorphisms α under α ~ β·α·σ(β)⁻¹, where σ is Frobenius. Each is the descent
//! of the curve along its α.

use num_integer::Integer;

use super::equation::Equation;
use super::normal::Normal;
use super::search::geometric_automorphisms;
use crate::algebra::{Fe, Gf, PolyRing, Ring, Symbol};
use crate::curve::{Curve, Substitution};
use crate::runtime::draws::{OrMiss, private_random};
use crate::runtime::error::Result;
use crate::runtime::items::Gather;

const STAGE: &str = "the twists";

/// A c for which t² = c, or in characteristic 2 t² + t = c, has no solution: the first of a fixed list.
fn twisting_constant(k: &Gf) -> Result<Fe> {
    let polys = PolyRing(k);
    let middle = k.integer((!k.characteristic().bit(0)).into());
    let start = if k.degree().is_odd() { k.zero() } else { k.generator() };
    let random = &mut private_random();
    let small = (0..64).map(|n| k.add(&start, &k.integer(n)));
    let mut candidates = small.chain(std::iter::repeat_with(|| k.random(random))).take(1000);
    candidates.find(|c| polys.is_irreducible(&polys.poly(vec![k.neg(c), middle.clone(), k.one()]))).or_fault(STAGE)
}

/// The symbol in which the twists of a curve are written.
fn symbol(curve: &Curve) -> Symbol {
    if curve.sides().is_some() { curve.symbol().clone() } else { Symbol::x() }
}

/// The twist by y ↦ −y − h, of a curve y² + hy = f of any genus, or of any curve of genus 1 or 2.
pub fn quadratic_twist(curve: &Curve) -> Result<Curve> {
    let (k, polys) = (curve.field(), curve.polys());
    let [f, h] = match curve.sides() {
        Some(_) if curve.is_hyperelliptic() => [curve.model().f.clone(), polys.zero()],
        Some(sides) => sides,
        None if (1..=2).contains(&curve.genus()) => {
            Normal::new(curve).map(|normal| [normal.equation.f, normal.equation.h])?
        }
        None => {
            bail!("a plane curve of genus {} need not have a quadratic twist", curve.genus(); "give a hyperelliptic one as curve(K, f, h)")
        }
    };
    let c = twisting_constant(k)?;
    let f = if h.is_zero() { polys.scale(&f, &c) } else { polys.add(&f, &polys.scale(&polys.square(&h), &c)) };
    Ok(Equation { field: k.clone(), f, h }.tidy().curve(&symbol(curve))?.inheriting_from_twist(curve))
}

/// The descent of a rational equation along an automorphism.
fn twisted_by(equation: &Equation, automorphism: &Substitution) -> Result<Equation> {
    let (base, identity) = (&equation.field, Substitution::identity(&automorphism.ring));
    // The least n with τⁿ = 1. Then σⁿ fixes the automorphism too.
    let degree =
        1 + automorphism.orbit(base, identity.clone()).skip(1).position(|norm| norm == identity).or_fault(STAGE)?;
    let home = base.extension(degree.gcd(&(automorphism.ring.degree() / base.degree())))?;
    let field = base.extension(degree)?;
    let descended = automorphism.restrict(&home).or_fault(STAGE)?.lift(&field).descend(&equation.lift(&field), base)?;
    Ok(descended.restrict(base).or_fault(STAGE)?.tidy())
}

/// One curve of each class, for genus 1 or 2: the curve itself, then its quadratic twist if that is another.
pub fn twists(curve: &Curve) -> Result<Vec<Curve>> {
    let (base, equation) = (curve.field(), Normal::new(curve)?.equation);
    let group = geometric_automorphisms(&equation)?;
    let field = &group.first().or_fault(STAGE)?.ring;
    let conjugators: Vec<_> = group.iter().map(|beta| (beta, beta.conjugate(base).inverse().normalised())).gather();
    let first = [Substitution::identity(field), equation.lift(field).involution()];
    let (mut seen, mut found) = (Vec::new(), Vec::new());
    for (index, alpha) in first.iter().chain(&group).enumerate() {
        if seen.contains(alpha) {
            continue;
        }
        seen.extend(conjugators.iter().map(|(beta, back)| beta.then(alpha).then(back)));
        found.push(match index {
            0 => curve.clone(),
            1 => quadratic_twist(curve)?,
            _ => twisted_by(&equation, alpha)?.curve(&symbol(curve))?,
        });
    }
    Ok(found)
}
