//! Quotients that are products E₁ × E₂.
//!
//! There θ_A = θ₁θ₂, so one mixed derivative of log θ_A is constant, and its two linear factors are the directions of
//! E₁ and E₂. Along each, the second and third derivatives of −log θ_A are Weierstrass's ℘ and ℘′ of that factor. They
//! give the curve and the images of points; the differential system in genus 1 then gives the maps.

use super::baker::{Baker, mixed_derivatives};
use super::jet::Jet;
use super::sampler::Sampler;
use super::samples::Samples;
use crate::algebra::{Fe, Gf, Matrix, Poly, PolyRing, Ring};
use crate::curve::{Curve, Model, Mumford};
use crate::isogeny::steps::QuotientMap;
use crate::isogeny::steps::maps::image::Component;
use crate::isogeny::steps::setting::Setting;
use crate::isogeny::steps::system::differential::starts_needed;
use crate::isogeny::steps::system::elliptic::{EllipticSystem, elliptic_terms_needed};
use crate::runtime::draws::{Attempt, Miss, OrMiss, Random};
use crate::runtime::items::Gather;

const STAGE: &str = "the factors of the product";

/// The directions of the two factors.
pub(super) struct Frame {
    /// The base field, or its quadratic extension if the factors are conjugate.
    pub field: Gf,
    /// Row i is the derivation along factor i, on the basis ∂₁, ∂₂.
    pub derivations: Matrix<Fe>,
}

pub fn quotient_map(
    setting: &Setting,
    sampler: &mut Sampler,
    mut samples: Samples,
    random: &mut Random,
) -> Attempt<QuotientMap> {
    let source = setting.kernel.jacobian().curve();
    let l = setting.kernel.l();
    // A lift of a product need not be one. So in small characteristic each point gives p terms, and more are drawn.
    let count = starts_needed(source.field(), elliptic_terms_needed(l));
    while samples.points.len() < count {
        samples.add_point(sampler, random)?;
    }
    let jets = rational_jets(setting, sampler, &samples, random)?;
    let Frame { field, derivations } = Frame::of_jets(&setting.field, source.field(), &jets)?;
    // The factor's coordinate z has dz = dx/2y, and the tangent matrix is for dx/y.
    let tangent = derivations.inverse(&field).or_fault(STAGE)?.map(|entry| field.times(2, entry));

    // The rest is done over a field that holds both the samples and the directions.
    let k = &setting.field.compositum(&field)?;
    let derivations = derivations.map(|entry| k.embed(&field, entry));
    let jets: Vec<_> =
        jets.iter().map(|jet| jet.map(|d| k.embed(&setting.field, d)).pull_back(k, &derivations)).gather();
    let points = points_on_source(setting, &sampler.model.ring, &samples.points[..count], k).or_special()?;
    let maps_field = setting.origin_field.compositum(&field)?;

    let mut component = |index: usize| -> Attempt<Component> {
        let (cubic, images) = factor(k, &jets, index)?;
        let rational_cubic = k.restrict_poly(&field, &cubic.f).or_fault(STAGE)?;
        let curve = Curve::plain(&field, rational_cubic).ok().or_fault(STAGE)?;
        let system = EllipticSystem {
            f: k.embed_poly(source.field(), &source.model().f),
            cubic,
            lambda: [0, 1].map(|row| k.embed(&field, &tangent[row][index])),
            starts: points.iter().cloned().zip(images).gather(),
        };
        Ok(Component::new(curve, system.rational_maps(&maps_field, l, random)?))
    };
    let components = vec![component(0)?, component(1)?];
    Ok(QuotientMap { kernel: setting.kernel.clone(), components, tangent, is_centred: true })
}

impl Frame {
    /// From jets over k, along differentials that are defined over `base`.
    pub fn of_jets(k: &Gf, base: &Gf, jets: &[Jet<Fe>]) -> Attempt<Frame> {
        let [operator] = &mixed_derivatives(k, jets)[..] else { return Err(Miss::Special) };
        // As a polynomial in ρ = ∂₁/∂₂. Being unique, it is rational once it is monic.
        let operator = PolyRing(k).normalise(&PolyRing(k).poly(operator[..3].to_vec()));
        let operator = k.restrict_poly(base, &operator).filter(|operator| operator.degree() > 0).or_fault(STAGE)?;
        let are_conjugate = PolyRing(base).roots(&operator).is_empty();
        let field = base.extension(if are_conjugate { 2 } else { 1 })?;

        // A root ρ stands for ∂₁ − ρ∂₂, and a root at infinity for ∂₂.
        let roots = PolyRing(&field).roots(&field.embed_poly(base, &operator));
        let mut rows: Vec<Vec<Fe>> = roots.iter().map(|root| vec![field.one(), field.neg(root)]).gather();
        rows.extend((operator.degree() == 1).then(|| vec![field.zero(), field.one()]));
        (rows.len() == 2).or_fault(STAGE)?;
        Ok(Frame { derivations: Matrix::from_rows(rows), field })
    }
}

/// The jets modulo p, along the user's differentials, and shifted so that ℘ is defined over the base field even if
/// the origin is not.
///
/// The constants that the choice of origin adds to the quotient's ℘ᵢⱼ are l times those that it adds to the source's
/// own, which Baker's equations on the source find.
fn rational_jets(
    setting: &Setting,
    sampler: &Sampler,
    samples: &Samples,
    random: &mut Random,
) -> Attempt<Vec<Jet<Fe>>> {
    let r = &sampler.model.ring;
    let k = &setting.field;
    let to_quintic = setting.to_quintic.lift(r).tangent();
    // The sampled classes will not do for this: on the Kummer surface of J they lie in a plane.
    let own_jet = |_| Some(sampler.own_jet(&sampler.model.random_pair(random)?.1)?.pull_back(r, &to_quintic));
    let own_jets: Vec<Jet<Fe>> = (0..4).map(own_jet).gather::<Option<_>>().or_special()?;
    let own = Baker::solve(r, &own_jets)?;
    let l = k.integer(setting.kernel.l() as i64);
    let shift = own.shift.each_ref().map(|constant| k.mul(&l, &k.change_digits(&own.ring, constant)));
    let shifted = |jet: &Jet<Fe>| {
        let jet = jet.pull_back(r, &to_quintic).map(|d| k.change_digits(r, d));
        Jet { second: [0, 1, 2].map(|i| k.sub(&jet.second[i], &shift[i])), ..jet }
    };
    Ok(samples.jets.iter().map(shifted).gather())
}

/// Points of the quintic over the sampling ring, as points of the user's curve over k, unless one is infinite there.
fn points_on_source(setting: &Setting, ring: &Gf, points: &[[Fe; 2]], k: &Gf) -> Option<Vec<[Fe; 2]>> {
    let to_source = setting.to_quintic.inverse().lift(k);
    let residue = |c: &Fe| k.embed(&setting.field, &setting.field.change_digits(ring, c));
    points.iter().map(|point| to_source.point(&point.each_ref().map(residue))).gather()
}

/// One factor, and the images on it of the points P, from jets along the two factors at X and at each X + (P − O).
pub(super) fn factor(k: &Gf, jets: &[Jet<Fe>], index: usize) -> Attempt<(Model<Gf>, Vec<Mumford<Fe>>)> {
    // (℘, ℘′/2), from the derivatives along this factor alone: the last of each order for z₁, and the first for z₂.
    let pure = |jet: &Jet<Fe>, order: usize| jet.of_order(order)[if index == 0 { order } else { 0 }].clone();
    let point = |jet: &Jet<Fe>| [pure(jet, 2), k.mul(&pure(jet, 3), &k.reciprocal(2))];
    let points: Vec<[Fe; 2]> = jets.iter().map(point).gather();
    let cubic = Model::odd(k.clone(), cubic_through(k, &points)?);
    let class = |[x, y]: &[Fe; 2]| cubic.point(x, y);
    let images = points[1..].iter().map(|point| cubic.sub(&class(point), &class(&points[0])));
    let images = images.gather::<Option<_>>().or_fault(STAGE)?;
    Ok((cubic, images))
}

/// The monic cubic c with y² = c(x) at all the points. Three abscissae determine it, and the others are a check.
fn cubic_through(k: &Gf, points: &[[Fe; 2]]) -> Attempt<Poly<Fe>> {
    let powers = Matrix::from_rows(points.iter().map(|[x, _]| k.powers(x, 3)).gather());
    (powers.rank(k) == 3).or_special()?;
    let values: Vec<Fe> = points.iter().map(|[x, y]| calc!(k; y * y - x * x * x)).gather();
    let lower = powers.solve(k, &values).or_fault(STAGE)?;
    Ok(PolyRing(k).poly(lower.into_iter().chain([k.one()]).gather()))
}
