//! The basis of differentials of a curve of genus 3: (1, x, x²)·dx/y on y² = f, and (x, y, 1)·dx/F_y on a quartic F.

use crate::algebra::{Fe, Matrix, PolyRing, Ring};
use crate::curve::{Curve, CurveFunction, Divisor, Place};
use crate::runtime::draws::{Attempt, OrMiss};
use crate::runtime::error::Result;
use crate::runtime::items::Gather;

/// Whether a plane curve of genus 3 has a model of degree 4, which is then smooth.
pub fn is_quartic(curve: &Curve) -> bool {
    !curve.is_swapped() && curve.plane_equation().iter().enumerate().all(|(j, c)| c.is_zero() || c.degree() + j <= 4)
}

/// The divisor of dx/y or dx/F_y, which lies at infinity.
pub fn canonical_divisor(curve: &Curve) -> Result<Divisor> {
    if curve.is_hyperelliptic() {
        return curve.canonical_divisor();
    }
    let [x, y] = curve.coordinate_functions();
    let poles = |place: Place| Ok((place.clone(), -curve.valuation(&x, &place)?.min(curve.valuation(&y, &place)?)));
    curve.places_at_infinity()?.into_iter().map(poles).gather()
}

/// At each of some rational points, dx/y or dx/F_y over dt, and the basis over dt. Here t is the uniformiser.
pub fn tangent_vectors(curve: &Curve, places: &[Place]) -> Attempt<(Vec<Fe>, Matrix<Fe>)> {
    let (k, polys) = (curve.field(), curve.polys());
    let abscissa: CurveFunction = curve.functions().polynomial(&polys.x());
    let (mut scales, mut vectors) = (Vec::new(), Vec::new());
    for place in places {
        let [x, y] = curve.coordinates(place).or_special()?;
        let (valuation, terms) = curve.expand(&abscissa, &curve.point_of(place)?, 2);
        (valuation == 0).or_special()?;
        let in_y = PolyRing(&polys).poly(curve.plane_equation());
        let slope = polys.evaluate(&polys.derivative(&polys.map(&in_y, |c| polys.evaluate(c, &x))), &y);
        // On y² + hy = f, F_y is twice the y of the completed square.
        let (numerator, basis) = match curve.is_hyperelliptic() {
            true => (k.times(2, &terms[1]), [k.one(), x.clone(), k.square(&x)]),
            false => (terms[1].clone(), [x, y, k.one()]),
        };
        let scale = k.div(&numerator, &slope).or_special()?;
        vectors.push(basis.iter().map(|entry| k.mul(entry, &scale)).gather());
        scales.push(scale);
    }
    Ok((scales, Matrix::from_rows(vectors)))
}
