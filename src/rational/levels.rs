//! The primes l for which a class in genus 2 may have an isogeny, after Dieulefait, and the proof that it has no extra
//! endomorphisms.
//!
//! Let l > 7 be a prime of semistable reduction. The character of a stable line in J[l], or the determinant of a stable
//! plane, is a power 0, 1 or 2 of the cyclotomic character times one of order dividing 120. So at each good p, the 120th
//! powers of the eigenvalues of Frobenius satisfy one of three relations modulo l.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::Zero;

use super::Curve;
use super::frobenius::Frobenius;
use super::integers::{common_primes, whole};
use super::invariants::igusa_integers;
use crate::algebra::integer_gcd;
use crate::runtime::error::Result;
use crate::runtime::sorting::Arrange;

const EXPONENT: usize = 120;
/// The numbers of good primes that bound l, and among which witnesses against endomorphisms are looked for.
const BOUNDING: usize = 30;
const WITNESSES: usize = 80;

/// A multiple of l: it vanishes modulo l if one of those powers is 1, the product of two is 1, or two are equal.
fn multiple_of_level(p: u64, chi: &[BigInt]) -> BigInt {
    // Newton's identities give the power sums of the eigenvalues.
    let mut sums: Vec<BigInt> = Vec::new();
    for n in 1..=2 * EXPONENT {
        let own = if n <= 4 { &chi[4 - n] * n } else { BigInt::ZERO };
        sums.push(-own - chi[..4].iter().rev().zip(sums.iter().rev()).map(|(c, sum)| c * sum).sum::<BigInt>());
    }
    // The powers b have b + q/b among the roots of x² − sx + t.
    let (q, s) = (&BigInt::from(p).pow(EXPONENT as u32), &sums[EXPONENT - 1]);
    let t = &((s * s - &sums[2 * EXPONENT - 1]) / 2u32 - q * 2u32);
    let one_is_one = (q + 1u32) * (q + 1u32 - s) + t;
    let product_is_one = q.pow(4) + 1u32 - t * (q * q + 1u32) + q * (s * s - (t + q) * 2u32);
    one_is_one * product_is_one * (s * s - t * 4u32) * p
}

/// Every prime that may be the level of a kernel in the class of this model over Z. `None` if the relations hold identically,
/// which takes extra endomorphisms.
pub fn possible_levels(curve: &Curve, frobenius: &mut Frobenius) -> Result<Option<Vec<BigInt>>> {
    let (mut p, mut multiple) = (0, BigInt::ZERO);
    for _ in 0..BOUNDING {
        let chi;
        (p, chi) = frobenius.after(p)?;
        multiple = integer_gcd(&multiple, &multiple_of_level(p, &chi));
    }
    if multiple.is_zero() {
        return Ok(None);
    }
    let mut levels = common_primes(&[multiple * 210])?;
    // The reduction is semistable unless the sextic has a triple root, and then J₂² − 24J₄ vanishes with the discriminant.
    let igusa = igusa_integers(&curve.integral().0);
    levels.extend(common_primes(&[igusa[4].clone(), igusa[0].pow(2) - &igusa[1] * 24u32])?);
    levels.arrange_with(Ord::cmp);
    levels.dedup();
    Ok(Some(levels))
}

/// Whether the Jacobian is proved to have only Z as its endomorphisms over the closure.
///
/// They embed in the quartic field of any reduction that is ordinary and absolutely simple, which the test of Howe and Zhu
/// tells. If they were more than Z, they would hold its real quadratic subfield. So two different such subfields are a proof.
pub fn is_typical(frobenius: &mut Frobenius) -> Result<bool> {
    let (mut p, mut first) = (0, None);
    for _ in 0..WITNESSES {
        let chi;
        (p, chi) = frobenius.after(p)?;
        let (square, b) = (chi[3].pow(2), &chi[2]);
        let real: BigInt = &square - (b - 2 * p) * 4u32;
        let splits_later = [BigInt::ZERO, b + p, b * 2u32, (b - p) * 3u32].contains(&square);
        if b.is_multiple_of(&p.into()) || whole(&real).sqrt().is_some() || splits_later {
            continue;
        }
        if whole(&(&real * &*first.get_or_insert(real.clone()))).sqrt().is_none() {
            return Ok(true);
        }
    }
    Ok(false)
}
