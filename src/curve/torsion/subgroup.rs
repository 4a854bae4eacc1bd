//! Subgroups of J[l] that Frobenius preserves.

use std::fmt;

use super::span::combinations;
use crate::algebra::Gf;
use crate::curve::{Class, Jacobian, Span};
use crate::runtime::error::{Error, Result};
use crate::runtime::interrupt;
use crate::runtime::items::Gather;

#[derive(Clone)]
pub struct Subgroup {
    jacobian: Jacobian,
    l: u64,
    /// A basis, over the least extension of the Jacobian's field that holds it.
    generators: Vec<Class>,
    /// Row i holds the coordinates of the conjugate of generator i.
    frobenius: Vec<Vec<u64>>,
}

/// A Frobenius orbit of points.
pub struct Orbit {
    /// The coordinates of one of them.
    pub point: Vec<u64>,
    pub size: usize,
}

fn identity(size: usize) -> Vec<Vec<u64>> {
    (0..size).map(|i| (0..size).map(|j| u64::from(i == j)).gather()).gather()
}

impl Subgroup {
    /// The span of independent classes of order l over one extension, given the action of Frobenius on them.
    pub fn new(jacobian: &Jacobian, l: u64, generators: &[Class], frobenius: Vec<Vec<u64>>) -> Result<Subgroup> {
        let mut subgroup = Subgroup { jacobian: jacobian.clone(), l, generators: generators.to_vec(), frobenius };
        let top = subgroup.field_of_points().degree() / jacobian.field().degree();
        let identity = subgroup.frobenius_power(0);
        let degree =
            (1..top).find(|&degree| top.is_multiple_of(degree) && subgroup.frobenius_power(degree) == identity);
        if let Some(degree) = degree.or((top == 1).then_some(1)) {
            let least = jacobian.base_change(&jacobian.field().extension(degree)?)?;
            subgroup.generators = generators
                .iter()
                .map(|class| least.restrict(class))
                .gather::<Option<_>>()
                .unwrap_or(subgroup.generators);
        }
        Ok(subgroup)
    }

    /// The span of a [`Span`], or the index of a generator whose conjugate is outside it.
    pub fn of_span(jacobian: &Jacobian, l: u64, span: &Span) -> Result<std::result::Result<Subgroup, usize>> {
        if span.basis().iter().all(|class| class.field() == jacobian.field()) {
            let generators = span.basis().iter().map(|class| jacobian.lift(class)).gather();
            return Ok(Ok(Subgroup {
                jacobian: jacobian.clone(),
                l,
                generators,
                frobenius: identity(span.basis().len()),
            }));
        }
        let conjugates = span.basis().iter().map(|class| span.coordinates(&class.frobenius(jacobian.field())));
        match conjugates
            .gather::<Result<Vec<_>>>()?
            .into_iter()
            .enumerate()
            .map(|(index, row)| row.ok_or(index))
            .gather()
        {
            Ok(frobenius) => Subgroup::new(jacobian, l, span.basis(), frobenius).map(Ok),
            Err(index) => Ok(Err(index)),
        }
    }

    pub fn jacobian(&self) -> &Jacobian {
        &self.jacobian
    }

    pub fn l(&self) -> u64 {
        self.l
    }

    pub fn generators(&self) -> &[Class] {
        &self.generators
    }

    pub fn frobenius(&self) -> &[Vec<u64>] {
        &self.frobenius
    }

    /// The Jacobian that the generators lie on.
    pub fn top(&self) -> &Jacobian {
        self.generators.first().map_or(&self.jacobian, Class::jacobian)
    }

    pub fn field_of_points(&self) -> &Gf {
        self.top().field()
    }

    pub fn order(&self) -> u64 {
        self.l.saturating_pow(self.generators.len() as u32)
    }

    /// The point with these coordinates.
    pub fn point(&self, coordinates: &[u64]) -> Class {
        self.top().combination(&self.generators, coordinates)
    }

    /// Every point, zero first.
    pub fn points(&self) -> impl Iterator<Item = Class> + '_ {
        combinations(self.top().zero(), self.generators.iter().map(|class| (class.clone(), self.l)).gather())
    }

    /// For a class over any extension.
    pub fn contains(&self, class: &Class) -> Result<bool> {
        let class = &self.jacobian.adopt(class)?;
        if class.is_zero() || !class.times(&self.l.into()).is_zero() {
            return Ok(class.is_zero());
        }
        let top = self.top().over(class.field())?;
        let mut span = Span::new(top.zero(), self.l);
        self.generators.iter().for_each(|generator| span.push(top.lift(generator)));
        Ok(span.coordinates(&top.lift(class))?.is_some())
    }

    pub fn equals(&self, other: &Subgroup) -> Result<bool> {
        self.jacobian.adopt(&other.top().zero())?;
        let alike = self.l == other.l && self.generators.len() == other.generators.len();
        Ok(self.generators == other.generators
            || other.generators.iter().try_fold(alike, |all, w| Ok::<_, Error>(all && self.contains(w)?))?)
    }

    fn conjugate(&self, matrix: &[Vec<u64>], point: &[u64]) -> Vec<u64> {
        let entry =
            |j: usize| point.iter().zip(matrix).map(|(c, row)| u128::from(*c) * u128::from(row[j])).sum::<u128>();
        (0..point.len()).map(|j| (entry(j) % u128::from(self.l)) as u64).gather()
    }

    fn frobenius_power(&self, steps: usize) -> Vec<Vec<u64>> {
        let rows = identity(self.frobenius.len()).into_iter();
        rows.map(|unit| (0..steps).fold(unit, |row, _| self.conjugate(&self.frobenius, &row))).gather()
    }

    /// The orbits of the Frobenius of an extension of the base field, that of zero first.
    pub fn orbits(&self, field: &Gf) -> Vec<Orbit> {
        let l = self.l;
        let matrix = self.frobenius_power(field.degree() / self.jacobian.field().degree());
        let index = |point: &[u64]| point.iter().rev().fold(0, |index, c| index * l + c);
        // An orbit is reported at its point of least index, which needs no table of the points seen.
        let orbit = |start: u64| {
            interrupt::poll();
            let point: Vec<u64> = (0..self.generators.len() as u32).map(|i| start / l.pow(i) % l).gather();
            let mut next = self.conjugate(&matrix, &point);
            let mut size = 1;
            while index(&next) > start {
                (next, size) = (self.conjugate(&matrix, &next), size + 1);
            }
            (index(&next) == start).then_some(Orbit { point, size })
        };
        (0..self.order()).filter_map(orbit).gather()
    }
}

impl fmt::Display for Subgroup {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let generators: Vec<String> = self.generators.iter().map(Class::to_string).gather();
        write!(out, "kernel of order {}^{} generated by {}", self.l, generators.len(), generators.join(", "))?;
        let is_rational = self.field_of_points() == self.jacobian.field();
        if is_rational { Ok(()) } else { write!(out, " over {}", self.field_of_points()) }
    }
}
