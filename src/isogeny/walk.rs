//! The isogeny of a kernel of smooth level, as a chain of steps of prime level.

use std::sync::Arc;

use num_bigint::BigInt;

use super::fast::odd_gluing;
use super::lagrangian::{FOOT, multiples, product};
use super::step::Step;
use super::theta_model::Run;
use super::{Isogeny, Lagrangian, Onto, Route, Surface, SurfacePoint, gluing, velu};
use crate::algebra::{Gf, Ring};
use crate::curve::{Class, Jacobian};
use crate::functions::weil_pairing;
use crate::quotient::Kernel;
use crate::runtime::draws::Meaning;
use crate::runtime::error::Result;
use crate::runtime::progress::Task;

/// Entering and leaving theta coordinates costs about as much as this many of Richelot's steps.
const SHORTEST_RUN: usize = 4;

/// A basis of the kernel of the steps from the present one up to `end`.
struct Waiting {
    basis: Vec<SurfacePoint>,
    end: usize,
}

struct Walk<'a> {
    route: Route,
    /// The field of the whole kernel.
    base: &'a Gf,
    primes: &'a [u64],
    /// The number of steps so far.
    done: usize,
    /// Each is a multiple of the one before, and each step carries them along.
    waiting: Vec<Waiting>,
    /// Whether it may take runs in theta coordinates, and ends on a default model.
    is_whole: bool,
    task: Task,
}

impl Route {
    /// `base` is the field of the kernel's surface, or for conjugate factors may be the field below.
    pub fn walk(self, kernel: &Arc<Lagrangian>, base: &Gf) -> Result<Isogeny> {
        let mut walk = Walk::new(self, base, &kernel.primes, kernel.generators.clone());
        // All the steps of level 2 come first, and a run needs their kernel alone.
        let twos = walk.twos();
        if (FOOT + 1..kernel.primes.len()).contains(&twos) {
            walk.wait_for(twos);
        }
        walk.waiting.extend((FOOT < kernel.primes.len()).then(|| Waiting { basis: kernel.foot.clone(), end: FOOT }));
        Ok(walk.starting_on(&kernel.surface)?.walked_from(kernel.clone(), base))
    }
}

/// The same map as a run, by Richelot's formulas.
pub(super) fn one_by_one(run: &Run) -> Result<Isogeny> {
    let basis =
        run.basis.iter().map(|class| SurfacePoint::Class(class.times(&(BigInt::from(1) << run.spare)))).collect();
    let [source, target] = run.ends.clone().map(Surface::Jacobian);
    let primes = vec![2; run.length];
    let isogeny =
        Walk { is_whole: false, ..Walk::new(Route::Fast, source.field(), &primes, basis) }.starting_on(&source)?;
    (isogeny.codomain() == target).or_fault("the steps of a chain in theta coordinates")?;
    Ok(isogeny)
}

fn classes(basis: &[SurfacePoint], index: usize) -> Vec<Class> {
    basis.iter().map(|point| point.classes()[index].clone()).collect()
}

impl<'a> Walk<'a> {
    fn new(route: Route, base: &'a Gf, primes: &'a [u64], basis: Vec<SurfacePoint>) -> Walk<'a> {
        let task = Task::new("walking the chain", primes.len() as u64);
        Walk { route, base, primes, done: 0, waiting: vec![Waiting { basis, end: primes.len() }], is_whole: true, task }
    }

    fn twos(&self) -> usize {
        self.primes.partition_point(|&l| l == 2)
    }

    /// A basis for the steps up to `end`, from the shortest one that reaches that far.
    fn basis_up_to(&self, end: usize) -> Vec<SurfacePoint> {
        let nearest = &self.waiting[self.waiting.partition_point(|waiting| waiting.end >= end) - 1];
        multiples(&nearest.basis, &product(&self.primes[end..nearest.end]))
    }

    fn wait_for(&mut self, end: usize) {
        self.waiting.push(Waiting { basis: self.basis_up_to(end), end });
    }

    fn starting_on(mut self, start: &Surface) -> Result<Isogeny> {
        let mut chain = self.advance(start)?;
        while self.done < self.primes.len() {
            chain = self.advance(&chain.codomain())?.after(&chain)?;
        }
        Ok(chain)
    }

    /// Takes a run if it can, and otherwise one step. Dividing the steps that the last basis serves makes n steps take
    /// about n·log n multiplications and images.
    fn advance(&mut self, surface: &Surface) -> Result<Isogeny> {
        if let Some(run) = self.run(surface)? {
            return Ok(run);
        }
        while let Some(end) = self.waiting.last().map(|last| last.end).filter(|&end| end > self.done + 1) {
            // An image costs about three multiplications by l, so the next basis serves only a third of these steps.
            self.wait_for(self.done + (end - self.done).div_ceil(3));
        }
        let mut step = self.step(surface, &self.basis_up_to(self.done + 1), self.primes[self.done])?;
        if surface.field() != self.base {
            step = step.descended(self.base)?;
        }
        self.task.advance(1);
        self.carry(&step, 1).map(|()| step)
    }

    /// Moves on by an isogeny of so many steps.
    fn carry(&mut self, isogeny: &Isogeny, length: usize) -> Result<()> {
        self.done += length;
        self.waiting.retain(|waiting| waiting.end > self.done);
        for point in self.waiting.iter_mut().flat_map(|waiting| &mut waiting.basis) {
            *point = isogeny.apply(point)?;
        }
        Ok(())
    }

    fn run(&mut self, surface: &Surface) -> Result<Option<Isogeny>> {
        let (twos, is_allowed) = (self.twos(), self.is_whole && matches!(self.route, Route::Fast));
        let [curve] = surface.curves() else { return Ok(None) };
        if !is_allowed || curve.genus() != 2 || twos < self.done + SHORTEST_RUN {
            return Ok(None);
        }
        let [basis, foot] = [twos, self.done + 2].map(|end| classes(&self.basis_up_to(end), 0));
        let Some((run, images)) = Run::new(curve, &basis, twos - self.done, &foot, &self.task)? else {
            return Ok(None);
        };
        let length = run.length;
        let isogeny = Isogeny::from(Step::Theta(Arc::new(run), false));
        self.waiting.retain(|waiting| images.is_none() || waiting.end != twos);
        self.carry(&isogeny, length)?;
        self.waiting
            .extend(images.map(|all| Waiting { basis: all.into_iter().map(SurfacePoint::Class).collect(), end: twos }));
        Ok(Some(isogeny))
    }

    fn step(&self, surface: &Surface, basis: &[SurfacePoint], l: u64) -> Result<Isogeny> {
        let factors = match surface {
            Surface::Jacobian(curve) => {
                let kernel = Kernel::of_known_basis(&Jacobian::new(curve), l, &classes(basis, 0))?;
                let is_last = self.is_whole && self.done + 1 == self.primes.len();
                return self.route.isogeny(&kernel, if is_last { Onto::Default } else { Onto::Any });
            }
            Surface::Product(factors) => factors,
        };
        self.route.check_off_the_paper()?;
        // The kernel is a product of two cyclic groups, or else it matches all the l-torsion of the two factors.
        let left = classes(basis, 0);
        if left[0].field().is_one(&weil_pairing(&l.into(), &left[0], &left[1])?) {
            let step = |index: usize| -> Result<Step> {
                let generator: Vec<Class> =
                    classes(basis, index).into_iter().filter(|class| !class.is_zero()).take(1).collect();
                let kernel = Kernel::new(&Jacobian::new(&factors[index]), l, &generator)?;
                Ok(Step::Quotient(velu::quotient_map(&kernel)?.into()))
            };
            return Ok(Step::Diagonal(Arc::new([step(0)?, step(1)?])).into());
        }
        Ok(if l == 2 { gluing::step(factors, basis) } else { odd_gluing::step(surface, l, basis) }?.into())
    }
}
