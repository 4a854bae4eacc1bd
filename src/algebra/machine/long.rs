//! Z/n and its quadratic extensions for n of any number of limbs, where [`Fixed`] has no code for that width.
//!
//! The method is that of [`montgomery`](super::montgomery). One factor is cut into strips of a few limbs, and the rows
//! of a strip are compiled for each of its widths.

use super::fixed::{Fixed, Functions, Pair, mul_by_dot};
use super::limbs::{self, add_with_carry, sub_with_borrow};

/// [`Long::add`] or [`Long::sub`].
type Update = fn(&Long, &mut [u64], &[u64]);

#[derive(Clone)]
pub struct Long {
    modulus: Vec<u64>,
    /// The limbs of n + 1 from `start` on, if those below are zero, as they are for the primes of long chains. Otherwise
    /// those of n, and `start` is 0.
    row: Vec<u64>,
    start: usize,
    /// −1/n modulo 2⁶⁴.
    minus_inverse: u64,
    /// For strips of 1, 2, … limbs.
    rows: [Rows; STRIP],
}

/// The widest strip.
const STRIP: usize = 12;

/// Adds a strip times the multiples to the sum, from the limb `start` on. If the factor is not zero, multiple i is first
/// set to the factor times limb i of the sum.
type Rows = fn(&mut [u64], usize, &[u64], &mut [u64], u64);

#[inline(always)]
fn rows<const N: usize>(sum: &mut [u64], start: usize, strip: &[u64], multiples: &mut [u64], factor: u64) {
    let (strip, count, mut carry) = (strip.first_chunk::<N>().expect("it has this width"), multiples.len(), false);
    let (reached, rest) = sum.split_at_mut(start + N + count);
    for (i, m) in multiples.iter_mut().enumerate() {
        if factor != 0 {
            *m = reached[i].wrapping_mul(factor);
        }
        let window = &mut reached[start + i..][..N + 1];
        let above = limbs::add_row(window, limbs::afresh(strip), *m);
        (window[N], carry) = add_with_carry(window[N], above, carry);
    }
    for limb in rest {
        if !carry {
            break;
        }
        (*limb, carry) = limb.overflowing_add(1);
    }
}

/// a becomes a ± b, by the step that is given, which says whether it overflowed.
#[inline(always)]
fn carry_through(a: &mut [u64], b: &[u64], step: impl Fn(u64, u64, bool) -> (u64, bool)) -> bool {
    let ((blocks, last), (others, last_others)) = (a.as_chunks_mut::<5>(), b.as_chunks::<5>());
    let mut carry = false;
    for (block, other) in blocks.iter_mut().zip(others) {
        for j in 0..5 {
            (block[j], carry) = step(block[j], other[j], carry);
        }
    }
    for (limb, &other) in last.iter_mut().zip(last_others) {
        (*limb, carry) = step(*limb, other, carry);
    }
    carry
}

impl Long {
    #[cfg_attr(target_arch = "x86_64", target_feature(enable = "bmi2"))]
    pub(super) fn new(modulus: &[u64]) -> Long {
        let start = modulus[..modulus.len() - 1].iter().take_while(|&&limb| limb == u64::MAX).count();
        let mut row = modulus[start..].to_vec();
        let overflows;
        (row[0], overflows) = row[0].overflowing_add(u64::from(start > 0));
        let (row, start) = if overflows { (modulus.to_vec(), 0) } else { (row, start) };
        macro_rules! table {
            ($($width:literal)*) => {
                [$(|sum, start, strip, multiples, factor| rows::<$width>(sum, start, strip, multiples, factor)),*]
            };
        }
        let minus_inverse = limbs::negated_inverse(modulus[0]);
        Long { modulus: modulus.to_vec(), row, start, minus_inverse, rows: table!(1 2 3 4 5 6 7 8 9 10 11 12) }
    }

    /// a + carry·2^(64·width), which is below 2n, modulo n.
    fn normalise(&self, a: &mut [u64], carry: bool) {
        if carry || !limbs::is_below(a, &self.modulus) {
            carry_through(a, &self.modulus, sub_with_borrow);
        }
    }

    /// a += b, for one residue.
    #[inline(never)]
    fn add(&self, a: &mut [u64], b: &[u64]) {
        let carry = carry_through(a, b, add_with_carry);
        self.normalise(a, carry);
    }

    #[inline(never)]
    fn sub(&self, a: &mut [u64], b: &[u64]) {
        if carry_through(a, b, sub_with_borrow) {
            carry_through(a, &self.modulus, add_with_carry);
        }
    }

    /// Either of those on each coefficient.
    fn entrywise(&self, a: &[u64], b: &[u64], out: &mut [u64], update: Update) {
        out.copy_from_slice(a);
        for (entry, other) in out.chunks_exact_mut(self.modulus.len()).zip(b.chunks_exact(self.modulus.len())) {
            update(self, entry, other);
        }
    }

    /// [`Rows`] for a factor of any length. Only its first strip sets the multiples.
    fn add_product(&self, sum: &mut [u64], mut start: usize, a: &[u64], multiples: &mut [u64], mut factor: u64) {
        for strip in a.chunks(STRIP) {
            self.rows[strip.len() - 1](sum, start, strip, multiples, factor);
            (start, factor) = (start + STRIP, 0);
        }
    }

    /// A sum of 2·width + 2 limbs over R. It uses up the sum, and `multiples` is room for width + 1 limbs.
    fn reduce(&self, sum: &mut [u64], multiples: &mut [u64], out: &mut [u64]) {
        let width = self.modulus.len();
        // A multiple depends on the earlier rows of the first strip, and on those of the others that are far enough back.
        let batch = if self.row.len() <= STRIP { width + 1 } else { self.start + STRIP };
        for (index, multiples) in multiples.chunks_mut(batch).enumerate() {
            self.add_product(&mut sum[index * batch..], self.start, &self.row, multiples, self.minus_inverse);
        }
        out.copy_from_slice(&sum[width + 1..=2 * width]);
        self.normalise(out, sum[2 * width + 1] != 0);
    }

    /// Σ aᵢbᵢ over R, for single residues.
    fn sum_of_products(&self, pairs: &[Pair], out: &mut [u64]) {
        let width = self.modulus.len();
        let mut scratch = vec![0; 3 * width + 3];
        let (multiples, sum) = scratch.split_at_mut(width + 1);
        for (a, b) in pairs {
            multiples[..width].copy_from_slice(b);
            self.add_product(sum, 0, a, &mut multiples[..width], 0);
        }
        self.reduce(sum, multiples, out);
    }

    /// sum += a·(b ± c), where `room` takes that factor.
    fn add_times(&self, sum: &mut [u64], room: &mut [u64], [a, b, c]: [&[u64]; 3], update: Update) {
        let factor = &mut room[..b.len()];
        factor.copy_from_slice(b);
        update(self, factor, c);
        self.add_product(sum, 0, a, factor, 0);
    }
}

fn long(ring: &Fixed) -> &Long {
    ring.long.as_ref().expect("the table is that of a long modulus")
}

fn add(ring: &Fixed, a: &[u64], b: &[u64], out: &mut [u64]) {
    long(ring).entrywise(a, b, out, Long::add)
}

fn sub(ring: &Fixed, a: &[u64], b: &[u64], out: &mut [u64]) {
    long(ring).entrywise(a, b, out, Long::sub)
}

fn scalar_product(ring: &Fixed, a: &[u64], b: &[u64], out: &mut [u64]) {
    let width = long(ring).modulus.len();
    long(ring).sum_of_products(&Vec::from_iter(a.chunks_exact(width).zip(b.chunks_exact(width))), out)
}

fn dot(ring: &Fixed, pairs: &[Pair], out: &mut [u64]) {
    let (width, mut single) = (long(ring).modulus.len(), Vec::new());
    for (a, b) in pairs {
        single.extend(a.chunks_exact(width).zip(b.rchunks_exact(width)));
    }
    long(ring).sum_of_products(&single, out)
}

/// For a² = −1: b₁(a₀ − a₁), plus a₀(b₀ − b₁) or plus a₁(b₀ + b₁).
fn gaussian_dot(ring: &Fixed, pairs: &[Pair], out: &mut [u64]) {
    let (base, width) = (long(ring), long(ring).modulus.len());
    let mut scratch = vec![0; 5 * (width + 1)];
    let (room, sums) = scratch.split_at_mut(width + 1);
    let (real, imaginary) = sums.split_at_mut(2 * width + 2);
    for (a, b) in pairs {
        base.add_times(real, room, [&b[width..], &a[..width], &a[width..]], Long::sub);
    }
    imaginary.copy_from_slice(real);
    for (a, b) in pairs {
        let (b0, b1) = b.split_at(width);
        base.add_times(real, room, [&a[..width], b0, b1], Long::sub);
        base.add_times(imaginary, room, [&a[width..], b0, b1], Long::add);
    }
    base.reduce(real, room, &mut out[..width]);
    base.reduce(imaginary, room, &mut out[width..]);
}

/// (a₀ + a₁)(a₀ − a₁) + 2a₀a₁·i.
fn gaussian_square(ring: &Fixed, a: &[u64], out: &mut [u64]) {
    let (base, width) = (long(ring), long(ring).modulus.len());
    let mut scratch = vec![0; 5 * (width + 1)];
    let (room, sums) = scratch.split_at_mut(width + 1);
    let ((real, imaginary), (a0, a1)) = (sums.split_at_mut(2 * width + 2), a.split_at(width));
    base.entrywise(a0, a1, &mut out[..width], Long::add);
    base.add_times(real, room, [&out[..width], a0, a1], Long::sub);
    base.add_times(imaginary, room, [a1, a0, a0], Long::add);
    base.reduce(real, room, &mut out[..width]);
    base.reduce(imaginary, room, &mut out[width..]);
}

/// For any modulus. As a² = −1 − m₁a − (m₀ − 1), it is the same but for a multiple of Σ a₁b₁.
fn quadratic_dot(ring: &Fixed, pairs: &[Pair], out: &mut [u64]) {
    let (base, width) = (long(ring), long(ring).modulus.len());
    let mut scratch = vec![0; 2 * width];
    let (high, term) = scratch.split_at_mut(width);
    gaussian_dot(ring, pairs, out);
    base.sum_of_products(&Vec::from_iter(pairs.iter().map(|(a, b)| (&a[width..], &b[width..]))), high);
    base.add(&mut out[..width], high);
    for (entry, constant) in out.chunks_exact_mut(width).zip(&ring.tail) {
        if constant.small.is_none() {
            base.sum_of_products(&[(&constant.residue, high)], term);
            base.sub(entry, term);
        }
        (0..constant.small.unwrap_or(0)).for_each(|_| base.sub(entry, high));
    }
}

pub(super) fn functions(is_quadratic: bool, is_gaussian: bool) -> Functions {
    let mul = |ring: &Fixed, a: &[u64], b: &[u64], out: &mut [u64]| long(ring).sum_of_products(&[(a, b)], out);
    let mut table = match (is_quadratic, is_gaussian) {
        (_, true) => Functions::derived([add, sub, mul_by_dot], gaussian_dot, scalar_product),
        (true, _) => Functions::derived([add, sub, mul_by_dot], quadratic_dot, scalar_product),
        _ => Functions::derived([add, sub, mul], dot, scalar_product),
    };
    if is_gaussian {
        table.square = gaussian_square;
    }
    table
}
