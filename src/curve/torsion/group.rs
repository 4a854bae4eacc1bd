//! What logarithms ask of a finite abelian group. It is written additively, also for the units of a field.

use std::hash::{DefaultHasher, Hash, Hasher};

use num_bigint::BigInt;

use crate::algebra::{Fe, Gf, Ring};
use crate::curve::Class;
use crate::runtime::items::Gather;

/// The operands of an operation lie in one group.
pub trait GroupElement: Clone + PartialEq + Send + Sync {
    fn add(&self, other: &Self) -> Self;
    fn times(&self, n: &BigInt) -> Self;
    fn is_zero(&self) -> bool;
    /// A hash that is the same in every run.
    fn key(&self) -> u64;

    /// Its sum with each of the others.
    fn added_to_all(&self, others: &[Self]) -> Vec<Self> {
        others.iter().map(|other| other.add(self)).gather()
    }

    /// An alternating pairing of two elements that l kills, if the group has one.
    fn alternating_pairing(&self, _l: &BigInt, _other: &Self) -> Option<Unit> {
        None
    }

    /// This plus Σ cᵢ·aᵢ.
    fn plus_combination<'a>(&self, terms: impl Iterator<Item = (&'a Self, BigInt)>) -> Self
    where
        Self: 'a,
    {
        terms.filter(|(_, c)| *c != BigInt::ZERO).fold(self.clone(), |sum, (a, c)| sum.add(&a.times(&c)))
    }
}

fn key(value: &impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}

impl GroupElement for Class {
    fn add(&self, other: &Class) -> Class {
        Class::add(self, other)
    }

    fn times(&self, n: &BigInt) -> Class {
        Class::times(self, n)
    }

    fn is_zero(&self) -> bool {
        Class::is_zero(self)
    }

    fn key(&self) -> u64 {
        key(self.reduced())
    }

    fn added_to_all(&self, others: &[Class]) -> Vec<Class> {
        Class::added_to_all(self, others)
    }
}

/// A non-zero element of a field.
#[derive(Clone, PartialEq)]
pub struct Unit(pub Gf, pub Fe);

impl GroupElement for Unit {
    fn add(&self, other: &Unit) -> Unit {
        Unit(self.0.clone(), self.0.mul(&self.1, &other.1))
    }

    fn times(&self, n: &BigInt) -> Unit {
        Unit(self.0.clone(), self.0.pow_signed(&self.1, n).expect("it is not zero"))
    }

    fn is_zero(&self) -> bool {
        self.0.is_one(&self.1)
    }

    fn key(&self) -> u64 {
        key(&self.1)
    }
}
