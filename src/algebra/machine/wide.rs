//! Rings of different widths behind one type, so that a hot loop is compiled once for several of them.

use crate::algebra::{Fe, Representation, Ring};

/// An element that is kept in the first of S limbs, the rest being zero.
pub trait Limbs: Sized {
    fn packed<const S: usize>(self) -> [u64; S];
    fn unpacked(limbs: &[u64]) -> &Self;
}

impl<const N: usize> Limbs for [u64; N] {
    #[inline]
    fn packed<const S: usize>(self) -> [u64; S] {
        let mut limbs = [0; S];
        limbs[..N].copy_from_slice(&self);
        limbs
    }

    #[inline]
    fn unpacked(limbs: &[u64]) -> &Self {
        limbs.first_chunk().expect("there is room for it")
    }
}

impl<const N: usize> Limbs for [[u64; N]; 2] {
    #[inline]
    fn packed<const S: usize>(self) -> [u64; S] {
        let mut limbs = [0; S];
        limbs[..2 * N].copy_from_slice(self.as_flattened());
        limbs
    }

    #[inline]
    fn unpacked(limbs: &[u64]) -> &Self {
        limbs.as_chunks().0.first_chunk().expect("there is room for it")
    }
}

/// A representation whose elements fit in S limbs, as an object.
pub trait Packed<const S: usize>: Sync {
    fn sum(&self, a: &[u64; S], b: &[u64; S]) -> [u64; S];
    fn difference(&self, a: &[u64; S], b: &[u64; S]) -> [u64; S];
    fn product(&self, a: &[u64; S], b: &[u64; S]) -> [u64; S];
    fn reciprocal(&self, a: &[u64; S]) -> Option<[u64; S]>;
    fn of_integer(&self, n: i64) -> [u64; S];
    fn of_element(&self, a: &Fe) -> [u64; S];
    fn element(&self, a: &[u64; S]) -> Fe;
}

impl<R: Representation<Elem: Limbs>, const S: usize> Packed<S> for R {
    fn sum(&self, a: &[u64; S], b: &[u64; S]) -> [u64; S] {
        self.add(Limbs::unpacked(a), Limbs::unpacked(b)).packed()
    }

    fn difference(&self, a: &[u64; S], b: &[u64; S]) -> [u64; S] {
        self.sub(Limbs::unpacked(a), Limbs::unpacked(b)).packed()
    }

    fn product(&self, a: &[u64; S], b: &[u64; S]) -> [u64; S] {
        self.mul(Limbs::unpacked(a), Limbs::unpacked(b)).packed()
    }

    fn reciprocal(&self, a: &[u64; S]) -> Option<[u64; S]> {
        self.inverse(Limbs::unpacked(a)).map(Limbs::packed)
    }

    fn of_integer(&self, n: i64) -> [u64; S] {
        self.integer(n).packed()
    }

    fn of_element(&self, a: &Fe) -> [u64; S] {
        self.import(a).packed()
    }

    fn element(&self, a: &[u64; S]) -> Fe {
        self.export(Limbs::unpacked(a))
    }
}

/// Any ring whose elements fit in S limbs.
pub struct Wide<const S: usize> {
    ring: Box<dyn Packed<S>>,
    one: [u64; S],
}

impl<const S: usize> Wide<S> {
    pub fn new(ring: impl Packed<S> + 'static) -> Self {
        Wide { one: ring.of_integer(1), ring: Box::new(ring) }
    }
}

impl<const S: usize> Ring for Wide<S> {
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
        self.ring.of_integer(n)
    }

    #[inline]
    fn add(&self, a: &[u64; S], b: &[u64; S]) -> [u64; S] {
        self.ring.sum(a, b)
    }

    #[inline]
    fn sub(&self, a: &[u64; S], b: &[u64; S]) -> [u64; S] {
        self.ring.difference(a, b)
    }

    #[inline]
    fn mul(&self, a: &[u64; S], b: &[u64; S]) -> [u64; S] {
        self.ring.product(a, b)
    }

    fn inverse(&self, a: &[u64; S]) -> Option<[u64; S]> {
        self.ring.reciprocal(a)
    }
}

impl<const S: usize> Representation for Wide<S> {
    fn import(&self, a: &Fe) -> [u64; S] {
        self.ring.of_element(a)
    }

    fn export(&self, a: &[u64; S]) -> Fe {
        self.ring.element(a)
    }
}
