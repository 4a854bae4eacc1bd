//! Natural numbers as slices of 64-bit limbs, least significant first.

use num_bigint::BigUint;

/// a + b·c + carry, as (low, high).
#[inline(always)]
pub fn multiply_add(a: u64, b: u64, c: u64, carry: u64) -> (u64, u64) {
    let wide = u128::from(a) + u128::from(b) * u128::from(c) + u128::from(carry);
    (wide as u64, (wide >> 64) as u64)
}

/// a + b + carry. On x86-64 the compiler keeps the carry in its flag only if it is written as that instruction.
#[inline(always)]
pub fn add_with_carry(a: u64, b: u64, carry: bool) -> (u64, bool) {
    #[cfg(target_arch = "x86_64")]
    {
        let mut sum = 0;
        let carry = std::arch::x86_64::_addcarry_u64(carry.into(), a, b, &mut sum);
        (sum, carry != 0)
    }
    #[cfg(not(target_arch = "x86_64"))]
    a.carrying_add(b, carry)
}

/// a − b − borrow, in the same way.
#[inline(always)]
pub fn sub_with_borrow(a: u64, b: u64, borrow: bool) -> (u64, bool) {
    #[cfg(target_arch = "x86_64")]
    {
        let mut difference = 0;
        let borrow = std::arch::x86_64::_subborrow_u64(borrow.into(), a, b, &mut difference);
        (difference, borrow != 0)
    }
    #[cfg(not(target_arch = "x86_64"))]
    a.borrowing_sub(b, borrow)
}

/// The same limbs, which the compiler must now read from memory again. That leaves the registers to the sums.
#[inline(always)]
pub fn afresh<const N: usize>(limbs: &[u64; N]) -> &[u64; N] {
    #[cfg(target_arch = "x86_64")]
    {
        let mut address = std::ptr::from_ref(limbs);
        // SAFETY: there is no instruction, so the pointer is unchanged.
        unsafe {
            std::arch::asm!("/* {0} */", inout(reg) address, options(nostack, preserves_flags, readonly));
            &*address
        }
    }
    #[cfg(not(target_arch = "x86_64"))]
    limbs
}

/// a += b; returns the carry.
#[inline(always)]
pub fn add(a: &mut [u64], b: &[u64]) -> bool {
    let mut carry = false;
    for (x, &y) in a.iter_mut().zip(b) {
        (*x, carry) = add_with_carry(*x, y, carry);
    }
    carry
}

/// a -= b; returns the borrow.
#[inline(always)]
pub fn sub(a: &mut [u64], b: &[u64]) -> bool {
    let mut borrow = false;
    for (x, &y) in a.iter_mut().zip(b) {
        (*x, borrow) = sub_with_borrow(*x, y, borrow);
    }
    borrow
}

/// sum += a·m, which gives the limb that is carried out. The length of a is at most 15, and known to the compiler.
///
/// A few limbs of the row are formed at a time, so that they stay in registers and each chain of carries runs unbroken.
#[inline(always)]
pub fn add_row(sum: &mut [u64], a: &[u64], m: u64) -> u64 {
    let mut above = 0;
    macro_rules! blocks {
        ($($start:literal)*) => { $(if $start < a.len() {
            let (end, mut row, mut carry) = (a.len().min($start + 5), [0; 5], false);
            for j in $start..end {
                let (low, high) = a[j].carrying_mul(m, 0);
                (row[j - $start], carry) = add_with_carry(low, above, carry);
                above = high;
            }
            above = add_with_carry(above, 0, carry).0;
            above = add_with_carry(above, 0, add(&mut sum[$start..end], &row)).0;
        })* };
    }
    blocks!(0 5 10);
    above
}

/// sum += factor·b, where the sum is long enough to take the carry.
#[inline(always)]
fn add_multiple(sum: &mut [u64], factor: u64, b: &[u64]) {
    let (low, high) = sum.split_at_mut(b.len());
    let mut carry = 0;
    for (x, &y) in low.iter_mut().zip(b) {
        (*x, carry) = multiply_add(*x, factor, y, carry);
    }
    for x in high {
        let overflow;
        (*x, overflow) = x.overflowing_add(carry);
        if !overflow {
            break;
        }
        carry = 1;
    }
}

/// Calls the work with the length of the slice as a constant where it is a common one, so that its loops unroll.
#[inline(always)]
pub fn unrolled(b: &[u64], mut work: impl FnMut(&[u64])) {
    match b.len() {
        1 => work(&b[..1]),
        2 => work(&b[..2]),
        3 => work(&b[..3]),
        4 => work(&b[..4]),
        5 => work(&b[..5]),
        6 => work(&b[..6]),
        _ => work(b),
    }
}

/// sum += a·b.
pub fn add_product(sum: &mut [u64], a: &[u64], b: &[u64]) {
    unrolled(
        b,
        #[inline(always)]
        |b| {
            for (i, &limb) in a.iter().enumerate() {
                add_multiple(&mut sum[i..], limb, b);
            }
        },
    );
}

/// Adds the multiple of n that clears the lowest `n.len() + 1` limbs of the sum. `minus_inverse` is −1/n modulo 2⁶⁴.
pub fn clear_low_limbs(sum: &mut [u64], n: &[u64], minus_inverse: u64) {
    unrolled(
        n,
        #[inline(always)]
        |n| {
            for i in 0..=n.len() {
                let multiple = sum[i].wrapping_mul(minus_inverse);
                add_multiple(&mut sum[i..], multiple, n);
            }
        },
    );
}

#[inline]
pub fn is_below(a: &[u64], b: &[u64]) -> bool {
    a.iter().rev().lt(b.iter().rev())
}

/// −1/n modulo 2⁶⁴ for odd n, by Newton's method.
pub fn negated_inverse(n: u64) -> u64 {
    (0..6).fold(1u64, |x, _| x.wrapping_mul(2u64.wrapping_sub(n.wrapping_mul(x)))).wrapping_neg()
}

pub fn to_biguint(limbs: &[u64]) -> BigUint {
    BigUint::new(limbs.iter().flat_map(|&limb| [limb as u32, (limb >> 32) as u32]).collect())
}

/// Writes a number that fits into `limbs`.
pub fn store(n: &BigUint, limbs: &mut [u64]) {
    limbs.fill(0);
    limbs.iter_mut().zip(n.iter_u64_digits()).for_each(|(limb, digit)| *limb = digit);
}
