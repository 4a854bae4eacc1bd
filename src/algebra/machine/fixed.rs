//! Z/n and its quadratic extensions for n of 2 to 10 limbs, compiled once for each width. The same table of
//! functions serves the [`Short`] extensions of one word, and every [`Long`] modulus.
//!
//! The residues are those of [`Residues`](super::residues::Residues), so nothing is converted. A ring picks its functions
//! when it is made. On x86-64 they are compiled for BMI2, and a processor without it keeps to the loops of run-time width.

use super::limbs;
use super::long::{self, Long};
use super::montgomery::{Montgomery, Sum};
use super::short::{self, Short};
use super::word::Word;

const WIDEST: usize = 10;

/// Two vectors of residues.
pub type Pair<'a> = (&'a [u64], &'a [u64]);

pub(super) type Dot = fn(&Fixed, &[Pair], &mut [u64]);
type Unary = fn(&Fixed, &[u64], &mut [u64]);
pub(super) type Binary = fn(&Fixed, &[u64], &[u64], &mut [u64]);

/// A table of functions, and the constants that they read: `short` if n has one limb, `long` if it has many, and otherwise the rest.
#[derive(Clone)]
pub struct Fixed {
    /// These three are as in [`Montgomery`], with zeros above the width.
    modulus: [u64; WIDEST],
    minus_inverse: u64,
    successor: Option<[u64; WIDEST]>,
    /// Whether the sum of two residues fits in their limbs.
    has_spare_bit: bool,
    pub(super) short: Option<Short>,
    pub(super) long: Option<Long>,
    /// m₀ and m₁, where the generator a of a quadratic extension has a² + m₁a + m₀ = 0.
    pub(super) tail: [Constant; 2],
    /// Whether a² = −1.
    is_gaussian: bool,
    functions: Functions,
}

/// A coefficient of the modulus of an extension.
#[derive(Clone, Default)]
pub struct Constant {
    /// Its value if that is at most 4, as it usually is. Then a few subtractions take the place of a product.
    pub(super) small: Option<u8>,
    pub(super) residue: Vec<u64>,
}

/// Each is described at the method of [`Fixed`] that calls it.
#[derive(Clone)]
pub(super) struct Functions {
    add: Binary,
    sub: Binary,
    mul: Binary,
    pub(super) square: Unary,
    dot: Dot,
    /// These two are for Z/n, also in an extension.
    scalar_dot: Dot,
    scalar_product: Binary,
}

impl Functions {
    /// The whole table, from the functions that the others can be made of.
    pub(super) fn derived([add, sub, mul]: [Binary; 3], dot: Dot, scalar_product: Binary) -> Functions {
        Functions { add, sub, mul, square: square_by_mul, dot, scalar_dot: dot, scalar_product }
    }
}

/// Closures take the instruction set of the function that they are written in, so the table is a macro.
macro_rules! functions {
    ($($width:literal)*; $chosen:expr, $is_quadratic:expr, $is_lazy:expr) => {
        match $chosen {
            $($width => {
                let scalar_dot: Dot = |ring, pairs, out| AtWidth::<$width>(ring).dot(pairs, out);
                let scalar = Functions {
                    add: |ring, a, b, out| AtWidth::<$width>(ring).add::<1>(a, b, out),
                    sub: |ring, a, b, out| AtWidth::<$width>(ring).sub::<1>(a, b, out),
                    mul: |ring, a, b, out| AtWidth::<$width>(ring).mul(a, b, out),
                    square: square_by_mul,
                    dot: scalar_dot,
                    scalar_dot,
                    scalar_product: |ring, a, b, out| AtWidth::<$width>(ring).scalar_product(a, b, out),
                };
                let quadratic = Functions {
                    add: |ring, a, b, out| AtWidth::<$width>(ring).add::<2>(a, b, out),
                    sub: |ring, a, b, out| AtWidth::<$width>(ring).sub::<2>(a, b, out),
                    mul: mul_by_dot,
                    dot: |ring, pairs, out| AtWidth::<$width>(ring).quadratic_dot(pairs, out),
                    ..scalar.clone()
                };
                let lazy = Functions {
                    mul: |ring, a, b, out| AtWidth::<$width>(ring).gaussian_mul(a, b, out),
                    square: |ring, a, out| AtWidth::<$width>(ring).gaussian_square(a, out),
                    ..quadratic.clone()
                };
                Some(if $is_lazy { lazy } else if $is_quadratic { quadratic } else { scalar })
            })*
            _ => None,
        }
    };
}

/// With a spare bit, sums of two residues need not be reduced.
#[cfg_attr(target_arch = "x86_64", target_feature(enable = "bmi2"))]
fn wide_functions(
    modulus: &[u64],
    [is_quadratic, is_gaussian, has_spare_bit]: [bool; 3],
) -> Option<(Functions, Option<Long>)> {
    if modulus.len() > WIDEST {
        return Some((long::functions(is_quadratic, is_gaussian), Some(Long::new(modulus))));
    }
    Some((functions!(2 3 4 5 6 7 8 9 10; modulus.len(), is_quadratic, is_gaussian && has_spare_bit)?, None))
}

fn supported_functions(modulus: &[u64], kind: [bool; 3]) -> Option<(Functions, Option<Long>)> {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: the function, and those that it gives, need only this feature of the processor.
    return is_x86_feature_detected!("bmi2").then(|| unsafe { wide_functions(modulus, kind) }).flatten();
    #[cfg(not(target_arch = "x86_64"))]
    wide_functions(modulus, kind)
}

fn square_by_mul(ring: &Fixed, a: &[u64], out: &mut [u64]) {
    ring.mul(a, a, out)
}

pub(super) fn mul_by_dot(ring: &Fixed, a: &[u64], b: &[u64], out: &mut [u64]) {
    ring.dot(&[(a, b)], out)
}

fn padded(limbs: &[u64]) -> [u64; WIDEST] {
    std::array::from_fn(|j| limbs.get(j).copied().unwrap_or(0))
}

impl Constant {
    /// From a coefficient, if it fits a byte, and its residue.
    pub fn new(value: Option<u8>, residue: &[u64]) -> Constant {
        Constant { small: value.filter(|&n| n <= 4), residue: residue.to_vec() }
    }
}

impl Fixed {
    /// Z/n from the limbs of a wide n, or with a tail its quadratic extension.
    pub fn new(modulus: &[u64], tail: Option<[Constant; 2]>) -> Option<Fixed> {
        let (width, top) = (modulus.len(), modulus[modulus.len() - 1]);
        let is_gaussian = tail.as_ref().is_some_and(|[m0, m1]| (m0.small, m1.small) == (Some(1), Some(0)));
        let has_spare_bit = top >> 63 == 0;
        let (functions, long) = supported_functions(modulus, [tail.is_some(), is_gaussian, has_spare_bit])?;
        let mut successor = padded(modulus);
        let overflows = width > WIDEST || limbs::add(&mut successor[..width], &padded(&[1]));
        let is_montgomery_friendly = !overflows && successor[..width / 2].iter().all(|&limb| limb == 0);
        Some(Fixed {
            modulus: padded(modulus),
            minus_inverse: limbs::negated_inverse(modulus[0]),
            successor: is_montgomery_friendly.then_some(successor),
            has_spare_bit,
            short: None,
            long,
            tail: tail.unwrap_or_default(),
            is_gaussian,
            functions,
        })
    }

    /// An extension of low degree of a ring of one word, from its monic modulus.
    pub fn short(word: &Word, modulus: &[u64]) -> Option<Fixed> {
        Some(Fixed {
            functions: short::functions(word.n, modulus.len() - 1)?,
            short: Some(Short::new(word, modulus)),
            long: None,
            modulus: padded(&[word.n]),
            minus_inverse: 0,
            successor: None,
            has_spare_bit: false,
            tail: Default::default(),
            is_gaussian: false,
        })
    }

    /// What chooses among the branches of the wide code: a spare bit, the reduction by n + 1, and a² = −1.
    #[cfg(test)]
    pub fn branches(&self) -> [bool; 3] {
        [self.has_spare_bit, self.successor.is_some(), self.is_gaussian]
    }

    #[inline(always)]
    pub fn add(&self, a: &[u64], b: &[u64], out: &mut [u64]) {
        (self.functions.add)(self, a, b, out)
    }

    #[inline(always)]
    pub fn sub(&self, a: &[u64], b: &[u64], out: &mut [u64]) {
        (self.functions.sub)(self, a, b, out)
    }

    #[inline(always)]
    pub fn mul(&self, a: &[u64], b: &[u64], out: &mut [u64]) {
        (self.functions.mul)(self, a, b, out)
    }

    #[inline(always)]
    pub fn square(&self, a: &[u64], out: &mut [u64]) {
        (self.functions.square)(self, a, out)
    }

    /// Σ aᵢbᵢ. Over Z/n each pair may be of two vectors, and then the second is read backwards.
    #[inline(always)]
    pub fn dot(&self, pairs: &[Pair], out: &mut [u64]) {
        (self.functions.dot)(self, pairs, out)
    }

    /// The scalar product of two vectors over Z/n, over the length of the shorter.
    #[inline(always)]
    pub fn scalar_product(&self, a: &[u64], b: &[u64], out: &mut [u64]) {
        (self.functions.scalar_product)(self, a, b, out)
    }
}

/// The first COUNT residues of a vector, each of N limbs.
#[inline(always)]
fn parts<const N: usize, const COUNT: usize>(vector: &[u64]) -> &[[u64; N]; COUNT] {
    vector[..COUNT * N].as_chunks().0.first_chunk().expect("the slice is long enough")
}

#[inline(always)]
fn parts_mut<const N: usize, const COUNT: usize>(vector: &mut [u64]) -> &mut [[u64; N]; COUNT] {
    vector[..COUNT * N].as_chunks_mut().0.first_chunk_mut().expect("the slice is long enough")
}

/// a + b, not reduced, where there is a bit to spare.
#[inline(always)]
fn unreduced_sum<const N: usize>(mut a: [u64; N], b: &[u64; N]) -> [u64; N] {
    limbs::add(&mut a, b);
    a
}

/// A wide ring whose n has exactly N limbs. Its methods take and give residues below n.
#[derive(Clone, Copy)]
struct AtWidth<'r, const N: usize>(&'r Fixed);

impl<'r, const N: usize> AtWidth<'r, N> {
    #[inline(always)]
    fn base(self) -> Montgomery<'r, N> {
        let Fixed { modulus, minus_inverse, successor, .. } = self.0;
        let exact = |limbs: &'r [u64; WIDEST]| &parts::<N, 1>(limbs)[0];
        Montgomery { modulus: exact(modulus), minus_inverse: *minus_inverse, successor: successor.as_ref().map(exact) }
    }

    #[inline(always)]
    fn add<const DEGREE: usize>(self, a: &[u64], b: &[u64], out: &mut [u64]) {
        let (a, b, out) = (parts::<N, DEGREE>(a), parts::<N, DEGREE>(b), parts_mut::<N, DEGREE>(out));
        for n in 0..DEGREE {
            out[n] = self.base().add(&a[n], &b[n]);
        }
    }

    #[inline(always)]
    fn sub<const DEGREE: usize>(self, a: &[u64], b: &[u64], out: &mut [u64]) {
        let (a, b, out) = (parts::<N, DEGREE>(a), parts::<N, DEGREE>(b), parts_mut::<N, DEGREE>(out));
        for n in 0..DEGREE {
            out[n] = self.base().sub(&a[n], &b[n]);
        }
    }

    #[inline(always)]
    fn mul(self, a: &[u64], b: &[u64], out: &mut [u64]) {
        let ([a], [b], [out]) = (parts::<N, 1>(a), parts(b), parts_mut(out));
        *out = self.base().reduce(&Sum::product(a, b));
    }

    #[inline(always)]
    fn scalar_product(self, a: &[u64], b: &[u64], out: &mut [u64]) {
        let mut sum = Sum::<N>::ZERO;
        for (x, y) in a.as_chunks().0.iter().zip(b.as_chunks().0) {
            sum.add_product(x, y);
        }
        *parts_mut(out) = [self.base().reduce(&sum)];
    }

    #[inline(always)]
    fn dot(self, pairs: &[Pair], out: &mut [u64]) {
        let mut sum = Sum::<N>::ZERO;
        for (a, b) in pairs {
            for (x, y) in a.as_chunks().0.iter().zip(b.as_chunks().0.iter().rev()) {
                sum.add_product(x, y);
            }
        }
        *parts_mut(out) = [self.base().reduce(&sum)];
    }

    /// a − b + n, where there is a bit to spare.
    #[inline(always)]
    fn unreduced_difference(self, a: &[u64; N], b: &[u64; N]) -> [u64; N] {
        let mut difference = unreduced_sum(*a, self.base().modulus);
        limbs::sub(&mut difference, b);
        difference
    }

    /// b₁(a₀ − a₁), plus a₀(b₀ − b₁) or plus a₁(b₀ + b₁). This and the next need a² = −1 and a spare bit.
    #[inline(always)]
    fn gaussian_mul(self, a: &[u64], b: &[u64], out: &mut [u64]) {
        let ([a0, a1], [b0, b1], [real, imaginary]) = (parts::<N, 2>(a), parts(b), parts_mut(out));
        let mut sum = Sum::product(b1, &self.unreduced_difference(a0, a1));
        let mut other = sum;
        sum.add_product(a0, &self.unreduced_difference(b0, b1));
        *real = self.base().reduce(&sum);
        other.add_product(a1, &unreduced_sum(*b0, b1));
        *imaginary = self.base().reduce(&other);
    }

    /// (a₀ + a₁)(a₀ − a₁) + 2a₀a₁·i.
    #[inline(always)]
    fn gaussian_square(self, a: &[u64], out: &mut [u64]) {
        let ([a0, a1], [real, imaginary]) = (parts::<N, 2>(a), parts_mut(out));
        let difference = self.unreduced_difference(a0, a1);
        *real = self.base().reduce(&Sum::product(&unreduced_sum(*a0, a1), &difference));
        *imaginary = self.base().reduce(&Sum::product(a1, &unreduced_sum(*a0, a0)));
    }

    /// Karatsuba's three products for each pair, for any modulus. The sums become the coefficients of 1, a and a².
    #[inline(always)]
    fn quadratic_dot(self, pairs: &[Pair], out: &mut [u64]) {
        let base = self.base();
        let mut sums = [Sum::<N>::ZERO; 3];
        for (a, b) in pairs {
            let ([a0, a1], [b0, b1]) = (parts::<N, 2>(a), parts(b));
            let [a_sum, b_sum] = match self.0.has_spare_bit {
                true => [unreduced_sum(*a0, a1), unreduced_sum(*b0, b1)],
                false => [base.add(a0, a1), base.add(b0, b1)],
            };
            sums[1].add_product(&a_sum, &b_sum);
            sums[0].add_product(a0, b0);
            sums[2].add_product(a1, b1);
        }
        let [low, middle, high] = &mut sums;
        middle.sub(low);
        middle.sub(high);
        if !self.0.has_spare_bit {
            // The sums a₀ + a₁ were reduced, so their products may be less than those that were taken away.
            middle.make_positive(base.modulus, 2 * pairs.len() as u64);
        }
        if self.0.is_gaussian {
            low.sub(high);
            low.make_positive(base.modulus, pairs.len() as u64);
        }
        let mut reduced = [[0; N]; 3];
        for n in 0..if self.0.is_gaussian { 2 } else { 3 } {
            reduced[n] = base.reduce(&sums[n]);
        }
        if !self.0.is_gaussian {
            self.reduce_square(&mut reduced);
        }
        *parts_mut(out) = [reduced[0], reduced[1]];
    }

    /// Replaces a² by −m₁a − m₀.
    #[inline(never)]
    fn reduce_square(self, [low, middle, high]: &mut [[u64; N]; 3]) {
        for (entry, constant) in [low, middle].into_iter().zip(&self.0.tail) {
            let mut term = *high;
            if constant.small.is_none() {
                (self.0.functions.scalar_dot)(self.0, &[(&constant.residue, high)], &mut term);
            }
            for _ in 0..constant.small.unwrap_or(1) {
                *entry = self.base().sub(entry, &term);
            }
        }
    }
}
