//! The fractions from l terms of the series in place of 4l, by pulling the codomain's theta function back to the curve.
//!
//! Let the codomain be a quintic. Up to a factor that the source's own theta function gives, θ(F(t)) is √w·e, where w
//! divides f and e is a polynomial of degree below l. The derivatives of θ up to order 3 are polynomials of degree about
//! l in the same way, and the fractions are quotients of them. `docs/fast-route.md` has the formulas.

use super::differential::{Local, System, next_odd_coefficient};
use super::fractions::RationalFunction;
use super::residues::cancel_within;
use crate::algebra::{Fe, Fraction, Gf, Matrix, Poly, PolyRing, Ring, SeriesRing};
use crate::parallel::{both, each};

/// The derivatives of θ have degree at most l plus this.
const EXCESS: usize = 6;

/// The terms of the series that are used. Two are lost to poles, and two more serve as a check.
pub fn terms_used(l: u64) -> usize {
    l as usize + EXCESS + 5
}

/// What must be added to Baker's ℘ᵢⱼ on y² = f to make them transform as a tensor under every change of model.
pub fn covariant_shift(k: &Gf, f: &Poly<Fe>) -> Option<Matrix<Fe>> {
    let ([_, _, f2, f3, f4], scale) = (PolyRing(k).padded(f), k.inverse(&k.integer(40))?);
    Some(
        Matrix::from_rows(vec![vec![k.times(4, &f2), f3.clone()], vec![f3, k.times(4, &f4)]]).map(|c| k.mul(c, &scale)),
    )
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
    fn integral_with_pole(&self, ring: &SeriesRing<Gf>, e: &Poly<Fe>) -> Option<Poly<Fe>> {
        let (polys, k) = (ring.polys, ring.polys.0);
        let half = k.div(&polys.coefficient(e, 0), &k.neg(&polys.coefficient(&self.unit, 0)))?;
        let exact = polys.scale(&calc!(polys; polys.derivative(&self.f) - 2 * self.unit), &half);
        let regular = self.integral(ring, &polys.lower(&ring.sub(e, &exact), 1))?;
        Some(ring.add(&polys.constant(k.times(2, &half)), &polys.shift(&regular, 1)))
    }

    /// t/v times the gradient (∂₂, ∂₁) of log θ, from t·(℘₂₂, ℘₁₂, ℘₁₁). The source's integrals of the second kind
    /// take away the periods, so that it is rational.
    fn gradient(&self, ring: &SeriesRing<Gf>, l: u64, wp: &[Poly<Fe>; 3]) -> Option<[Poly<Fe>; 2]> {
        let (polys, k, system) = (ring.polys, ring.polys.0, self.system);
        let ([_, _, _, f3, f4, f5, f6], quarter) = (polys.padded(&self.f), k.inverse(&k.integer(4))?);
        let second_kind = [
            vec![k.zero(), f3, k.times(2, &f4), k.times(3, &f5), k.times(4, &f6)],
            vec![k.zero(), k.zero(), f5, k.times(2, &f6)],
        ];
        let own = covariant_shift(k, &self.f)?;
        let own = [0, 1].map(
            |i| calc!(polys; polys.scale(&polys.poly(second_kind[i].clone()), &quarter) + polys.poly(own[i].to_vec())),
        );
        let tangent = Matrix::from_fn(2, 2, |i, j| polys.coefficient(&self.lambda[j], i));
        let (inverse, level) = (tangent.inverse(k)?, polys.integer(l as i64));
        let (shift, gaussian) = (covariant_shift(k, &system.h)?, system.gaussian.as_ref()?);
        let [first, second] = each(ring.precision, |i| {
            let integrand = (0..2).fold(polys.zero(), |sum, j| {
                let constant = polys.monomial(k.add(&shift[i][j], &gaussian[i][j]), 1);
                let periods = calc!(polys; level * polys.monomial(inverse[i][j].clone(), 1) * own[j]);
                calc!(ring; sum + periods - (wp[2 - i - j] + constant) * self.lambda[j])
            });
            self.integral_with_pole(ring, &integrand)
        });
        Some([second?, first?])
    }

    /// w/t and e, from the series √(w/t)·e. θ vanishes at the images of all six Weierstrass points, or of O and one more.
    fn split(&self, ring: &SeriesRing<Gf>, l: u64, theta: &Poly<Fe>) -> Option<[Poly<Fe>; 2]> {
        let (polys, k) = (ring.polys, ring.polys.0);
        let others = std::iter::once_with(|| polys.roots(&self.unit)).flatten().map(|root| polys.linear(&root));
        let at_infinity = (self.f.degree() == 5).then(|| polys.one());
        others.chain([polys.normalise(&self.unit)]).chain(at_infinity).find_map(|w| {
            let (mut root, scale) = (vec![k.one()], k.inverse(&w.coefficients()[0])?);
            while root.len() < ring.precision {
                root.push(next_odd_coefficient(k, w.coefficients(), 0, &scale, &root, &k.zero())?);
            }
            let e = ring.mul(theta, &polys.poly(root));
            (e.degree() < l as usize).then(|| [w, polys.normalise(&e)])
        })
    }

    fn pullback(&self, l: u64, [s, p, r, t]: &[Poly<Fe>; 4]) -> Option<Pullback> {
        let (k, terms) = (&self.system.ring, terms_used(l));
        let (ring, short, polys) = (&SeriesRing::new(k, terms), &SeriesRing::new(k, terms - 2), PolyRing(k));
        let [_, _, h2, h3, h4, h5] = polys.padded(&self.system.h).map(|c| polys.constant(c));
        let (quarter, x) = (polys.constant(k.inverse(&k.integer(4))?), polys.x());
        let [wp22, wp12, wp222, wp122, wp112] =
            [s, &ring.neg(p), r, t, &calc!(ring; -r * p - t * s)].map(|f| calc!(ring; h5 * quarter * f));
        let wp11 = calc!(ring; quarter * (self.unit * (r * r) - x * (h2 + s * (h3 + h4 * s + h5 * (s * s - p)))));
        let wp = [ring.mul(&x, &wp22), ring.mul(&x, &wp12), wp11];

        let y = self.gradient(ring, l, &wp)?;
        let slope = polys.lower(&calc!(ring; y[0] * self.lambda[1] + y[1] * self.lambda[0]), 1);
        let [w, e] = self.split(short, l, &short.exponential_of_integral(&slope)?)?;
        let g = polys.mul(&w, &e);
        let a: [_; 2] = each(terms, |n| short.mul(&g, &y[n]));
        let second: [_; 3] =
            each(terms, |n| polys.lower(&calc!(ring; self.unit * (y[n / 2] * y[n.div_ceil(2)]) - wp[n]), 1));
        let b = each(terms, |n| short.mul(&e, &second[n]));
        let c = each(terms, |n| match n {
            0 => calc!(short; a[0] * (second[0] - 2 * wp22) - g * wp222),
            1 => calc!(short; a[1] * second[0] - 2 * a[0] * wp12 - g * wp122),
            _ => calc!(short; a[0] * second[2] - 2 * a[1] * wp12 - g * wp112),
        });
        let are_polynomials = a.iter().chain(&b).chain(&c).all(|f| f.degree() <= l as usize + EXCESS);
        are_polynomials.then(|| Pullback { w: polys.shift(&w, 1), e, a, b, c })
    }
}

impl Pullback {
    /// The roots of e at which some fraction may cancel. There each numerator is a product of these factors.
    fn special_roots(&self, polys: PolyRing<Gf>, f: &Poly<Fe>) -> Poly<Fe> {
        let Pullback { w, e, a: [a2, a1], b: [b22, b12, b11], .. } = self;
        let hessian = calc!(polys; a1 * (a1 * b22 - 2 * a2 * b12) + a2 * a2 * b11);
        polys.gcd(&calc!(polys; polys.quotient(f, w) * a1 * a2 * hessian), e)
    }

    /// [S, P, R, T, Q] for a source v² = f and a codomain with the leading coefficient h₅, with the roots of w cancelled.
    fn fractions(&self, k: &Gf, f: &Poly<Fe>, h5: &Fe) -> Option<Vec<RationalFunction>> {
        let (polys, Pullback { w, e, a: [a2, a1], b: [b22, b12, b11], c }) = (PolyRing(k), self);
        let (rest, g, scale) = (polys.quotient(f, w), polys.mul(w, e), k.div(&k.integer(4), h5)?);
        let (common, double) = (polys.mul(&rest, a2), polys.mul(&g, e));
        let (a22, a12) = (polys.mul(&common, a2), polys.mul(&common, a1));
        // The third derivatives of −log θ are v·(leading + g·lower)/(g²e).
        let leading = [calc!(polys; -2 * a22 * a2), calc!(polys; -2 * a12 * a2), calc!(polys; -2 * a12 * a1)];
        let lower = [
            calc!(polys; 3 * a2 * b22 - c[0] * e),
            calc!(polys; a1 * b22 + 2 * a2 * b12 - c[1] * e),
            calc!(polys; a2 * b11 + 2 * a1 * b12 - c[2] * e),
        ];
        let [r, t, m] = [0, 1, 2].map(|n| calc!(polys; leading[n] + g * lower[n]));
        // (t² − rm)/g, as the leading parts cancel.
        let norm = calc!(polys; rest * (lower[1] * (t + leading[1]) - lower[0] * m - leading[0] * lower[2]));
        let triple = polys.mul(&double, &g);
        let mut fractions: Vec<RationalFunction> = [
            (calc!(polys; a22 - g * b22), double.clone()),
            (calc!(polys; g * b12 - a12), double),
            (r, triple.clone()),
            (t, triple.clone()),
            (polys.scale(&norm, &scale), calc!(polys; e * e * triple)),
        ]
        .map(|(numerator, denominator)| Fraction { numerator: polys.scale(&numerator, &scale), denominator })
        .into();
        cancel_within(polys, &mut fractions, w);
        Some(fractions)
    }
}

impl System {
    /// [S, P, R, T, Q] in t = u − u₀, from F = 0 at the root u₀ of f. `None` if the codomain is a sextic, or the start is
    /// special.
    pub fn fractions_by_pullback(&self, u0: &Fe, l: u64) -> Option<Vec<RationalFunction>> {
        let [_, _, _, _, _, h5] = self.h.coefficients() else { return None };
        let (local, polys) = (Local::new(self, u0, 1), PolyRing(&self.ring));
        let theta = local.pullback(l, &self.integrate_from_origin(u0, terms_used(l))?)?;
        let (fractions, special) =
            both(l as usize, || theta.fractions(&self.ring, &local.f, h5), || theta.special_roots(polys, &local.f));
        let mut fractions = fractions?;
        cancel_within(polys, &mut fractions, &special);
        Some(fractions)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::context::private_random;
    use crate::curve::Substitution;
    use crate::isogeny::fast;
    use crate::lang::{Session, Value};

    /// Every Weierstrass point is rational, and 0 is one, so the six quintics give each kind of w. Over so small a
    /// field, a fraction may also cancel at a root of e.
    #[test]
    fn agrees_with_reconstruction_on_every_quintic_model() {
        let (mut session, mut compared) = (Session::new(), 0);
        let search = "found = [V for n in [28, 36, 47, 48] \
            for V in kernels(jacobian(curve(GF(257), x*(x - 1)*(x - 2)*(x - 3)*(x - n))), 7)]";
        session.run("search", search, &mut Vec::new()).unwrap();
        let Some(Value::List(found)) = session.state.names.get("found") else { panic!() };
        for kernel in found.items() {
            let Value::Kernel(kernel) = kernel else { panic!() };
            let Some(system) = fast::at_origin(&fast::setting(kernel.as_ref()).unwrap()).unwrap() else { continue };
            let (k, polys) = (&system.ring, PolyRing(&system.ring));
            let system = system.move_source(&Substitution::to_infinity(k, &k.zero())).unwrap();
            let moves = polys.roots(&system.h).into_iter().map(|root| Substitution::to_infinity(k, &root));
            for substitution in moves.chain([Substitution::identity(k)]) {
                let system = system.move_target(&substitution).unwrap();
                let Some(maps) = system.reconstruct_from_origin(&k.zero(), k, 7, &mut private_random()) else {
                    continue;
                };
                let expected: Vec<_> = maps.fractions.into_iter().chain(maps.norm).collect();
                assert!(system.fractions_by_pullback(&k.zero(), 7) == Some(expected));
                compared += 1;
            }
        }
        assert!(compared >= 18, "{compared}");
    }
}
