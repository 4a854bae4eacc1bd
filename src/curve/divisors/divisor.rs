//! Divisors: sums of places.

use std::collections::BTreeMap;

use crate::curve::{Curve, Place};
use crate::runtime::error::Result;
use crate::runtime::items::{Gather, Items};

/// The places with their non-zero multiplicities.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Divisor(BTreeMap<Place, i64>);

impl Divisor {
    fn sum(terms: &mut dyn Items<(Place, i64)>) -> Divisor {
        let mut sum = BTreeMap::new();
        terms.for_each(|(place, n)| *sum.entry(place).or_insert(0) += n);
        sum.retain(|_, n| *n != 0);
        Divisor(sum)
    }
}

impl FromIterator<(Place, i64)> for Divisor {
    fn from_iter<I: IntoIterator<Item = (Place, i64)>>(terms: I) -> Divisor {
        Divisor::sum(&mut terms.into_iter())
    }
}

impl From<Place> for Divisor {
    fn from(place: Place) -> Divisor {
        Divisor::from_iter([(place, 1)])
    }
}

impl Divisor {
    pub fn terms(&self) -> impl Iterator<Item = (&Place, i64)> {
        self.0.iter().map(|(place, n)| (place, *n))
    }

    pub fn multiplicity(&self, place: &Place) -> i64 {
        self.0.get(place).copied().unwrap_or(0)
    }

    /// This plus n times the other.
    pub fn plus(&self, n: i64, other: &Divisor) -> Divisor {
        self.terms().chain(other.terms().map(|(place, m)| (place, n * m))).map(|(place, m)| (place.clone(), m)).gather()
    }

    pub fn times(&self, n: i64) -> Divisor {
        Divisor::default().plus(n, self)
    }

    /// The greatest divisor below both.
    pub fn meet(&self, other: &Divisor) -> Divisor {
        let others = other.0.keys().filter(|place| !self.0.contains_key(place));
        let lesser = |place: &Place| (place.clone(), self.multiplicity(place).min(other.multiplicity(place)));
        self.0.keys().chain(others).map(lesser).gather()
    }

    /// The largest size of a multiplicity.
    pub fn height(&self) -> u64 {
        self.terms().map(|(_, n)| n.unsigned_abs()).max().unwrap_or(0)
    }
}

impl Curve {
    pub fn degree_of(&self, divisor: &Divisor) -> i64 {
        divisor.terms().map(|(place, n)| n.saturating_mul(self.degree(place) as i64)).fold(0, i64::saturating_add)
    }

    /// The image of a divisor on a curve that this one extends.
    pub fn lift_divisor(&self, from: &Curve, divisor: &Divisor) -> Result<Divisor> {
        let mut terms = Vec::new();
        for (place, n) in divisor.terms() {
            terms.extend(self.lift_place(from, place)?.into_iter().map(|place| (place, n)));
        }
        Ok(terms.into_iter().gather())
    }

    /// The least extension over which every place of the divisor is a sum of points.
    pub fn splitting_field(&self, divisor: &Divisor) -> Result<crate::algebra::Gf> {
        let lcm = |lcm: usize, (place, _)| crate::algebra::primes::lcm_of_degrees(lcm, self.degree(place));
        self.field().extension(divisor.terms().fold(1, lcm))
    }
}
