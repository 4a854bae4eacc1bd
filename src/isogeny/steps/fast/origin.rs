//! The quotient from one sum at the origin.
//!
//! θ_A is odd, so its terms at w and −w have the same odd derivatives, and half of V gives its Taylor series to order
//! 5. Baker's equations fix that series: in coordinates where it starts with z₁, and after a Gaussian factor has
//! removed the rest of the cubic terms, it is z₁ + c·z₂³ + Σ aₖz₁ᵏz₂⁵⁻ᵏ with h₅ = −12c and h₄₋ₖ = 4(5 − k)aₖ/c.

use super::jet::{Derivatives, odd_position};
use crate::algebra::{Fe, Gf, Matrix, Poly, PolyRing, Ring};
use crate::isogeny::steps::system::differential::System;
use crate::isogeny::steps::system::pullback::covariant_shift;
use crate::runtime::draws::{Attempt, OrMiss};
use crate::runtime::items::Gather;

/// The system from the monic quintic v² = f, which starts at O, from the derivatives of order 1, 3 and 5 along the
/// differentials over 2y. It is special if the quotient is a product, or the sum vanished.
pub fn system(k: &Gf, l: u64, f: &Poly<Fe>, derivatives: &Derivatives<Fe>) -> Attempt<System> {
    let polys = PolyRing(k);
    let [first, third, fifth] =
        [1, 3, 5].map(|order| &derivatives[odd_position(order, 0)..=odd_position(order, order)]);
    // The new coordinates are the linear term and whichever old one is independent of it.
    let other = if k.is_zero(&first[1]) { [1, 0] } else { [0, 1] }.map(|n| k.integer(n));
    let change = Matrix::from_rows(vec![vec![first[1].clone(), first[0].clone()], other.to_vec()]);
    let inverse = change.inverse(k).or_special()?;

    // Forms are polynomials in x = z₁/z₂. The cubic one is c·z₂³ + z₁·G, and exp(−G) removes G.
    let cubic = homogeneous_part(k, &inverse, third);
    let c = polys.coefficient(&cubic, 0);
    let exponent = polys.quotient(&cubic, &polys.x());
    let second_order = polys.scale(&calc!(polys; exponent * exponent * polys.x()), &k.reciprocal(2));
    let a: [Fe; 6] =
        polys.padded(&calc!(polys; homogeneous_part(k, &inverse, fifth) - exponent * cubic + second_order));

    let scale = k.div(&k.integer(4), &c).or_special()?;
    let lower = (0..5).map(|n| calc!(k; k.integer(n as i64 + 1) * a[4 - n] * scale));
    let h: Vec<Fe> = lower.chain([calc!(k; -12 * c)]).gather();
    // The coefficient of z₁⁵ has not been used, and Baker's equations fix it too.
    k.is_zero(&calc!(k; 2880 * a[5] + h[2] * h[2] + 12 * h[0] * h[4] - 3 * h[1] * h[3]))
        .or_fault("the sum at the origin")?;

    // The Hessian of −G. Baker's σ has the cubic term h₂z₁³/24, which was removed with the rest.
    let [g22, g12, g11] = polys.padded(&polys.neg(&exponent));
    let excess = [[calc!(k; 2 * g11 + h[2] * k.reciprocal(12)), g12.clone()], [g12, k.times(2, &g22)]];
    let h = polys.poly(h);
    let target_shift = covariant_shift(k, &h);
    let source_shift = inverse.transpose().mul(k, &covariant_shift(k, f)).mul(k, &inverse);
    let level = k.integer(l as i64);
    let gaussian =
        Matrix::from_fn(2, 2, |i, j| calc!(k; excess[i][j] - target_shift[i][j] + level * source_shift[i][j]));
    Ok(System {
        ring: k.clone(),
        f: f.clone(),
        h,
        tangent: change.transpose(),
        starts: Vec::new(),
        gaussian: Some(gaussian),
    })
}

/// The part of 2θ with these derivatives, in the coordinates whose matrix has this inverse.
fn homogeneous_part(k: &Gf, inverse: &Matrix<Fe>, derivatives: &[Fe]) -> Poly<Fe> {
    let polys = PolyRing(k);
    let [z1, z2] = [0, 1].map(|i| polys.poly(vec![inverse[i][1].clone(), inverse[i][0].clone()]));
    let order = derivatives.len() - 1;
    let factorial = |n: usize| (1..=n as i64).product::<i64>();
    derivatives.iter().enumerate().fold(polys.zero(), |sum, (n, derivative)| {
        // Taylor's formula, and a factor 2 for each order as the new differentials are over y.
        let divisor = (factorial(n) * factorial(order - n)) << (order - 1);
        let coefficient = polys.constant(k.mul(derivative, &k.reciprocal(divisor)));
        calc!(polys; sum + coefficient * polys.pow(&z1, n as u64) * polys.pow(&z2, (order - n) as u64))
    })
}
