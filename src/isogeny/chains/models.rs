//! Changes of model at the end of an isogeny, onto the curves that the user names.

use super::Isogeny;
use crate::curve::{Curve, Isomorphism, Substitution, substitution_between};
use crate::isogeny::Variety;
use crate::isogeny::steps::{Map, Step};
use crate::runtime::error::Result;
use crate::runtime::items::Gather;

impl Variety {
    /// Whether the factors are to be swapped, and then a substitution from each onto that of the target, if the two are
    /// isomorphic over their field. For conjugate factors that is the quadratic extension, where an isomorphism of one
    /// factor gives that of the other by conjugation.
    pub fn substitutions_onto(&self, target: &Variety) -> Result<Option<(bool, Vec<Substitution>)>> {
        let kind = |own: &Variety| (own.field().clone(), own.dimension(), own.factors().len());
        if kind(self) != kind(target) || self.dimension() > 2 {
            return Ok(None);
        }
        let has_branch_points =
            |curve: &Curve| curve.is_hyperelliptic() && matches!(curve.model().f.degree(), 3 | 5 | 6);
        let between = |from: &Curve, to: &Curve| match has_branch_points(from) && has_branch_points(to) {
            true => substitution_between(from, to),
            false => Ok(Isomorphism::all(from, to)?.first().map(|map| map.substitution().clone())),
        };

        for shift in 0..self.factors().len() {
            let found = target.curves().enumerate().map(|(index, to)| between(self.curve(index ^ shift), to));
            if let Some(substitutions) = found.gather::<Result<_>>()? {
                return Ok(Some((shift == 1, substitutions)));
            }
        }
        Ok(None)
    }
}

pub fn check_junction(arrives: &Variety, leaves: &Variety) -> Result<()> {
    if arrives == leaves {
        return Ok(());
    }
    let error = error!("the first isogeny ends on {arrives}, and the second starts on {leaves}");
    if arrives.substitutions_onto(leaves)?.is_some() {
        return Err(error
            .help("they are isomorphic: put isomorphism(C, D) between them, or make the first with `codomain = ...`"));
    }
    Err(error.help("in psi*phi, phi is applied first"))
}

impl Isogeny {
    /// Followed by a substitution on each factor.
    pub(super) fn substituted(&self, substitutions: &[Substitution], target: &Variety) -> Result<Isogeny> {
        let on = |i: usize| Isomorphism::new(self.end().curve(i), target.curve(i), &substitutions[i]).map(Step::from);
        let step = if target.is_product() { Map::Diagonal([on(0)?, on(1)?]).into() } else { on(0)? };
        Ok(Isogeny::from(step).after(self)?.ending_on(target))
    }

    /// The same quotient on the given model.
    pub fn onto(&self, wanted: &Variety) -> Result<Isogeny> {
        let own = self.end();
        let Some((is_swapped, substitutions)) = own.substitutions_onto(wanted)? else {
            let kind = |variety: &Variety| (variety.dimension(), variety.is_product());
            let cause = match own.field() {
                _ if kind(own) != kind(wanted) => "is not of the same kind as the quotient".to_string(),
                field if field != wanted.field() => {
                    format!("is over {}, and the quotient over {field}", wanted.field())
                }
                field => format!("is not isomorphic to the quotient over {field}"),
            };
            bail!("the given codomain {cause}"; "the quotient is {}", own.described());
        };
        let ordered =
            if is_swapped { Isogeny::from(Step::from(Map::Swap(own.clone()))).after(self)? } else { self.clone() };
        ordered.substituted(&substitutions, wanted)
    }
}
