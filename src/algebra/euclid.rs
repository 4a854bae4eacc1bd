//! Euclid's algorithm on polynomials: gcd, inverses, resultants and rational reconstruction.
//!
//! Over a local ring these give `None` when a remainder has a leading coefficient that is not a unit.

use super::{Poly, PolyRing, Ring};

type P<R> = Poly<<R as Ring>::Elem>;

impl<R: Ring> PolyRing<'_, R> {
    /// The monic gcd, over a field.
    pub fn gcd(&self, a: &P<R>, b: &P<R>) -> P<R> {
        let (mut a, mut b) = (a.clone(), b.clone());
        while !b.is_zero() {
            // Monic remainders keep the coefficients small over the rationals.
            b = self.normalise(&b);
            let remainder = self.reduce(&a, &b);
            (a, b) = (b, remainder);
        }
        self.normalise(&a)
    }

    /// The least common multiple of two monic polynomials over a field.
    pub fn lcm(&self, a: &P<R>, b: &P<R>) -> P<R> {
        self.mul(a, &self.quotient(b, &self.gcd(a, b)))
    }

    /// Runs Euclid on (modulus, a) until a remainder has fewer than `length` coefficients. Returns the last two
    /// remainders r, each with its cofactor s: r ≡ s·a modulo the modulus.
    fn remainders(&self, a: &P<R>, modulus: &P<R>, length: usize) -> Option<[[P<R>; 2]; 2]> {
        let (mut previous, mut current) = ([modulus.clone(), self.zero()], [a.clone(), self.one()]);
        while current[0].coefficients().len() >= length {
            let (quotient, remainder) = self.div_rem(&previous[0], &current[0])?;
            let cofactor = calc!(self; previous[1] - quotient * current[1]);
            previous = std::mem::replace(&mut current, [remainder, cofactor]);
        }
        Some([previous, current])
    }

    /// (d, s) with d the monic gcd and d ≡ s·a modulo the modulus.
    pub fn gcd_with_cofactor(&self, a: &P<R>, modulus: &P<R>) -> Option<(P<R>, P<R>)> {
        let [[gcd, cofactor], _] = self.remainders(a, modulus, 1)?;
        let scale = self.0.inverse(&self.leading(&gcd))?;
        Some((self.scale(&gcd, &scale), self.scale(&cofactor, &scale)))
    }

    /// (d, s, t) with d = s·a + t·b the monic gcd, for a and b not both zero.
    pub fn bezout(&self, a: &P<R>, b: &P<R>) -> Option<[P<R>; 3]> {
        let (gcd, s) = self.gcd_with_cofactor(a, b)?;
        let t = if b.is_zero() { self.zero() } else { self.div_rem(&calc!(self; gcd - s * a), b)?.0 };
        Some([gcd, s, t])
    }

    pub fn inverse_mod(&self, a: &P<R>, modulus: &P<R>) -> Option<P<R>> {
        let (gcd, inverse) = self.gcd_with_cofactor(a, modulus)?;
        (gcd.degree() == 0).then_some(inverse)
    }

    /// The fraction (n, d) with n ≡ d·a modulo the modulus and deg n ≤ `degree`, with d monic and as small as can be.
    pub fn reconstruct(&self, a: &P<R>, modulus: &P<R>, degree: usize) -> Option<(P<R>, P<R>)> {
        let [_, [numerator, denominator]] = self.remainders(a, modulus, degree + 2)?;
        let scale = self.0.inverse(&self.leading(&denominator))?;
        Some((self.scale(&numerator, &scale), self.scale(&denominator, &scale)))
    }

    /// Res(a, b). For monic a, this is the product of the values of b at the roots of a.
    pub fn resultant(&self, a: &P<R>, b: &P<R>) -> Option<R::Elem> {
        let r = self.0;
        let (mut a, mut b, mut result) = (a.clone(), b.clone(), r.one());
        while a.degree() > 0 && b.degree() > 0 {
            let remainder = self.div_rem(&a, &b)?.1;
            result = r.mul(&result, &r.pow(&self.leading(&b), (a.degree() - remainder.degree()) as u64));
            if a.degree() * b.degree() % 2 == 1 {
                result = r.neg(&result);
            }
            (a, b) = (b, remainder);
        }
        let power = |f: &P<R>, g: &P<R>| r.pow(&self.leading(f), g.degree() as u64);
        Some(calc!(r; result * power(&a, &b) * power(&b, &a)))
    }
}
