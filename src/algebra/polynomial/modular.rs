//! The ring R[x]/(m) for a monic m.

use std::sync::OnceLock;

use super::dense::LONG;
use crate::algebra::{Poly, PolyRing, Ring};

/// The highest degree of a modulus that is short.
const SHORT: usize = 12;

pub struct Modular<'r, R: Ring> {
    pub polys: PolyRing<'r, R>,
    pub modulus: &'r Poly<R::Elem>,
    /// Whether the modulus is a power of x, so that reducing is truncating.
    is_power: bool,
    /// For a long modulus, what Barrett's reduction needs. A modulus whose other terms are low needs only those.
    reciprocal: OnceLock<Poly<R::Elem>>,
    tail: Option<Poly<R::Elem>>,
    /// For a short one, its lower coefficients with the other sign.
    opposite: OnceLock<Vec<R::Elem>>,
}

impl<'r, R: Ring> Modular<'r, R> {
    #[inline(never)]
    pub fn new(ring: &'r R, modulus: &'r Poly<R::Elem>) -> Self {
        let is_power = modulus.coefficients()[..modulus.degree()].iter().all(|c| ring.is_zero(c));
        let (polys, degree) = (PolyRing(ring), modulus.degree());
        let is_long = !is_power && degree > LONG && ring.has_transforms() && ring.is_one(&polys.leading(modulus));
        let tail = is_long.then(|| polys.truncate(modulus, degree)).filter(|tail| 2 * tail.degree() < degree);
        Modular { polys, modulus, is_power, reciprocal: OnceLock::new(), tail, opposite: OnceLock::new() }
    }

    #[inline(never)]
    pub fn reduce(&self, a: &Poly<R::Elem>) -> Poly<R::Elem> {
        let (polys, degree) = (self.polys, self.modulus.degree());
        if self.is_power || a.degree() < degree {
            return polys.truncate(a, degree);
        }
        match &self.tail {
            Some(tail) if a.degree() <= 2 * degree => {
                self.reduce(&calc!(polys; polys.truncate(a, degree) - polys.lower(a, degree) * tail))
            }
            _ if degree.min(a.degree() - degree) > LONG && polys.0.has_transforms() => {
                let reciprocal = || polys.reciprocal(self.modulus, degree).expect("the leading coefficient is a unit");
                polys.divide_by_newton(a, self.modulus, self.reciprocal.get_or_init(reciprocal)).1
            }
            _ => polys.reduce(a, self.modulus),
        }
    }

    /// a²·x^`shift`, for a shift of 0 or 1. For a short monic modulus, each coefficient of the quotient and then of the
    /// remainder is one sum of products, which the ring reduces once.
    #[inline(never)]
    pub fn shifted_square(&self, a: &Poly<R::Elem>, shift: usize) -> Poly<R::Elem> {
        let (r, polys, n, c) = (self.polys.0, self.polys, self.modulus.degree(), a.coefficients());
        if !(3..=SHORT).contains(&n) || c.len() != n || r.has_rows() || !r.is_one(&self.modulus.coefficients()[n]) {
            let square = polys.square(a);
            return self.reduce(&if shift > 0 { polys.shift(&square, shift) } else { square });
        }
        let opposite =
            self.opposite.get_or_init(|| polys.truncate(&polys.neg(self.modulus), n).coefficients().to_vec());
        let doubled: Vec<R::Elem> = c[1..].iter().map(|c| r.add(c, c)).collect();
        // From the top down: the quotient, and then the remainder.
        let length = 2 * n - 1 + shift;
        let mut found: Vec<R::Elem> = Vec::with_capacity(length);
        for degree in (0..length).rev() {
            let k = degree.wrapping_sub(shift);
            let of_square = if degree < shift { 0..0 } else { (k + 1).saturating_sub(n)..k / 2 + 1 };
            let of_square = of_square.map(|i| (&c[i], if 2 * i == k { &c[i] } else { &doubled[k - i - 1] }));
            let of_quotient = ((degree + 1).saturating_sub(opposite.len())..(length - n).min(degree + 1))
                .map(|power| (&found[length - n - 1 - power], &opposite[degree - power]));
            let coefficient = r.dot(of_square.chain(of_quotient));
            found.push(coefficient);
        }
        found.reverse();
        found.truncate(n);
        polys.poly(found)
    }
}

impl<R: Ring> Ring for Modular<'_, R> {
    type Elem = Poly<R::Elem>;

    fn zero(&self) -> Self::Elem {
        self.polys.zero()
    }

    fn integer(&self, n: i64) -> Self::Elem {
        self.reduce(&self.polys.integer(n))
    }

    fn add(&self, a: &Self::Elem, b: &Self::Elem) -> Self::Elem {
        self.polys.add(a, b)
    }

    fn sub(&self, a: &Self::Elem, b: &Self::Elem) -> Self::Elem {
        self.polys.sub(a, b)
    }

    #[inline(never)]
    fn mul(&self, a: &Self::Elem, b: &Self::Elem) -> Self::Elem {
        if self.is_power {
            self.polys.mul_truncated(a, b, self.modulus.degree())
        } else {
            self.reduce(&self.polys.mul(a, b))
        }
    }

    #[inline(never)]
    fn square(&self, a: &Self::Elem) -> Self::Elem {
        if self.is_power { self.mul(a, a) } else { self.shifted_square(a, 0) }
    }

    fn inverse(&self, a: &Self::Elem) -> Option<Self::Elem> {
        let (r, polys) = (self.polys.0, self.polys);
        match (a.coefficients(), self.modulus.coefficients()) {
            // The conjugate over the norm.
            ([a0, a1], [m0, m1, leading]) if r.is_one(leading) => {
                let constant = calc!(r; a0 - a1 * m1);
                let scale = r.inverse(&calc!(r; a0 * constant + a1 * a1 * m0))?;
                Some(polys.poly(vec![r.mul(&constant, &scale), calc!(r; -a1 * scale)]))
            }
            _ => polys.inverse_mod(a, self.modulus),
        }
    }
}
