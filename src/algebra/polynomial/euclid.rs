//! Euclid's algorithm on polynomials: gcd, inverses, resultants and rational reconstruction.
//!
//! Over a local ring these give `None` when a remainder has a leading coefficient that is not a unit.

use super::dense::LONG;
use crate::algebra::{Poly, PolyRing, Ring};
use crate::runtime::parallel;

type P<R> = Poly<<R as Ring>::Elem>;

impl<R: Ring> PolyRing<'_, R> {
    /// The monic gcd, over a field.
    pub fn gcd(&self, a: &P<R>, b: &P<R>) -> P<R> {
        if [a, b].iter().any(|f| f.coefficients().len() == 1) {
            return self.one();
        }
        if let Some(view) = self.0.word_view().filter(|_| a.degree().min(b.degree()) > 8) {
            return self.map(&PolyRing(&view.ring).gcd(&view.packed(a), &view.packed(b)), view.unpack);
        }
        if let Some(gcd) = self.0.own_gcd(a.coefficients(), b.coefficients()) {
            return self.poly(gcd);
        }
        let (mut a, mut b) = (a.clone(), b.clone());
        while !b.is_zero() {
            if (b.degree() + 1..2 * b.degree()).contains(&a.degree())
                && b.degree() > if self.0.has_rows() { 32 * LONG } else { 2 * LONG }
                && self.0.has_transforms()
                && let Some(matrix) = self.descend(&a, &b, a.degree() / 2).filter(|matrix| !matrix[1][0].is_zero())
            {
                [a, b] = self.transform(&matrix, [&a, &b]);
                continue;
            }
            let remainder = self.reduce(&a, &b);
            (a, b) = (b, remainder);
        }
        self.normalise(&a)
    }

    fn transform(&self, matrix: &[[P<R>; 2]; 2], [a, b]: [&P<R>; 2]) -> [P<R>; 2] {
        parallel::each(a.degree(), |row| calc!(self; matrix[row][0] * a + matrix[row][1] * b))
    }

    /// The half-gcd: the matrix that takes (a, b) to the last remainder of degree at least deg a − k, and the next.
    /// The quotients so far depend only on the top 2k + 1 coefficients.
    fn descend(&self, a: &P<R>, b: &P<R>, k: usize) -> Option<[[P<R>; 2]; 2]> {
        let mut pair = [a, b].map(|f| self.lower(f, a.degree().saturating_sub(2 * k)));
        let mut matrix = [[self.one(), self.zero()], [self.zero(), self.one()]];
        let floor = pair[0].degree().saturating_sub(k);
        if k > LONG / 2 && !pair[1].is_zero() {
            matrix = self.descend(&pair[0], &pair[1], k / 2)?;
            pair = self.transform(&matrix, pair.each_ref());
        }
        while !pair[1].is_zero() && pair[1].degree() >= floor {
            let (quotient, remainder) = self.div_rem(&pair[0], &pair[1])?;
            let [first, second] = matrix;
            matrix = [second.clone(), [0, 1].map(|j| calc!(self; first[j] - quotient * second[j]))];
            pair = [std::mem::replace(&mut pair[1], self.zero()), remainder];
            if k > LONG / 2 {
                let rest = self.descend(&pair[0], &pair[1], pair[0].degree() - floor)?;
                let [left, right] = [0, 1].map(|j| self.transform(&rest, [&matrix[0][j], &matrix[1][j]]));
                let ([a, c], [b, d]) = (left, right);
                return Some([[a, b], [c, d]]);
            }
        }
        Some(matrix)
    }

    /// The least common multiple of two monic polynomials over a field.
    pub fn lcm(&self, a: &P<R>, b: &P<R>) -> P<R> {
        self.mul(a, &self.quotient(b, &self.gcd(a, b)))
    }

    /// Runs Euclid on (modulus, a) until a remainder has fewer than `length` coefficients. Returns the last two
    /// remainders r, each with its cofactor s: r ≡ s·a modulo the modulus.
    fn remainders(&self, a: &P<R>, modulus: &P<R>, length: usize) -> Option<[[P<R>; 2]; 2]> {
        let mut previous = [modulus.clone(), self.zero()];
        let mut current = [a.clone(), self.one()];
        let steps = (modulus.degree() + 1).saturating_sub(length);
        if steps > 2 * LONG && a.degree() < modulus.degree() && self.0.has_transforms() {
            // This stops before the first remainder of degree below length − 1.
            let matrix = self.descend(modulus, a, steps)?;
            let [first, second] = self.transform(&matrix, [modulus, a]);
            let [[_, s], [_, t]] = matrix;
            (previous, current) = ([first, s], [second, t]);
        }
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
        let [[gcd, _], [constant, cofactor]] = self.remainders(a, modulus, 2)?;
        if constant.is_zero() {
            // Modulo a unit, everything is zero.
            return self.inverse(&gcd).map(|_| self.zero());
        }
        Some(self.mul(&cofactor, &self.inverse(&constant)?))
    }

    /// The fraction (n, d) with n ≡ d·a modulo the modulus and deg n ≤ `degree`, with d monic and as small as can be.
    pub fn reconstruct(&self, a: &P<R>, modulus: &P<R>, degree: usize) -> Option<(P<R>, P<R>)> {
        let [_, [numerator, denominator]] = self.remainders(a, modulus, degree + 2)?;
        let scale = self.0.inverse(&self.leading(&denominator))?;
        Some((self.scale(&numerator, &scale), self.scale(&denominator, &scale)))
    }

    /// For a polynomial that is not constant.
    pub fn discriminant(&self, f: &P<R>) -> Option<R::Elem> {
        let r = self.0;
        let n = f.degree() as i64;
        let derivative = self.derivative(f);
        let scale = r.pow_signed(&self.leading(f), &(n - 2 - derivative.degree() as i64).into())?;
        Some(calc!(r; r.integer(1 - 2 * (n / 2 % 2)) * scale * self.resultant(f, &derivative)?))
    }

    /// Res(a, b). For monic a, this is the product of the values of b at the roots of a.
    pub fn resultant(&self, a: &P<R>, b: &P<R>) -> Option<R::Elem> {
        let r = self.0;
        if a.degree().min(b.degree()) > 2 {
            if let Some(view) = r.word_view() {
                return PolyRing(&view.ring).resultant(&view.packed(a), &view.packed(b)).as_ref().map(view.unpack);
            }
            if let Some(resultant) = r.own_resultant(a.coefficients(), b.coefficients()) {
                return Some(resultant);
            }
        }
        let mut a = a.clone();
        let mut b = b.clone();
        let mut result = r.one();
        while a.degree() > 0 && b.degree() > 0 {
            let remainder = self.div_rem(&a, &b)?.1;
            result = r.mul(&result, &r.pow(&self.leading(&b), (a.degree() - remainder.degree()) as u64));
            if a.degree() % 2 == 1 && b.degree() % 2 == 1 {
                result = r.neg(&result);
            }
            (a, b) = (b, remainder);
        }
        let power = |f: &P<R>, g: &P<R>| r.pow(&self.leading(f), g.degree() as u64);
        Some(calc!(r; result * power(&a, &b) * power(&b, &a)))
    }
}
