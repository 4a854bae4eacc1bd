//! Number-theoretic transforms modulo four primes at once.
//!
//! Residues are integers held exactly in floating point, where a fused multiply-add gives the low half of a product.
//! The four primes fill one vector register, so every step is the same in each lane. A processor without that
//! instruction multiplies them as integers.

use super::simd::{self, Portable, Unit};
use crate::runtime::interrupt;

/// One residue for each prime, of either sign and not fully reduced.
pub type Lanes = [f64; 4];

/// The primes lie between 2⁴⁴ and 2⁴⁵. Any residue below 2⁵¹ may then be multiplied by a reduced one.
pub const PRIME_BITS: u64 = 44;

/// Adding this and taking it away rounds a number below 2⁵¹ to an integer.
pub(super) const ROUNDING: Lanes = [3.0 * (1u64 << 51) as f64; 4];

/// From this length the halves of a transform are finished one at a time, to stay in the cache.
const CACHED: usize = 1 << 10;

#[derive(Clone)]
pub struct Moduli {
    pub primes: Lanes,
    reciprocals: Lanes,
    /// Roots of unity in bit-reversed order, and their inverses. A longer table extends a shorter one.
    pub roots: [Vec<Lanes>; 2],
}

/// Two polynomials to multiply, and a constant by which to scale their product.
pub struct Product<'a> {
    pub factors: [&'a [u64]; 2],
    /// Limbs in a coefficient.
    pub width: usize,
    pub scale: Lanes,
}

impl Moduli {
    pub fn new(primes: [u64; 4]) -> Moduli {
        let primes = primes.map(|p| p as f64);
        Moduli { primes, reciprocals: primes.map(f64::recip), roots: [vec![[1.0; 4]], vec![[1.0; 4]]] }
    }

    fn on<U: Unit>(&self, unit: U) -> Arithmetic<'_, U> {
        Arithmetic { unit, primes: self.primes, reciprocals: self.reciprocals, roots: &self.roots }
    }

    /// The result is at most about p in size.
    pub fn mul(&self, a: Lanes, b: Lanes) -> Lanes {
        self.on(Portable).mul(a, b)
    }

    /// Sets `values` to the coefficients of the product, times their number and the scale. Each is at most about p in
    /// size. `scratch` has the same length, a power of 2.
    pub fn product(&self, product: &Product, values: &mut [Lanes], scratch: &mut [Lanes]) {
        match simd::detect() {
            Some(unit) => self.on(unit).product(product, values, scratch),
            None => self.on(Portable).product(product, values, scratch),
        }
    }
}

/// The [`Moduli`] on one kind of vector unit.
#[derive(Clone, Copy)]
struct Arithmetic<'m, U> {
    unit: U,
    /// These two are copies, which can stay in registers.
    primes: Lanes,
    reciprocals: Lanes,
    roots: &'m [Vec<Lanes>; 2],
}

impl<U: Unit> Arithmetic<'_, U> {
    /// ab is exactly high + low, where high is its rounded value. Only high is large enough to need reducing.
    #[inline(always)]
    fn mul(self, a: Lanes, b: Lanes) -> Lanes {
        if !U::HAS_FMA {
            return self.mul_as_integers(a, b);
        }
        let unit = self.unit;
        let high = unit.mul(a, b);
        // Subtracting from −0 only changes the sign, which the fused operation does for nothing.
        let low = unit.fused(a, b, unit.sub([-0.0; 4], high));
        unit.add(self.reduce(high), low)
    }

    /// The quotient q of ab by p is estimated to within 1. Then ab − qp is small, so its low word is all of it.
    #[inline(always)]
    fn mul_as_integers(self, a: Lanes, b: Lanes) -> Lanes {
        std::array::from_fn(|lane| {
            let quotient = a[lane] * b[lane] * self.reciprocals[lane] + ROUNDING[lane] - ROUNDING[lane];
            let low_word = |x: f64, y: f64| (x as i64).wrapping_mul(y as i64);
            low_word(a[lane], b[lane]).wrapping_sub(low_word(quotient, self.primes[lane])) as f64
        })
    }

    /// a less the multiple of p that is nearest, as far as 1/p tells.
    #[inline(always)]
    fn reduce(self, a: Lanes) -> Lanes {
        if !U::HAS_FMA {
            return self.mul_as_integers(a, [1.0; 4]);
        }
        let unit = self.unit;
        let minus_quotient = unit.sub(ROUNDING, unit.fused(a, self.reciprocals, ROUNDING));
        unit.fused(minus_quotient, self.primes, a)
    }

    /// One layer of butterflies on consecutive blocks of 2·half values: Cooley and Tukey's going forward, and Gentleman and
    /// Sande's going back. Block k of the whole layer takes root k, and `first` is the k of the first one here.
    #[inline(always)]
    fn layer<const FORWARD: bool>(self, a: &mut [Lanes], half: usize, first: usize) {
        let roots = &self.roots[usize::from(!FORWARD)][first..];
        for (block, &w) in a.chunks_exact_mut(2 * half).zip(roots) {
            let (low, high) = block.split_at_mut(half);
            for (x, y) in low.iter_mut().zip(high) {
                // Going forward a residue grows by only p in each layer, and needs no reduction.
                let u = *x;
                let v = if FORWARD { self.mul(*y, w) } else { *y };
                let (sum, difference) = (self.unit.add(u, v), self.unit.sub(u, v));
                (*x, *y) = if FORWARD { (sum, difference) } else { (self.reduce(sum), self.mul(difference, w)) };
            }
        }
    }

    /// The values at the roots of x^length − 1, or the way back but for a factor of the length.
    #[inline(always)]
    fn transform<const FORWARD: bool>(self, a: &mut [Lanes]) {
        let length = a.len();
        let part = a.len().min(CACHED);
        for start in (0..length).step_by(part) {
            interrupt::poll();
            for step in 0..length.ilog2() {
                let size = if FORWARD { length >> step } else { 2 << step };
                // A long block is split when its first part is reached, and joined after its last.
                let span = size.max(part);
                let edge = if FORWARD { start } else { start + part };
                if edge % span == 0 {
                    let from = if FORWARD { edge } else { edge - span };
                    self.layer::<FORWARD>(&mut a[from..from + span], size / 2, from / size);
                }
            }
        }
    }

    /// Reduces each coefficient modulo the primes, by Horner's rule in base 2³², and transforms them.
    #[inline(always)]
    fn evaluate(self, limbs: &[u64], width: usize, values: &mut [Lanes]) {
        let base = [(1u64 << 32) as f64; 4];
        values.fill([0.0; 4]);
        for (value, entry) in values.iter_mut().zip(limbs.chunks_exact(width)) {
            for &limb in entry.iter().rev() {
                for digit in [(limb >> 32) as u32, limb as u32] {
                    *value = self.unit.add(self.mul(*value, base), [f64::from(digit); 4]);
                }
            }
        }
        self.transform::<true>(values);
    }

    fn product(self, product: &Product, values: &mut [Lanes], scratch: &mut [Lanes]) {
        let &Product { factors: [a, b], width, scale } = product;
        self.unit.run(
            #[inline(always)]
            move || {
                self.evaluate(a, width, values);
                if std::ptr::eq(a, b) {
                    scratch.copy_from_slice(values)
                } else {
                    self.evaluate(b, width, scratch)
                }
                for (x, y) in values.iter_mut().zip(scratch) {
                    *x = self.mul(*x, self.mul(*y, scale));
                }
                self.transform::<false>(values);
            },
        )
    }
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;
    use crate::algebra::machine::transform::groups;
    use crate::runtime::draws::private_random;

    #[test]
    fn products_agree_with_the_definition_on_either_unit() {
        let mut random = private_random();
        for length in [2, 8, 2 * CACHED] {
            let moduli = &groups(1, length)[0];
            let [a, b]: [Vec<u64>; 2] = [(); 2].map(|()| (0..length / 2).map(|_| random.random()).collect());
            let product = Product { factors: [&a, &b], width: 1, scale: [1.0; 4] };
            let [mut chosen, mut portable, mut scratch] = [(); 3].map(|()| vec![[0.0; 4]; length]);
            moduli.product(&product, &mut chosen, &mut scratch);
            moduli.on(Portable).product(&product, &mut portable, &mut scratch);
            for (lane, p) in moduli.primes.map(|p| p as i128).into_iter().enumerate() {
                let [a, b] = [&a, &b].map(|f| f.iter().map(|&c| i128::from(c) % p).collect::<Vec<_>>());
                for n in 0..length {
                    let sum: i128 = (0..=n).filter_map(|i| Some(a.get(i)? * b.get(n - i)?)).sum();
                    for value in [chosen[n][lane] as i128, portable[n][lane] as i128] {
                        assert!((sum * length as i128 - value) % p == 0 && value.abs() <= p);
                    }
                }
            }
        }
    }
}
