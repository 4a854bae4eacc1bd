//! The last step of every route: choosing the model of the codomain, and integrating onto it.

use super::QuotientMap;
use super::maps::deferred::Deferred;
use super::maps::image::Component;
use super::setting::Setting;
use super::system::differential::System;
use crate::algebra::{Fe, Gf, Matrix, Poly, PolyRing, Ring};
use crate::curve::{Curve, Substitution, have_same_invariants, substitution_between};
use crate::isogeny::RationalMaps;
use crate::runtime::draws::{Attempt, OrMiss, Random};
use crate::runtime::error::Result;
use crate::runtime::items::{Gather, gathered};

const STAGE: &str = "the model of the codomain";

/// The model that a step from a Jacobian is to end on.
#[derive(Clone, Copy)]
pub enum Onto<'c> {
    Default,
    /// Inside a chain: whichever takes no root to find.
    Any,
    Given(&'c Curve),
}

/// The codomain, and the substitution onto it from the model y² = `normalised` whose tangent map is the identity.
///
/// By default the least rational root of a sextic goes to infinity, so the answer does not depend on any draw. `known`
/// are some of its factors, monic and coprime. The codomain remembers what is found of the others.
pub fn choose_model(
    field: &Gf,
    normalised: &Poly<Fe>,
    known: &[Poly<Fe>],
    wanted: Onto,
) -> Result<(Curve, Substitution)> {
    let polys = PolyRing(field);
    let without = |whole: &Poly<Fe>, factors: &[Poly<Fe>]| match factors.iter().map(Poly::degree).sum::<usize>() {
        degree if degree == whole.degree() => None,
        _ => Some(polys.normalise(&factors.iter().fold(whole.clone(), |rest, factor| polys.quotient(&rest, factor)))),
    };
    let (mut parts, mut roots) = (Vec::new(), Vec::new());
    for part in known.iter().chain(&without(normalised, known)) {
        let own = if normalised.degree() == 6 { polys.roots(part) } else { Vec::new() };
        let linear = gathered(own.iter().map(|root| polys.linear(root)));
        parts.extend(without(part, &linear).into_iter().chain(linear));
        roots.extend(own);
    }
    let least_root = roots.into_iter().min_by_key(|root| field.sort_key(root));
    let to_default =
        least_root.map_or_else(|| Substitution::identity(field), |root| Substitution::to_infinity(field, &root));
    let default =
        Curve::plain(field, to_default.curve(normalised)).ok().filter(|curve| curve.genus() == 2).or_fault(STAGE)?;
    let default =
        default.with_parts(parts.iter().map(|part| to_default.roots(part)).filter(|part| part.degree() > 0).gather());
    let Onto::Given(wanted) = wanted else { return Ok((default, to_default)) };
    if let Some(to_wanted) = substitution_between(&default, wanted)? {
        return Ok((wanted.clone(), to_default.then(&to_wanted)));
    }
    let twist = if have_same_invariants(&default, wanted) { ": it is a twist of it" } else { "" };
    bail!("the given codomain is not isomorphic to the quotient over {field}{twist}"; "the quotient is the Jacobian of {default}")
}

/// From any model y² = h over k, with its tangent matrix: the codomain over the base field, the substitution onto it, and
/// its own tangent matrix.
pub fn rational_model(
    k: &Gf,
    base: &Gf,
    h: &Poly<Fe>,
    tangent: &Matrix<Fe>,
    wanted: Onto,
) -> Result<(Curve, Substitution, Matrix<Fe>)> {
    // There is one model whose tangent map is the identity. Being unique, it is rational and has the right twist.
    let normalise = Substitution::with_tangent(k, &tangent.inverse(k).or_fault(STAGE)?);
    let normalised = k.restrict_poly(base, &normalise.curve(h)).filter(|h| !h.is_zero()).or_fault(STAGE)?;
    let [a, _, c, _] = &normalise.matrix;
    let from_infinity = k.div(a, c).filter(|_| h.degree() == 5).and_then(|root| k.restrict(base, &root));
    let known = from_infinity.map(|root| PolyRing(base).linear(&root));
    let (curve, to_codomain) = choose_model(base, &normalised, known.as_slice(), wanted)?;
    Ok((curve, normalise.then(&to_codomain.lift(k)), to_codomain.tangent()))
}

/// Refuses a model that was asked for, once the quotient is known to be a product.
pub fn check_no_model(wanted: Onto) -> Result<()> {
    if matches!(wanted, Onto::Given(_)) {
        bail!("the quotient is a product of elliptic curves, so no genus 2 curve is its codomain");
    }
    Ok(())
}

/// The codomain and its tangent matrix, with the substitution onto it from the system's own, unless it is that.
pub struct Ending {
    curve: Curve,
    tangent: Matrix<Fe>,
    substitution: Option<Substitution>,
    /// From the user's curve.
    system: System,
}

impl Ending {
    /// For a system whose source is the quintic of the setting.
    pub fn new(setting: &Setting, system: &System, wanted: Onto) -> Attempt<Ending> {
        let (k, base) = (&setting.field, setting.kernel.jacobian().field());
        let system = system.move_source(&setting.to_quintic.inverse())?;
        let tangent = system.tangent.map(|entry| k.change_digits(&system.ring, entry));
        let h = k.change_poly_digits(&system.ring, &system.h);
        if matches!(wanted, Onto::Any) && k == base {
            return Ok(Ending { curve: Curve::plain(k, h).ok().or_fault(STAGE)?, tangent, substitution: None, system });
        }
        let (curve, substitution, tangent) = rational_model(k, base, &h, &tangent, wanted)?;
        Ok(Ending { curve, tangent, substitution: Some(substitution), system })
    }

    /// The starts of the system must give [`terms_needed`](super::system::reconstruction::terms_needed) terms in all: one
    /// start over a large characteristic or a lift, and otherwise p terms each. A start may be special on the final models.
    pub fn integrate(&self, setting: &Setting, random: &mut Random) -> Attempt<RationalMaps> {
        let moved = self.substitution.as_ref().map(|substitution| self.system.move_target(substitution)).transpose()?;
        let (system, l) = (moved.as_ref().unwrap_or(&self.system), setting.kernel.l());
        match system.starts.is_empty() {
            true => system.maps_from_origin(setting.origin().as_ref(), &setting.origin_field, l, random),
            false => system.rational_maps(&setting.origin_field, l, random),
        }
    }

    pub fn with_maps(&self, setting: &Setting, maps: Deferred) -> QuotientMap {
        let components = vec![Component { curve: self.curve.clone(), maps }];
        QuotientMap { kernel: setting.kernel.clone(), components, tangent: self.tangent.clone(), is_centred: true }
    }
}

/// The quotient map, with its fractions.
pub fn onto_jacobian(setting: &Setting, system: &System, wanted: Onto, random: &mut Random) -> Attempt<QuotientMap> {
    let ending = Ending::new(setting, system, wanted)?;
    Ok(ending.with_maps(setting, Deferred::Known(ending.integrate(setting, random)?)))
}
