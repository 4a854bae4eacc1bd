//! Chinese remainders for many integers at once, over primes of one word.

use num_bigint::BigInt;
use num_traits::Signed;

use crate::algebra::{Fe, Gf, Ring, Words};
use crate::runtime::items::gathered;

pub fn words(field: &Gf) -> Words<'_> {
    field.word_view().expect("the prime has one word").ring
}

pub fn residue(ring: Words, n: &BigInt) -> u64 {
    let size = ring.reduce(n.magnitude());
    if n.is_negative() { ring.neg(&size) } else { size }
}

/// Integers that are known modulo a product of primes, each by its residue of least size.
pub struct Remainders {
    pub values: Vec<BigInt>,
    pub modulus: BigInt,
}

impl Remainders {
    pub fn new(length: usize) -> Remainders {
        Remainders { values: vec![BigInt::ZERO; length], modulus: 1.into() }
    }

    pub fn bits(&self) -> u64 {
        self.modulus.bits()
    }

    /// Takes in their residues modulo one more prime, and says whether they had those already.
    pub fn refine(&mut self, ring: Words, residues: &[u64]) -> bool {
        let p = ring.modulus();
        let inverse = ring.inverse(&residue(ring, &self.modulus)).expect("the primes differ");
        let mut is_stable = true;
        for (value, wanted) in self.values.iter_mut().zip(residues) {
            let digit = calc!(ring; (wanted - residue(ring, value)) * inverse);
            is_stable &= digit == 0;
            *value += &self.modulus * (digit as i64 - if digit > p / 2 { p as i64 } else { 0 });
        }
        self.modulus *= p;
        is_stable
    }

    /// The same from elements of the prime field.
    pub fn refine_in(&mut self, field: &Gf, images: &[Fe]) {
        self.refine(words(field), &gathered(images.iter().map(|image| field.to_word(image))));
    }
}
