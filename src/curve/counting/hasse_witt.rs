//! Counting in genus 2 over a large prime field: χ modulo p from the Hasse–Witt matrix, in about √p operations, by the
//! method of Bostan, Gaudry and Schost.
//!
//! The entries are the coefficients of x^(p−1), x^(p−2), x^(2p−1) and x^(2p−2) in h = f^((p−1)/2). They obey
//! n·f₀·hₙ = Σ (i/2 − n)·fᵢ·hₙ₋ᵢ, so they come from a product of p − 1 matrices that are linear in n.

use num_bigint::BigInt;

use super::{PowerSums, out_of_reach};
use crate::algebra::{Fe, Gf, Matrix, PolyRing, Ring};
use crate::curve::{Curve, Substitution};
use crate::runtime::error::Result;
use crate::runtime::items::Gather;
use crate::runtime::parallel;
use crate::runtime::progress::Task;

const LARGEST_BITS: u64 = 36;

/// For each of the 36 entries of a matrix of polynomials, its values at 0, 1, 2, ….
type Values = Vec<Vec<Fe>>;

/// From the values of polynomials of degree d at 0, …, d, those at start, …, start + count − 1, by Lagrange's formula.
fn shift(k: &Gf, values: &Values, start: &Fe, count: usize) -> Values {
    let polys = PolyRing(k);
    let d = values[0].len() - 1;
    let running = |factors: &[Fe]| {
        let mut products = vec![k.one()];
        factors.iter().for_each(|factor| products.push(k.mul(&products[products.len() - 1], factor)));
        products
    };
    let steps = |first: Fe, count: usize| {
        std::iter::successors(Some(first), |n| Some(k.add(n, &k.one()))).take(count).gather::<Vec<_>>()
    };
    let mut offsets = steps(k.sub(start, &k.integer(d as i64)), count + d);
    let mut factorials = running(&steps(k.one(), d));
    let products = running(&offsets);
    let mut inverses = products.clone();
    [&mut factorials, &mut offsets, &mut inverses]
        .into_iter()
        .for_each(|all| k.invert_all(all).expect("the points are distinct"));
    let weight = |i: usize| {
        if (d - i).is_multiple_of(2) {
            k.mul(&factorials[i], &factorials[d - i])
        } else {
            calc!(k; -factorials[i] * factorials[d - i])
        }
    };
    let (weights, kernel): (Vec<Fe>, _) = ((0..=d).map(weight).gather(), polys.poly(offsets));
    let scales: Vec<Fe> = (0..count).map(|n| k.mul(&products[n + d + 1], &inverses[n])).gather();
    let shift_entry = |values: &Vec<Fe>| {
        let product = polys.mul(&polys.poly(values.iter().zip(&weights).map(|(a, b)| k.mul(a, b)).gather()), &kernel);
        scales.iter().enumerate().map(|(n, scale)| k.mul(&polys.coefficient(&product, n + d), scale)).gather()
    };
    values.iter().map(shift_entry).gather()
}

/// [h_(p−1), h_(p−2)], for a sextic with f₀ ≠ 0.
fn last_coefficients(k: &Gf, f: &[Fe; 7], p: u64, task: &Task) -> [Fe; 2] {
    // The matrix that takes (hₙ₋₁, …, hₙ₋₆) to 2n·f₀ times the next such vector.
    let entry = |n: u64, i: usize, j: usize| match i {
        0 => k.mul(&f[j + 1], &k.integer(j as i64 + 1 - 2 * n as i64)),
        _ => k.mul(&f[0], &k.integer(if i == j + 1 { 2 * n as i64 } else { 0 })),
    };
    // The product of the d matrices after n = m·i has degree d in i. Doubling d up to m needs m(m + 3) < p.
    let m = 1u64 << ((p.isqrt() - 2).ilog2());
    let mut values: Values = (0..36).map(|e| [1, m + 1].map(|n| entry(n, e / 6, e % 6)).to_vec()).gather();
    for d in (0..m.ilog2()).map(|level| 1usize << level) {
        let later =
            shift(k, &values, &k.div(&k.integer(d as i64), &k.integer(m as i64)).expect("m is below p"), 2 * d + 1);
        let further = shift(k, &values, &k.integer(d as i64 + 1), d);
        values.iter_mut().zip(further).for_each(|(known, more)| known.extend(more));
        let product = |e: usize, i: usize| k.dot((0..6).map(|c| (&later[e / 6 * 6 + c][i], &values[6 * c + e % 6][i])));
        values = (0..36).map(|e| (0..=2 * d).map(|i| product(e, i)).gather()).gather();
        task.advance(3 * d as u64);
    }
    let mut vector = Matrix::identity(k, 6)[0].to_vec();
    let mut done = 0;
    let blocks = (p - 1) / m;
    while done < blocks {
        let count = (blocks - done).min(if done == 0 { m + 1 } else { 2 * m - 1 });
        let shifted = (done > 0).then(|| shift(k, &values, &k.integer(done as i64), count as usize));
        let block = shifted.as_ref().unwrap_or(&values);
        for i in 0..count as usize {
            vector = block.chunks(6).map(|row| k.dot(row.iter().map(|entry| &entry[i]).zip(&vector))).gather();
        }
        done += count;
        task.advance(count);
    }
    let vector =
        (blocks * m + 1..p).fold(vector, |vector, n| Matrix::from_fn(6, 6, |i, j| entry(n, i, j)).apply(k, &vector));
    // The factors 2n·f₀ multiply to −1, and h₀ = f₀^((p−1)/2).
    [0, 1].map(|i| calc!(k; -vector[i] * k.pow(&f[0], p / 2)))
}

pub(super) fn power_sums(curve: &Curve) -> Result<PowerSums> {
    let k = curve.field();
    let polys = curve.polys();
    let p =
        u64::try_from(k.characteristic()).ok().filter(|p| p >> LARGEST_BITS == 0).ok_or_else(|| out_of_reach(curve))?;
    // A model with no branch point at zero or infinity.
    let free = |f| k.elements().find(|x| !k.is_zero(&polys.evaluate(f, x))).expect("the field is large");
    let sextic = Substitution::to_infinity(k, &free(&curve.model().f)).curve(&curve.model().f);
    let f = polys.translate(&sextic, &free(&sextic));
    let task = Task::new("counting points", 12 * p.isqrt());
    let row = |f| last_coefficients(k, &polys.padded(f), p, &task);
    let reversed = polys.reverse(&f, 6);
    let ([a, b], [d, c]) = parallel::both(p.try_into().unwrap_or(usize::MAX), || row(&f), || row(&reversed));
    let sums = [k.add(&a, &d), calc!(k; a * a + 2 * b * c + d * d)]
        .map(|sum| BigInt::from(k.coefficients(&sum).swap_remove(0)));
    Ok(PowerSums { sums: sums.to_vec(), modulus: p.into() })
}
