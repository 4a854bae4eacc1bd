//! Montgomery's arithmetic modulo an odd n of exactly N limbs, with R = 2^(64(N + 1)).
//!
//! The spare limb of R lets any sum of products be reduced once, and makes the last subtraction rare. Everything here
//! is inlined into the functions of [`Fixed`](super::fixed::Fixed), whose instruction set it takes.

use std::hint::select_unpredictable;

use super::limbs::{self, add_with_carry, afresh};

pub struct Montgomery<'m, const N: usize> {
    pub modulus: &'m [u64; N],
    /// −1/n modulo 2⁶⁴.
    pub minus_inverse: u64,
    /// n + 1, if its lower half is zero, as it is for the primes of long chains. Then only half of each row is formed.
    pub successor: Option<&'m [u64; N]>,
}

/// A sum of products that is not yet reduced, in 2N + 1 limbs of two's complement. It is not negative when it is reduced.
#[derive(Clone, Copy)]
pub struct Sum<const N: usize> {
    halves: [[u64; N]; 2],
    top: u64,
}

/// Up to this width, a row is added to a window in registers. Above it, to the whole sum in memory.
const IN_REGISTERS: usize = 6;

/// A loop that is written out.
#[inline(always)]
fn each_row<const N: usize>(mut work: impl FnMut(usize)) {
    macro_rules! rows {
        ($($row:literal)*) => { $(if $row < N { work($row) })* };
    }
    rows!(0 1 2 3 4 5);
}

/// (window + a·m)/2⁶⁴ takes the place of the window, and the remainder is returned. Limbs of a below `start` are zero.
///
/// The row is formed first, so that each of the two chains of carries runs unbroken.
#[inline(always)]
fn add_row_and_shift<const N: usize>(window: &mut [u64; N], a: &[u64; N], m: u64, start: usize) -> u64 {
    let a = if N - start > 2 { afresh(a) } else { a };
    let mut row = [0; N];
    let mut above = 0;
    let mut carry = false;
    for j in start..N {
        let (low, high) = a[j].carrying_mul(m, 0);
        (row[j], carry) = add_with_carry(low, above, carry);
        above = high;
    }
    above = add_with_carry(above, 0, carry).0;
    carry = limbs::add(&mut window[start..], &row[start..]);
    // Written as a plain copy, the shift would become a move in memory and keep the limbs out of registers.
    let mut incoming = add_with_carry(above, 0, carry).0;
    for limb in window.iter_mut().rev() {
        incoming = std::mem::replace(limb, incoming);
    }
    incoming
}

impl<const N: usize> Sum<N> {
    pub const ZERO: Self = Sum { halves: [[0; N]; 2], top: 0 };

    #[inline(always)]
    pub fn product(a: &[u64; N], b: &[u64; N]) -> Self {
        let mut product = Sum::ZERO;
        if N > IN_REGISTERS {
            product.add_product(a, b);
        } else {
            product.halves = Sum::short_product_plus(a, b, [0; N]);
        }
        product
    }

    #[inline(always)]
    fn short_product_plus(a: &[u64; N], b: &[u64; N], mut window: [u64; N]) -> [[u64; N]; 2] {
        let mut low = [0; N];
        each_row::<N>(
            #[inline(always)]
            |row| low[row] = add_row_and_shift(&mut window, a, b[row], 0),
        );
        [low, window]
    }

    #[inline(always)]
    pub fn add_product(&mut self, a: &[u64; N], b: &[u64; N]) {
        let mut carry = false;
        if N > IN_REGISTERS {
            let sum = self.halves.as_flattened_mut();
            for row in 0..N {
                let above = limbs::add_row(&mut sum[row..], afresh(a), b[row]);
                (sum[row + N], carry) = add_with_carry(sum[row + N], above, carry);
            }
        } else {
            let [low, high] = Sum::short_product_plus(a, b, self.halves[0]);
            self.halves[0] = low;
            carry = limbs::add(&mut self.halves[1], &high);
        }
        self.top = add_with_carry(self.top, 0, carry).0;
    }

    #[inline(always)]
    pub fn sub(&mut self, other: &Self) {
        let borrow = limbs::sub(self.halves.as_flattened_mut(), other.halves.as_flattened());
        self.top = limbs::sub_with_borrow(self.top, other.top, borrow).0;
    }

    /// Adds count·n·2^(64N), which outweighs that many negative products of residues.
    #[inline(always)]
    pub fn make_positive(&mut self, modulus: &[u64; N], count: u64) {
        let mut upper = [0; N];
        let lowest = add_row_and_shift(&mut upper, modulus, count, 0);
        let mut multiple = [lowest; N];
        multiple[1..].copy_from_slice(&upper[..N - 1]);
        let carry = limbs::add(&mut self.halves[1], &multiple);
        self.top = add_with_carry(self.top, upper[N - 1], carry).0;
    }
}

impl<const N: usize> Montgomery<'_, N> {
    /// A sum of fewer than 2⁶⁰ products, over R.
    #[inline(always)]
    pub fn reduce(&self, sum: &Sum<N>) -> [u64; N] {
        let (result, carry) = match self.successor {
            // Here −1/n is 1, and adding m·n is adding m·(n + 1) and dropping the lowest limb, which is m.
            Some(successor) => Self::divide(sum, successor, 1, N / 2),
            None => Self::divide(sum, self.modulus, self.minus_inverse, 0),
        };
        if carry || result[N - 1] >= self.modulus[N - 1] {
            std::hint::cold_path();
            return self.normalise(result, carry);
        }
        result
    }

    /// Adds the multiple of `row` that clears the lowest limb and drops that limb, N + 1 times. The result is below 2n.
    #[inline(always)]
    fn divide(sum: &Sum<N>, row: &[u64; N], minus_inverse: u64, start: usize) -> ([u64; N], bool) {
        if N > IN_REGISTERS {
            let mut all = [sum.halves[0], sum.halves[1], [sum.top; N]];
            let (all, mut carry) = (all.as_flattened_mut(), false);
            for i in 0..N + 1 {
                let multiple = all[i].wrapping_mul(minus_inverse);
                let above = limbs::add_row(&mut all[i + start..], &afresh(row)[start..], multiple);
                (all[i + N], carry) = add_with_carry(all[i + N], above, carry);
            }
            return (std::array::from_fn(|j| all[N + 1 + j]), carry);
        }
        let mut window = sum.halves[0];
        each_row::<N>(
            #[inline(always)]
            |_| {
                let multiple = window[0].wrapping_mul(minus_inverse);
                add_row_and_shift(&mut window, row, multiple, start);
            },
        );
        let carry = limbs::add(&mut window, &sum.halves[1]);
        let top = add_with_carry(sum.top, 0, carry).0;
        let multiple = window[0].wrapping_mul(minus_inverse);
        add_row_and_shift(&mut window, row, multiple, start);
        let carry;
        (window[N - 1], carry) = window[N - 1].overflowing_add(top);
        (window, carry)
    }

    /// a + carry·2^(64N), which is below 2n, modulo n.
    #[inline(always)]
    fn normalise(&self, mut a: [u64; N], carry: bool) -> [u64; N] {
        let mut reduced = a;
        let keep = limbs::sub(&mut reduced, self.modulus) & !carry;
        for j in 0..N {
            a[j] = select_unpredictable(keep, a[j], reduced[j]);
        }
        a
    }

    #[inline(always)]
    pub fn add(&self, a: &[u64; N], b: &[u64; N]) -> [u64; N] {
        let mut sum = *a;
        let carry = limbs::add(&mut sum, b);
        self.normalise(sum, carry)
    }

    #[inline(always)]
    pub fn sub(&self, a: &[u64; N], b: &[u64; N]) -> [u64; N] {
        let mut difference = *a;
        let mask = 0u64.wrapping_sub(limbs::sub(&mut difference, b).into());
        let mut correction = *self.modulus;
        for limb in &mut correction {
            *limb &= mask;
        }
        limbs::add(&mut difference, &correction);
        difference
    }
}
