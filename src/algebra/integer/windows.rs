//! Powers and multiples by sliding windows.

use num_bigint::BigUint;

use crate::runtime::interrupt;

/// aⁿ in any semigroup, unless n is 0.
pub fn power<T: Clone>(a: &T, n: &BigUint, square: &dyn Fn(&T) -> T, mul: &dyn Fn(&T, &T) -> T) -> Option<T> {
    // A table pays for itself only if there are enough ones.
    let width = match n.count_ones() {
        ..12 => 1,
        12..40 => 3,
        40..160 => 4,
        _ => 5,
    };
    let mut odd_powers = vec![a.clone()];
    if width > 1 {
        let step = square(a);
        for index in 1..1 << (width - 1) {
            odd_powers.push(mul(&odd_powers[index - 1], &step));
        }
    }
    let (mut unread, first) = window(n, n.bits().checked_sub(1)?, width);
    let mut power = odd_powers[first / 2].clone();
    while unread > 0 {
        interrupt::poll();
        let (bottom, digit) = window(n, unread - 1, width);
        for _ in bottom..unread {
            power = square(&power);
        }
        if digit > 0 {
            power = mul(&power, &odd_powers[digit / 2]);
        }
        unread = bottom;
    }
    Some(power)
}

/// The lowest bit and the value of the window with this top bit. It is one zero, or else starts and ends with a one.
#[inline]
fn window(n: &BigUint, top: u64, width: u64) -> (u64, usize) {
    if !n.bit(top) {
        return (top, 0);
    }
    let bottom = (top + 1).saturating_sub(width);
    let digit = (bottom..top).rev().fold(1, |digit, bit| 2 * digit + usize::from(n.bit(bit)));
    (bottom + u64::from(digit.trailing_zeros()), digit >> digit.trailing_zeros())
}
