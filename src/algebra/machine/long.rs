//! Z/n and its quadratic extensions for n of any number of limbs, where [`Fixed`] has no code for that width.
//!
//! The method is that of [`montgomery`](super::montgomery), with each row in blocks of a few limbs. A product is so long
//! that the loops and the scratch memory cost little beside it.

use smallvec::{SmallVec, smallvec};

use super::fixed::{Fixed, Functions, Pair};
use super::limbs::{self, add_with_carry, sub_with_borrow};

type Scratch = SmallVec<[u64; 130]>;

#[derive(Clone)]
pub struct Long {
    modulus: Vec<u64>,
    /// The limbs of n + 1 from `start` on, if those below are zero, as they are for the primes of long chains. Otherwise
    /// those of n, and `start` is 0.
    row: Vec<u64>,
    start: usize,
    /// −1/n modulo 2⁶⁴.
    minus_inverse: u64,
}

/// sum += a·m + above, which gives the limb that is carried out.
#[inline(always)]
fn add_block<const B: usize>(sum: &mut [u64; B], a: &[u64; B], m: u64, mut above: u64) -> u64 {
    let (mut row, mut carry) = ([0; B], false);
    for j in 0..B {
        let (low, high) = a[j].carrying_mul(m, 0);
        (row[j], carry) = add_with_carry(low, above, carry);
        above = high;
    }
    above = add_with_carry(above, 0, carry).0;
    add_with_carry(above, 0, limbs::add(sum, &row)).0
}

/// The same over the length of a.
#[inline(always)]
fn add_row(sum: &mut [u64], a: &[u64], m: u64) -> u64 {
    let ((sums, last_sums), (blocks, last)) = (sum[..a.len()].as_chunks_mut::<5>(), a.as_chunks::<5>());
    let mut above = 0;
    for (sum, block) in sums.iter_mut().zip(blocks) {
        above = add_block(sum, block, m, above);
    }
    for (sum, &limb) in last_sums.iter_mut().zip(last) {
        (*sum, above) = limbs::multiply_add(*sum, limb, m, above);
    }
    above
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
    pub fn new(modulus: &[u64]) -> Long {
        let start = modulus[..modulus.len() - 1].iter().take_while(|&&limb| limb == u64::MAX).count();
        let mut row = modulus[start..].to_vec();
        let overflows;
        (row[0], overflows) = row[0].overflowing_add(u64::from(start > 0));
        let (row, start) = if overflows { (modulus.to_vec(), 0) } else { (row, start) };
        Long { modulus: modulus.to_vec(), row, start, minus_inverse: limbs::negated_inverse(modulus[0]) }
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
    fn entrywise(&self, a: &[u64], b: &[u64], out: &mut [u64], update: fn(&Long, &mut [u64], &[u64])) {
        out.copy_from_slice(a);
        for (entry, other) in out.chunks_exact_mut(self.modulus.len()).zip(b.chunks_exact(self.modulus.len())) {
            update(self, entry, other);
        }
    }

    /// Σ aᵢbᵢ over R, for single residues.
    #[inline(always)]
    fn sum_of_products(&self, pairs: &[Pair], out: &mut [u64]) {
        let width = self.modulus.len();
        let mut scratch: Scratch = smallvec![0; 2 * width + 1];
        let sum = &mut scratch[..];
        for (a, b) in pairs {
            let mut carry = false;
            for (i, &m) in b.iter().enumerate() {
                let above = add_row(&mut sum[i..], a, m);
                (sum[i + width], carry) = add_with_carry(sum[i + width], above, carry);
            }
            sum[2 * width] += u64::from(carry);
        }
        let mut carry = false;
        for i in 0..=width {
            let m = sum[i].wrapping_mul(self.minus_inverse);
            let above = add_row(&mut sum[i + self.start..], &self.row, m);
            (sum[i + width], carry) = add_with_carry(sum[i + width], above, carry);
        }
        out.copy_from_slice(&sum[width + 1..]);
        self.normalise(out, carry);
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
    ring.scalar_dot(&Vec::from_iter(a.chunks_exact(width).zip(b.chunks_exact(width))), out)
}

fn dot(ring: &Fixed, pairs: &[Pair], out: &mut [u64]) {
    let (width, mut single) = (long(ring).modulus.len(), Vec::new());
    for (a, b) in pairs {
        single.extend(a.chunks_exact(width).zip(b.rchunks_exact(width)));
    }
    ring.scalar_dot(&single, out)
}

/// Karatsuba's three products for each pair give the coefficients of 1, a and a², and then a² is replaced.
fn quadratic_dot(ring: &Fixed, pairs: &[Pair], out: &mut [u64]) {
    let (base, width) = (long(ring), long(ring).modulus.len());
    let mut scratch: Scratch = smallvec![0; 2 * width * (pairs.len() + 1)];
    let (high, rest) = scratch.split_at_mut(width);
    let (term, sums) = rest.split_at_mut(width);
    for (sum, factor) in sums.chunks_exact_mut(width).zip(pairs.iter().flat_map(|&(a, b)| [a, b])) {
        base.entrywise(&factor[..width], &factor[width..], sum, Long::add);
    }
    let (low, middle) = out.split_at_mut(width);
    let mut parts: SmallVec<[Pair; 8]> = sums.chunks_exact(2 * width).map(|both| both.split_at(width)).collect();
    ring.scalar_dot(&parts, middle);
    for (start, product) in [(0, &mut *low), (width, &mut *high)] {
        for (part, (a, b)) in parts.iter_mut().zip(pairs) {
            *part = (&a[start..][..width], &b[start..][..width]);
        }
        ring.scalar_dot(&parts, product);
        base.sub(middle, product);
    }
    for (entry, constant) in [low, middle].into_iter().zip(&ring.tail) {
        if constant.small.is_none() {
            ring.scalar_dot(&[(&constant.residue, high)], term);
            base.sub(entry, term);
        }
        (0..constant.small.unwrap_or(0)).for_each(|_| base.sub(entry, high));
    }
}

/// (a₀ + a₁)(a₀ − a₁) + 2a₀a₁·i, where i² = −1.
fn gaussian_square(ring: &Fixed, a: &[u64], out: &mut [u64]) {
    let (base, width) = (long(ring), long(ring).modulus.len());
    let mut scratch: Scratch = smallvec![0; 2 * width];
    let ((a0, a1), (real, imaginary)) = (a.split_at(width), out.split_at_mut(width));
    let (sum, difference) = scratch.split_at_mut(width);
    base.entrywise(a0, a1, sum, Long::add);
    base.entrywise(a0, a1, difference, Long::sub);
    ring.scalar_dot(&[(sum, difference)], real);
    base.entrywise(a0, a0, sum, Long::add);
    ring.scalar_dot(&[(sum, a1)], imaginary);
}

#[cfg_attr(target_arch = "x86_64", target_feature(enable = "bmi2"))]
pub(super) fn functions(is_quadratic: bool, is_gaussian: bool) -> Functions {
    let mut table = Functions::derived([add, sub, super::fixed::mul_by_dot], dot, scalar_product);
    table.scalar_dot = |ring, pairs, out| long(ring).sum_of_products(pairs, out);
    if is_quadratic {
        table.dot = quadratic_dot;
    }
    if is_gaussian {
        table.square = gaussian_square;
    }
    table
}
