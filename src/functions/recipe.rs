//! How a function can be made again from normalised Eta functions and sums, for writing it down as a program.

use std::sync::Arc;

use num_bigint::BigInt;

use super::function::{Factor, Kind};
use super::{Cycle, Function, Method};
use crate::algebra::{Fe, Ring};
use crate::curve::{Class, Subgroup};
use crate::runtime::draws::{DRAWS, OrMiss, private_random, retry};
use crate::runtime::error::Result;
use crate::runtime::items::Gather;

pub enum Ingredient<'f> {
    /// The Eta function of a cycle that takes this value at this class.
    Eta(Cycle, Method, Class, Fe),
    /// Of a function, over a kernel.
    Average(&'f Subgroup, &'f Function),
    Sum(&'f [Function]),
}

/// A power of a translate of an ingredient.
pub struct Power<'f> {
    factor: &'f Factor,
    owner: &'f Function,
}

impl Function {
    /// It is this scalar times the product of these.
    pub fn recipe(&self) -> (&Fe, Vec<Power<'_>>) {
        (&self.scalar, self.factors.iter().map(|factor| Power { factor, owner: self }).gather())
    }
}

impl<'f> Power<'f> {
    pub fn exponent(&self) -> &BigInt {
        &self.factor.exponent
    }

    pub fn shift(&self) -> &Class {
        &self.factor.shift
    }

    /// A number that is the same just for the powers of one ingredient.
    pub fn identity(&self) -> usize {
        Arc::as_ptr(&self.factor.atom).addr()
    }

    /// It lies over the field of the function if its classes do, and that is not too small to hold one more.
    pub fn ingredient(&self) -> Result<Ingredient<'f>> {
        let eta = match &self.factor.atom.kind {
            Kind::Eta(eta) => eta,
            Kind::Average(average) => return Ok(Ingredient::Average(&average.subgroup, &average.tau)),
            Kind::Sum(terms) => return Ok(Ingredient::Sum(terms)),
        };
        let home = self.owner.jacobian();
        let below = |(class, n): (Class, BigInt)| Some((home.restrict(&class)?, n));
        let terms = eta.jacobian().extends(home).then(|| eta.cycle.terms().map(below).gather::<Option<Vec<_>>>());
        let cycle = terms.flatten().map_or_else(|| eta.cycle.clone(), |terms| Cycle::new(home, terms));
        let alone = Factor { atom: self.factor.atom.clone(), shift: eta.jacobian().zero(), exponent: 1.into() };
        let (random, own) = (&mut private_random(), Function { factors: vec![alone], ..Function::one(eta.jacobian()) });
        let unit_on = |class: Class| -> Result<_> {
            let top = eta.jacobian().over(class.field())?;
            let value = own.value(&top.lift(&class))?.filter(|value| !top.field().is_zero(value));
            Ok(value.and_then(|value| top.field().restrict(class.field(), &value)).map(|value| (class, value)))
        };
        let rational = (0..DRAWS).find_map(|_| unit_on(cycle.jacobian().random(random)).ok().flatten());
        let above = eta.jacobian().base_change(&eta.field().at_least(16.0 * eta.room())?)?;
        let (class, value) = rational
            .map_or_else(|| retry("normalise the function", || unit_on(above.generic(random))?.or_special()), Ok)?;
        Ok(Ingredient::Eta(cycle, eta.method, class, value))
    }
}
