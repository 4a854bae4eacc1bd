//! The division polynomials ψₙ, which vanish at the points that n kills.

use rustc_hash::FxHashMap;

use super::Weierstrass;
use crate::algebra::{Fe, Gf, Poly, PolyRing, Ring};
use crate::runtime::interrupt;
use crate::runtime::items::Gather;

pub struct DivisionPolynomials<'k> {
    polys: PolyRing<'k, Gf>,
    /// ψ₂², a polynomial in x.
    two: Poly<Fe>,
    /// fₙ, which is ψₙ for odd n and ψₙ/ψ₂ for even n.
    known: FxHashMap<u64, Poly<Fe>>,
}

impl<'k> DivisionPolynomials<'k> {
    pub fn new(equation: &'k Weierstrass) -> Self {
        let (k, polys, [b2, b4, b6, b8]) = (&equation.field, PolyRing(&equation.field), equation.b_invariants());
        let third = vec![b8.clone(), k.times(3, &b6), k.times(3, &b4), b2.clone(), k.integer(3)];
        let low = [calc!(k; b4 * b8 - b6 * b6), calc!(k; b2 * b8 - b4 * b6), k.times(10, &b8), k.times(10, &b6)];
        let fourth = [&low[..], &[k.times(5, &b4), b2, k.integer(2)]].concat();
        let first = [polys.zero(), polys.one(), polys.one(), polys.poly(third), polys.poly(fourth)];
        DivisionPolynomials { polys, two: equation.two_division(), known: (0..).zip(first).gather() }
    }

    fn f(&mut self, n: u64) -> Poly<Fe> {
        if let Some(known) = self.known.get(&n) {
            return known.clone();
        }
        interrupt::poll();
        let (polys, m) = (self.polys, n / 2);
        let [below, middle, above, top] = [m - 1, m, m + 1, m + 2].map(|index| self.f(index));
        let f = if n.is_multiple_of(2) {
            calc!(polys; middle * (top * polys.square(&below) - self.f(m - 2) * polys.square(&above)))
        } else {
            // The term whose indices are even has four factors ψ₂.
            let mut terms = [polys.mul(&top, &polys.pow(&middle, 3)), polys.mul(&below, &polys.pow(&above, 3))];
            terms[m as usize % 2] = polys.mul(&terms[m as usize % 2], &polys.square(&self.two));
            polys.sub(&terms[0], &terms[1])
        };
        self.known.insert(n, f.clone());
        f
    }

    /// ψₙ for odd n, and ψₙψ₂ for even n. Its roots are the abscissae of the non-zero points that n kills.
    pub fn in_x(&mut self, n: u64) -> Poly<Fe> {
        let f = self.f(n);
        if n.is_multiple_of(2) { self.polys.mul(&f, &self.two) } else { f }
    }

    /// The numerator ψₙ₋₁ψₙ₊₁ and the denominator ψₙ² of x(P) − x(nP), for n ≥ 1.
    pub fn drop_in_x(&mut self, n: u64) -> [Poly<Fe>; 2] {
        let polys = self.polys;
        let mut parts = [polys.mul(&self.f(n - 1), &self.f(n + 1)), polys.square(&self.f(n))];
        let even = usize::from(n.is_multiple_of(2));
        parts[even] = polys.mul(&parts[even], &self.two);
        parts
    }
}
