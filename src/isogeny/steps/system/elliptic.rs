//! The differential system of a map from a curve of genus 1 or 2 to an elliptic curve, solved term by term.

use super::differential::{convolution, next_odd_coefficient};
use super::reconstruction::{Expansion, Residues};
use crate::algebra::{Fe, Gf, Poly, PolyRing, Ring};
use crate::curve::{Model, Mumford};
use crate::isogeny::steps::maps::fractions::RationalMaps;
use crate::runtime::draws::{Attempt, Miss, OrMiss, Random};
use crate::runtime::interrupt;
use crate::runtime::items::Gather;

/// Initial conditions for a map (u, v) ↦ (X, vY).
pub struct EllipticSystem {
    /// The source is v² = f.
    pub f: Poly<Fe>,
    /// The target is y² = c, for a cubic c.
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

impl EllipticSystem {
    /// The map of this degree, over `field`. Each start gives an equal part of the terms that it needs.
    pub fn rational_maps(&self, field: &Gf, degree: u64, random: &mut Random) -> Attempt<RationalMaps> {
        let k = &self.cubic.ring;
        let terms = elliptic_terms_needed(degree).div_ceil(self.starts.len());
        let expansions = self.starts.iter().map(|(point, image)| self.integrate(point, image, terms));
        let residues = Residues::join(k, &expansions.gather::<Attempt<Vec<_>>>()?).or_special()?;
        Ok(residues.to_elliptic_curve(k, field, degree, random)?)
    }

    /// [X, Y] near a point, from X′ = λY and 2f·Y′ + f′·Y = λ·c′(X). A start whose image is 0 is special.
    fn integrate(&self, [u0, v0]: &[Fe; 2], image: &Mumford<Fe>, terms: usize) -> Attempt<Expansion<2>> {
        let k = &self.cubic.ring;
        let polys = PolyRing(k);
        let [minus_x, _] = image.u.coefficients() else { return Err(Miss::Special) };
        let over_v0 = k.inverse(v0).or_special()?;
        let over_f0 = k.square(&over_v0);
        let f = polys.translate(&self.f, u0);
        let lambda = [calc!(k; self.lambda[0] + self.lambda[1] * u0), self.lambda[1].clone()];
        let [_, c1, c2, c3] = polys.padded(&self.cubic.f);

        let mut x = vec![k.neg(minus_x)];
        let mut y = vec![k.mul(&polys.leading(&image.v), &over_v0)];
        // c′(X) = 3c₃X² + 2c₂X + c₁.
        let mut slope = Vec::new();
        for n in 0..terms - 1 {
            interrupt::poll();
            let constant = if n == 0 { c1.clone() } else { k.zero() };
            slope.push(calc!(k; 3 * c3 * convolution(k, &x, &x, n) + 2 * c2 * x[n] + constant));
            x.push(k.divide_exactly(&convolution(k, &y, &lambda, n), n as u64 + 1).or_fault("the system in genus 1")?);
            y.push(next_odd_coefficient(k, f.coefficients(), 0, &over_f0, &y, &convolution(k, &slope, &lambda, n))?);
        }
        Ok(Expansion { u0: u0.clone(), terms, series: [polys.poly(x), polys.poly(y)] })
    }
}
