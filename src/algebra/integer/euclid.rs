//! What Euclid's algorithm gives on integers: inverses, Bézout's identity, Chinese remainders and small fractions.

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{One, Signed, Zero};

use crate::algebra::machine::{lehmer, limbs};
use crate::algebra::{Rational, Rationals, Ring, integer_gcd};
use crate::runtime::interrupt;

/// The non-negative least common multiple.
pub fn lcm(a: &BigInt, b: &BigInt) -> BigInt {
    if a.is_zero() { BigInt::ZERO } else { (a / integer_gcd(a, b) * b).abs() }
}

/// The inverse in 0..m of a modulo m ≥ 1, if there is one.
pub fn inverse(a: &BigInt, m: &BigInt) -> Option<BigInt> {
    if m.is_one() {
        return Some(BigInt::ZERO);
    }
    let modulus = m.magnitude().to_u64_digits();
    let (mut residue, mut inverse) = (modulus.clone(), modulus.clone());
    limbs::store(a.mod_floor(m).magnitude(), &mut residue);
    lehmer::inverse(&residue, &modulus, &mut inverse)?;
    Some(limbs::to_biguint(&inverse).into())
}

/// [g, s, t] with g = sa + tb the non-negative gcd, and s as small as can be. Of two such s, it has the sign of a.
pub fn bezout(a: &BigInt, b: &BigInt) -> [BigInt; 3] {
    let gcd = integer_gcd(a, b);
    if b.is_zero() {
        return [gcd, a.signum(), BigInt::ZERO];
    }
    let period = b.abs() / &gcd;
    let mut s = inverse(&(a.abs() / &gcd), &period).expect("the quotients by the gcd are coprime");
    if 2 * &s > period {
        s -= period;
    }
    s *= a.signum();
    let t = (&gcd - &s * a) / b;
    [gcd, s, t]
}

/// The integers that are `residue` modulo a positive `modulus`.
pub struct Congruence {
    pub residue: BigInt,
    pub modulus: BigInt,
}

impl Congruence {
    pub fn new(residue: &BigInt, modulus: BigInt) -> Congruence {
        Congruence { residue: residue.mod_floor(&modulus), modulus }
    }

    pub fn always() -> Congruence {
        Congruence { residue: BigInt::ZERO, modulus: BigInt::one() }
    }

    /// The integers that satisfy both, if any do. The moduli need not be coprime.
    pub fn and(&self, other: &Congruence) -> Option<Congruence> {
        let common = integer_gcd(&self.modulus, &other.modulus);
        let (gap, conflict) = (&other.residue - &self.residue).div_rem(&common);
        conflict.is_zero().then_some(())?;
        let period = &other.modulus / &common;
        let steps = (gap * inverse(&(&self.modulus / &common), &period)?).mod_floor(&period);
        Some(Congruence { residue: &self.residue + steps * &self.modulus, modulus: &self.modulus * period })
    }

    /// The first remainder r ≤ bound of Euclid's algorithm on the modulus and the residue, with the t for which
    /// r ≡ t·residue.
    pub fn first_remainder(&self, bound: &BigInt) -> [BigInt; 2] {
        let (mut earlier, mut later) = ([self.modulus.clone(), BigInt::ZERO], [self.residue.clone(), BigInt::one()]);
        while later[0] > *bound {
            interrupt::poll();
            let (quotient, remainder) = earlier[0].div_rem(&later[0]);
            let next = [remainder, &earlier[1] - quotient * &later[1]];
            earlier = std::mem::replace(&mut later, next);
        }
        later
    }

    /// The fraction with this residue whose two parts are at most √(modulus/2), if there is one.
    pub fn small_fraction(&self) -> Option<Rational> {
        let bound = (&self.modulus / 2u32).sqrt();
        let [numerator, denominator] = self.first_remainder(&bound);
        let is_small = denominator.abs() <= bound || self.residue.is_zero();
        (is_small && integer_gcd(&numerator, &denominator).is_one()).then_some(())?;
        Rationals.div(&numerator.into(), &denominator.into())
    }
}

/// The greatest v for which pᵛ divides n, where n ≥ 1 and p ≥ 2.
pub fn valuation(n: &BigUint, p: &BigUint) -> u64 {
    multiplicity(n, p, &|a, b| Some(a.div_rem(b)).filter(|(_, rest)| rest.is_zero()).map(|(q, _)| q), &|a| a * a).0
}

/// (v, n/pᵛ) for the greatest such v, in any domain, by about 2·log v exact divisions. Here n is not zero, and p is no unit.
pub fn multiplicity<T: Clone>(
    n: &T,
    p: &T,
    divide: &dyn Fn(&T, &T) -> Option<T>,
    square: &dyn Fn(&T) -> T,
) -> (u64, T) {
    interrupt::poll();
    let Some(quotient) = divide(n, p) else { return (0, n.clone()) };
    let (pairs, rest) = multiplicity(&quotient, &square(p), divide, square);
    divide(&rest, p).map_or((2 * pairs + 1, rest), |rest| (2 * pairs + 2, rest))
}
