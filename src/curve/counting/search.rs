//! Finding the middle coefficient of χ in a progression, from χ(Frobenius) = 0, by baby steps and giant steps.

use std::collections::HashMap;

use num_bigint::BigInt;
use num_traits::ToPrimitive;

use crate::algebra::Gf;
use crate::curve::{Class, Curve, Jacobian};
use crate::runtime::draws::{DRAWS, Meaning, private_random};
use crate::runtime::error::{Error, Result};
use crate::runtime::progress::Task;

/// The longest progression that is searched.
const LONGEST: u64 = 1 << 36;

/// A polynomial in the Frobenius of `base`, at a class.
pub fn apply(polynomial: &[BigInt], class: &Class, base: &Gf) -> Class {
    polynomial.iter().rev().fold(class.jacobian().zero(), |sum, c| sum.frobenius(base).add(&class.times(c)))
}

/// The j below `count` with start + j·step = 0, as the least one and their common difference.
fn solutions(start: &Class, step: &Class, count: u64) -> Option<(u64, u64)> {
    let stride = count.isqrt() + 1;
    let mut table = HashMap::new();
    let mut multiple = step.jacobian().zero();
    let task = Task::new("counting points", 2 * stride);
    for baby in 0..stride {
        task.advance(1);
        if baby > 0 && multiple.is_zero() {
            return Some((*table.get(start.neg().reduced())?, baby));
        }
        table.insert(multiple.reduced().clone(), baby);
        multiple = multiple.add(step);
    }
    let giants = std::iter::successors(Some(start.neg()), |class| Some(class.sub(&multiple))).zip(0..stride);
    let mut found = giants
        .inspect(|_| task.advance(1))
        .filter_map(|(class, giant)| Some(giant * stride + table.get(class.reduced())?));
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
