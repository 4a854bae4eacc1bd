//! The sum Φ_V = Σ θ_w·τ(· − w) over a kernel (sections 5.1 and 5.2).

use std::collections::{BTreeMap, HashMap};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use super::eta::{Eta, Method};
use super::points::{Elem, Key, Points};
use super::{Function, theta};
use crate::algebra::{Fe, Gf, Ring};
use crate::curve::{Class, Subgroup};
use crate::error::Result;
use crate::parallel;
use crate::progress::Task;

/// Values that are remembered for each field.
const REMEMBERED: usize = 10_000;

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
    fields: [Gf; 2],
    /// For each non-zero Frobenius orbit: its size, the opposite of a point w, and θ_w. Empty if lines are cheaper.
    orbits: Vec<(usize, Class, Eta)>,
    values: Mutex<HashMap<Key, Vec<Fe>>>,
}

impl Average {
    pub fn new(subgroup: &Subgroup, tau: &Function) -> Result<Average> {
        let thetas = subgroup
            .generators()
            .iter()
            .map(|w| theta::canonical(subgroup.l(), w, Method::Automatic))
            .collect::<Result<_>>()?;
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
        let (jacobian, fields) = (points.jacobian(), [points.home().clone(), points.jacobian().field().clone()]);
        let known = || self.tables.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(table) = known().iter().find(|table| table.fields == fields) {
            return Some(table.clone());
        }
        let orbits = if fields[1].degree() > 2 * fields[0].degree() {
            self.subgroup.orbits(&fields[0]).split_off(1)
        } else {
            Vec::new()
        };
        let orbits = parallel::try_map(&orbits, |orbit| {
            let w = self.subgroup.point(&orbit.point);
            Some((
                orbit.size,
                jacobian.lift(&w).neg(),
                theta::canonical(self.subgroup.l(), &w, Method::Automatic).ok()?,
            ))
        });
        let table = Arc::new(Table { orbits: orbits?, fields, values: Mutex::default() });
        known().push(table.clone());
        Some(table)
    }

    /// The fast algorithm of Theorem 2: the value, or FAIL.
    pub fn fast<P: Points>(&self, points: &P, x: &P::Point) -> Option<Elem<P>> {
        let (table, key) = (self.table(points)?, points.key(x));
        let values = || table.values.lock().unwrap_or_else(PoisonError::into_inner);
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
        let (r, l) = (points.ring(), self.subgroup.l());
        let steps: Vec<Class> = self.subgroup.generators().iter().map(|w| points.jacobian().lift(w).neg()).collect();
        let thetas: Vec<_> = self.thetas.iter().map(|theta| theta.fast(points)).collect();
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
        let (task, first) = (Task::new("summing over the kernel", l), line(0, (x.clone(), r.one()))?);
        let part = |start: (P::Point, Elem<P>)| {
            let (mut pending, mut sum) = (vec![(1, start)], r.zero());
            while let Some((level, (x, weight))) = pending.pop() {
                match level < steps.len() {
                    true => pending.extend(line(level, (x, weight))?.into_iter().map(|term| (level + 1, term))),
                    false => sum = calc!(r; sum + weight * self.tau.fast(points, &x)?),
                }
            }
            task.advance(1);
            Some(sum)
        };
        let parts: Option<Vec<_>> = if self.subgroup.order() < 100 {
            first.into_iter().map(part).collect()
        } else {
            parallel::try_map(&first, |start| part(start.clone()))
        };
        Some(parts?.iter().fold(r.zero(), |sum, part| r.add(&sum, part)))
    }

    /// One term for each Frobenius orbit, and one trace for each size of orbit.
    fn by_traces<P: Points>(&self, points: &P, table: &Table, x: &P::Point) -> Option<Elem<P>> {
        let (r, [home, top]) = (points.ring(), &table.fields);
        let task = Task::new("summing over the kernel", table.orbits.len() as u64);
        let term = |(size, step, theta): &(usize, Class, Eta)| {
            task.advance(1);
            Some((*size, r.mul(&theta.fast(points)(x)?, &self.tau.fast(points, &points.translate(x, step)?)?)))
        };
        let mut by_size = BTreeMap::from([(1, self.tau.fast(points, x)?)]);
        for (size, term) in parallel::try_map(&table.orbits, term)? {
            by_size.entry(size).and_modify(|sum| *sum = r.add(sum, &term)).or_insert(term);
        }
        let trace = |(size, sum)| {
            points.pack(&points.unpack(&sum).iter().map(|c| top.partial_trace(c, home, size)).collect::<Vec<_>>())
        };
        Some(by_size.into_iter().map(trace).fold(r.zero(), |sum, trace| r.add(&sum, &trace)))
    }

    /// The sum written out, for the classes where the fast algorithm fails.
    pub fn expanded(&self) -> Result<&Function> {
        if let Some(known) = self.expanded.get() {
            return Ok(known);
        }
        let (top, task) = (
            self.subgroup.top().over(self.tau.field())?,
            Task::new("writing out the sum over the kernel", self.subgroup.order()),
        );
        if 8 * self.subgroup.order() > crate::limits::FUNCTION_SIZE as u64 {
            bail!("the fast algorithm fails at this class, and the kernel is too large for the slow one"; "evaluate at another class");
        }
        let term = |w: Class| {
            task.advance(1);
            theta::theta(self.subgroup.l(), &w, Method::Automatic)?.lift(&top).mul(&self.tau.translated(&top.lift(&w))?)
        };
        let sum = Function::sum(&top, self.subgroup.points().map(term).collect::<Result<_>>()?)?;
        Ok(self.expanded.get_or_init(|| sum))
    }
}
