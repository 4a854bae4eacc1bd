//! The hot loops of a chain of (2,2)-isogenies, on squares of theta coordinates. They have no inversion and no root.
//!
//! The formulas are those of Dartois, Maino, Pope and Robert, *An algorithmic approach to (2,2)-isogenies in the theta
//! model*. With H the Hadamard transform, a step is z ↦ (H(scale·Hz))², entry by entry. The squares of the coordinates
//! on one surface are coordinates on the next, so the scale is read off points of order 4 there.

use super::kummer::{Point, WithDerivative};
use crate::algebra::{Fe, Gf, QuadrupleJob, Quadruples, Ring};
use crate::runtime::interrupt;
use crate::runtime::progress::Task;

/// The inverses of the entries, up to a common factor.
pub fn reciprocals<Q: Quadruples>(q: &Q, point: &Q::Four) -> Q::Four {
    let partners = q.picked(point, [1, 0, 3, 2]);
    q.product(&partners, &q.picked(&q.product(point, &partners), [2, 3, 0, 1]))
}

/// z becomes H(scale·Hz): a step without its squaring, so the result is in theta coordinates.
fn linear_part<Q: Quadruples>(q: &Q, scale: &Q::Four, z: &mut Q::Four) {
    q.transform(z);
    q.multiply_by(z, scale);
    q.transform(z);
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
    pub field: &'a Gf,
    pub start: &'a Position<Fe>,
    /// The basis has the order 2 to this power.
    pub depth: usize,
    pub task: &'a Task,
}

/// Doubles both points so many times, at 8S + 8M each. `constants` are the inverses of H(null) and of the null point.
fn doubled<Q: Quadruples>(q: &Q, constants: &[Q::Four; 2], basis: &[Q::Four; 2], count: usize) -> [Q::Four; 2] {
    let mut multiples = basis.clone();
    for _ in 0..count {
        interrupt::poll();
        for point in &mut multiples {
            for constant in constants {
                q.transform(point);
                q.square_each(point);
                q.multiply_by(point, constant);
            }
        }
    }
    multiples
}

/// The inverses of the dual null point (A, B, C, D) of the next surface. The two points of order 4 above the kernel
/// have the Hadamard transforms (Ax, Bx, Cy, Dy) and (Az, Bw, Cz, Dw).
fn scale<Q: Quadruples>(q: &Q, [first, second]: &[Q::Four; 2]) -> Q::Four {
    let (u, w) = (q.hadamard(first), q.hadamard(second));
    q.product(&q.picked(&u, [1, 0, 3, 2]), &q.product(&q.picked(&w, [2, 2, 0, 0]), &q.picked(&u, [3, 3, 1, 1])))
}

impl QuadrupleJob for RunSteps<'_> {
    type Output = (Vec<Constants>, Position<Fe>);

    fn run<Q: Quadruples>(self, q: &Q) -> Self::Output {
        let Position { null, tangents, basis } = self.start;
        let mut null = q.load(null);
        let mut tangents = [q.load(&tangents[0]), q.load(&tangents[1]), q.load(&tangents[2])];
        // Multiples of the basis, each with the number n of steps for which it can still give points of order 4, so that
        // its order is 2ⁿ⁺¹. The basis itself is at the bottom, and n falls strictly towards the top.
        let mut stack = vec![([q.load(&basis[0]), q.load(&basis[1])], self.depth - 1)];
        let mut steps = Vec::new();
        while stack[0].1 > 0 {
            let mut doubling = None;
            while let Some((points, count @ 2..)) = stack.last() {
                let constants =
                    doubling.get_or_insert_with(|| [reciprocals(q, &q.hadamard(&null)), reciprocals(q, &null)]);
                // A doubling costs nearly two images, so a little less than half is doubled away.
                let doublings = (count * 2 / 5).max(1);
                stack.push((doubled(q, constants, points, doublings), count - doublings));
            }
            // The top now has n = 1, so it has order 4.
            let scale = scale(q, &stack[stack.len() - 1].0);
            let mut theta_null = null.clone();
            linear_part(q, &scale, &mut theta_null);
            // A zero in the null point or its dual means that the next surface is a product.
            let constants = Constants { scale: q.store(&scale), null: q.store(&theta_null) };
            if constants.scale.iter().chain(&constants.null).any(|entry| self.field.is_zero(entry)) {
                break;
            }
            // The top is used up. If it is the basis it stays, as its image is part of the result.
            stack.truncate((stack.len() - 1).max(1));
            for (points, count) in &mut stack {
                for point in points {
                    linear_part(q, &scale, point);
                    q.square_each(point);
                }
                *count -= 1;
            }
            for tangent in &mut tangents {
                linear_part(q, &scale, tangent);
                q.multiply_by(tangent, &theta_null);
            }
            null = q.squares(&theta_null);
            steps.push(constants);
            self.task.advance(1);
        }
        let tangents = [q.store(&tangents[0]), q.store(&tangents[1]), q.store(&tangents[2])];
        let basis = [q.store(&stack[0].0[0]), q.store(&stack[0].0[1])];
        (steps, Position { null: q.store(&null), tangents, basis })
    }
}

/// Takes a point and its derivative through steps with these scales. The derivative lacks a factor 2 for each.
pub struct Evaluation<'a> {
    pub scales: &'a [Point<Fe>],
    pub start: &'a WithDerivative<Fe>,
}

impl QuadrupleJob for Evaluation<'_> {
    type Output = WithDerivative<Fe>;

    fn run<Q: Quadruples>(self, q: &Q) -> WithDerivative<Fe> {
        let (mut point, mut derivative) = (q.load(&self.start[0]), q.load(&self.start[1]));
        for scale in self.scales {
            interrupt::poll();
            let scale = q.load(scale);
            linear_part(q, &scale, &mut point);
            linear_part(q, &scale, &mut derivative);
            q.multiply_by(&mut derivative, &point);
            q.square_each(&mut point);
        }
        [q.store(&point), q.store(&derivative)]
    }
}
