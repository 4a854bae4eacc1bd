//! The number of classes: as the user gives it, and the factors of it that are known without factoring.

use std::sync::Arc;

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{One, Signed};

use super::{complete, distinct_factors};
use crate::algebra::integer_gcd;
use crate::curve::{Curve, Jacobian};
use crate::runtime::draws::private_random;
use crate::runtime::error::Result;
use crate::runtime::items::Gather;

/// The random classes that a given order must kill.
const CHECKS: usize = 8;

/// Counting is quick while q^g has at most this many bits.
const RECOUNTED_BITS: u64 = 24;

/// Whether (√q − 1)^2g ≤ n ≤ (√q + 1)^2g. These are a ∓ b√q.
fn is_in_weil_interval(n: &BigInt, q: &BigInt, genus: usize) -> bool {
    let (a, b) = (0..2 * genus).fold((BigInt::one(), BigInt::ZERO), |(a, b), _| (&a + &b * q, a + b));
    (n - a).pow(2) <= b.pow(2) * q
}

impl Curve {
    /// χ, if it is known or quickly counted.
    fn cheap_frobenius(&self) -> Option<Vec<BigInt>> {
        let is_small = self.field().order().bits() * self.genus() as u64 <= RECOUNTED_BITS;
        self.known_frobenius().or_else(|| is_small.then(|| self.frobenius_polynomial().ok())?)
    }

    /// The number of rational classes of degree 0.
    pub fn class_number(&self) -> Result<BigInt> {
        self.0.class_number.clone().map_or_else(|| Ok(self.frobenius_polynomial()?.iter().sum()), Ok)
    }

    /// This curve with the user's number of classes, once that has passed the checks.
    pub fn with_class_number(&self, n: &BigInt) -> Result<Curve> {
        let (genus, q) = (self.genus(), BigInt::from(self.field().order()));
        let wrong = || error!("this is not the number of classes");
        if !n.is_positive() || !is_in_weil_interval(n, &q, genus) {
            bail!("the number of classes lies between (sqrt(q) - 1)^{0} and (sqrt(q) + 1)^{0}, and this does not", 2 * genus;
                "give the whole order, cofactor included; for one class, order(a, multiple = N) needs only a multiple");
        }
        if let Some(chi) = self.cheap_frobenius() {
            let count: BigInt = chi.iter().sum();
            return if count == *n { Ok(self.clone()) } else { Err(wrong().help(format!("there are {count}"))) };
        }
        let (jacobian, random) = (Jacobian::with_choices(self, None, None)?, &mut private_random());
        if (0..CHECKS).any(|_| !jacobian.random(random).times(n).is_zero()) {
            return Err(wrong().help("it does not kill a random class"));
        }
        // χ(1) = n gives χ in genus 1. In genus 2, n = q² + 1 + c₁(q + 1) + c₂, and −2q ≤ c₂ ≤ 6q leaves few c₁.
        let candidates: Vec<Vec<BigInt>> = match genus {
            1 => vec![vec![1.into(), n - &q - 1]],
            2 => {
                let (c1, c2) = (n - &q * &q - 1u32).div_mod_floor(&(&q + 1));
                (-2..6).map(|step: i32| vec![1.into(), &c1 - step, &c2 + (&q + 1) * step]).gather()
            }
            _ => {
                let mut curve = self.clone();
                Arc::make_mut(&mut curve.0).class_number = Some(n.clone());
                return Ok(curve);
            }
        };
        candidates.iter().find_map(|upper| self.with_frobenius(complete(upper, &q)).ok()).ok_or_else(|| {
            wrong().help("it kills random classes, but no Frobenius polynomial of the curve has this value at 1")
        })
    }

    /// Numbers whose product is that of the classes, as far as subfields and the factors of χ split it.
    pub fn class_number_factors(&self) -> Result<Vec<BigUint>> {
        let mut parts = vec![self.class_number()?];
        let mut next = Some(self.clone());
        while let Some((chi, curve)) = next.and_then(|curve| Some((curve.cheap_frobenius()?, curve))) {
            let halves = distinct_factors(&chi, &curve.field().order().into());
            for divisor in halves.iter().map(|half| half.iter().sum()).chain([chi.iter().sum::<BigInt>()]) {
                let split = |part: &BigInt| {
                    let common = integer_gcd(part, &divisor);
                    [part / &common, common]
                };
                parts = parts.iter().flat_map(split).filter(|part| !part.is_one()).gather();
            }
            next = curve.over_subfield()?;
        }
        Ok(parts.iter().map(|part| part.magnitude().clone()).gather())
    }
}
