//! Counting on y² = f modulo p^λ, by Dwork's trace formula, as Harvey uses it.
//!
//! Lift f to a Galois ring, and let z(x) be the norm to Z_p of f(x)^((p−1)/2), for a root of unity x of order dividing
//! Q − 1. Modulo p, z is the quadratic character of f(x), and z/√(1 − (1 − z²)), cut off after λ terms, is that
//! character modulo p^λ. The sum of zⁿ over all x is Q − 1 times the trace of a product of conjugates of the matrix
//! whose entry (i, j) is the coefficient of x^(pi−j) in f^(n(p−1)/2).

use num_bigint::BigInt;

use super::{PowerSums, out_of_reach, weil_bound};
use crate::algebra::{Fe, Gf, Matrix, Modular, Poly, PolyRing, Ring};
use crate::curve::Curve;
use crate::runtime::error::Result;
use crate::runtime::items::Gather;
use crate::runtime::parallel;
use crate::runtime::progress::Task;

/// Words in the longest power of f, and products of words in the matrix products.
const LONGEST: f64 = 4e6;
const HEAVIEST: f64 = 1e11;

/// A lift of f whose roots of small degree are roots of unity or zero, so that z is exactly 0 there.
fn lift(curve: &Curve, ring: &Gf) -> Poly<Fe> {
    let field = curve.field();
    let polys = PolyRing(ring);
    let f = &curve.model().f;
    let lift_factor = |(factor, _): (Poly<Fe>, usize)| {
        let steps = if factor.degree() <= curve.genus() { ring.digits() } else { 0 };
        (0..steps).fold(ring.change_poly_digits(field, &factor), |u, _| {
            let modular = Modular::new(ring, &u);
            let motion = modular.sub(&modular.pow_big(&polys.x(), &field.order().pow(u.degree() as u32)), &polys.x());
            polys.sub(&u, &modular.mul(&polys.derivative(&u), &motion))
        })
    };
    let leading = polys.constant(ring.change_digits(field, &curve.polys().leading(f)));
    curve.polys().factor(f).into_iter().map(lift_factor).fold(leading, |product, u| polys.mul(&product, &u))
}

/// The coefficients of z, z³, … in z·Σ binomial(2j, j)·((1 − z²)/4)ʲ.
fn weights(ring: &Gf) -> Poly<Fe> {
    let polys = PolyRing(ring);
    let quarter = ring.inverse(&ring.integer(4)).expect("the characteristic is odd");
    let mut binomials = vec![BigInt::from(1)];
    (1..ring.digits() as usize).for_each(|j| binomials.push(&binomials[j - 1] * (4 * j - 2) / j));
    let series = polys.poly(binomials.iter().map(|n| ring.big_integer(n)).gather());
    let step = polys.poly(vec![quarter.clone(), ring.neg(&quarter)]);
    polys.evaluate_in(&series, &polys, |c| polys.constant(c.clone()), &step)
}

/// The traces of the first powers of σᵏ⁻¹(M)⋯σ(M)·M, where k is the degree of the ring.
fn traces(ring: &Gf, matrix: &Matrix<Fe>, count: usize) -> Vec<Fe> {
    let conjugate = |m: &Matrix<Fe>, steps: usize| m.map(|entry| ring.frobenius_power(entry, steps));
    let product = (0..ring.degree().ilog2()).rev().fold(matrix.clone(), |product: Matrix<Fe>, bit: u32| {
        let length = ring.degree() >> bit;
        let double = conjugate(&product, ring.degree() >> (bit + 1)).mul(ring, &product);
        if length % 2 == 1 { conjugate(matrix, length - 1).mul(ring, &double) } else { double }
    });
    let mut powers: Vec<Matrix<Fe>> = vec![Matrix::identity(ring, product.width()), product];
    (2..=count.div_ceil(2)).for_each(|n| powers.push(powers[n - 1].mul(ring, &powers[1])));
    let trace = |n: usize| {
        ring.dot(powers[n / 2].rows().iter().flatten().zip(powers[n.div_ceil(2)].transpose().rows().iter().flatten()))
    };
    (1..=count).map(trace).gather()
}

pub(super) fn power_sums(curve: &Curve) -> Result<PowerSums> {
    let field = curve.field();
    let genus = curve.genus();
    let f = &curve.model().f;
    let p = usize::try_from(field.characteristic()).map_err(|_| out_of_reach(curve))?;
    let q = BigInt::from(field.order());
    // Enough digits to know all but the last sum, and to leave the search at most 2²⁴ values of that.
    let needed = (weil_bound(curve, genus - 1) * 2u32).max(weil_bound(curve, genus) >> 23);
    let digits = (1..).find(|&digits| BigInt::from(p).pow(digits) > needed).unwrap_or(1);
    let size = |n: usize| n * f.degree() / 2 + 1;
    let largest = size(2 * digits as usize - 1) as f64;
    let degree = field.degree() as f64;
    let products = 1.5 * degree.log2() + (genus as f64 / 2.0 - 1.0).max(0.0);
    if largest * p as f64 * degree > LONGEST
        || largest.powi(3) * f64::from(digits) / 4.0 * products * (degree * degree + 20.0) > HEAVIEST
    {
        return Err(out_of_reach(curve));
    }
    let ring = &field.with_digits(digits);
    let task = Task::new("counting points", 2 * u64::from(digits));
    let polys = PolyRing(ring);
    let mut power = polys.pow(&lift(curve, ring), p as u64 / 2);
    let square = (digits > 1).then(|| polys.square(&power));
    let mut matrices = Vec::new();
    for n in (1..2 * digits as usize).step_by(2) {
        power = square.as_ref().filter(|_| n > 1).map_or(power.clone(), |square| polys.mul(&power, square));
        let entry = |i: usize, j: usize| {
            (p * i).checked_sub(j).map_or_else(|| ring.zero(), |degree| polys.coefficient(&power, degree))
        };
        matrices.push(Matrix::from_fn(size(n), size(n), entry));
        task.advance(1);
    }
    let traces = parallel::map(&matrices, |matrix| {
        let sums = traces(ring, matrix, genus);
        task.advance(1);
        sums
    });
    let weights = weights(ring);
    let sum = |n: usize| {
        let character = |a: Fe| {
            if field.is_zero(&a) {
                0
            } else if n.is_multiple_of(2) || field.sqrt(&a).is_some() {
                1
            } else {
                -1
            }
        };
        let [at_zero, at_infinity] = [0, 2 * genus + 2].map(|degree| character(curve.polys().coefficient(f, degree)));
        let trace = ring.dot(weights.coefficients().iter().zip(traces.iter().map(|traces| &traces[n - 1])));
        (1 - q.pow(n as u32)) * BigInt::from(ring.coefficients(&trace).swap_remove(0)) - at_zero - at_infinity
    };
    Ok(PowerSums { sums: (1..=genus).map(sum).gather(), modulus: BigInt::from(p).pow(digits) })
}
