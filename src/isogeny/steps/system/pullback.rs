//! The fractions from l terms of the series in place of 4l, by pulling the codomain's theta function back to the curve.
//!
//! Let the codomain be a quintic. Up to a factor that the source's own theta function gives, θ(F(t)) is √w·e, where w
//! divides f and e is a polynomial of degree below l. The derivatives of θ up to order 3 are polynomials of degree about
//! l in the same way, and the fractions are quotients of them. `docs/fast-route.md` has the formulas.

use super::differential::{Local, System, next_odd_coefficient};
use super::reconstruction::cancel_within;
use crate::algebra::{Fe, Fraction, Gf, Matrix, Modular, Poly, PolyRing, Ring, SeriesRing};
use crate::isogeny::steps::maps::fractions::RationalFunction;
use crate::runtime::draws::{Attempt, OrMiss};
use crate::runtime::error::{Error, Result};
use crate::runtime::items::Gather;
use crate::runtime::parallel::{both, each};

/// The derivatives of θ have degree at most l plus this.
const EXCESS: usize = 6;

/// The terms of the series that are used. Two are lost to poles, and two more serve as a check.
pub fn terms_used(l: u64) -> usize {
    l as usize + EXCESS + 5
}

/// From this l on, Q comes with the other fractions, as it is far dearer to derive from them. Below it, an isogeny is more
/// often a step of a walk, which never asks for Q.
const EAGER_NORM: u64 = 11;

const STAGE: &str = "the pull-back of theta";

/// What must be added to Baker's ℘ᵢⱼ on y² = f to make them transform as a tensor under every change of model. The
/// characteristic must exceed 5.
pub fn covariant_shift(k: &Gf, f: &Poly<Fe>) -> Matrix<Fe> {
    let [_, _, f2, f3, f4] = PolyRing(k).padded(f);
    let form = Matrix::from_rows(vec![vec![k.times(4, &f2), f3.clone()], vec![f3, k.times(4, &f4)]]);
    let fortieth = k.reciprocal(40);
    form.map(|entry| k.mul(entry, &fortieth))
}

/// θ = √w·e, with θᵢ/θ = v·aᵢ/(we), θᵢⱼ/θ = bᵢⱼ/e and θᵢⱼₖ/θ = v·cᵢⱼₖ/(we). Entry n is differentiated n times along z₁.
struct Pullback {
    w: Poly<Fe>,
    e: Poly<Fe>,
    a: [Poly<Fe>; 2],
    b: [Poly<Fe>; 3],
    c: [Poly<Fe>; 3],
}

impl Local<'_> {
    /// t·Y with v·Y = ∫ (e/t)·dt/v.
    fn integral_with_pole(&self, ring: &SeriesRing<Gf>, e: &Poly<Fe>) -> Result<Poly<Fe>> {
        let polys = ring.polys;
        let k = polys.0;
        // d(v/t) = (f′ − 2f̃)/2t·dt/v has the same kind of pole, and a multiple of it leaves none.
        let half = k.div(&polys.coefficient(e, 0), &k.neg(&polys.coefficient(&self.unit, 0))).or_fault(STAGE)?;
        let exact = polys.scale(&calc!(polys; polys.derivative(&self.f) - 2 * self.unit), &half);
        let regular = self.integral(ring, &polys.lower(&ring.sub(e, &exact), 1))?;
        Ok(ring.add(&polys.constant(k.times(2, &half)), &polys.shift(&regular, 1)))
    }

    /// The numerators over v of the source's two differentials of the second kind, in the covariant normalisation.
    fn second_kind(&self, polys: PolyRing<Gf>) -> [Poly<Fe>; 2] {
        let k = polys.0;
        let [_, _, _, f3, f4, f5, f6] = polys.padded(&self.f);
        let bakers = [
            polys.poly(vec![k.zero(), f3, k.times(2, &f4), k.times(3, &f5), k.times(4, &f6)]),
            polys.poly(vec![k.zero(), k.zero(), f5, k.times(2, &f6)]),
        ];
        let shift = covariant_shift(k, &self.f);
        [0, 1].map(|i| polys.add(&polys.scale(&bakers[i], &k.reciprocal(4)), &polys.poly(shift[i].to_vec())))
    }

    /// t/v times the gradient (∂₂, ∂₁) of log θ, from t·(℘₂₂, ℘₁₂, ℘₁₁). The source's integrals of the second kind
    /// take away the periods, so that it is rational.
    fn gradient(&self, ring: &SeriesRing<Gf>, l: u64, wp: &[Poly<Fe>; 3]) -> Result<[Poly<Fe>; 2]> {
        let polys = ring.polys;
        let k = polys.0;
        let second_kind = self.second_kind(polys);
        let tangent = Matrix::from_fn(2, 2, |i, j| polys.coefficient(&self.lambda[j], i));
        let inverse = tangent.inverse(k).or_fault(STAGE)?;
        let level = polys.integer(l as i64);
        let shift = covariant_shift(k, &self.system.h);
        let gaussian = self.system.gaussian.as_ref().or_fault(STAGE)?;
        let [along_z1, along_z2] = each(ring.precision, |i| {
            let integrand = (0..2).fold(polys.zero(), |sum, j| {
                let constant = polys.monomial(k.add(&shift[i][j], &gaussian[i][j]), 1);
                let periods = calc!(polys; level * polys.monomial(inverse[i][j].clone(), 1) * second_kind[j]);
                // Here the index 0 is for z₁, and `wp` is in the order of the number of derivatives along z₁.
                let wp_ij = &wp[2 - i - j];
                calc!(ring; sum + periods - (wp_ij + constant) * self.lambda[j])
            });
            self.integral_with_pole(ring, &integrand)
        });
        Ok([along_z2?, along_z1?])
    }

    /// w/t and e, from the series √(w/t)·e. θ vanishes at the images of all six Weierstrass points, or of O and one more.
    fn split(&self, ring: &SeriesRing<Gf>, l: u64, theta: &Poly<Fe>) -> Result<[Poly<Fe>; 2]> {
        let polys = ring.polys;
        let k = polys.0;
        // If w = t − 1/s, the coefficient of tˡ in θ/√(1 − st) vanishes. That is an equation for s.
        let one_affine = {
            let halves = (1..=l as i64).map(|n| k.mul(&k.integer(2 * n - 1), &k.reciprocal(2 * n)));
            let binomials = std::iter::once(k.one()).chain(halves.scan(k.one(), |product, ratio| {
                *product = k.mul(product, &ratio);
                Some(product.clone())
            }));
            let terms = binomials.zip((0..=l as usize).rev()).map(|(c, n)| k.mul(&c, &polys.coefficient(theta, n)));
            let equation = polys.reverse(&polys.poly(terms.gather()), l as usize);
            polys.roots(&polys.gcd(&equation, &self.unit))
        };
        // The candidates for w/t: one affine Weierstrass point, all five, or the one at infinity.
        let one_affine = one_affine.into_iter().map(|root| polys.linear(&root));
        let one_infinite = (self.f.degree() == 5).then(|| polys.one());
        for w in one_affine.chain([polys.normalise(&self.unit)]).chain(one_infinite) {
            // 1/√w solves 2w·Y′ + w′·Y = 0.
            let scale = k.inverse(&w.coefficients()[0]).or_fault(STAGE)?;
            let mut over_root = vec![k.one()];
            while over_root.len() < ring.precision {
                over_root.push(next_odd_coefficient(k, w.coefficients(), 0, &scale, &over_root, &k.zero())?);
            }
            let e = ring.mul(theta, &polys.poly(over_root));
            if e.degree() < l as usize {
                return Ok([w, polys.normalise(&e)]);
            }
        }
        Err(Error::failed_check(STAGE))
    }

    /// θ and its derivatives along F, from [S, P, tR, tT].
    fn pullback(&self, l: u64, [s, p, r, t]: &[Poly<Fe>; 4]) -> Result<Pullback> {
        let k = &self.system.ring;
        let polys = PolyRing(k);
        let terms = terms_used(l);
        let ring = &SeriesRing::new(k, terms);
        let short = &SeriesRing::new(k, terms - 2);

        // Baker's ℘ functions in Mumford coordinates. Those of order 3 are over v/t, and ℘₁₁ is times t.
        let [_, _, h2, h3, h4, h5] = polys.padded(&self.system.h).map(|c| polys.constant(c));
        let quarter = polys.constant(k.reciprocal(4));
        let x = polys.x();
        let [wp22, wp12, wp222, wp122, wp112] =
            [s, &ring.neg(p), r, t, &calc!(ring; -r * p - t * s)].map(|f| calc!(ring; h5 * quarter * f));
        let wp11 = calc!(ring; quarter * (self.unit * (r * r) - x * (h2 + s * (h3 + h4 * s + h5 * (s * s - p)))));
        let wp = [ring.mul(&x, &wp22), ring.mul(&x, &wp12), wp11];

        let gradient = self.gradient(ring, l, &wp)?;
        let log_derivative = polys.lower(&calc!(ring; gradient[0] * self.lambda[1] + gradient[1] * self.lambda[0]), 1);
        let theta = short.exponential_of_integral(&log_derivative).or_fault(STAGE)?;
        let [w, e] = self.split(short, l, &theta)?;

        // θᵢⱼ/θ = ∂ᵢlog θ·∂ⱼlog θ − ℘ᵢⱼ, and one more derivative gives θᵢⱼₖ/θ.
        let g = polys.mul(&w, &e);
        let a: [_; 2] = each(terms, |n| short.mul(&g, &gradient[n]));
        let second: [_; 3] = each(terms, |n| {
            let (i, j) = [(0, 0), (0, 1), (1, 1)][n];
            polys.lower(&calc!(ring; self.unit * (gradient[i] * gradient[j]) - wp[n]), 1)
        });
        let b = each(terms, |n| short.mul(&e, &second[n]));
        let c = each(terms, |n| match n {
            0 => calc!(short; a[0] * (second[0] - 2 * wp22) - g * wp222),
            1 => calc!(short; a[1] * second[0] - 2 * a[0] * wp12 - g * wp122),
            _ => calc!(short; a[0] * second[2] - 2 * a[1] * wp12 - g * wp112),
        });
        let are_polynomials = a.iter().chain(&b).chain(&c).all(|f| f.degree() <= l as usize + EXCESS);
        are_polynomials.or_fault(STAGE)?;
        Ok(Pullback { w: polys.shift(&w, 1), e, a, b, c })
    }
}

impl Pullback {
    /// The roots of e at which some fraction may cancel. There each numerator is a product of these factors.
    fn special_roots(&self, polys: PolyRing<Gf>, f: &Poly<Fe>) -> Poly<Fe> {
        let Pullback { w, e, a: [a2, a1], b: [b22, b12, b11], .. } = self;
        if e.degree() == 0 {
            return e.clone();
        }
        let ring = Modular::new(polys.0, e);
        let [rest, a2, a1, b22, b12, b11] = [&polys.quotient(f, w), a2, a1, b22, b12, b11].map(|f| ring.reduce(f));
        let hessian = calc!(polys; a1 * (a1 * b22 - 2 * a2 * b12) + a2 * a2 * b11);
        polys.gcd(&calc!(ring; rest * a1 * a2 * ring.reduce(&hessian)), e)
    }

    /// [S, P, R, T], and perhaps Q, for a source v² = f, with the roots of w cancelled. `scale` is 4/h₅ on the codomain.
    fn fractions(&self, polys: PolyRing<Gf>, f: &Poly<Fe>, scale: &Fe, with_norm: bool) -> Vec<RationalFunction> {
        let Pullback { w, e, a: [a2, a1], b: [b22, b12, b11], c } = self;
        let rest = polys.quotient(f, w);
        let g = polys.mul(w, e);
        // The second derivatives of −log θ are (aᵢⱼ − g·bᵢⱼ)/(ge), where aᵢⱼ = (f/w)·aᵢaⱼ.
        let common = polys.mul(&rest, a2);
        let [a22, a12] = [a2, a1].map(|a| polys.mul(&common, a));
        let double = polys.mul(&g, e);
        // The third derivatives are v·(leading + g·lower)/(g²e).
        let leading = [&a22, &a12].map(|a| calc!(polys; -2 * a * a2));
        let lower = [calc!(polys; 3 * a2 * b22 - c[0] * e), calc!(polys; a1 * b22 + 2 * a2 * b12 - c[1] * e)];
        let [r, t] = [0, 1].map(|n| calc!(polys; leading[n] + g * lower[n]));
        let triple = polys.mul(&double, &g);
        // (t² − rm)/g for the third such derivative m, as the leading parts cancel.
        let norm = with_norm.then(|| {
            let last = calc!(polys; a2 * b11 + 2 * a1 * b12 - c[2] * e);
            let m = calc!(polys; g * last - 2 * a12 * a1);
            let norm = calc!(polys; rest * (lower[1] * (t + leading[1]) - lower[0] * m - leading[0] * last));
            (polys.scale(&norm, scale), calc!(polys; e * e * triple))
        });
        let mut parts = vec![(calc!(polys; a22 - g * b22), double.clone()), (calc!(polys; g * b12 - a12), double)];
        parts.extend([(r, triple.clone()), (t, triple)].into_iter().chain(norm));
        let scaled = |(numerator, denominator)| Fraction { numerator: polys.scale(&numerator, scale), denominator };
        let mut fractions: Vec<RationalFunction> = parts.into_iter().map(scaled).gather();
        cancel_within(polys, &mut fractions, w);
        fractions
    }
}

impl System {
    /// [S, P, R, T], and perhaps Q, in t = u − u₀, from F = 0 at the root u₀ of f. The codomain must be a quintic.
    pub fn fractions_by_pullback(&self, u0: &Fe, l: u64) -> Attempt<Vec<RationalFunction>> {
        self.fractions_with(u0, l, l >= EAGER_NORM)
    }

    fn fractions_with(&self, u0: &Fe, l: u64, with_norm: bool) -> Attempt<Vec<RationalFunction>> {
        let k = &self.ring;
        let polys = PolyRing(k);
        let scale = k.div(&k.integer(4), &polys.coefficient(&self.h, 5)).or_fault(STAGE)?;
        let local = Local::new(self, u0, 1);
        let theta = local.pullback(l, &self.integrate_from_origin(u0, terms_used(l))?)?;
        let (mut fractions, special) = both(
            l as usize,
            || theta.fractions(polys, &local.f, &scale, with_norm),
            || theta.special_roots(polys, &local.f),
        );
        cancel_within(polys, &mut fractions, &special);
        Ok(fractions)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::curve::{Curve, Jacobian, Substitution};
    use crate::isogeny::steps::fast;
    use crate::quotient::kernels;
    use crate::runtime::draws::{private_random, unless_special};
    use crate::testing::field;

    /// Every Weierstrass point is rational, and 0 is one, so the six quintics give each kind of w. Over so small a
    /// field, a fraction may also cancel at a root of e.
    #[test]
    fn agrees_with_reconstruction_on_every_quintic_model() {
        let base = &field(257);
        let found = [28, 36, 47, 48].into_iter().flat_map(|n| {
            let factors = [0, 1, 2, 3, n].map(|root| PolyRing(base).linear(&base.integer(root)));
            let f = factors.into_iter().reduce(|a, b| PolyRing(base).mul(&a, &b)).unwrap();
            kernels(&Jacobian::new(&Curve::plain(base, f).unwrap()), 7).unwrap()
        });
        let mut compared = 0;
        for kernel in found {
            let Some(system) = unless_special(fast::at_origin(&fast::setting(&kernel).unwrap())).unwrap() else {
                continue;
            };
            let k = &system.ring;
            let system = system.move_source(&Substitution::to_infinity(k, &k.zero())).unwrap();
            let moves = PolyRing(k).roots(&system.h).into_iter().map(|root| Substitution::to_infinity(k, &root));
            for substitution in moves.chain([Substitution::identity(k)]) {
                let system = system.move_target(&substitution).unwrap();
                let slowly = system.reconstruct_from_origin(&k.zero(), k, 7, &mut private_random());
                let Some(maps) = unless_special(slowly).unwrap() else { continue };
                let maps = maps.with_norm(&system.f);
                let expected: Vec<_> = maps.fractions.into_iter().chain(maps.norm).collect();
                assert!(system.fractions_with(&k.zero(), 7, true).unwrap() == expected);
                compared += 1;
            }
        }
        assert!(compared >= 18, "{compared}");
    }
}
