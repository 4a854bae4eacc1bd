//! Extensions of low degree of Z/n, for n of one word, with their loops written out for each degree.

use super::fixed::{Binary, Dot, Fixed, Pair};
use super::word::{Word, raised};

const LARGEST_DEGREE: usize = 8;

/// With n below 2 to this power, a sum of [`PAIRS`] products is folded by the modulus within one word, and reduced once.
const NARROW_BITS: u32 = 16;
const PAIRS: usize = 1 << 9;

#[derive(Clone)]
pub struct Short {
    word: Word,
    /// The coefficients of a^d, a^(d + 1), ….
    powers: [[u64; LARGEST_DEGREE]; LARGEST_DEGREE - 1],
}

impl Short {
    /// With its sum, difference and product, and its sum of products. Only a quadratic extension may have a large n.
    pub fn new(word: &Word, modulus: &[u64]) -> Option<(Short, [Binary; 3], Dot)> {
        macro_rules! narrow {
            ($($degree:literal)*) => {
                match (modulus.len() - 1, word.n >> NARROW_BITS) {
                    $(($degree, 0) => ([add::<$degree>, sub::<$degree>, mul::<$degree>], dot::<$degree>),)*
                    (2, _) => ([wide_add, wide_sub, |ring, a, b, out| wide_dot(ring, &[(a, b)], out)], wide_dot),
                    _ => return None,
                }
            };
        }
        let (binary, dot): ([Binary; 3], Dot) = narrow!(2 3 4 5 6 7 8);
        let degree = modulus.len() - 1;
        let mut power = [0; LARGEST_DEGREE];
        power[degree - 1] = 1;
        let powers = std::array::from_fn(|_| {
            word.times_x(&mut power[..degree], modulus);
            power
        });
        Some((Short { word: word.clone(), powers }, binary, dot))
    }
}

#[inline(always)]
fn own(ring: &Fixed) -> &Short {
    ring.short.as_ref().expect("these functions are for a short ring")
}

fn add<const D: usize>(ring: &Fixed, a: &[u64], b: &[u64], out: &mut [u64]) {
    let (n, a, b) = (own(ring).word.n, &a[..D], &b[..D]);
    out[..D].copy_from_slice(&std::array::from_fn::<_, D, _>(|j| raised((a[j] + b[j]).wrapping_sub(n), n)));
}

fn sub<const D: usize>(ring: &Fixed, a: &[u64], b: &[u64], out: &mut [u64]) {
    let (n, a, b) = (own(ring).word.n, &a[..D], &b[..D]);
    out[..D].copy_from_slice(&std::array::from_fn::<_, D, _>(|j| raised(a[j].wrapping_sub(b[j]), n)));
}

fn mul<const D: usize>(ring: &Fixed, a: &[u64], b: &[u64], out: &mut [u64]) {
    let mut sum = [[0; D]; 2];
    add_product(&mut sum, a, b);
    out[..D].copy_from_slice(&folded(own(ring), &sum));
}

fn dot<const D: usize>(ring: &Fixed, pairs: &[Pair], out: &mut [u64]) {
    let mut total = [0; D];
    for part in pairs.chunks(PAIRS) {
        let mut sum = [total, [0; D]];
        for (a, b) in part {
            add_product(&mut sum, a, b);
        }
        total = folded(own(ring), &sum);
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

#[inline(always)]
fn folded<const D: usize>(ring: &Short, [low, high]: &[[u64; D]; 2]) -> [u64; D] {
    let mut sum = *low;
    unrolled!(j < D, {
        for (c, power) in high[..D - 1].iter().zip(&ring.powers) {
            sum[j] = sum[j].wrapping_add(c.wrapping_mul(power[j]));
        }
        sum[j] = ring.word.reduce(sum[j]);
    });
    sum
}

fn wide_add(ring: &Fixed, a: &[u64], b: &[u64], out: &mut [u64]) {
    let word = &own(ring).word;
    [out[0], out[1]] = [word.sub(a[0], word.n - b[0]), word.sub(a[1], word.n - b[1])];
}

fn wide_sub(ring: &Fixed, a: &[u64], b: &[u64], out: &mut [u64]) {
    let word = &own(ring).word;
    [out[0], out[1]] = [word.sub(a[0], b[0]), word.sub(a[1], b[1])];
}

#[inline(always)]
fn wide_dot(ring: &Fixed, pairs: &[Pair], out: &mut [u64]) {
    let Short { word, powers: [square, ..] } = own(ring);
    let terms = |i: usize, j: usize| pairs.iter().map(move |(a, b)| (a[i], b[j]));
    let high = word.sum_of_products(terms(1, 1));
    out[0] = word.sum_of_products(terms(0, 0).chain([(square[0], high)]));
    out[1] = word.sum_of_products(terms(0, 1).chain(terms(1, 0)).chain([(square[1], high)]));
}
