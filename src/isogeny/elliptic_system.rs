//! The differential system of a map from a curve of genus 2 to an elliptic curve, solved term by term.

use super::differential::next_odd_coefficient;
use super::fractions::RationalMaps;
use super::residues::{Expansion, Residues};
use crate::algebra::{Fe, Gf, Poly, Ring};
use crate::context::Random;
use crate::curve::{Model, Mumford};

/// Initial conditions for a map (u, v) ↦ (X, vY).
pub struct EllipticSystem {
    /// The source is v² = f.
    pub f: Poly<Fe>,
    /// The target is y² = c, for a monic cubic c.
    pub cubic: Model<Gf>,
    /// The pull-back of dx/y is (λ₀ + λ₁u)·du/v.
    pub lambda: [Fe; 2],
    /// Points of the source, each with its image.
    pub starts: Vec<([Fe; 2], Mumford<Fe>)>,
}

/// X has the degree of the map, so this many terms determine it.
pub fn elliptic_terms_needed(degree: u64) -> usize {
    2 * degree as usize + 2
}

/// The coefficient of tⁿ in a·b, where both are known that far, or are shorter polynomials.
fn convolution(r: &Gf, a: &[Fe], b: &[Fe], n: usize) -> Fe {
    let top = n.min(b.len().saturating_sub(1));
    r.dot(a.iter().skip(n - top).zip(b.iter().take(top + 1).rev()))
}

impl EllipticSystem {
    /// The map of this degree, over `field`. The starts share the terms that it needs.
    pub fn rational_maps(&self, field: &Gf, degree: u64, random: &mut Random) -> Option<RationalMaps> {
        let (k, terms) = (&self.cubic.ring, elliptic_terms_needed(degree).div_ceil(self.starts.len()));
        let expansions = self.starts.iter().map(|(point, image)| self.integrate(point, image, terms));
        Residues::join(k, &expansions.collect::<Option<Vec<_>>>()?)?.to_elliptic_curve(k, field, degree, random)
    }

    /// [X, Y] near a point, from X′ = λY and 2f·Y′ + f′·Y = λ·c′(X).
    fn integrate(&self, [u0, v0]: &[Fe; 2], image: &Mumford<Fe>, terms: usize) -> Option<Expansion<2>> {
        let (k, polys) = (&self.cubic.ring, self.cubic.polys());
        let ([minus_x, _], [_, c1, c2]) = (image.u.coefficients(), polys.padded(&self.cubic.f)) else { return None };
        let (f, scale) = (polys.translate(&self.f, u0), k.inverse(&k.square(v0))?);
        let lambda = [calc!(k; self.lambda[0] + self.lambda[1] * u0), self.lambda[1].clone()];
        let (mut x, mut y, mut slope) = (vec![k.neg(minus_x)], vec![k.div(&polys.leading(&image.v), v0)?], Vec::new());
        for n in 0..terms - 1 {
            crate::interrupt::poll();
            slope.push(calc!(k; 3 * convolution(k, &x, &x, n) + 2 * c2 * x[n] + c1 * k.integer(i64::from(n == 0))));
            x.push(k.divide_exactly(&convolution(k, &y, &lambda, n), &(n + 1).into())?);
            y.push(next_odd_coefficient(k, f.coefficients(), 0, &scale, &y, &convolution(k, &slope, &lambda, n))?);
        }
        Some(Expansion { u0: u0.clone(), terms, series: [polys.poly(x), polys.poly(y)] })
    }
}
