//! Z/n for an odd n of at most N limbs, in Montgomery form on the stack, and its quadratic extensions.
//!
//! These are the rings of the hot loops; see [`specialise`](crate::algebra::specialise).

use num_bigint::BigUint;

use super::limbs::{self, multiply_add};
use crate::algebra::Ring;

pub struct Montgomery<const N: usize> {
    modulus: [u64; N],
    /// −1/n modulo 2⁶⁴.
    factor: u64,
    /// R and R² modulo n, where R = 2^(64N).
    one: [u64; N],
    r_squared: [u64; N],
    big_modulus: BigUint,
}

impl<const N: usize> Montgomery<N> {
    pub fn new(n: &BigUint) -> Self {
        let power = |k: usize| to_limbs(&((BigUint::from(1u32) << (64 * N * k)) % n));
        let modulus: [u64; N] = to_limbs(n);
        let factor = limbs::negated_inverse(modulus[0]);
        Montgomery { modulus, factor, one: power(1), r_squared: power(2), big_modulus: n.clone() }
    }

    /// For a residue below n.
    pub fn element(&self, residue: &BigUint) -> [u64; N] {
        self.mul(&to_limbs(residue), &self.r_squared)
    }

    pub fn residue(&self, a: &[u64; N]) -> BigUint {
        limbs::to_biguint(&self.mul(a, &std::array::from_fn(|i| u64::from(i == 0))))
    }

    /// a + carry·R, which is below 2n, modulo n.
    #[inline(always)]
    fn normalise(&self, a: [u64; N], carry: bool) -> [u64; N] {
        let mut reduced = a;
        let keep = limbs::sub(&mut reduced, &self.modulus) & !carry;
        std::array::from_fn(|i| std::hint::select_unpredictable(keep, a[i], reduced[i]))
    }

    /// Coarsely integrated operand scanning: 2N² + N word products.
    #[inline(always)]
    fn product(&self, a: &[u64; N], b: &[u64; N]) -> [u64; N] {
        let mut t = [0u64; N];
        let mut top = false;
        for &limb in b {
            let (low, mut carry) = multiply_add(t[0], a[0], limb, 0);
            let m = low.wrapping_mul(self.factor);
            let mut reduction_carry = multiply_add(low, m, self.modulus[0], 0).1;
            for j in 1..N {
                let low;
                (low, carry) = multiply_add(t[j], a[j], limb, carry);
                (t[j - 1], reduction_carry) = multiply_add(low, m, self.modulus[j], reduction_carry);
            }
            (t[N - 1], top) = carry.carrying_add(reduction_carry, top);
        }
        self.normalise(t, top)
    }

    #[inline(always)]
    fn sum(&self, a: &[u64; N], b: &[u64; N]) -> [u64; N] {
        let mut sum = *a;
        let carry = limbs::add(&mut sum, b);
        self.normalise(sum, carry)
    }

    #[inline(always)]
    fn difference(&self, a: &[u64; N], b: &[u64; N]) -> [u64; N] {
        let mut difference = *a;
        let borrow = limbs::sub(&mut difference, b);
        limbs::add(&mut difference, &self.modulus.map(|limb| std::hint::select_unpredictable(borrow, limb, 0)));
        difference
    }
}

/// Does the work in a function of its own. Inlining wide arithmetic gains little and makes the build slow.
#[inline(never)]
fn apart<T>(work: impl FnOnce() -> T) -> T {
    work()
}

fn to_limbs<const N: usize>(n: &BigUint) -> [u64; N] {
    let mut result = [0; N];
    limbs::store(n, &mut result);
    result
}

impl<const N: usize> Ring for Montgomery<N> {
    type Elem = [u64; N];

    #[inline]
    fn zero(&self) -> [u64; N] {
        [0; N]
    }

    #[inline]
    fn one(&self) -> [u64; N] {
        self.one
    }

    fn integer(&self, n: i64) -> [u64; N] {
        let size = self.element(&(n.unsigned_abs() % &self.big_modulus));
        if n < 0 { self.neg(&size) } else { size }
    }

    #[inline]
    fn add(&self, a: &[u64; N], b: &[u64; N]) -> [u64; N] {
        if N <= 4 { self.sum(a, b) } else { apart(|| self.sum(a, b)) }
    }

    #[inline]
    fn sub(&self, a: &[u64; N], b: &[u64; N]) -> [u64; N] {
        if N <= 4 { self.difference(a, b) } else { apart(|| self.difference(a, b)) }
    }

    #[inline]
    fn mul(&self, a: &[u64; N], b: &[u64; N]) -> [u64; N] {
        if N <= 2 { self.product(a, b) } else { apart(|| self.product(a, b)) }
    }

    #[inline(never)]
    fn inverse(&self, a: &[u64; N]) -> Option<[u64; N]> {
        Some(self.element(&super::word::big_inverse(&self.residue(a), &self.big_modulus)?))
    }
}

/// R[i]/(i² − d).
pub struct Quadratic<R: Ring> {
    pub base: R,
    discriminant: R::Elem,
    is_gaussian: bool,
}

impl<R: Ring> Quadratic<R> {
    pub fn new(base: R, discriminant: R::Elem) -> Self {
        Quadratic { is_gaussian: discriminant == base.integer(-1), base, discriminant }
    }

    /// a + d·b.
    #[inline]
    fn add_twisted(&self, a: &R::Elem, b: &R::Elem) -> R::Elem {
        let r = &self.base;
        if self.is_gaussian { r.sub(a, b) } else { calc!(r; a + self.discriminant * b) }
    }
}

impl<R: Ring> Ring for Quadratic<R> {
    type Elem = [R::Elem; 2];

    fn zero(&self) -> Self::Elem {
        [self.base.zero(), self.base.zero()]
    }

    fn one(&self) -> Self::Elem {
        [self.base.one(), self.base.zero()]
    }

    fn integer(&self, n: i64) -> Self::Elem {
        [self.base.integer(n), self.base.zero()]
    }

    #[inline]
    fn add(&self, a: &Self::Elem, b: &Self::Elem) -> Self::Elem {
        [self.base.add(&a[0], &b[0]), self.base.add(&a[1], &b[1])]
    }

    #[inline]
    fn sub(&self, a: &Self::Elem, b: &Self::Elem) -> Self::Elem {
        [self.base.sub(&a[0], &b[0]), self.base.sub(&a[1], &b[1])]
    }

    /// Karatsuba: 3M, and one more unless d = −1.
    #[inline]
    fn mul(&self, [a0, a1]: &Self::Elem, [b0, b1]: &Self::Elem) -> Self::Elem {
        let r = &self.base;
        let (low, high) = (r.mul(a0, b0), r.mul(a1, b1));
        [self.add_twisted(&low, &high), calc!(r; (a0 + a1) * (b0 + b1) - low - high)]
    }

    #[inline(never)]
    fn inverse(&self, [a0, a1]: &Self::Elem) -> Option<Self::Elem> {
        let r = &self.base;
        let scale = r.inverse(&self.add_twisted(&r.square(a0), &calc!(r; -a1 * a1)))?;
        Some([r.mul(a0, &scale), calc!(r; -a1 * scale)])
    }
}
