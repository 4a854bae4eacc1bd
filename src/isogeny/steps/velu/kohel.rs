//! Vélu's sums from the kernel polynomial alone, as in Kohel's thesis.
//!
//! For each of Vélu's quantities r, the sum Σ r(Q)/(x − x(Q)) is a fraction over that polynomial, and the sums with higher
//! poles are its Taylor coefficients.

use crate::algebra::{Fe, Fractions, Gf, Poly, PolyRing, Ring};
use crate::curve::elliptic::Weierstrass;
use crate::isogeny::RationalMaps;
use crate::runtime::items::Gather;

pub struct Kohel {
    pub polynomial: Poly<Fe>,
    /// The number of points of order 2.
    pub even: usize,
    /// The numerators of the sums for the three [`quantities`].
    sums: [Poly<Fe>; 3],
}

/// Vélu's t and u, and s = a₁u − t·y − gˣgʸ, as polynomials in the abscissa of a point whose order is not 2.
pub fn quantities(equation: &Weierstrass) -> [Poly<Fe>; 3] {
    let (polys, Weierstrass { g, h, .. }, u) = (PolyRing(&equation.field), equation, equation.two_division());
    let (a1, slope) = (polys.constant(polys.coefficient(h, 1)), polys.derivative(g));
    let s = calc!(polys; a1 * (u - 2 * g) + slope * h);
    [calc!(polys; 2 * slope + a1 * h), u, s]
}

/// The coefficients of 1, ε and ε² in f(x + ε), by Horner's rule.
pub fn taylor(k: &Gf, f: &Poly<Fe>, x: &Fe) -> [Fe; 3] {
    let step = |[a, b, c]: [Fe; 3], next: &Fe| [calc!(k; a * x + next), calc!(k; b * x + a), calc!(k; c * x + b)];
    let Some((top, lower)) = f.coefficients().split_last() else { return [(); 3].map(|()| k.zero()) };
    lower.iter().rev().fold([top.clone(), k.zero(), k.zero()], step)
}

/// The image of (x, y) is (X, Y·y + Z). These are X·d², Y·d³ and Z·d³, from the Taylor coefficients at x of the kernel
/// polynomial d and of the three numerators.
fn formulas<R: Ring>(ring: &R, [x, a1, h]: [R::Elem; 3], [[d, d1, d2], t, u, s]: [[R::Elem; 3]; 4]) -> [R::Elem; 3] {
    // The coefficients of ε in the fractions, times d², and that of ε² for u, times d³.
    let [t1, u1, s1] = [&t, &u, &s].map(|[n0, n1, _]| calc!(ring; n1 * d - n0 * d1));
    let ([t0, ..], [u0, _, top]) = (t, u);
    let u2 = calc!(ring; d * (top * d - u0 * d2) - d1 * u1);
    [
        calc!(ring; (x * d + t0) * d - u1),
        calc!(ring; (d * d + t1) * d - 2 * u2),
        calc!(ring; (s1 - a1 * t0 * d) * d - u2 * h),
    ]
}

impl Kohel {
    pub fn new(equation: &Weierstrass, polynomial: Poly<Fe>) -> Kohel {
        let (Weierstrass { field: k, g, h, .. }, polys) = (equation, PolyRing(&equation.field));
        let [t, u, s] = quantities(equation);
        let even = polys.gcd(&polynomial, &u);
        let odd = polys.quotient(&polynomial, &even);

        // A point of order 2 has the ordinate 0 on the completed square. In characteristic 2 there is one at most.
        let is_on_axis = k.characteristic().bit(0) || even.degree() == 0;
        let y = match is_on_axis {
            true => k.zero(),
            false => k.sqrt(&polys.evaluate(g, &polys.coefficient(&even, 0))).expect("every element is a square"),
        };
        let t_even = polys.sub(&polys.derivative(g), &polys.constant(k.mul(&polys.coefficient(h, 1), &y)));
        let s_even = polys.scale(&t_even, &k.neg(&y));
        // These are the derivative of the kernel polynomial at the roots of one factor, and zero at those of the other.
        let (at_odd, at_even) =
            (calc!(polys; polys.derivative(&odd) * even), calc!(polys; polys.derivative(&even) * odd));
        let sums = [[t, t_even], [u, polys.zero()], [s, s_even]]
            .map(|[r, r_even]| polys.reduce(&calc!(polys; r * at_odd + r_even * at_even), &polynomial));
        Kohel { polynomial, even: even.degree(), sums }
    }

    /// That of the isogeny.
    pub fn degree(&self) -> u64 {
        (1 + 2 * self.polynomial.degree() - self.even) as u64
    }

    /// The sums of t and of u + xt. Each is the coefficient of 1/x in its fraction.
    pub fn totals(&self, polys: PolyRing<Gf>) -> [Fe; 2] {
        let (d, [t, u, _]) = (&self.polynomial, &self.sums);
        [t, &polys.add(u, &polys.shift(t, 1))]
            .map(|n| polys.coefficient(&polys.shift(&polys.reduce(n, d), 1), d.degree()))
    }

    fn expanded(&self) -> [&Poly<Fe>; 4] {
        [&self.polynomial, &self.sums[0], &self.sums[1], &self.sums[2]]
    }

    /// The [`formulas`] as polynomials.
    fn numerators(&self, Weierstrass { field: k, h, .. }: &Weierstrass) -> [Poly<Fe>; 3] {
        let polys = PolyRing(k);
        let taylor = |f: &Poly<Fe>| {
            let second = f.coefficients().iter().zip(0..).skip(2).map(|(c, n)| k.mul(c, &k.integer(n * (n - 1) / 2)));
            [f.clone(), polys.derivative(f), polys.poly(second.gather())]
        };
        formulas(&polys, [polys.x(), polys.constant(polys.coefficient(h, 1)), h.clone()], self.expanded().map(taylor))
    }

    /// Whether the formulas satisfy the equation of the target.
    pub fn lands_on(&self, source: &Weierstrass, target: &Weierstrass) -> bool {
        let (polys, Weierstrass { g, h, .. }, d) = (PolyRing(&source.field), source, &self.polynomial);
        let ([x, slope, offset], square, constant) =
            (self.numerators(source), polys.square(d), |c: Fe| polys.constant(c));
        let ([a6, a4, a2], [a3, a1]) = (polys.padded(&target.g).map(constant), polys.padded(h).map(constant));
        let new_h = calc!(polys; (a1 * x + a3 * square) * d);
        let new_g = calc!(polys; x * x * (x + a2 * square) + square * square * (a4 * x + a6 * square));
        // The coefficients of y and of 1 in that equation, where y² = g − hy.
        calc!(polys; slope * h - 2 * offset) == new_h
            && calc!(polys; slope * slope * g + offset * (offset + new_h)) == new_g
    }

    pub fn rational_maps(&self, source: &Weierstrass) -> RationalMaps {
        let (k, polys) = (&source.field, PolyRing(&source.field));
        let count = if k.characteristic().bit(0) { 2 } else { 3 };
        let parts = self.numerators(source).into_iter().zip([2, 3, 3]).take(count);
        RationalMaps::new(
            k,
            parts.map(|(above, n)| Fractions(polys).fraction(above, polys.pow(&self.polynomial, n))).gather(),
        )
    }

    /// The image of a point over k, unless it lies in the kernel.
    pub fn image(&self, source: &Weierstrass, k: &Gf, [x, y]: [Fe; 2]) -> Option<[Fe; 2]> {
        let at_x = |f: &Poly<Fe>| match *k == source.field {
            true => taylor(k, f, &x),
            false => taylor(k, &k.embed_poly(&source.field, f), &x),
        };
        let (expansions, [h, a1, _]) = (self.expanded().map(at_x), at_x(&source.h));
        let inverse = k.inverse(&expansions[0][0])?;
        let ([abscissa, slope, offset], square) = (formulas(k, [x, a1, h], expansions), k.square(&inverse));
        Some([k.mul(&abscissa, &square), calc!(k; (slope * y + offset) * square * inverse)])
    }
}
