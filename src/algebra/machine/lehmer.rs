//! Euclid's algorithm on long numbers, after Lehmer: most quotients are found from the leading words alone.

use num_bigint::BigUint;
use num_integer::Integer;
use smallvec::{SmallVec, smallvec};

use super::limbs;
use crate::runtime::interrupt;

/// The steps of Euclid's algorithm that x ≥ y share with all numbers that have these leading bits, by Jebelean's condition.
/// They take (x, y) to (ax − by, dy − cx), where the entries stay below 2⁶². The flag says that the first is now the smaller.
#[inline(always)]
fn leading_steps<const IS_EXACT: bool>(x: u64, y: u64) -> ([[u64; 2]; 2], bool) {
    // A row is a remainder, and the sizes of its cofactors on the first x and y.
    let step = |[x, a, b]: [u64; 3], [y, c, d]: [u64; 3]| {
        let (quotient, rest) = (x.checked_div(y)?, x % y);
        let next = b + quotient * d;
        (IS_EXACT || (rest >= next && y - rest >= next + d)).then(|| [rest, a + quotient * c, next])
    };
    let (mut first, mut second) = ([x, 1, 0], [y, 0, 1]);
    let is_odd = loop {
        let Some(next) = step(first, second) else { break false };
        first = next;
        let Some(next) = step(second, first) else { break true };
        second = next;
    };
    ([[first[1], first[2]], [second[1], second[2]]], is_odd)
}

/// (x, y) becomes (ax − by, dy − cx), which are known not to be negative.
fn update_remainders([[a, b], [c, d]]: [[u64; 2]; 2], xs: &mut [u64], ys: &mut [u64]) {
    let mut carries = [0i128; 2];
    for (x, y) in xs.iter_mut().zip(ys) {
        let term = |factor: u64, limb: u64| (u128::from(factor) * u128::from(limb)) as i128;
        let first = carries[0] + term(a, *x) - term(b, *y);
        let second = carries[1] + term(d, *y) - term(c, *x);
        (*x, *y) = (first as u64, second as u64);
        carries = [first >> 64, second >> 64];
    }
}

/// (s, t) becomes (as + bt, cs + dt), which are known to fit.
fn update_cofactors([[a, b], [c, d]]: [[u64; 2]; 2], ss: &mut [u64], ts: &mut [u64]) {
    let mut carries = [0u128; 2];
    for (s, t) in ss.iter_mut().zip(ts) {
        let term = |factor: u64, limb: u64| u128::from(factor) * u128::from(limb);
        let first = carries[0] + term(a, *s) + term(b, *t);
        let second = carries[1] + term(c, *s) + term(d, *t);
        (*s, *t) = (first as u64, second as u64);
        carries = [first >> 64, second >> 64];
    }
}

/// Runs Euclid's algorithm on two numbers of one length, the first being the larger, until one is zero. Gives the index of
/// the other. The cofactors, which may be empty, are sizes: that of the first number is negative, and the second positive.
fn euclid(remainders: [&mut [u64]; 2], cofactors: [&mut [u64]; 2]) -> usize {
    let ([mut xs, mut ys], [mut ss, mut ts]) = (remainders, cofactors);
    let mut larger = 0;
    while let Some(top) = xs.iter().rposition(|&limb| limb != 0) {
        interrupt::poll();
        let leading = |n: &[u64]| u128::from(n[top]) << 64 | u128::from(if top > 0 { n[top - 1] } else { 0 });
        // x is the leading 62 bits of the larger number, or all of it, and y is the same places of the other.
        let is_exact = top == 0 && xs[0] >> 62 == 0;
        let shift = if is_exact { 64 } else { 66 - xs[top].leading_zeros() };
        let (x, y) = ((leading(xs) >> shift) as u64, (leading(ys) >> shift) as u64);
        let (matrix, mut is_odd) = if is_exact { leading_steps::<true>(x, y) } else { leading_steps::<false>(x, y) };
        let has_stepped = matrix[0][1] != 0;
        if has_stepped {
            update_remainders(matrix, &mut xs[..=top], &mut ys[..=top]);
            update_cofactors(matrix, ss, ts);
        } else if ys.iter().all(|&limb| limb == 0) {
            break;
        } else {
            // The quotient is too large for the leading words.
            let (quotient, rest) = limbs::to_biguint(xs).div_rem(&limbs::to_biguint(ys));
            limbs::store(&rest, xs);
            limbs::store(&(limbs::to_biguint(ss) + quotient * limbs::to_biguint(ts)), ss);
            is_odd = true;
        }
        if is_odd {
            (xs, ys, ss, ts, larger) = (ys, xs, ts, ss, 1 - larger);
        }
    }
    larger
}

/// The inverse of a residue modulo n, if it has one. All three have the same length.
pub fn inverse(a: &[u64], n: &[u64], out: &mut [u64]) -> Option<()> {
    let mut numbers: SmallVec<[u64; 40]> = smallvec![0; 4 * n.len()];
    let (remainders, cofactors) = numbers.split_at_mut(2 * n.len());
    let ((xs, ys), (ss, ts)) = (remainders.split_at_mut(n.len()), cofactors.split_at_mut(n.len()));
    xs.copy_from_slice(n);
    ys.copy_from_slice(a);
    ts[0] = 1;
    let is_positive = euclid([xs, ys], [ss, ts]) == 1;
    let gcd = if is_positive { ys } else { xs };
    (gcd[0] == 1 && gcd[1..].iter().all(|&limb| limb == 0)).then_some(())?;
    out.copy_from_slice(if is_positive { ts } else { n });
    if !is_positive {
        limbs::sub(out, ss);
    }
    Some(())
}

pub fn gcd(a: &BigUint, b: &BigUint) -> BigUint {
    if let (Ok(a), Ok(b)) = (u64::try_from(a), u64::try_from(b)) {
        return a.gcd(&b).into();
    }
    let [mut xs, mut ys] = [a.max(b), a.min(b)].map(BigUint::to_u64_digits);
    ys.resize(xs.len(), 0);
    let index = euclid([&mut xs, &mut ys], [&mut [], &mut []]);
    limbs::to_biguint(&[xs, ys][index])
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::algebra::random_below;
    use crate::runtime::draws::private_random;

    #[test]
    fn agrees_with_the_binary_algorithm() {
        let random = &mut private_random();
        let sizes = [1, 2, 31, 61, 62, 63, 64, 65, 127, 128, 130, 255, 256, 700];
        for (first, second, common) in
            sizes.iter().flat_map(|a| sizes.iter().flat_map(move |b| [1, 70].map(|c| (a, b, c))))
        {
            for _ in 0..8 {
                let [a, b, c] =
                    [*first, *second, common].map(|bits| random_below(&(BigUint::from(1u32) << bits), random));
                let (a, n) = (a * &c, b * &c + 2u32 * &c);
                assert_eq!(gcd(&a, &n), a.gcd(&n));
                if n.bits() > 0 {
                    let modulus = n.to_u64_digits();
                    let (mut residue, mut out) = (modulus.clone(), modulus.clone());
                    limbs::store(&(&a % &n), &mut residue);
                    assert_eq!(inverse(&residue, &modulus, &mut out).map(|()| limbs::to_biguint(&out)), a.modinv(&n));
                }
            }
        }
    }
}
