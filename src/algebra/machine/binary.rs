//! Polynomials over F₂, packed 64 coefficients to a word.

use smallvec::{SmallVec, smallvec};

use crate::runtime::interrupt;

/// The constant term is the lowest bit of the first word.
pub type Bits = SmallVec<[u64; 20]>;

/// From this many words, Karatsuba's method is faster.
const KARATSUBA_WORDS: usize = 32;

pub fn pack(coefficients: &[u64]) -> Bits {
    let byte = |part: &[u64]| part.iter().enumerate().fold(0, |byte, (j, &c)| byte | c << j);
    let word = |part: &[u64]| {
        let (whole, rest) = part.as_chunks::<8>();
        whole.iter().rev().fold(byte(rest), |word, eight| word << 8 | byte(eight))
    };
    coefficients.chunks(64).map(word).collect()
}

pub fn unpack(bits: &[u64], out: &mut [u64]) {
    for (part, word) in out.chunks_mut(64).zip(bits) {
        let mut rest = *word;
        let (whole, last) = part.as_chunks_mut::<8>();
        for eight in whole {
            *eight = std::array::from_fn(|j| rest >> j & 1);
            rest >>= 8;
        }
        last.iter_mut().enumerate().for_each(|(j, c)| *c = rest >> j & 1);
    }
}

/// A carry-less product on any processor, four bits at a time.
fn portable_product(a: u64, b: u64) -> u128 {
    let mut multiples = [0u128; 16];
    for n in 1..16 {
        multiples[n] = multiples[n / 2] << 1 ^ if n % 2 == 1 { a.into() } else { 0 };
    }
    (0..16).rev().fold(0, |sum, digit| sum << 4 ^ multiples[(b >> (4 * digit)) as usize % 16])
}

#[inline(always)]
fn schoolbook(sum: &mut [u64], a: &[u64], b: &[u64], multiply: impl Fn(u64, u64) -> u128) {
    for (shift, &x) in a.iter().enumerate() {
        let mut carry = 0;
        for (entry, &y) in sum[shift..].iter_mut().zip(b) {
            let product = multiply(x, y);
            *entry ^= product as u64 ^ std::mem::replace(&mut carry, (product >> 64) as u64);
        }
        sum[shift + b.len()] ^= carry;
    }
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "pclmulqdq,sse4.1")]
fn schoolbook_in_hardware(sum: &mut [u64], a: &[u64], b: &[u64]) {
    use std::arch::x86_64::{_mm_clmulepi64_si128, _mm_cvtsi64_si128, _mm_extract_epi64};
    schoolbook(sum, a, b, |x, y| {
        let product = _mm_clmulepi64_si128::<0>(_mm_cvtsi64_si128(x as i64), _mm_cvtsi64_si128(y as i64));
        u128::from(_mm_extract_epi64::<1>(product) as u64) << 64 | u128::from(_mm_extract_epi64::<0>(product) as u64)
    })
}

fn add(sum: &mut [u64], a: &[u64]) {
    sum.iter_mut().zip(a).for_each(|(x, y)| *x ^= y);
}

/// sum += a·b, where the sum has as many words as the two together.
pub fn add_product(sum: &mut [u64], a: &[u64], b: &[u64]) {
    let (a, b) = if a.len() <= b.len() { (a, b) } else { (b, a) };
    if a.len() >= KARATSUBA_WORDS {
        return add_long_product(sum, a, b);
    }
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("pclmulqdq") && is_x86_feature_detected!("sse4.1") {
        // SAFETY: the function needs only these two features of the processor.
        return unsafe { schoolbook_in_hardware(sum, a, b) };
    }
    schoolbook(sum, a, b, portable_product)
}

/// Karatsuba's method, for a no longer than b.
fn add_long_product(sum: &mut [u64], a: &[u64], b: &[u64]) {
    interrupt::poll();
    let half = b.len().div_ceil(2);
    let (b0, b1) = b.split_at(half);
    let Some((a0, a1)) = a.split_at_checked(half) else {
        add_product(sum, a, b0);
        return add_product(&mut sum[half..], a, b1);
    };
    for (part, offset) in [(product(a0, b0), 0), (product(a1, b1), half)] {
        add(&mut sum[offset..], &part);
        add(&mut sum[offset + half..], &part);
    }
    let (mut first, mut second) = (a0.to_vec(), b0.to_vec());
    add(&mut first, a1);
    add(&mut second, b1);
    add_product(&mut sum[half..], &first, &second);
}

pub fn product(a: &[u64], b: &[u64]) -> Bits {
    let mut sum = smallvec![0; a.len() + b.len()];
    add_product(&mut sum, a, b);
    sum
}

fn degree(a: &[u64]) -> Option<usize> {
    a.iter().rposition(|&word| word != 0).map(|top| 64 * top + a[top].ilog2() as usize)
}

/// sum += a·xⁿ, as far as the sum reaches.
#[inline]
fn add_shifted(sum: &mut [u64], a: &[u64], n: usize) {
    let mut below = 0;
    for (entry, &word) in sum[n / 64..].iter_mut().zip(a.iter().chain(&[0])) {
        *entry ^= ((u128::from(word) << 64 | u128::from(below)) << (n % 64) >> 64) as u64;
        below = word;
    }
}

/// a/xⁿ without its remainder, in this many words.
fn shifted_down(a: &[u64], n: usize, words: usize) -> Bits {
    let at = |index: usize| u128::from(a.get(n / 64 + index).copied().unwrap_or(0));
    (0..words).map(|index| ((at(index + 1) << 64 | at(index)) >> (n % 64)) as u64).collect()
}

/// Reduces a modulo b, and tells `observe` the exponent of each term of the quotient.
fn divide(a: &mut [u64], b: &[u64], mut observe: impl FnMut(usize)) {
    let Some(low) = degree(b) else { return };
    let mut words = a.len();
    while let Some(high) = degree(&a[..words]).filter(|&high| high >= low) {
        words = high / 64 + 1;
        add_shifted(&mut a[..words], &b[..=low / 64], high - low);
        observe(high - low);
    }
}

pub fn gcd(mut a: Bits, mut b: Bits) -> Bits {
    while let Some(top) = degree(&b) {
        interrupt::poll();
        b.truncate(top / 64 + 1);
        divide(&mut a, &b, |_| {});
        std::mem::swap(&mut a, &mut b);
    }
    a
}

/// F₂[x]/(m), for m of degree d. Reduction is Barrett's, which is two short products for a standard modulus.
pub struct BinaryRing {
    modulus: Bits,
    degree: usize,
    /// m, and the quotient of x^2d by m, each without its leading term.
    tail: Bits,
    reciprocal: Bits,
}

impl BinaryRing {
    pub fn new(coefficients: &[u64]) -> BinaryRing {
        let (modulus, d) = (pack(coefficients), coefficients.len() - 1);
        let mut power: Bits = smallvec![0; 2 * d / 64 + 1];
        let mut quotient = power.clone();
        add_shifted(&mut power, &[1], 2 * d);
        divide(&mut power, &modulus, |n| quotient[n / 64] ^= 1 << (n % 64));
        let [tail, reciprocal] = [modulus.clone(), quotient].map(|mut whole| {
            add_shifted(&mut whole, &[1], d);
            whole.truncate(degree(&whole).map_or(0, |top| top / 64 + 1));
            whole
        });
        BinaryRing { modulus, degree: d, tail, reciprocal }
    }

    /// For a polynomial of degree below 2d.
    pub fn reduce(&self, mut a: Bits) -> Bits {
        let words = self.degree.div_ceil(64);
        let mut quotient = shifted_down(&a, self.degree, words);
        let correction = shifted_down(&product(&quotient, &self.reciprocal), self.degree, words);
        add(&mut quotient, &correction);
        a.resize(2 * words, 0);
        add_product(&mut a, &quotient, &self.tail);
        a.truncate(words);
        a[words - 1] &= u64::MAX >> (64 * words - self.degree);
        a
    }

    pub fn mul(&self, a: &Bits, b: &Bits) -> Bits {
        self.reduce(product(a, b))
    }

    /// By Euclid's algorithm. Each pair is a remainder r and its cofactor s, with r = s·a modulo m.
    pub fn inverse(&self, a: &[u64]) -> Option<Bits> {
        const REMAINDER: usize = 0;
        const COFACTOR: usize = 1;
        let zero: Bits = smallvec![0; self.modulus.len()];
        let mut pairs = [[self.modulus.clone(), zero.clone()], [a.into(), zero]];
        let [mut previous, mut current] = pairs.each_mut();
        current[COFACTOR][0] = 1;
        while degree(&current[REMAINDER])? > 0 {
            let [remainder, cofactor] = &mut *previous;
            divide(remainder, &current[REMAINDER], |exponent| add_shifted(cofactor, &current[COFACTOR], exponent));
            std::mem::swap(&mut previous, &mut current);
        }
        Some(current[COFACTOR].clone())
    }
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;
    use crate::runtime::draws::private_random;

    #[test]
    fn every_product_agrees_with_shifts_and_sums() {
        let mut random = private_random();
        for lengths in [[1, 1], [2, 5], [32, 32], [33, 65], [32, 64], [40, 150], [71, 70]] {
            let [a, b] = lengths.map(|length| (0..length).map(|_| random.random()).collect::<Bits>());
            let mut expected: Bits = smallvec![0; a.len() + b.len()];
            let mut portable = expected.clone();
            (0..64 * a.len())
                .filter(|n| a[n / 64] >> (n % 64) & 1 == 1)
                .for_each(|n| add_shifted(&mut expected, &b, n));
            schoolbook(&mut portable, &a, &b, portable_product);
            assert!(product(&a, &b) == expected && portable == expected);
        }
    }
}
