//! Changes of model at the end of an isogeny: onto the curves that the user names, or back to the base field.

use super::Isogeny;
use crate::algebra::{Fe, Gf, Matrix, PolyRing, Ring};
use crate::curve::{Curve, Isomorphism, Substitution, substitution_between};
use crate::isogeny::steps::{Map, Step};
use crate::isogeny::{Variety, VarietyPoint};
use crate::runtime::draws::{Attempt, Meaning, private_random, retry};
use crate::runtime::error::Result;

const STAGE: &str = "the way back to the base field";

impl Variety {
    /// Whether the factors are to be swapped, and then a substitution from each onto that of the target, if the two are
    /// isomorphic over their field. For conjugate factors that is the quadratic extension, where an isomorphism of one
    /// factor gives that of the other by conjugation.
    pub fn substitutions_onto(&self, target: &Variety) -> Result<Option<(bool, Vec<Substitution>)>> {
        let kind = |own: &Variety| (own.field().clone(), own.dimension(), own.factors().len());
        let has_branch_points =
            |curve: &Curve| curve.is_hyperelliptic() && matches!(curve.model().f.degree(), 3 | 5 | 6);
        if kind(self) != kind(target) || !self.curves().chain(target.curves()).all(has_branch_points) {
            return Ok(None);
        }
        for shift in 0..self.factors().len() {
            let found =
                target.curves().enumerate().map(|(index, to)| substitution_between(self.curve(index ^ shift), to));
            if let Some(substitutions) = found.collect::<Result<_>>()? {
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
        return Err(error.help("they are isomorphic: make the first with `codomain = ...`"));
    }
    Err(error.help("in psi*phi, phi is applied first"))
}

impl Isogeny {
    /// Followed by an isomorphism, which keeps the kernel.
    pub(super) fn then_model(&self, isomorphism: &Isogeny) -> Result<Isogeny> {
        let of_step = || Some(self.only_step()?.lagrangian()?.clone().into());
        Ok(Isogeny { kernel: self.kernel.clone().or_else(of_step), ..isomorphism.after(self)? })
    }

    /// Followed by a substitution on each factor.
    fn substituted(&self, substitutions: &[Substitution], target: &Variety) -> Result<Isogeny> {
        let on = |i: usize| Isomorphism::new(self.end().curve(i), target.curve(i), &substitutions[i]).map(Step::from);
        let step = if target.is_product() { Map::Diagonal([on(0)?, on(1)?]).into() } else { on(0)? };
        Ok(self.then_model(&step.into())?.ending_on(target))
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
            if is_swapped { self.then_model(&Step::from(Map::Swap(own.clone())).into())? } else { self.clone() };
        ordered.substituted(&substitutions, wanted)
    }

    /// For an isogeny from a product of conjugate curves whose kernel is stable under the Frobenius of `base`, which swaps
    /// them: the same onto a model over `base`, or onto conjugate curves.
    ///
    /// A differential (c₁, c₂) on the product has the conjugate (σc₂, σc₁). The model whose differentials pull back to
    /// rational or conjugate ones is the right one, up to translations of x on elliptic curves.
    pub(super) fn descended(&self, base: &Gf) -> Result<Isogeny> {
        let (k, end, tangent) = (self.domain().field(), self.end(), self.tangent()?.1);
        let sigma = |a: &Fe| k.frobenius_power(a, base.degree());
        let (substitutions, are_conjugate) = if end.is_product() {
            self.onto_rational_factors(base)?
        } else {
            let rational = Matrix::from_rows(vec![vec![k.one(), k.generator()], vec![k.one(), sigma(&k.generator())]]);
            (vec![Substitution::with_tangent(k, &tangent.inverse(k).or_fault(STAGE)?.mul(k, &rational))], false)
        };
        let field = if are_conjugate { k } else { base };
        let model = |index: usize| {
            let f = substitutions[index].curve(&end.curve(index).model().f);
            Curve::plain(field, k.restrict_poly(field, &f).or_fault(STAGE)?)
        };
        let models = (0..substitutions.len()).map(model).collect::<Result<Vec<_>>>()?;
        self.substituted(&substitutions, &Variety::of_curves(&models))
    }

    /// The substitutions that make two factors rational, or else conjugate, and whether it is the latter.
    fn onto_rational_factors(&self, base: &Gf) -> Result<(Vec<Substitution>, bool)> {
        let (source, end, m) = (self.domain(), self.end(), self.tangent()?.1);
        let k = source.field();
        let sigma = |a: &Fe| k.frobenius_power(a, base.degree());
        // The conjugate of column `from`, over column `to`, if they are proportional.
        let ratio = |from: usize, to: usize| {
            let row = usize::from(k.is_zero(&m[0][to]));
            let ratio = k.div(&sigma(&m[1 - row][from]), &m[row][to])?;
            (k.mul(&ratio, &m[1 - row][to]) == sigma(&m[row][from])).then_some(ratio)
        };
        // Hilbert's theorem 90: λ + σλ·ratio makes the column rational, unless it is zero.
        let own_scale = |j: usize| {
            let ratio = ratio(j, j)?;
            [k.one(), k.generator()]
                .map(|c| calc!(k; c + sigma(&c) * ratio))
                .into_iter()
                .find(|scale| !k.is_zero(scale))
        };
        let (scales, are_conjugate) = match ratio(0, 1) {
            Some(ratio) => ([k.one(), ratio], true),
            None => ([own_scale(0).or_fault(STAGE)?, own_scale(1).or_fault(STAGE)?], false),
        };
        // The monic models with these differentials.
        let slope =
            |j: usize| k.div(&PolyRing(k).leading(&end.curve(j).model().f), &k.square(&scales[j])).or_fault(STAGE);
        let slopes = [slope(0)?, slope(1)?];

        // The abscissae of the images of two conjugate points differ from being conjugate by the translations.
        let (top, random) = (&k.at_least(500.0)?, &mut private_random());
        let abscissae = |point: &VarietyPoint| -> Attempt<[Fe; 2]> {
            let image = self.apply(point)?;
            let of = |j: usize| {
                let [minus_x, _] = image.classes()[j].pair().u.coefficients() else { return None };
                Some(calc!(top; -minus_x * top.embed(k, &slopes[j])))
            };
            Ok([of(0).or_special()?, of(1).or_special()?])
        };
        let (own, conjugate) = retry("find a rational model", || {
            let point = source.base_change(top)?.random(random);
            Ok((abscissae(&point)?, abscissae(&source.conjugate(&point))?))
        })?;
        let substitution = |j: usize| {
            let partner = top.frobenius_power(&own[j ^ usize::from(are_conjugate)], base.degree());
            let defect = top.restrict(k, &top.sub(&partner, &conjugate[j])).or_fault(STAGE)?;
            let share = if are_conjugate { k.integer(j as i64) } else { k.reciprocal(2) };
            let e = k.div(&slopes[j], &scales[j]).or_fault(STAGE)?;
            Ok(Substitution::affine(k, slopes[j].clone(), k.mul(&defect, &share), e))
        };
        Ok(((0..2).map(substitution).collect::<Result<_>>()?, are_conjugate))
    }
}
