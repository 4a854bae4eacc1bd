//! The sum over V along lines, with no Miller loop.
//!
//! On a line X + iW put Tᵢ = θ₋ᵢw(X) and Bᵢ = B(X + iW, W). Then Tᵢ₊₁Tᵢ₋₁/Tᵢ² = κ·Bᵢˡ, where κ = 1/∏Bᵢ does not
//! depend on X. The l lines along W₁ advance in step, so that they share their inversions, and memory grows only
//! with l.

use std::ops::Range;

use super::jet::Derivatives;
use super::kleinian::{Point, Weight};
use super::term::{Coordinates, Summation, Terms};
use crate::algebra::{Fe, Gf, Job, Representation, specialise};
use crate::runtime::parallel;
use crate::runtime::progress::Task;

/// Lines that share an inversion: enough to hide it, and few enough to stay in the cache.
const BATCH: usize = 128;

/// With several threads the batches shrink towards this many points, so that the threads finish together.
const LAST_POINTS: usize = 10_000;

/// Below this l the threads cost more than they save.
const PARALLEL_LEVEL: u64 = 40;

/// The sum over V at X, unless a line meets a special class.
pub fn sum_by_lines(
    ring: &Gf,
    summation: &Summation,
    generators: &[Coordinates; 2],
    x: &Coordinates,
) -> Option<Derivatives<Fe>> {
    specialise(ring, Lines { summation, generators, x })
}

struct Lines<'a> {
    pub summation: &'a Summation<'a>,
    pub generators: &'a [Coordinates; 2],
    /// At the origin this is W₂, and the lines are walked from 2W₁ + W₂, so that none passes through 0.
    pub x: &'a Coordinates,
}

/// The points and values Tᵢ of one line, and its κ.
struct Line<E> {
    points: Vec<Point<E>>,
    thetas: Vec<Weight<E>>,
    kappa: E,
}

impl Job for Lines<'_> {
    type Output = Option<Derivatives<Fe>>;

    fn run<R: Representation>(self, r: &R) -> Self::Output {
        let terms = Terms::new(r, self.summation);
        let [mut x, first, second] =
            [self.x, &self.generators[0], &self.generators[1]].map(|point| terms.import(point));
        for _ in 0..2 * usize::from(terms.at_origin) {
            x = terms.kleinian.step(&[[&x, &first]])?.pop()?.0;
        }
        let behind = terms.kleinian.step(&[[&x, &first.opposite(r)]])?.pop()?.0;
        let [row, column, previous] = walk(&terms, [[&x, &first], [&x, &second], [&behind, &second]])?;

        // V is isotropic, so T at X − W₁ + jW₂ is a product of a value on the row and one on the previous column.
        let before: Vec<_> =
            previous.thetas.iter().map(|theta| theta.mul(r, &row.thetas[row.thetas.len() - 1])).collect();
        let mut inverses: Vec<_> = before.iter().map(|theta| theta.value.clone()).collect();
        r.invert_all(&mut inverses)?;
        let ratio = |j: usize| {
            let inverse =
                Weight { value: inverses[j].clone(), gradient: before[j].gradient.each_ref().map(|d| r.neg(d)) };
            column.thetas[j].mul(r, &inverse)
        };

        let l = column.points.len();
        let mut offset = Weight::one(r);
        if terms.at_origin {
            // The terms of −W₁ + W₂ and W₁ − W₂ have opposite gradients, which fixes that of the term of X.
            let half = r.inverse(&r.integer(-2))?;
            let pair = row.thetas[l - 3].mul(r, &before[l - 2]);
            offset.gradient = pair.gradient.each_ref().map(|d| r.mul(d, &half));
        }
        let state = |j: usize| [column.thetas[j].mul(r, &offset), ratio(j)];
        let count = if terms.at_origin { l / 2 } else { l };
        let threads = if terms.l < PARALLEL_LEVEL { 1 } else { parallel::threads() };
        let task = Task::new("summing over the kernel", (count * l) as u64);
        let lines = |points: &[Point<R::Elem>], states, w, steps: usize| {
            Some(sweep(&terms, points.to_vec(), states, (w, &row.kappa), steps, &task)?.each_ref().map(|d| r.export(d)))
        };
        let sum_part =
            |range: Range<usize>| lines(&column.points[range.clone()], range.map(state).collect(), &first, l);
        let mut sums = run_parts(&batches(count, l, threads), &sum_part)?;
        if terms.at_origin {
            // Half of the line through 0: the point W₁, and then 2W₁, 3W₁, ….
            sums.push(lines(
                &previous.points[l - 1..],
                vec![[before[l - 1].mul(r, &offset), offset.clone()]],
                &second,
                1,
            )?);
            sums.push(lines(&column.points[l - 1..], vec![state(l - 1)], &first, l / 2 - 1)?);
        }
        Some(std::array::from_fn(|k| {
            r.export(&sums.iter().fold(r.zero(), |total, sum| r.add(&total, &r.import(&sum[k]))))
        }))
    }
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

type Part<'a> = &'a (dyn Fn(Range<usize>) -> Option<Derivatives<Fe>> + Sync);

/// Not generic, so that it is compiled once.
fn run_parts(batches: &[Range<usize>], part: Part) -> Option<Vec<Derivatives<Fe>>> {
    parallel::try_map(batches, |range| part(range.clone()))
}

/// Walks the whole lines from X along W, for three pairs [X, W].
fn walk<R: Representation>(terms: &Terms<R>, starts: [[&Point<R::Elem>; 2]; 3]) -> Option<[Line<R::Elem>; 3]> {
    let mut trails = starts.map(|[x, _]| (vec![x.clone()], Vec::new()));
    for i in 0..terms.l as usize {
        let moved = terms.kleinian.step(&[0, 1, 2].map(|k| [&trails[k].0[i], starts[k][1]]))?;
        for ((points, forms), (point, form)) in trails.iter_mut().zip(moved) {
            points.push(point);
            forms.push(form);
        }
    }
    let [a, b, c] = trails.map(|(points, forms)| line(terms, points, &forms));
    Some([a?, b?, c?])
}

#[inline(never)]
fn line<R: Representation>(
    terms: &Terms<R>,
    mut points: Vec<Point<R::Elem>>,
    forms: &[Weight<R::Elem>],
) -> Option<Line<R::Elem>> {
    let r = terms.kleinian.ring;
    let l = terms.l;
    // T₀/T₋₁ = κ^((l − 1)/2)·∏Bᵢⁱ.
    let (mut tail, mut ratio) = (Weight::one(r), Weight::one(r));
    for form in forms[1..].iter().rev() {
        tail = tail.mul(r, form);
        ratio = ratio.mul(r, &tail);
    }
    let kappa = r.inverse(&r.mul(&tail.value, &forms[0].value))?;
    ratio.value = r.mul(&ratio.value, &r.pow(&kappa, l / 2));
    let mut state = [Weight::one(r), ratio];
    let mut thetas = Vec::new();
    for form in forms {
        thetas.push(state[0].clone());
        follow(terms, &mut state, form, &kappa);
    }
    points.pop();
    Some(Line { points, thetas, kappa })
}

/// From [Tᵢ, Tᵢ/Tᵢ₋₁] to [Tᵢ₊₁, Tᵢ₊₁/Tᵢ]. 5M and an l-th power.
#[inline(always)]
fn follow<R: Representation>(
    terms: &Terms<R>,
    [theta, ratio]: &mut [Weight<R::Elem>; 2],
    form: &Weight<R::Elem>,
    kappa: &R::Elem,
) {
    let r = terms.kleinian.ring;
    *ratio = ratio.mul(r, &form.pow(r, terms.l, &terms.l_element));
    ratio.value = r.mul(&ratio.value, kappa);
    *theta = theta.mul(r, ratio);
}

/// The sum of the first terms on the lines along W from these points. W comes with its κ.
#[inline(never)]
fn sweep<R: Representation>(
    terms: &Terms<R>,
    mut points: Vec<Point<R::Elem>>,
    mut states: Vec<[Weight<R::Elem>; 2]>,
    (w, kappa): (&Point<R::Elem>, &R::Elem),
    steps: usize,
    task: &Task,
) -> Option<Derivatives<R::Elem>> {
    let mut sum = terms.empty_sum();
    let mut lucky = true;
    for _ in 0..steps {
        task.advance(points.len() as u64);
        let visit = |j: usize, point: &Point<R::Elem>, jet, form| {
            lucky &= terms.accumulate(&mut sum, point, &jet, &states[j][0]).is_some();
            follow(terms, &mut states[j], &form, kappa);
        };
        terms.kleinian.advance(&mut points, |_| w, visit)?;
    }
    lucky.then_some(sum)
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
