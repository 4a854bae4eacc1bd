//! The j-invariant of a curve of genus 1.

use crate::algebra::{Fe, Matrix, Poly, Ring};
use crate::curve::{Curve, CurveFunction, Divisor};
use crate::runtime::draws::Meaning;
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

/// From functions x and y with poles of order 2 and 3 at one point, which a curve of genus 1 over a finite field has. Their
/// relation is Weierstrass's equation, and Tate's formulas give j in every characteristic.
fn of_weierstrass_model(curve: &Curve) -> Result<Fe> {
    const STAGE: &str = "the j-invariant";
    let (k, polys, functions) = (curve.field(), curve.polys(), curve.functions());
    let origin = curve.points().next().or_fault(STAGE)?;
    let with_pole = |order: i64| {
        let space = curve.riemann_roch(&Divisor::from(origin.clone()).times(order))?;
        space.into_iter().find(|f| curve.valuation(f, &origin).is_ok_and(|own| own == -order)).or_fault(STAGE)
    };
    let (x, y) = (with_pole(2)?, with_pole(3)?);
    let (xx, xy, yy) = (functions.square(&x), functions.mul(&x, &y), functions.square(&y));
    let monomials = [functions.one(), x.clone(), y, xx.clone(), xy, functions.mul(&xx, &x), yy];

    // Their coefficients, over a common denominator.
    let denominator = monomials.iter().fold(polys.one(), |lcm, f| polys.lcm(&lcm, &f.denominator));
    let cleared = |f: &CurveFunction| -> Vec<Poly<Fe>> {
        f.numerator.iter().map(|c| polys.mul(c, &polys.quotient(&denominator, &f.denominator))).collect()
    };
    let columns = monomials.each_ref().map(cleared);
    let length = 1 + columns.iter().flatten().map(Poly::degree).max().unwrap_or(0);
    let height = length * columns.iter().map(Vec::len).max().unwrap_or(0);
    let entry = |row: usize, column: usize| {
        columns[column].get(row / length).map_or_else(|| k.zero(), |c| polys.coefficient(c, row % length))
    };
    let relation = Matrix::from_fn(height, 7, entry).null_space(k).pop().or_fault(STAGE)?;

    // It reads y² + a₁xy + a₃y = c·x³ + …, and multiplying x and y by c makes c one.
    let [r0, r2, r3, r4, a1, r6, _] = <[Fe; 7]>::try_from(relation).ok().or_fault(STAGE)?;
    let (a2, a3, a4, a6) = (k.neg(&r4), calc!(k; -r3 * r6), k.mul(&r2, &r6), calc!(k; -r0 * r6 * r6));
    let (b2, b4, b6) = (calc!(k; a1 * a1 + 4 * a2), calc!(k; 2 * a4 + a1 * a3), calc!(k; a3 * a3 + 4 * a6));
    let b8 = calc!(k; b2 * a6 - a1 * a3 * a4 + a2 * a3 * a3 - a4 * a4);
    let discriminant = calc!(k; 9 * b2 * b4 * b6 - b2 * b2 * b8 - 8 * b4 * b4 * b4 - 27 * b6 * b6);
    k.div(&k.pow(&calc!(k; b2 * b2 - 24 * b4), 3), &discriminant).or_fault(STAGE)
}
