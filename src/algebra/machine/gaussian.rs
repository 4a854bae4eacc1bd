//! Four elements of F_p(i) at once, one in each lane of a vector, for the primes p = f·2ⁿ − 1 of long chains.
//!
//! A residue is in Montgomery's form for R = 2^(22N). Its N limbs have either sign and are held exactly in floating point,
//! so sums need no carry and no reduction. A product has limbs of size at most 2²¹, and a value of size at most p. Its factors
//! may be sums of four products: its columns then stay below N·2⁴⁸ < 2⁵³, and its value below 32p² ≤ pR/2.

use std::cell::RefCell;

use super::lanes::{Lanes, ROUNDING};
use super::simd::{self, Entrywise, Native, Unit};

const BITS: usize = 22;
const BASE: f64 = (1u64 << BITS) as f64;
/// Adding this and taking it away rounds to a multiple of the base.
const TO_LIMBS: Lanes = [ROUNDING[0] * BASE; 4];
const ZERO: Lanes = [0.0; 4];

type Residue<const N: usize> = [Lanes; N];
/// a + sign·b.
type Sum<'a, const N: usize> = (&'a Residue<N>, f64, &'a Residue<N>);
/// A product before its reduction.
type Columns<const N: usize> = [[Lanes; N]; 2];

/// The real parts, and the imaginary ones.
pub type Elements<const N: usize> = [Residue<N>; 2];

/// A product takes one factor in strips of S limbs, which stay in registers. N is S·STRIPS.
pub struct Gaussian<const N: usize, const S: usize, const STRIPS: usize> {
    unit: Native,
    /// The limbs of p + 1. The lowest third are zero, so −1/p is 1 modulo a limb.
    successor: Residue<N>,
    /// Room for products, so that none is cleared or copied.
    scratch: RefCell<[Columns<N>; 2]>,
}

/// A loop that is written out, so that its arrays live in registers. It runs COUNT + MORE times, which is at most 36.
#[inline(always)]
fn each<const COUNT: usize, const MORE: usize>(mut work: impl FnMut(usize)) {
    macro_rules! indices {
        ($($index:literal)*) => { $(if const { $index < COUNT + MORE } { work($index) })* };
    }
    indices!(0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23 24 25 26 27 28 29 30 31 32 33 34 35);
}

macro_rules! unrolled {
    ($index:ident < $count:ident, $body:expr) => {
        each::<$count, 0>(
            #[inline(always)]
            |$index| $body,
        )
    };
    ($index:ident < $count:ident + $more:ident, $body:expr) => {
        each::<$count, $more>(
            #[inline(always)]
            |$index| $body,
        )
    };
}

/// Writes a natural number, given by its words, into one lane. Its limbs are below 2²², and so are twice as large as those
/// of a product.
pub fn load(words: &[u64], lane: usize, residue: &mut [Lanes]) {
    let word = |index: usize| u128::from(words.get(index).copied().unwrap_or(0));
    for (limb, bit) in residue.iter_mut().zip((0..).step_by(BITS)) {
        let window = (word(bit / 64 + 1) << 64 | word(bit / 64)) >> (bit % 64);
        limb[lane] = f64::from(window as u32 % (1 << BITS));
    }
}

/// The number in one lane, in two's complement. It says whether that is negative.
pub fn store<const N: usize>(residue: &Residue<N>, lane: usize, words: &mut [u64]) -> bool {
    let (mut sum, mut all) = (0i128, [0; N]);
    unrolled!(k < N, {
        // After this addition, the low bits of the mantissa are the limb.
        let (limb, bit) = ((residue[k][lane] + ROUNDING[0]).to_bits() as i32, k * BITS);
        sum += i128::from(limb) << (bit % 64);
        if bit % 64 + BITS >= 64 || k == N - 1 {
            (all[bit / 64], sum) = (sum as u64, sum >> 64);
        }
    });
    all[(N - 1) * BITS / 64 + 1] = sum as u64;
    words.copy_from_slice(&all[..words.len()]);
    sum < 0
}

impl<const N: usize, const S: usize, const STRIPS: usize> Gaussian<N, S, STRIPS> {
    /// log₂ R.
    pub const R_BITS: usize = BITS * N;

    const NONE: Columns<N> = [[ZERO; N]; 2];

    /// From the words of p + 1 and its number of bits, if it has the form and the processor has the instructions.
    pub fn new(successor: &[u64], bits: usize) -> Option<Self> {
        let mut limbs = [ZERO; N];
        (0..4).for_each(|lane| load(successor, lane, &mut limbs));
        (bits + 6 <= Self::R_BITS && limbs[..N / 3] == [ZERO; N][..N / 3]).then_some(())?;
        Some(Gaussian { unit: simd::detect()?, successor: limbs, scratch: RefCell::new([Self::NONE; 2]) })
    }

    /// sum = start + (a + sign·b)·c.
    #[inline(always)]
    fn add_product(&self, sum: &mut Columns<N>, start: &Columns<N>, (a, sign, b): Sum<N>, c: &Residue<N>) {
        let u = self.unit;
        u.run(
            #[inline(always)]
            move || {
                let (sum, start) = (sum.as_flattened_mut(), start.as_flattened());
                unrolled!(index < STRIPS, {
                    let first = index * S;
                    let mut strip = [ZERO; S];
                    unrolled!(i < S, strip[i] = u.fused(b[first + i], [sign; 4], a[first + i]));
                    unrolled!(k < N + S, {
                        let mut total = if first == 0 || k >= N { start[first + k] } else { sum[first + k] };
                        unrolled!(
                            i < S,
                            if i <= k && k - i < N {
                                total = u.fused(strip[i], c[k - i], total);
                            }
                        );
                        sum[first + k] = total;
                    });
                });
            },
        )
    }

    /// The sum over R. Adding m·(p + 1) and dropping the lowest limb, which is m, is adding m·p.
    #[inline(always)]
    fn reduce(&self, sum: &Columns<N>, out: &mut Residue<N>) {
        let u = self.unit;
        u.run(
            #[inline(always)]
            move || {
                let (mut multiples, mut high) = ([ZERO; N], ZERO);
                unrolled!(k < N + N, {
                    let mut total = sum.as_flattened()[k];
                    unrolled!(
                        j < N,
                        if j >= N / 3 && j <= k && k - j < N {
                            total = u.fused(multiples[k - j], self.successor[j], total);
                        }
                    );
                    total = u.fused(high, [1.0 / BASE; 4], total);
                    high = u.sub(u.add(total, TO_LIMBS), TO_LIMBS);
                    let limbs = if k < N { &mut multiples } else { &mut *out };
                    limbs[k % N] = u.sub(total, high);
                });
            },
        )
    }

    /// Multiplies both parts by a residue.
    pub fn scale(&self, a: &mut Elements<N>, factor: &Residue<N>) {
        let [sum, ..] = &mut *self.scratch.borrow_mut();
        for part in a {
            self.add_product(sum, &Self::NONE, (part, 0.0, part), factor);
            self.reduce(sum, part);
        }
    }

    /// a becomes (a₀ − a₁)b₁, plus (b₀ − b₁)a₀ or plus (b₀ + b₁)a₁.
    #[inline(never)]
    pub fn multiply(&self, [a0, a1]: &mut Elements<N>, [b0, b1]: &Elements<N>) {
        let [shared, sum] = &mut *self.scratch.borrow_mut();
        self.add_product(shared, &Self::NONE, (a0, -1.0, a1), b1);
        for (part, sign) in [(a0, -1.0), (a1, 1.0)] {
            self.add_product(sum, shared, (b0, sign, b1), part);
            self.reduce(sum, part);
        }
    }

    /// a becomes (a₀ + a₁)(a₀ − a₁) + 2a₀a₁·i.
    #[inline(never)]
    pub fn square(&self, [a0, a1]: &mut Elements<N>) {
        let (u, [real, imaginary]) = (self.unit, &mut *self.scratch.borrow_mut());
        self.add_product(imaginary, &Self::NONE, (a0, 1.0, a0), a1);
        u.run(
            #[inline(always)]
            || unrolled!(k < N, a0[k] = u.sub(a0[k], a1[k])),
        );
        self.add_product(real, &Self::NONE, (a0, 2.0, a1), a0);
        self.reduce(real, a0);
        self.reduce(imaginary, a1);
    }

    /// Hadamard's transform across the lanes.
    #[inline(always)]
    pub fn hadamard(&self, a: &mut Elements<N>) {
        let u = self.unit;
        u.run(
            #[inline(always)]
            move || {
                unrolled!(k < N + N, {
                    let own = &mut a.as_flattened_mut()[k];
                    *own = u.fused(*own, [1.0, 1.0, -1.0, -1.0], [own[2], own[3], own[0], own[1]]);
                    *own = u.fused(*own, [1.0, -1.0, 1.0, -1.0], [own[1], own[0], own[3], own[2]]);
                })
            },
        )
    }
}
