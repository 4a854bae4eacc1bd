//! The sum over V along lines, with no Miller loop.
//!
//! For a basis W₁, W₂ of V, the classes X + iW₁ + jW₂ form a grid. A line is a row of it: j is fixed and i runs.
//! The l lines along W₁ follow their `recurrence` in step, so that they share their inversions, and memory grows only
//! with l.

use std::ops::Range;

use super::jet::{Derivatives, Jet};
use super::kleinian::Point;
use super::recurrence::{Recurrence, Weight, close_line};
use super::term::{Coordinates, Summation, Terms};
use crate::algebra::{Fe, Gf, Job, Representation, Ring, specialise};
use crate::runtime::items::Gather;
use crate::runtime::parallel;
use crate::runtime::progress::Task;

/// Lines that share an inversion: enough to hide it, and few enough to stay in the cache.
const BATCH: usize = 128;

/// With several threads the batches shrink towards this many points, so that the threads finish together.
const LAST_POINTS: usize = 10_000;

/// Below this l the threads cost more than they save.
const PARALLEL_LEVEL: u64 = 40;

/// The point X + iW at which the sum on a line begins, with the state of the recurrence there.
#[derive(Clone)]
struct LineStart<E> {
    point: Point<E>,
    recurrence: Recurrence<E>,
}

/// The points and values Tᵢ of one whole line, and its κ.
struct Line {
    points: Vec<Point<Fe>>,
    thetas: Vec<Weight<Fe>>,
    kappa: Fe,
}

/// The sum over V at X, unless a line meets a special class.
///
/// At the origin X is W₂, and the lines are walked from 2W₁ + W₂, so that none passes through 0.
pub fn sum_by_lines(summation: &Summation, generators: &[Coordinates; 2], x: &Coordinates) -> Option<Derivatives<Fe>> {
    let r = summation.ring;
    let terms = Terms::new(r, summation);
    let [mut x, first, second] = [x, &generators[0], &generators[1]].map(|point| terms.kleinian.point(point.clone()));
    let add = |x: &Point<Fe>, w: &Point<Fe>| Some(terms.kleinian.step(&[[x, w]])?.pop()?.0);
    if summation.at_origin {
        x = add(&add(&x, &first)?, &first)?;
    }
    // The lines along W₁ start on the column X + jW₂. Their recurrences also need the column before it.
    let behind = add(&x, &first.opposite(r))?;
    let [row, column, previous] = walk(&terms, [[&x, &first], [&x, &second], [&behind, &second]])?;
    let l = column.points.len();

    // V is isotropic, so T at X − W₁ + jW₂ is a product of a value on the row and one on the previous column. Lines have
    // period l, so the index l − n stands for −n.
    let before: Vec<_> = previous.thetas.iter().map(|theta| theta.mul(r, &row.thetas[l - 1])).gather();
    let mut inverses: Vec<_> = before.iter().map(|theta| theta.value.clone()).gather();
    r.invert_all(&mut inverses)?;
    // T at X itself. At the origin X is a point of V, and its term has a gradient.
    let mut offset = Weight::one(r);
    if summation.at_origin {
        // The terms of −W₁ + W₂ and W₁ − W₂ have opposite gradients, which fixes that of the term of X.
        let pair = row.thetas[l - 3].mul(r, &before[l - 2]);
        offset.gradient = pair.gradient.each_ref().map(|d| r.mul(d, &r.reciprocal(-2)));
    }
    let start = |j: usize| {
        let over_before =
            Weight { value: inverses[j].clone(), gradient: before[j].gradient.each_ref().map(|d| r.neg(d)) };
        let recurrence =
            Recurrence { theta: column.thetas[j].mul(r, &offset), ratio: column.thetas[j].mul(r, &over_before) };
        LineStart { point: column.points[j].clone(), recurrence }
    };

    // θ_A is odd, so at the origin half of the lines will do.
    let count = if summation.at_origin { l / 2 } else { l };
    let threads = if summation.l < PARALLEL_LEVEL { 1 } else { parallel::threads() };
    let task = &Task::new("summing over the kernel", (count * l) as u64);
    let sum_on = |starts: Vec<LineStart<Fe>>, direction: &Point<Fe>, steps: usize| {
        specialise(r, SumOnLines { summation, starts, direction, kappa: &row.kappa, steps, task })
    };
    let mut sums =
        parallel::try_map(&batches(count, l, threads), |batch| sum_on(batch.clone().map(start).gather(), &first, l))?;
    if summation.at_origin {
        // Half of the line through 0: the point W₁, which cannot move along itself, and then 2W₁, 3W₁, ….
        let recurrence = Recurrence { theta: before[l - 1].mul(r, &offset), ratio: offset.clone() };
        sums.push(sum_on(vec![LineStart { point: previous.points[l - 1].clone(), recurrence }], &second, 1)?);
        sums.push(sum_on(vec![start(l - 1)], &first, l / 2 - 1)?);
        // The term of 0 vanishes to order l, so only then does it reach the derivatives of order 5.
        if l <= 5 {
            // The recurrence at W₁ gives the term of 0, where B has a simple zero.
            let scale =
                r.div(&calc!(r; row.kappa * before[l - 1].value * before[l - 1].value), &column.thetas[l - 1].value)?;
            sums.push(terms.half_of_zero(&first, &scale));
        }
    }
    Some(std::array::from_fn(|k| sums.iter().fold(r.zero(), |total, sum| r.add(&total, &sum[k]))))
}

/// Splits the lines, of l points each, into rounds of one batch for each thread.
fn batches(lines: usize, l: usize, threads: usize) -> Vec<Range<usize>> {
    let mut batches = Vec::new();
    let mut start = 0;
    while start < lines {
        let share = (lines - start).div_ceil(threads);
        let rounds = share.div_ceil(BATCH).max(if threads > 1 && share * l > LAST_POINTS { 2 } else { 1 });
        let size = share.div_ceil(rounds);
        let end = lines.min(start + threads * size);
        batches.extend((start..end).step_by(size).map(|first| first..end.min(first + size)));
        start = end;
    }
    batches
}

/// Walks the whole lines from X along W, for three pairs [X, W].
fn walk(terms: &Terms<Gf>, starts: [[&Point<Fe>; 2]; 3]) -> Option<[Line; 3]> {
    let mut lines = starts.map(|[x, _]| (vec![x.clone()], Vec::new()));
    for i in 0..terms.summation.l as usize {
        let moved = terms.kleinian.step(&[0, 1, 2].map(|k| [&lines[k].0[i], starts[k][1]]))?;
        for ((points, forms), (point, form)) in lines.iter_mut().zip(moved) {
            points.push(point);
            forms.push(form);
        }
    }
    let [a, b, c] = lines.map(|(mut points, forms)| {
        let (thetas, kappa) = close_line(terms.kleinian.ring, &forms)?;
        points.pop();
        Some(Line { points, thetas, kappa })
    });
    Some([a?, b?, c?])
}

/// The sum of the first terms on some lines along W. This is the hot loop, and all that is compiled for each width.
struct SumOnLines<'a> {
    summation: &'a Summation<'a>,
    starts: Vec<LineStart<Fe>>,
    direction: &'a Point<Fe>,
    kappa: &'a Fe,
    steps: usize,
    task: &'a Task,
}

impl Job for SumOnLines<'_> {
    type Output = Option<Derivatives<Fe>>;

    fn run<R: Representation>(self, r: &R) -> Self::Output {
        let terms = Terms::new(r, self.summation);
        let direction = self.direction.import(r);
        let kappa = r.import(self.kappa);
        let mut points = Vec::new();
        let mut recurrences = Vec::new();
        for LineStart { point, recurrence } in &self.starts {
            points.push(point.import(r));
            recurrences.push(Recurrence { theta: recurrence.theta.import(r), ratio: recurrence.ratio.import(r) });
        }
        let mut sum = terms.empty_sum();
        let mut is_ordinary = true;
        for _ in 0..self.steps {
            self.task.advance(points.len() as u64);
            let visit = |j: usize, point: &Point<R::Elem>, jet: Jet<R::Elem>, form: Weight<R::Elem>| {
                is_ordinary &= terms.accumulate(&mut sum, point, &jet, &recurrences[j].theta).is_some();
                recurrences[j].advance(r, &form.pow(r, terms.summation.l, &terms.l), &kappa);
            };
            terms.kleinian.advance(&mut points, |_| &direction, visit)?;
        }
        is_ordinary.then(|| std::array::from_fn(|k| r.export(&sum[k])))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn batches_take_every_line_once() {
        for l in [3, 41, 101, 257, 1009, 30_011] {
            for (lines, threads) in [l / 2, l].into_iter().flat_map(|n| [1, 2, 3, 8, 200].map(|threads| (n, threads))) {
                let batches = batches(lines, l, threads);
                assert!(batches.iter().all(|batch| (1..=BATCH).contains(&batch.len())));
                assert!(batches.into_iter().flatten().eq(0..lines));
            }
        }
    }
}
