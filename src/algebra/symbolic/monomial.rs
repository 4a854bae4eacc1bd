//! Symbols and their products.

use std::cmp::{Ordering, Reverse};
use std::fmt;
use std::sync::Arc;

use smallvec::SmallVec;

use crate::algebra::{Notation, Written};
use crate::runtime::items::Gather;

/// An indeterminate. Symbols are ordered by rank, which is the order in which they were declared.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Symbol {
    rank: usize,
    name: Arc<str>,
}

impl Symbol {
    pub fn new(rank: usize, name: &str) -> Self {
        Symbol { rank, name: name.into() }
    }

    pub fn x() -> Self {
        Symbol::new(0, "x")
    }

    pub fn y() -> Self {
        Symbol::new(1, "y")
    }

    pub fn rank(&self) -> usize {
        self.rank
    }

    pub fn name(&self) -> &str {
        &self.name
    }
}

impl fmt::Display for Symbol {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&self.name)
    }
}

/// Symbols in order, with positive exponents. Monomials are ordered by degree, then lexicographically.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Monomial(SmallVec<[(Symbol, usize); 1]>);

impl Monomial {
    pub fn power(symbol: &Symbol, exponent: usize) -> Self {
        Monomial((exponent > 0).then(|| (symbol.clone(), exponent)).into_iter().gather())
    }

    pub fn factors(&self) -> &[(Symbol, usize)] {
        &self.0
    }

    pub fn degree(&self) -> usize {
        self.0.iter().map(|(_, exponent)| exponent).sum()
    }

    pub fn exponent(&self, symbol: &Symbol) -> usize {
        self.0.iter().find(|(s, _)| s == symbol).map_or(0, |(_, exponent)| *exponent)
    }

    pub fn without(&self, symbol: &Symbol) -> Self {
        Monomial(self.0.iter().filter(|(s, _)| s != symbol).cloned().gather())
    }

    pub fn mul(&self, other: &Self) -> Self {
        let mut product = self.0.clone();
        for (symbol, exponent) in &other.0 {
            match product.binary_search_by(|(s, _)| s.cmp(symbol)) {
                Ok(index) => product[index].1 += exponent,
                Err(index) => product.insert(index, (symbol.clone(), *exponent)),
            }
        }
        Monomial(product)
    }

    pub fn div(&self, other: &Self) -> Option<Self> {
        let rest = self.0.iter().map(|(s, e)| (s.clone(), e - other.exponent(s))).filter(|(_, e)| *e > 0);
        other.0.iter().all(|(s, e)| self.exponent(s) >= *e).then(|| Monomial(rest.gather()))
    }

    fn key(&self) -> impl Iterator<Item = (Reverse<&Symbol>, usize)> {
        self.0.iter().map(|(symbol, exponent)| (Reverse(symbol), *exponent))
    }

    pub fn write(&self, notation: &dyn Notation) -> Written {
        let powers = self.0.iter().map(|(symbol, exponent)| Written::power(notation, symbol.name(), *exponent));
        powers.reduce(|product, power| product.times(notation, power)).unwrap_or_else(Written::one)
    }
}

impl Ord for Monomial {
    fn cmp(&self, other: &Self) -> Ordering {
        self.degree().cmp(&other.degree()).then_with(|| self.key().cmp(other.key()))
    }
}

impl PartialOrd for Monomial {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}
