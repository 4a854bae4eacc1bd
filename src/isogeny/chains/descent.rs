//! The way back to the base field, for a rational isogeny whose steps pass through an extension.
//!
//! A model of the codomain that is fixed by rational data is rational. The pull-backs of its differentials fix it, up to
//! translations of x on elliptic curves.

use super::Isogeny;
use crate::algebra::{Fe, Gf, Matrix, PolyRing, Ring};
use crate::curve::elliptic::Weierstrass;
use crate::curve::{Curve, Substitution};
use crate::isogeny::steps::assemble::rational_model;
use crate::isogeny::{Onto, Variety, VarietyPoint};
use crate::runtime::draws::{Attempt, OrMiss, private_random, retry};
use crate::runtime::error::Result;
use crate::runtime::items::Gather;

const STAGE: &str = "the way back to the base field";

impl Isogeny {
    /// For an isogeny over an extension with a rational kernel: the same onto a model over the field of its domain, or
    /// onto conjugate curves.
    pub(super) fn onto_rational_model(&self) -> Result<Isogeny> {
        let (base, end, (k, tangent)) = (self.domain().field(), self.end(), &self.tangent()?);
        if end.dimension() == 1 {
            // Vélu's model depends on the kernel alone.
            let Weierstrass { g, .. } = end.curve(0).weierstrass()?;
            let source = self.domain().curve(0);
            let equation = Weierstrass { g: k.restrict_poly(base, &g).or_fault(STAGE)?, ..source.weierstrass()? };
            return Isogeny::between_copies(end, &Variety::of_curves([&source.spelled_alike(&equation)?])).after(self);
        }
        if !end.is_product() {
            let (curve, substitution, _) = rational_model(k, base, &end.curve(0).model().f, tangent, Onto::Default)?;
            return self.substituted(&[substitution], &Variety::of_curves([&curve]));
        }
        // On each factor, take the differential whose pull-back has 1 as its first non-zero coordinate.
        let first = |j: usize| tangent[usize::from(k.is_zero(&tangent[0][j]))][j].clone();
        let is_rational = |j: usize| k.div(&tangent[1][j], &first(j)).is_some_and(|c| k.restrict(base, &c).is_some());
        let centres = self.centres()?;
        let substitution = |j: usize| {
            let slope = calc!(k; PolyRing(k).leading(&end.curve(j).model().f) * first(j) * first(j));
            Substitution::affine(k, slope.clone(), calc!(k; -slope * centres[j]), k.mul(&slope, &first(j)))
        };
        self.onto_models_over(&base.extension(if is_rational(0) { 1 } else { 2 })?, &[substitution(0), substitution(1)])
    }

    /// On each factor of the codomain, an abscissa that no change of model moves: the mean of those of the points of order
    /// 2. In characteristic 3 it is the mean for the images of eight conjugate points.
    fn centres(&self) -> Result<Vec<Fe>> {
        let (base, k) = (self.domain().field(), self.end().field());
        if !k.is_zero(&k.integer(3)) {
            let mean = |curve: &Curve| Ok(k.mul(&curve.weierstrass()?.g.coefficients()[2], &k.reciprocal(-3)));
            return self.end().curves().map(mean).gather();
        }
        let (source, random) = (self.domain().base_change(&base.extension(8)?)?, &mut private_random());
        retry("find a rational model", || {
            let conjugates = std::iter::successors(Some(source.random(random)), |point| Some(point.frobenius(base)));
            let images = conjugates.take(8).map(|point| self.apply(&point)).gather::<Result<Vec<_>>>()?;
            let top = images[0].field();
            let mean = |j: usize| -> Attempt<Fe> {
                let sum = images
                    .iter()
                    .try_fold(top.zero(), |sum, image| Some(top.add(&sum, &image.classes()[j].affine()?[0])));
                Ok(top.restrict(k, &top.mul(&sum.or_special()?, &top.reciprocal(8))).or_fault(STAGE)?)
            };
            (0..2).map(mean).gather()
        })
    }

    /// Followed by substitutions whose images lie over this field.
    fn onto_models_over(&self, field: &Gf, substitutions: &[Substitution]) -> Result<Isogeny> {
        let model = |(substitution, curve): (&Substitution, &Curve)| {
            let f = substitution.curve(&curve.model().f);
            Curve::plain(field, curve.field().restrict_poly(field, &f).or_fault(STAGE)?)
        };
        let models = substitutions.iter().zip(self.end().curves()).map(model).gather::<Result<Vec<_>>>()?;
        self.substituted(substitutions, &Variety::of_curves(&models))
    }

    /// For an isogeny from a product of conjugate curves whose kernel is stable under the Frobenius of `base`, which swaps
    /// them: the same onto a model over `base`, or onto conjugate curves.
    ///
    /// A differential (c₁, c₂) on the product has the conjugate (σc₂, σc₁).
    pub(super) fn descended(&self, base: &Gf) -> Result<Isogeny> {
        let (k, end, tangent) = (self.domain().field(), self.end(), self.tangent()?.1);
        let sigma = |a: &Fe| k.frobenius_power(a, base.degree());
        let (substitutions, are_conjugate) = if end.is_product() {
            self.onto_rational_factors(base)?
        } else {
            let rational = Matrix::from_rows(vec![vec![k.one(), k.generator()], vec![k.one(), sigma(&k.generator())]]);
            (vec![Substitution::with_tangent(k, &tangent.inverse(k).or_fault(STAGE)?.mul(k, &rational))], false)
        };
        self.onto_models_over(if are_conjugate { k } else { base }, &substitutions)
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
        Ok(((0..2).map(substitution).gather::<Result<_>>()?, are_conjugate))
    }
}
