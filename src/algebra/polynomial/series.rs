//! Truncated power series: the local ring R[t]/(tⁿ).

use crate::algebra::{Poly, PolyRing, Ring};

#[derive(Clone)]
pub struct SeriesRing<'r, R> {
    pub polys: PolyRing<'r, R>,
    pub precision: usize,
}

impl<'r, R: Ring> SeriesRing<'r, R> {
    pub fn new(ring: &'r R, precision: usize) -> Self {
        SeriesRing { polys: PolyRing(ring), precision }
    }

    #[inline(never)]
    pub fn truncate(&self, a: &Poly<R::Elem>) -> Poly<R::Elem> {
        self.polys.truncate(a, self.precision)
    }

    /// Newton's method: doubles the precision of `start`, known modulo t, with each step.
    fn newton(
        &self,
        start: R::Elem,
        step: &impl Fn(&Self, Poly<R::Elem>) -> Option<Poly<R::Elem>>,
    ) -> Option<Poly<R::Elem>> {
        if self.precision <= 1 {
            return Some(self.truncate(&self.polys.constant(start)));
        }
        step(self, SeriesRing::new(self.polys.0, self.precision.div_ceil(2)).newton(start, step)?)
    }

    /// The square root with the given constant term, twice which must be a unit.
    pub fn sqrt(&self, a: &Poly<R::Elem>, constant: &R::Elem) -> Option<Poly<R::Elem>> {
        self.newton(constant.clone(), &|ring, x| ring.div(&calc!(ring; x * x + a), &ring.times(2, &x)))
    }

    /// The series y with y′ = a·y and y(0) = 1. The integers below the precision must be units.
    pub fn exponential_of_integral(&self, a: &Poly<R::Elem>) -> Option<Poly<R::Elem>> {
        let polys = self.polys;
        let r = self.polys.0;
        let mut inverses: Vec<R::Elem> = (1..self.precision as i64).map(|n| r.integer(n)).collect();
        r.invert_all(&mut inverses)?;
        self.newton(r.one(), &|ring, y| {
            let reciprocal = SeriesRing::new(r, ring.precision.div_ceil(2)).inverse(&y)?;
            let residual = polys.truncate(&calc!(ring; a * y - polys.derivative(&y)), ring.precision - 1);
            let error = ring.mul(&residual, &reciprocal);
            let integral = error.coefficients().iter().zip(&inverses).map(|(c, inverse)| r.mul(c, inverse));
            Some(calc!(ring; y + y * polys.shift(&polys.poly(integral.collect()), 1)))
        })
    }

    /// f(a), for a polynomial f.
    pub fn compose(&self, f: &Poly<R::Elem>, a: &Poly<R::Elem>) -> Poly<R::Elem> {
        self.polys.evaluate_in(f, self, |c| self.polys.constant(c.clone()), a)
    }
}

impl<R: Ring> Ring for SeriesRing<'_, R> {
    type Elem = Poly<R::Elem>;

    fn zero(&self) -> Self::Elem {
        self.polys.zero()
    }

    #[inline(never)]
    fn one(&self) -> Self::Elem {
        self.truncate(&self.polys.one())
    }

    #[inline(never)]
    fn integer(&self, n: i64) -> Self::Elem {
        self.truncate(&self.polys.integer(n))
    }

    #[inline(never)]
    fn add(&self, a: &Self::Elem, b: &Self::Elem) -> Self::Elem {
        self.truncate(&self.polys.add(a, b))
    }

    #[inline(never)]
    fn sub(&self, a: &Self::Elem, b: &Self::Elem) -> Self::Elem {
        self.truncate(&self.polys.sub(a, b))
    }

    #[inline(never)]
    fn mul(&self, a: &Self::Elem, b: &Self::Elem) -> Self::Elem {
        self.polys.mul_truncated(a, b, self.precision)
    }

    fn inverse(&self, a: &Self::Elem) -> Option<Self::Elem> {
        let start = self.polys.0.inverse(&self.polys.coefficient(a, 0))?;
        self.newton(start, &|ring, x| Some(calc!(ring; x + x * (ring.one() - a * x))))
    }
}
