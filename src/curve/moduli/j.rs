//! The j-invariant of a curve of genus 1.

use super::normal::Normal;
use crate::algebra::{Fe, Ring};
use crate::curve::Curve;
use crate::curve::elliptic::Weierstrass;
use crate::runtime::draws::OrMiss;
use crate::runtime::error::Result;

/// 256·I³/Δ, for the invariant I and the discriminant Δ of f as a binary quartic. It holds in characteristic 3 too.
pub fn j_invariant(curve: &Curve) -> Result<Fe> {
    if curve.genus() != 1 {
        bail!("the j-invariant is that of a curve of genus 1, and this has genus {}", curve.genus(); "igusa_invariants(C) serves in genus 2");
    }
    if !curve.is_hyperelliptic() {
        return of_weierstrass_model(curve);
    }
    let (k, polys, f) = (curve.field(), curve.polys(), &curve.model().f);
    let [c0, c1, c2, c3, c4] = polys.padded(f);
    let invariant = calc!(k; 12 * c4 * c0 - 3 * c3 * c1 + c2 * c2);
    let root_at_infinity = if f.degree() == 3 { k.square(&c3) } else { k.one() };
    let discriminant = k.mul(&polys.discriminant(f).or_fault("the j-invariant")?, &root_at_infinity);
    k.div(&k.times(256, &k.pow(&invariant, 3)), &discriminant).or_fault("the j-invariant")
}

/// By Tate's formulas, in every characteristic.
fn of_weierstrass_model(curve: &Curve) -> Result<Fe> {
    const STAGE: &str = "the j-invariant";
    let k = curve.field();
    let equation = Normal::new(curve)?.equation.tidy();
    let equation = Weierstrass { field: k.clone(), g: equation.f, h: equation.h, c: k.one() };
    let [b2, b4, ..] = equation.b_invariants();
    k.div(&k.pow(&calc!(k; b2 * b2 - 24 * b4), 3), &equation.discriminant()).or_fault(STAGE)
}
