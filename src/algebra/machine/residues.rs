//! Z/N with a width chosen at run time: the coefficients of [`Gf`](crate::algebra::Gf).
//!
//! A vector of residues is one flat slice, `width` limbs to an entry. A modulus of one limb keeps plain residues,
//! so it may be even. A wider one is odd and keeps Montgomery residues for R = 2^(64(width + 1)): the spare limb
//! lets a long sum of products be reduced once.

use std::sync::OnceLock;

use num_bigint::BigUint;
use smallvec::{SmallVec, smallvec};

use super::fixed::{Constant, Fixed, Pair};
use super::transform::Crt;
use super::word::{Word, add_if_negative, narrow_product, narrow_sum_of_products};
use super::{lehmer, limbs};
use crate::runtime::items::Items;

/// The terms of a sum of products, on the stack if they are few.
pub type Pairs<'a> = SmallVec<[Pair<'a>; 16]>;

pub struct Residues {
    modulus: BigUint,
    limbs: Vec<u64>,
    /// −1/N modulo 2⁶⁴, for a wide modulus.
    minus_inverse: u64,
    /// The modulus, if it has one limb.
    word: Option<Word>,
    /// R² and R³, for a wide modulus.
    r_squared: Vec<u64>,
    r_cubed: Vec<u64>,
    /// The functions for this width, if it is a wide one that has them.
    pub fixed: Option<Fixed>,
    pub(super) crt: OnceLock<Crt>,
}

impl Residues {
    pub fn new(modulus: BigUint) -> Self {
        let limbs = modulus.to_u64_digits();
        let word = (limbs.len() == 1).then(|| Word::new(limbs[0]));
        let [r_squared, r_cubed] = [2, 3].map(|exponent| {
            let mut power = vec![0; limbs.len()];
            limbs::store(&((BigUint::from(1u32) << (64 * exponent * (limbs.len() + 1))) % &modulus), &mut power);
            power
        });
        Residues {
            minus_inverse: limbs::negated_inverse(limbs[0]),
            fixed: Fixed::new(&limbs, None),
            word,
            r_squared,
            r_cubed,
            crt: OnceLock::new(),
            limbs,
            modulus,
        }
    }

    /// The fixed-width arithmetic of the extension by a root of a monic polynomial, if there is any.
    pub fn extension(&self, modulus: &[BigUint]) -> Option<Fixed> {
        let tail = match (modulus, &self.word) {
            ([_, _], _) => return self.fixed.clone(),
            (_, Some(word)) => {
                let words: Vec<u64> = modulus.iter().map(|c| c.iter_u64_digits().next().unwrap_or(0)).collect();
                return Fixed::short(word, &words);
            }
            ([m0, m1, _], None) => [m0, m1],
            _ => return None,
        };
        let constant = |coefficient: &BigUint| {
            let mut residue = vec![0; self.width()];
            self.store(coefficient, &mut residue);
            Constant::new(u8::try_from(coefficient).ok(), &residue)
        };
        Fixed::new(&self.limbs, Some(tail.map(constant)))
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
            None => {
                let mut plain: SmallVec<[u64; 12]> = smallvec![0; self.width()];
                plain[0] = n;
                self.dot(&plain, &self.r_squared, out);
            }
        }
    }

    pub fn store(&self, n: &BigUint, out: &mut [u64]) {
        if let Some(word) = &self.word {
            let step = |rest: u64, limb: u64| word.reduce_double(u128::from(rest) << 64 | u128::from(limb));
            return out[0] = n.iter_u64_digits().rev().fold(0, step);
        }
        limbs::store(&((n << (64 * (self.width() + 1))) % &self.modulus), out);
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
    pub fn add(&self, a: &mut [u64], b: &[u64]) {
        if let Some(word) = &self.word {
            let (n, pairs) = (word.n, a.iter_mut().zip(b));
            return match n >> 62 {
                0 => pairs.for_each(|(x, &y)| *x = add_if_negative((*x + y).wrapping_sub(n), n)),
                _ => pairs.for_each(|(x, &y)| *x = word.sub(*x, n - y)),
            };
        }
        limbs::unrolled(
            &self.limbs,
            #[inline(always)]
            |n| {
                for (x, y) in a.chunks_exact_mut(n.len()).zip(b.chunks_exact(n.len())) {
                    if limbs::add(x, y) || !limbs::is_below(x, n) {
                        limbs::sub(x, n);
                    }
                }
            },
        );
    }

    /// a -= b, entry by entry.
    pub fn sub(&self, a: &mut [u64], b: &[u64]) {
        if let Some(word) = &self.word {
            let (n, pairs) = (word.n, a.iter_mut().zip(b));
            return match n >> 62 {
                0 => pairs.for_each(|(x, &y)| *x = add_if_negative(x.wrapping_sub(y), n)),
                _ => pairs.for_each(|(x, &y)| *x = word.sub(*x, y)),
            };
        }
        limbs::unrolled(
            &self.limbs,
            #[inline(always)]
            |n| {
                for (x, y) in a.chunks_exact_mut(n.len()).zip(b.chunks_exact(n.len())) {
                    if limbs::sub(x, y) {
                        limbs::add(x, n);
                    }
                }
            },
        );
    }

    /// a −= c·b, entry by entry.
    pub fn sub_multiple(&self, a: &mut [u64], c: &[u64], b: &[u64]) {
        match &self.word {
            Some(word) => word.sub_multiple(a, c[0], b),
            None => {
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
        match (&self.word, &self.fixed) {
            (Some(word), _) => out[0] = word.sum_of_products(a.iter().copied().zip(b.iter().copied())),
            (_, Some(fixed)) => fixed.scalar_product(a, b, out),
            _ => self.sum_at_any_width(&mut a.chunks_exact(self.width()).zip(b.chunks_exact(self.width())), out),
        }
    }

    /// The sum of the products of pairs of polynomials, into `out`, which is zero and long enough.
    pub fn sum_of_convolutions(&self, pairs: &[Pair], out: &mut [u64]) {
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
            // This coefficient is Σ aᵢbⱼ over i + j = n. In limbs, a[start..end] meets the part of b that ends
            // at `reach` − start, read backwards.
            let reach = (n + 1) * width;
            let parts = pairs.iter().filter_map(|(a, b)| {
                let (start, end) = (reach.saturating_sub(b.len()), reach.min(a.len()));
                (start < end).then(|| (&a[start..end], &b[reach - end..reach - start]))
            });
            match (&self.word, &self.fixed) {
                (Some(word), _) => {
                    entry[0] =
                        word.sum_of_products(parts.flat_map(|(a, b)| a.iter().copied().zip(b.iter().rev().copied())))
                }
                (_, Some(fixed)) if pairs.len() == 1 => fixed.dot(parts.clone().next().as_slice(), entry),
                (_, Some(fixed)) => fixed.dot(&parts.collect::<Pairs>(), entry),
                _ => self.sum_at_any_width(&mut parts.flat_map(|(a, b)| a.chunks(width).zip(b.rchunks(width))), entry),
            }
        }
    }

    /// Σ aᵢbᵢ for single residues.
    #[inline]
    pub fn sum_of_products<'a>(&self, mut pairs: impl Iterator<Item = Pair<'a>>, out: &mut [u64]) {
        match (&self.word, &self.fixed) {
            (Some(word), _) => out[0] = word.sum_of_products(pairs.map(|(a, b)| (a[0], b[0]))),
            (_, Some(fixed)) => fixed.dot(&pairs.collect::<Pairs>(), out),
            _ => self.sum_at_any_width(&mut pairs, out),
        }
    }

    /// The same for a wide modulus, by loops of run-time length. An aᵢ may also be one word of any size.
    fn sum_at_any_width(&self, pairs: &mut dyn Items<Pair>, out: &mut [u64]) {
        let mut small = [0; 20];
        let mut large = Vec::new();
        let length = 2 * self.width() + 2;
        large.resize(if length > small.len() { length } else { 0 }, 0);
        let sum = small.get_mut(..length).unwrap_or(&mut large);
        for (a, b) in pairs {
            limbs::add_product(sum, a, b);
        }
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
            (Some(_), ..) => self.dot(words, residues, out),
            _ => self.sum_at_any_width(&mut words.chunks_exact(1).zip(residues.chunks_exact(self.width())), out),
        }
    }

    /// sum/R modulo N, for a sum of 2·width + 2 limbs that is below NR.
    fn montgomery_reduce(&self, sum: &mut [u64], out: &mut [u64]) {
        let width = self.width();
        limbs::clear_low_limbs(sum, &self.limbs, self.minus_inverse);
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
                    *entry = word.reduce(narrow_sum_of_products(row, vector));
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

    /// 1/n for a word n, by one short division: it is (kN + 1)/n for the k that makes that exact.
    pub fn inverse_of_word(&self, n: u64, out: &mut [u64]) -> Option<()> {
        if let Some(word) = &self.word {
            return word.inverse(word.reduce(n)).map(|inverse| out[0] = inverse);
        }
        let divide = |number: &mut [u64], top: u64| {
            number.iter_mut().rev().fold(top, |rest, limb| {
                let dividend = u128::from(rest) << 64 | u128::from(*limb);
                *limb = (dividend / u128::from(n)) as u64;
                (dividend as u64).wrapping_sub(limb.wrapping_mul(n))
            })
        };
        let mut plain = SmallVec::<[u64; 12]>::from_slice(&self.limbs);
        let multiple = (n - Word::new(n).inverse(divide(&mut plain, 0))?) % n;
        let mut carry = 1;
        for (limb, &own) in plain.iter_mut().zip(&self.limbs) {
            (*limb, carry) = own.carrying_mul(multiple, carry);
        }
        divide(&mut plain, carry);
        self.dot(&plain, &self.r_squared, out);
        Some(())
    }

    pub fn inverse(&self, a: &[u64], out: &mut [u64]) -> Option<()> {
        match &self.word {
            Some(word) => out[0] = word.inverse(a[0])?,
            None => {
                // The inverse of aR is 1/aR, which R³ brings to R/a.
                let mut inverse: SmallVec<[u64; 12]> = smallvec![0; self.width()];
                lehmer::inverse(a, &self.limbs, &mut inverse)?;
                self.dot(&inverse, &self.r_cubed, out);
            }
        }
        Some(())
    }
}
