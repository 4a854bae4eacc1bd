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
    let mut power: Option<T> = None;
    let mut unread = n.bits();
    while unread > 0 {
        interrupt::poll();
        // A window is one zero, or else starts and ends with a one.
        let top = unread - 1;
        let bottom = (unread.saturating_sub(width)..top).find(|&bit| n.bit(top) && n.bit(bit)).unwrap_or(top);
        let mut digit = 0;
        for bit in (bottom..unread).rev() {
            power = power.map(|power| square(&power));
            digit = 2 * digit + usize::from(n.bit(bit));
        }
        if digit > 0 {
            let factor = &odd_powers[digit / 2];
            power = Some(power.map_or_else(|| factor.clone(), |power| mul(&power, factor)));
        }
        unread = bottom;
    }
    power
}
