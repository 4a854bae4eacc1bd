//! The sum Φ_V = Σ θ_w·τ(· − w) over a kernel (sections 5.1 and 5.2).

use std::collections::HashMap;
use std::sync::{Arc, Mutex, OnceLock};

use num_bigint::BigUint;
use num_traits::One;

use super::eta::{Eta, Method};
use super::function::Kind;
use super::points::{Elem, Key, Points};
use super::{Function, theta};
use crate::algebra::{Fe, Gf, Ring};
use crate::curve::{Class, Subgroup};
use crate::runtime::draws::private_random;
use crate::runtime::error::Result;
use crate::runtime::items::Gather;
use crate::runtime::parallel;
use crate::runtime::parallel::lock;
use crate::runtime::progress::Task;

/// Values that are remembered for each field.
const REMEMBERED: usize = 10_000;

/// Below this order of the kernel the threads cost more than they save.
const PARALLEL_ORDER: u64 = 100;

pub struct Average {
    pub subgroup: Subgroup,
    pub tau: Function,
    /// θ_w for the generators.
    thetas: Vec<Eta>,
    tables: Mutex<Vec<Arc<Table>>>,
    expanded: OnceLock<Function>,
}

/// What is kept for points over one field.
struct Table {
    /// The field of the point, and the one that holds the kernel too.
    fields: [Gf; 2],
    /// One for each non-zero Frobenius orbit. Empty if lines are cheaper.
    orbits: Vec<OrbitTerm>,
    values: Mutex<HashMap<Key, Vec<Fe>>>,
}

/// What the term θ_w·τ(· − w) needs, for one point w of an orbit.
struct OrbitTerm {
    size: usize,
    minus_w: Class,
    theta: Eta,
}

impl Average {
    pub fn new(subgroup: &Subgroup, tau: &Function) -> Result<Average> {
        let thetas = subgroup
            .generators()
            .iter()
            .map(|w| theta::canonical(subgroup.l(), w, Method::Automatic))
            .gather::<Result<_>>()?;
        Ok(Average {
            subgroup: subgroup.clone(),
            tau: tau.clone(),
            thetas,
            tables: Mutex::default(),
            expanded: OnceLock::new(),
        })
    }

    /// The room that one term needs, apart from τ.
    pub fn room(&self) -> f64 {
        self.thetas[0].room() / 2.0
    }

    fn table<P: Points>(&self, points: &P) -> Option<Arc<Table>> {
        let jacobian = points.jacobian();
        let fields = [points.home().clone(), points.jacobian().field().clone()];
        let known = || lock(&self.tables);
        if let Some(table) = known().iter().find(|table| table.fields == fields) {
            return Some(table.clone());
        }
        // A term by itself costs more than one on a line, so orbits pay only when they are longer than 2.
        let orbits = if fields[1].degree() > 2 * fields[0].degree() {
            self.subgroup.orbits(&fields[0]).split_off(1)
        } else {
            Vec::new()
        };
        let orbits = parallel::try_map(&orbits, |orbit| {
            let w = self.subgroup.point(&orbit.point);
            let theta = theta::canonical(self.subgroup.l(), &w, Method::Automatic).ok()?;
            Some(OrbitTerm { size: orbit.size, minus_w: jacobian.lift(&w).neg(), theta })
        });
        let table = Arc::new(Table { orbits: orbits?, fields, values: Mutex::default() });
        known().push(table.clone());
        Some(table)
    }

    /// The fast algorithm of Theorem 2: the value, or FAIL.
    pub fn fast<P: Points>(&self, points: &P, x: &P::Point) -> Option<Elem<P>> {
        let table = self.table(points)?;
        let key = points.key(x);
        let values = || lock(&table.values);
        if let Some(known) = values().get(&key) {
            return Some(points.pack(known));
        }
        let value = if table.orbits.is_empty() { self.by_lines(points, x) } else { self.by_traces(points, &table, x) }?;
        let mut values = values();
        if values.len() >= REMEMBERED {
            values.clear();
        }
        values.insert(key, points.unpack(&value));
        Some(value)
    }

    /// V is isotropic, so a_V is the product over the generators w of 1 + a_w + … + a_w^(l−1).
    fn by_lines<P: Points>(&self, points: &P, x: &P::Point) -> Option<Elem<P>> {
        let r = points.ring();
        let l = self.subgroup.l();
        let steps: Vec<Class> = self.subgroup.generators().iter().map(|w| points.jacobian().lift(w).neg()).gather();
        let thetas: Vec<_> = self.thetas.iter().map(|theta| theta.fast(points)).gather();
        // The points x − iw, each with its weight θ_iw(x) times the given one.
        let line = |level: usize, start: (P::Point, Elem<P>)| {
            let next = |(x, weight): &(P::Point, Elem<P>)| {
                Some((points.translate(x, &steps[level])?, r.mul(weight, &thetas[level](x)?)))
            };
            let mut line = vec![start];
            while (line.len() as u64) < l {
                line.push(next(&line[line.len() - 1])?);
            }
            Some(line)
        };
        let task = Task::new("summing over the kernel", l);
        let first = line(0, (x.clone(), r.one()))?;
        // Each point of the first line starts a line along the second generator, and so on, depth first.
        let part = |start: (P::Point, Elem<P>)| {
            let mut pending = vec![(1, start)];
            let mut sum = r.zero();
            while let Some((level, (x, weight))) = pending.pop() {
                match level < steps.len() {
                    true => pending.extend(line(level, (x, weight))?.into_iter().map(|term| (level + 1, term))),
                    false => sum = calc!(r; sum + weight * self.tau.fast(points, &x)?),
                }
            }
            task.advance(1);
            Some(sum)
        };
        let parts: Option<Vec<_>> = if self.subgroup.order() < PARALLEL_ORDER {
            first.into_iter().map(part).gather()
        } else {
            parallel::try_map(&first, |start| part(start.clone()))
        };
        Some(parts?.iter().fold(r.zero(), |sum, part| r.add(&sum, part)))
    }

    /// One term for each Frobenius orbit, and one trace for each size of orbit.
    fn by_traces<P: Points>(&self, points: &P, table: &Table, x: &P::Point) -> Option<Elem<P>> {
        let r = points.ring();
        let [home, top] = &table.fields;
        let task = Task::new("summing over the kernel", table.orbits.len() as u64);
        let term = |OrbitTerm { size, minus_w, theta }: &OrbitTerm| {
            task.advance(1);
            Some((*size, r.mul(&theta.fast(points)(x)?, &self.tau.fast(points, &points.translate(x, minus_w)?)?)))
        };
        let mut by_size = vec![(1, self.tau.fast(points, x)?)];
        for (size, term) in parallel::try_map(&table.orbits, term)? {
            match by_size.iter_mut().find(|(known, _)| *known == size) {
                Some((_, sum)) => *sum = r.add(sum, &term),
                None => by_size.push((size, term)),
            }
        }
        let trace = |(size, sum)| {
            points.pack(&points.unpack(&sum).iter().map(|c| top.partial_trace(c, home, size)).gather::<Vec<_>>())
        };
        Some(by_size.into_iter().map(trace).fold(r.zero(), |sum, trace| r.add(&sum, &trace)))
    }

    /// The sum written out, for the classes where the fast algorithm fails.
    pub fn expanded(&self) -> Result<&Function> {
        if let Some(known) = self.expanded.get() {
            return Ok(known);
        }
        let top = self.subgroup.top().over(self.tau.field())?;
        let task = Task::new("writing out the sum over the kernel", self.subgroup.order());
        if 8 * self.subgroup.order() > crate::runtime::limits::FUNCTION_SIZE as u64 {
            bail!("the fast algorithm fails at this class, and the kernel is too large for the slow one"; "evaluate at another class");
        }
        let term = |w: Class| {
            task.advance(1);
            theta::theta(self.subgroup.l(), &w, Method::Automatic)?.lift(&top).mul(&self.tau.translated(&top.lift(&w))?)
        };
        let sum = Function::sum(&top, self.subgroup.points().map(term).gather::<Result<_>>()?)?;
        Ok(self.expanded.get_or_init(|| sum))
    }
}

impl Function {
    /// The same function with less to evaluate, if it is an average of a sum of sections of l times the Theta divisor. The
    /// averages of all such sections are proportional, so one term of the sum will do.
    pub fn with_one_term(&self) -> Result<Function> {
        let Some((Kind::Average(average), _)) = self.only_factor() else { return Ok(self.clone()) };
        let Some((Kind::Sum(terms), shift)) = average.tau.only_factor() else { return Ok(self.clone()) };
        let roomy = self.roomy(self.jacobian(), &BigUint::ZERO)?.over(terms[0].field())?;
        let x = roomy.generic(&mut private_random());
        let Some(wanted) = self.quick_value(&x) else { return Ok(self.clone()) };
        let tau = terms[0].translated(shift)?;
        let own = Function::average(&average.subgroup, &tau)?.quick_value(&x);
        let scale = own.and_then(|own| roomy.field().restrict(tau.field(), &roomy.field().div(&wanted, &own)?));
        let Some(scale) = scale else { return Ok(self.clone()) };
        let factors = Function::average(&average.subgroup, &tau.scaled(&scale))?.factors;
        Ok(Function { factors, ..Function::one(self.jacobian()) })
    }

    /// What it is a multiple of a translate of.
    fn only_factor(&self) -> Option<(&Kind, &Class)> {
        let [factor] = &self.factors[..] else { return None };
        factor.exponent.is_one().then_some((&factor.atom.kind, &factor.shift))
    }
}
