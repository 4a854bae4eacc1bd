//! The rational maps of section 6.1.

use std::borrow::Cow;

use crate::algebra::{Fe, Fraction, Fractions, Gf, Modular, Poly, PolyRing, Ring};
use crate::curve::{Curve, Mumford};
use crate::runtime::items::Gather;
use crate::runtime::parallel::over;

pub type RationalFunction = Fraction<Poly<Fe>>;

/// A map F from a curve to a Jacobian. In genus 2, F(u, v) is the Mumford pair (x² − Sx + P, v·(Rx + T)). In
/// genus 1 it is the point (X, v·Y), or in characteristic 2 (X, v·Y + Z).
#[derive(Clone)]
pub struct RationalMaps {
    pub field: Gf,
    /// [S, P, R, T], [X, Y] or [X, Y, Z]. The methods that evaluate or negate are for odd characteristic.
    pub fractions: Vec<RationalFunction>,
    /// In genus 2, Q = y(Q₁)·y(Q₂), if it has been worked out. No image needs it.
    pub norm: Option<RationalFunction>,
}

impl RationalMaps {
    /// From [S, P, R, T, Q] or [X, Y].
    pub fn new(field: &Gf, mut fractions: Vec<RationalFunction>) -> RationalMaps {
        let norm = if fractions.len() == 5 { fractions.pop() } else { None };
        RationalMaps { field: field.clone(), fractions, norm }
    }

    pub fn lift(&self, field: &Gf) -> Cow<'_, RationalMaps> {
        if *field == self.field {
            return Cow::Borrowed(self);
        }
        let lift = |fraction: &RationalFunction| fraction.map(|f| field.embed_poly(&self.field, f));
        Cow::Owned(RationalMaps {
            field: field.clone(),
            fractions: self.fractions.iter().map(lift).gather(),
            norm: self.norm.as_ref().map(lift),
        })
    }

    pub fn neg(&self) -> RationalMaps {
        let mut negated = self.clone();
        let ordinates = &mut negated.fractions[self.fractions.len() / 2..];
        ordinates.iter_mut().for_each(|fraction| *fraction = Fractions(PolyRing(&self.field)).neg(fraction));
        negated
    }

    /// A map between elliptic curves, on their equations y² + hy = f in place of the completed squares.
    pub fn on_equations(&self, source: &Curve, target: &Curve) -> RationalMaps {
        let (k, polys, ring) = (&self.field, PolyRing(&self.field), Fractions(PolyRing(&self.field)));
        let [x, slope] = &self.fractions[..] else { return self.clone() };
        let [own, other] = [source, target].map(|curve| k.embed_poly(curve.field(), &curve.shift()));
        let at_image = polys.evaluate_in(&other, &ring, |c| ring.whole(polys.constant(c.clone())), x);
        let offset =
            (!own.is_zero() || !other.is_zero()).then(|| calc!(ring; slope * ring.whole(own.clone()) - at_image));
        RationalMaps::new(k, self.fractions.iter().cloned().chain(offset).gather())
    }

    /// The image of an affine point, unless it is a pole.
    pub fn evaluate(&self, [u, v]: &[Fe; 2]) -> Option<Mumford<Fe>> {
        let k = &self.field;
        let polys = PolyRing(k);
        let value = |f: &RationalFunction| k.div(&polys.evaluate(&f.numerator, u), &polys.evaluate(&f.denominator, u));
        let (abscissae, over_v) = match &self.fractions[..] {
            [s, p, r, t] => (vec![value(p)?, k.neg(&value(s)?), k.one()], vec![value(t)?, value(r)?]),
            [x, y] => (vec![k.neg(&value(x)?), k.one()], vec![value(y)?]),
            _ => unreachable!("the target has genus 1 or 2"),
        };
        Some(Mumford { u: polys.poly(abscissae), v: polys.scale(&polys.poly(over_v), v), tilt: 0 })
    }

    /// The same map in genus 2, after the source has been moved by (u, v) ↦ (1/u, −v/u³).
    pub fn inverted(&self) -> RationalMaps {
        let k = &self.field;
        let polys = PolyRing(k);
        let all: Vec<_> = self.fractions.iter().chain(&self.norm).enumerate().gather();
        let fractions = over(self.fractions[0].denominator.degree(), &all, |&(index, f)| {
            // R and T are multiplied by v, so they take its factor −1/u³.
            let is_ordinate = matches!(index, 2 | 3);
            let degree = f.numerator.degree().max(f.denominator.degree());
            let numerator = polys.reverse(&f.numerator, degree);
            let denominator = polys.reverse(&f.denominator, degree + 3 * usize::from(is_ordinate));
            let common_zeros = polys.valuation(&numerator).min(polys.valuation(&denominator));
            let to_monic = k.inverse(&polys.leading(&denominator)).expect("a denominator is not zero");
            let signed = if is_ordinate { k.neg(&to_monic) } else { to_monic.clone() };
            let finish = |part, scale| polys.scale(&polys.lower(part, common_zeros), scale);
            Fraction { numerator: finish(&numerator, &signed), denominator: finish(&denominator, &to_monic) }
        });
        RationalMaps::new(k, fractions)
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

/// The fractions modulo a polynomial, with one inversion for all.
pub fn residues(ring: &Modular<Gf>, fractions: &[RationalFunction]) -> Option<Vec<Poly<Fe>>> {
    // Modulo a quadratic, the powers of x are found once for all.
    let (k, polys, degree) = (ring.polys.0, ring.polys, ring.modulus.degree());
    let longest = fractions.iter().map(|f| f.numerator.degree().max(f.denominator.degree())).max().unwrap_or(0);
    let rows = (degree == 2).then(|| {
        let [u0, u1] = polys.padded(ring.modulus).map(|c| k.neg(&c));
        let mut rows = [vec![k.one(), k.zero()], vec![k.zero(), k.one()]];
        for n in 1..longest {
            let next = [k.mul(&u0, &rows[1][n]), calc!(k; rows[0][n] + u1 * rows[1][n])];
            rows.iter_mut().zip(next).for_each(|(row, entry)| row.push(entry));
        }
        rows
    });
    let reduce = |f: &Poly<Fe>| match (&rows, f.coefficients()) {
        (Some(rows), [c0, c1, higher @ ..]) => polys
            .poly(rows.iter().zip([c0, c1]).map(|(row, c)| k.add(c, &k.scalar_product(&row[2..], higher))).gather()),
        _ => ring.reduce(f),
    };
    // Neighbours often share their denominator.
    let groups = || fractions.chunk_by(|a, b| a.denominator == b.denominator);
    let mut inverses: Vec<_> = groups().map(|group| reduce(&group[0].denominator)).gather();
    ring.invert_all(&mut inverses)?;
    let pairs = groups().zip(&inverses).flat_map(|(group, inverse)| group.iter().map(move |f| (f, inverse)));
    Some(pairs.map(|(f, inverse)| ring.mul(&reduce(&f.numerator), inverse)).gather())
}
