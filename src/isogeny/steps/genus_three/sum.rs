//! The jets of θ_A = θˡ·Φ_V at some classes X, as a sum over V.
//!
//! The term of w is T·θ(X)ˡ·τ(X + w), where T is a canonical Theta function. From order 2 on, the derivatives of log(T·θˡ)
//! are l times those of log θ at X + w. So only the value and the gradient of T remain to be found.

use std::sync::OnceLock;

use super::differentials::{canonical_divisor, tangent_vectors};
use super::jets::{self, Directions, Jet, Mixed};
use crate::algebra::{Fe, Gf, Ring};
use crate::curve::{Class, Orbit};
use crate::functions::szego::{Arithmetic, POINTS, Product, Site, Szego};
use crate::isogeny::steps::fast::recurrence::{Weight, close_line};
use crate::quotient::Lagrangian;
use crate::runtime::draws::{Attempt, OrMiss, Random};
use crate::runtime::error::Result;
use crate::runtime::items::{Gather, gathered};
use crate::runtime::parallel;
use crate::runtime::progress::Task;

/// A term costs about this many times as much by itself as on a line, so orbits pay when they are longer.
const SHORT_ORBIT: usize = 4;

/// The parts into which a sum is split for the threads.
const SHARES: u64 = 64;

/// The partial sum for each X. It is `None` once a term is undefined there.
type Sums = Vec<Option<Mixed>>;

/// Evaluates the jets of θ_A, for one choice of τ and of the points Qₐ.
pub struct Sampler {
    kernel: Lagrangian,
    /// The field of the classes X.
    pub home: Gf,
    /// Over a field that also holds the kernel, as is all that follows.
    szego: Szego,
    directions: Directions,
    generators: Vec<Class>,
    /// τ is the product of θ(· + u)/θ over these u, whose sum is zero.
    section: Vec<Class>,
    tau: Option<Product>,
    /// The ρ with θ(ρ − x) = ±θ(x). Only a sum by orbits needs it.
    centre: OnceLock<Class>,
}

impl Sampler {
    /// Its τ has this many factors: none, or from 3 to l. The base points must be rational over the field.
    pub fn draw(kernel: &Lagrangian, home: &Gf, factors: u64, random: &mut Random) -> Attempt<Sampler> {
        let jacobian = kernel.jacobian().base_change(home)?;
        let szego = Szego::draw(&jacobian, random)?;
        let directions = Directions::new(home, &tangent_vectors(jacobian.curve(), &szego.places)?.1).or_special()?;
        let mut section: Vec<Class> = (1..factors).map(|_| jacobian.generic(random)).gather();
        section.extend(section.iter().cloned().reduce(|sum, u| sum.add(&u)).map(|sum| sum.neg()));
        Sampler::new(kernel, home, &szego, &directions, &section)
    }

    fn new(
        kernel: &Lagrangian,
        home: &Gf,
        below: &Szego,
        directions: &Directions,
        section: &[Class],
    ) -> Attempt<Sampler> {
        let top = below.field().compositum(home)?.compositum(kernel.field_of_points())?;
        let szego = below.over(&top)?;
        let [generators, section]: [Vec<Class>; 2] = [kernel.generators(), section]
            .map(|classes| classes.iter().map(|class| szego.jacobian.lift(class)).gather());
        let terms = section.iter().map(|u| (u.clone(), 1)).chain([(szego.jacobian.zero(), -(section.len() as i64))]);
        let tau = (!section.is_empty()).then(|| szego.product(&terms.gather::<Vec<_>>()).or_special()).transpose()?;
        let (kernel, home, directions) = (kernel.clone(), home.clone(), directions.lift(below.field(), &top));
        Ok(Sampler { kernel, home, szego, directions, generators, section, tau, centre: OnceLock::new() })
    }

    /// The same θ_A, for classes over an extension.
    pub fn over(&self, home: &Gf) -> Attempt<Sampler> {
        Sampler::new(&self.kernel, home, &self.szego, &self.directions, &self.section)
    }

    /// The value of an Eta function at a class, with the gradient of its logarithm.
    fn weight<R: Arithmetic>(&self, r: &R, product: &Product, site: &Site<R::Elem>) -> Option<Weight<Fe, 3>> {
        self.szego.value(r, product, site).map(|(value, gradient)| Weight { value, gradient })
    }

    /// The derivatives, over θ(X)ˡ, of the term of w. `site` is X + w as [`Szego`] takes it, and `weight` is T.
    fn term<R: Arithmetic>(&self, r: &R, site: &Site<R::Elem>, mut weight: Weight<Fe, 3>) -> Option<Mixed<R::Elem>> {
        let l = r.integer(self.kernel.l() as i64);
        let mut log = jets::cycles(r, &self.szego.kernel(r, site)?);
        log.iter_mut().for_each(|d| *d = r.mul(d, &l));
        if let Some(tau) = &self.tau {
            weight = weight.mul(self.szego.field(), &self.weight(r, tau, site)?);
            for (space, e) in &tau.factors {
                r.sub_multiple(&mut log, &r.neg(&r.import(e)), &jets::cycles(r, &space.kernel(r, site)?));
            }
        }
        let gradient = weight.gradient.each_ref().map(|d| r.import(d));
        for (a, on_first) in self.directions.on_first.rows().iter().enumerate() {
            log[1 << a] = r.combination(on_first.iter().zip(&gradient));
        }
        Some(jets::exponential(r, r.import(&weight.value), &log))
    }

    /// The sum of the terms of a line through X, but for that of X itself. `form` is its B.
    fn along<R: Arithmetic>(&self, r: &R, points: &[Class], form: &Product) -> Option<Mixed> {
        let (mut sites, mut forms) = (Vec::new(), Vec::new());
        for point in points {
            let site = self.szego.site(r, point)?;
            forms.push(self.weight(r, form, &site)?);
            sites.push(site);
        }
        let mut sum = vec![r.zero(); 1 << POINTS];
        for (site, theta) in sites.iter().zip(close_line(self.szego.field(), &forms)?.0).skip(1) {
            sum.iter_mut().zip(&self.term(r, site, theta)?).for_each(|(sum, term)| *sum = r.add(sum, term));
        }
        Some(sum.iter().map(|d| r.export(d)).gather())
    }

    fn add(&self, a: Option<Mixed>, b: Option<Mixed>) -> Option<Mixed> {
        Some(a?.iter().zip(&b?).map(|(a, b)| self.szego.field().add(a, b)).gather())
    }

    fn point(&self, coordinates: &[u64]) -> Class {
        self.szego.jacobian.combination(&self.generators, coordinates)
    }

    /// The terms of the non-zero multiples of one point: that of this index among the l² + l + 1 whose last non-zero
    /// coordinate is 1.
    fn line(&self, index: u64, classes: &[Class]) -> Option<Sums> {
        let (k, l) = (self.szego.field(), self.kernel.l());
        let (first, second) = (index % l, index / l);
        let w = self.point(&match index {
            _ if index < l * l => [first, second, 1],
            _ if index < l * l + l => [first, 1, 0],
            _ => [1, 0, 0],
        });
        // B(Y) = θ(Y + w)θ(Y − w)/θ(Y)², from which the recurrence finds T.
        let form = self.szego.product(&[(w.clone(), 1), (w.neg(), 1), (self.szego.jacobian.zero(), -2)])?;
        let through = |x: &Class| {
            let mut points = vec![x.clone()];
            (1..l).for_each(|_| points.push(points[points.len() - 1].add(&w)));
            k.word_view().map_or_else(|| self.along(k, &points, &form), |view| self.along(&view.ring, &points, &form))
        };
        Some(classes.iter().map(through).gather())
    }

    /// The terms of 2v over a Frobenius orbit of v, as a trace. With F = (θ(· + v)/θ)ˡ up to any constant, and ρ the centre
    /// of symmetry of θ, equation (thethe) gives T = F(X + v)/F(ρ − X − v).
    fn orbit(&self, orbit: &Orbit, centre: &Class, classes: &[Class]) -> Option<Sums> {
        let (k, l, v) = (self.szego.field(), self.kernel.l() as i64, self.point(&orbit.point));
        let power = self.szego.product(&[(v.clone(), l), (self.szego.jacobian.zero(), -l)])?;
        let at = |x: &Class| {
            let middle = x.add(&v);
            let [above, below] =
                [&middle, &centre.sub(&middle)].map(|y| self.weight(k, &power, &self.szego.site(k, y)?));
            let below = below?;
            // The inverse and the argument ρ − X − v each change the sign of the gradient, so it stays.
            let theta = above?.mul(k, &Weight { value: k.inverse(&below.value)?, ..below });
            let term = self.term(k, &self.szego.site(k, &middle.add(&v))?, theta)?;
            Some(
                term.iter()
                    .map(|d| if k.is_zero(d) { d.clone() } else { k.partial_trace(d, &self.home, orbit.size) })
                    .gather(),
            )
        };
        Some(classes.iter().map(at).gather())
    }

    fn centre(&self) -> Result<&Class> {
        if let Some(known) = self.centre.get() {
            return Ok(known);
        }
        let base = self.kernel.jacobian().curve();
        let centre = self.szego.centre(&self.szego.jacobian.curve().lift_divisor(base, &canonical_divisor(base)?)?)?;
        Ok(self.centre.get_or_init(|| centre))
    }

    /// The term of w = 0, plus `part(i)` for each i below `count`: a line or an orbit.
    fn sum(&self, classes: &[Class], count: u64, part: &(dyn Fn(u64) -> Option<Sums> + Sync)) -> Option<Sums> {
        let add = |a: Sums, b: Sums| a.into_iter().zip(b).map(|(a, b)| self.add(a, b)).gather();
        let task = Task::new("summing over the kernel", count);
        let share = |&first: &u64| {
            let parts = (first..count).step_by(SHARES as usize).map(part).inspect(|_| task.advance(1));
            parts.reduce(|sum, part| Some(add(sum?, part?)))?
        };
        let shares = parallel::try_map(&gathered(0..SHARES.min(count)), share)?;
        let k = self.szego.field();
        let of_zero = classes.iter().map(|x| self.term(k, &self.szego.site(k, x)?, Weight::one(k)));
        Some(shares.into_iter().fold(of_zero.gather(), add))
    }

    /// The derivatives of θ_A at each class that is not special, up to a factor that changes only the constants in the
    /// second derivatives of the logarithm. It is special if a point of the kernel is.
    pub fn derivatives(&self, classes: &[Class]) -> Attempt<Sums> {
        let classes = &gathered(classes.iter().map(|x| self.szego.jacobian.lift(x)));
        let l = self.kernel.l();
        if self.szego.field().degree() <= SHORT_ORBIT * self.home.degree() {
            return self.sum(classes, l * l + l + 1, &|index| self.line(index, classes)).or_special();
        }
        // The first orbit is that of 0.
        let (orbits, centre) = (self.kernel.orbits(&self.home).split_off(1), self.centre()?);
        self.sum(classes, orbits.len() as u64, &|index| self.orbit(&orbits[index as usize], centre, classes))
            .or_special()
    }

    /// The jet of log θ_A from those derivatives, unless θ_A vanishes there. That it is rational checks the sum.
    pub fn jet(&self, derivatives: &Mixed) -> Attempt<Jet> {
        let k = self.szego.field();
        let Jet(partials) = self.directions.jet(k, &jets::logarithm(k, derivatives).or_special()?);
        let [second, third, fourth] =
            partials.map(|all| all.iter().map(|d| k.restrict(&self.home, d)).gather::<Option<_>>());
        let stage = "the sum over the kernel";
        Ok(Jet([second.or_fault(stage)?, third.or_fault(stage)?, fourth.or_fault(stage)?]))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::curve::Jacobian;
    use crate::quotient::kernels;
    use crate::runtime::draws::{private_random, retry};
    use crate::testing::{curve, field};

    #[test]
    fn lines_and_orbits_give_one_sum_and_tau_only_scales_it() {
        let kernel = &kernels(&Jacobian::new(&curve(&field(4073), &[1, 0, 0, 0, 0, 0, 0, 1], &[])), 3).unwrap()[0];
        let (home, random) = (field(4073 * 4073), &mut private_random());
        let sampler = retry("draw", || Sampler::draw(kernel, &home, 0, random)).unwrap();
        let jacobian = &sampler.szego.jacobian;
        let classes = &[(); 2].map(|()| jacobian.generic(random));
        let jets = |sampler: &Sampler, sums: Option<Sums>| {
            Vec::from_iter(sums.unwrap().iter().map(|sum| sampler.jet(sum.as_ref().unwrap()).ok().unwrap()))
        };
        let by_lines = jets(&sampler, sampler.derivatives(classes).ok());
        let (orbits, centre) = (kernel.orbits(&home).split_off(1), sampler.centre().unwrap());
        let by_orbits =
            sampler.sum(classes, orbits.len() as u64, &|index| sampler.orbit(&orbits[index as usize], centre, classes));
        assert!(by_lines == jets(&sampler, by_orbits));

        let [a, b] = [(); 2].map(|()| jacobian.generic(random));
        let section = [a.add(&b).neg(), a, b];
        let other = Sampler::new(kernel, &home, &sampler.szego, &sampler.directions, &section).ok().unwrap();
        assert!(by_lines == jets(&other, other.derivatives(classes).ok()));
    }
}
