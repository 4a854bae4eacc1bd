//! A prime field of one word, on bare words. Long polynomials and large matrices move here, where they are compact.

use num_bigint::BigUint;

use crate::algebra::machine::binary;
use crate::algebra::machine::residues::Residues;
use crate::algebra::machine::word::Word;
use crate::algebra::{Fe, Gf, Poly, PolyRing, Representation, Ring};

/// From this length, transforms beat the vectorised schoolbook product.
const TRANSFORM_LENGTH: usize = 160;

#[derive(Clone, Copy)]
pub struct Words<'k> {
    pub field: &'k Gf,
    word: &'k Word,
}

/// How the elements of some ring are [`Words`].
pub struct WordView<'k, E> {
    pub ring: Words<'k>,
    pub pack: fn(&E) -> u64,
    pub unpack: fn(&u64) -> E,
}

impl Gf {
    pub(super) fn view_as_words(&self) -> Option<WordView<'_, Fe>> {
        let word =
            self.residues().word().filter(|_| self.degree() == 1 && self.digits() == 1 && !self.is_counting())?;
        Some(WordView { ring: Words { field: self, word }, pack: Fe::word, unpack: |&word| Fe::of_word(word) })
    }
}

impl<E> WordView<'_, E> {
    pub fn packed(&self, f: &Poly<E>) -> Poly<u64> {
        PolyRing(&self.ring).map(f, self.pack)
    }
}

impl Words<'_> {
    pub fn modulus(&self) -> u64 {
        self.word.n
    }

    pub fn reduce(&self, n: &BigUint) -> u64 {
        let mut residue = [0];
        self.field.residues().store(n, &mut residue);
        residue[0]
    }

    /// Σ cᵢaᵢ, for cᵢ in the field's usual form.
    #[inline]
    pub fn combine<'a>(&self, terms: impl Iterator<Item = (&'a Fe, &'a u64)>) -> u64 {
        self.word.sum_of_products(terms.map(|(c, a)| (c.word(), *a)))
    }
}

impl Representation for Words<'_> {
    #[inline]
    fn import(&self, a: &Fe) -> u64 {
        a.word()
    }

    fn export(&self, a: &u64) -> Fe {
        Fe::of_word(*a)
    }
}

impl Ring for Words<'_> {
    type Elem = u64;

    #[inline]
    fn zero(&self) -> u64 {
        0
    }

    #[inline]
    fn one(&self) -> u64 {
        1
    }

    fn integer(&self, n: i64) -> u64 {
        self.field.integer(n).word()
    }

    #[inline]
    fn add(&self, a: &u64, b: &u64) -> u64 {
        self.word.sub(*a, self.word.n - b)
    }

    #[inline]
    fn sub(&self, a: &u64, b: &u64) -> u64 {
        self.word.sub(*a, *b)
    }

    #[inline]
    fn mul(&self, a: &u64, b: &u64) -> u64 {
        self.word.reduce_double(u128::from(*a) * u128::from(*b))
    }

    fn inverse(&self, a: &u64) -> Option<u64> {
        self.word.inverse(*a)
    }

    #[inline]
    fn dot<'a>(&self, pairs: impl Iterator<Item = (&'a u64, &'a u64)>) -> u64 {
        self.word.sum_of_products(pairs.map(|(a, b)| (*a, *b)))
    }

    #[inline]
    fn scalar_product(&self, a: &[u64], b: &[u64]) -> u64 {
        if a.len() <= 3 {
            return self.dot(a.iter().zip(b));
        }
        let mut sum = [0];
        let length = a.len().min(b.len());
        if length > 0 {
            self.field.residues().apply(&a[..length], &b[..length], &mut sum);
        }
        sum[0]
    }

    fn sub_multiple(&self, a: &mut [u64], c: &u64, b: &[u64]) {
        self.word.sub_multiple(a, *c, b)
    }

    fn has_rows(&self) -> bool {
        true
    }

    fn has_transforms(&self) -> bool {
        true
    }

    fn convolve(&self, a: &[u64], b: &[u64]) -> Option<Vec<u64>> {
        let residues = self.field.residues();
        let shorter = a.len().min(b.len());
        if self.word.n == 2 || shorter >= if self.word.n >> 28 == 0 { TRANSFORM_LENGTH } else { TRANSFORM_LENGTH / 3 } {
            return Residues::can_convolve(a.len(), b.len()).then(|| residues.convolve(a, b));
        }
        let mut product = vec![0; a.len() + b.len() - 1];
        residues.sum_of_convolutions(&[(a, b)], &mut product);
        Some(product)
    }

    fn own_gcd(&self, a: &[u64], b: &[u64]) -> Option<Vec<u64>> {
        (self.word.n == 2 && a.len().max(b.len()) <= 1 << 18).then(|| {
            let gcd = binary::gcd(binary::pack(a), binary::pack(b));
            let mut coefficients = vec![0; 64 * gcd.len()];
            binary::unpack(&gcd, &mut coefficients);
            coefficients
        })
    }
}
