//! The ring R[x]/(m) for a monic m.

use crate::algebra::{Poly, PolyRing, Ring};

pub struct Modular<'r, R: Ring> {
    pub polys: PolyRing<'r, R>,
    pub modulus: &'r Poly<R::Elem>,
    /// Whether the modulus is a power of x, so that reducing is truncating.
    is_power: bool,
}

impl<'r, R: Ring> Modular<'r, R> {
    #[inline(never)]
    pub fn new(ring: &'r R, modulus: &'r Poly<R::Elem>) -> Self {
        let is_power = modulus.coefficients()[..modulus.degree()].iter().all(|c| ring.is_zero(c));
        Modular { polys: PolyRing(ring), modulus, is_power }
    }

    #[inline(never)]
    pub fn reduce(&self, a: &Poly<R::Elem>) -> Poly<R::Elem> {
        if self.is_power { self.polys.truncate(a, self.modulus.degree()) } else { self.polys.reduce(a, self.modulus) }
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
        self.polys.inverse_mod(a, self.modulus)
    }
}
