//! A curve of genus 2 from Igusa's invariants, by one method for every odd characteristic and automorphism group.
//!
//! Joubert's six cubic invariants z₀, …, z₅ of six ordered points on the line are the roots of
//! z⁶ − J₂z⁴ + 8J₄z² + 64√J₁₀·z − 16J₆, and the cross-ratios of the points are ratios of sums zᵢ + zⱼ. That gives
//! the branch points over the splitting field. Their conjugates have the same invariants, so a Möbius map joins the
//! two sets, and the curve descends along it.

use super::branch_points::find_substitution;
use super::equation::{Equation, PATIENCE};
use super::igusa::are_proportional;
use crate::algebra::{Fe, Gf, Poly, PolyRing, Ring};
use crate::curve::{Curve, Substitution, igusa_invariants};
use crate::runtime::draws::{OrMiss, private_random};
use crate::runtime::error::Result;

const STAGE: &str = "the curve with these invariants";

/// Rosenhain's form x(x − 1)(x − λ)(x − μ)(x − ν), with the field of the zᵢ.
fn rosenhain(base: &Gf, [j2, j4, j6, _, j10]: &[Fe; 5]) -> Result<(Gf, Poly<Fe>)> {
    // Multiplying each J₂ₙ by J₁₀ⁿ keeps the curve, and makes J₁₀ a square.
    let (square, cube) = (base.square(j10), base.pow(j10, 3));
    let [c0, c1, c2, c4] =
        [calc!(base; -16 * j6 * cube), base.times(64, &cube), calc!(base; 8 * j4 * square), calc!(base; -j2 * j10)];
    let sextic = PolyRing(base).poly(vec![c0, c1, c2, base.zero(), c4, base.zero(), base.one()]);
    let field = base.extension(PolyRing(base).splitting_degree(&sextic))?;
    let (k, polys) = (&field, PolyRing(&field));
    let mut z = Vec::new();
    for (factor, multiplicity) in PolyRing(base).factor(&sextic) {
        let root = polys.one_root(&k.embed_poly(base, &factor));
        (0..multiplicity).for_each(|_| z.extend(k.conjugates_over(base, &root)));
    }
    let mut f = polys.mul(&polys.x(), &polys.linear(&k.one()));
    for [a, b, c, d] in [[2, 4, 3, 5], [0, 5, 1, 4], [1, 3, 0, 2]] {
        let ratio = k.div(&k.add(&z[a], &z[b]), &k.add(&z[c], &z[d])).or_fault(STAGE)?;
        f = polys.mul(&f, &polys.linear(&k.neg(&ratio)));
    }
    Ok((field, f))
}

/// Among the Möbius maps from the branch points to their conjugates, the one for which τⁿ is a scalar for the least
/// multiple n of the degree of their field: the map, n and that scalar.
fn map_to_conjugate(base: &Gf, k: &Gf, f: &Poly<Fe>) -> Result<(Substitution, usize, Fe)> {
    let conjugate = PolyRing(k).map(f, |c| k.frobenius_power(c, base.degree()));
    let mut found = Vec::new();
    find_substitution(&Curve::plain(k, f.clone())?, &Curve::plain(k, conjugate)?, &mut |map, _| {
        let powers = map.orbit(base, Substitution::identity(k)).enumerate().step_by(k.degree() / base.degree()).skip(1);
        let scalar = |(n, power): (usize, Substitution)| {
            let [a, b, c, d] = power.matrix;
            (a == d && k.is_zero(&b) && k.is_zero(&c)).then_some((n, a))
        };
        // A Möbius map that permutes six points has order at most 6.
        let least = powers.take(6).find_map(scalar);
        found.extend(least.map(|(n, scalar)| (map, n, scalar)));
        None
    })?;
    let (map, degree, scalar) = found.into_iter().min_by_key(|(_, n, _)| *n).or_fault(STAGE)?;
    Ok((map, degree, k.restrict(base, &scalar).or_fault(STAGE)?))
}

/// An element with this norm.
fn with_norm(field: &Gf, base: &Gf, norm: &Fe) -> Option<Fe> {
    let (polys, random) = (PolyRing(base), &mut private_random());
    (0..PATIENCE).find_map(|_| {
        let draw = field.random(random);
        let rest = polys.constant(base.div(norm, &field.norm(base, &draw))?);
        let root = polys.roots(&polys.sub(&polys.monomial(base.one(), field.degree() / base.degree()), &rest)).pop()?;
        Some(field.mul(&draw, &field.embed(base, &root)))
    })
}

/// A monic f over the base whose roots are the image of those of this one.
fn descend(base: &Gf, k: &Gf, f: Poly<Fe>) -> Result<Poly<Fe>> {
    let (map, degree, scalar) = map_to_conjugate(base, k, &f)?;
    let field = base.extension(degree)?;
    let scale = with_norm(&field, base, &base.inverse(&scalar).or_fault(STAGE)?).or_fault(STAGE)?;
    let matrix = map.lift(&field).matrix.map(|entry| field.mul(&entry, &scale));
    let map = Substitution::new(&field, matrix, field.one());
    let equation = Equation { field: k.clone(), f, h: PolyRing(k).zero() }.lift(&field);
    field.restrict_poly(base, &PolyRing(&field).normalise(&map.descend(&equation, base)?.f)).or_fault(STAGE)
}

/// A curve over this field of odd characteristic with the invariants [J₂, J₄, J₆, J₈, J₁₀], up to their weights.
pub fn curve_from_invariants(base: &Gf, invariants: &[Fe; 5]) -> Result<Curve> {
    let [j2, j4, j6, j8, j10] = invariants;
    if base.is_zero(j10) {
        bail!("the last invariant is zero over {base}, so no smooth curve has these"; "it is the discriminant, up to a power of 2");
    }
    if base.times(4, j8) != calc!(base; j2 * j6 - j4 * j4) {
        bail!("these are not Igusa's [J2, J4, J6, J8, J10], which have 4*J8 = J2*J6 - J4^2");
    }
    let (field, f) = rosenhain(base, invariants)?;
    let f = field.restrict_poly(base, &f).map_or_else(|| descend(base, &field, f), Ok)?;
    let curve = Curve::plain(base, f)?;
    are_proportional(base, &igusa_invariants(&curve), invariants).then_some(curve).or_fault(STAGE)
}
