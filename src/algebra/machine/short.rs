//! Extensions of low degree of Z/n, for n of one word, with their loops written out for each degree.

use super::fixed::{Binary, Dot, Fixed, Functions, Pair};
use super::word::{Word, add_if_negative, plus_product};

const LARGEST_DEGREE: usize = 8;

/// For n < 2¹⁶, a coefficient of a sum of 2⁹ products in degree 8 is below 2⁴⁴. Reduction by the modulus adds seven of
/// those, each times a residue. That is below 2⁶³, so the remainder by n is taken once, at the end.
const NARROW_BITS: u32 = 16;
const PAIRS: usize = 1 << 9;

#[derive(Clone)]
pub struct Short {
    word: Word,
    /// The coefficients of a^d, a^(d + 1), ….
    powers: [[u64; LARGEST_DEGREE]; LARGEST_DEGREE - 1],
}

/// The functions for this n and degree, if there are any. Only a quadratic extension may have a large n.
pub(super) fn functions(n: u64, degree: usize) -> Option<Functions> {
    macro_rules! by_degree {
        ($($degree:literal)*) => {
            match (degree, n >> NARROW_BITS) {
                $(($degree, 0) => ([add::<$degree>, sub::<$degree>, mul::<$degree>], dot::<$degree>),)*
                (2, _) => ([quadratic_add, quadratic_sub, |ring, a, b, out| quadratic_dot(ring, &[(a, b)], out)], quadratic_dot),
                _ => return None,
            }
        };
    }
    let (binary, dot): ([Binary; 3], Dot) = by_degree!(2 3 4 5 6 7 8);
    Some(Functions::derived(binary, dot, scalar_product))
}

impl Short {
    /// For a monic modulus of a degree d that has [`functions`].
    pub fn new(word: &Word, modulus: &[u64]) -> Short {
        let degree = modulus.len() - 1;
        let mut power = [0; LARGEST_DEGREE];
        power[degree - 1] = 1;
        let powers = std::array::from_fn(|_| {
            word.times_x(&mut power[..degree], modulus);
            power
        });
        Short { word: word.clone(), powers }
    }
}

#[inline(always)]
fn constants(ring: &Fixed) -> &Short {
    ring.short.as_ref().expect("these functions are for a short ring")
}

fn scalar_product(ring: &Fixed, a: &[u64], b: &[u64], out: &mut [u64]) {
    out[0] = constants(ring).word.sum_of_products(a.iter().copied().zip(b.iter().copied()));
}

fn add<const D: usize>(ring: &Fixed, a: &[u64], b: &[u64], out: &mut [u64]) {
    let (n, a, b) = (constants(ring).word.n, &a[..D], &b[..D]);
    out[..D].copy_from_slice(&std::array::from_fn::<_, D, _>(|j| add_if_negative((a[j] + b[j]).wrapping_sub(n), n)));
}

fn sub<const D: usize>(ring: &Fixed, a: &[u64], b: &[u64], out: &mut [u64]) {
    let (n, a, b) = (constants(ring).word.n, &a[..D], &b[..D]);
    out[..D].copy_from_slice(&std::array::from_fn::<_, D, _>(|j| add_if_negative(a[j].wrapping_sub(b[j]), n)));
}

fn mul<const D: usize>(ring: &Fixed, a: &[u64], b: &[u64], out: &mut [u64]) {
    let mut sum = [[0; D]; 2];
    add_product(&mut sum, a, b);
    out[..D].copy_from_slice(&reduced(constants(ring), &sum));
}

fn dot<const D: usize>(ring: &Fixed, pairs: &[Pair], out: &mut [u64]) {
    let mut total = [0; D];
    for part in pairs.chunks(PAIRS) {
        let mut sum = [total, [0; D]];
        for (a, b) in part {
            add_product(&mut sum, a, b);
        }
        total = reduced(constants(ring), &sum);
    }
    out[..D].copy_from_slice(&total);
}

/// A loop up to at most [`LARGEST_DEGREE`] that is sure to be unrolled, so that its sums stay in registers.
macro_rules! unrolled {
    ($index:ident < $end:expr, $body:block) => {
        unrolled!($index < $end, $body, 0 1 2 3 4 5 6 7)
    };
    ($index:ident < $end:expr, $body:block, $($value:literal)*) => {
        const { assert!($end <= [$($value),*].len(), "the list of indices is too short") };
        $(let $index = $value; if $index < $end $body)*
    };
}

#[inline(always)]
fn add_product<const D: usize>(sum: &mut [[u64; D]; 2], a: &[u64], b: &[u64]) {
    let (sum, a, b) = (sum.as_flattened_mut(), &a[..D], &b[..D]);
    unrolled!(i < D, {
        for j in 0..D {
            sum[i + j] = sum[i + j].wrapping_add(a[i].wrapping_mul(b[j]));
        }
    });
}

/// low + a^D·high, modulo the modulus and n.
#[inline(always)]
fn reduced<const D: usize>(ring: &Short, [low, high]: &[[u64; D]; 2]) -> [u64; D] {
    let mut sum = *low;
    unrolled!(j < D, {
        for (c, power) in high[..D - 1].iter().zip(&ring.powers) {
            sum[j] = sum[j].wrapping_add(c.wrapping_mul(power[j]));
        }
        sum[j] = ring.word.reduce(sum[j]);
    });
    sum
}

fn quadratic_add(ring: &Fixed, a: &[u64], b: &[u64], out: &mut [u64]) {
    let word = &constants(ring).word;
    [out[0], out[1]] = [word.sub(a[0], word.n - b[0]), word.sub(a[1], word.n - b[1])];
}

fn quadratic_sub(ring: &Fixed, a: &[u64], b: &[u64], out: &mut [u64]) {
    let word = &constants(ring).word;
    [out[0], out[1]] = [word.sub(a[0], b[0]), word.sub(a[1], b[1])];
}

#[inline(always)]
fn quadratic_dot(ring: &Fixed, pairs: &[Pair], out: &mut [u64]) {
    let Short { word, powers: [square, ..] } = constants(ring);
    let reduce = |(high, low)| word.reduce_triple(high, low);
    let [mut constant, mut linear, mut quadratic] = [(0, 0); 3];
    for (a, b) in pairs {
        constant = plus_product(constant, a[0], b[0]);
        linear = plus_product(plus_product(linear, a[0], b[1]), a[1], b[0]);
        quadratic = plus_product(quadratic, a[1], b[1]);
    }
    let quadratic = reduce(quadratic);
    out[0] = reduce(plus_product(constant, square[0], quadratic));
    out[1] = reduce(plus_product(linear, square[1], quadratic));
}
