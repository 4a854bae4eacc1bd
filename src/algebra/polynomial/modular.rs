//! The ring R[x]/(m) for a monic m.

use std::sync::OnceLock;

use super::dense::LONG;
use crate::algebra::{Poly, PolyRing, Ring};

pub struct Modular<'r, R: Ring> {
    pub polys: PolyRing<'r, R>,
    pub modulus: &'r Poly<R::Elem>,
    /// Whether the modulus is a power of x, so that reducing is truncating.
    is_power: bool,
    /// For a long modulus, what Barrett's reduction needs. A modulus whose other terms are low needs only those.
    reciprocal: OnceLock<Poly<R::Elem>>,
    tail: Option<Poly<R::Elem>>,
}

impl<'r, R: Ring> Modular<'r, R> {
    #[inline(never)]
    pub fn new(ring: &'r R, modulus: &'r Poly<R::Elem>) -> Self {
        let is_power = modulus.coefficients()[..modulus.degree()].iter().all(|c| ring.is_zero(c));
        let (polys, degree) = (PolyRing(ring), modulus.degree());
        let is_long = !is_power && degree > LONG && ring.has_transforms() && ring.is_one(&polys.leading(modulus));
        let tail = is_long.then(|| polys.truncate(modulus, degree)).filter(|tail| 2 * tail.degree() < degree);
        Modular { polys, modulus, is_power, reciprocal: OnceLock::new(), tail }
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
        if self.is_power { self.mul(a, a) } else { self.reduce(&self.polys.square(a)) }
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
