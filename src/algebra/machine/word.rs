//! Remainders by one word without a division, and modular inverses.

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{One, ToPrimitive, Zero};

/// A modulus of one word with its reciprocals, after Möller and Granlund.
#[derive(Debug)]
pub struct Word {
    pub n: u64,
    /// ⌊(2⁶⁴ − 1)/n⌋.
    short: u64,
    /// The reciprocal of n, once that is shifted to fill a word.
    long: u64,
}

impl Word {
    pub fn new(n: u64) -> Word {
        Word { n, short: u64::MAX / n, long: (u128::MAX / u128::from(n << n.leading_zeros())) as u64 }
    }

    #[inline(always)]
    pub fn reduce(&self, a: u64) -> u64 {
        let rest = a - ((u128::from(a) * u128::from(self.short)) >> 64) as u64 * self.n;
        rest.min(rest.wrapping_sub(self.n))
    }

    /// For a below 2⁶⁴n.
    #[inline(always)]
    pub fn reduce_double(&self, a: u128) -> u64 {
        let shift = self.n.leading_zeros();
        let a = a << shift;
        let n = self.n << shift;
        let estimate = (u128::from(self.long) * (a >> 64)).wrapping_add(a);
        let rest = (a as u64).wrapping_sub(((estimate >> 64) as u64).wrapping_add(1).wrapping_mul(n));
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

    /// x − y, for x < n and y ≤ n.
    #[inline(always)]
    pub fn sub(&self, x: u64, y: u64) -> u64 {
        let (difference, borrow) = x.overflowing_sub(y);
        difference.wrapping_add(std::hint::select_unpredictable(borrow, self.n, 0))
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

/// The inverse of a residue, by Lehmer's algorithm: most quotients are found from the leading words alone.
pub fn big_inverse(a: &BigUint, n: &BigUint) -> Option<BigUint> {
    if let (Some(a), Some(n)) = (a.to_u64(), n.to_u64()) {
        return Word::new(n).inverse(a).map(BigUint::from);
    }
    let mut remainders = [BigInt::from(n.clone()), a.clone().into()];
    let mut cofactors = [BigInt::zero(), BigInt::one()];
    while !remainders[1].is_zero() {
        let shift = remainders[0].bits().saturating_sub(61);
        let [mut x, mut y] = remainders.each_ref().map(|r| (r >> shift).to_i64().unwrap_or(0));
        let mut rows = [[1i64, 0], [0, 1]];
        while y + rows[1][0] > 0 && y + rows[1][1] > 0 {
            let quotient = (x + rows[0][0]) / (y + rows[1][0]);
            if quotient != (x + rows[0][1]) / (y + rows[1][1]) {
                break;
            }
            rows = [rows[1], [0, 1].map(|j| rows[0][j] - quotient * rows[1][j])];
            (x, y) = (y, x - quotient * y);
        }
        let quotient = (rows[0][1] == 0).then(|| &remainders[0] / &remainders[1]);
        for pair in [&mut remainders, &mut cofactors] {
            *pair = match &quotient {
                Some(quotient) => [pair[1].clone(), &pair[0] - quotient * &pair[1]],
                None => rows.map(|[s, t]| &pair[0] * s + &pair[1] * t),
            };
        }
    }
    remainders[0].is_one().then(|| cofactors[0].mod_floor(&n.clone().into()).into_parts().1)
}
