//! Long products of polynomials over Z/N, by number-theoretic transforms modulo several primes of one word.

use std::sync::{Arc, Mutex, PoisonError};

use num_bigint::BigUint;
use rayon::prelude::*;

use super::limbs::negated_inverse;
use super::primes::is_prime;
use super::residues::Residues;
use crate::interrupt;

/// Each prime is 1 modulo 2 to this power, which bounds the length of a transform.
const ROOTS: u32 = 28;

/// Each prime lies between 2⁶¹ and 2⁶², so that sums of four residues fit a word.
const PRIME_BITS: u64 = 61;

/// From this length the primes are worth sharing among threads.
const PARALLEL_LENGTH: usize = 2048;

/// A prime with its tables. Constants are in Montgomery form.
#[derive(Clone)]
struct Prime {
    p: u64,
    /// 1/p modulo 2⁶⁴.
    inverse: u64,
    /// 2⁶⁴ and its square.
    one: u64,
    square: u64,
    /// Roots of unity in bit-reversed order, and their inverses. A longer table extends a shorter one.
    roots: [Vec<u64>; 2],
    /// The inverses of the primes before it.
    earlier: Vec<u64>,
}

impl Prime {
    /// ab/2⁶⁴ in 0..2p, for ab below 2⁶⁴p.
    #[inline(always)]
    fn lazy_mul(&self, a: u64, b: u64) -> u64 {
        let product = u128::from(a) * u128::from(b);
        let multiple = u128::from((product as u64).wrapping_mul(self.inverse)) * u128::from(self.p);
        (product >> 64) as u64 + self.p - (multiple >> 64) as u64
    }

    #[inline(always)]
    fn mul(&self, a: u64, b: u64) -> u64 {
        below(self.lazy_mul(a, b), self.p)
    }

    fn pow(&self, a: u64, exponent: u64) -> u64 {
        (0..64 - exponent.leading_zeros()).rev().fold(self.one, |power, bit| {
            self.mul(self.mul(power, power), if exponent >> bit & 1 == 1 { a } else { self.one })
        })
    }

    fn after(earlier: &[Arc<Prime>]) -> Prime {
        let start = earlier.last().map_or((1 << (PRIME_BITS + 1)) + 1, |last| last.p);
        let p = (1..)
            .map(|step: u64| start - (step << ROOTS))
            .find(|&p| is_prime(&p.into()))
            .expect("there are enough primes");
        let one = ((1u128 << 64) % u128::from(p)) as u64;
        let square = (u128::from(one).pow(2) % u128::from(p)) as u64;
        let mut prime = Prime {
            p,
            inverse: negated_inverse(p).wrapping_neg(),
            one,
            square,
            roots: [vec![one], vec![one]],
            earlier: Vec::new(),
        };
        prime.earlier = earlier.iter().map(|other| prime.pow(prime.mul(other.p, square), p - 2)).collect();
        prime
    }

    fn extend(&mut self, length: usize) {
        let generator = (2..)
            .map(|n| self.mul(n, self.square))
            .find(|&n| self.pow(n, self.p / 2) != self.one)
            .expect("half are not squares");
        while 2 * self.roots[0].len() < length {
            let step = (self.p - 1) / (4 * self.roots[0].len() as u64);
            for (side, exponent) in [step, self.p - 1 - step].into_iter().enumerate() {
                let root = self.pow(generator, exponent);
                let upper: Vec<u64> = self.roots[side].iter().map(|&w| self.mul(w, root)).collect();
                self.roots[side].extend(upper);
            }
        }
    }

    /// The values at the roots of x^length − 1, in 0..4p. `block` is the index of this part in its layer.
    fn forward(&self, a: &mut [u64], block: usize) {
        let (twice, mut half, mut first) = (2 * self.p, a.len() / 2, block);
        while half > 0 {
            for (chunk, &w) in a.chunks_exact_mut(2 * half).zip(&self.roots[0][first..]) {
                let (low, high) = chunk.split_at_mut(half);
                for (x, y) in low.iter_mut().zip(high.iter_mut()) {
                    let (u, v) = (below(*x, twice), self.lazy_mul(*y, w));
                    (*x, *y) = (u + v, u + twice - v);
                }
                // Long halves are finished one at a time, to stay in the cache.
                if half >= 1 << 12 {
                    interrupt::poll();
                    self.forward(low, 2 * block);
                    return self.forward(high, 2 * block + 1);
                }
            }
            (half, first) = (half / 2, 2 * first);
        }
    }

    /// Undoes [`Self::forward`] but for a factor of the length. Values are in 0..2p.
    fn backward(&self, a: &mut [u64], block: usize) {
        let (twice, length, mut half) = (2 * self.p, a.len(), 1);
        if length >= 1 << 13 {
            interrupt::poll();
            half = length / 2;
            a.chunks_exact_mut(half).zip(2 * block..).for_each(|(part, block)| self.backward(part, block));
        }
        while half < length {
            for (chunk, &w) in a.chunks_exact_mut(2 * half).zip(&self.roots[1][block * (length / (2 * half))..]) {
                let (low, high) = chunk.split_at_mut(half);
                low.iter_mut()
                    .zip(high)
                    .for_each(|(x, y)| (*x, *y) = (below(*x + *y, twice), self.lazy_mul(*x + twice - *y, w)));
            }
            half *= 2;
        }
    }

    /// The transform of the numbers of `width` limbs, all over the same power of 2⁶⁴.
    fn transform(&self, limbs: &[u64], width: usize, length: usize) -> Vec<u64> {
        let horner = |entry: &[u64]| {
            entry.iter().fold(0, |sum: u64, &limb| self.lazy_mul(sum, 1) + self.lazy_mul(limb, self.one))
        };
        let mut values = Vec::with_capacity(length);
        values.extend(limbs.chunks_exact(width).map(horner));
        values.resize(length, 0);
        self.forward(&mut values, 0);
        values
    }

    /// The coefficients of the product, in 0..p.
    fn product(&self, a: &[u64], b: &[u64], width: usize, length: usize) -> Vec<u64> {
        let mut values = self.transform(a, width, length);
        let others = if std::ptr::eq(a, b) { values.clone() } else { self.transform(b, width, length) };
        values
            .iter_mut()
            .zip(others)
            .for_each(|(x, y)| *x = self.lazy_mul(below(*x, 2 * self.p), below(y, 2 * self.p)));
        self.backward(&mut values, 0);
        let scale = self.mul(self.pow(self.square, 2 * width as u64), self.p - (self.p - 1) / length as u64);
        values.iter_mut().for_each(|x| *x = self.mul(*x, scale));
        values
    }
}

/// a modulo n, for a below 2n.
#[inline(always)]
fn below(a: u64, n: u64) -> u64 {
    a.min(a.wrapping_sub(n))
}

/// The first primes, with tables for this length.
fn primes(count: usize, length: usize) -> Vec<Arc<Prime>> {
    static KNOWN: Mutex<Vec<Arc<Prime>>> = Mutex::new(Vec::new());
    let mut known = KNOWN.lock().unwrap_or_else(PoisonError::into_inner);
    while known.len() < count {
        let next = Prime::after(&known);
        known.push(Arc::new(next));
    }
    known[..count]
        .iter_mut()
        .filter(|prime| 2 * prime.roots[0].len() < length)
        .for_each(|prime| Arc::make_mut(prime).extend(length));
    known[..count].to_vec()
}

impl Residues {
    /// The length of the transforms and the number of primes, for factors of these lengths.
    fn plan(&self, first: usize, second: usize) -> (usize, usize) {
        let bits = 2 * self.modulus().bits() + u64::from(first.min(second).ilog2()) + 1;
        ((first + second - 1).next_power_of_two(), bits.div_ceil(PRIME_BITS) as usize)
    }

    /// The modular multiplications in [`Self::convolve`].
    pub fn cost_of_product(&self, first: usize, second: usize) -> usize {
        let (length, count) = self.plan(first, second);
        count * (length * (3 * length.ilog2() as usize / 2 + 2) + (first + second) * (count / 2 + 3))
    }

    /// The product of two non-empty polynomials, given as vectors of residues.
    pub fn convolve(&self, a: &[u64], b: &[u64]) -> Vec<u64> {
        let width = self.width();
        let (terms, (length, count)) = ((a.len() + b.len()) / width - 1, self.plan(a.len() / width, b.len() / width));
        let primes = primes(count, length);
        let product = |prime: &Arc<Prime>| prime.product(a, b, width, length);
        let mut digits: Vec<Vec<u64>> = if length < PARALLEL_LENGTH {
            primes.iter().map(product).collect()
        } else {
            primes.par_iter().map(product).collect()
        };
        // Garner's mixed radix, whose place values are then taken modulo N.
        let (mut places, mut place) = (vec![0; count * width], BigUint::from(1u32));
        for (index, prime) in primes.iter().enumerate() {
            let (done, rest) = digits.split_at_mut(index);
            for (earlier, &inverse) in done.iter().zip(&prime.earlier) {
                interrupt::poll();
                rest[0][..terms]
                    .iter_mut()
                    .zip(earlier)
                    .for_each(|(x, y)| *x = prime.mul(*x + 2 * prime.p - y, inverse));
            }
            super::limbs::store(&place, &mut places[index * width..][..width]);
            place = place * prime.p % self.modulus();
        }
        let mut product = vec![0; terms * width];
        for (n, entry) in product.chunks_exact_mut(width).enumerate() {
            self.sum_of_products(digits.iter().map(|digits| &digits[n..=n]).zip(places.chunks_exact(width)), entry);
        }
        product
    }
}
