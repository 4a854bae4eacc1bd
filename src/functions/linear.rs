//! Linear algebra on functions, by their values at random classes.

use num_bigint::BigUint;

use super::Function;
use crate::algebra::{Fe, Gf, Matrix, Ring};
use crate::curve::{Class, Jacobian};
use crate::runtime::draws::{DRAWS, Random, separate_random};
use crate::runtime::error::{Error, Result};
use crate::runtime::items::Gather;
use crate::runtime::progress::Task;

/// Classes beyond the number of unknowns. Each misleads with probability below 1/16.
const SPARE: usize = 12;

/// The values of some functions at classes over an extension.
pub struct Samples {
    pub jacobian: Jacobian,
    pub classes: Vec<Class>,
    /// One row for each class.
    pub values: Vec<Vec<Fe>>,
}

/// The Jacobian that the functions have in common, of which there is at least one.
fn common(functions: &[Function]) -> Result<Jacobian> {
    functions.iter().try_fold(functions[0].jacobian().clone(), |common, f| common.join_with_origin(f.jacobian()))
}

/// A base change over which functions of this size seldom vanish by chance. It serves to show that they are independent.
fn for_sampling(functions: &[Function]) -> Result<Jacobian> {
    let base = common(functions)?;
    let sum = Function::sum(&base, functions.to_vec())?;
    sum.roomy(&base, &(sum.pole_weight()? * base.genus() * 16u32))
}

/// A base change over which [`SPARE`] classes confirm a relation of this degree among the functions.
///
/// A function with poles w·W vanishes at a sum of g random points with probability at most g²w/#C, and #C > q/2 once
/// q ≥ 16g². Each unknown takes a class that may mislead too, so the field grows with their number.
fn for_testing(functions: &[Function], degree: usize, unknowns: usize) -> Result<Jacobian> {
    let base = common(functions)?;
    let sum = Function::sum(&base, functions.to_vec())?;
    let weight = (sum.pole_weight()? * degree).max(1u32.into());
    sum.roomy(&base, &(weight * base.genus().pow(2) * unknowns * 64u32))
}

impl Samples {
    pub fn draw(functions: &[Function], count: usize) -> Result<Samples> {
        Samples::draw_over(&for_sampling(functions)?, functions, count, &mut separate_random(2))
    }

    /// At classes x + j·step, where x is the same in every call.
    pub fn along(functions: &[Function], step: &Class, count: usize) -> Result<Samples> {
        let mut x = step.jacobian().generic(&mut separate_random(1));
        Samples::collect(step.jacobian(), functions, count, || {
            x = x.add(step);
            x.clone()
        })
    }

    fn draw_over(jacobian: &Jacobian, functions: &[Function], count: usize, random: &mut Random) -> Result<Samples> {
        Samples::collect(jacobian, functions, count, || jacobian.generic(random))
    }

    fn collect(
        jacobian: &Jacobian,
        functions: &[Function],
        count: usize,
        mut next: impl FnMut() -> Class,
    ) -> Result<Samples> {
        let mut samples = Samples { jacobian: jacobian.clone(), classes: Vec::new(), values: Vec::new() };
        let task = Task::new("sampling", count as u64);
        let is_slow = functions.iter().any(Function::is_deterministic);
        for _ in 0..DRAWS + 4 * count {
            if samples.classes.len() == count {
                return Ok(samples);
            }
            let x = next();
            let value = |f: &Function| f.quick_value(&x).or_else(|| is_slow.then(|| f.value(&x).ok()?)?);
            if let Some(row) = functions.iter().map(value).gather() {
                samples.values.push(row);
                samples.classes.push(x);
                task.advance(1);
            }
        }
        Err(Error::unlucky("sample the functions"))
    }

    pub fn field(&self) -> &Gf {
        self.jacobian.field()
    }

    /// A basis, in reduced echelon form over `base`, of the forms with these monomials that vanish on the rows.
    pub fn relations(&self, base: &Gf, monomials: &[Vec<usize>]) -> Option<Vec<Vec<Fe>>> {
        let k = self.field();
        let product = |i: usize, j: usize| {
            monomials[j].iter().fold(k.one(), |product, &index| k.mul(&product, &self.values[i][index]))
        };
        let solutions = Matrix::from_fn(self.values.len(), monomials.len(), product).null_space(k);
        solutions.iter().map(|solution| solution.iter().map(|c| k.restrict(base, c)).gather()).gather()
    }
}

/// The products of `degree` among `count` variables, as increasing lists of indices.
pub fn monomials(count: usize, degree: usize) -> Vec<Vec<usize>> {
    let extend =
        |start: Vec<usize>| (start.last().copied().unwrap_or(0)..count).map(move |next| [&start[..], &[next]].concat());
    (0..degree).fold(vec![Vec::new()], |shorter, _| shorter.into_iter().flat_map(extend).gather())
}

/// The forms with these monomials that vanish on the functions, with the field of their coefficients.
pub fn relations(functions: &[Function], monomials: &[Vec<usize>]) -> Result<(Gf, Vec<Vec<Fe>>)> {
    let base = common(functions)?.field().clone();
    let above = for_testing(functions, monomials[0].len(), monomials.len())?;
    let samples = Samples::draw_over(&above, functions, monomials.len() + SPARE, &mut separate_random(2))?;
    let found = samples.relations(&base, monomials).ok_or_else(|| Error::unlucky("find the relations"))?;
    Ok((base, found))
}

/// The coefficients of g on independent functions.
pub fn express(g: &Function, basis: &[Function]) -> Result<(Gf, Vec<Fe>)> {
    let (field, mut found) = relations(&[basis, std::slice::from_ref(g)].concat(), &monomials(basis.len() + 1, 1))?;
    if found.iter().any(|relation| field.is_zero(&relation[basis.len()])) {
        bail!("the functions of the basis are linearly dependent");
    }
    let Some(relation) = found.pop() else { bail!("the function is not a linear combination of the basis") };
    let coefficients = relation[..basis.len()].iter().map(|c| field.neg(c)).gather();
    Ok((field, coefficients))
}

/// As many classes as there are functions, at which their values make an invertible matrix: a basis of the dual space.
/// They are rational if the field has enough.
pub fn dual_points(basis: &[Function], random: &mut Random) -> Result<Vec<Class>> {
    let base = common(basis)?;
    for attempt in 0..8 {
        let above = match attempt {
            0 => base.clone(),
            1 => for_sampling(basis)?,
            _ => for_testing(basis, 1, basis.len())?,
        };
        if let Ok(samples) = Samples::draw_over(&above, basis, basis.len() + SPARE, random) {
            let chosen = Matrix::from_rows(samples.values).transpose().independent_columns(above.field());
            if chosen.len() == basis.len() {
                return Ok(chosen.into_iter().map(|index| samples.classes[index].clone()).gather());
            }
            if attempt > 1 {
                bail!("the functions are linearly dependent");
            }
        }
    }
    Err(Error::unlucky("find the dual points"))
}

impl Function {
    /// Whether it vanishes at enough random classes.
    pub fn is_zero(&self) -> Result<bool> {
        let functions = std::slice::from_ref(self);
        let random = &mut separate_random(2);
        let mut vanishes_over = |above: &Jacobian| {
            Samples::draw_over(above, functions, 1, random).map(|samples| above.field().is_zero(&samples.values[0][0]))
        };
        // One other value is a proof, however small the field. There a denominator may also vanish at every class.
        if matches!(vanishes_over(&self.roomy(self.jacobian(), &BigUint::ZERO)?), Ok(false)) {
            return Ok(false);
        }
        let above = for_testing(functions, 1, 1)?;
        (0..SPARE).try_fold(true, |so_far, _| Ok(so_far && vanishes_over(&above)?))
    }

    /// Products are compared by their quotient, in which large powers may cancel.
    pub fn equals(&self, other: &Function) -> Result<bool> {
        if self.has_sum() || other.has_sum() || other.field().is_zero(&other.scalar) {
            return self.add(&other.neg())?.is_zero();
        }
        let quotient = self.mul(&other.pow(&(-1).into())?)?;
        quotient.add(&Function::one(quotient.jacobian()).neg())?.is_zero()
    }
}
