//! Number-theoretic transforms modulo four primes at once.
//!
//! Residues are integers held exactly in floating point, where a fused multiply-add gives the low half of a product.
//! The four primes fill one vector register, so every step is the same in each lane. The compiler sees that only at
//! `opt-level = 3`.

use std::array::from_fn;

use crate::runtime::interrupt;

/// One residue for each prime, of either sign and not fully reduced.
pub type Lanes = [f64; 4];

/// The primes lie between 2⁴⁴ and 2⁴⁵. Any residue below 2⁵¹ may then be multiplied by a reduced one.
pub const PRIME_BITS: u64 = 44;

/// Adding this and taking it away rounds a number below 2⁵¹ to an integer.
const ROUNDING: f64 = 3.0 * (1u64 << 51) as f64;

/// From this length the halves of a transform are finished one at a time, to stay in the cache.
const CACHED: usize = 1 << 10;

#[derive(Clone)]
pub struct Moduli {
    pub primes: Lanes,
    reciprocals: Lanes,
    /// Roots of unity in bit-reversed order, and their inverses. A longer table extends a shorter one.
    pub roots: [Vec<Lanes>; 2],
}

/// The work of one product, and the factors that it is to be scaled by.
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

    /// The result is at most about p in size.
    #[inline(always)]
    pub fn mul(&self, a: Lanes, b: Lanes) -> Lanes {
        let mut result = [0.0; 4];
        for i in 0..4 {
            let high = a[i] * b[i];
            let quotient = high.mul_add(self.reciprocals[i], ROUNDING) - ROUNDING;
            result[i] = (-quotient).mul_add(self.primes[i], high) + a[i].mul_add(b[i], -high);
        }
        result
    }

    #[inline(always)]
    fn reduce(&self, mut a: Lanes) -> Lanes {
        for (i, lane) in a.iter_mut().enumerate() {
            *lane = (ROUNDING - lane.mul_add(self.reciprocals[i], ROUNDING)).mul_add(self.primes[i], *lane);
        }
        a
    }

    /// One layer of butterflies on consecutive blocks, of which the first has this index.
    #[inline(always)]
    fn layer<const FORWARD: bool>(&self, a: &mut [Lanes], half: usize, first: usize) {
        for (block, &w) in a.chunks_exact_mut(2 * half).zip(&self.roots[usize::from(!FORWARD)][first..]) {
            let (low, high) = block.split_at_mut(half);
            for (x, y) in low.iter_mut().zip(high) {
                // Going forward a residue grows by only p in each layer, and needs no reduction.
                let u = *x;
                let v = if FORWARD { self.mul(*y, w) } else { *y };
                let sum = from_fn(|i| u[i] + v[i]);
                let difference = from_fn(|i| u[i] - v[i]);
                (*x, *y) = if FORWARD { (sum, difference) } else { (self.reduce(sum), self.mul(difference, w)) };
                // This keeps the compiler from vectorising across butterflies, which would need shuffles.
                std::sync::atomic::compiler_fence(std::sync::atomic::Ordering::SeqCst);
            }
        }
    }

    /// The values at the roots of x^length − 1, or the way back but for a factor of the length.
    #[inline(always)]
    fn transform<const FORWARD: bool>(&self, a: &mut [Lanes]) {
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

    #[inline(always)]
    fn evaluate(&self, limbs: &[u64], width: usize, values: &mut [Lanes]) {
        let base = [(1u64 << 32) as f64; 4];
        values.fill([0.0; 4]);
        for (value, entry) in values.iter_mut().zip(limbs.chunks_exact(width)) {
            for &limb in entry.iter().rev() {
                for digit in [(limb >> 32) as u32, limb as u32] {
                    let shifted = self.mul(*value, base);
                    *value = from_fn(|i| shifted[i] + f64::from(digit));
                }
            }
        }
        self.transform::<true>(values);
    }

    #[inline(always)]
    fn product_anywhere(&self, product: &Product, values: &mut [Lanes], scratch: &mut [Lanes]) {
        let &Product { factors: [a, b], width, scale } = product;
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
    }

    #[cfg(target_arch = "x86_64")]
    #[target_feature(enable = "avx2,fma")]
    fn product_with_vectors(&self, product: &Product, values: &mut [Lanes], scratch: &mut [Lanes]) {
        self.product_anywhere(product, values, scratch)
    }

    /// Sets `values` to the coefficients of the product, times their number and the scale. Each is at most about p in
    /// size. `scratch` has the same length, a power of 2.
    pub fn product(&self, product: &Product, values: &mut [Lanes], scratch: &mut [Lanes]) {
        #[cfg(target_arch = "x86_64")]
        if is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma") {
            // SAFETY: the function needs only these two features of the processor.
            return unsafe { self.product_with_vectors(product, values, scratch) };
        }
        self.product_anywhere(product, values, scratch)
    }
}
