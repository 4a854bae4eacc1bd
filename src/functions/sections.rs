//! Tau functions, random sections, and bases of H⁰ (section 3).

use super::{Cycle, Function, Method, Samples};
use crate::algebra::{Fe, Gf, Matrix};
use crate::context::{DRAWS, Random};
use crate::curve::{Class, Jacobian};
use crate::error::{Error, Result};
use crate::limits;
use crate::progress::Task;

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
    let (jacobian, make) = (space.jacobian(), |cycle: &Cycle| space.unscaled_eta(cycle, Method::Automatic));
    jacobian.origin()?;
    let (base, size) = (jacobian.field(), 8.0 * jacobian.genus() as f64 * (level as f64 + 1.0).powi(2));
    let above = jacobian.base_change(
        &base.extension(base.degree_beside(base.degree_to_reach(size), space.field_of_points().degree()))?,
    )?;
    let (k, mut cycle) = (above.field(), draw(&above, random));
    if k == base {
        return make(&cycle);
    }
    // The program of a conjugate cycle need not be the conjugate program, so each term is normalised at a point.
    for _ in 0..DRAWS {
        let (mut y, mut factor, mut terms) = (above.generic(random), k.random(random), Vec::new());
        for _ in 0..k.degree() / base.degree() {
            terms.extend(make(&cycle)?.normalised(&y).map(|term| term.scaled(&factor)));
            cycle = Cycle::new(&above, cycle.terms().map(|(class, e)| (class.frobenius(base), e)));
            (y, factor) = (y.frobenius(base), k.frobenius_power(&factor, base.degree()));
        }
        if terms.len() == k.degree() / base.degree() {
            return Function::sum(jacobian, terms);
        }
    }
    Err(Error::unlucky("make a section"))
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
    let (mut found, task) = (vec![Function::one(jacobian)], Task::new("finding a basis", dimension as u64));
    for round in 0..DRAWS / 4 {
        if found.len() == dimension {
            return Ok(found);
        }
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
            values.independent_columns(samples.field()).into_iter().map(|index| candidates[index].clone()).collect();
        task.advance(chosen.len().saturating_sub(found.len()) as u64);
        found = chosen;
    }
    Err(Error::unlucky("find a basis"))
}
