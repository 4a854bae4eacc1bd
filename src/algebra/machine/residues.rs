//! Z/N with a width chosen at run time: the coefficients of [`Gf`](crate::algebra::Gf).
//!
//! A vector of residues is one flat slice, `width` limbs to an entry. A modulus of one limb keeps plain residues,
//! so it may be even. A wider one is odd and keeps Montgomery residues for R = 2^(64(width + 1)): the spare limb
//! lets a long sum of products be reduced once.

use std::sync::OnceLock;

use num_bigint::BigUint;
use smallvec::{SmallVec, smallvec};

use super::limbs;
use super::transform::Remainders;
use super::word::{Word, big_inverse};

pub struct Residues {
    modulus: BigUint,
    limbs: Vec<u64>,
    /// −1/N modulo 2⁶⁴, for a wide modulus.
    montgomery: u64,
    /// The modulus, if it has one limb.
    word: Option<Word>,
    /// R², for a wide modulus.
    square: Vec<u64>,
    pub(super) remainders: OnceLock<Remainders>,
}

impl Residues {
    pub fn new(modulus: BigUint) -> Self {
        let limbs = modulus.to_u64_digits();
        let word = (limbs.len() == 1).then(|| Word::new(limbs[0]));
        let mut square = vec![0; limbs.len()];
        limbs::store(&((BigUint::from(1u32) << (128 * (limbs.len() + 1))) % &modulus), &mut square);
        Residues {
            montgomery: limbs::negated_inverse(limbs[0]),
            word,
            square,
            remainders: OnceLock::new(),
            limbs,
            modulus,
        }
    }

    pub fn modulus(&self) -> &BigUint {
        &self.modulus
    }

    #[inline]
    pub fn width(&self) -> usize {
        self.limbs.len()
    }

    #[inline]
    pub fn word(&self) -> Option<&Word> {
        self.word.as_ref()
    }

    /// A vector without the zero entries at its end.
    pub fn trim<'a>(&self, a: &'a [u64]) -> &'a [u64] {
        &a[..a.iter().rposition(|&limb| limb != 0).map_or(0, |last| (last + 1).next_multiple_of(self.width()))]
    }

    pub fn store_word(&self, n: u64, out: &mut [u64]) {
        match &self.word {
            Some(word) => out[0] = word.reduce(n),
            None => self.sum_of_products(std::iter::once((&[n][..], &self.square[..])), out),
        }
    }

    pub fn store(&self, n: &BigUint, out: &mut [u64]) {
        let shift = if self.width() == 1 { 0 } else { 64 * (self.width() + 1) };
        limbs::store(&((n << shift) % &self.modulus), out);
    }

    pub fn load(&self, a: &[u64]) -> BigUint {
        if self.width() == 1 {
            return a[0].into();
        }
        let (mut unit, mut plain) = (vec![0; self.width()], vec![0; self.width()]);
        unit[0] = 1;
        self.dot(a, &unit, &mut plain);
        limbs::to_biguint(&plain)
    }

    /// a += b, entry by entry.
    #[inline]
    pub fn add(&self, a: &mut [u64], b: &[u64]) {
        if let Some(word) = &self.word {
            return a.iter_mut().zip(b).for_each(|(x, &y)| *x = word.sub(*x, word.n - y));
        }
        for (x, y) in a.chunks_exact_mut(self.width()).zip(b.chunks_exact(self.width())) {
            if limbs::add(x, y) || !limbs::is_below(x, &self.limbs) {
                limbs::sub(x, &self.limbs);
            }
        }
    }

    /// a -= b, entry by entry.
    #[inline]
    pub fn sub(&self, a: &mut [u64], b: &[u64]) {
        if let Some(word) = &self.word {
            return a.iter_mut().zip(b).for_each(|(x, &y)| *x = word.sub(*x, y));
        }
        for (x, y) in a.chunks_exact_mut(self.width()).zip(b.chunks_exact(self.width())) {
            if limbs::sub(x, y) {
                limbs::add(x, &self.limbs);
            }
        }
    }

    /// a −= c·b, entry by entry.
    pub fn sub_multiple(&self, a: &mut [u64], c: &[u64], b: &[u64]) {
        match &self.word {
            Some(word) if word.n < 1 << 31 => {
                a.iter_mut().zip(b).for_each(|(x, &y)| *x = word.reduce(*x + (word.n - c[0]) * y))
            }
            _ => {
                let mut product: SmallVec<[u64; 4]> = smallvec![0; self.width()];
                for (x, y) in a.chunks_exact_mut(self.width()).zip(b.chunks_exact(self.width())) {
                    self.sum_of_products(std::iter::once((c, y)), &mut product);
                    self.sub(x, &product);
                }
            }
        }
    }

    /// The modulus, if this many products of residues add up within one word. The compiler vectorises such sums.
    #[inline]
    fn narrow(&self, products: usize) -> Option<&Word> {
        self.word.as_ref().filter(|word| word.n < 1 << 31 && (word.n * word.n).checked_mul(products as u64).is_some())
    }

    /// The scalar product of two vectors, over the length of the shorter.
    #[inline]
    pub fn dot(&self, a: &[u64], b: &[u64], out: &mut [u64]) {
        self.sum_of_products(a.chunks_exact(self.width()).zip(b.chunks_exact(self.width())), out);
    }

    /// The sum of the products of pairs of polynomials, into `out`, which is zero and long enough.
    pub fn sum_of_convolutions(&self, pairs: &[(&[u64], &[u64])], out: &mut [u64]) {
        if let Some(word) = self.narrow(pairs.len() * out.len()) {
            for &(a, b) in pairs {
                let (short, long) = if a.len() <= b.len() { (a, b) } else { (b, a) };
                limbs::unrolled(
                    long,
                    #[inline(always)]
                    |long| {
                        for (shift, &x) in short.iter().enumerate() {
                            let sums = &mut out[shift..][..long.len()];
                            for n in 0..long.len() {
                                sums[n] = sums[n].wrapping_add(narrow_product(x, long[n]));
                            }
                        }
                    },
                );
            }
            return out.iter_mut().for_each(|sum| *sum = word.reduce(*sum));
        }
        let width = self.width();
        for (n, entry) in out.chunks_exact_mut(width).enumerate() {
            let terms = pairs.iter().flat_map(|(a, b)| {
                let indices = (n + 1).saturating_sub(b.len() / width)..(n + 1).min(a.len() / width);
                indices.map(move |i| (&a[i * width..][..width], &b[(n - i) * width..][..width]))
            });
            self.sum_of_products(terms, entry);
        }
    }

    /// Σ aᵢbᵢ for single residues. An aᵢ may also be one word of any size.
    #[inline]
    pub fn sum_of_products<'a>(&self, pairs: impl Iterator<Item = (&'a [u64], &'a [u64])>, out: &mut [u64]) {
        if let Some(word) = &self.word {
            let (high, low) = pairs.fold((0u64, 0u128), |(high, low), (a, b)| {
                let (low, carry) = low.overflowing_add(u128::from(a[0]) * u128::from(b[0]));
                (high + u64::from(carry), low)
            });
            out[0] = word.reduce_triple(high, low);
            return;
        }
        let mut small = [0; 20];
        let mut large = Vec::new();
        let length = 2 * self.width() + 2;
        large.resize(if length > small.len() { length } else { 0 }, 0);
        let sum = small.get_mut(..length).unwrap_or(&mut large);
        pairs.for_each(|(a, b)| limbs::add_product(sum, a, b));
        self.montgomery_reduce(sum, out);
    }

    /// Σ aᵢbᵢ, for a few numbers aᵢ below 2⁴⁸ and a vector of residues.
    #[inline]
    pub fn combine_words(&self, words: &[u64], residues: &[u64], out: &mut [u64]) {
        match (&self.word, words, residues) {
            (Some(word), [a, b, c, d, e], [v, w, x, y, z]) => {
                let product = |a: &u64, b: &u64| u128::from(*a) * u128::from(*b);
                out[0] =
                    word.reduce_double(product(a, v) + product(b, w) + product(c, x) + product(d, y) + product(e, z));
            }
            _ => self.sum_of_products(words.chunks_exact(1).zip(residues.chunks_exact(self.width())), out),
        }
    }

    fn montgomery_reduce(&self, sum: &mut [u64], out: &mut [u64]) {
        let width = self.width();
        limbs::clear_low_limbs(sum, &self.limbs, self.montgomery);
        out.copy_from_slice(&sum[width + 1..=2 * width]);
        if sum[2 * width + 1] != 0 || !limbs::is_below(out, &self.limbs) {
            limbs::sub(out, &self.limbs);
        }
    }

    /// The product of a matrix, stored row after row, with a vector.
    pub fn apply(&self, matrix: &[u64], vector: &[u64], out: &mut [u64]) {
        let Some(word) = self.narrow(vector.len()) else {
            let rows = matrix.chunks_exact(vector.len()).zip(out.chunks_exact_mut(self.width()));
            return rows.for_each(|(row, entry)| self.dot(row, vector, entry));
        };
        limbs::unrolled(
            vector,
            #[inline(always)]
            |vector| {
                for (i, entry) in out.iter_mut().enumerate() {
                    let row = &matrix[i * vector.len()..][..vector.len()];
                    let mut sum = 0u64;
                    for n in 0..vector.len() {
                        sum = sum.wrapping_add(narrow_product(row[n], vector[n]));
                    }
                    *entry = word.reduce(sum);
                }
            },
        );
    }

    /// The matrix with the given columns, in the layout that [`Self::apply`] takes.
    pub fn matrix<'a>(&self, columns: impl Iterator<Item = &'a [u64]> + Clone) -> Vec<u64> {
        let height = columns.clone().next().map_or(0, <[u64]>::len);
        let rows = (0..height).step_by(self.width());
        rows.flat_map(|row| columns.clone().flat_map(move |column| &column[row..row + self.width()])).copied().collect()
    }

    pub fn inverse(&self, a: &[u64], out: &mut [u64]) -> Option<()> {
        match &self.word {
            Some(word) => out[0] = word.inverse(a[0])?,
            None => self.store(&big_inverse(&self.load(a), &self.modulus)?, out),
        }
        Some(())
    }
}

#[inline(always)]
fn narrow_product(x: u64, y: u64) -> u64 {
    u64::from(x as u32) * u64::from(y as u32)
}
