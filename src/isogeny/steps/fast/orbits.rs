//! The sum over V as a sum of traces, with one ladder for each Frobenius orbit (section 5.2).
//!
//! Put g(n) = θ(X + nW), scaled so that g(0) = g(1) = 1, and h(n) = g(n)/g(1 − n). For j = n or n − 1,
//! h(n + j) = h(n)²·B(X + nW, jW)/B(X + (1 − n)W, jW), and θ₋w(X) = 1/h((l + 1)/2).

use std::collections::HashMap;

use super::jet::Derivatives;
use super::kleinian::Point;
use super::recurrence::Weight;
use super::term::{Coordinates, Terms, coordinates};
use crate::algebra::{Fe, Gf, Ring};
use crate::curve::{Model, Mumford, Orbit};
use crate::runtime::items::Gather;
use crate::runtime::parallel;

pub struct Ladders {
    ladders: Vec<Ladder<Coordinates>>,
    /// The ring that the traces are taken to.
    base: Gf,
}

/// The addition chain that gives the term of one Frobenius orbit.
pub struct Ladder<P> {
    /// The size of the orbit.
    pub size: usize,
    /// A point W of it.
    pub point: P,
    /// The multiples jW that the ladder adds, in order.
    pub addends: Vec<P>,
}

/// The j that take n from 1 to (l + 1)/2, in order. Each takes n to 2n or 2n − 1.
fn steps(l: u64) -> Vec<u64> {
    let lengths = std::iter::successors(Some(l.div_ceil(2)), |n| Some(n.div_ceil(2))).take_while(|&n| n > 1);
    lengths.map(|n| n / 2).gather::<Vec<_>>().into_iter().rev().gather()
}

/// Whether a ladder for each orbit is cheaper than lines, over a ring of this relative degree. A ladder costs about as
/// much as log₂ l + 2 points of a line.
pub fn are_orbits_long(degree: usize, l: u64) -> bool {
    degree > l.ilog2() as usize + 2
}

/// n times a point of order l, from the multiples that are known.
fn multiple(model: &Model<Gf>, l: u64, known: &mut HashMap<u64, Mumford<Fe>>, n: u64) -> Option<Mumford<Fe>> {
    if !known.contains_key(&n) {
        let point = match 2 * n > l {
            true => model.opposite(&multiple(model, l, known, l - n)?),
            false => model.add(&multiple(model, l, known, n / 2)?, &multiple(model, l, known, n - n / 2)?)?,
        };
        known.insert(n, point);
    }
    known.get(&n).cloned()
}

/// One ladder for each orbit but that of zero, in the coordinates that `read` gives, if they all have them.
pub fn ladders<P: Send>(
    model: &Model<Gf>,
    l: u64,
    generators: &[Mumford<Fe>; 2],
    orbits: &[Orbit],
    read: &(dyn Fn(&Mumford<Fe>) -> Option<P> + Sync),
) -> Option<Vec<Ladder<P>>> {
    // With few orbits, tables of all multiples would cost more than the ladders.
    let needed = |k: usize| {
        orbits.iter().flat_map(move |orbit| [1].into_iter().chain(steps(l)).map(move |j| orbit.point[k] * j % l))
    };
    let table = |k: usize| {
        let mut known = HashMap::new();
        known.extend([(0, model.zero()), (1, generators[k].clone()), (l - 1, model.opposite(&generators[k]))]);
        needed(k).try_for_each(|n| multiple(model, l, &mut known, n).map(drop)).map(|()| known)
    };
    let tables = [table(0)?, table(1)?];
    let steps = steps(l);
    let ladder = |orbit: &Orbit| {
        let multiple = |j: u64| {
            let [a, b] = [0, 1].map(|k| &tables[k][&(orbit.point[k] * j % l)]);
            read(&model.add(a, b)?)
        };
        let addends = steps.iter().map(|&j| multiple(j)).gather::<Option<_>>()?;
        Some(Ladder { size: orbit.size, point: multiple(1)?, addends })
    };
    parallel::try_map(&orbits[1..], ladder)
}

/// The sum over `base` of terms over r, each with the size of the orbit that it stands for.
pub fn sum_of_traces(r: &Gf, base: &Gf, terms: Vec<(usize, Derivatives<Fe>)>) -> Derivatives<Fe> {
    // Orbits of the same size share one trace.
    let mut by_size: Vec<(usize, Derivatives<Fe>)> = Vec::new();
    for (size, term) in terms {
        match by_size.iter_mut().find(|(known, _)| *known == size) {
            Some((_, sum)) => sum.iter_mut().zip(&term).for_each(|(total, d)| *total = r.add(total, d)),
            None => by_size.push((size, term)),
        }
    }
    std::array::from_fn(|k| {
        by_size.iter().fold(r.zero(), |total, (size, sum)| r.add(&total, &r.partial_trace(&sum[k], base, *size)))
    })
}

impl Ladders {
    /// `None` if a ladder would use a point of the Theta divisor.
    pub fn new(
        model: &Model<Gf>,
        l: u64,
        generators: &[Mumford<Fe>; 2],
        orbits: &[Orbit],
        base: &Gf,
    ) -> Option<Ladders> {
        let ladders = ladders(model, l, generators, orbits, &|pair| coordinates(&model.ring, pair))?;
        Some(Ladders { ladders, base: base.clone() })
    }

    pub fn sum(&self, terms: &Terms<Gf>, x: &Coordinates) -> Option<Derivatives<Fe>> {
        let r = terms.kleinian.ring;
        let x = terms.kleinian.point(x.clone());
        let term = |point: &Point<Fe>, theta: &Weight<Fe>| {
            let mut term = terms.empty_sum();
            terms.accumulate(&mut term, point, &terms.kleinian.jet(point), theta).map(|()| term)
        };
        let mut by_orbit = parallel::try_map(&self.ladders, |Ladder { size, point: w, addends }| {
            let point = terms.kleinian.step(&[[&x, &terms.kleinian.point(w.clone())]])?.pop()?.0;
            Some((*size, term(&point, &theta_by_ladder(terms, &x, &point, addends)?)?))
        })?;
        by_orbit.push((1, term(&x, &Weight::one(r))?));
        Some(sum_of_traces(r, &self.base, by_orbit))
    }
}

/// θ₋w(X), from X, X + W and the multiples of W that the ladder adds.
fn theta_by_ladder(terms: &Terms<Gf>, x: &Point<Fe>, next: &Point<Fe>, addends: &[Coordinates]) -> Option<Weight<Fe>> {
    let r = terms.kleinian.ring;
    // The points X + nW and X + (1 − n)W, with the numerator and the denominator of h(n).
    let mut ends = [(next.clone(), Weight::one(r)), (x.clone(), Weight::one(r))];
    for addend in addends {
        let w = terms.kleinian.point(addend.clone());
        let moved = terms.kleinian.step(&[[&ends[0].0, &w], [&ends[1].0, &w.opposite(r)]])?;
        for ((point, weight), (next, form)) in ends.iter_mut().zip(moved) {
            *weight = weight.mul(r, weight).mul(r, &form);
            *point = next;
        }
    }
    let [(_, numerator), (_, denominator)] = ends;
    Some(denominator.mul(r, &numerator.inverse(r)?))
}
