//! Vélu's formulas over Q in Kohel's form, for a kernel of prime order on y² = c·g with a monic cubic g.

use super::integers::over;
use super::maps::{RING, derivative, fraction, scalars};
use super::{Curve, Kernel, Polynomial, Q, QX, RationalFunction, Variety};
use crate::algebra::{Matrix, PolyRing, Rational, Ring, Scalars};

/// The numerator N of the abscissa N/ψ² of the image, or N/ψ for l = 2, and the monic cubic of the codomain.
fn formulas(g: &Polynomial, psi: &Polynomial, l: u64) -> (Polynomial, Polynomial) {
    let (x, slope, derivative) = (QX.x(), QX.derivative(g), QX.derivative(psi));
    let [t, u] = if l == 2 { [slope, QX.zero()] } else { [QX.times(2, &slope), QX.times(4, g)] };
    // Σ r(a)/(x − a), over the roots a of ψ, is this numerator over ψ.
    let sum = |r: &Polynomial| QX.reduce(&QX.mul(r, &derivative), psi);
    let total = |r: &Polynomial| QX.coefficient(&sum(r), psi.degree() - 1);
    let (v, w) = (total(&t), total(&calc!(QX; u + x * t)));
    let cubic = QX.sub(g, &QX.poly(vec![calc!(Q; 4 * QX.coefficient(g, 2) * v + 7 * w), Q.times(5, &v)]));
    let (simple, double) = (calc!(QX; x * psi + sum(&t)), sum(&u));
    (if l == 2 { simple } else { calc!(QX; (simple - QX.derivative(&double)) * psi + double * derivative) }, cubic)
}

impl Kernel {
    /// From a monic polynomial, if the formulas land on the codomain, which is checked exactly. Its degree is (l − 1)/2, or it
    /// is a factor of the cubic.
    pub(super) fn of_polynomial(curve: &Curve, psi: Polynomial) -> Option<Kernel> {
        let completed = curve.completed();
        let g = QX.normalise(&completed);
        let level = if QX.reduce(&g, &psi).is_zero() { 2 } else { 2 * psi.degree() as u64 + 1 };
        let (numerator, cubic) = formulas(&g, &psi, level);

        // X = N/D must satisfy g·X′² = cubic(X).
        let polys = PolyRing(&Scalars::Rationals);
        let [n, root, g] = [&numerator, &psi, &g].map(scalars);
        let d = if level == 2 { root } else { polys.square(&root) };
        let [a6, a4, a2] = QX.padded(&cubic).map(|c| scalars(&QX.constant(c)));
        let slope = calc!(polys; polys.derivative(&n) * d - n * polys.derivative(&d));
        let holds =
            calc!(polys; g * slope * slope) == calc!(polys; d * (n * n * (n + a2 * d) + d * d * (a4 * n + a6 * d)));

        let quotient = Variety::Jacobian(curve.with_completed(&QX.scale(&cubic, &QX.leading(&completed))));
        holds.then(|| Kernel {
            curve: curve.clone(),
            level,
            polynomial: Some(psi),
            quotient,
            tangent: Matrix::identity(&Q, 1),
        })
    }

    /// In genus 1: the [X, Y] of the map (x, y) ↦ (X, y·Y) onto a model of the quotient, that multiplies dx/y by t.
    pub(super) fn elliptic_maps(&self, psi: &Polynomial, target: &Curve, t: &Rational) -> Vec<RationalFunction> {
        let (source, target) = (self.curve.completed(), target.completed());
        let (numerator, cubic) = formulas(&QX.normalise(&source), psi, self.level);
        // The change of model is x ↦ ax + b, and y ↦ (a/t)·y.
        let a = over(&QX.leading(&source), &calc!(Q; QX.leading(&target) * t * t));
        let b =
            over(&calc!(Q; a * QX.coefficient(&cubic, 2) - QX.coefficient(&QX.normalise(&target), 2)), &Q.integer(3));
        let below = QX.pow(psi, if self.level == 2 { 1 } else { 2 });
        let abscissa = fraction(&QX.add(&QX.scale(&numerator, &a), &QX.scale(&below, &b)), &below);
        let ordinate = RING.mul(&derivative(&abscissa), &fraction(&QX.one(), &QX.constant(t.clone())));
        vec![abscissa, ordinate]
    }
}
