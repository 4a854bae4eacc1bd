//! Changes of model at the end of an isogeny: onto the curves that the user names, or back to the base field.

use std::sync::Arc;

use super::step::Step;
use super::{Isogeny, Surface, SurfacePoint};
use crate::algebra::{Fe, Gf, Matrix, PolyRing, Ring};
use crate::curve::{Curve, Jacobian, Substitution, isomorphism};
use crate::runtime::draws::{Attempt, Meaning, private_random, retry};
use crate::runtime::error::Result;

const STAGE: &str = "the way back to the base field";

/// An isomorphism of polarised surfaces. The second may be over a subfield.
pub struct Isomorphism {
    pub ends: [Surface; 2],
    /// One for each curve of the first, over its field.
    substitutions: Vec<Substitution>,
    /// Whether the first factor of one product goes to the second of the other.
    is_swapped: bool,
}

impl Isomorphism {
    /// One over their field, if there is one. For conjugate factors that field is the quadratic extension, where an
    /// isomorphism of one factor gives that of the other by conjugation.
    pub fn between(source: &Surface, target: &Surface) -> Result<Option<Isomorphism>> {
        let (from, to) = (source.curves(), target.curves());
        if (source.field(), source.dimension(), from.len()) != (target.field(), target.dimension(), to.len()) {
            return Ok(None);
        }
        for shift in 0..from.len() {
            let found = (0..from.len()).map(|index| isomorphism(&from[index], &to[index ^ shift]));
            if let Some(substitutions) = found.collect::<Result<_>>()? {
                return Ok(Some(Isomorphism {
                    ends: [source.clone(), target.clone()],
                    substitutions,
                    is_swapped: shift == 1,
                }));
            }
        }
        Ok(None)
    }

    pub fn image(&self, point: &SurfacePoint, is_inverse: bool) -> Result<SurfacePoint> {
        let [from, to] = [is_inverse, !is_inverse].map(|end| &self.ends[usize::from(end)]);
        let point = from.adopt(point, self.ends[0].field())?;
        let k = point.classes()[0].field();
        let targets =
            to.curves().iter().map(|curve| Jacobian::new(curve).base_change(k)).collect::<Result<Vec<_>>>()?;
        Ok(point.map(&|index, _| {
            let other = index ^ usize::from(self.is_swapped);
            let map = if is_inverse { self.substitutions[index].inverse() } else { self.substitutions[other].clone() };
            map.lift(k).class(&point.classes()[other], &targets[index])
        }))
    }

    /// Over the field of the first surface.
    pub fn tangent(&self) -> Matrix<Fe> {
        let size = self.substitutions.len();
        if self.ends[0].dimension() > size {
            return self.substitutions[0].tangent();
        }
        Matrix::from_fn(size, size, |i, j| match i ^ j == usize::from(self.is_swapped) {
            true => self.substitutions[i].tangent()[0][0].clone(),
            false => self.ends[0].field().zero(),
        })
    }
}

impl Isogeny {
    fn then(&self, isomorphism: Isomorphism) -> Result<Isogeny> {
        Isogeny::from(Step::Model(Arc::new(isomorphism), false)).after(self)
    }

    /// The same quotient on the given model.
    pub fn onto(&self, wanted: &Surface) -> Result<Isogeny> {
        let own = &self.codomain();
        let Some(isomorphism) = Isomorphism::between(own, wanted)? else {
            let kind = |surface: &Surface| (surface.dimension(), surface.is_product());
            let cause = match own.field() {
                _ if kind(own) != kind(wanted) => "is not of the same kind as the quotient".to_string(),
                field if field != wanted.field() => {
                    format!("is over {}, and the quotient over {field}", wanted.field())
                }
                field => format!("is not isomorphic to the quotient over {field}"),
            };
            bail!("the given codomain {cause}"; "the quotient is {}", own.described());
        };
        Ok(self.then(isomorphism)?.with_kernel_of(self))
    }

    /// For an isogeny from a product of conjugate curves whose kernel is stable under the Frobenius of `base`, which swaps
    /// them: the same onto a model over `base`, or onto conjugate curves.
    ///
    /// A differential (c₁, c₂) on the product has the conjugate (σc₂, σc₁). The model whose differentials pull back to
    /// rational or conjugate ones is the right one, up to translations of x on elliptic curves.
    pub(super) fn descended(&self, base: &Gf) -> Result<Isogeny> {
        let (k, end, tangent) = (self.domain().field(), self.codomain(), self.tangent());
        let sigma = |a: &Fe| k.frobenius_power(a, base.degree());
        let (substitutions, are_conjugate) = if end.is_product() {
            self.onto_rational_factors(base)?
        } else {
            let rational = Matrix::from_rows(vec![vec![k.one(), k.generator()], vec![k.one(), sigma(&k.generator())]]);
            (vec![Substitution::with_tangent(k, &tangent.inverse(k).or_fault(STAGE)?.mul(k, &rational))], false)
        };
        let field = if are_conjugate { k } else { base };
        let model = |index: usize| {
            let f = substitutions[index].curve(&end.curves()[index].model().f);
            Curve::plain(field, k.restrict_poly(field, &f).or_fault(STAGE)?)
        };
        let target =
            if end.is_product() { Surface::Product([model(0)?, model(1)?]) } else { Surface::Jacobian(model(0)?) };
        self.then(Isomorphism { ends: [end, target], substitutions, is_swapped: false })
    }

    /// The substitutions that make two factors rational, or else conjugate, and whether it is the latter.
    fn onto_rational_factors(&self, base: &Gf) -> Result<(Vec<Substitution>, bool)> {
        let (source, end, m) = (self.domain(), self.codomain(), self.tangent());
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
            |j: usize| k.div(&PolyRing(k).leading(&end.curves()[j].model().f), &k.square(&scales[j])).or_fault(STAGE);
        let slopes = [slope(0)?, slope(1)?];

        // The abscissae of the images of two conjugate points differ from being conjugate by the translations.
        let (top, random) = (&k.at_least(500.0)?, &mut private_random());
        let abscissae = |point: &SurfacePoint| -> Attempt<[Fe; 2]> {
            let image = self.apply(point)?;
            let of = |j: usize| {
                let [minus_x, _] = image.classes()[j].pair().u.coefficients() else { return None };
                Some(calc!(top; -minus_x * top.embed(k, &slopes[j])))
            };
            Ok([of(0).or_special()?, of(1).or_special()?])
        };
        let (own, conjugate) = retry("find a rational model", || {
            let point = source.random(top, random)?;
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
