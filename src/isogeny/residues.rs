//! From expansions to fractions: the last step of section 6.2.

use super::differential::System;
use super::fractions::{RationalFunction, RationalMaps, over_common_denominator};
use crate::algebra::{Fe, Fraction, Gf, Modular, Poly, PolyRing, Ring};
use crate::context::Random;
use crate::curve::Substitution;
use crate::parallel::{among_threads, over};

/// Series in u − u₀.
pub struct Expansion<const N: usize> {
    pub u0: Fe,
    pub terms: usize,
    pub series: [Poly<Fe>; N],
}

/// Some functions modulo a polynomial, in the variable t = u − origin. The second half of them are ordinates.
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

/// Brings fractions to lowest terms, given coprime squarefree polynomials that hold every factor of their denominators.
/// Most of what cancels is a whole part, and one gcd shows that nothing else does.
fn cancel(polys: PolyRing<Gf>, fractions: &mut [RationalFunction], parts: &[Poly<Fe>]) {
    for part in parts {
        let (ring, divide) =
            (Modular::new(polys.0, part), |f: &Poly<Fe>| polys.div_rem(f, part).expect("the part is monic"));
        let mut product = polys.one();
        for fraction in fractions.iter_mut() {
            let [mut above, mut below] = [&fraction.numerator, &fraction.denominator].map(divide);
            while above.1.is_zero() && below.1.is_zero() {
                *fraction = Fraction { numerator: above.0, denominator: below.0 };
                [above, below] = [&fraction.numerator, &fraction.denominator].map(divide);
            }
            // A common factor divides both remainders.
            product = ring.mul(&product, if above.1.is_zero() { &below.1 } else { &above.1 });
        }
        cancel_within(polys, fractions, &polys.gcd(&product, part));
    }
}

/// Cancels every common factor whose roots are among those of `suspect`.
pub fn cancel_within(polys: PolyRing<Gf>, fractions: &mut [RationalFunction], suspect: &Poly<Fe>) {
    for fraction in fractions.iter_mut().filter(|_| suspect.degree() > 0) {
        let zeros = polys.valuation(&fraction.numerator).min(polys.valuation(&fraction.denominator));
        *fraction = fraction.map(|f| polys.lower(f, zeros));
        let suspect = &polys.lower(suspect, polys.valuation(suspect));
        while let Some(common) =
            Some(polys.gcd(&fraction.denominator, &polys.gcd(&fraction.numerator, suspect))).filter(|g| g.degree() > 0)
        {
            *fraction = fraction.map(|f| polys.quotient(f, &common));
        }
    }
}

/// The map over `field`, from its fractions in t = u − origin. In genus 2 the norm is the last.
fn descend(k: &Gf, field: &Gf, origin: &Fe, fractions: &[RationalFunction]) -> Option<RationalMaps> {
    let restrict = |f: &Poly<Fe>| k.restrict_poly(field, &PolyRing(k).translate(f, &k.neg(origin)));
    let restricted = over(fractions[0].denominator.degree(), fractions, |f| f.try_map(restrict));
    Some(RationalMaps::new(field, restricted.into_iter().collect::<Option<_>>()?))
}

impl<const N: usize> Residues<N> {
    /// Joins expansions by the Chinese remainder theorem. `None` if two are at the same point.
    pub fn join(k: &Gf, expansions: &[Expansion<N>]) -> Option<Self> {
        let (polys, (first, rest)) = (PolyRing(k), expansions.split_first()?);
        let mut known = Residues {
            origin: first.u0.clone(),
            modulus: polys.monomial(k.one(), first.terms),
            values: first.series.clone(),
            pole: 0,
        };
        for expansion in rest {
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
    /// below that of the modulus. The answer is proved; an unlucky mixture gives `None`.
    fn common_denominator(
        &self,
        k: &Gf,
        functions: &[&Poly<Fe>],
        degree: usize,
        random: &mut Random,
    ) -> Option<Poly<Fe>> {
        let ring = Modular::new(k, &self.modulus);
        let mixture =
            functions.iter().fold(ring.zero(), |sum, f| ring.add(&sum, &ring.polys.scale(f, &k.random(random))));
        let denominator = ring.polys.reconstruct(&mixture, &self.modulus, degree)?.1;
        (denominator.degree() <= degree && functions.iter().all(|f| ring.mul(f, &denominator).degree() <= degree))
            .then_some(denominator)
    }

    /// The fractions in t, given a denominator d for the first half of the functions. The ordinates have at most triple
    /// poles where d has double zeros, so d² serves them. Also gives the parts of d.
    fn fractions(&self, k: &Gf, denominator: &Poly<Fe>) -> (Vec<RationalFunction>, Vec<Poly<Fe>>) {
        let (polys, ring) = (PolyRing(k), Modular::new(k, &self.modulus));
        let square = polys.square(denominator);
        let fraction = |(index, value): (usize, &Poly<Fe>)| match 2 * index < N {
            true => Fraction { numerator: ring.mul(value, denominator), denominator: denominator.clone() },
            false => Fraction { numerator: ring.mul(value, &square), denominator: polys.shift(&square, self.pole) },
        };
        let mut fractions: Vec<_> = self.values.iter().enumerate().map(fraction).collect();
        let parts: Vec<_> =
            polys.squarefree_parts(&polys.shift(denominator, self.pole)).into_iter().map(|(part, _)| part).collect();
        cancel(polys, &mut fractions, &parts);
        (fractions, parts)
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
    ) -> Option<RationalMaps> {
        let (ring, polys, [s, p, r, _]) = (Modular::new(k, &self.modulus), PolyRing(k), &self.values);
        let [_, _, _, h3, h4, h5, h6] = polys.padded(h).map(|c| polys.monomial(c, self.pole));
        let (f, square) = (polys.translate(f, &self.origin), ring.square(s));
        let difference = ring.sub(&square, p);
        let fourth = calc!(ring; r * r * polys.lower(&f, self.pole) - h3 * s - h4 * square - difference * (h5 * s + h6 * difference));
        let (mut fractions, parts) =
            self.fractions(k, &self.common_denominator(k, &[s, p, &fourth], 2 * l as usize, random)?);

        let ((s, p, d), (r, t, e)) = (
            over_common_denominator(polys, &fractions[0], &fractions[1]),
            over_common_denominator(polys, &fractions[2], &fractions[3]),
        );
        fractions.push(Fraction {
            numerator: calc!(polys; f * (t * t * d + r * (r * p + s * t))),
            denominator: calc!(polys; d * e * e),
        });
        cancel(polys, &mut fractions[4..], &parts);
        descend(k, field, &self.origin, &fractions)
    }
}

impl Residues<2> {
    /// A map of degree l to an elliptic curve, from [X, Y] to 2l + 2 terms in all.
    pub fn to_elliptic_curve(&self, k: &Gf, field: &Gf, l: u64, random: &mut Random) -> Option<RationalMaps> {
        let fractions = self.fractions(k, &self.common_denominator(k, &[&self.values[0]], l as usize, random)?).0;
        descend(k, field, &self.origin, &fractions)
    }
}

impl System {
    /// The map of an isogeny of this level, over `field`. The starts share the terms that it needs.
    pub fn rational_maps(&self, field: &Gf, level: u64, random: &mut Random) -> Option<RationalMaps> {
        let (k, terms) = (self.ring.residue_field(), terms_needed(level).div_ceil(self.starts.len()));
        let reduce = |f: &Poly<Fe>| k.change_poly_digits(&self.ring, f);
        let expand = |start: usize| {
            let u0 = k.change_digits(&self.ring, &self.starts[start].0[0]);
            Some(Expansion { u0, terms, series: self.integrate(start, terms)?.each_ref().map(reduce) })
        };
        let expansions: Vec<_> = (0..self.starts.len()).map(expand).collect::<Option<_>>()?;
        Residues::join(k, &expansions)?.to_jacobian(k, field, level, [&reduce(&self.f), &reduce(&self.h)], random)
    }

    /// The same from F(O) = 0, where O is the root `origin` of f, or infinity.
    pub fn maps_from_origin(
        &self,
        origin: Option<&Fe>,
        field: &Gf,
        level: u64,
        random: &mut Random,
    ) -> Option<RationalMaps> {
        let k = &self.ring;
        let Some(u0) = origin else {
            return Some(
                self.move_source(&Substitution::to_infinity(k, &k.zero()))?
                    .maps_from_origin(Some(&k.zero()), field, level, random)?
                    .inverted(),
            );
        };
        match among_threads(level as usize, || self.fractions_by_pullback(u0, level)) {
            Some(fractions) => descend(k, field, u0, &fractions),
            None => self.reconstruct_from_origin(u0, field, level, random),
        }
    }

    /// The slower way, which also serves a sextic codomain.
    pub fn reconstruct_from_origin(
        &self,
        u0: &Fe,
        field: &Gf,
        level: u64,
        random: &mut Random,
    ) -> Option<RationalMaps> {
        let (k, terms) = (&self.ring, terms_needed(level));
        let values = self.integrate_from_origin(u0, terms)?;
        let residues = Residues { origin: u0.clone(), modulus: PolyRing(k).monomial(k.one(), terms), values, pole: 1 };
        (0..2).find_map(|_| residues.to_jacobian(k, field, level, [&self.f, &self.h], random))
    }
}
