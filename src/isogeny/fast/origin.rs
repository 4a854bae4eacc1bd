//! The quotient from one sum at the origin.
//!
//! θ_A is odd, so its terms at w and −w have the same odd derivatives, and half of V gives its Taylor series to order
//! 5. Baker's equations fix that series: in coordinates where it starts with z₁, and after a Gaussian factor has
//! removed the rest of the cubic terms, it is z₁ + c·z₂³ + Σ aₖz₁ᵏz₂⁵⁻ᵏ with h₅ = −12c and h₄₋ₖ = 4(5 − k)aₖ/c.

use super::jet::Derivatives;
use crate::algebra::{Fe, Gf, Matrix, Poly, PolyRing, Ring};
use crate::isogeny::differential::System;
use crate::isogeny::pullback::covariant_shift;

/// Below this l the term of 0, which is θˡ, reaches order 5.
pub const LEAST_LEVEL: u64 = 7;

/// The system from the monic quintic v² = f, which starts at O, from the derivatives of order 1, 3 and 5 along the
/// differentials over 2y. `None` if the quotient is a product, or the sum vanished.
pub fn system(k: &Gf, l: u64, f: &Poly<Fe>, derivatives: &Derivatives<Fe>) -> Option<System> {
    let polys = PolyRing(k);
    let (first, third, fifth) = (&derivatives[..2], &derivatives[2..6], &derivatives[6..12]);
    // The new coordinates are the linear term and whichever old one is independent of it.
    let other = if k.is_zero(&first[1]) { [1, 0] } else { [0, 1] }.map(|n| k.integer(n));
    let change = Matrix::from_rows(vec![vec![first[1].clone(), first[0].clone()], other.to_vec()]);
    let inverse = change.inverse(k)?;
    let [z1, z2] = [0, 1].map(|i| polys.poly(vec![inverse[i][1].clone(), inverse[i][0].clone()]));
    // A homogeneous part of 2θ, as a polynomial in the ratio of the new coordinates.
    let form = |derivatives: &[Fe]| {
        let (order, factorial) = (derivatives.len() - 1, |n: usize| (1..=n as i64).product::<i64>());
        derivatives.iter().enumerate().try_fold(polys.zero(), |sum, (n, d)| {
            let coefficient =
                polys.constant(k.div(d, &k.integer((factorial(n) * factorial(order - n)) << (order - 1)))?);
            Some(calc!(polys; sum + coefficient * polys.pow(&z1, n as u64) * polys.pow(&z2, (order - n) as u64)))
        })
    };
    let cubic = form(third)?;
    let (c, gaussian) = (polys.coefficient(&cubic, 0), polys.quotient(&cubic, &polys.x()));
    let correction = polys.scale(&calc!(polys; gaussian * gaussian * polys.x()), &k.inverse(&k.integer(2))?);
    let a: [Fe; 6] = polys.padded(&calc!(polys; form(fifth)? - gaussian * cubic + correction));
    let scale = k.div(&k.integer(4), &c)?;
    let h: Vec<Fe> =
        (0..5).map(|n| calc!(k; k.integer(n as i64 + 1) * a[4 - n] * scale)).chain([calc!(k; -12 * c)]).collect();
    let is_consistent = k.is_zero(&calc!(k; 2880 * a[5] + h[2] * h[2] + 12 * h[0] * h[4] - 3 * h[1] * h[3]));
    // Baker's σ has the cubic term h₂z₁³/24, which was removed with the rest.
    let [g22, g12, g11] = polys.padded(&polys.neg(&gaussian));
    let g11 = calc!(k; 2 * g11 + k.div(&h[2], &k.integer(12))?);
    let excess = [[g11, g12.clone()], [g12, k.times(2, &g22)]];
    let h = polys.poly(h);
    let (own, shift) = (inverse.transpose().mul(k, &covariant_shift(k, f)?).mul(k, &inverse), covariant_shift(k, &h)?);
    let entry = |i: usize, j: usize| calc!(k; excess[i][j] - shift[i][j] + k.integer(l as i64) * own[i][j]);
    let (gaussian, tangent) = (Some(Matrix::from_fn(2, 2, entry)), change.transpose());
    is_consistent.then(|| System { ring: k.clone(), f: f.clone(), h, tangent, starts: Vec::new(), gaussian })
}
