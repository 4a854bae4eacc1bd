//! Isogenies of prime degree between elliptic curves, by Vélu's formulas.

use super::QuotientMap;
use super::RationalMaps;
use super::maps::fractions::RationalFunction;
use super::maps::image::Component;
use crate::algebra::{Fe, Fractions, Gf, Matrix, Poly, PolyRing, Ring};
use crate::curve::Curve;
use crate::quotient::Lagrangian;
use crate::runtime::draws::Meaning;
use crate::runtime::error::Result;
use crate::runtime::limits;

const STAGE: &str = "Vélu's formulas";

fn product(polys: PolyRing<Gf>, factors: &[Poly<Fe>]) -> Poly<Fe> {
    match factors {
        [] => polys.one(),
        [only] => only.clone(),
        _ => {
            let (left, right) = factors.split_at(factors.len() / 2);
            polys.mul(&product(polys, left), &product(polys, right))
        }
    }
}

/// The map (x, y) ↦ (X, y·X′/`tangent`), which multiplies dx/y by `tangent`.
pub fn maps_from_abscissa(k: &Gf, abscissa: RationalFunction, tangent: &Fe) -> RationalMaps {
    let polys = PolyRing(k);
    let (top, bottom) = (&abscissa.numerator, &abscissa.denominator);
    let slope = calc!(polys; polys.derivative(top) * bottom - top * polys.derivative(bottom));
    let ordinate = Fractions(polys).fraction(slope, polys.scale(&polys.square(bottom), tangent));
    RationalMaps::new(k, vec![abscissa, ordinate])
}

/// From y² = c·g, for a monic cubic g, onto the curve with the same c and the same coefficient of x². It keeps dx/y.
pub fn quotient_map(kernel: &Lagrangian) -> Result<QuotientMap> {
    let (source, l) = (kernel.jacobian().curve(), kernel.l());
    if l > limits::ELLIPTIC_PRIME {
        bail!("l = {l} is above {}, the limit for an isogeny of elliptic curves", limits::ELLIPTIC_PRIME);
    }
    let (k, polys, top) = (source.field(), source.polys(), kernel.field_of_points());
    let f = &source.model().f;
    let g = polys.normalise(f);
    let slope = polys.derivative(&g);

    // D = ∏(x − x(Q)) over the non-zero points Q of the kernel.
    let linear: Vec<Poly<Fe>> = kernel.points().skip(1).map(|point| point.pair().u.clone()).collect();
    let d = top.restrict_poly(k, &product(PolyRing(top), &linear)).or_fault(STAGE)?;
    let (d1, d2) = (polys.derivative(&d), polys.derivative(&polys.derivative(&d)));
    // Σ h(x(Q)) is the coefficient of 1/x in h·D′/D.
    let sum = |h: &Poly<Fe>| polys.coefficient(&polys.reduce(&polys.mul(h, &d1), &d), d.degree() - 1);
    let x = polys.x();
    let t = sum(&slope);
    let w = sum(&calc!(polys; 2 * g + x * slope));
    let [g0, g1, g2] = polys.padded(&g);
    let cubic = polys.poly(vec![calc!(k; g0 - 4 * g2 * t - 7 * w), calc!(k; g1 - 5 * t), g2, k.one()]);
    let curve = Curve::plain(k, polys.scale(&cubic, &polys.leading(f))).ok().or_fault(STAGE)?;

    // X = l·x − Σx(Q) − g′·D′/D − 2g·(D′/D)′.
    let whole = polys.poly(vec![k.neg(&sum(&x)), k.integer(l as i64)]);
    let numerator = calc!(polys; whole * d * d - slope * d1 * d - 2 * g * (d2 * d - d1 * d1));
    let maps = maps_from_abscissa(k, Fractions(polys).fraction(numerator, polys.square(&d)), &k.one());
    let components = vec![Component { curve, maps }];
    Ok(QuotientMap { kernel: kernel.clone(), components, tangent: Matrix::identity(k, 1), is_centred: true })
}
