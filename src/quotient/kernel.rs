//! Kernels: the rational maximal isotropic subgroups V of J[l] of section 5.

use std::fmt;

use num_bigint::{BigInt, BigUint};
use num_traits::ToPrimitive;

use crate::algebra::{Gf, Ring, primes};
use crate::curve::{Class, Jacobian, Span, combinations, weil_pairing};
use crate::error::Result;
use crate::{interrupt, limits};

#[derive(Clone)]
pub struct Kernel {
    jacobian: Jacobian,
    l: u64,
    /// A basis, over an extension of the Jacobian's field.
    generators: Vec<Class>,
    /// Row i holds the coordinates of the conjugate of generator i.
    frobenius: Vec<Vec<u64>>,
}

/// A Frobenius orbit of points of V.
pub struct Orbit {
    /// The coordinates of one of them.
    pub point: Vec<u64>,
    pub size: usize,
}

/// Checks that l is an odd prime other than the characteristic.
pub fn check_level(jacobian: &Jacobian, l: &BigInt) -> Result<u64> {
    let mend = "l must be an odd prime other than the characteristic";
    if *l < BigInt::from(2) {
        bail!("l = {l} is not a prime"; "{mend}");
    }
    if !l.bit(0) {
        bail!("l = {l} is even"; "{mend}");
    }
    if l.magnitude() == jacobian.field().characteristic() {
        bail!("l = {l} is the characteristic of the field"; "{mend}");
    }
    let Some(small) = l.to_u64() else { bail!("l has {} bits, and the limit is 64", l.bits()) };
    if !primes::is_prime(l.magnitude()) {
        bail!("l = {l} is composite"; "{mend}");
    }
    Ok(small)
}

impl Kernel {
    /// The subgroup with this basis. The classes lie on base changes of the Jacobian; l has passed [`check_level`].
    pub fn new(jacobian: &Jacobian, l: u64, generators: &[Class]) -> Result<Kernel> {
        let genus = jacobian.genus();
        if l.checked_pow(genus as u32).is_none_or(|order| order > limits::KERNEL_ORDER) {
            bail!("the kernel would have {l}^{genus} points, and the limit is {}", limits::KERNEL_ORDER);
        }
        let top = generators.iter().try_fold(jacobian.clone(), |top, class| top.join(class.jacobian()))?;
        let generators: Vec<Class> = generators.iter().map(|class| top.lift(class)).collect();
        if let Some(index) = generators.iter().position(|class| !class.times(&l.into()).is_zero()) {
            bail!("generator {} is not {l}-torsion: {l} times it is {}", index + 1, generators[index].times(&l.into()));
        }
        let mut span = Span::new(&top, l);
        let count = format!("a maximal isotropic subgroup in genus {genus} has {genus} independent generators");
        for (index, class) in generators.iter().enumerate() {
            if let Some(coordinates) = span.coordinates(class) {
                bail!("the generators are dependent: generator {} is {}", index + 1, show_combination(&coordinates); "{count}");
            }
            for (earlier, other) in span.basis().iter().enumerate() {
                let pairing = weil_pairing(&BigUint::from(l), other, class)?;
                if !top.field().is_one(&pairing) {
                    let value = top.field().show(&pairing);
                    bail!(
                        "the kernel is not isotropic: the Weil pairing of generators {} and {} is {value}, not 1",
                        earlier + 1,
                        index + 1
                    );
                }
            }
            span.push(class.clone());
        }
        if generators.len() < genus {
            bail!("the kernel needs {genus} generators, and has {}", generators.len(); "{count}");
        }
        let conjugate = |(index, class): (usize, &Class)| {
            span.coordinates(&class.frobenius(jacobian.field())).ok_or_else(|| {
                let field = jacobian.field();
                error!("the kernel is not stable under Frobenius over {field}: the conjugate of generator {} is outside it", index + 1;
                    "take the kernel on base_change(J, L), where L is the field of the generators")
            })
        };
        let frobenius = generators.iter().enumerate().map(conjugate).collect::<Result<_>>()?;
        let rational: Option<Vec<Class>> = generators.iter().map(|class| jacobian.restrict(class)).collect();
        Ok(Kernel { jacobian: jacobian.clone(), l, generators: rational.unwrap_or(generators), frobenius })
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

    /// The field that the generators are given over.
    pub fn field_of_points(&self) -> &Gf {
        self.generators[0].field()
    }

    pub fn order(&self) -> u64 {
        self.l.pow(self.generators.len() as u32)
    }

    /// Every point, zero first.
    pub fn points(&self) -> impl Iterator<Item = Class> + '_ {
        combinations(self.generators[0].jacobian().zero(), &self.generators, self.l).map(|(class, _)| class)
    }

    pub fn contains(&self, class: &Class) -> Result<bool> {
        self.jacobian.join(class.jacobian())?;
        let top = self.jacobian.base_change(&self.field_of_points().compositum(class.field())?)?;
        let mut span = Span::new(&top, self.l);
        self.generators.iter().for_each(|generator| span.push(top.lift(generator)));
        Ok(span.coordinates(&top.lift(class)).is_some())
    }

    fn conjugate(&self, matrix: &[Vec<u64>], point: &[u64]) -> Vec<u64> {
        let entry =
            |j: usize| point.iter().zip(matrix).map(|(c, row)| u128::from(*c) * u128::from(row[j])).sum::<u128>();
        (0..point.len()).map(|j| (entry(j) % u128::from(self.l)) as u64).collect()
    }

    /// The orbits of the Frobenius of an extension of the base field, that of zero first.
    pub fn orbits(&self, field: &Gf) -> Vec<Orbit> {
        let (l, steps) = (self.l, field.degree() / self.jacobian.field().degree());
        let power = |row: &Vec<u64>| (1..steps).fold(row.clone(), |row, _| self.conjugate(&self.frobenius, &row));
        let matrix: Vec<Vec<u64>> = self.frobenius.iter().map(power).collect();
        let index = |point: &[u64]| point.iter().rev().fold(0, |index, c| index * l + c);
        // An orbit is reported at its point of least index, which needs no table of the points seen.
        let orbit = |start: u64| {
            interrupt::poll();
            let point: Vec<u64> = (0..self.generators.len() as u32).map(|i| start / l.pow(i) % l).collect();
            let (mut next, mut size) = (self.conjugate(&matrix, &point), 1);
            while index(&next) > start {
                (next, size) = (self.conjugate(&matrix, &next), size + 1);
            }
            (index(&next) == start).then_some(Orbit { point, size })
        };
        (0..self.order()).filter_map(orbit).collect()
    }
}

fn show_combination(coordinates: &[u64]) -> String {
    let terms =
        coordinates.iter().zip(1..).filter(|(c, _)| **c != 0).map(|(c, index)| format!("{c} times generator {index}"));
    terms.reduce(|sum, term| format!("{sum} plus {term}")).unwrap_or_else(|| "zero".to_string())
}

impl fmt::Display for Kernel {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let generators: Vec<String> = self.generators.iter().map(Class::to_string).collect();
        write!(out, "kernel of order {}^{} generated by {}", self.l, generators.len(), generators.join(", "))
    }
}
