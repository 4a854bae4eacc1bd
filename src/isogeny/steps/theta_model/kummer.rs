//! The Kummer surface of y² = f in the coordinates of Cassels and Flynn, with a tangent vector that keeps the sign.
//!
//! A class (x² − sx + p, v₁x + v₀) has the coordinates (1 : s : p : k). Along the invariant derivation dual to Σ x dx/y,
//! s′ = v₁ and p′ = −v₀. So a point of the Kummer surface and that derivative give the class back, with no square root.

use crate::algebra::{Fe, Gf, Ring};
use crate::curve::{Class, Jacobian, Mumford};

/// Projective coordinates.
pub type Point<E> = [E; 4];

/// Coordinates, and their derivative along that derivation.
pub type WithDerivative<E> = [Point<E>; 2];

/// For a class with two affine points.
pub fn with_derivative(class: &Class) -> Option<WithDerivative<Fe>> {
    let (k, polys) = (class.field(), class.jacobian().curve().polys());
    let [p, minus_s, _] = class.pair().u.coefficients() else { return None };
    let [v0, v1] = polys.padded(&class.pair().v);
    let [_, _, f2, f3, f4, f5, f6] = polys.padded(&class.jacobian().model().f);
    let s = k.neg(minus_s);
    let d = calc!(k; s * s - p);
    let fourth = calc!(k; v1 * v1 - f2 - s * (f3 + f4 * s) - d * (f5 * s + f6 * d));
    let fourth_derivative = calc!(k; -v1 * p * (f5 + 2 * f6 * s) - v0 * (f5 * s + 2 * f6 * d));
    Some([[k.one(), s, p.clone(), fourth], [k.zero(), v1, k.neg(&v0), fourth_derivative]])
}

pub fn point(class: &Class) -> Option<Point<Fe>> {
    with_derivative(class).map(|[point, _]| point)
}

/// The Mumford pair with these coordinates and this derivative, if it has two affine points.
pub fn pair(k: &Gf, [point, derivative]: &WithDerivative<Fe>) -> Option<Mumford<Fe>> {
    let polys = crate::algebra::PolyRing(k);
    let scale = k.inverse(&point[0])?;
    let [s, p] = [1, 2].map(|i| k.mul(&point[i], &scale));
    let v1 = calc!(k; (derivative[1] - s * derivative[0]) * scale);
    let v0 = calc!(k; (p * derivative[0] - derivative[2]) * scale);
    Some(Mumford { u: polys.poly(vec![p, k.neg(&s), k.one()]), v: polys.poly(vec![v0, v1]), tilt: 0 })
}

/// The class of a pair, once it is seen to lie on the curve.
pub fn checked_class(jacobian: &Jacobian, pair: Mumford<Fe>) -> Option<Class> {
    let polys = jacobian.curve().polys();
    polys.reduce(&calc!(polys; pair.v * pair.v - jacobian.model().f), &pair.u).is_zero().then(|| jacobian.class(pair))
}
