//! The ring trait that every algorithm is written over.
//!
//! A ring object holds the modulus and its elements are bare. All rings are commutative.

use std::fmt::Debug;

use num_bigint::{BigInt, BigUint, Sign};

use super::WordView;
use super::matrix::Reduction;

pub trait Ring: Sync {
    type Elem: Clone + PartialEq + Debug + Send + Sync;

    fn zero(&self) -> Self::Elem;
    fn integer(&self, n: i64) -> Self::Elem;
    fn add(&self, a: &Self::Elem, b: &Self::Elem) -> Self::Elem;
    fn sub(&self, a: &Self::Elem, b: &Self::Elem) -> Self::Elem;
    fn mul(&self, a: &Self::Elem, b: &Self::Elem) -> Self::Elem;
    /// `None` for a non-unit. In a local ring that means "draw again".
    fn inverse(&self, a: &Self::Elem) -> Option<Self::Elem>;

    fn one(&self) -> Self::Elem {
        self.integer(1)
    }

    fn is_zero(&self, a: &Self::Elem) -> bool {
        *a == self.zero()
    }

    fn is_one(&self, a: &Self::Elem) -> bool {
        *a == self.one()
    }

    #[inline]
    fn neg(&self, a: &Self::Elem) -> Self::Elem {
        self.sub(&self.zero(), a)
    }

    #[inline]
    fn square(&self, a: &Self::Elem) -> Self::Elem {
        self.mul(a, a)
    }

    #[inline(never)]
    fn div(&self, a: &Self::Elem, b: &Self::Elem) -> Option<Self::Elem> {
        Some(self.mul(a, &self.inverse(b)?))
    }

    /// n·a by additions, for the small positive constants of a formula.
    #[inline(never)]
    fn times(&self, n: u32, a: &Self::Elem) -> Self::Elem {
        by_additions(self, n, a)
    }

    /// Σ aᵢbᵢ. Rings override this to reduce once, after the sum.
    #[inline]
    fn dot<'a>(&self, pairs: impl Iterator<Item = (&'a Self::Elem, &'a Self::Elem)>) -> Self::Elem
    where
        Self::Elem: 'a,
    {
        pairs.fold(self.zero(), |sum, (a, b)| self.add(&sum, &self.mul(a, b)))
    }

    /// The same for two vectors, over the length of the shorter.
    #[inline]
    fn scalar_product(&self, a: &[Self::Elem], b: &[Self::Elem]) -> Self::Elem {
        self.dot(a.iter().zip(b))
    }

    /// a −= c·b, entry by entry.
    fn sub_multiple(&self, a: &mut [Self::Elem], c: &Self::Elem, b: &[Self::Elem]) {
        for (entry, other) in a.iter_mut().zip(b).filter(|(_, other)| !self.is_zero(other)) {
            *entry = self.sub(entry, &self.mul(c, other));
        }
    }

    /// Whether [`Self::sub_multiple`] is faster than as many sums of products.
    fn has_rows(&self) -> bool {
        false
    }

    /// Its elements as bare words, if it is a prime field of one word that keeps them otherwise.
    fn word_view(&self) -> Option<WordView<'_, Self::Elem>> {
        None
    }

    /// The monic gcd of two polynomials, if the ring has a better way than Euclid's.
    fn own_gcd(&self, _: &[Self::Elem], _: &[Self::Elem]) -> Option<Vec<Self::Elem>> {
        None
    }

    /// The same for the resultant of two that are not constant.
    fn own_resultant(&self, _: &[Self::Elem], _: &[Self::Elem]) -> Option<Self::Elem> {
        None
    }

    /// The same for the columns of the pivots of a matrix and, if it is wanted, its reduced echelon form without the zero rows.
    fn own_echelon(&self, _: &[Vec<Self::Elem>], _wants_rows: bool) -> Option<Reduction<Self::Elem>> {
        None
    }

    #[inline]
    fn pow(&self, a: &Self::Elem, exponent: u64) -> Self::Elem {
        let Some(top) = exponent.checked_ilog2() else { return self.one() };
        let mut power = a.clone();
        for bit in (0..top).rev() {
            power = self.square(&power);
            if exponent >> bit & 1 == 1 {
                power = self.mul(&power, a);
            }
        }
        power
    }

    #[inline(never)]
    fn pow_big(&self, a: &Self::Elem, exponent: &BigUint) -> Self::Elem {
        super::windows::power(a, exponent, &|x| self.square(x), &|x, y| self.mul(x, y)).unwrap_or_else(|| self.one())
    }

    /// Whether [`Self::convolve`] takes quasi-linear time.
    fn has_transforms(&self) -> bool {
        false
    }

    /// The product of two non-empty polynomials, if the ring has a better way than Karatsuba's for these lengths.
    fn convolve(&self, _: &[Self::Elem], _: &[Self::Elem]) -> Option<Vec<Self::Elem>> {
        None
    }

    /// `None` for a negative power of a non-unit.
    #[inline(never)]
    fn pow_signed(&self, a: &Self::Elem, exponent: &BigInt) -> Option<Self::Elem> {
        let base = if exponent.sign() == Sign::Minus { &self.inverse(a)? } else { a };
        Some(
            u64::try_from(exponent.magnitude())
                .map_or_else(|_| self.pow_big(base, exponent.magnitude()), |n| self.pow(base, n)),
        )
    }

    /// Inverts every element at the price of one inversion and three products each (Montgomery's trick).
    fn invert_all(&self, values: &mut [Self::Elem]) -> Option<()> {
        let mut prefixes = Vec::with_capacity(values.len());
        let mut product = self.one();
        for value in values.iter() {
            let next = self.mul(&product, value);
            prefixes.push(std::mem::replace(&mut product, next));
        }
        let mut inverse = self.inverse(&product)?;
        for (value, prefix) in values.iter_mut().zip(&prefixes).rev() {
            let rest = self.mul(&inverse, value);
            *value = self.mul(&inverse, prefix);
            inverse = rest;
        }
        Some(())
    }
}

/// [`Ring::times`], for the rings that inline it.
#[inline(always)]
pub fn by_additions<R: Ring + ?Sized>(r: &R, n: u32, a: &R::Elem) -> R::Elem {
    let mut sum = a.clone();
    for bit in (0..n.ilog2()).rev() {
        sum = r.add(&sum, &sum);
        if n >> bit & 1 == 1 {
            sum = r.add(&sum, a);
        }
    }
    sum
}

/// Evaluates a formula in a ring: `calc!(ring; 2 * a * b - c * (d + e.x))`.
///
/// It knows `+`, `-`, `*` and brackets. A term may start with a small positive integer. Operands are borrowed.
macro_rules! calc {
    // The state is [sum so far] [sign] [integer] [product so far] [tokens of the factor being read].
    (@term $r:ident $sum:tt $sign:tt $n:literal * $($rest:tt)+) => { calc!(@read $r $sum $sign [$n] [] [] $($rest)+) };
    (@term $r:ident $sum:tt $sign:tt $($rest:tt)+) => { calc!(@read $r $sum $sign [] [] [] $($rest)+) };

    (@read $r:ident $sum:tt $sign:tt $n:tt $product:tt $factor:tt * $($rest:tt)+) => {
        calc!(@read $r $sum $sign $n [calc!(@product $r $product $factor)] [] $($rest)+)
    };
    (@read $r:ident $sum:tt $sign:tt $n:tt $product:tt $factor:tt + $($rest:tt)+) => {
        calc!(@term $r [calc!(@read $r $sum $sign $n $product $factor)] [add] $($rest)+)
    };
    (@read $r:ident $sum:tt $sign:tt $n:tt $product:tt $factor:tt - $($rest:tt)+) => {
        calc!(@term $r [calc!(@read $r $sum $sign $n $product $factor)] [sub] $($rest)+)
    };
    (@read $r:ident $sum:tt $sign:tt $n:tt $product:tt [$($factor:tt)*] $next:tt $($rest:tt)*) => {
        calc!(@read $r $sum $sign $n $product [$($factor)* $next] $($rest)*)
    };
    (@read $r:ident $sum:tt $sign:tt $n:tt $product:tt $factor:tt) => {
        calc!(@sum $r $sum $sign calc!(@scale $r $n calc!(@product $r $product $factor)))
    };

    (@factor $r:ident [($($inner:tt)+)]) => { calc!($r; $($inner)+) };
    (@factor $r:ident [$($tokens:tt)+]) => { $($tokens)+ };
    (@product $r:ident [] $factor:tt) => { calc!(@factor $r $factor) };
    (@product $r:ident [$product:expr] $factor:tt) => { $r.mul(&$product, &calc!(@factor $r $factor)) };
    (@scale $r:ident [] $term:expr) => { $term };
    (@scale $r:ident [$n:literal] $term:expr) => { $r.times($n, &$term) };
    (@sum $r:ident [] [add] $term:expr) => { $term };
    (@sum $r:ident [] [sub] $term:expr) => { $r.neg(&$term) };
    (@sum $r:ident [$sum:expr] [$sign:ident] $term:expr) => { $r.$sign(&$sum, &$term) };

    ($r:ident; - $($rest:tt)+) => { calc!(@term $r [] [sub] $($rest)+) };
    ($r:ident; $($rest:tt)+) => { calc!(@term $r [] [add] $($rest)+) };
}
