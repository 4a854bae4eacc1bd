//! Zero-cycles: formal sums of points of a Jacobian (section 2.1).

use std::collections::BTreeMap;
use std::fmt;

use num_bigint::BigInt;
use num_traits::{Signed, Zero};

use crate::algebra::{Notation, Plain, Written};
use crate::curve::{Class, Jacobian, Reduced};
use crate::runtime::items::{Gather, Items};
use crate::runtime::sorting::Arrange;

/// What the reader calls a class, if anything.
pub type Namer<'a> = &'a dyn Fn(&Class) -> Option<String>;

#[derive(Clone, PartialEq)]
pub struct Cycle {
    jacobian: Jacobian,
    terms: BTreeMap<Reduced, BigInt>,
}

impl Cycle {
    /// The classes may lie over subfields.
    pub fn new(jacobian: &Jacobian, terms: impl IntoIterator<Item = (Class, BigInt)>) -> Cycle {
        Cycle::collect(jacobian, &mut terms.into_iter())
    }

    fn collect(jacobian: &Jacobian, terms: &mut dyn Items<(Class, BigInt)>) -> Cycle {
        let mut sum: BTreeMap<Reduced, BigInt> = BTreeMap::new();
        terms.for_each(|(class, e)| *sum.entry(jacobian.lift(&class).reduced().clone()).or_default() += e);
        sum.retain(|_, e| !e.is_zero());
        Cycle { jacobian: jacobian.clone(), terms: sum }
    }

    /// Σ eᵢ[uᵢ] for small coefficients and classes on one Jacobian, of which there is at least one.
    pub fn of(terms: &[(i64, &Class)]) -> Cycle {
        Cycle::new(terms[0].1.jacobian(), terms.iter().map(|(e, class)| ((*class).clone(), (*e).into())))
    }

    pub fn jacobian(&self) -> &Jacobian {
        &self.jacobian
    }

    pub fn terms(&self) -> impl Iterator<Item = (Class, BigInt)> + '_ {
        self.terms.iter().map(|(reduced, e)| (self.jacobian.of_reduced(reduced.clone()), e.clone()))
    }

    pub fn degree(&self) -> BigInt {
        self.terms.values().sum()
    }

    /// The paper's s.
    pub fn sum(&self) -> Class {
        self.terms().fold(self.jacobian.zero(), |sum, (class, e)| sum.add(&class.times(&e)))
    }

    /// Σ|eᵢ|.
    pub fn norm(&self) -> BigInt {
        self.terms.values().map(Signed::abs).sum()
    }

    pub fn lift(&self, jacobian: &Jacobian) -> Cycle {
        Cycle::new(jacobian, self.terms())
    }

    /// This plus n times a cycle over the same field or a subfield.
    pub fn plus(&self, n: &BigInt, other: &Cycle) -> Cycle {
        Cycle::new(&self.jacobian, self.terms().chain(other.terms().map(|(class, e)| (class, e * n))))
    }

    pub fn times(&self, n: &BigInt) -> Cycle {
        Cycle::new(&self.jacobian, []).plus(n, self)
    }

    /// Every point moved by a class over the same field or an extension.
    pub fn translated(&self, by: &Class) -> Cycle {
        Cycle::new(by.jacobian(), self.terms().map(|(class, e)| (by.jacobian().lift(&class).add(by), e)))
    }

    /// The cycle of degree 0 and sum 0 with the same Eta function.
    pub fn balanced(&self) -> Cycle {
        Cycle::new(
            &self.jacobian,
            self.terms().chain([(self.sum(), BigInt::from(-1)), (self.jacobian.zero(), 1 - self.degree())]),
        )
    }

    /// The terms, the positive ones first and then in the order of their text. Each point follows `prefix` in square
    /// brackets, by its name if it has one.
    pub fn write_terms(&self, notation: &dyn Notation, prefix: &str, name: Namer) -> Vec<Written> {
        let mut terms: Vec<_> = self.terms().map(|(class, e)| (name(&class), class, e)).gather();
        terms.arrange_by(|(name, class, e)| {
            let spelling = name.as_ref().map(|name| (name.starts_with('-'), name.to_lowercase()));
            (e.is_negative(), class.is_zero(), spelling, class.to_string())
        });
        let write = |(name, class, e): (Option<String>, Class, BigInt)| {
            let label = match class.is_zero() {
                true if !prefix.is_empty() => prefix.to_string(),
                true => "[0]".to_string(),
                false => format!("{prefix}[{}]", name.unwrap_or_else(|| class.write(notation).to_string())),
            };
            Written::integer(&e).times(notation, Written::factor(label))
        };
        terms.into_iter().map(write).gather()
    }

    pub fn describe(&self, name: Namer) -> String {
        Written::sum(&mut self.write_terms(&Plain, "", name).into_iter()).to_string()
    }

    pub fn write(&self, notation: &dyn Notation) -> Written {
        Written::sum(&mut self.write_terms(notation, "", &|_| None).into_iter())
    }
}

impl fmt::Display for Cycle {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        self.write(&Plain).fmt(out)
    }
}
