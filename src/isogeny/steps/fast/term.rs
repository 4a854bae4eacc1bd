//! One term of θ_A = θˡ·Φ_V, the theta function of the quotient (section 5.1).
//!
//! The term of w ∈ V at X is T·θ(X)ˡ·τ(X + w), where T = θ₋w(X) is the canonical Theta function of section 4.
//! From order 2 on, the derivatives of log(T·θˡ) are −l·℘(X + w).

use super::jet::{Derivatives, Jet, exponential, exponential_fifth, odd_position, position};
use super::kleinian::{Kleinian, Point};
use super::recurrence::Weight;
use crate::algebra::{Fe, Gf, PolyRing, Representation, Ring};
use crate::curve::Mumford;

/// A class as [s, p, v₁, v₀].
pub type Coordinates = [Fe; 4];

/// Those of a class off the Theta divisor.
pub fn coordinates(ring: &Gf, pair: &Mumford<Fe>) -> Option<Coordinates> {
    let [p, minus_s, _] = pair.u.coefficients() else { return None };
    let [v0, v1] = PolyRing(ring).padded(&pair.v);
    Some([ring.neg(minus_s), p.clone(), v1, v0])
}

/// The data of a sum over V, on the curve y² = g.
pub struct Summation<'a> {
    pub ring: &'a Gf,
    pub g: [Fe; 5],
    pub l: u64,
    /// τ is the product of B(·, U) over these U. There are at most (l − 1)/2.
    pub section: &'a [Coordinates],
    /// Whether X = 0, where the derivatives of order 1, 3 and 5 are summed in place of those up to order 4.
    pub at_origin: bool,
}

impl Summation<'_> {
    /// τ at a point, with the jet of its logarithm.
    ///
    /// Up to a constant, B(X, U) = θ(X + U)θ(X − U)/θ(X)². So each of X ± U adds ℘(X) − ℘(X ± U) to that jet.
    fn section_at(&self, point: Coordinates) -> Option<(Weight<Fe>, Jet<Fe>)> {
        let r = self.ring;
        let kleinian = Kleinian::new(r, self.g.clone());
        let point = &kleinian.point(point);
        let own = kleinian.jet(point);
        let mut weight = Weight::one(r);
        let mut log = own.map(|_| r.zero());
        for u in self.section {
            let u = &kleinian.point(u.clone());
            let moved = kleinian.step(&[[point, u], [point, &u.opposite(r)]])?;
            let (_, form) = &moved[0];
            weight = weight.mul(r, form);
            for (neighbour, _) in &moved {
                log = log.add(r, &own.sub(r, &kleinian.jet(neighbour)));
            }
        }
        Some((weight, log))
    }
}

/// The terms of a sum, in some representation of its ring.
pub struct Terms<'r, R: Ring> {
    pub summation: &'r Summation<'r>,
    pub kleinian: Kleinian<'r, R>,
    pub l: R::Elem,
    minus_l: R::Elem,
}

impl<'r, R: Representation> Terms<'r, R> {
    pub fn new(ring: &'r R, summation: &'r Summation) -> Self {
        let kleinian = Kleinian::new(ring, std::array::from_fn(|n| ring.import(&summation.g[n])));
        let l = ring.integer(summation.l as i64);
        Terms { summation, kleinian, minus_l: ring.neg(&l), l }
    }

    pub fn empty_sum(&self) -> Derivatives<R::Elem> {
        std::array::from_fn(|_| self.kleinian.ring.zero())
    }

    /// Adds the derivatives, over θ(X)ˡ, of the term whose point X + w has this jet. 52M for τ = 1, and 94M at the origin.
    #[inline]
    pub fn accumulate(
        &self,
        sum: &mut Derivatives<R::Elem>,
        point: &Point<R::Elem>,
        jet: &Jet<R::Elem>,
        theta: &Weight<R::Elem>,
    ) -> Option<()> {
        let r = self.kleinian.ring;
        let mut weight = theta.clone();
        let mut log = jet.map(|d| r.mul(d, &self.minus_l));
        if !self.summation.section.is_empty() {
            self.multiply_by_section(point, &mut weight, &mut log)?;
        }
        let relative = exponential(r, &weight.gradient, &log);
        // Adds the value times these relative derivatives, from this position on.
        let mut add = |start: usize, terms: &[R::Elem]| {
            for (total, d) in sum[start..].iter_mut().zip(terms) {
                *total = calc!(r; total + weight.value * d);
            }
        };
        if self.summation.at_origin {
            let fifth = self.kleinian.fifth(point, jet).map(|d| r.mul(&d, &self.minus_l));
            add(odd_position(1, 0), &weight.gradient);
            add(odd_position(3, 0), &relative.third);
            add(odd_position(5, 0), &exponential_fifth(r, &weight.gradient, &log, &fifth, &relative));
        } else {
            add(position(0, 0), &[r.one()]);
            add(position(1, 0), &weight.gradient);
            add(position(2, 0), &relative.second);
            add(position(3, 0), &relative.third);
            add(position(4, 0), &relative.fourth);
        }
        Some(())
    }

    /// Multiplies a term, given as its value and the jet of its logarithm, by τ at its point.
    #[cold]
    fn multiply_by_section(
        &self,
        point: &Point<R::Elem>,
        weight: &mut Weight<R::Elem>,
        log: &mut Jet<R::Elem>,
    ) -> Option<()> {
        let r = self.kleinian.ring;
        let coordinates = [r.export(&point.s), r.export(&point.p), r.export(&point.v1), r.export(&point.v0)];
        let (factor, factor_log) = self.summation.section_at(coordinates)?;
        *weight = weight.mul(r, &factor.import(r));
        *log = Jet::from_fn(|order, k| r.add(&log.of_order(order)[k], &r.import(&factor_log.of_order(order)[k])));
        Some(())
    }
}

impl Terms<'_, Gf> {
    /// Half of the term of 0 at the origin, for l = 3 or 5. For a larger l it starts above order 5.
    ///
    /// The term is `scale` times B(W + z, W)ˡ to first order, and a constant times σˡ, where σ = z₁ + g₂z₁³/6 − z₂³/3 + ….
    pub fn half_of_zero(&self, w: &Point<Fe>, scale: &Fe) -> Derivatives<Fe> {
        let r = self.kleinian.ring;
        let [_, wp122, wp112, wp111] = self.kleinian.jet(w).third;
        let slope = calc!(r; -w.p * wp122 - w.s * wp112 - wp111);
        let constant = r.mul(scale, &r.pow(&slope, self.summation.l));
        let mut sum = self.empty_sum();
        if self.summation.l == 3 {
            // The derivatives ∂₁³, ∂₁²∂₂³ and ∂₁⁵.
            sum[odd_position(3, 3)] = r.times(3, &constant);
            sum[odd_position(5, 2)] = calc!(r; -6 * constant);
            sum[odd_position(5, 5)] = calc!(r; 30 * constant * self.summation.g[2]);
        } else {
            sum[odd_position(5, 5)] = r.times(60, &constant);
        }
        sum
    }
}
