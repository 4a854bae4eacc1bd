//! Pollard's rho method for logarithms, with the distinguished points of van Oorschot and Wiener.
//!
//! Many walkers add known combinations of the basis and the target, each chosen by the key of the walker's position. Two
//! that meet go on together to a distinguished point, and the difference of their combinations is a relation. Only those
//! points are stored, about 30,000 of them whatever the order of the group.

use num_bigint::BigInt;
use rand::RngExt;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::group::GroupElement;
use super::span::is_combination;
use crate::algebra::{Gf, Ring};
use crate::runtime::draws::{Random, private_random};
use crate::runtime::items::Gather;
use crate::runtime::parallel;
use crate::runtime::progress::Task;

/// The walkers that take the same step share one inversion.
const WALKERS: u64 = 2_048;
const STEPS: u64 = 32;

/// The distinguished points that each walker passes before a collision is due.
const MARKS: u64 = 16;

/// After this many times the square root of the order, a collision has been missed with probability about 10⁻¹⁰.
const PATIENCE: u64 = 7;

/// The coefficients of the basis, and last that of the target.
type Coefficients = SmallVec<[u64; 3]>;

/// The coordinates of the target on independent elements of prime order l, unless it lies outside their span.
pub fn coordinates<G: GroupElement>(l: u64, basis: &[G], target: &G) -> Option<Vec<u64>> {
    let (generators, zero) = ([basis, std::slice::from_ref(target)].concat(), target.times(&BigInt::ZERO));
    let draw = |random: &mut Random| {
        let coefficients: Coefficients = generators.iter().map(|_| random.random_range(0..l)).gather();
        (zero.plus_combination(generators.iter().zip(coefficients.iter().map(|&c| c.into()))), coefficients)
    };
    let random = &mut private_random();
    let steps: Vec<(G, Coefficients)> = (0..STEPS).map(|_| draw(random)).gather();
    let with_key = |(position, coefficients): (G, Coefficients)| (position.key(), position, coefficients);
    let mut walkers: Vec<_> = (0..WALKERS).map(|_| with_key(draw(random))).gather();

    let rounds = l.pow(basis.len() as u32).isqrt() / WALKERS + 1;
    let (spacing, task) = (rounds / MARKS + 1, Task::new("searching for a logarithm", PATIENCE * rounds));
    let mut marks: FxHashMap<u64, Coefficients> = FxHashMap::default();
    for _ in 0..PATIENCE * rounds {
        let mut groups: Vec<_> = steps.iter().map(|step| (step, Vec::new(), Vec::new())).gather();
        for (mut key, mut position, mut coefficients) in walkers {
            let is_distinguished = (key / STEPS).is_multiple_of(spacing);
            if is_distinguished && let Some(earlier) = marks.insert(key, coefficients.clone()) {
                if let Some(found) =
                    solve(l, &earlier, &coefficients).filter(|found| is_combination(target, basis, found))
                {
                    return Some(found);
                }
                (key, position, coefficients) = with_key(draw(random));
            }
            let (_, positions, all_coefficients) = &mut groups[(key % STEPS) as usize];
            positions.push(position);
            all_coefficients.push(coefficients);
        }
        let moved = parallel::map(&groups, |((step, added), positions, all_coefficients)| {
            let sums = all_coefficients.iter().map(|own| own.iter().zip(added).map(|(a, b)| (a + b) % l).gather());
            step.added_to_all(positions).into_iter().zip(sums).map(with_key).gather::<Vec<_>>()
        });
        walkers = moved.into_iter().flatten().gather();
        task.advance(1);
    }
    None
}

/// The target in terms of the basis, from two combinations that are equal.
fn solve(l: u64, first: &[u64], second: &[u64]) -> Option<Vec<u64>> {
    let k = Gf::of_prime(&l.into());
    let mut relation: Vec<_> = first.iter().zip(second).map(|(&a, &b)| k.integer(a as i64 - b as i64)).gather();
    let scale = k.inverse(&k.neg(&relation.pop()?))?;
    Some(relation.iter().map(|c| k.to_word(&k.mul(c, &scale))).gather())
}
