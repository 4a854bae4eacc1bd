//! Reading the quotient off the jets of its theta function.
//!
//! On the Jacobian of y² = h, with z dual to Σ dx/y and Σ x dx/y, the ℘ functions satisfy Baker's five equations:
//! each ℘ᵢⱼₖₗ is a fixed quadratic in the ℘ᵢⱼ plus an affine function whose coefficients are those of h. The jets
//! give the ℘ᵢⱼ only up to three constants α, β, γ, which are further unknowns.

use super::jet::Jet;
use crate::algebra::{Fe, Gf, Matrix, Poly, PolyRing, Ring};
use crate::curve::Mumford;
use crate::runtime::draws::{Attempt, OrMiss};
use crate::runtime::error::Result;
use crate::runtime::items::Gather;

/// The solution of Baker's equations.
pub struct Baker {
    /// In characteristic 3 this has one digit fewer than the jets.
    pub ring: Gf,
    pub h: Poly<Fe>,
    /// α, β and γ: the excess of the jets over the ℘ᵢⱼ.
    pub shift: [Fe; 3],
}

fn affine_row(r: &Gf, jet: &Jet<Fe>) -> Vec<Fe> {
    jet.second.iter().cloned().chain([r.one()]).gather()
}

const STAGE: &str = "Baker's equations";

/// The five fourth derivatives, each less its quadratic part.
fn affine_parts(r: &Gf, jet: &Jet<Fe>) -> Vec<Fe> {
    let [wp22, wp12, wp11] = &jet.second;
    let fourth = &jet.fourth;
    vec![
        calc!(r; fourth[0] - 6 * wp22 * wp22),
        calc!(r; fourth[1] - 6 * wp22 * wp12),
        calc!(r; fourth[2] - 2 * wp22 * wp11 - 4 * wp12 * wp12),
        calc!(r; fourth[3] - 6 * wp12 * wp11),
        calc!(r; fourth[4] - 6 * wp11 * wp11),
    ]
}

impl Baker {
    /// From four jets. They are special if they lie in a plane on the Kummer surface.
    pub fn solve(r: &Gf, jets: &[Jet<Fe>]) -> Attempt<Baker> {
        let points = Matrix::from_rows(jets.iter().map(|jet| affine_row(r, jet)).gather());
        let values = Matrix::from_rows(jets.iter().map(|jet| affine_parts(r, jet)).gather());
        // Row i holds the coefficients of (℘₂₂, ℘₁₂, ℘₁₁) in equation i, which are:
        //   (h₄ − 12α, h₅, −3h₆), (−6β, h₄ − 6α, −h₅/2), (−2γ, h₃/2 − 8β, −2α), (−h₁/2, h₂ − 6γ, −6β), (−3h₀, h₁, h₂ − 12γ).
        let m = points.inverse(r).or_special()?.mul(r, &values).transpose();
        let over_minus = |a: &Fe, n: u64| r.divide_exactly(&r.neg(a), n).or_fault(STAGE);
        let alpha = over_minus(&m[2][2], 2)?;
        let beta = over_minus(&m[1][0], 6)?;
        let gamma = over_minus(&m[2][0], 2)?;
        let h = [
            over_minus(&m[4][0], 3)?,
            m[4][1].clone(),
            calc!(r; m[3][1] + 6 * gamma),
            calc!(r; 2 * m[2][1] + 16 * beta),
            calc!(r; m[1][1] + 6 * alpha),
            m[0][1].clone(),
            over_minus(&m[0][2], 3)?,
        ];
        // Fifteen coefficients gave ten unknowns, and the other five are a check.
        let is_consistent = m[0][0] == calc!(r; h[4] - 12 * alpha)
            && h[5] == calc!(r; -2 * m[1][2])
            && m[1][0] == m[3][2]
            && h[1] == calc!(r; -2 * m[3][0])
            && m[4][2] == calc!(r; h[2] - 12 * gamma);
        is_consistent.or_fault(STAGE)?;

        // Dividing by 3 has made the top digit arbitrary.
        let ring = if *r.characteristic() == 3u32.into() { r.with_digits(r.digits() - 1) } else { r.clone() };
        let cut = |a: &Fe| ring.change_digits(r, a);
        let h = PolyRing(&ring).poly(h.iter().map(cut).gather());
        let shift = [&alpha, &beta, &gamma].map(cut);
        Ok(Baker { ring, h, shift })
    }

    /// Where h is a quintic: the class with this jet over `from`, which is f(X) plus a fixed point of order 2.
    pub fn class(&self, from: &Gf, jet: &Jet<Fe>) -> Result<Mumford<Fe>> {
        let r = &self.ring;
        let polys = PolyRing(r);
        let jet = jet.map(|d| r.change_digits(from, d));
        let [alpha, beta, _] = &self.shift;
        // Up to the factor 4/h₅, the pair is (x² − ℘₂₂x − ℘₁₂, ℘₂₂₂x + ℘₁₂₂).
        let scale = r.div(&r.integer(4), &polys.coefficient(&self.h, 5)).or_fault(STAGE)?;
        let u = polys.poly(vec![
            calc!(r; scale * (beta - jet.second[1])),
            calc!(r; scale * (alpha - jet.second[0])),
            r.one(),
        ]);
        let v = polys.poly(vec![r.mul(&scale, &jet.third[1]), r.mul(&scale, &jet.third[0])]);
        Ok(Mumford { u, v, tilt: 0 })
    }
}

/// On a product of elliptic curves, θ = θ₁θ₂, so the mixed derivative of log θ along the two factors is constant.
/// Returns a basis of such operators, as coefficients of ∂₂², ∂₁∂₂, ∂₁² and 1: one for a product, none for a Jacobian.
///
/// Four jets give 24 conditions on these four unknowns.
pub fn mixed_derivatives(k: &Gf, jets: &[Jet<Fe>]) -> Vec<Vec<Fe>> {
    let derivatives = |jet: &Jet<Fe>| {
        // Each derivative of the mixed one vanishes. Its coefficients meet three neighbours in the jet.
        let windows = jet.third.windows(3).chain(jet.fourth.windows(3));
        windows
            .map(|window| window.iter().cloned().chain([k.zero()]).gather())
            .chain([affine_row(k, jet)])
            .gather::<Vec<_>>()
    };
    Matrix::from_rows(jets.iter().flat_map(derivatives).gather()).null_space(k)
}
