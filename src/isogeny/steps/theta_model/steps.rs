//! The hot loops of a chain of (2,2)-isogenies, on squares of theta coordinates. They have no inversion and no root.
//!
//! The formulas are those of Dartois, Maino, Pope and Robert, *An algorithmic approach to (2,2)-isogenies in the theta
//! model*. With H the Hadamard transform, a step is z ↦ (H(scale·Hz))², entry by entry. The squares of the coordinates
//! on one surface are coordinates on the next, so the scale is read off points of order 4 there.

use super::kummer::{Point, WithDerivative};
use crate::algebra::{Fe, Job, Representation, Ring};
use crate::runtime::interrupt;
use crate::runtime::progress::Task;

#[inline(never)]
pub fn product<R: Ring>(r: &R, a: &Point<R::Elem>, b: &Point<R::Elem>) -> Point<R::Elem> {
    [r.mul(&a[0], &b[0]), r.mul(&a[1], &b[1]), r.mul(&a[2], &b[2]), r.mul(&a[3], &b[3])]
}

#[inline(never)]
pub fn squares<R: Ring>(r: &R, [x, y, z, t]: &Point<R::Elem>) -> Point<R::Elem> {
    [r.square(x), r.square(y), r.square(z), r.square(t)]
}

/// The inverses of the entries, up to a common factor. 6M.
#[inline(never)]
pub fn reciprocals<R: Ring>(r: &R, [x, y, z, t]: &Point<R::Elem>) -> Point<R::Elem> {
    let (front, back) = (r.mul(x, y), r.mul(z, t));
    [r.mul(y, &back), r.mul(x, &back), r.mul(t, &front), r.mul(z, &front)]
}

/// H(scale·Hz): a step without its squaring, so its result is in theta coordinates.
#[inline(never)]
fn linear_part<R: Ring>(r: &R, scale: &Point<R::Elem>, z: &Point<R::Elem>) -> Point<R::Elem> {
    r.hadamard(&product(r, scale, &r.hadamard(z)))
}

#[inline(never)]
fn import<R: Representation>(r: &R, [x, y, z, t]: &Point<Fe>) -> Point<R::Elem> {
    [r.import(x), r.import(y), r.import(z), r.import(t)]
}

#[inline(never)]
fn export<R: Representation>(r: &R, [x, y, z, t]: &Point<R::Elem>) -> Point<Fe> {
    [r.export(x), r.export(y), r.export(z), r.export(t)]
}

/// The state of a chain between two steps, in squared theta coordinates on a Jacobian.
pub struct Position<E> {
    pub null: Point<E>,
    /// The derivatives at the null point along the first three Kummer coordinates of the chain's domain. The derivative
    /// of a square has a factor 2, which every step leaves out.
    pub tangents: [Point<E>; 3],
    /// The images of the generators of the kernel.
    pub basis: [Point<E>; 2],
}

/// What is kept of a step, to evaluate it and its dual.
pub struct Constants {
    pub scale: Point<Fe>,
    /// The theta null point of its domain, whose inverses are the scale of its dual.
    pub null: Point<Fe>,
}

/// Takes steps until the basis has order 2, or the next surface would be a product.
pub struct RunSteps<'a> {
    pub start: &'a Position<Fe>,
    /// The basis has the order 2 to this power.
    pub depth: usize,
    pub task: &'a Task,
}

/// Doubles both points so many times, at 8S + 8M each. `constants` are the inverses of H(null) and of the null point.
fn doubled<R: Ring>(
    r: &R,
    constants: &[Point<R::Elem>; 2],
    basis: &[Point<R::Elem>; 2],
    count: usize,
) -> [Point<R::Elem>; 2] {
    let mut multiples = basis.clone();
    for _ in 0..count {
        interrupt::poll();
        for point in &mut multiples {
            for constant in constants {
                *point = product(r, constant, &squares(r, &r.hadamard(point)));
            }
        }
    }
    multiples
}

/// The inverses of the dual null point (A, B, C, D) of the next surface. The two points of order 4 above the kernel
/// have the Hadamard transforms (Ax, Bx, Cy, Dy) and (Az, Bw, Cz, Dw).
fn scale<R: Ring>(r: &R, [first, second]: &[Point<R::Elem>; 2]) -> Point<R::Elem> {
    let (u, w) = (r.hadamard(first), r.hadamard(second));
    let (front, back) = (r.mul(&w[2], &u[3]), r.mul(&u[1], &w[0]));
    [r.mul(&u[1], &front), r.mul(&u[0], &front), r.mul(&u[3], &back), r.mul(&u[2], &back)]
}

impl Job for RunSteps<'_> {
    type Output = (Vec<Constants>, Position<Fe>);

    fn run<R: Representation>(self, r: &R) -> Self::Output {
        let Position { null, tangents, basis } = self.start;
        let mut null = import(r, null);
        let mut tangents = [import(r, &tangents[0]), import(r, &tangents[1]), import(r, &tangents[2])];
        // Multiples of the basis, each with the number n of steps for which it can still give points of order 4, so that
        // its order is 2ⁿ⁺¹. The basis itself is at the bottom, and n falls strictly towards the top.
        let mut stack = vec![([import(r, &basis[0]), import(r, &basis[1])], self.depth - 1)];
        let mut steps = Vec::new();
        while stack[0].1 > 0 {
            let mut doubling = None;
            while let Some((points, count @ 2..)) = stack.last() {
                let constants =
                    doubling.get_or_insert_with(|| [reciprocals(r, &r.hadamard(&null)), reciprocals(r, &null)]);
                // A doubling costs nearly two images, so a little less than half is doubled away.
                let doublings = (count * 2 / 5).max(1);
                stack.push((doubled(r, constants, points, doublings), count - doublings));
            }
            // The top now has n = 1, so it has order 4.
            let scale = scale(r, &stack[stack.len() - 1].0);
            let theta_null = linear_part(r, &scale, &null);
            // A zero in the null point or its dual means that the next surface is a product.
            if scale.iter().chain(&theta_null).any(|entry| r.is_zero(entry)) {
                break;
            }
            // The top is used up. If it is the basis it stays, as its image is part of the result.
            stack.truncate((stack.len() - 1).max(1));
            for (points, count) in &mut stack {
                points.iter_mut().for_each(|point| *point = squares(r, &linear_part(r, &scale, point)));
                *count -= 1;
            }
            tangents
                .iter_mut()
                .for_each(|tangent| *tangent = product(r, &theta_null, &linear_part(r, &scale, tangent)));
            null = squares(r, &theta_null);
            steps.push(Constants { scale: export(r, &scale), null: export(r, &theta_null) });
            self.task.advance(1);
        }
        let tangents = [export(r, &tangents[0]), export(r, &tangents[1]), export(r, &tangents[2])];
        let basis = [export(r, &stack[0].0[0]), export(r, &stack[0].0[1])];
        (steps, Position { null: export(r, &null), tangents, basis })
    }
}

/// Takes a point and its derivative through steps with these scales. The derivative lacks a factor 2 for each.
pub struct Evaluation<'a> {
    pub scales: &'a [Point<Fe>],
    pub start: &'a WithDerivative<Fe>,
}

impl Job for Evaluation<'_> {
    type Output = WithDerivative<Fe>;

    fn run<R: Representation>(self, r: &R) -> WithDerivative<Fe> {
        let (mut point, mut derivative) = (import(r, &self.start[0]), import(r, &self.start[1]));
        for scale in self.scales {
            interrupt::poll();
            let scale = import(r, scale);
            let theta = linear_part(r, &scale, &point);
            derivative = product(r, &theta, &linear_part(r, &scale, &derivative));
            point = squares(r, &theta);
        }
        [export(r, &point), export(r, &derivative)]
    }
}
