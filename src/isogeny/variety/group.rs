//! The group of rational points of a variety, from those of its factors.

use num_bigint::{BigInt, BigUint};

use super::{Variety, VarietyPoint};
use crate::curve::{Class, Jacobian, counting, join_primes};
use crate::functions::cyclic_factors;
use crate::runtime::error::Result;
use crate::runtime::items::gathered;

use crate::runtime::{interrupt, limits};

impl Variety {
    pub fn order(&self) -> Result<BigInt> {
        self.factors().iter().map(Jacobian::order).product()
    }

    /// The constant term comes first.
    pub fn frobenius_polynomial(&self) -> Result<Vec<BigInt>> {
        counting::frobenius_polynomial_of_product(&gathered(self.curves().cloned()))
    }

    /// The point that has this class on one factor, and zero on any other.
    pub fn on_factor(&self, index: usize, class: &Class) -> Result<VarietyPoint> {
        self.zero().map(&|own, zero| if own == index { class } else { zero }.clone()).over(class.field())
    }

    /// Independent generators with their orders, each of which divides the next.
    pub fn invariant_factors(&self) -> Result<Vec<(BigUint, VarietyPoint)>> {
        let mut primary = Vec::new();
        for (index, jacobian) in self.factors().iter().enumerate() {
            for cyclic in cyclic_factors(jacobian)? {
                primary.push((cyclic.prime, cyclic.exponent, self.on_factor(index, &cyclic.generator)?));
            }
        }
        Ok(join_primes(primary))
    }

    /// Every rational point, zero first.
    pub fn elements(&self) -> Result<Vec<VarietyPoint>> {
        let order = self.order()?;
        if order > limits::LISTED_CLASSES.into() {
            bail!("the group has {order} elements, and the limit for listing them is {}", limits::LISTED_CLASSES;
                "group_structure(J) gives generators");
        }
        Ok(self.span(&self.invariant_factors()?))
    }

    /// Every point that independent generators of these orders span, zero first. There must be few enough to list.
    pub fn span(&self, basis: &[(BigUint, VarietyPoint)]) -> Vec<VarietyPoint> {
        let mut all = vec![basis.first().map_or_else(|| self.zero(), |(_, point)| point.times(&BigInt::ZERO))];
        for (order, generator) in basis {
            // Each coset is the one before it, moved by the generator.
            for before in 0..all.len() * (usize::try_from(order).expect("it can be listed") - 1) {
                interrupt::poll();
                all.push(all[before].add(generator));
            }
        }
        all
    }
}
