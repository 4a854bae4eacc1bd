//! Tau functions, random sections, and bases of H⁰ (section 3).

use super::{Cycle, Function, Method, Samples};
use crate::algebra::{Fe, Gf, Matrix};
use crate::curve::{Class, Jacobian};
use crate::runtime::draws::{DRAWS, OrMiss, Random, retry};
use crate::runtime::error::{Error, Result};
use crate::runtime::items::Gather;
use crate::runtime::limits;
use crate::runtime::progress::Task;

/// J or a quotient of it.
pub trait Space {
    fn jacobian(&self) -> &Jacobian;

    /// A field that every value is computed over.
    fn field_of_points(&self) -> &Gf;

    /// Some function with the divisor of η[cycle].
    fn unscaled_eta(&self, cycle: &Cycle, method: Method) -> Result<Function>;
}

impl Space for Jacobian {
    fn jacobian(&self) -> &Jacobian {
        self
    }

    fn field_of_points(&self) -> &Gf {
        self.field()
    }

    fn unscaled_eta(&self, cycle: &Cycle, method: Method) -> Result<Function> {
        Function::unscaled_eta(cycle, method)
    }
}

/// b[au] + a[−bu], the cycle of a Tau function of level a + b.
pub fn tau_cycle(a: u64, b: u64, u: &Class) -> Cycle {
    Cycle::new(u.jacobian(), [(u.times(&a.into()), b.into()), (u.times(&b.into()).neg(), a.into())])
}

/// The function of a random cycle. Over a small field it is the trace of a random multiple of one over an extension.
fn trace_of_random(
    space: &dyn Space,
    level: u64,
    draw: impl Fn(&Jacobian, &mut Random) -> Cycle,
    random: &mut Random,
) -> Result<Function> {
    let jacobian = space.jacobian();
    let make = |cycle: &Cycle| space.unscaled_eta(cycle, Method::Automatic);
    jacobian.origin()?;
    let base = jacobian.field();
    let size = 8.0 * jacobian.genus() as f64 * (level as f64 + 1.0).powi(2);
    let above = jacobian.base_change(
        &base.extension(base.degree_beside(base.degree_to_reach(size), space.field_of_points().degree()))?,
    )?;
    let k = above.field();
    let cycle = draw(&above, random);
    if k == base {
        return make(&cycle);
    }
    // The program of a conjugate cycle need not be the conjugate program, so each term is normalised at a point.
    let terms = retry("make a section", || {
        let mut y = above.generic(random);
        let mut factor = k.random(random);
        let mut conjugate = cycle.clone();
        let mut terms = Vec::new();
        for _ in 0..k.degree() / base.degree() {
            terms.push(make(&conjugate)?.normalised(&y).ok().or_special()?.scaled(&factor));
            conjugate = Cycle::new(&above, conjugate.terms().map(|(class, e)| (class.frobenius(base), e)));
            y = y.frobenius(base);
            factor = k.frobenius_power(&factor, base.degree());
        }
        Ok(terms)
    })?;
    Function::sum(jacobian, terms)
}

/// Proposition 2: a Tau function of a random class.
pub fn random_section(space: &dyn Space, level: u64, random: &mut Random) -> Result<Function> {
    trace_of_random(space, level, |above, random| tau_cycle(1, level - 1, &above.generic(random)), random)
}

/// Proposition 3: level^g independent sections, of which the first is the constant 1.
pub fn basis(space: &dyn Space, level: u64, random: &mut Random) -> Result<Vec<Function>> {
    let jacobian = space.jacobian();
    let dimension =
        level.checked_pow(jacobian.genus() as u32).filter(|&dimension| dimension <= limits::SECTIONS as u64);
    let Some(dimension) = dimension.map(|dimension| dimension as usize) else {
        bail!("the space has dimension {level}^{}, and the limit is {}", jacobian.genus(), limits::SECTIONS);
    };
    // When the characteristic divides the level, Tau functions may not span; products of any translates do.
    let any_translates = |above: &Jacobian, random: &mut Random| {
        let cycle = Cycle::new(above, (1..level).map(|_| (above.generic(random), 1.into())));
        cycle.plus(&1.into(), &Cycle::of(&[(1, &cycle.sum().neg())]))
    };
    let mut found = vec![Function::one(jacobian)];
    let task = Task::new("finding a basis", dimension as u64);
    for round in 0..DRAWS / 4 {
        if found.len() == dimension {
            return Ok(found);
        }
        // Each round keeps the functions so far, which come first, and draws one spare more than the last.
        let mut candidates = found.clone();
        while candidates.len() < dimension + round {
            candidates.push(if round < 2 {
                random_section(space, level, random)
            } else {
                trace_of_random(space, level, any_translates, random)
            }?);
        }
        let samples = Samples::draw(&candidates, dimension + 2 + round)?;
        let values: Matrix<Fe> = Matrix::from_rows(samples.values.clone());
        let chosen: Vec<Function> =
            values.independent_columns(samples.field()).into_iter().map(|index| candidates[index].clone()).gather();
        task.advance(chosen.len().saturating_sub(found.len()) as u64);
        found = chosen;
    }
    Err(Error::unlucky("find a basis"))
}
