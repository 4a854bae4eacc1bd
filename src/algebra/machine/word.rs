//! Remainders by one word without a division, and modular inverses.

use super::simd;

/// A modulus of one word with its reciprocals, after Möller and Granlund.
#[derive(Clone, Debug)]
pub struct Word {
    pub n: u64,
    /// ⌊(2⁶⁴ − 1)/n⌋, for Barrett's reduction of one word.
    barrett: u64,
    /// ⌊(2¹²⁸ − 1)/n'⌋ − 2⁶⁴, for two words, where n' is n shifted until its top bit is set.
    reciprocal: u64,
}

impl Word {
    pub fn new(n: u64) -> Word {
        Word { n, barrett: u64::MAX / n, reciprocal: (u128::MAX / u128::from(n << n.leading_zeros())) as u64 }
    }

    #[inline(always)]
    pub fn reduce(&self, a: u64) -> u64 {
        // The quotient is at most 1 too small. Where rest < n, the difference wraps around and is the larger.
        let quotient = ((u128::from(a) * u128::from(self.barrett)) >> 64) as u64;
        let rest = a - quotient * self.n;
        rest.min(rest.wrapping_sub(self.n))
    }

    /// For a below 2⁶⁴n.
    #[inline(always)]
    pub fn reduce_double(&self, a: u128) -> u64 {
        let shift = self.n.leading_zeros();
        let a = a << shift;
        let n = self.n << shift;
        let estimate = (u128::from(self.reciprocal) * (a >> 64)).wrapping_add(a);
        // The quotient is off by at most 1, either way. The low word of the estimate tells when it is too large.
        let quotient = ((estimate >> 64) as u64).wrapping_add(1);
        let rest = (a as u64).wrapping_sub(quotient.wrapping_mul(n));
        let rest = rest.wrapping_add(std::hint::select_unpredictable(rest > estimate as u64, n, 0));
        rest.min(rest.wrapping_sub(n)) >> shift
    }

    /// high·2¹²⁸ + low.
    #[inline(always)]
    pub fn reduce_triple(&self, high: u64, low: u128) -> u64 {
        if high == 0 && low >> 64 < u128::from(self.n) {
            return self.reduce_double(low);
        }
        let top = self.reduce_double(u128::from(self.reduce(high)) << 64 | low >> 64);
        self.reduce_double(u128::from(top) << 64 | u128::from(low as u64))
    }

    /// Σ aᵢbᵢ, for any words.
    #[inline(always)]
    pub fn sum_of_products(&self, pairs: impl Iterator<Item = (u64, u64)>) -> u64 {
        let (high, low) = pairs.fold((0, 0), |sum, (a, b)| plus_product(sum, a, b));
        self.reduce_triple(high, low)
    }

    /// x − y, for x < n and y ≤ n.
    #[inline(always)]
    pub fn sub(&self, x: u64, y: u64) -> u64 {
        let (difference, borrow) = x.overflowing_sub(y);
        difference.wrapping_add(std::hint::select_unpredictable(borrow, self.n, 0))
    }

    /// a −= c·b, entry by entry. With Shoup's quotient c·2ᵏ/n, a product is brought below 2n with no division.
    /// For k = 32 that is vectorised.
    pub fn sub_multiple(&self, a: &mut [u64], c: u64, b: &[u64]) {
        let n = self.n;
        let pairs = a.iter_mut().zip(b);
        if n == 2 {
            pairs.for_each(|(x, y)| *x ^= c & y);
        } else if n >> 30 == 0 {
            let quotient = (c << 32) / n;
            simd::widest(
                pairs.len(),
                #[inline(always)]
                move || {
                    for (x, &y) in pairs {
                        let multiple = narrow_product(narrow_product(quotient, y) >> 32, n);
                        let product = narrow_product(c, y).wrapping_sub(multiple);
                        *x = add_if_negative(add_if_negative(x.wrapping_sub(product), n), n);
                    }
                },
            );
        } else if n >> 62 == 0 {
            let quotient = ((u128::from(c) << 64) / u128::from(n)) as u64;
            for (x, &y) in pairs {
                let product = c.wrapping_mul(y).wrapping_sub(quotient.carrying_mul(y, 0).1.wrapping_mul(n));
                *x = self.sub(*x, product.min(product.wrapping_sub(n)));
            }
        } else {
            pairs.for_each(|(x, &y)| *x = self.sub(*x, self.reduce_double(u128::from(c) * u128::from(y))));
        }
    }

    /// Multiplies by x modulo a monic polynomial, whose degree is the number of coefficients.
    pub fn times_x(&self, coefficients: &mut [u64], modulus: &[u64]) {
        coefficients.rotate_right(1);
        let top = std::mem::take(&mut coefficients[0]);
        self.sub_multiple(coefficients, top, modulus);
    }

    /// Euclid's algorithm. The cofactors alternate in sign, so their sizes are enough.
    pub fn inverse(&self, a: u64) -> Option<u64> {
        let mut r = self.n;
        let mut next_r = a;
        let mut s = 0u64;
        let mut next_s = 1u64;
        let mut negative = true;
        while next_r != 0 {
            let quotient = r / next_r;
            (r, next_r) = (next_r, r % next_r);
            (s, next_s) = (next_s, s + quotient * next_s);
            negative = !negative;
        }
        (r == 1).then(|| if negative { self.n - s } else { s })
    }
}

/// sum + a·b, for a sum of three words as [`Word::reduce_triple`] takes it.
#[inline(always)]
pub fn plus_product((high, low): (u64, u128), a: u64, b: u64) -> (u64, u128) {
    let (low, carry) = low.overflowing_add(u128::from(a) * u128::from(b));
    (high + u64::from(carry), low)
}

/// For x and y below 2³². This form is vectorised.
#[inline(always)]
pub fn narrow_product(x: u64, y: u64) -> u64 {
    u64::from(x as u32) * u64::from(y as u32)
}

/// Σ aᵢbᵢ, for vectors of one length where that fits in a word.
#[inline(always)]
pub fn narrow_sum_of_products(a: &[u64], b: &[u64]) -> u64 {
    simd::widest(
        a.len(),
        #[inline(always)]
        move || {
            let mut sum = 0u64;
            for n in 0..a.len() {
                sum = sum.wrapping_add(narrow_product(a[n], b[n]));
            }
            sum
        },
    )
}

/// x + n if x is negative, and otherwise x. This form is vectorised.
#[inline(always)]
pub fn add_if_negative(x: u64, n: u64) -> u64 {
    x.wrapping_add((x as i64 >> 63) as u64 & n)
}
