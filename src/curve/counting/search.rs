//! Finding the middle coefficient of χ in a progression, from χ(Frobenius) = 0, by baby steps and giant steps.

use std::hash::BuildHasher;

use num_bigint::BigInt;
use num_traits::ToPrimitive;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::algebra::Gf;
use crate::curve::{Class, Curve, Jacobian};
use crate::runtime::draws::{DRAWS, OrMiss, private_random};
use crate::runtime::error::{Error, Result};
use crate::runtime::items::Gather;
use crate::runtime::progress::Task;

/// The longest progression that is searched.
const LONGEST: u64 = 1 << 36;

/// A polynomial in the Frobenius of `base`, at a class.
pub fn apply(polynomial: &[BigInt], class: &Class, base: &Gf) -> Class {
    polynomial.iter().rev().fold(class.jacobian().zero(), |sum, c| sum.frobenius(base).add(&class.times(c)))
}

/// Classes that share one inversion.
const BATCH: usize = 256;

/// Hashes of start, start + step, start + 2·step, ….
fn progression(start: &Class, step: &Class) -> impl Iterator<Item = u64> {
    let mut batch: Vec<Class> =
        std::iter::successors(Some(start.clone()), |class| Some(class.add(step))).take(16).gather();
    let mut leap = step.times(&batch.len().into());
    let mut given = 0;
    std::iter::from_fn(move || {
        if given == batch.len() {
            let moved = leap.added_to_all(&batch);
            if batch.len() < BATCH {
                batch.extend(moved);
                leap = leap.add(&leap);
            } else {
                (batch, given) = (moved, 0);
            }
        }
        given += 1;
        Some(FxBuildHasher.hash_one(batch[given - 1].reduced()))
    })
}

/// The j below `count` with start + j·step = 0, as the least one and their common difference.
fn solutions(start: &Class, step: &Class, count: u64) -> Option<(u64, u64)> {
    let task = Task::new("counting points", 2 * count.isqrt());
    let (zero, target) = (step.jacobian().zero(), start.neg());
    // Two classes may share a hash. Then the later takes the next free one, and each match is checked.
    let probes = |hash: u64| (0..u64::MAX).map(move |n| hash.wrapping_add(n));
    let origin = FxBuildHasher.hash_one(zero.reduced());
    let mut table = FxHashMap::with_capacity_and_hasher(count.isqrt() as usize + 1, FxBuildHasher);
    for (hash, baby) in progression(&zero, step).zip(0..=count.isqrt()) {
        task.advance(1);
        if baby > 0 && hash == origin && step.times(&baby.into()).is_zero() {
            break;
        }
        let free = probes(hash).find(|key| !table.contains_key(key))?;
        table.insert(free, baby);
    }
    let stride = table.len() as u64;
    let matches = |(hash, giant): (u64, u64)| {
        task.advance(1);
        let alike = probes(hash).map_while(|key| table.get(&key));
        alike.map(|baby| giant * stride + baby).find(|&j| step.times(&j.into()) == target)
    };
    let leap = step.times(&stride.into()).neg();
    let giants = if leap.is_zero() { 2 } else { stride };
    let mut found = progression(&target, &leap).zip(0..giants).filter_map(matches);
    let first = found.next()?;
    Some((first, found.next().map_or(count, |second| second - first)))
}

/// The true polynomial among those that add j·step to the middle coefficient of this one, for j below `count`.
/// Frobenius is invertible, so classes of large enough order leave one.
pub fn middle_coefficient(
    curve: &Curve,
    mut polynomial: Vec<BigInt>,
    mut step: BigInt,
    count: BigInt,
) -> Result<Vec<BigInt>> {
    let mut count = count.to_u64().filter(|&count| count <= LONGEST).ok_or_else(|| super::out_of_reach(curve))?;
    let base = curve.field();
    let genus = curve.genus();
    let random = &mut private_random();
    for draw in 0..DRAWS {
        if count <= 1 {
            return Ok(polynomial);
        }
        let class =
            Jacobian::with_choices(curve, None, None)?.base_change(&base.extension(1 + draw / 2)?)?.random(random);
        let moved = (0..genus).fold(class.clone(), |class, _| class.frobenius(base));
        let (first, gap) = solutions(&apply(&polynomial, &class, base), &moved.times(&step), count)
            .or_fault("the search for the middle coefficient of Frobenius")?;
        polynomial[genus] += &step * first;
        (step, count) = (step * gap, count.saturating_sub(first).div_ceil(gap));
    }
    Err(Error::unlucky("count the points"))
}
