//! Long chains of (2,2)-isogenies, in theta coordinates of level 2. `docs/surfaces.md` derives the method.
//!
//! A run is a sequence of consecutive steps from Jacobian to Jacobian, computed on their Kummer surfaces. It also computes
//! its tangent map, and ends on the one model for which that is the identity. So it has the right twist and the right
//! sign, and is the same map that Richelot's formulas give step by step.

mod ends;
mod kummer;
mod steps;

use std::sync::OnceLock;

use self::ends::{Entry, transformed};
use self::kummer::{Point, WithDerivative};
use self::steps::{Evaluation, RunSteps, reciprocals};
use crate::algebra::{Fe, Gf, Matrix, Quadruples, Ring, on_quadruples};
use crate::curve::{Class, Curve, Jacobian};
use crate::runtime::draws::{Attempt, OrMiss, private_random, retry, unless_special};
use crate::runtime::error::Result;
use crate::runtime::items::Gather;
use crate::runtime::progress::Task;

const STAGE: &str = "the chain in theta coordinates";

/// Over a field of this size, a random class and its image usually have two affine points each.
const LEAST_FIELD: f64 = 500.0;

pub struct Run {
    pub ends: [Curve; 2],
    /// The number of steps.
    pub length: usize,
    /// The kernel is 2^`remaining` times these, where so many steps of level 2 come after the run.
    pub basis: Vec<Class>,
    pub remaining: usize,
    forward: KummerMap,
    /// The theta null points of the surfaces on the way, one for each of `forward.scales`.
    nulls: Vec<Point<Fe>>,
    /// That of the codomain, in squared coordinates.
    last_null: Point<Fe>,
    /// The dual, made when it is first needed.
    backward: OnceLock<Option<KummerMap>>,
}

/// A map of Kummer surfaces in the coordinates of `kummer`. It applies `entry`, squares the coordinates and multiplies
/// them by `weights`, takes one step for each of `scales`, and applies `exit`.
#[derive(Clone)]
struct KummerMap {
    field: Gf,
    entry: Matrix<Fe>,
    weights: Point<Fe>,
    scales: Vec<Point<Fe>>,
    exit: Matrix<Fe>,
    /// The factor of the derivative at the end. Each squaring leaves out a 2, and this puts them back.
    derivative_scale: Fe,
}

impl KummerMap {
    fn lift(&self, field: &Gf) -> KummerMap {
        let lift = |a: &Fe| field.embed(&self.field, a);
        KummerMap {
            field: field.clone(),
            entry: self.entry.map(lift),
            weights: self.weights.each_ref().map(lift),
            scales: self.scales.iter().map(|scale| scale.each_ref().map(lift)).gather(),
            exit: self.exit.map(lift),
            derivative_scale: lift(&self.derivative_scale),
        }
    }

    /// For a class over this field. It is special if it or its image has a point at infinity.
    fn image(&self, class: &Class, target: &Jacobian) -> Attempt<Class> {
        let k = &self.field;
        let [point, derivative] =
            kummer::with_derivative(class).or_special()?.map(|point| transformed(k, &self.entry, &point));
        let squared: WithDerivative<Fe> =
            [k.squares(&point), k.product(&point, &derivative)].map(|z| k.product(&self.weights, &z));
        let [point, derivative] = on_quadruples(k, Evaluation { scales: &self.scales, start: &squared })
            .map(|z| transformed(k, &self.exit, &z));
        let pair = kummer::pair(k, &[point, derivative.map(|d| k.mul(&d, &self.derivative_scale))]).or_special()?;
        Ok(kummer::checked_class(target, pair).or_fault(STAGE)?)
    }
}

impl Run {
    /// The first steps of the quotient by a basis of order 2^`depth`, whose multiples of order 4 are `order_four`.
    ///
    /// It takes at most `depth` − 1 steps, and fewer if the next codomain would be a product. If just one step is left, it
    /// also gives the image of the basis, unless that has a point at infinity. `None` if [`Entry`] does not apply.
    pub fn new(
        source: &Curve,
        basis: &[Class],
        depth: usize,
        order_four: &[Class],
        task: &Task,
    ) -> Result<Option<(Run, Option<Vec<Class>>)>> {
        let k = basis[0].field();
        let Some(entry) = Entry::new(order_four) else { return Ok(None) };
        let Some(start) = entry.position(basis) else { return Ok(None) };
        task.advance(1);
        let (steps, end) = on_quadruples(k, RunSteps { field: k, start: &start, depth: depth - 1, task });
        let length = steps.len() + 1;
        let derivative_scale = k.pow(&k.integer(2), length as u64);
        let (h, frame) = ends::codomain(k, &end, &derivative_scale).or_fault(STAGE)?;
        let target =
            Curve::plain(source.field(), k.restrict_poly(source.field(), &h).or_fault(STAGE)?).ok().or_fault(STAGE)?;
        let exit = frame.inverse(k).or_fault(STAGE)?;

        // A class of order 2 has no sign to recover.
        let above = Jacobian::new(&target.base_change(k)?);
        let node = |z: &Point<Fe>| {
            let no_derivative = [k.zero(), k.zero(), k.zero(), k.zero()];
            kummer::checked_class(&above, kummer::pair(k, &[transformed(k, &exit, z), no_derivative])?)
        };
        let images = end.basis.iter().map(node).gather::<Option<_>>().filter(|_| depth == length + 1);
        let (scales, nulls) = steps.into_iter().map(|step| (step.scale, step.null)).unzip();
        let run = Run {
            ends: [source.clone(), target],
            length,
            basis: basis.to_vec(),
            remaining: depth - length,
            forward: KummerMap {
                field: k.clone(),
                entry: entry.matrix,
                weights: entry.weights,
                scales,
                exit,
                derivative_scale,
            },
            nulls,
            last_null: end.null,
            backward: OnceLock::new(),
        };
        Ok(Some((run, images)))
    }

    /// The dual has the same shape on Hadamard transforms, with the inverses of the null points as its scales. It multiplies
    /// tangent vectors by 2^length, which is just the factor that the squarings leave out, so none is put back.
    fn reversed(&self) -> Option<KummerMap> {
        let KummerMap { field: k, entry, weights, exit, .. } = &self.forward;
        // The Hadamard matrix.
        let transform = Matrix::from_fn(4, 4, |i, j| k.integer(if (i & j).count_ones() == 1 { -1 } else { 1 }));
        let over_weights = reciprocals(k, weights);
        let unweighted = Matrix::from_fn(4, 4, |i, j| k.mul(&over_weights[i], &transform[i][j]));
        Some(KummerMap {
            field: k.clone(),
            entry: transform.mul(k, &exit.inverse(k)?),
            weights: reciprocals(k, &k.hadamard(&self.last_null)),
            scales: self.nulls.iter().rev().map(|null| reciprocals(k, null)).gather(),
            exit: entry.inverse(k)?.mul(k, &unweighted),
            derivative_scale: k.one(),
        })
    }

    /// The image of a class over any extension, under the run or its dual. A special one is a difference of two others.
    pub fn image(&self, class: &Class, is_dual: bool) -> Result<Class> {
        let (to, home) = (Jacobian::new(&self.ends[usize::from(!is_dual)]), class.field().clone());
        if class.is_zero() {
            return Ok(to.base_change(&home)?.zero());
        }
        let own = if is_dual {
            self.backward.get_or_init(|| self.reversed()).as_ref().or_fault(STAGE)?
        } else {
            &self.forward
        };
        let top = home.compositum(&own.field)?.at_least(LEAST_FIELD)?;
        let lifted = (top != own.field).then(|| own.lift(&top));
        let map = lifted.as_ref().unwrap_or(own);
        let (source, target) = (class.jacobian().base_change(&top)?, to.base_change(&top)?);
        let class = source.lift(class);
        let random = &mut private_random();
        let image = match unless_special(map.image(&class, &target))? {
            Some(image) => image,
            None => retry("evaluate the isogeny", || {
                let offset = source.generic(random);
                Ok(map.image(&class.add(&offset), &target)?.sub(&map.image(&offset, &target)?))
            })?,
        };
        to.base_change(&home)?.restrict(&image).or_fault(STAGE)
    }
}
