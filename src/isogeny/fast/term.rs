//! One term of θ_A = θˡ·Φ_V, the theta function of the quotient (section 5.1).
//!
//! The term of w ∈ V at X is T·θ(X)ˡ·τ(X + w), where T = θ₋w(X) is the canonical Theta function of section 4.
//! From order 2 on, the derivatives of log(T·θˡ) are −l·℘(X + w).

use super::jet::{Derivatives, Jet, exponential, exponential_fifth};
use super::kleinian::{Kleinian, Point, Weight};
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
    pub g: [Fe; 5],
    pub l: u64,
    /// τ is the product of B(·, U) over these U. There are at most (l − 1)/2.
    pub section: &'a [Coordinates],
    /// Whether X = 0, where the derivatives of order 1, 3 and 5 are summed in place of those up to order 4.
    pub at_origin: bool,
}

pub struct Terms<'r, R: Ring> {
    pub kleinian: Kleinian<'r, R>,
    pub l: u64,
    pub l_element: R::Elem,
    pub at_origin: bool,
    minus_l: R::Elem,
    section: Vec<Point<R::Elem>>,
}

impl<'r, R: Representation> Terms<'r, R> {
    pub fn new(ring: &'r R, summation: &Summation) -> Self {
        let kleinian = Kleinian::new(ring, summation.g.each_ref().map(|c| ring.import(c)));
        let l_element = ring.integer(summation.l as i64);
        let mut terms = Terms {
            kleinian,
            l: summation.l,
            at_origin: summation.at_origin,
            minus_l: ring.neg(&l_element),
            l_element,
            section: Vec::new(),
        };
        terms.section = summation.section.iter().map(|u| terms.import(u)).collect();
        terms
    }

    #[inline(never)]
    pub fn import(&self, point: &Coordinates) -> Point<R::Elem> {
        self.kleinian.point(point.each_ref().map(|c| self.kleinian.ring.import(c)))
    }

    pub fn empty_sum(&self) -> Derivatives<R::Elem> {
        std::array::from_fn(|_| self.kleinian.ring.zero())
    }

    /// Adds the derivatives, over θ(X)ˡ, of the term whose point X + w has this jet. 52M for τ = 1, and 94M at the origin.
    #[inline(always)]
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
        if !self.section.is_empty() {
            self.multiply_by_section(point, jet, &mut weight, &mut log)?;
        }
        let relative = exponential(r, &weight.gradient, &log);
        let mut totals = sum.iter_mut();
        let mut add = |terms: &[R::Elem]| {
            terms.iter().zip(&mut totals).for_each(|(d, total)| *total = calc!(r; total + weight.value * d))
        };
        if self.at_origin {
            let fifth = self.kleinian.fifth(point, jet).map(|d| r.mul(&d, &self.minus_l));
            add(&weight.gradient);
            add(&relative.third);
            add(&exponential_fifth(r, &weight.gradient, &log, &fifth, &relative));
        } else {
            [&[r.one()][..], &weight.gradient, &relative.second, &relative.third, &relative.fourth]
                .into_iter()
                .for_each(add);
        }
        Some(())
    }

    /// Multiplies a term by τ at its point, given as its value and the jet of its logarithm.
    #[cold]
    fn multiply_by_section(
        &self,
        point: &Point<R::Elem>,
        jet: &Jet<R::Elem>,
        weight: &mut Weight<R::Elem>,
        log: &mut Jet<R::Elem>,
    ) -> Option<()> {
        let r = self.kleinian.ring;
        for u in &self.section {
            let moved = self.kleinian.step(&[[point, u], [point, &u.opposite(r)]])?;
            // B(X, U) = θ(X + U)θ(X − U)/θ(X)², up to a constant, so each neighbour adds ℘(X) − ℘(X ± U) to the logarithm.
            let (_, form) = &moved[0];
            *weight = weight.mul(r, form);
            for (neighbour, _) in &moved {
                *log = log.zip(&jet.zip(&self.kleinian.jet(neighbour), |a, b| r.sub(a, b)), |a, b| r.add(a, b));
            }
        }
        Some(())
    }
}
