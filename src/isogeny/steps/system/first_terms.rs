//! The solution of the differential system that leaves 0 at a Weierstrass point, one term at a time.
//!
//! The image starts as two opposite points, whose abscissa is moved to 0. With R and T standing for tR and tT, the system
//! and the condition that the image lies on y² = h read
//!
//! ```text
//! tS′ = λ₀T + λ₁R,             f̃·R(RS + 2T) = t·h₁,
//! tP′ = λ₀(RP + TS) − λ₁T,     f̃·(T² − R²P) = t·h₀,
//! ```
//!
//! where h is h₁x + h₀ modulo x² − Sx + P. Only R and λ₀ have a constant term, and those are inverses. So the first line
//! at order n is linear in Sₙ and Tₙ, and the second at order n + 1 in Rₙ and Pₙ₊₁. Each has the determinant 2n + 1.

use super::differential::{Local, convolution};
use crate::algebra::{Fe, Gf, Poly, PolyRing, Ring};
use crate::runtime::draws::{Attempt, OrMiss};
use crate::runtime::interrupt;
use crate::runtime::items::Gather;

/// The remainders of Horner's rule for h modulo x² − Sx + P, as series.
struct Horner {
    /// The coefficients of h, the leading one first.
    h: Vec<Fe>,
    /// After each of them, the coefficients of x and of 1.
    stages: Vec<[Vec<Fe>; 2]>,
}

impl Horner {
    /// The next coefficients of h₁ and h₀, from those of S and P so far.
    fn next(&mut self, k: &Gf, s: &[Fe], p: &[Fe], n: usize) -> [Fe; 2] {
        let mut newest = [k.zero(), k.zero()];
        for index in 0..self.h.len() {
            let constant = if n == 0 { self.h[index].clone() } else { k.zero() };
            newest = match index {
                0 | 1 => [newest[1].clone(), constant],
                _ => {
                    let linear = &self.stages[index - 1][0];
                    [k.add(&convolution(k, s, linear, n), &newest[1]), k.sub(&constant, &convolution(k, p, linear, n))]
                }
            };
            // The first remainders are constants, and are kept short.
            if n == 0 || index > 1 {
                self.stages[index].iter_mut().zip(&newest).for_each(|(series, c)| series.push(c.clone()));
            }
        }
        newest
    }
}

impl Local<'_> {
    /// [S, P, tR, tT] to this many terms. It is special if the first abscissa is infinite or that of a branch point.
    pub fn first_terms(&self, terms: usize) -> Attempt<[Poly<Fe>; 4]> {
        let k = &self.system.ring;
        let polys = PolyRing(k);
        let [lambda0, lambda1] = &self.lambda;
        let rho = k.inverse(&polys.coefficient(lambda0, 0)).or_special()?;
        let x0 = k.mul(&polys.coefficient(lambda1, 0), &rho);
        let (l0, l1) = (lambda0.coefficients(), &polys.padded::<2>(&polys.sub(lambda1, &polys.scale(lambda0, &x0))));
        let h = polys.translate(&self.system.h, &x0);
        let unit = self.unit.coefficients();
        let scale = k.inverse(&calc!(k; unit[0] * rho * rho)).or_special()?;
        let p1 = calc!(k; -polys.coefficient(&h, 0) * scale);
        let rho_over_p1 = k.div(&rho, &p1).or_special()?;

        // The products are e = RS + 2T, first = R·e, rp = RP, ts = TS and second = T² − R²P. Unknown coefficients are zero,
        // so each coefficient of a product is first computed without them, and corrected once they are found.
        let [mut s, mut p, mut r, mut t, mut e, mut first, mut rp, mut ts, mut second] =
            [(); 9].map(|()| vec![k.zero(); terms + 1]);
        (r[0], rp[1], second[1], p[1]) = (rho.clone(), k.mul(&rho, &p1), calc!(k; -rho * rho * p1), p1);
        let mut horner = Horner {
            h: h.coefficients().iter().rev().cloned().gather(),
            stages: vec![Default::default(); h.degree() + 1],
        };
        let [mut h1, _] = horner.next(k, &s, &p, 0);
        let at = |a: &[Fe], b: &[Fe], n: usize| convolution(k, a, b, n);
        for n in 1..terms {
            interrupt::poll();
            let (order, over_determinant) = (k.integer(n as i64), k.reciprocal(2 * n as i64 + 1));

            // The first line at order n gives Sₙ and Tₙ.
            e[n] = at(&r, &s, n);
            first[n] = at(&r, &e, n);
            let slope = calc!(k; at(&t, l0, n) + at(&r, l1, n));
            s[n] = calc!(k; ((h1 - at(&first, unit, n)) * scale + 2 * slope) * over_determinant);
            t[n] = calc!(k; rho * (order * s[n] - slope));
            let change = calc!(k; rho * s[n] + 2 * t[n]);
            (e[n], first[n]) = (k.add(&e[n], &change), calc!(k; first[n] + rho * change));

            // The second line at order n + 1 gives Pₙ₊₁ and Rₙ.
            let h0;
            [h1, h0] = horner.next(k, &s, &p, n);
            let m = n + 1;
            (rp[m], ts[m]) = (at(&r, &p, m), at(&t, &s, m));
            second[m] = calc!(k; at(&t, &t, m) - at(&r, &rp, m));
            let slope = calc!(k; at(&rp, l0, m) + at(&ts, l0, m) - at(&t, l1, m));
            p[m] = calc!(k; (2 * slope - (h0 - at(&second, unit, m)) * scale) * over_determinant);
            r[n] = calc!(k; rho_over_p1 * (order * p[m] - slope));
            let change = calc!(k; rho * p[m] + r[n] * p[1]);
            (rp[m], second[m]) = (k.add(&rp[m], &change), calc!(k; second[m] - rho * change - r[n] * rp[1]));
        }
        let [s, p, r, t] = [s, p, r, t].map(|series| polys.truncate(&polys.poly(series), terms));
        // Move the abscissa back from 0 to x₀.
        let x0 = polys.constant(x0);
        Ok([calc!(polys; s + 2 * x0), calc!(polys; p + x0 * (s + x0)), r.clone(), calc!(polys; t - x0 * r)])
    }
}
