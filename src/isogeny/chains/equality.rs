//! Whether two maps are the same, by their values at a random point.

use num_bigint::BigUint;

use super::{Isogeny, apply_steps, largest};
use crate::algebra::Gf;
use crate::isogeny::steps::{Map, Step};
use crate::isogeny::{Variety, VarietyPoint};
use crate::runtime::draws::private_random;
use crate::runtime::error::Result;

/// In dimension g, two maps of level at most n that differ agree on a subgroup of lower dimension with at most (4n)^g
/// components. A random point over a field with 10¹⁵ times as many elements avoids it.
fn generic_point(variety: &Variety, base: &Gf, level: &BigUint) -> Result<VarietyPoint> {
    let components = (level * 4u32).pow(variety.dimension() as u32);
    let field = base.extension(base.degree_to_hold(&(components * 10u64.pow(15))))?;
    Ok(variety.base_change(&field)?.random(&mut private_random()))
}

impl Isogeny {
    /// A point that tells this endomorphism from the others of level up to the square of the bound.
    pub(super) fn generic_point(&self, bound: &BigUint) -> Result<VarietyPoint> {
        generic_point(self.domain(), self.field(), &(bound + 1u32).pow(2))
    }

    pub fn equals(&self, other: &Isogeny) -> Result<bool> {
        let has_levels = !self.chain.has_sum && !other.chain.has_sum;
        if (self.domain(), self.end()) != (other.domain(), other.end())
            || (has_levels && self.level_bound() != other.level_bound())
        {
            return Ok(false);
        }
        let all_steps = [self.steps(), other.steps()];
        let [own, others] = without_shared_ends(&all_steps);
        let Some([domain, _]) = own.first().or(others.first()).map(Step::ends) else {
            return Ok(self.multiplier == other.multiplier);
        };
        let level = |map: &Isogeny, steps: &[Step]| {
            steps.iter().map(Step::level).product::<BigUint>() * map.multiplier.magnitude().pow(2)
        };
        let on_the_way = largest(own.iter().chain(others).flat_map(Step::ends).map(Variety::field));
        let base = self.field().compositum(other.field())?.compositum(on_the_way)?;
        let point = generic_point(domain, &base, &level(self, own).max(level(other, others)))?;
        let end = own.last().map_or(domain, |step| step.ends()[1]);
        let image = |map: &Isogeny, steps: &[Step]| {
            end.adopt(&apply_steps(steps, &point.times(&map.multiplier), point.field())?)
        };
        Ok(image(self, own)? == image(other, others)?)
    }
}

/// Two chains, without the steps that they share at either end. Isogenies cancel on both sides, and a sum need not be one.
fn without_shared_ends([own, others]: &[Vec<Step>; 2]) -> [&[Step]; 2] {
    let cancels = |(a, b): &(&Step, &Step)| a.is_identical(b) && !matches!(a.map(), Map::Sum(_));
    let start = own.iter().zip(others).take_while(cancels).count();
    let rests = [&own[start..], &others[start..]];
    let end = rests[0].iter().rev().zip(rests[1].iter().rev()).take_while(cancels).count();
    rests.map(|rest| &rest[..rest.len() - end])
}
