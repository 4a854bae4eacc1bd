//! The isogeny of a kernel of smooth level, as a chain of steps of prime level.

use num_bigint::BigInt;

use crate::algebra::{Gf, Ring};
use crate::curve::Class;
use crate::functions::weil_pairing;
use crate::isogeny::kernels::generated::{FIRST_STEPS, Generated, multiples, product};
use crate::isogeny::steps::fast::odd_gluing;
use crate::isogeny::steps::theta_model::Run;
use crate::isogeny::steps::{Map, Step, gluing};
use crate::isogeny::{Isogeny, Onto, Route, Variety, VarietyPoint};
use crate::quotient::Lagrangian;
use crate::runtime::draws::OrMiss;
use crate::runtime::error::Result;
use crate::runtime::items::Gather;
use crate::runtime::progress::Task;

/// Entering and leaving theta coordinates costs about as much as this many of Richelot's steps.
const SHORTEST_RUN: usize = 4;

/// A basis of the kernel of the steps from the present one up to `end`.
struct Waiting {
    basis: Vec<VarietyPoint>,
    end: usize,
}

struct Walk<'a> {
    route: Route,
    /// The field of the whole kernel.
    base: &'a Gf,
    primes: &'a [u64],
    /// The number of steps so far.
    done: usize,
    /// A stack whose ends fall strictly from the bottom to the top, and are all above `done`. So each basis is a multiple
    /// of the one below it. Every step replaces them by their images.
    waiting: Vec<Waiting>,
    /// Whether it may take runs in theta coordinates, and ends on a default model.
    is_whole: bool,
    task: Task,
}

/// `base` is the field of the kernel's variety, or for conjugate factors may be the field below.
pub fn walk(route: Route, kernel: &Generated, base: &Gf) -> Result<Isogeny> {
    if !kernel.is_free() {
        return in_two_parts(route, kernel);
    }
    let mut walk = Walk::new(route, base, &kernel.primes, kernel.generators.clone());
    // All the steps of level 2 come first, and a run needs their kernel alone.
    let twos = walk.twos();
    if (FIRST_STEPS + 1..kernel.primes.len()).contains(&twos) {
        walk.wait_for(twos);
    }
    if FIRST_STEPS < kernel.primes.len() {
        walk.waiting.push(Waiting { basis: kernel.first_multiples.clone(), end: FIRST_STEPS });
    }
    walk.starting_on(&kernel.variety)
}

/// A kernel that is not free is an extension of two free ones, after a multiplication. Those need not be rational.
///
/// On a surface its orders are d₁ ≥ d₂ ≥ d₃ ≥ d₄, with d₁d₄ = d₂d₃ = n, so it holds A[d₄]. Of its image under d₄, the
/// first two generators give a kernel of level d₂/d₄, and what is left has level d₃/d₄.
fn in_two_parts(route: Route, kernel: &Generated) -> Result<Isogeny> {
    let (variety, zero) = (&kernel.variety, kernel.generators[0].times(&BigInt::ZERO));
    let d = |i: usize| kernel.orders.iter().rev().nth(i - 1).map_or(BigInt::from(1), |order| order.clone().into());
    let g = |i: usize| kernel.generators.iter().rev().nth(i - 1).unwrap_or(&zero).times(&d(4));
    let parts = match variety.dimension() {
        1 => [(d(1), vec![g(1)]), (d(2), vec![g(2)])],
        _ => [(d(2) / d(4), vec![g(1).times(&(d(1) / d(2))), g(2)]), (d(3) / d(4), vec![g(1), g(3)])],
    };
    let (mut chain, mut needs_descent) = (Isogeny::identity(variety), false);
    for (level, generators) in parts.iter().filter(|(level, _)| level.bits() > 1) {
        let images = generators.iter().map(|point| chain.apply(point)).gather::<Result<Vec<_>>>()?;
        let mut part = Generated::free(chain.end(), level, &images)?;
        if !part.is_rational()? {
            part.variety = chain.end().base_change(part.field_of_points())?;
            chain = Isogeny::between_copies(chain.end(), &part.variety).after(&chain)?;
        }
        needs_descent |= part.variety.field() != variety.field();
        chain = walk(route, &part, part.variety.field())?.after(&chain)?;
    }
    if needs_descent { chain.onto_rational_model()? } else { chain }.times(&d(4))
}

/// The same map as a run, by Richelot's formulas.
pub(super) fn one_by_one(run: &Run) -> Result<Isogeny> {
    let basis = run.basis.iter().map(|class| class.times(&(BigInt::from(1) << run.remaining)).into()).gather();
    let (source, primes) = (Variety::of_curves([&run.ends[0]]), vec![2; run.length]);
    let walk = Walk { is_whole: false, ..Walk::new(Route::Fast, source.field(), &primes, basis) };
    let isogeny = walk.starting_on(&source)?;
    (*isogeny.end().curve(0) == run.ends[1]).or_fault("the steps of a chain in theta coordinates")?;
    Ok(isogeny)
}

fn classes(basis: &[VarietyPoint], index: usize) -> Vec<Class> {
    basis.iter().map(|point| point.classes()[index].clone()).gather()
}

impl<'a> Walk<'a> {
    fn new(route: Route, base: &'a Gf, primes: &'a [u64], basis: Vec<VarietyPoint>) -> Walk<'a> {
        let task = Task::new("walking the chain", primes.len() as u64);
        Walk { route, base, primes, done: 0, waiting: vec![Waiting { basis, end: primes.len() }], is_whole: true, task }
    }

    fn twos(&self) -> usize {
        self.primes.partition_point(|&l| l == 2)
    }

    /// A basis for the steps up to `end`, from the shortest one that reaches that far.
    fn basis_up_to(&self, end: usize) -> Vec<VarietyPoint> {
        let nearest = &self.waiting[self.waiting.partition_point(|waiting| waiting.end >= end) - 1];
        multiples(&nearest.basis, &product(&self.primes[end..nearest.end]))
    }

    fn wait_for(&mut self, end: usize) {
        self.waiting.push(Waiting { basis: self.basis_up_to(end), end });
    }

    fn starting_on(mut self, start: &Variety) -> Result<Isogeny> {
        for point in self.waiting.iter_mut().flat_map(|waiting| &mut waiting.basis) {
            *point = start.adopt(point)?;
        }
        let mut chain = self.advance(start)?;
        while self.done < self.primes.len() {
            chain = self.advance(chain.end())?.after(&chain)?;
        }
        Ok(chain)
    }

    /// Takes a run if it can, and otherwise one step. Dividing the steps that the last basis serves makes n steps take
    /// about n·log n multiplications and images.
    fn advance(&mut self, variety: &Variety) -> Result<Isogeny> {
        if let Some(run) = self.run(variety)? {
            return Ok(run);
        }
        // A step from a product is taken once, and its images cost far more than multiples.
        let is_gluing = variety.is_product() && self.done == 0 && self.twos() > FIRST_STEPS;
        while let Some(end) = self.waiting.last().map(|last| last.end).filter(|&end| end > self.done + 1 && !is_gluing)
        {
            // An image costs about three multiplications by l, so the next basis serves only a third of these steps.
            self.wait_for(self.done + (end - self.done).div_ceil(3));
        }
        let mut step = Isogeny::from(self.step(variety, &self.basis_up_to(self.done + 1), self.primes[self.done])?);
        if variety.field() != self.base {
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

    /// As many steps of level 2 as theta coordinates can take from here, unless they would be too few.
    fn run(&mut self, variety: &Variety) -> Result<Option<Isogeny>> {
        let (twos, is_allowed) = (self.twos(), self.is_whole && matches!(self.route, Route::Fast));
        let curve = variety.curve(0);
        if !is_allowed || curve.genus() != 2 || twos < self.done + SHORTEST_RUN {
            return Ok(None);
        }
        let [basis, order_four] = [twos, self.done + 2].map(|end| classes(&self.basis_up_to(end), 0));
        let Some((run, images)) = Run::new(curve, &basis, twos - self.done, &order_four, &self.task)? else {
            return Ok(None);
        };
        let length = run.length;
        let isogeny = Isogeny::from(Step::from(Map::Theta(Box::new(run))));
        let Some(images) = images else { return self.carry(&isogeny, length).map(|()| Some(isogeny)) };
        // The run left one step of level 2, and has the image of its basis. Every shorter basis is used up, so this one
        // goes on top.
        self.waiting.retain(|waiting| waiting.end > twos);
        self.carry(&isogeny, length)?;
        self.waiting.push(Waiting { basis: images.into_iter().map(VarietyPoint::from).gather(), end: twos });
        Ok(Some(isogeny))
    }

    fn step(&self, variety: &Variety, basis: &[VarietyPoint], l: u64) -> Result<Step> {
        let (factors, left) = (variety.factors(), classes(basis, 0));
        if let [jacobian] = factors {
            let is_last = self.is_whole && self.done + 1 == self.primes.len();
            let kernel = Lagrangian::of_known_basis(jacobian, l, &left)?;
            return self.route.step(&kernel, if is_last { Onto::Default } else { Onto::Any });
        }
        self.route.check_off_the_paper()?;
        // The kernel is a product of two cyclic groups, or else it matches all the l-torsion of the two factors.
        if left[0].field().is_one(&weil_pairing(&l.into(), &left[0], &left[1])?) {
            let on = |index: usize| {
                let generator = classes(basis, index).into_iter().find(|class| !class.is_zero());
                self.route.step(&Lagrangian::new(&factors[index], l, generator.as_slice())?, Onto::Default)
            };
            return Ok(Map::Diagonal([on(0)?, on(1)?]).into());
        }
        if l == 2 { gluing::step(variety, basis) } else { odd_gluing::step(variety, l, basis) }
    }
}
