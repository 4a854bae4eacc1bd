//! Quotients that are products E₁ × E₂.
//!
//! Along each factor, the second and third derivatives of −log θ_A are Weierstrass's ℘ and ℘′ of that factor. They
//! give the curve and the images of points; the differential system in genus 1 then gives the maps.

use super::Samples;
use super::baker::{Baker, mixed_derivatives};
use super::jet::Jet;
use super::sampler::Sampler;
use crate::algebra::{Fe, Gf, Matrix, Poly, PolyRing, Ring};
use crate::context::Random;
use crate::curve::{Curve, Model, Mumford};
use crate::error::Result;
use crate::isogeny::elliptic_system::{EllipticSystem, elliptic_terms_needed};
use crate::isogeny::setting::Setting;
use crate::isogeny::{Component, Elementary};

pub fn isogeny(
    setting: &Setting,
    sampler: &mut Sampler,
    mut samples: Samples,
    random: &mut Random,
) -> Result<Option<Elementary>> {
    let (source, l) = (setting.kernel.jacobian().curve(), setting.kernel.l());
    // A lift of a product need not be one. So in small characteristic each point gives p terms, and more are drawn.
    let needed = elliptic_terms_needed(l);
    let terms = usize::try_from(source.field().characteristic()).map_or(needed, |p| p.min(needed));
    while samples.points.len() * terms < needed {
        let Some(()) = samples.add_point(sampler, random) else { return Ok(None) };
    }
    let Some(jets) = rational_jets(setting, sampler, &samples, random) else { return Ok(None) };
    let Some(operator) = mixed_derivative(&setting.field, source.field(), &jets) else { return Ok(None) };
    let field = source.field().extension(if operator.degree() == 2 && source.polys().roots(&operator).is_empty() {
        2
    } else {
        1
    })?;

    // Rows: the derivations ∂₁ − ρ∂₂, or ∂₂, along the factors.
    let mut rows: Vec<Vec<Fe>> = PolyRing(&field)
        .roots(&field.embed_poly(source.field(), &operator))
        .iter()
        .map(|root| vec![field.one(), field.neg(root)])
        .collect();
    rows.extend((operator.degree() < 2).then(|| vec![field.zero(), field.one()]));
    let frame = Matrix::from_rows(rows);
    let Some(inverse) = Some(&frame).filter(|frame| frame.height() == 2).and_then(|frame| frame.inverse(&field)) else {
        return Ok(None);
    };
    let tangent = inverse.map(|entry| field.times(2, entry));

    let (k, maps_field) = (&setting.field.compositum(&field)?, setting.origin_field.compositum(&field)?);
    let (raise, f) = (|a: &Fe| k.embed(&setting.field, a), &k.embed_poly(source.field(), &source.model().f));
    let jets: Vec<Jet<Fe>> =
        jets.iter().map(|jet| jet.map(raise).pull_back(k, &frame.map(|entry| k.embed(&field, entry)))).collect();
    let to_source = setting.to_quintic.inverse().lift(k);
    let points = samples.points.iter().map(|point| {
        to_source.point(&point.each_ref().map(|c| raise(&setting.field.change_digits(&sampler.model.ring, c))))
    });
    let Some(points) = points.take(needed.div_ceil(terms)).collect::<Option<Vec<_>>>() else { return Ok(None) };

    let mut component = |index: usize| {
        let coordinates =
            |jet: &Jet<Fe>| Some([jet.second[2 - 2 * index].clone(), k.div(&jet.third[3 - 3 * index], &k.integer(2))?]);
        let images: Vec<[Fe; 2]> = jets.iter().map(coordinates).collect::<Option<_>>()?;
        let cubic = Model::odd(k.clone(), cubic_through(k, &images)?);
        let classes: Vec<Mumford<Fe>> = images.iter().map(|[x, y]| cubic.point(x, y)).collect();
        let start = |(point, class): (&[Fe; 2], _)| Some((point.clone(), cubic.sub(class, &classes[0])?));
        let starts = points.iter().zip(&classes[1..]).map(start).collect::<Option<_>>()?;
        let curve = Curve::plain(&field, k.restrict_poly(&field, &cubic.f)?).ok()?;
        let lambda = [0, 1].map(|i| k.embed(&field, &tangent[i][index]));
        let maps = EllipticSystem { f: f.clone(), cubic, lambda, starts }.rational_maps(&maps_field, l, random)?;
        Some(Component { curve, maps })
    };
    Ok(component(0)
        .zip(component(1))
        .map(|(first, second)| Elementary::new(&setting.kernel, vec![first, second], tangent)))
}

/// The jets modulo p, along the user's differentials, and shifted so that ℘ is defined over the base field even if
/// the origin is not.
fn rational_jets(setting: &Setting, sampler: &Sampler, samples: &Samples, random: &mut Random) -> Option<Vec<Jet<Fe>>> {
    let (r, k) = (&sampler.model.ring, &setting.field);
    let tangent = setting.to_quintic.lift(r).tangent();
    // The sampled classes will not do for this: on the Kummer surface of J they lie in a plane.
    let own = (0..4).map(|_| Some(sampler.own_jet(&sampler.model.random_pair(random)?.1)?.pull_back(r, &tangent)));
    let own: Vec<Jet<Fe>> = own.collect::<Option<_>>()?;
    let (baker, l) = (Baker::solve(r, &own)?, k.integer(setting.kernel.l() as i64));
    let shifted = |jet: &Jet<Fe>| {
        let mut jet = jet.pull_back(r, &tangent).map(|d| k.change_digits(r, d));
        jet.second
            .iter_mut()
            .zip(&baker.shift)
            .for_each(|(d, shift)| *d = calc!(k; d - l * k.change_digits(&baker.ring, shift)));
        jet
    };
    Some(samples.jets.iter().map(shifted).collect())
}

/// The mixed derivative as a monic polynomial in ∂₁/∂₂ over the base field.
fn mixed_derivative(k: &Gf, base: &Gf, jets: &[Jet<Fe>]) -> Option<Poly<Fe>> {
    let [operator] = &mixed_derivatives(k, jets)[..] else { return None };
    k.restrict_poly(base, &PolyRing(k).monic(&PolyRing(k).poly(operator[..3].to_vec()))?)
}

/// The monic cubic c with y² = c(x) at all the points, if they determine one.
fn cubic_through(k: &Gf, points: &[[Fe; 2]]) -> Option<Poly<Fe>> {
    let powers = Matrix::from_rows(points.iter().map(|[x, _]| k.powers(x, 3)).collect());
    let values: Vec<Fe> = points.iter().map(|[x, y]| calc!(k; y * y - x * x * x)).collect();
    let lower = powers.solve(k, &values).filter(|_| powers.rank(k) == 3)?;
    Some(PolyRing(k).poly(lower.into_iter().chain([k.one()]).collect()))
}
