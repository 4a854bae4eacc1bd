//! The rational maps of an isogeny. Those of a dual or a composite come from its tangent matrix and the images of a few points.

use crate::algebra::{Fe, Fraction, PolyRing, Ring};
use crate::curve::{Class, Curve, Jacobian, Place};
use crate::isogeny::steps::setting::quintic_model;
use crate::isogeny::steps::system::differential::{System, starts_needed};
use crate::isogeny::steps::system::elliptic::{EllipticSystem, elliptic_terms_needed};
use crate::isogeny::steps::system::reconstruction::terms_needed;
use crate::isogeny::steps::velu::maps_from_abscissa;
use crate::isogeny::{Isogeny, RationalMaps, VarietyPoint};
use crate::runtime::draws::{DRAWS, Meaning, Random, private_random, retry, unless_special};
use crate::runtime::error::{Error, Result};
use crate::runtime::limits;
use crate::runtime::progress::Task;

/// A point P, with the image of P − O.
type Start = ([Fe; 2], VarietyPoint);

impl Isogeny {
    /// The map P ↦ f(P − O) into each factor of the codomain.
    pub fn rational_maps(&self) -> Result<&[RationalMaps]> {
        if let Some(known) = self.maps.get() {
            return Ok(known);
        }
        if self.domain().is_product() {
            bail!("an isogeny from a product has no rational maps"; "rational_maps(dual(phi)) gives the two covers of a gluing");
        }
        let source = self.domain().curve(0);
        let maps = match self.only_step().and_then(|step| step.rational_maps()) {
            Some(maps) if self.is_negated => maps.iter().map(RationalMaps::neg).collect(),
            Some(maps) => maps,
            None => maps_from_images(self, source)?,
        };
        let completed = |maps: RationalMaps| {
            let f = maps.field.embed_poly(source.field(), &source.model().f);
            maps.with_norm(&f)
        };
        let maps = maps.into_iter().map(completed).collect();
        Ok(self.maps.get_or_init(|| maps))
    }
}

fn maps_from_images(isogeny: &Isogeny, source: &Curve) -> Result<Vec<RationalMaps>> {
    if source.genus() == 1 {
        return Ok(vec![interpolate(isogeny, source)?]);
    }
    if source.genus() > 2 {
        bail!("in genus 3 an image comes from a sum over the kernel, and no fractions are computed"; "phi(a) is the image of a class");
    }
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

    let tangent = isogeny.tangent()?.1.map(|entry| k.embed(isogeny.field(), entry));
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
    (0..isogeny.codomain().factors().len()).map(solve).collect()
}

/// Between elliptic curves, X has the degree n of the isogeny, so its values at 2n + 1 abscissae determine it.
fn interpolate(isogeny: &Isogeny, source: &Curve) -> Result<RationalMaps> {
    const STAGE: &str = "the interpolation of an isogeny";
    let Some(n) = usize::try_from(isogeny.level()).ok().filter(|&n| n as u64 <= limits::ELLIPTIC_MAPS_LEVEL) else {
        bail!("the fractions would have degree above {}, which is the limit", limits::ELLIPTIC_MAPS_LEVEL)
    };
    let field = isogeny.field();
    let k = &field.at_least(64.0 * n as f64 + 200.0)?;
    let polys = PolyRing(k);
    let jacobian = Jacobian::new(source).base_change(k)?;
    let random = &mut private_random();
    // Newton's form: `values` takes the value of X at each root of `nodes`.
    let (mut values, mut nodes) = (polys.zero(), polys.one());
    for _ in 0..=2 * n {
        let (x, correction) = retry("find the rational maps", || {
            let [x, y] = jacobian.model().random_point(random).or_special()?;
            let image = isogeny.apply(&VarietyPoint::from(jacobian.class(jacobian.model().point(&x, &y))))?;
            (!image.is_zero()).or_special()?;
            let wanted = k.neg(&polys.coefficient(&image.classes()[0].pair().u, 0));
            let correction = k.div(&k.sub(&wanted, &polys.evaluate(&values, &x)), &polys.evaluate(&nodes, &x));
            Ok((x, correction.or_special()?))
        })?;
        values = polys.add(&values, &polys.scale(&nodes, &correction));
        nodes = polys.mul(&nodes, &polys.linear(&x));
    }
    let (numerator, denominator) = polys.reconstruct(&values, &nodes, n).or_fault(STAGE)?;
    let abscissa = Fraction { numerator, denominator }.try_map(|f| k.restrict_poly(field, f)).or_fault(STAGE)?;
    Ok(maps_from_abscissa(field, abscissa, &isogeny.tangent()?.1[0][0]))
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
        let image = isogeny.apply(&VarietyPoint::from(jacobian.difference(&point, origin)))?;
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
