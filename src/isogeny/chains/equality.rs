//! Whether two isogenies are the same map.

use num_bigint::BigUint;

use super::{Isogeny, apply_steps, largest};
use crate::isogeny::Variety;
use crate::isogeny::steps::Step;
use crate::runtime::draws::private_random;
use crate::runtime::error::Result;

impl Isogeny {
    /// In dimension g, two isogenies of level n that differ agree on a subgroup of lower dimension with at most (4n)^g
    /// components. A random point over a field with 10¹⁵ times as many elements avoids it.
    pub fn equals(&self, other: &Isogeny) -> Result<bool> {
        if (self.domain(), self.end(), self.level()) != (other.domain(), other.end(), other.level()) {
            return Ok(false);
        }
        let has_same_sign = self.is_negated == other.is_negated;
        let all_steps = [self.steps(), other.steps()];
        let [own, others] = without_shared_ends(&all_steps);
        let Some([domain, _]) = own.first().or(others.first()).map(Step::ends) else { return Ok(has_same_sign) };
        let level: BigUint = own.iter().map(Step::level).product();
        let components = (level * 4u32).pow(domain.dimension() as u32);
        let on_the_way = largest(own.iter().chain(others).flat_map(Step::ends).map(Variety::field));
        let base = self.field().compositum(other.field())?.compositum(on_the_way)?;
        let field = base.extension(base.degree_to_hold(&(components * 10u64.pow(15))))?;
        let point = domain.base_change(&field)?.random(&mut private_random());
        let signed = if has_same_sign { point.clone() } else { point.neg() };
        let end = own.last().map_or(domain, |step| step.ends()[1]);
        Ok(end.adopt(&apply_steps(own, &point, &field)?)? == end.adopt(&apply_steps(others, &signed, &field)?)?)
    }
}

/// Two chains of the same level, without the steps that they share at either end. Isogenies cancel on both sides.
fn without_shared_ends([own, others]: &[Vec<Step>; 2]) -> [&[Step]; 2] {
    let start = own.iter().zip(others).take_while(|(a, b)| a.is_identical(b)).count();
    let rests = [&own[start..], &others[start..]];
    let end = rests[0].iter().rev().zip(rests[1].iter().rev()).take_while(|(a, b)| a.is_identical(b)).count();
    rests.map(|rest| &rest[..rest.len() - end])
}
