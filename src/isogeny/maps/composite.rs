//! The rational maps of a dual or a composite, from its tangent matrix and the images of a few points.

use crate::algebra::{Fe, Ring};
use crate::curve::{Class, Curve, Jacobian, Place};
use crate::isogeny::setting::quintic_model;
use crate::isogeny::system::differential::{System, starts_needed};
use crate::isogeny::system::elliptic::{EllipticSystem, elliptic_terms_needed};
use crate::isogeny::system::reconstruction::terms_needed;
use crate::isogeny::{Isogeny, RationalMaps, SurfacePoint};
use crate::runtime::draws::{DRAWS, Meaning, Random, private_random, unless_special};
use crate::runtime::error::{Error, Result};
use crate::runtime::limits;
use crate::runtime::progress::Task;

/// A point P, with the image of P − O.
type Start = ([Fe; 2], SurfacePoint);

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

    let is_split = isogeny.codomain().is_product();
    let needed = if is_split { elliptic_terms_needed(level) } else { terms_needed(level) };
    let random = &mut private_random();
    let points = draw_starts(isogeny, &jacobian, &origin, starts_needed(k, needed), random)?;

    let tangent = isogeny.tangent().map(|entry| k.embed(isogeny.field(), entry));
    let solve = |index: usize| {
        let f = jacobian.model().f.clone();
        let target = points[0].1.classes()[index].jacobian().model().clone();
        let starts =
            points.iter().map(|(point, image)| (point.clone(), image.classes()[index].pair().clone())).collect();
        let maps = if is_split {
            let lambda = [0, 1].map(|row| tangent[row][index].clone());
            EllipticSystem { f, cubic: target, lambda, starts }.rational_maps(field, level, random)
        } else {
            System { ring: k.clone(), f, h: target.f, tangent: tangent.clone(), starts, gaussian: None }
                .rational_maps(field, level, random)
        };
        unless_special(maps)?.or_fault("the choice of regular points")
    };
    (0..isogeny.codomain().curves().len()).map(solve).collect()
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
        let image = isogeny.apply(&SurfacePoint::Class(jacobian.difference(&point, origin)))?;
        if image.classes().iter().all(is_ordinary) {
            starts.push(([x, y], image));
            task.advance(1);
        }
        if starts.len() == count {
            return Ok(starts);
        }
    }
    Err(Error::unlucky("find the rational maps"))
}
