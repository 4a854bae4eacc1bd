//! Miller's algorithm: the group law together with the values of the functions that it uses.

use num_bigint::BigUint;

use super::{Factor, Model, Mumford};
use crate::algebra::{Poly, Ring};

/// A reduced divisor R that stands for a divisor R + (h), with h(X)/h(Y) as a fraction.
#[derive(Clone)]
pub struct Tracked<E> {
    pub pair: Mumford<E>,
    pub numerator: E,
    pub denominator: E,
}

/// Evaluates functions on the affine parts of two divisors X and Y. A zero or a pole at either makes the
/// numerator or the denominator a non-unit.
pub struct Miller<'a, R: Ring> {
    pub model: &'a Model<R>,
    pub x: &'a Mumford<R::Elem>,
    pub y: &'a Mumford<R::Elem>,
}

impl<R: Ring> Model<R> {
    /// The product of the values of a polynomial at the roots of the monic u.
    pub fn norm(&self, f: &Poly<R::Elem>, u: &Poly<R::Elem>) -> Option<R::Elem> {
        let (r, polys) = (&self.ring, self.polys());
        let [u0, u1, _] = u.coefficients() else { return polys.resultant(u, f) };
        let (mut a, mut b) = (r.zero(), r.zero());
        for c in f.coefficients().iter().rev() {
            (a, b) = (calc!(r; b - a * u1), calc!(r; c - a * u0));
        }
        Some(calc!(r; a * (a * u0 - b * u1) + b * b))
    }
}

impl<R: Ring> Miller<'_, R> {
    pub fn start(&self, pair: &Mumford<R::Elem>) -> Tracked<R::Elem> {
        Tracked { pair: pair.clone(), numerator: self.model.ring.one(), denominator: self.model.ring.one() }
    }

    pub fn add(&self, a: &Tracked<R::Elem>, b: &Tracked<R::Elem>) -> Option<Tracked<R::Elem>> {
        let (r, polys) = (&self.model.ring, self.model.polys());
        let (mut numerator, mut denominator) =
            (r.mul(&a.numerator, &b.numerator), r.mul(&a.denominator, &b.denominator));
        let norm = |f: &Poly<R::Elem>, at: &Mumford<R::Elem>| self.model.norm(f, &at.u).unwrap_or_else(|| r.zero());
        let pair = self.model.add_with(&a.pair, &b.pair, &mut |factor| {
            for (product, here, there) in [(&mut numerator, self.x, self.y), (&mut denominator, self.y, self.x)] {
                *product = match &factor {
                    Factor::Vertical(d) => calc!(r; product * norm(d, here)),
                    Factor::Chord { v, u } => calc!(r; product * norm(&polys.sub(&here.v, v), here) * norm(u, there)),
                };
            }
        })?;
        Some(Tracked { pair, numerator, denominator })
    }

    /// n times a reduced divisor.
    pub fn multiple(&self, pair: &Mumford<R::Elem>, n: &BigUint) -> Option<Tracked<R::Elem>> {
        let Some(top) = n.bits().checked_sub(1) else { return Some(self.start(&self.model.zero())) };
        let start = self.start(pair);
        (0..top).rev().try_fold(start.clone(), |sum, bit| {
            let double = self.add(&sum, &sum)?;
            if n.bit(bit) { self.add(&double, &start) } else { Some(double) }
        })
    }
}
