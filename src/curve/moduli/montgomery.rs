//! The Montgomery models y² = x³ + Ax² + x of a curve of genus 1.

use super::normal::Normal;
use crate::algebra::{Fe, Ring};
use crate::curve::Curve;
use crate::runtime::draws::OrMiss;
use crate::runtime::error::Result;
use crate::runtime::sorting::Arrange;

/// Every A, in order. In characteristic 2 there is none, as the equation is singular.
///
/// On y² = f with f monic, the point (0, 0) comes from a root α of f, and x = α + sX gives s³(X³ + AX² + X) if
/// s² = f′(α). That is the same curve, and not its twist, if s is a square.
pub fn montgomery_coefficients(curve: &Curve) -> Result<Vec<Fe>> {
    let (k, polys) = (curve.field(), curve.polys());
    if curve.genus() != 1 {
        bail!("a Montgomery model is that of a curve of genus 1, and this has genus {}", curve.genus());
    }
    if !k.characteristic().bit(0) {
        return Ok(Vec::new());
    }
    let [c0, c1, c2, c3] = polys.padded(&Normal::new(curve)?.equation.f);
    let monic = polys.poly(vec![calc!(k; c0 * c3 * c3), k.mul(&c1, &c3), c2.clone(), k.one()]);
    let mut found = Vec::new();
    for root in polys.roots(&monic) {
        let Some(s) = k.sqrt(&polys.evaluate(&polys.derivative(&monic), &root)) else { continue };
        for s in [k.neg(&s), s].iter().filter(|s| k.sqrt(s).is_some()) {
            found.push(k.div(&calc!(k; 3 * root + c2), s).or_fault("the Montgomery models")?);
        }
    }
    found.arrange_by(|a| k.sort_key(a));
    found.dedup();
    Ok(found)
}
