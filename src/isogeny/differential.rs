//! The differential system of section 6.2, in Mumford coordinates.
//!
//! F sends (u, v) on v² = f to (x² − Sx + P, v·(Rx + T)) on y² = h. Let (λ₁, λ₂)·du/v be the pull-backs of Σ dx/y and
//! Σ x dx/y, and write μ(a₁x + a₀) = (λ₁(x − S) + λ₂)(a₁x + a₀) modulo x² − Sx + P. Then equation (edo) reads
//!
//! ```text
//! S′x − P′ = μ(Rx + T),      2f·(Rx + T)′ + f′·(Rx + T) = μ(w),
//! ```
//!
//! where w = (h − f·(Rx + T)²)/(x² − Sx + P). It is polynomial, so it needs no square root and no rational Q₁, Q₂.

use crate::algebra::{Fe, Gf, Matrix, Poly, PolyRing, Ring};
use crate::curve::{Mumford, Substitution};
use crate::interrupt;

/// Initial conditions for F, over a field or a Galois ring.
#[derive(Clone)]
pub struct System {
    pub ring: Gf,
    pub f: Poly<Fe>,
    pub h: Poly<Fe>,
    /// Column j is the pull-back of Σ xʲdx/y.
    pub tangent: Matrix<Fe>,
    /// Points of the source, each with its image.
    pub starts: Vec<([Fe; 2], Mumford<Fe>)>,
}

/// The coefficient of tⁿ in a·b, where both are known that far, or are shorter polynomials.
pub fn convolution(r: &Gf, a: &[Fe], b: &[Fe], n: usize) -> Fe {
    let top = n.min(b.len().saturating_sub(1));
    r.dot(a.iter().skip(n - top).zip(b.iter().take(top + 1).rev()))
}

/// The next coefficient of a series Y with 2f·Y′ + f′·Y = G, from the coefficient of tⁿ in G.
pub fn next_odd_coefficient(r: &Gf, f: &[Fe], over_2f: &Fe, y: &[Fe], right: &Fe) -> Option<Fe> {
    let n = y.len() - 1;
    let known = (1..f.len().min(n + 2))
        .fold(r.zero(), |sum, i| calc!(r; sum + r.integer((2 * n + 2 - i) as i64) * f[i] * y[n + 1 - i]));
    r.divide_exactly(&calc!(r; (right - known) * over_2f), &(n + 1).into())
}

impl System {
    /// The same map on another model of the source.
    pub fn move_source(&self, substitution: &Substitution) -> Option<System> {
        let (r, substitution) = (&self.ring, substitution.lift(&self.ring));
        let starts = self
            .starts
            .iter()
            .map(|(point, image)| Some((substitution.point(point)?, image.clone())))
            .collect::<Option<_>>()?;
        let tangent = substitution.inverse().tangent().mul(r, &self.tangent);
        Some(System { f: substitution.curve(&self.f), tangent, starts, ..self.clone() })
    }

    /// The same map on another model of the target.
    pub fn move_target(&self, substitution: &Substitution) -> Option<System> {
        let (r, substitution) = (&self.ring, substitution.lift(&self.ring));
        let starts = self
            .starts
            .iter()
            .map(|(point, image)| Some((point.clone(), substitution.pair(image)?)))
            .collect::<Option<_>>()?;
        Some(System {
            h: substitution.curve(&self.h),
            tangent: self.tangent.mul(r, &substitution.tangent()),
            starts,
            ..self.clone()
        })
    }

    /// [S, P, R, T] to the given number of terms in t = u − u₀, from one of the starts. It costs 8 series products,
    /// one coefficient at a time. `None` if the start is special, or if the ring cannot divide by 1, …, terms − 1.
    pub fn integrate(&self, start: usize, terms: usize) -> Option<[Poly<Fe>; 4]> {
        let (r, polys, ([u0, v0], image)) = (&self.ring, PolyRing(&self.ring), &self.starts[start]);
        let [p0, s0, _] = image.u.coefficients() else { return None };
        let [t0, r0] = polys.padded(&polys.scale(&image.v, &r.inverse(v0)?));
        let (f, h): (_, [Fe; 7]) = (polys.translate(&self.f, u0), polys.padded(&self.h));
        let (f, over_2f) = (f.coefficients(), r.inverse(&r.times(2, &r.square(v0)))?);
        let lambda =
            [0, 1].map(|j| [calc!(r; self.tangent[0][j] + self.tangent[1][j] * u0), self.tangent[1][j].clone()]);

        let [mut s, mut p, mut big_r, mut big_t] = [r.neg(s0), p0.clone(), r0, t0].map(|c| vec![c]);
        let [mut ss, mut rr, mut w1, mut w0, mut m, mut mw] = [(); 6].map(|()| Vec::new());
        for n in 0..terms.saturating_sub(1) {
            interrupt::poll();
            let at = |a: &[Fe], b: &[Fe]| convolution(r, a, b, n);
            ss.push(at(&s, &s));
            rr.push(at(&big_r, &big_r));
            // w modulo x² − Sx + P.
            let (sp, sss, one) = (at(&s, &p), at(&s, &ss), r.integer(i64::from(n == 0)));
            let sextic =
                if r.is_zero(&h[6]) { r.zero() } else { calc!(r; at(&ss, &ss) - 6 * at(&ss, &p) + 3 * at(&p, &p)) };
            w1.push(calc!(r; h[3] * one + 2 * h[4] * s[n] + h[5] * (3 * ss[n] - 2 * p[n]) + h[6] * (4 * sss - 6 * sp)));
            w0.push(calc!(r; h[2] * one - at(&rr, f) + h[3] * s[n] + h[4] * (ss[n] - 2 * p[n]) + h[5] * (sss - 4 * sp) + h[6] * sextic));
            m.push(calc!(r; -at(&big_r, &p) - at(&big_t, &s)));
            mw.push(calc!(r; -at(&w1, &p) - at(&w0, &s)));

            let mu = |first: &[Fe], second: &[Fe]| calc!(r; at(second, &lambda[0]) + at(first, &lambda[1]));
            s.push(r.divide_exactly(&mu(&big_r, &big_t), &(n + 1).into())?);
            p.push(r.divide_exactly(&r.neg(&mu(&big_t, &m)), &(n + 1).into())?);
            big_r.push(next_odd_coefficient(r, f, &over_2f, &big_r, &mu(&w1, &w0))?);
            big_t.push(next_odd_coefficient(r, f, &over_2f, &big_t, &mu(&w0, &mw))?);
        }
        Some([s, p, big_r, big_t].map(|series| polys.poly(series)))
    }
}
