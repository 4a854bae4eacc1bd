//! The differential system of section 6.2, in Mumford coordinates, solved by Newton's method.
//!
//! F sends (u, v) on v² = f to (x² − Sx + P, v·(Rx + T)) on y² = h. Let (λ₀, λ₁)·du/v be the pull-backs of Σ dx/y and
//! Σ x dx/y. Then equation (edo) reads
//!
//! ```text
//! (S′, −P′) = M·(λ₀, λ₁),    where M = ((T, R), (−RP − TS, T)).
//! ```
//!
//! It is polynomial, so it needs no square root and no rational Q₁, Q₂. An approximate solution has other pull-backs.
//! The integrals of their errors say how far it is off in the flat coordinates of the Jacobian, and moving back by
//! that much doubles the precision. The integration is the only step that divides by integers.
//!
//! At a Weierstrass point, where F vanishes, f = t·f̃ and R, T have simple poles. There t·R and t·T take their places.

use crate::algebra::{Fe, Gf, Matrix, Poly, PolyRing, Ring, SeriesRing};
use crate::curve::{Mumford, Substitution};
use crate::runtime::draws::{Attempt, Miss, OrMiss};
use crate::runtime::error::Result;
use crate::runtime::items::Gather;
use crate::runtime::parallel::{both, each};
use crate::runtime::progress::Task;

/// Initial conditions for F, over a field or a Galois ring.
#[derive(Clone)]
pub struct System {
    pub ring: Gf,
    pub f: Poly<Fe>,
    pub h: Poly<Fe>,
    /// Column j is the pull-back of Σ xʲdx/y.
    pub tangent: Matrix<Fe>,
    /// The initial conditions, or starts: points of the source, each with its image. With none, the start is F(O) = 0.
    pub starts: Vec<([Fe; 2], Mumford<Fe>)>,
    /// If known, the constant by which −∂∂ log Φ_V exceeds the codomain's covariant ℘ less l times the source's, on the
    /// codomain's tangent space.
    pub gaussian: Option<Matrix<Fe>>,
}

/// Up to this many terms, a quadratic recurrence is faster than Newton's method.
const TERM_BY_TERM: usize = 100;

const STAGE: &str = "the differential system";

/// How many starts give this many terms. The system divides by the order of each term, so one gives at most p.
pub fn starts_needed(field: &Gf, terms: usize) -> usize {
    usize::try_from(field.characteristic()).map_or(1, |p| terms.div_ceil(p))
}

/// The next coefficient of a series Y with 2f·Y′ + f′·Y = G, from the first coefficient of G that it enters. f has
/// valuation `pole`, 0 or 1, and `scale` is the inverse of its first coefficient.
pub fn next_odd_coefficient(r: &Gf, f: &[Fe], pole: usize, scale: &Fe, y: &[Fe], right: &Fe) -> Result<Fe> {
    let n = y.len();
    // In the coefficient of tⁿ⁺ᵖᵒˡᵉ⁻¹, fᵢ·Yⱼ has the factor 2j + i.
    let term = |i: usize| calc!(r; r.integer((2 * (n + pole) - i) as i64) * f[i] * y[n + pole - i]);
    let known = (pole + 1..f.len().min(n + pole + 1)).fold(r.zero(), |sum, i| r.add(&sum, &term(i)));
    // The solution is integral, so over a lift the division by a multiple of p is exact.
    r.divide_exactly(&calc!(r; (right - known) * scale), (2 * n + pole) as u64).or_fault(STAGE)
}

/// The coefficient of tⁿ in a·b, where both are known that far, or are shorter polynomials.
pub fn convolution(r: &Gf, a: &[Fe], b: &[Fe], n: usize) -> Fe {
    let top = n.min(b.len().saturating_sub(1));
    r.dot(a.iter().skip(n - top).zip(b.iter().take(top + 1).rev()))
}

/// The system near one point, in t = u − u₀.
pub(super) struct Local<'s> {
    pub system: &'s System,
    /// 1 at a Weierstrass point, and otherwise 0.
    pole: usize,
    pub f: Poly<Fe>,
    /// f̃.
    pub unit: Poly<Fe>,
    pub lambda: [Poly<Fe>; 2],
}

type Series<'r> = SeriesRing<'r, Gf>;

/// The matrix M = ((T, R), (m, T)), where m = −RP − TS.
struct Jacobi {
    r: Poly<Fe>,
    t: Poly<Fe>,
    m: Poly<Fe>,
}

impl Local<'_> {
    pub fn new<'s>(system: &'s System, u0: &Fe, pole: usize) -> Local<'s> {
        let (r, m) = (&system.ring, &system.tangent);
        let polys = PolyRing(r);
        let f = polys.translate(&system.f, u0);
        let lambda = [0, 1].map(|j| polys.poly(vec![calc!(r; m[0][j] + m[1][j] * u0), m[1][j].clone()]));
        Local { system, pole, unit: polys.lower(&f, pole), f, lambda }
    }

    /// scale·adj(M)·(a, b)/tᵖᵒˡᵉ. The vector is an error that vanishes to half the precision, so half of that of M is enough.
    fn divide(
        &self,
        ring: &Series,
        Jacobi { r, t, m }: &Jacobi,
        scale: &Poly<Fe>,
        [a, b]: &[Poly<Fe>; 2],
    ) -> [Poly<Fe>; 2] {
        let entry = |x: &Poly<Fe>, y: &Poly<Fe>, z: &Poly<Fe>| {
            ring.mul(&ring.polys.lower(&calc!(ring; t * x - y * z), self.pole), scale)
        };
        both(ring.precision, || entry(a, r, b), || entry(b, m, a)).into()
    }

    /// One step of Newton's method for the square root v·(Rx + T) of h. `scale` is the inverse of 2f̃·det M/tᵖᵒˡᵉ.
    fn correct_ordinates(&self, ring: &Series, [s, p, r, t]: &mut [Poly<Fe>; 4], matrix: &Jacobi, scale: &Poly<Fe>) {
        let n = ring.precision;
        // h modulo x² − Sx + P is h₁x + h₀, by Horner's rule.
        let [mut h1, mut h0] = [ring.zero(), ring.zero()];
        for c in self.system.h.coefficients().iter().rev() {
            (h1, h0) = both(n, || calc!(ring; h1 * s + h0), || calc!(ring; ring.polys.constant(c.clone()) - h1 * p));
        }
        // The defect is f·(Rx + T)² − h, in the same form.
        let (r_squared, t_squared) = both(n, || ring.square(r), || ring.square(t));
        let raise = |f| ring.polys.shift(f, self.pole);
        let defect = both(
            n,
            || calc!(ring; self.unit * (r_squared * s + 2 * r * t) - raise(&h1)),
            || calc!(ring; self.unit * (t_squared - r_squared * p) - raise(&h0)),
        );
        // M is multiplication by Rx + T, from the basis x − S, 1 to the basis x, 1.
        let [e1, e0] = self.divide(ring, matrix, scale, &defect.into());
        *r = ring.sub(r, &e1);
        *t = calc!(ring; t - e0 + s * e1);
    }

    /// Y with v·Y = ∫ e du/v.
    pub fn integral(&self, ring: &Series, e: &Poly<Fe>) -> Result<Poly<Fe>> {
        let k = ring.polys.0;
        let f = self.f.coefficients();
        let scale = k.inverse(&f[self.pole]).or_fault(STAGE)?;
        let zeros = ring.polys.valuation(e).min(ring.precision) + 1 - self.pole;
        let mut y = vec![k.zero(); zeros];
        while y.len() < ring.precision {
            let right = k.times(2, &ring.polys.coefficient(e, y.len() + self.pole - 1));
            y.push(next_odd_coefficient(k, f, self.pole, &scale, &y, &right)?);
        }
        Ok(ring.polys.poly(y))
    }

    /// Doubles the precision of [S, P, R, T]. The start is special if its image has a Weierstrass point.
    fn refine(&self, state: &mut [Poly<Fe>; 4], precision: usize) -> Attempt<()> {
        let ring = &SeriesRing::new(&self.system.ring, precision);
        let half = SeriesRing::new(&self.system.ring, precision.min(precision / 2 + 4));
        let [s, p, r, t] = &*state;
        // det M may vanish at 0, so its entries must all be from one approximation.
        let matrix = &Jacobi { r: half.truncate(r), t: half.truncate(t), m: calc!(half; -r * p - t * s) };
        let determinant = ring.polys.lower(&calc!(half; matrix.t * matrix.t - matrix.r * matrix.m), self.pole);
        let over_determinant = half.inverse(&determinant).or_special()?;
        let scale = half.div(&over_determinant, &half.times(2, &self.unit)).or_special()?;
        self.correct_ordinates(ring, state, matrix, &scale);

        // By how much the pull-backs of the approximation miss λ, and then its distance in flat coordinates.
        let [s, p, r, t] = &*state;
        let [l0, l1] = &self.lambda;
        let m = calc!(ring; -r * p - t * s);
        let [ds, dp] = [s, p].map(|series| ring.polys.shift(&ring.polys.derivative(series), self.pole));
        let residuals = [calc!(ring; ds - l0 * t - l1 * r), calc!(ring; -dp - l0 * m - l1 * t)];
        let errors = self.divide(ring, matrix, &over_determinant, &residuals);
        let [y0, y1] = each(precision, |j| self.integral(ring, &errors[j]).map(|y| ring.mul(&y, &self.unit)));
        let (y0, y1) = (y0?, y1?);

        (state[0], state[1]) = both(
            precision,
            || calc!(ring; s - y0 * matrix.t - y1 * matrix.r),
            || calc!(ring; p + y0 * matrix.m + y1 * matrix.t),
        );
        self.correct_ordinates(ring, state, matrix, &scale);
        Ok(())
    }

    /// The precision after each of Newton's steps, the last first. Over a lift, a step beyond twice the precision would not be
    /// integral. At a pole each step loses a few terms.
    fn precisions(&self, terms: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(terms), |&n| Some(n.div_ceil(2) + 2 * self.pole))
    }

    /// [S, P, R, T] to the given number of terms, from the first `known` of them.
    fn solve(&self, mut state: [Poly<Fe>; 4], known: usize, terms: usize) -> Attempt<[Poly<Fe>; 4]> {
        let loss = 2 * self.pole;
        let precisions: Vec<usize> = self.precisions(terms).take_while(|&n| n > known).gather();
        let task = Task::new("solving the differential system", precisions.iter().sum::<usize>() as u64);
        for precision in precisions.into_iter().rev() {
            self.refine(&mut state, precision + loss)?;
            task.advance(precision as u64);
        }
        Ok(state.map(|series| PolyRing(&self.system.ring).truncate(&series, terms)))
    }
}

impl System {
    /// The same map on another model of the source. A start that moves to infinity is special.
    pub fn move_source(&self, substitution: &Substitution) -> Attempt<System> {
        let substitution = substitution.lift(&self.ring);
        let moved = self.starts.iter().map(|(point, image)| Some((substitution.point(point)?, image.clone())));
        Ok(System {
            f: substitution.curve(&self.f),
            tangent: substitution.inverse().tangent().mul(&self.ring, &self.tangent),
            starts: moved.gather::<Option<_>>().or_special()?,
            ..self.clone()
        })
    }

    /// The same map on another model of the target.
    pub fn move_target(&self, substitution: &Substitution) -> Attempt<System> {
        let r = &self.ring;
        let substitution = substitution.lift(r);
        let moved = self.starts.iter().map(|(point, image)| Some((point.clone(), substitution.pair(image)?)));
        let back = substitution.inverse().tangent();
        Ok(System {
            h: substitution.curve(&self.h),
            tangent: self.tangent.mul(r, &substitution.tangent()),
            starts: moved.gather::<Option<_>>().or_special()?,
            // It is a quadratic form on the tangent space.
            gaussian: self.gaussian.as_ref().map(|form| back.mul(r, form).mul(r, &back.transpose())),
            ..self.clone()
        })
    }

    /// [S, P, R, T] to the given number of terms in t = u − u₀, from one of the starts. Over a field there must be at
    /// most p terms.
    pub fn integrate(&self, start: usize, terms: usize) -> Attempt<[Poly<Fe>; 4]> {
        let k = &self.ring;
        let polys = PolyRing(k);
        let ([u0, v0], image) = &self.starts[start];
        let [p, minus_s, _] = image.u.coefficients() else { return Err(Miss::Special) };
        let [t, r] = polys.padded(&polys.scale(&image.v, &k.inverse(v0).or_special()?));
        Local::new(self, u0, 0).solve([k.neg(minus_s), p.clone(), r, t].map(|c| polys.constant(c)), 1, terms)
    }

    /// [S, P, tR, tT] from F = 0 at the root u₀ of f. A characteristic up to 2·terms + 5 is special.
    ///
    /// The image leaves 0 through a pair of opposite points, whose abscissa x₀ the tangent map gives. It is special if
    /// that is infinite or a branch point.
    pub fn integrate_from_origin(&self, u0: &Fe, terms: usize) -> Attempt<[Poly<Fe>; 4]> {
        let k = &self.ring;
        (*k.characteristic() > (2 * terms + 5).into()).or_special()?;
        let local = Local::new(self, u0, 1);
        let known = local.precisions(terms).find(|&n| n <= TERM_BY_TERM).or_fault(STAGE)?;
        local.solve(local.first_terms(known)?, known, terms)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::runtime::draws::{private_random, unless_special};
    use crate::testing::{field, random_curve};

    #[test]
    fn the_series_from_the_origin_solve_the_system() {
        let mut random = private_random();
        for (order, source, target) in
            [(257, 5, 5), (257, 6, 6), (257 * 257, 6, 5), (1_000_003, 5, 6), (1_000_003, 6, 5)]
        {
            let (k, mut solved) = (&field(order), 0);
            for terms in [7, 12, 18, 31, 100, 101, 125] {
                let (polys, ring) = (PolyRing(k), SeriesRing::new(k, terms - 1));
                let [f, h] = [source - 1, target].map(|degree| random_curve(k, degree, &mut random).model().f.clone());
                // The source must stay smooth with the root 0.
                if polys.valuation(&f) > 0 {
                    continue;
                }
                let tangent = Matrix::from_fn(2, 2, |_, _| k.random(&mut random));
                let system =
                    System { ring: k.clone(), f: polys.shift(&f, 1), h, tangent, starts: vec![], gaussian: None };
                let Some([s, p, r, t]) = unless_special(system.integrate_from_origin(&k.zero(), terms)).unwrap() else {
                    continue;
                };
                let [l0, l1] = Local::new(&system, &k.zero(), 1).lambda;
                let [ds, dp] = [&s, &p].map(|series| ring.truncate(&polys.shift(&polys.derivative(series), 1)));
                assert!(calc!(ring; ds - l0 * t - l1 * r).is_zero());
                assert!(calc!(ring; dp - l0 * (r * p + t * s) + l1 * t).is_zero());
                solved += 1;
            }
            assert!(solved > 3);
        }
    }
}
