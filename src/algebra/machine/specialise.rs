//! Running a hot loop on the fastest representation of its ring.
//!
//! A [`Job`] is compiled once for each size of element, so jobs are few and hold only the loop itself. Only one-word
//! arithmetic is inlined into it. Wider arithmetic is reached through a pointer, which costs little beside the work,
//! and lets rings of different widths share one copy of the job.

use std::hint::select_unpredictable;

use super::fixed::Fixed;
use super::limbs::{self, multiply_add};
use crate::algebra::ring::by_additions;
use crate::algebra::{Fe, Gf, Ring};

/// Another representation of a [`Gf`].
pub trait Representation: Ring {
    fn import(&self, a: &Fe) -> Self::Elem;
    fn export(&self, a: &Self::Elem) -> Fe;
}

pub trait Job {
    type Output;
    fn run<R: Representation>(self, ring: &R) -> Self::Output;
}

/// Runs the job with its elements on the stack where the ring has fixed-width arithmetic, and otherwise on the ring itself.
pub fn specialise<J: Job>(ring: &Gf, job: J) -> J::Output {
    // The functions of a long modulus take their widths from their operands, which may not be padded.
    match (ring.words(), ring.fixed().filter(|fixed| fixed.long.is_none())) {
        (1, _) if ring.characteristic().bit(0) && !ring.is_counting() => job.run(&OneWord::new(ring)),
        (..=4, Some(fixed)) => job.run(&Stacked::<4>::new(ring, fixed)),
        (..=8, Some(fixed)) => job.run(&Stacked::<8>::new(ring, fixed)),
        (..=12, Some(fixed)) => job.run(&Stacked::<12>::new(ring, fixed)),
        (..=20, Some(fixed)) => job.run(&Stacked::<20>::new(ring, fixed)),
        _ => job.run(ring),
    }
}

impl Representation for Gf {
    fn import(&self, a: &Fe) -> Fe {
        a.clone()
    }

    fn export(&self, a: &Fe) -> Fe {
        a.clone()
    }
}

/// Z/n for an odd n of one word, in Montgomery's form for R = 2⁶⁴.
struct OneWord<'r> {
    ring: &'r Gf,
    modulus: u64,
    /// −1/n modulo 2⁶⁴.
    minus_inverse: u64,
    /// R modulo n.
    one: u64,
}

impl OneWord<'_> {
    fn new(ring: &Gf) -> OneWord<'_> {
        let modulus = ring.residues().word().expect("the modulus has one word").n;
        OneWord { ring, modulus, minus_inverse: limbs::negated_inverse(modulus), one: modulus.wrapping_neg() % modulus }
    }

    /// a + carry·R, which is below 2n, modulo n.
    #[inline(always)]
    fn normalise(&self, a: u64, carry: bool) -> u64 {
        let (reduced, borrow) = a.overflowing_sub(self.modulus);
        select_unpredictable(borrow & !carry, a, reduced)
    }
}

impl Ring for OneWord<'_> {
    type Elem = u64;

    #[inline]
    fn zero(&self) -> u64 {
        0
    }

    #[inline]
    fn one(&self) -> u64 {
        self.one
    }

    fn integer(&self, n: i64) -> u64 {
        self.import(&self.ring.integer(n))
    }

    #[inline]
    fn add(&self, a: &u64, b: &u64) -> u64 {
        let (sum, carry) = a.overflowing_add(*b);
        self.normalise(sum, carry)
    }

    #[inline]
    fn sub(&self, a: &u64, b: &u64) -> u64 {
        let (difference, borrow) = a.overflowing_sub(*b);
        difference.wrapping_add(select_unpredictable(borrow, self.modulus, 0))
    }

    #[inline]
    fn mul(&self, a: &u64, b: &u64) -> u64 {
        let (low, high) = a.carrying_mul(*b, 0);
        let (sum, carry) =
            high.overflowing_add(multiply_add(low, low.wrapping_mul(self.minus_inverse), self.modulus, 0).1);
        self.normalise(sum, carry)
    }

    #[inline(always)]
    fn times(&self, n: u32, a: &u64) -> u64 {
        by_additions(self, n, a)
    }

    fn inverse(&self, a: &u64) -> Option<u64> {
        Some(self.import(&self.ring.inverse(&self.export(a))?))
    }
}

impl Representation for OneWord<'_> {
    #[inline(never)]
    fn import(&self, a: &Fe) -> u64 {
        self.ring.mul(a, &Fe::of_words(&[self.one])).0[0]
    }

    #[inline(never)]
    fn export(&self, a: &u64) -> Fe {
        Fe::of_words(&[self.mul(a, &1)])
    }
}

/// A ring whose elements are kept in the first of S limbs, the rest being zero.
struct Stacked<'r, const S: usize> {
    ring: &'r Gf,
    fixed: &'r Fixed,
    one: [u64; S],
}

impl<'r, const S: usize> Stacked<'r, S> {
    fn new(ring: &'r Gf, fixed: &'r Fixed) -> Self {
        Stacked { ring, fixed, one: padded(&ring.one()) }
    }
}

#[inline(never)]
fn padded<const S: usize>(a: &Fe) -> [u64; S] {
    written(|out| out[..a.0.len()].copy_from_slice(&a.0))
}

#[inline(always)]
fn written<const S: usize>(write: impl FnOnce(&mut [u64])) -> [u64; S] {
    let mut out = [0; S];
    write(&mut out);
    out
}

impl<const S: usize> Ring for Stacked<'_, S> {
    type Elem = [u64; S];

    #[inline]
    fn zero(&self) -> [u64; S] {
        [0; S]
    }

    #[inline]
    fn one(&self) -> [u64; S] {
        self.one
    }

    fn integer(&self, n: i64) -> [u64; S] {
        padded(&self.ring.integer(n))
    }

    #[inline]
    fn add(&self, a: &[u64; S], b: &[u64; S]) -> [u64; S] {
        written(|out| self.fixed.add(a, b, out))
    }

    #[inline]
    fn sub(&self, a: &[u64; S], b: &[u64; S]) -> [u64; S] {
        written(|out| self.fixed.sub(a, b, out))
    }

    #[inline]
    fn mul(&self, a: &[u64; S], b: &[u64; S]) -> [u64; S] {
        written(|out| self.fixed.mul(a, b, out))
    }

    #[inline]
    fn square(&self, a: &[u64; S]) -> [u64; S] {
        written(|out| self.fixed.square(a, out))
    }

    fn inverse(&self, a: &[u64; S]) -> Option<[u64; S]> {
        Some(padded(&self.ring.inverse(&self.export(a))?))
    }
}

impl<const S: usize> Representation for Stacked<'_, S> {
    fn import(&self, a: &Fe) -> [u64; S] {
        padded(a)
    }

    fn export(&self, a: &[u64; S]) -> Fe {
        Fe::of_words(&a[..self.ring.words()])
    }
}
