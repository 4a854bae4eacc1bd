//! Bases of groups of prime power order, and from them the invariant factors of any subgroup.

use num_bigint::{BigInt, BigUint};

use super::group::GroupElement;
use super::span::Span;
use crate::algebra::primes;
use crate::runtime::draws::OrMiss;
use crate::runtime::error::Result;
use crate::runtime::items::{Gather, gathered};
use crate::runtime::sorting::Arrange;

/// A generator of order lᵉ, where e is its depth.
#[derive(Clone)]
pub struct Cyclic<G> {
    pub generator: G,
    pub depth: u32,
    /// Its coefficients on the elements that were inserted, if they were given any.
    pub word: Vec<BigInt>,
}

/// A basis of a group whose order is a power of l.
pub struct PrimaryBasis<G> {
    l: u64,
    pub basis: Vec<Cyclic<G>>,
    /// The multiples of order l of the generators, in the same order. They are independent.
    pub socle: Span<G>,
}

impl<G: GroupElement> PrimaryBasis<G> {
    pub fn new(zero: G, l: u64) -> Self {
        PrimaryBasis { l, basis: Vec::new(), socle: Span::new(zero, l) }
    }

    fn power(&self, exponent: u32) -> BigInt {
        BigInt::from(self.l).pow(exponent)
    }

    /// Enlarges the group by an element. False, with nothing changed, unless l^`bound` kills it.
    pub fn insert(&mut self, mut element: G, mut word: Vec<BigInt>, bound: u32) -> Result<bool> {
        loop {
            let multiples = std::iter::successors(Some(element.clone()), |own| Some(own.times(&self.l.into())));
            let deepest = (1..).zip(multiples.take_while(|own| !own.is_zero()).take(bound as usize + 1)).last();
            let Some((depth, bottom)) = deepest else { return Ok(true) };
            if depth > bound {
                return Ok(false);
            }
            let Some(coordinates) = self.socle.coordinates(&bottom)? else {
                self.socle.push(bottom);
                self.basis.push(Cyclic { generator: element, depth, word });
                return Ok(true);
            };
            let shallower = (0..self.basis.len()).filter(|&i| coordinates[i] != 0 && self.basis[i].depth < depth);
            if let Some(shallow) = shallower.min_by_key(|&i| self.basis[i].depth) {
                // The new element is deeper than one that it depends on, and takes its place.
                let mut bottoms = self.socle.basis().to_vec();
                bottoms[shallow] = bottom;
                self.socle = Span::of_basis(self.l, &bottoms);
                let old = std::mem::replace(&mut self.basis[shallow], Cyclic { generator: element, depth, word });
                (element, word) = (old.generator, old.word);
                continue;
            }
            // Take away the combination of the same depth that has the same multiple of order l.
            for (cyclic, &c) in self.basis.iter().zip(&coordinates).filter(|(_, c)| **c != 0) {
                let coefficient = -(c * self.power(cyclic.depth - depth));
                element = element.add(&cyclic.generator.times(&coefficient));
                word.iter_mut().zip(&cyclic.word).for_each(|(own, other)| *own += &coefficient * other);
            }
        }
    }

    /// Those of an element whose order is a power of l, if it lies in the group.
    pub fn coordinates(&self, target: &G) -> Result<Option<Vec<BigInt>>> {
        let depth = self.basis.iter().map(|cyclic| cyclic.depth).max().unwrap_or(0);
        if !target.times(&self.power(depth)).is_zero() {
            return Ok(None);
        }
        let generators: Vec<G> = self.basis.iter().map(|cyclic| cyclic.generator.clone()).gather();
        self.within(target, &generators, depth)
    }

    /// The method of Pohlig and Hellman, by halves. l^`depth` kills the target, and `generators` are the multiples of the
    /// basis that span the part of the group which it kills. The coordinates are on those.
    fn within(&self, target: &G, generators: &[G], depth: u32) -> Result<Option<Vec<BigInt>>> {
        if depth <= 1 || target.is_zero() {
            return Ok(self.socle.coordinates(target)?.map(|digits| digits.into_iter().map(BigInt::from).gather()));
        }
        // For each generator, the exponent that takes it to the part that l^`lower` kills.
        let gaps = |lower: u32| self.basis.iter().map(move |own| own.depth.min(depth) - own.depth.min(lower));
        let down_to =
            |lower: u32| gathered(generators.iter().zip(gaps(lower)).map(|(g, gap)| g.times(&self.power(gap))));
        let (low, high) = (depth / 2, depth - depth / 2);
        let top = down_to(high);
        let Some(of_multiple) = self.within(&target.times(&self.power(low)), &top, high)? else { return Ok(None) };
        // That multiple is l^`low` times a combination, unless it needs more of a shallow generator than l^`low` leaves.
        let mut first = Vec::new();
        for (c, gap) in of_multiple.into_iter().zip(gaps(high)) {
            let divisor = self.power(low - gap);
            if &c % &divisor != BigInt::ZERO {
                return Ok(None);
            }
            first.push(c / divisor);
        }
        let rest = target.plus_combination(generators.iter().zip(first.iter().map(|c| -c)));
        let second = self.within(&rest, &if low == high { top } else { down_to(low) }, low)?;
        let join = |((a, b), gap): ((BigInt, BigInt), u32)| a + b * self.power(gap);
        Ok(second.map(|second| first.into_iter().zip(second).zip(gaps(low)).map(join).gather()))
    }
}

/// Invariant factors from independent elements of orders primeᵉ. The last joins the largest of each prime, and so on down.
pub fn join_primes<G: GroupElement>(mut primary: Vec<(BigUint, u32, G)>) -> Vec<(BigUint, G)> {
    primary.arrange_by(|(prime, exponent, _)| (prime.clone(), std::cmp::Reverse(*exponent)));
    let mut joined: Vec<(BigUint, G)> = Vec::new();
    for same_prime in primary.chunk_by(|a, b| a.0 == b.0) {
        for (rank, (prime, exponent, element)) in same_prime.iter().enumerate() {
            match joined.get_mut(rank) {
                Some((order, sum)) => (*order, *sum) = (&*order * prime.pow(*exponent), sum.add(element)),
                None => joined.push((prime.pow(*exponent), element.clone())),
            }
        }
    }
    joined.reverse();
    joined
}

/// Independent generators, with orders of which each divides the next, for the span of elements that n kills.
pub fn subgroup_basis<G: GroupElement>(elements: &[G], n: &BigUint) -> Result<Vec<(BigUint, G)>> {
    const STAGE: &str = "the basis of a subgroup";
    let Some(zero) = elements.first().map(|first| first.times(&BigInt::ZERO)) else { return Ok(Vec::new()) };
    let mut primary = Vec::new();
    for (prime, exponent) in primes::factor(n)? {
        let Ok(l) = u64::try_from(&prime) else {
            bail!("the order has a prime factor of {} bits, and the limit is 64", prime.bits())
        };
        let (mut part, cofactor) = (PrimaryBasis::new(zero.clone(), l), BigInt::from(n / prime.pow(exponent)));
        for element in elements {
            part.insert(element.times(&cofactor), Vec::new(), exponent)?.or_fault(STAGE)?;
        }
        primary.extend(part.basis.into_iter().map(|cyclic| (prime.clone(), cyclic.depth, cyclic.generator)));
    }
    Ok(join_primes(primary))
}
