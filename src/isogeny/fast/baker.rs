//! Reading the quotient off the jets of its theta function.
//!
//! On the Jacobian of y² = h, with z dual to Σ dx/y and Σ x dx/y, the ℘ functions satisfy Baker's five equations:
//! each ℘ᵢⱼₖₗ is a fixed quadratic in the ℘ᵢⱼ plus an affine function whose coefficients are those of h. The jets
//! give the ℘ᵢⱼ only up to three constants α, β, γ, which are further unknowns.

use super::jet::Jet;
use crate::algebra::{Fe, Gf, Matrix, Poly, PolyRing, Ring};
use crate::curve::Mumford;

/// The solution of Baker's equations.
pub struct Baker {
    /// In characteristic 3 this has one digit fewer than the jets.
    pub ring: Gf,
    pub h: Poly<Fe>,
    /// α, β and γ: the excess of the jets over the ℘ᵢⱼ.
    pub shift: [Fe; 3],
}

fn affine_row(r: &Gf, jet: &Jet<Fe>) -> Vec<Fe> {
    jet.second.iter().cloned().chain([r.one()]).collect()
}

impl Baker {
    /// `None` if the four jets are not in general position.
    pub fn solve(r: &Gf, jets: &[Jet<Fe>]) -> Option<Baker> {
        let remainder = |jet: &Jet<Fe>| {
            let ([a, b, c], q) = (&jet.second, &jet.fourth);
            let mixed = calc!(r; q[2] - 2 * a * c - 4 * b * b);
            vec![
                calc!(r; q[0] - 6 * a * a),
                calc!(r; q[1] - 6 * a * b),
                mixed,
                calc!(r; q[3] - 6 * b * c),
                calc!(r; q[4] - 6 * c * c),
            ]
        };
        let points = Matrix::from_rows(jets.iter().map(|jet| affine_row(r, jet)).collect());
        let m = points.inverse(r)?.mul(r, &Matrix::from_rows(jets.iter().map(remainder).collect())).transpose();
        // The coefficients of (℘₂₂, ℘₁₂, ℘₁₁) in the five equations:
        //   (h₄ − 12α, h₅, −3h₆), (−6β, h₄ − 6α, −h₅/2), (−2γ, h₃/2 − 8β, −2α), (−h₁/2, h₂ − 6γ, −6β), (−3h₀, h₁, h₂ − 12γ).
        let over = |a: &Fe, n: u32| r.divide_exactly(&r.neg(a), &n.into());
        let (alpha, beta, gamma) = (over(&m[2][2], 2)?, over(&m[1][0], 6)?, over(&m[2][0], 2)?);
        let (h2, h3, h4) =
            (calc!(r; m[3][1] + 6 * gamma), calc!(r; 2 * m[2][1] + 16 * beta), calc!(r; m[1][1] + 6 * alpha));
        let consistent = m[0][0] == calc!(r; h4 - 12 * alpha)
            && m[0][1] == calc!(r; -2 * m[1][2])
            && m[1][0] == m[3][2]
            && m[4][1] == calc!(r; -2 * m[3][0])
            && m[4][2] == calc!(r; h2 - 12 * gamma);
        let h = [over(&m[4][0], 3)?, m[4][1].clone(), h2, h3, h4, m[0][1].clone(), over(&m[0][2], 3)?];
        let ring = if *r.characteristic() == 3u32.into() { r.with_digits(r.digits() - 1) } else { r.clone() };
        let cut = |a: &Fe| ring.change_digits(r, a);
        consistent.then(|| Baker {
            h: PolyRing(&ring).poly(h.iter().map(cut).collect()),
            shift: [&alpha, &beta, &gamma].map(cut),
            ring: ring.clone(),
        })
    }

    /// Where h is a quintic: the class with this jet, which is f(X) plus a fixed point of order 2.
    pub fn class(&self, r: &Gf, jet: &Jet<Fe>) -> Option<Mumford<Fe>> {
        let (jet, r) = (jet.map(|d| self.ring.change_digits(r, d)), &self.ring);
        let (polys, [alpha, beta, _]) = (PolyRing(r), &self.shift);
        let scale = r.div(&r.integer(4), &polys.coefficient(&self.h, 5))?;
        let u = polys.poly(vec![
            calc!(r; scale * (beta - jet.second[1])),
            calc!(r; scale * (alpha - jet.second[0])),
            r.one(),
        ]);
        Some(Mumford { u, v: polys.poly(vec![r.mul(&scale, &jet.third[1]), r.mul(&scale, &jet.third[0])]), tilt: 0 })
    }
}

/// On a product of elliptic curves, θ = θ₁θ₂, so the mixed derivative of log θ along the two factors is constant.
/// Returns a basis of such operators, as coefficients of ∂₂², ∂₁∂₂, ∂₁² and 1: one for a product, none for a Jacobian.
///
/// Four jets give 24 conditions on these four unknowns.
pub fn mixed_derivatives(k: &Gf, jets: &[Jet<Fe>]) -> Vec<Vec<Fe>> {
    let derivatives = |jet: &Jet<Fe>| {
        let windows = jet.third.windows(3).chain(jet.fourth.windows(3));
        windows
            .map(|window| window.iter().cloned().chain([k.zero()]).collect())
            .chain([affine_row(k, jet)])
            .collect::<Vec<_>>()
    };
    Matrix::from_rows(jets.iter().flat_map(derivatives).collect()).null_space(k)
}
