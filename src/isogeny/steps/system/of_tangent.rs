//! The rational maps of an isogeny that is known only by its two curves and its tangent matrix.

use super::differential::System;
use crate::algebra::{Fe, Gf, Matrix, Poly, Ring};
use crate::curve::{Curve, Substitution};
use crate::isogeny::RationalMaps;
use crate::runtime::draws::{Attempt, OrMiss, private_random};

/// From v² = f to the Jacobian of y² = h, over a large prime field. The origin is a root of f, or else infinity.
///
/// It is special if the tangent map sends the direction of the origin to that of a branch point.
pub fn maps_with_tangent(
    k: &Gf,
    [f, h]: [&Poly<Fe>; 2],
    tangent: &Matrix<Fe>,
    origin: Option<&Fe>,
    level: u64,
) -> Attempt<RationalMaps> {
    let random = &mut private_random();
    let (f, h, tangent) = (f.clone(), h.clone(), tangent.clone());
    let system = System { ring: k.clone(), f, h, tangent, starts: Vec::new(), gaussian: None };

    // On random models nothing lies at infinity, so the series can start from the origin.
    let poles = [k.random(random), k.random(random)];
    let [source, target] = poles.each_ref().map(|pole| Substitution::to_infinity(k, pole));
    let mut moved = system.move_source(&source)?.move_target(&target)?;
    let u0 = origin.map_or(Some(k.zero()), |root| k.inverse(&k.sub(root, &poles[0]))).or_special()?;
    let maps = moved.reconstruct_from_origin(&u0, k, level, random)?;

    // The image of one point then starts the system on the given models.
    let point = Curve::plain(k, moved.f.clone())?.model().random_point(random).or_special()?;
    moved.starts.push((point.clone(), maps.evaluate(&point).or_special()?));
    moved.move_source(&source.inverse())?.move_target(&target.inverse())?.rational_maps(k, level, random)
}
