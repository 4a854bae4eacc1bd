//! An equation y² + hy = f for a curve of genus g that has a function x of degree 2, with deg f ≤ 2g + 2 and
//! deg h ≤ g + 1. In odd characteristic, h is zero.

use super::normal::relations;
use crate::algebra::{Fe, Poly, Ring};
use crate::curve::{Curve, CurveFunction, Divisor};
use crate::runtime::draws::{DRAWS, Meaning, private_random};
use crate::runtime::error::Result;

const STAGE: &str = "the equation y^2 + h*y = f of the curve";

pub struct DoubleCover {
    pub f: Poly<Fe>,
    pub h: Poly<Fe>,
}

/// A basis of the functions whose poles are at most a canonical divisor.
pub fn canonical_functions(curve: &Curve) -> Result<Vec<CurveFunction>> {
    curve.riemann_roch(&curve.canonical_divisor()?)
}

impl DoubleCover {
    fn new(curve: &Curve, f: Poly<Fe>, h: Poly<Fe>) -> DoubleCover {
        let (k, polys) = (curve.field(), curve.polys());
        if !k.characteristic().bit(0) {
            return DoubleCover { f, h };
        }
        DoubleCover { f: polys.add(&f, &polys.scale(&polys.square(&h), &k.reciprocal(4))), h: polys.zero() }
    }

    /// The curve's own equation, if it is one.
    pub fn given(curve: &Curve) -> Option<DoubleCover> {
        let [f, h] = curve.sides()?;
        let DoubleCover { f, h } = DoubleCover::new(curve, f, h);
        (f.degree() <= 2 * curve.genus() + 2 && h.degree() <= curve.genus() + 1).then_some(DoubleCover { f, h })
    }

    /// With this function of degree 2 as x. Then y is any function that has at most the poles of x^(g + 1), and is no
    /// polynomial in x.
    pub fn with_abscissa(curve: &Curve, x: &CurveFunction) -> Result<DoubleCover> {
        let poles = curve.divisor_of(x)?.meet(&Divisor::default());
        DoubleCover::with_ordinate_in(curve, x, &poles.times(-1 - curve.genus() as i64))
    }

    fn with_ordinate_in(curve: &Curve, x: &CurveFunction, poles: &Divisor) -> Result<DoubleCover> {
        let (k, polys, functions) = (curve.field(), curve.polys(), curve.functions());
        let (in_f, in_h) = (2 * curve.genus() + 3, curve.genus() + 2);
        let times_powers = |start: CurveFunction| std::iter::successors(Some(start), |f| Some(functions.mul(f, x)));
        let equation = |y: CurveFunction| {
            let terms = times_powers(functions.one()).take(in_f).chain(times_powers(y.clone()).take(in_h));
            let terms: Vec<_> = terms.chain([functions.square(&y)]).collect();
            let [mut only] = relations(curve, &terms).try_into().ok()?;
            let scale = k.inverse(&only.pop()?)?;
            let [f, h] = [&only[..in_f], &only[in_f..]].map(|part| polys.scale(&polys.poly(part.to_vec()), &scale));
            Some(DoubleCover::new(curve, polys.neg(&f), h))
        };
        curve.riemann_roch(poles)?.into_iter().find_map(equation).or_fault(STAGE)
    }

    /// For genus 1: f is a cubic, and h is at most linear.
    pub fn of_genus_one(curve: &Curve) -> Result<DoubleCover> {
        if let Some(own) = DoubleCover::given(curve).filter(|own| own.f.degree() == 3 && own.h.degree() <= 1) {
            return Ok(own);
        }
        // A large field may have no point above its first few elements.
        let random = &mut private_random();
        let drawn = (0..DRAWS).flat_map(|_| curve.points_over(Some(curve.field().random(random))));
        let origin = curve.points_over(None).into_iter().chain(drawn).next().or_else(|| curve.points().next());
        let origin = Divisor::from(origin.or_fault(STAGE)?);
        let is_constant = |f: &CurveFunction| !relations(curve, &[curve.functions().one(), f.clone()]).is_empty();
        let x = curve.riemann_roch(&origin.times(2))?.into_iter().find(|f| !is_constant(f)).or_fault(STAGE)?;
        DoubleCover::with_ordinate_in(curve, &x, &origin.times(3))
    }

    pub fn of_genus_two(curve: &Curve) -> Result<DoubleCover> {
        if let Some(own) = DoubleCover::given(curve) {
            return Ok(own);
        }
        let [first, second] = canonical_functions(curve)?.try_into().ok().or_fault(STAGE)?;
        DoubleCover::with_abscissa(curve, &curve.functions().div(&first, &second).or_fault(STAGE)?)
    }
}
