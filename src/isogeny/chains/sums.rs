//! The ring operations on maps: the identity, multiples, sums and powers.

use num_bigint::{BigInt, Sign};
use num_traits::{One, Zero};

use super::{Isogeny, Links};
use crate::isogeny::Variety;
use crate::isogeny::steps::{Map, Step};
use crate::runtime::error::Result;
use crate::runtime::interrupt;
use crate::runtime::items::Gather;

impl Isogeny {
    pub fn identity(variety: &Variety) -> Isogeny {
        Isogeny::between_copies(variety, variety)
    }

    /// The identity, onto a copy of the domain over an extension or a subfield.
    pub(super) fn between_copies(domain: &Variety, codomain: &Variety) -> Isogeny {
        Step::from(Map::Identity([domain.clone(), codomain.clone()])).into()
    }

    pub fn times(&self, n: &BigInt) -> Result<Isogeny> {
        let kernel = self.kernel.clone().filter(|_| n.magnitude().is_one());
        Isogeny { kernel, ..self.with_multiplier(n * &self.multiplier) }.within_limits()
    }

    pub(super) fn with_multiplier(&self, multiplier: BigInt) -> Isogeny {
        Isogeny::new(self.chain.clone(), self.is_dual, multiplier)
    }

    /// Itself, unless it is a multiple of a sum.
    fn terms(&self) -> Vec<Isogeny> {
        let terms = if let Links::One(_) = self.chain.links { self.steps()[0].terms() } else { None };
        let scaled = |term: &Isogeny| term.with_multiplier(&term.multiplier * &self.multiplier);
        terms.map_or_else(|| vec![self.clone()], |terms| terms.iter().map(scaled).gather())
    }

    pub fn add(&self, other: &Isogeny) -> Result<Isogeny> {
        for (role, own, others) in [("start", self.domain(), other.domain()), ("end", self.end(), other.end())] {
            if own != others {
                let error = error!(
                    "maps that add have the same ends, and these {role} on {} and on {}",
                    own.described(),
                    others.described()
                );
                let are_isomorphic = own.substitutions_onto(others)?.is_some();
                return Err(if are_isomorphic {
                    error.help("those are isomorphic: compose one map with isomorphism(C, D)")
                } else {
                    error
                });
            }
        }
        if self.is_twisted() != other.is_twisted() {
            bail!("maps that add have the same ends, and one of these ends on the quadratic twist");
        }
        // Multiples of one chain are collected.
        let mut terms = self.terms();
        for term in other.terms() {
            let steps = term.steps();
            let is_alike = |own: &&mut Isogeny| {
                own.chain.size == term.chain.size && own.steps().iter().zip(&steps).all(|(a, b)| a.is_identical(b))
            };
            match terms.iter_mut().find(is_alike) {
                Some(own) => *own = own.with_multiplier(&own.multiplier + &term.multiplier),
                None => terms.push(term),
            }
        }
        terms.retain(|term| !term.multiplier.is_zero());
        match &terms[..] {
            [] => self.with_multiplier(BigInt::ZERO),
            [only] => only.clone(),
            _ => Step::from(Map::Sum(terms)).into(),
        }
        .within_limits()
    }

    pub fn pow(&self, n: &BigInt) -> Result<Isogeny> {
        if self.domain() != self.end() && !n.magnitude().is_one() {
            bail!("only a map from a variety to itself has powers, and this one ends on {}", self.end().described());
        }
        if n.sign() == Sign::Minus {
            if !self.level()?.is_some_and(|level| level.is_one()) {
                bail!("only an isomorphism has a negative power"; "dual(phi) leads back, and dual(phi)*phi is a multiple of the identity");
            }
            return self.dual()?.pow(&-n);
        }
        let mut power = if n.is_zero() { Isogeny::identity(self.domain()) } else { self.clone() };
        for bit in (0..n.bits().saturating_sub(1)).rev() {
            interrupt::poll();
            power = power.after(&power)?;
            if n.bit(bit) {
                power = self.after(&power)?;
            }
        }
        Ok(power)
    }
}
