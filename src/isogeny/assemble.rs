//! The last step of both routes: choosing the model of the codomain, and integrating onto it.

use super::differential::System;
use super::setting::Setting;
use super::{Component, Elementary};
use crate::algebra::{Fe, Poly, Ring};
use crate::context::Random;
use crate::curve::{Curve, Substitution, igusa_invariants, isomorphism};
use crate::error::Result;

/// The codomain, and the substitution onto it from the model y² = `normalised` whose tangent map is the identity.
///
/// By default the least rational root of a sextic goes to infinity, so the answer does not depend on any draw.
fn choose_model(source: &Curve, normalised: Poly<Fe>, wanted: Option<&Curve>) -> Result<(Curve, Substitution)> {
    let field = source.field();
    let root = source.polys().roots(&normalised).into_iter().next().filter(|_| normalised.degree() == 6);
    let to_default = root.map_or_else(|| Substitution::identity(field), |root| Substitution::to_infinity(field, &root));
    let default = Curve::plain(field, to_default.curve(&normalised))?;
    let Some(wanted) = wanted else { return Ok((default, to_default)) };
    if let Some(to_wanted) = isomorphism(&default, wanted)? {
        return Ok((wanted.clone(), to_default.then(&to_wanted)));
    }
    let twist = if same_geometric_class(&default, wanted) { ": it is a twist of it" } else { "" };
    bail!("the given codomain is not isomorphic to the quotient over {field}{twist}"; "the quotient is the Jacobian of {default}")
}

/// Whether Igusa's invariants agree in weighted projective space.
pub fn same_geometric_class(a: &Curve, b: &Curve) -> bool {
    let (k, [a, b]) = (a.field(), [a, b].map(igusa_invariants));
    let agree = |i: usize, j: usize| {
        let divisor = num_integer::gcd(i + 1, j + 1);
        let [m, n] = [j + 1, i + 1].map(|weight| (weight / divisor) as u64);
        k.mul(&k.pow(&a[i], m), &k.pow(&b[j], n)) == k.mul(&k.pow(&b[i], m), &k.pow(&a[j], n))
    };
    (0..5).all(|i| (0..i).all(|j| agree(i, j)))
}

/// The isogeny, from a system whose source is the quintic of the setting. Its starts must give [`terms_needed`](super::residues::terms_needed)
/// terms in all: one start over a large characteristic or a lift, and otherwise p terms each. `None` if a start is
/// special on the final models.
pub fn onto_jacobian(
    setting: &Setting,
    system: &System,
    wanted: Option<&Curve>,
    random: &mut Random,
) -> Result<Option<Elementary>> {
    let (source, l, k) = (setting.kernel.jacobian().curve(), setting.kernel.l(), &setting.field);
    let Some(system) = system.move_source(&setting.to_quintic.inverse()) else { return Ok(None) };
    let reduce = |f: &Poly<Fe>| k.change_poly_digits(&system.ring, f);
    let Some(inverse) = system.tangent.map(|entry| k.change_digits(&system.ring, entry)).inverse(k) else {
        return Ok(None);
    };
    let normalise = Substitution::with_tangent(k, &inverse);
    let normalised = k.restrict_poly(source.field(), &normalise.curve(&reduce(&system.h)));
    let Some(normalised) = normalised.filter(|h| h.degree() >= 5 && Curve::plain(source.field(), h.clone()).is_ok())
    else {
        return Ok(None);
    };
    let (curve, to_codomain) = choose_model(source, normalised, wanted)?;

    let system = system.move_target(&normalise.then(&to_codomain.lift(k)));
    let maps = system.and_then(|system| match system.starts.is_empty() {
        true => system.maps_from_origin(setting.origin().as_ref(), &setting.origin_field, l, random),
        false => system.rational_maps(&setting.origin_field, l, random),
    });
    Ok(maps.map(|maps| Elementary::new(&setting.kernel, vec![Component { curve, maps }], to_codomain.tangent())))
}
