//! Uniform random classes.

use num_bigint::BigUint;
use rand::RngExt;
use rand::seq::IndexedRandom;

use super::variety::TOTAL;
use crate::algebra::{primes, random_below};
use crate::curve::{Class, Curve, Infinity, Jacobian, Mumford, Place, Reduced};
use crate::runtime::draws::Random;

/// Rejection sampling takes about 2^g draws, so above this genus a random walk replaces it.
const REJECTION_GENUS: usize = 5;

/// So many draws that running out of them is impossible in practice.
const PATIENCE: usize = 10_000_000;

impl Curve {
    /// A uniform rational point, if there is one.
    pub fn random_point(&self, random: &mut Random) -> Option<Place> {
        self.first_point()?;
        let field = self.field();
        let sheets = if self.is_hyperelliptic() { 2 } else { self.normalisation().degrees.len() };
        (0..PATIENCE).find_map(|_| {
            let is_finite = random_below(&(field.order() + 1u32), random).bits() > 0;
            let fibre = self.points_over(is_finite.then(|| field.random(random)));
            fibre.into_iter().nth(random.random_range(0..sheets))
        })
    }
}

impl Jacobian {
    /// Exactly uniform on a hyperelliptic curve up to genus 5, and otherwise within 2⁻⁴⁰ of uniform.
    pub fn random(&self, random: &mut Random) -> Class {
        if !self.curve().is_hyperelliptic() {
            return self.trace_of_walk(random);
        }
        if self.genus() > REJECTION_GENUS {
            return self.random_walk(random);
        }
        (0..PATIENCE).find_map(|_| self.draw_reduced(random)).expect("every class can be drawn")
    }

    /// A sum of g random points less a fixed divisor. It is not uniform, but over a large field it is cheap, and
    /// seldom lies on a given divisor.
    pub fn generic(&self, random: &mut Random) -> Class {
        if !self.curve().is_hyperelliptic() {
            return (0..self.genus()).fold(self.zero(), |sum, _| sum.add(&self.random_step(random)));
        }
        let model = self.model();
        let odd = (self.model().top_degree() % 2) as i64;
        let mut point =
            |sum| model.random_point(random).and_then(|[x, y]| model.compose(&sum, &model.point(&x, &y), &mut |_| {}));
        let start = Mumford { tilt: if model.is_split() { -odd } else { 0 }, ..model.zero() };
        (0..model.top_degree())
            .try_fold(start, |sum, _| point(sum))
            .map_or_else(|| self.random(random), |sum| self.class(sum))
    }

    /// O − P for a uniform rational point P at which x is finite, on a plane curve that has many.
    fn random_step(&self, random: &mut Random) -> Class {
        let curve = self.curve();
        let sheets = self.curve().normalisation().degrees.len();
        let draw = |_| {
            let fibre = curve.points_over(Some(self.field().random(random)));
            let point = fibre
                .get(random.random_range(0..sheets))
                .filter(|point| self.origin().is_ok_and(|origin| origin != **point))?;
            Some(self.ideals().opposite(&self.ideals().of_point(&curve.point_of(point).ok()?)))
        };
        self.of_reduced(Reduced::Ideal(
            (0..PATIENCE).find_map(draw).expect("the field is large enough for there to be points"),
        ))
    }

    /// The trace of a sum of points over an extension L. A non-trivial character has mean at most c/√|L| on them by
    /// Weil's bound, and the trace is onto by Lang's theorem.
    fn trace_of_walk(&self, random: &mut Random) -> Class {
        let genus = self.genus() as f64;
        let base = self.field();
        let constant = 2.0 * genus + self.curve().normalisation().degrees.len() as f64;
        let above = base
            .at_least(64.0 * constant * constant)
            .and_then(|field| self.base_change(&field))
            .expect("the extension is small");
        let bits_per_step = primes::log2(&above.field().order()) / 2.0 - constant.log2() - 0.5;
        let steps = ((genus * (primes::log2(&base.order()) + 2.0) / 2.0 + 40.0) / bits_per_step).ceil() as usize;
        let sum = (0..steps).fold(above.zero(), |sum, _| sum.add(&above.random_step(random)));
        let trace =
            (1..above.field().degree() / base.degree()).fold(sum.clone(), |trace, _| trace.frobenius(base).add(&sum));
        self.restrict(&trace).expect("a trace is rational")
    }

    /// Proposes a monic u, a tilt and one sign for each possible factor of u, so that every reduced divisor is
    /// proposed in exactly one way.
    fn draw_reduced(&self, random: &mut Random) -> Option<Class> {
        let model = self.model();
        let polys = self.curve().polys();
        let q = self.field().order();
        let tilts = |degree: usize| match model.infinity {
            Infinity::Split(_) => model.tilts(degree).step_by(2).collect(),
            Infinity::Inert if degree % 2 == 1 => vec![],
            _ => vec![0],
        };
        // A class of degree g + 1 has q + 1 reduced divisors.
        let weight = |degree: usize| {
            q.pow(degree as u32) * tilts(degree).len() * if degree > self.genus() { 1u32.into() } else { &q + 1u32 }
        };
        let weights: Vec<BigUint> = (0..=model.top_degree()).map(weight).collect();
        let ticket = random_below(&weights.iter().sum(), random);
        let degree = (0..weights.len()).find(|&degree| ticket < weights[..=degree].iter().sum())?;

        let mut divisor = Mumford { tilt: *tilts(degree).choose(random)?, ..model.zero() };
        let factors = polys.factor(&polys.random_monic(degree, random));
        if (factors.len()..model.top_degree()).any(|_| random.random()) {
            return None;
        }
        for (u, multiplicity) in factors {
            let places = self.curve().places_above(&u);
            let place = places.get(random.random_range(0..2usize))?;
            if matches!(place, Place::Inert(_)) || (places.len() == 1 && multiplicity > 1) {
                return None;
            }
            for _ in 0..multiplicity {
                divisor = model.compose(&divisor, &self.curve().centred(place), &mut |_| {}).expect(TOTAL);
            }
        }
        Some(self.class(divisor))
    }

    /// A sum of differences of places of degree n. By Weil's bound a non-trivial character has mean at most
    /// (4g + 16)/q^(n/2) on those places, and there are fewer than (4q)^g characters.
    pub(in crate::curve) fn random_walk(&self, random: &mut Random) -> Class {
        let genus = self.genus() as f64;
        let log_q = primes::log2(&self.field().order());
        let log_constant = (4.0 * genus + 16.0).log2();
        let degree = (2.0 * (log_constant + 4.0) / log_q).ceil();
        let bits_per_step = degree * log_q - 2.0 * log_constant;
        let steps = ((genus * (log_q + 2.0) / 2.0 + 64.0) / bits_per_step).ceil() as usize;
        let mut place = || self.curve().random_place(degree as usize, random);
        (0..steps).fold(self.zero(), |sum, _| sum.add(&self.difference(&place(), &place())))
    }
}

impl Curve {
    /// A uniform affine place of the given degree that differs from its opposite. There must be many.
    fn random_place(&self, degree: usize, random: &mut Random) -> Place {
        let draw = |_| {
            let u = Some(self.polys().random_monic(degree, random)).filter(|u| self.polys().is_irreducible(u))?;
            Some(self.places_above(&u)).filter(|places| places.len() == 2)?.choose(random).cloned()
        };
        (0..PATIENCE).find_map(draw).expect("the degree is large enough for there to be such places")
    }
}
