//! The fast route: the (l,l)-isogeny from jets of the quotient's theta function. `docs/fast-route.md` derives it.
//!
//! A jet is the list of the derivatives of order 2 to 4 of −log θ_A at one class. `sampler` finds it as a sum over V, by
//! `lines` or by `orbits`. From jets, `baker` or `origin` gives the codomain, and `product` the factors of a split one.
//! `odd_gluing`, `product_jets` and `diamond` do the same when the domain is a product of elliptic curves.

pub(super) mod baker;
mod diamond;
pub(super) mod jet;
mod kleinian;
pub mod lifted;
mod lines;
mod log_derivatives;
pub mod odd_gluing;
mod orbits;
mod origin;
mod product;
mod product_jets;
pub(super) mod recurrence;
mod sampler;
mod samples;
mod term;

use std::sync::Arc;

use self::baker::{Baker, mixed_derivatives};
use self::jet::Jet;
pub(super) use self::log_derivatives::log_derivatives;
use self::sampler::Sampler;
use self::samples::Samples;
use super::QuotientMap;
use super::maps::deferred::Deferred;
use super::setting::Setting;
use super::system::differential::System;
use super::system::lifting::digits_to_integrate;
use super::system::pullback::terms_used;
use super::system::reconstruction::terms_needed;
use super::{Onto, assemble};
use crate::algebra::{Fe, Gf, Matrix};
use crate::curve::Curve;
use crate::quotient::Lagrangian;
use crate::runtime::draws::{Attempt, OrMiss, first_of, private_random, retry, unless_special};
use crate::runtime::error::Result;
use crate::runtime::items::Gather;

/// A sum over V meets a special class with probability about 3l²/q, so the sampling field has this many times l²
/// elements, and in any case enough for the other draws.
const FIELD_FACTOR: f64 = 12.0;
const LEAST_FIELD: f64 = 500.0;

/// Up to this size of field the fractions are made at once, as they are also a check of the codomain. Above it, the one equation
/// that the sum at the origin has to spare is enough.
const DEFERRING_BITS: u64 = 64;

/// The quotient by a kernel in genus 2.
pub fn quotient_map(kernel: &Lagrangian, wanted: Onto) -> Result<QuotientMap> {
    let setting = Arc::new(setting(kernel)?);
    let is_deferred = matches!(wanted, Onto::Default) && setting.field.order().bits() > DEFERRING_BITS;
    let from_origin = at_origin(&setting)
        .and_then(|system| if is_deferred { deferred(&setting, &system) } else { finish(&setting, &system, wanted) });
    unless_special(from_origin)?.map_or_else(|| from_four_jets(&setting, wanted), Ok)
}

/// The map onto the default model, whose fractions wait for their first use.
fn deferred(setting: &Arc<Setting>, system: &System) -> Attempt<QuotientMap> {
    let ending = Arc::new(assemble::Ending::new(setting, system, Onto::Default)?);
    let (own_setting, own_ending) = (setting.clone(), ending.clone());
    let maps =
        Deferred::later(move || match unless_special(own_ending.integrate(&own_setting, &mut private_random()))? {
            Some(maps) => Ok(maps),
            // Every route gives the same map onto that model.
            None => from_four_jets(&own_setting, Onto::Default)?.components[0].maps.get().cloned(),
        });
    Ok(ending.with_maps(setting, maps))
}

pub fn setting(kernel: &Lagrangian) -> Result<Setting> {
    Setting::new(kernel, sampling_size(kernel.l()))
}

/// The differential system, from one sum over half of V. It is special if p is too small to integrate that from O.
pub fn at_origin(setting: &Setting) -> Attempt<System> {
    (*setting.field.characteristic() > (2 * terms_used(setting.kernel.l()) + 5).into()).or_special()?;
    system_at_origin(setting, &Sampler::new(setting, 1, &mut private_random())?)
}

/// The characteristic must exceed 5.
fn system_at_origin(setting: &Setting, sampler: &Sampler) -> Attempt<System> {
    origin::system(&setting.field, setting.kernel.l(), &setting.quintic.model().f, &sampler.sum_at_origin()?)
}

/// The default model of the quotient, unless that is a product. With no map to integrate, nothing is lifted unless p = 3.
pub fn codomain(kernel: &Lagrangian) -> Result<Option<Curve>> {
    let setting = &setting(kernel)?;
    let (k, random) = (&setting.field, &mut private_random());
    let mut sampler = Sampler::new(setting, 1 + u32::from(*k.characteristic() == 3u32.into()), random)?;
    let from_origin =
        (*k.characteristic() > 5u32.into()).or_special().and_then(|()| system_at_origin(setting, &sampler));
    let found = match unless_special(from_origin)? {
        Some(system) => Some((system.h, system.tangent)),
        None => retry("compute the isogeny", || {
            let samples = Samples::draw(&mut sampler, random)?;
            let r = &sampler.model.ring;
            let baker = (!is_product(r, &samples.jets)).then(|| Baker::solve(r, &samples.jets)).transpose()?;
            Ok(baker.map(|baker| (k.change_poly_digits(&baker.ring, &baker.h), Matrix::identity(k, 2))))
        })?,
    };
    let Some((h, from_quintic)) = found else { return Ok(None) };
    let tangent = setting.to_quintic.tangent().mul(k, &from_quintic);
    assemble::rational_model(k, kernel.jacobian().field(), &h, &tangent, Onto::Default).map(|(curve, ..)| Some(curve))
}

/// Whether jets over r are those of a product, modulo p.
fn is_product(r: &Gf, jets: &[Jet<Fe>]) -> bool {
    let k = r.residue_field();
    let residues: Vec<_> = jets.iter().map(|jet| jet.map(|d| k.change_digits(r, d))).gather();
    !mixed_derivatives(k, &residues).is_empty()
}

/// The quotient map from the system at the origin.
pub fn finish(setting: &Setting, system: &System, wanted: Onto) -> Attempt<QuotientMap> {
    assemble::onto_jacobian(setting, system, wanted, &mut private_random())
}

/// The p-adic digits that jets need, to give a curve and a map into its Jacobian.
fn digits(k: &Gf, l: u64) -> u32 {
    // In characteristic 3, Baker's equations take one more.
    digits_to_integrate(k.characteristic(), terms_needed(l)) + u32::from(*k.characteristic() == 3u32.into())
}

/// The size that the field of the samples needs.
fn sampling_size(l: u64) -> f64 {
    (FIELD_FACTOR * (l as f64).powi(2)).max(LEAST_FIELD)
}

/// The route for every kernel: sums at four random classes.
pub fn from_four_jets(setting: &Setting, wanted: Onto) -> Result<QuotientMap> {
    let k = &setting.field;
    let random = &mut private_random();
    let mut sampler = Sampler::new(setting, digits(k, setting.kernel.l()), random)?;
    retry("compute the isogeny", || {
        let samples = Samples::draw(&mut sampler, random)?;
        if !is_product(&sampler.model.ring, &samples.jets) {
            let systems = samples.systems(&sampler.model)?;
            return first_of(systems.len(), |index| assemble::onto_jacobian(setting, &systems[index], wanted, random));
        }
        assemble::check_no_model(wanted)?;
        product::quotient_map(setting, &mut sampler, samples, random)
    })
}
