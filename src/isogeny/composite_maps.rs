//! The rational maps of a dual or a composite, from its tangent matrix and the images of a few points.

use super::differential::System;
use super::elliptic_system::{EllipticSystem, elliptic_terms_needed};
use super::residues::terms_needed;
use super::setting::quintic_model;
use super::{Isogeny, RationalMaps};
use crate::algebra::{Fe, Ring};
use crate::context::{DRAWS, Random, private_random};
use crate::curve::{Class, Curve, Jacobian, Place};
use crate::error::{Error, Result};
use crate::limits;
use crate::progress::Task;

/// A point P, with the image of P − O on each factor of the codomain.
type Start = ([Fe; 2], Vec<Class>);

/// The map P ↦ f(P − O) into each factor of the codomain, for an isogeny from the Jacobian of `source`.
pub fn maps_from_images(isogeny: &Isogeny, source: &Curve) -> Result<Vec<RationalMaps>> {
    let Some(level) = u64::try_from(isogeny.level()).ok().filter(|&level| level <= limits::MAPS_LEVEL) else {
        bail!("the fractions would have degree above {}, which is the limit", 2 * limits::MAPS_LEVEL)
    };
    let to_quintic = quintic_model(source)?;
    let field = &to_quintic.ring.compositum(isogeny.field())?;
    let k = &field.at_least(64.0 * level as f64 + 200.0)?;
    let jacobian = Jacobian::new(&source.base_change(k)?);
    let polys = jacobian.curve().polys();
    let origin = match to_quintic.lift(k).matrix {
        [_, _, c, _] if k.is_zero(&c) => Place::Infinite(0),
        [_, _, _, d] => Place::Affine { u: polys.linear(&k.neg(&d)), v: polys.zero() },
    };

    let targets = isogeny.codomain();
    let needed = if targets.len() == 1 { terms_needed(level) } else { elliptic_terms_needed(level) };
    // The systems divide by the order of each term, so one point gives at most p terms.
    let count = usize::try_from(k.characteristic()).map_or(1, |p| needed.div_ceil(p));
    let tangent = isogeny.tangent().map(|entry| k.embed(isogeny.field(), entry));
    let random = &mut private_random();
    for _ in 0..DRAWS / 8 {
        let points = draw_starts(isogeny, &jacobian, &origin, count, random)?;
        let solve = |index: usize| {
            let f = jacobian.model().f.clone();
            let target = points[0].1[index].jacobian().model().clone();
            let starts = points.iter().map(|(point, images)| (point.clone(), images[index].pair().clone())).collect();
            if targets.len() == 1 {
                let system =
                    System { ring: k.clone(), f, h: target.f, tangent: tangent.clone(), starts, gaussian: None };
                return system.rational_maps(field, level, random);
            }
            let lambda = [0, 1].map(|row| tangent[row][index].clone());
            EllipticSystem { f, cubic: target, lambda, starts }.rational_maps(field, level, random)
        };
        if let Some(maps) = (0..targets.len()).map(solve).collect() {
            return Ok(maps);
        }
    }
    Err(Error::unlucky("find the rational maps"))
}

/// Points with different abscissae, at which the systems are regular.
fn draw_starts(
    isogeny: &Isogeny,
    jacobian: &Jacobian,
    origin: &Place,
    count: usize,
    random: &mut Random,
) -> Result<Vec<Start>> {
    let polys = jacobian.curve().polys();
    let is_ordinary = |image: &Class| {
        let pair = image.pair();
        pair.u.degree() == image.jacobian().genus() && polys.gcd(&pair.u, &pair.v).degree() == 0
    };
    let task = Task::new("mapping points", count as u64);
    let mut starts: Vec<Start> = Vec::new();
    for _ in 0..DRAWS + 4 * count {
        let is_new = |[x, _]: &[Fe; 2]| starts.iter().all(|([known, _], _)| known != x);
        let Some([x, y]) = jacobian.model().random_point(random).filter(is_new) else { continue };
        let point = Place::Affine { u: polys.linear(&x), v: polys.constant(y.clone()) };
        let images = isogeny.apply(&[jacobian.difference(&point, origin)])?;
        if images.iter().all(is_ordinary) {
            starts.push(([x, y], images));
            task.advance(1);
        }
        if starts.len() == count {
            return Ok(starts);
        }
    }
    Err(Error::unlucky("find the rational maps"))
}
