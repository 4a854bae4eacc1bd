//! Integers and fractions: from their residues, and into their primes.

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{One, Zero};

use super::Q;
use crate::algebra::euclid::{self, Congruence};
use crate::algebra::{Fe, Gf, Rational, Remainders, Ring, integer_gcd, primes};
use crate::runtime::error::Result;
use crate::runtime::interrupt;
use crate::runtime::items::Gather;
use crate::runtime::sorting::Arrange;

/// A residue is taken for a number only if that has this many bits fewer than the modulus.
pub const SPARE_BITS: u64 = 64;

pub fn whole(n: &BigInt) -> Rational {
    n.clone().into()
}

/// a/b, where b is known not to be zero.
pub fn over(a: &Rational, b: &Rational) -> Rational {
    Q.div(a, b).expect("the divisor is not zero")
}

pub fn ratio(a: i64, b: i64) -> Rational {
    over(&Q.integer(a), &Q.integer(b))
}

pub fn common_denominator(all: &[Rational]) -> BigInt {
    all.iter().fold(BigInt::one(), |lcm, c| euclid::lcm(&lcm, c.denominator()))
}

pub fn content(all: &[BigInt]) -> BigInt {
    all.iter().fold(BigInt::zero(), |gcd, n| integer_gcd(&gcd, n))
}

/// The least prime above n.
pub fn next_prime(n: u64) -> u64 {
    (n + 1..).find(|&p| primes::is_prime(&p.into())).expect("primes do not end")
}

pub fn prime_field(p: u64) -> Gf {
    Gf::of_prime(&p.into())
}

/// Z/pᵏ, with a modulus of more than this many bits.
pub fn residue_ring(p: u64, bits: u64) -> Gf {
    prime_field(p).with_digits((bits as f64 / (p as f64).log2()) as u32 + 2)
}

/// An element of Z/pᵏ as the integers that it stands for.
pub fn congruence(ring: &Gf, a: &Fe) -> Congruence {
    let modulus = ring.characteristic().pow(ring.digits());
    Congruence { residue: ring.coefficients(a).swap_remove(0).into(), modulus: modulus.into() }
}

/// The integer of least size in a congruence class.
pub fn least(Congruence { residue, modulus }: &Congruence) -> BigInt {
    if 2 * residue > *modulus { residue - modulus } else { residue.clone() }
}

/// The integers of at most this many bits that have these residues, if there are such.
pub fn small_integers(ring: &Gf, residues: &[Fe], bits: u64) -> Option<Vec<BigInt>> {
    residues.iter().map(|a| Some(least(&congruence(ring, a))).filter(|n| n.bits() <= bits)).gather()
}

/// The fractions that some remainders stand for, once the modulus is large enough. Neighbours share most of their denominators, so
/// Euclid's algorithm is seldom needed.
pub fn small_fractions(known: &Remainders) -> Option<Vec<Rational>> {
    let (mut denominator, mut found) = (BigInt::one(), Vec::new());
    for value in &known.values {
        interrupt::poll();
        let numerator = least(&Congruence::new(&(value * &denominator), known.modulus.clone()));
        if numerator.bits() + denominator.bits() + SPARE_BITS <= known.bits() {
            found.push(over(&numerator.into(), &whole(&denominator)));
            continue;
        }
        let fraction = Congruence::new(value, known.modulus.clone()).small_fraction()?;
        (fraction.numerator().bits() + fraction.denominator().bits() + SPARE_BITS <= known.bits()).then_some(())?;
        denominator = fraction.denominator().clone();
        found.push(fraction);
    }
    Some(found)
}

/// n without its factors p, where n is not zero.
fn without(mut n: BigInt, p: &BigInt) -> BigInt {
    while n.is_multiple_of(p) {
        interrupt::poll();
        n /= p;
    }
    n
}

/// The primes that divide all these numbers, of which one is not zero. Primes that divide them to different powers are
/// told apart by gcds, before any factoring.
pub fn common_primes(numbers: &[BigInt]) -> Result<Vec<BigInt>> {
    let (mut pending, mut found) = (vec![content(numbers)], Vec::<BigInt>::new());
    while let Some(piece) = pending.pop() {
        let piece = found.iter().fold(piece, without);
        if piece.is_one() {
            continue;
        }
        if let Some(p) = primes::small_factor(piece.magnitude()) {
            found.push(p.into());
            pending.push(piece);
            continue;
        }
        let piece = BigInt::from(primes::perfect_power(piece.magnitude()).0);
        let mut others = numbers.iter().filter(|n| !n.is_zero());
        let part = |n: &BigInt| Some(integer_gcd(&without(n.clone(), &piece), &piece)).filter(|gcd| !gcd.is_one());
        match others.find_map(part) {
            Some(part) => pending.extend([&piece / &part, part]),
            None => {
                found.extend(primes::factor(piece.magnitude())?.into_iter().map(|(p, _): (BigUint, _)| BigInt::from(p)))
            }
        }
    }
    found.arrange_with(Ord::cmp);
    Ok(found)
}
