//! The isogeny of a kernel of smooth level, as a chain of steps of prime level.

use std::sync::Arc;

use num_bigint::BigInt;

use super::fast::odd_gluing;
use super::step::Step;
use super::{Isogeny, Lagrangian, Route, Surface, SurfacePoint, gluing, richelot, velu};
use crate::algebra::{Gf, Ring};
use crate::curve::{Class, Curve, Jacobian};
use crate::functions::weil_pairing;
use crate::quotient::Kernel;
use crate::runtime::error::Result;
use crate::runtime::progress::Task;

struct Walk<'a> {
    route: Route,
    /// The field of the whole kernel.
    base: &'a Gf,
    /// Bases of the kernels that are still to come, which each step carries along.
    waiting: Vec<Vec<SurfacePoint>>,
    task: Task,
}

impl Route {
    /// Onto the model `wanted`, if one is given.
    pub fn walk(self, kernel: &Arc<Lagrangian>, wanted: Option<&Curve>) -> Result<Isogeny> {
        let task = Task::new("walking the chain", kernel.primes.len() as u64);
        let mut walk = Walk { route: self, base: kernel.surface.field(), waiting: Vec::new(), task };
        let isogeny = walk.through(&kernel.surface, kernel.generators.clone(), &kernel.primes, wanted)?;
        Ok(isogeny.walked_from(kernel.clone()))
    }
}

impl Walk<'_> {
    /// The first half of the primes has a multiple of the kernel as its own, and the second half has its image. So n
    /// steps take about n·log n multiplications and images.
    fn through(
        &mut self,
        surface: &Surface,
        basis: Vec<SurfacePoint>,
        primes: &[u64],
        wanted: Option<&Curve>,
    ) -> Result<Isogeny> {
        if let [l] = primes {
            let step = self.step(surface, &basis, *l, wanted)?;
            for point in self.waiting.iter_mut().flatten() {
                *point = step.apply(point)?;
            }
            self.task.advance(1);
            return Ok(step);
        }
        let (early, late) = primes.split_at(primes.len() / 2);
        let cofactor: BigInt = late.iter().map(|&l| BigInt::from(l)).product();
        let multiples = basis.iter().map(|point| point.times(&cofactor)).collect();
        self.waiting.push(basis);
        let first = self.through(surface, multiples, early, None)?;
        let image = self.waiting.pop().expect("the basis is waiting");
        self.through(&first.codomain(), image, late, wanted)?.after(&first)
    }

    fn step(&self, surface: &Surface, basis: &[SurfacePoint], l: u64, wanted: Option<&Curve>) -> Result<Isogeny> {
        if surface.field() != self.base {
            bail!("the chain meets a product of two conjugate curves, and cannot go on over {}", self.base; "take the kernel on the base change to {}", surface.field());
        }
        let on = |index: usize| -> Vec<Class> { basis.iter().map(|point| point.classes()[index].clone()).collect() };
        let factors = match surface {
            Surface::Jacobian(curve) => {
                let kernel = Kernel::of_known_basis(&Jacobian::new(curve), l, &on(0))?;
                // Only the last step, which nothing waits for, must end on the usual model.
                let is_inside =
                    l == 2 && curve.genus() == 2 && !self.waiting.is_empty() && matches!(self.route, Route::Fast);
                return match is_inside.then(|| richelot::onto_any_model(&kernel)).transpose()?.flatten() {
                    Some(map) => Ok(Step::Quotient(map.into()).into()),
                    None => self.route.isogeny(&kernel, wanted),
                };
            }
            Surface::Product(factors) => factors,
        };
        self.route.check_off_the_paper(wanted)?;
        // The kernel is a product of two cyclic groups, or else it matches all the l-torsion of the two factors.
        let left = on(0);
        if left[0].field().is_one(&weil_pairing(&l.into(), &left[0], &left[1])?) {
            let step = |index: usize| -> Result<Step> {
                let generator: Vec<Class> = on(index).into_iter().filter(|class| !class.is_zero()).take(1).collect();
                let kernel = Kernel::new(&Jacobian::new(&factors[index]), l, &generator)?;
                Ok(Step::Quotient(velu::quotient_map(&kernel)?.into()))
            };
            return Ok(Step::Diagonal(Arc::new([step(0)?, step(1)?])).into());
        }
        Ok(if l == 2 { gluing::step(factors, basis) } else { odd_gluing::step(surface, l, basis) }?.into())
    }
}
