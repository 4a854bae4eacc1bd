//! Small coefficients for a sextic over Z, by changes of variable of determinant ±1.
//!
//! Bombieri's norm does not change under rotations, so it is a function on the upper half-plane, where its logarithm is
//! convex. As in Gauss's reduction of quadratic forms, each step moves a small fraction to infinity and takes the best
//! translation. All is exact, so the size of the coefficients does not matter.

use num_bigint::{BigInt, Sign};
use num_traits::Signed;

use crate::algebra::Ring;
use crate::rational::forms::{numerators, of_integers, substituted};
use crate::rational::integers::{ratio, whole};
use crate::rational::{Polynomial, Q, QX};
use crate::runtime::interrupt;
use crate::runtime::items::gathered;

/// 60 over the binomial coefficients.
const WEIGHTS: [u32; 7] = [60, 10, 4, 3, 4, 10, 60];

/// The maps (ax + b)/(cx + d) that bring ∞, 0, ±1, ±2 and ±1/2 to infinity, as [b, a, d, c].
const CUSPS: [[i64; 4]; 8] = [
    [0, 1, 1, 0],
    [1, 0, 0, 1],
    [0, 1, 1, 1],
    [0, -1, 1, 1],
    [1, 2, 1, 1],
    [-1, -2, 1, 1],
    [0, 1, 1, 2],
    [0, -1, 1, 2],
];

/// The square of Bombieri's norm, times 60.
pub fn norm(sextic: &Polynomial) -> BigInt {
    numerators(sextic).iter().zip(WEIGHTS).map(|(c, weight)| c * c * weight).sum()
}

fn value(f: &[BigInt], t: &BigInt) -> BigInt {
    f.iter().rev().fold(BigInt::ZERO, |sum, c| sum * t + c)
}

/// Integers from −bound to bound, in order, such that f is monotone between any two neighbours that differ by more than 1.
fn monotone_pieces(f: &Polynomial, bound: &BigInt) -> Vec<BigInt> {
    if f.degree() <= 1 {
        return vec![-bound, bound.clone()];
    }
    let derivative = QX.derivative(f);
    let (slope, mut ends) = (numerators(&derivative), vec![-bound]);
    let is_falling = |t: &BigInt| value(&slope, t).sign() == Sign::Minus;
    for piece in monotone_pieces(&derivative, bound).windows(2) {
        let (mut low, mut high, at_low) = (piece[0].clone(), piece[1].clone(), is_falling(&piece[0]));
        if at_low != is_falling(&high) {
            while &high - &low > 1.into() {
                interrupt::poll();
                let middle = (&low + &high) >> 1u32;
                if is_falling(&middle) == at_low { low = middle } else { high = middle }
            }
            ends.extend([low, high]);
        }
        ends.push(piece[1].clone());
    }
    ends.dedup();
    ends
}

/// The translate of least norm. The norm of F(x + t) is a polynomial in t, as its coefficients are those of Taylor.
fn best_translate(sextic: &Polynomial) -> Polynomial {
    let (mut taylor, mut size) = (sextic.clone(), QX.zero());
    for (n, weight) in WEIGHTS.into_iter().enumerate() {
        size = QX.add(&size, &QX.times(weight, &QX.square(&taylor)));
        taylor = QX.scale(&QX.derivative(&taylor), &ratio(1, n as i64 + 1));
    }
    let (coefficients, degree) = (numerators(&size), size.degree());
    // Fujiwara's bound on its roots, which is also one on those of its derivatives.
    let excess =
        |n: usize| (coefficients[n].bits() + 1).saturating_sub(coefficients[degree].bits()) / (degree - n) as u64;
    let bound = BigInt::from(4) << (0..degree).map(excess).max().unwrap_or(0);
    let best = monotone_pieces(&size, &bound).into_iter().min_by_key(|t| (value(&coefficients, t), t.abs()));
    QX.translate(sextic, &best.map_or(Q.zero(), |t| whole(&t)))
}

fn moved(sextic: &Polynomial, [b, a, d, c]: [i64; 4]) -> Polynomial {
    substituted(sextic, 6, &of_integers(&[b.into(), a.into()]), &of_integers(&[d.into(), c.into()]))
}

pub fn reduce(mut sextic: Polynomial) -> Polynomial {
    loop {
        let size = norm(&sextic);
        match CUSPS.iter().map(|&cusp| best_translate(&moved(&sextic, cusp))).find(|other| norm(other) < size) {
            Some(smaller) => sextic = smaller,
            None => break,
        }
    }
    // Of the four with the same norm under x ↦ ±x and ±1/x, take the one with the least coefficients from the top.
    let key = |own: &Polynomial| {
        let top_down = || (0..=6).rev().map(|n| QX.coefficient(own, n).numerator().clone());
        gathered(top_down().map(|c| c.abs()).chain(top_down().map(|c| -c)))
    };
    let alike = [[0, 1, 1, 0], [0, -1, 1, 0], [1, 0, 0, 1], [-1, 0, 0, 1]].map(|map| moved(&sextic, map));
    alike.into_iter().min_by_key(key).expect("there are four")
}
