//! The rational maps of an isogeny. Those of a dual or a composite come from its tangent matrix and the images of a few points.

use std::collections::BTreeMap;

use num_bigint::Sign;

use crate::algebra::{Fe, Fraction, Fractions, Interpolation, PolyRing, Ring};
use crate::curve::{Class, Curve, Jacobian, Place};
use crate::isogeny::steps::setting::quintic_model;
use crate::isogeny::steps::system::differential::{System, starts_needed};
use crate::isogeny::steps::system::elliptic::{EllipticSystem, elliptic_terms_needed};
use crate::isogeny::steps::system::reconstruction::terms_needed;
use crate::runtime::items::{Gather, gathered};

use crate::isogeny::{Isogeny, RationalMaps, VarietyPoint, check_elliptic, check_source};
use crate::runtime::draws::{DRAWS, OrMiss, Random, private_random, retry, unless_special};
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
        let maps = match self.only_step().map_or(Ok(None), |step| step.rational_maps())? {
            Some(maps) if self.multiplier.sign() == Sign::Plus => maps,
            Some(maps) if source.is_hyperelliptic() => maps.iter().map(RationalMaps::neg).gather(),
            _ => maps_from_images(self, source)?,
        };
        let completed = |maps: RationalMaps| {
            if source.genus() == 1 {
                return maps;
            }
            let f = maps.field.embed_poly(source.field(), &source.model().f);
            maps.with_norm(&f)
        };
        let maps = maps.into_iter().map(completed).gather();
        Ok(self.maps.get_or_init(|| maps))
    }
}

fn maps_from_images(isogeny: &Isogeny, source: &Curve) -> Result<Vec<RationalMaps>> {
    if source.genus() > 2 {
        bail!("in genus 3 an image comes from a sum over the kernel, and no fractions are computed"; "phi(a) is the image of a class");
    }
    let Some(level) = isogeny.level()?.filter(|level| level.bits() > 0) else {
        bail!("rational maps are computed for an isogeny of some level, and this map has none"; "phi(a) is the image of a class")
    };
    let limit = if source.genus() == 1 { limits::ELLIPTIC_MAPS_LEVEL } else { limits::MAPS_LEVEL };
    let Some(level) = u64::try_from(level).ok().filter(|&level| level <= limit) else {
        bail!("the fractions would have degree above {}, which is the limit", source.genus() as u64 * limit)
    };
    if source.genus() == 1 {
        return Ok(vec![interpolate(isogeny, source, level as usize)?]);
    }
    [source, isogeny.end().curve(0)].into_iter().filter(|curve| curve.genus() == 2).try_for_each(check_source)?;
    if !isogeny.is_separable()? {
        bail!("the fractions come from the differential system, and an inseparable isogeny has none"; "phi(a) is the image of a class");
    }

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
            points.iter().map(|(point, image)| (point.clone(), image.classes()[index].pair().clone())).gather();
        let maps = if is_split {
            let lambda = [0, 1].map(|row| tangent[row][index].clone());
            EllipticSystem { f, cubic: target, lambda, starts }.rational_maps(field, level, random)
        } else {
            System { ring: k.clone(), f, h: target.f, tangent: tangent.clone(), starts, gaussian: None }
                .rational_maps(field, level, random)
        };
        unless_special(maps)?.or_fault("the choice of regular points")
    };
    (0..isogeny.codomain().factors().len()).map(solve).gather()
}

/// Between elliptic curves, X has the degree n of the isogeny, and Y and Z at most 3n/2. Twice as many values determine each.
fn interpolate(isogeny: &Isogeny, source: &Curve, n: usize) -> Result<RationalMaps> {
    const STAGE: &str = "the interpolation of an isogeny";
    [source, isogeny.end().curve(0)].into_iter().try_for_each(check_elliptic)?;
    let (field, is_odd, tangent) = (isogeny.field(), source.is_hyperelliptic(), isogeny.tangent()?.1[0][0].clone());
    // A map that multiplies dx/y by a unit has Y = X′ over that unit.
    let needs_ordinates = !is_odd || field.is_zero(&tangent);
    let count = if needs_ordinates { 3 * n + 3 } else { 2 * n + 1 };
    let k = &field.at_least(32.0 * count as f64 + 200.0)?;
    let (jacobian, target) = (Jacobian::new(source).base_change(k)?, Jacobian::new(isogeny.end().curve(0)));
    let (random, task) = (&mut private_random(), Task::new("mapping points", count as u64));
    let mut values: BTreeMap<Fe, [Fe; 3]> = BTreeMap::new();
    while values.len() < count {
        let (x, row) = retry("find the rational maps", || {
            let point = jacobian.above(&k.random(random)).or_special()?;
            let [x, y] = point.affine().filter(|[x, _]| !values.contains_key(x)).or_special()?;
            let image = target.adopt(&isogeny.apply(&point.clone().into())?.classes()[0])?;
            let [new_x, new_y] = image.affine().or_special()?;
            let [other, new_other] = [point, image].map(|own| own.neg().affine().expect("it is not zero")[1].clone());
            let slope = k.div(&k.sub(&new_y, &new_other), &k.sub(&y, &other)).or_special()?;
            Ok((x, [new_x, slope.clone(), calc!(k; new_y - slope * y)]))
        })?;
        values.insert(x, row);
        task.advance(1);
    }
    let interpolation = Interpolation::new(k, &gathered(values.keys().cloned())).or_fault(STAGE)?;
    let fraction = |index: usize| -> Result<_> {
        let column: Vec<Fe> = values.values().map(|row| row[index].clone()).gather();
        let (numerator, denominator) = interpolation.fraction(&column).or_fault(STAGE)?;
        Fraction { numerator, denominator }.try_map(|f| k.restrict_poly(field, f)).or_fault(STAGE)
    };
    if needs_ordinates {
        return Ok(RationalMaps::new(field, (0..if is_odd { 2 } else { 3 }).map(fraction).gather::<Result<_>>()?));
    }
    let (polys, abscissa) = (PolyRing(field), fraction(0)?);
    let (top, bottom) = (&abscissa.numerator, &abscissa.denominator);
    let slope = calc!(polys; polys.derivative(top) * bottom - top * polys.derivative(bottom));
    let ordinate = Fractions(polys).fraction(slope, polys.scale(&polys.square(bottom), &tangent));
    Ok(RationalMaps::new(field, vec![abscissa, ordinate]))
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
