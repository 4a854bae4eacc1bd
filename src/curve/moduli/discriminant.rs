//! The discriminant of a model y² + hy = f: the polynomial over Z that is 2^4g times that of the form f + h²/4.

use crate::algebra::{Fe, Poly, PolyRing, Ring};
use crate::curve::Curve;
use crate::runtime::draws::OrMiss;
use crate::runtime::error::Result;

const STAGE: &str = "the discriminant";

pub fn discriminant(curve: &Curve) -> Result<Fe> {
    let (k, polys, genus) = (curve.field(), curve.polys(), curve.genus());
    let Some([f, h]) = curve.sides() else {
        bail!("a discriminant is that of a model y^2 + h*y = f"; "give the curve as curve(K, f) or curve(K, f, h)")
    };
    if !curve.is_hyperelliptic() {
        return in_even_characteristic(curve, &f, &h);
    }
    let f = &curve.model().f;
    let root_at_infinity = if f.degree() % 2 == 1 { k.square(&polys.leading(f)) } else { k.one() };
    Ok(calc!(k; k.pow(&k.integer(16), genus as u64) * root_at_infinity * polys.discriminant(f).or_fault(STAGE)?))
}

/// Modulo 2 it is the product of f′² + f·h′² over the roots of h, times the leading coefficient of h to the power 4g.
/// A map of determinant 1 keeps it, and moves those roots away from infinity.
fn in_even_characteristic(curve: &Curve, f: &Poly<Fe>, h: &Poly<Fe>) -> Result<Fe> {
    let (base, genus) = (curve.field(), curve.genus());
    if f.degree() > 2 * genus + 2 || h.degree() > genus + 1 {
        return Ok(base.zero());
    }
    let field = base.at_least(genus as f64 + 2.0)?;
    let (k, polys) = (&field, PolyRing(&field));
    let [f, h] = [f, h].map(|part| k.embed_poly(base, part));
    let free = k.elements().find(|x| !k.is_zero(&polys.evaluate(&h, x))).or_fault(STAGE)?;
    let [f, h] = [(f, 2), (h, 1)].map(|(part, n)| polys.reverse(&polys.translate(&part, &free), n * (genus + 1)));
    let [df, dh] = [&f, &h].map(|part| polys.derivative(part));
    let product = polys.resultant(&polys.normalise(&h), &calc!(polys; df * df + f * dh * dh)).or_fault(STAGE)?;
    k.restrict(base, &k.mul(&product, &k.pow(&polys.leading(&h), 4 * genus as u64))).or_fault(STAGE)
}
