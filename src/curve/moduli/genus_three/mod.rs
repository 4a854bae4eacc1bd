//! Whether two curves of genus 3 are isomorphic over their field, in any characteristic.
//!
//! An isomorphism takes Weierstrass points to Weierstrass points: the flexes of a plane quartic, or the branch points of
//! y² + hy = f. So one such point of the first curve is tried against each of the second, over the field of the point. With
//! the two points at infinity, an isomorphism is x ↦ ux + r, y ↦ vy + q(x), whose few coefficients solve a system of
//! equations. The curves are isomorphic if one of the maps so found is rational.

mod model;
mod pointed;
mod system;
mod weierstrass;

use self::model::Model;
use self::pointed::Pointed;
use self::weierstrass::WeierstrassPoints;
use crate::curve::Curve;
use crate::runtime::draws::OrMiss;
use crate::runtime::error::Result;
use crate::runtime::items::Gather;
use crate::runtime::limits;
use crate::runtime::progress::Task;

const STAGE: &str = "the isomorphisms in genus 3";

/// For two curves of genus 3 over one field.
pub fn are_isomorphic_in_genus_three(a: &Curve, b: &Curve) -> Result<bool> {
    let (base, source, target) = (a.field(), Model::new(a)?, Model::new(b)?);
    if source.is_hyperelliptic != target.is_hyperelliptic {
        return Ok(false);
    }
    if source.form == target.form {
        return Ok(true);
    }
    let (from, to) = (WeierstrassPoints::new(&source)?, WeierstrassPoints::new(&target)?);
    for degree in from.possible_degrees() {
        if degree * base.degree() > limits::FIELD_DEGREE {
            bail!("the Weierstrass points lie over a field of degree above {}, which is the limit", limits::FIELD_DEGREE;
                "if the curves are defined over a subfield, and isomorphic there, compare them there");
        }
        let field = base.extension(degree)?;
        let Some(start) = from.over(&field).next() else { continue };
        let ends: Vec<Pointed> = to.over(&field).gather();
        let task = Task::new("matching Weierstrass points", ends.len() as u64);
        for end in &ends {
            if start.isomorphisms(end)?.iter().any(|map| map.is_rational(base)) {
                return Ok(true);
            }
            task.advance(1);
        }
        return Ok(false);
    }
    None.or_fault(STAGE)
}
