//! The rational maps of section 6.1, from their expansions.

use super::differential::System;
use crate::algebra::{Fe, Fraction, Fractions, Gf, Modular, Poly, PolyRing, Ring};
use crate::context::Random;
use crate::curve::Mumford;

pub type RationalFunction = Fraction<Poly<Fe>>;

/// A map F from a curve to a Jacobian. In genus 2, F(u, v) is the Mumford pair (x² − Sx + P, v·(Rx + T)). In
/// genus 1 it is the point (X, v·Y).
#[derive(Clone)]
pub struct RationalMaps {
    pub field: Gf,
    /// [S, P, R, T] or [X, Y].
    pub fractions: Vec<RationalFunction>,
}

/// Series in u − u₀.
pub struct Expansion<const N: usize> {
    pub u0: Fe,
    pub terms: usize,
    pub series: [Poly<Fe>; N],
}

/// Some functions modulo a polynomial, in the variable t = u − origin.
pub struct Residues<const N: usize> {
    pub origin: Fe,
    pub modulus: Poly<Fe>,
    pub values: [Poly<Fe>; N],
}

/// S and P have degree at most 2l, so this many terms determine them.
pub fn terms_needed(l: u64) -> usize {
    4 * l as usize + 2
}

impl<const N: usize> Residues<N> {
    /// Joins expansions by the Chinese remainder theorem. `None` if two are at the same point.
    pub fn join(k: &Gf, expansions: &[Expansion<N>]) -> Option<Self> {
        let (polys, (first, rest)) = (PolyRing(k), expansions.split_first()?);
        let mut known = Residues {
            origin: first.u0.clone(),
            modulus: polys.monomial(k.one(), first.terms),
            values: first.series.clone(),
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

    /// The maps over `field`, given a denominator d for the first half of the functions. The second half, the
    /// ordinates, have at most triple poles where d has double zeros, so d² serves them.
    fn maps(&self, k: &Gf, field: &Gf, denominator: &Poly<Fe>) -> Option<RationalMaps> {
        let (polys, square) = (PolyRing(k), PolyRing(k).square(denominator));
        let fraction = |(index, value): (usize, &Poly<Fe>)| {
            let denominator = if 2 * index < N { denominator } else { &square };
            let in_t =
                Fractions(polys).fraction(Modular::new(k, &self.modulus).mul(value, denominator), denominator.clone());
            in_t.try_map(|f| k.restrict_poly(field, &polys.translate(f, &k.neg(&self.origin))))
        };
        Some(RationalMaps {
            field: field.clone(),
            fractions: self.values.iter().enumerate().map(fraction).collect::<Option<_>>()?,
        })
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
        let (ring, [s, p, r, _]) = (Modular::new(k, &self.modulus), &self.values);
        let [_, _, _, h3, h4, h5, h6] = ring.polys.padded(h).map(|c| ring.polys.constant(c));
        let (f, square) = (ring.polys.translate(f, &self.origin), ring.square(s));
        let difference = ring.sub(&square, p);
        let fourth = calc!(ring; r * r * f - h3 * s - h4 * square - difference * (h5 * s + h6 * difference));
        self.maps(k, field, &self.common_denominator(k, &[s, p, &fourth], 2 * l as usize, random)?)
    }
}

impl Residues<2> {
    /// A map of degree l to an elliptic curve, from [X, Y] to 2l + 2 terms in all.
    pub fn to_elliptic_curve(&self, k: &Gf, field: &Gf, l: u64, random: &mut Random) -> Option<RationalMaps> {
        self.maps(k, field, &self.common_denominator(k, &[&self.values[0]], l as usize, random)?)
    }
}

impl RationalMaps {
    pub fn lift(&self, field: &Gf) -> RationalMaps {
        let fractions =
            self.fractions.iter().map(|fraction| fraction.map(|f| field.embed_poly(&self.field, f))).collect();
        RationalMaps { field: field.clone(), fractions }
    }

    pub fn neg(&self) -> RationalMaps {
        let mut negated = self.clone();
        let ordinates = &mut negated.fractions[self.fractions.len() / 2..];
        ordinates.iter_mut().for_each(|fraction| *fraction = Fractions(PolyRing(&self.field)).neg(fraction));
        negated
    }

    /// The image of an affine point, unless it is a pole.
    pub fn evaluate(&self, [u, v]: &[Fe; 2]) -> Option<Mumford<Fe>> {
        let (k, polys) = (&self.field, PolyRing(&self.field));
        let value = |f: &RationalFunction| k.div(&polys.evaluate(&f.numerator, u), &polys.evaluate(&f.denominator, u));
        let mut values: Vec<Fe> = self.fractions.iter().rev().map(value).collect::<Option<_>>()?;
        let mut abscissae = values.split_off(values.len() / 2);
        abscissae.last_mut().map(|trace| *trace = k.neg(trace))?;
        abscissae.push(k.one());
        Some(Mumford { u: polys.poly(abscissae), v: polys.scale(&polys.poly(values), v), tilt: 0 })
    }

    /// Q = y(Q₁)·y(Q₂), on the source v² = f, for a target of genus 2.
    pub fn product_of_ordinates(&self, f: &Poly<Fe>) -> Option<RationalFunction> {
        let (polys, [s, p, r, t]) = (PolyRing(&self.field), &self.fractions[..]) else { return None };
        // Over common denominators, so that only one gcd is large.
        let ((s, p, d), (r, t, e)) = (over_common_denominator(polys, s, p), over_common_denominator(polys, r, t));
        Some(Fractions(polys).fraction(calc!(polys; f * (t * t * d + r * (r * p + s * t))), calc!(polys; d * e * e)))
    }
}

/// (numerator of a, numerator of b, denominator).
pub fn over_common_denominator(
    polys: PolyRing<Gf>,
    a: &RationalFunction,
    b: &RationalFunction,
) -> (Poly<Fe>, Poly<Fe>, Poly<Fe>) {
    if a.denominator == b.denominator {
        return (a.numerator.clone(), b.numerator.clone(), a.denominator.clone());
    }
    let denominator = polys.lcm(&a.denominator, &b.denominator);
    let [a, b] = [a, b].map(|f| polys.mul(&f.numerator, &polys.quotient(&denominator, &f.denominator)));
    (a, b, denominator)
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
}
