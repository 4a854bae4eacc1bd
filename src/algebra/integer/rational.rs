//! Exact rational numbers.
//!
//! `num-rational` reduces with a binary gcd, which cannot be interrupted and takes quadratic time even against a
//! denominator of 1; hence this small type.

use std::cmp::Ordering;
use std::fmt;

use num_bigint::BigInt;
use num_traits::{One, Signed, ToPrimitive, Zero};

use crate::algebra::Ring;
use crate::algebra::machine::lehmer;

/// In lowest terms, with a positive denominator.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rational {
    numerator: BigInt,
    denominator: BigInt,
}

/// The non-negative gcd.
pub fn integer_gcd(a: &BigInt, b: &BigInt) -> BigInt {
    lehmer::gcd(a.magnitude(), b.magnitude()).into()
}

impl Rational {
    /// For a denominator other than zero.
    fn reduced(numerator: BigInt, denominator: BigInt) -> Self {
        if denominator.is_one() {
            return numerator.into();
        }
        let common = integer_gcd(&numerator, &denominator) * denominator.signum();
        Rational { numerator: numerator / &common, denominator: denominator / &common }
    }

    pub fn numerator(&self) -> &BigInt {
        &self.numerator
    }

    pub fn denominator(&self) -> &BigInt {
        &self.denominator
    }

    pub fn as_integer(&self) -> Option<&BigInt> {
        self.denominator.is_one().then_some(&self.numerator)
    }

    /// An integer that fits a word.
    #[inline]
    pub fn as_small(&self) -> Option<i64> {
        self.as_integer()?.to_i64()
    }

    /// The size of the larger part.
    pub fn bits(&self) -> u64 {
        self.numerator.bits().max(self.denominator.bits())
    }

    pub fn pow(&self, exponent: u32) -> Self {
        Rational { numerator: self.numerator.pow(exponent), denominator: self.denominator.pow(exponent) }
    }

    pub fn sqrt(&self) -> Option<Self> {
        let root = |n: &BigInt| (!n.is_negative()).then(|| n.sqrt()).filter(|root| root * root == *n);
        Some(Rational { numerator: root(&self.numerator)?, denominator: root(&self.denominator)? })
    }
}

impl From<BigInt> for Rational {
    fn from(numerator: BigInt) -> Self {
        Rational { numerator, denominator: BigInt::one() }
    }
}

impl Ord for Rational {
    fn cmp(&self, other: &Self) -> Ordering {
        (&self.numerator * &other.denominator).cmp(&(&other.numerator * &self.denominator))
    }
}

impl PartialOrd for Rational {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Rational {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self.as_integer() {
            Some(n) => write!(out, "{n}"),
            None => write!(out, "{}/{}", self.numerator, self.denominator),
        }
    }
}

/// The field Q.
pub struct Rationals;

impl Ring for Rationals {
    type Elem = Rational;

    fn zero(&self) -> Rational {
        BigInt::zero().into()
    }

    fn integer(&self, n: i64) -> Rational {
        BigInt::from(n).into()
    }

    fn is_zero(&self, a: &Rational) -> bool {
        a.numerator.is_zero()
    }

    fn add(&self, a: &Rational, b: &Rational) -> Rational {
        if a.denominator == b.denominator {
            return Rational::reduced(&a.numerator + &b.numerator, a.denominator.clone());
        }
        Rational::reduced(
            &a.numerator * &b.denominator + &b.numerator * &a.denominator,
            &a.denominator * &b.denominator,
        )
    }

    fn sub(&self, a: &Rational, b: &Rational) -> Rational {
        self.add(a, &self.neg(b))
    }

    fn neg(&self, a: &Rational) -> Rational {
        Rational { numerator: -&a.numerator, denominator: a.denominator.clone() }
    }

    fn mul(&self, a: &Rational, b: &Rational) -> Rational {
        Rational::reduced(&a.numerator * &b.numerator, &a.denominator * &b.denominator)
    }

    fn inverse(&self, a: &Rational) -> Option<Rational> {
        let numerator = &a.denominator * a.numerator.signum();
        (!self.is_zero(a)).then(|| Rational { numerator, denominator: a.numerator.abs() })
    }
}
