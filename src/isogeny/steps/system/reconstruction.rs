//! From expansions to fractions: the last step of section 6.2.

use super::differential::System;
use super::pullback::terms_used;
use crate::algebra::{Fe, Fraction, Gf, Modular, Poly, PolyRing, Ring};
use crate::curve::Substitution;
use crate::isogeny::steps::maps::fractions::{RationalFunction, RationalMaps, over_common_denominator};
use crate::runtime::draws::{Attempt, OrMiss, Random, retry};
use crate::runtime::error::Result;
use crate::runtime::items::Gather;
use crate::runtime::parallel::{among_threads, over};

/// Series in u − u₀.
pub struct Expansion<const N: usize> {
    pub u0: Fe,
    pub terms: usize,
    pub series: [Poly<Fe>; N],
}

/// The coordinates of a map modulo a polynomial, in the variable t = u − origin: [S, P, R, T] or [X, Y]. The second half
/// of them are called ordinates.
pub struct Residues<const N: usize> {
    origin: Fe,
    modulus: Poly<Fe>,
    values: [Poly<Fe>; N],
    /// The power of t by which the ordinates have been multiplied.
    pole: usize,
}

/// S and P have degree at most 2l, so this many terms determine them.
pub fn terms_needed(l: u64) -> usize {
    4 * l as usize + 2
}

const STAGE: &str = "the reconstruction of the fractions";

/// Brings fractions to lowest terms, given a monic polynomial that holds every factor of their denominators. Most of what
/// cancels is a whole squarefree part of that, and one gcd shows that nothing else does.
fn cancel(polys: PolyRing<Gf>, fractions: &mut [RationalFunction], poles: &Poly<Fe>) {
    for (part, _) in &polys.squarefree_parts(poles) {
        let ring = Modular::new(polys.0, part);
        let divide = |f: &Poly<Fe>| polys.div_rem(f, part).expect("the part is monic");
        let mut product = polys.one();
        for fraction in fractions.iter_mut() {
            // A common factor divides both remainders, so either one stands for the fraction.
            let remainder = loop {
                let (numerator, above) = divide(&fraction.numerator);
                let (denominator, below) = divide(&fraction.denominator);
                match [above, below].into_iter().find(|remainder| !remainder.is_zero()) {
                    Some(remainder) => break remainder,
                    None => *fraction = Fraction { numerator, denominator },
                }
            };
            product = ring.mul(&product, &remainder);
        }
        cancel_within(polys, fractions, &polys.gcd(&product, part));
    }
}

/// Cancels every common factor whose roots are among those of `suspect`.
pub fn cancel_within(polys: PolyRing<Gf>, fractions: &mut [RationalFunction], suspect: &Poly<Fe>) {
    if suspect.degree() == 0 {
        return;
    }
    // The root 0 needs no gcd.
    let others = &polys.lower(suspect, polys.valuation(suspect));
    for fraction in fractions {
        let zeros = polys.valuation(&fraction.numerator).min(polys.valuation(&fraction.denominator));
        *fraction = fraction.map(|f| polys.lower(f, zeros));
        loop {
            let common = polys.gcd(&fraction.denominator, &polys.gcd(&fraction.numerator, others));
            if common.degree() == 0 {
                break;
            }
            *fraction = fraction.map(|f| polys.quotient(f, &common));
        }
    }
}

/// The map over `field`, from its fractions in t = u − origin. In genus 2 the norm is the last.
fn restricted_maps(k: &Gf, field: &Gf, origin: &Fe, fractions: &[RationalFunction]) -> Result<RationalMaps> {
    let restrict = |f: &Poly<Fe>| k.restrict_poly(field, &PolyRing(k).translate(f, &k.neg(origin)));
    let restricted = over(fractions[0].denominator.degree(), fractions, |f| f.try_map(restrict));
    Ok(RationalMaps::new(field, restricted.into_iter().gather::<Option<_>>().or_fault("the field of the fractions")?))
}

impl RationalMaps {
    /// The same with Q = f·(T² + R²P + SRT), for a map from v² = f into a Jacobian of genus 2.
    pub fn with_norm(mut self, f: &Poly<Fe>) -> RationalMaps {
        let (polys, [s, p, r, t], None) = (PolyRing(&self.field), &self.fractions[..], &self.norm) else { return self };
        let (s, p, d) = over_common_denominator(polys, s, p);
        let (r, t, e) = over_common_denominator(polys, r, t);
        let mut norm = [Fraction {
            numerator: calc!(polys; f * (t * t * d + r * (r * p + s * t))),
            denominator: calc!(polys; d * e * e),
        }];
        cancel(polys, &mut norm, &polys.lcm(&d, &e));
        self.norm = norm.into_iter().next();
        self
    }
}

impl<const N: usize> Residues<N> {
    /// Joins expansions by the Chinese remainder theorem. `None` if two are at the same point.
    pub fn join(k: &Gf, expansions: &[Expansion<N>]) -> Option<Self> {
        let polys = PolyRing(k);
        let (first, rest) = expansions.split_first()?;
        let modulus = polys.monomial(k.one(), first.terms);
        let mut known = Residues { origin: first.u0.clone(), modulus, values: first.series.clone(), pole: 0 };
        for expansion in rest {
            // Its own parameter is t + offset.
            let offset = k.sub(&known.origin, &expansion.u0);
            let modulus = polys.translate(&polys.monomial(k.one(), expansion.terms), &offset);
            let local = Modular::new(k, &modulus);
            let inverse = local.inverse(&known.modulus)?;
            for (value, series) in known.values.iter_mut().zip(&expansion.series) {
                let step = calc!(local; (polys.translate(series, &offset) - local.reduce(value)) * inverse);
                *value = calc!(polys; value + step * known.modulus);
            }
            known.modulus = polys.mul(&known.modulus, &modulus);
        }
        Some(known)
    }

    /// The least monic d for which d times each function is a polynomial of at most this degree, twice which is
    /// below that of the modulus. It is the denominator of a random linear combination of them, unless poles cancel there.
    fn common_denominator(
        &self,
        k: &Gf,
        functions: &[&Poly<Fe>],
        degree: usize,
        random: &mut Random,
    ) -> Result<Poly<Fe>> {
        let ring = Modular::new(k, &self.modulus);
        let polys = ring.polys;
        retry("find the denominator of the fractions", || {
            let combination =
                functions.iter().fold(polys.zero(), |sum, f| polys.add(&sum, &polys.scale(f, &k.random(random))));
            // Wrong series would need a denominator of one degree more.
            let (_, denominator) = polys.reconstruct(&combination, &self.modulus, degree).or_fault(STAGE)?;
            (denominator.degree() <= degree).or_fault(STAGE)?;
            functions.iter().all(|f| ring.mul(f, &denominator).degree() <= degree).or_special()?;
            Ok(denominator)
        })
    }

    /// The fractions in t, given a denominator d for the first half of the functions. The ordinates have at most triple
    /// poles where d has double zeros, so d² serves them.
    fn fractions(&self, k: &Gf, denominator: &Poly<Fe>) -> Vec<RationalFunction> {
        let ring = Modular::new(k, &self.modulus);
        let polys = ring.polys;
        let square = polys.square(denominator);
        let fraction = |(index, value): (usize, &Poly<Fe>)| match 2 * index < N {
            true => Fraction { numerator: ring.mul(value, denominator), denominator: denominator.clone() },
            false => Fraction { numerator: ring.mul(value, &square), denominator: polys.shift(&square, self.pole) },
        };
        let mut fractions: Vec<_> = self.values.iter().enumerate().map(fraction).gather();
        cancel(polys, &mut fractions, &polys.shift(denominator, self.pole));
        fractions
    }
}

impl Residues<4> {
    /// The map from v² = f to the Jacobian of y² = h, from [S, P, R, T] to [`terms_needed`] terms in all.
    ///
    /// S, P and the fourth coordinate of the Kummer surface have degree at most 2l, and between them have a pole
    /// wherever R or T has one.
    pub fn to_jacobian(
        &self,
        k: &Gf,
        field: &Gf,
        l: u64,
        [f, h]: [&Poly<Fe>; 2],
        random: &mut Random,
    ) -> Result<RationalMaps> {
        let ring = Modular::new(k, &self.modulus);
        let polys = ring.polys;
        let f = polys.translate(f, &self.origin);
        let [s, p, r, _] = &self.values;

        // The fourth coordinate, up to a combination of the others, and times tᵖᵒˡᵉ as it has a pole at the origin.
        let [_, _, _, h3, h4, h5, h6] = polys.padded(h).map(|c| polys.monomial(c, self.pole));
        let square = ring.square(s);
        let difference = ring.sub(&square, p);
        let slope_squared = calc!(ring; r * r * polys.lower(&f, self.pole));
        let fourth = calc!(ring; slope_squared - h3 * s - h4 * square - difference * (h5 * s + h6 * difference));
        let denominator = self.common_denominator(k, &[s, p, &fourth], 2 * l as usize, random)?;
        let fractions = self.fractions(k, &denominator);
        restricted_maps(k, field, &self.origin, &fractions)
    }
}

impl Residues<2> {
    /// A map of degree l to an elliptic curve, from [X, Y] to 2l + 2 terms in all.
    pub fn to_elliptic_curve(&self, k: &Gf, field: &Gf, l: u64, random: &mut Random) -> Result<RationalMaps> {
        let denominator = self.common_denominator(k, &[&self.values[0]], l as usize, random)?;
        let fractions = self.fractions(k, &denominator);
        restricted_maps(k, field, &self.origin, &fractions)
    }
}

impl System {
    /// The map of an isogeny of this level, over `field`. Each start gives an equal part of the terms that it needs.
    pub fn rational_maps(&self, field: &Gf, level: u64, random: &mut Random) -> Attempt<RationalMaps> {
        let k = self.ring.residue_field();
        let terms = terms_needed(level).div_ceil(self.starts.len());
        let reduce = |f: &Poly<Fe>| k.change_poly_digits(&self.ring, f);
        let expand = |start: usize| {
            let ([u0, _], _) = &self.starts[start];
            let series = self.integrate(start, terms)?.each_ref().map(reduce);
            Ok(Expansion { u0: k.change_digits(&self.ring, u0), terms, series })
        };
        let expansions: Vec<_> = (0..self.starts.len()).map(expand).gather::<Attempt<_>>()?;
        let residues = Residues::join(k, &expansions).or_special()?;
        Ok(residues.to_jacobian(k, field, level, [&reduce(&self.f), &reduce(&self.h)], random)?)
    }

    /// The same from F(O) = 0, where O is the root `origin` of f, or infinity.
    pub fn maps_from_origin(
        &self,
        origin: Option<&Fe>,
        field: &Gf,
        level: u64,
        random: &mut Random,
    ) -> Attempt<RationalMaps> {
        let k = &self.ring;
        let Some(u0) = origin else {
            // u ↦ 1/u brings O to 0.
            let inverted = self.move_source(&Substitution::to_infinity(k, &k.zero()))?;
            return Ok(inverted.maps_from_origin(Some(&k.zero()), field, level, random)?.inverted());
        };
        if self.h.degree() == 6 || terms_needed(level) <= terms_used(level) {
            return self.reconstruct_from_origin(u0, field, level, random);
        }
        let fractions = among_threads(level as usize, || self.fractions_by_pullback(u0, level))?;
        Ok(restricted_maps(k, field, u0, &fractions)?)
    }

    /// The slower way, which also serves a sextic codomain.
    pub fn reconstruct_from_origin(
        &self,
        u0: &Fe,
        field: &Gf,
        level: u64,
        random: &mut Random,
    ) -> Attempt<RationalMaps> {
        let k = &self.ring;
        let terms = terms_needed(level);
        let values = self.integrate_from_origin(u0, terms)?;
        let residues = Residues { origin: u0.clone(), modulus: PolyRing(k).monomial(k.one(), terms), values, pole: 1 };
        Ok(residues.to_jacobian(k, field, level, [&self.f, &self.h], random)?)
    }
}
