//! Finding every rational kernel.
//!
//! The Weil pairing makes J[l]/V dual to V. So if Frobenius has the polynomial P on V, then χ = P·P* modulo l, where
//! the roots of P* are q over those of P. For each such P, the points that P kills lie in one known extension, and
//! what is left is linear algebra over F_l.

use std::collections::BTreeSet;

use super::Lagrangian;
use super::lagrangian::check_order;
use crate::algebra::{Fe, Gf, Matrix, Poly, PolyRing, Ring};
use crate::curve::{Jacobian, Span, Subgroup, branch_classes, rational_torsion};
use crate::functions::weil_pairing;
use crate::runtime::error::Result;
use crate::runtime::limits;
use crate::runtime::progress::Task;
use crate::runtime::sorting::Arrange;

/// Irreducible polynomials with multiplicities.
type Factors = Vec<(Poly<Fe>, usize)>;

/// Subspaces are lists of row vectors in reduced echelon form.
type Subspace = Vec<Vec<Fe>>;

/// A subgroup of J[l] in coordinates.
struct Module {
    subgroup: Subgroup,
    /// Acts on columns.
    frobenius: Matrix<Fe>,
    /// The logarithms of the Weil pairing, to some base.
    pairing: Matrix<Fe>,
}

impl Module {
    fn new(jacobian: &Jacobian, k: &Gf, l: u64, degree: usize) -> Result<Module> {
        let subgroup = rational_torsion(jacobian, l, degree)?;
        let basis = subgroup.generators();
        let field = subgroup.field_of_points();
        let rank = subgroup.generators().len();
        // The pairing is alternating, so the entries below the diagonal give it.
        let row = |i: usize| (0..i).map(|j| weil_pairing(&l.into(), &basis[i], &basis[j])).collect::<Result<Vec<Fe>>>();
        let values = (0..rank).map(row).collect::<Result<Vec<_>>>()?;
        let powers = field
            .powers(values.iter().flatten().find(|value| !field.is_one(value)).unwrap_or(&field.one()), l as usize);
        let log = |i: usize, j: usize| {
            values[i].get(j).and_then(|value| powers.iter().position(|power| power == value)).unwrap_or(0) as i64
        };
        let pairing = Matrix::from_fn(rank, rank, |i, j| k.integer(log(i, j) - log(j, i)));
        Ok(Module {
            frobenius: Matrix::from_fn(rank, rank, |i, j| k.integer(subgroup.frobenius()[j][i] as i64)),
            pairing,
            subgroup,
        })
    }

    /// f(Frobenius).
    fn operator(&self, k: &Gf, f: &Poly<Fe>) -> Matrix<Fe> {
        let rank = self.frobenius.width();
        f.coefficients().iter().rev().fold(Matrix::from_fn(rank, rank, |_, _| k.zero()), |sum, c| {
            let product = sum.mul(k, &self.frobenius);
            Matrix::from_fn(rank, rank, |i, j| if i == j { k.add(&product[i][j], c) } else { product[i][j].clone() })
        })
    }

    /// The linear forms that vanish on a subspace.
    fn annihilator(&self, k: &Gf, vectors: &[Vec<Fe>]) -> Subspace {
        Matrix::from_rows([vectors, &[vec![k.zero(); self.frobenius.width()]]].concat()).null_space(k)
    }

    /// The stable isotropic subspaces that extend this one by a quotient on which Frobenius has the irreducible
    /// polynomial f.
    fn extensions(&self, k: &Gf, space: &Subspace, f: &Poly<Fe>, found: &mut BTreeSet<Subspace>) -> Result<()> {
        let killed = Matrix::from_rows(self.annihilator(k, space)).mul(k, &self.operator(k, f));
        let orthogonal: Subspace = space.iter().map(|v| self.pairing.apply(k, v)).collect();
        let candidates = [&space[..], &self.annihilator(k, &[killed.rows(), &orthogonal[..]].concat())].concat();
        let independent = Matrix::from_rows(candidates.clone()).transpose().independent_columns(k);
        let fresh: Vec<&Vec<Fe>> = independent[space.len()..].iter().map(|&index| &candidates[index]).collect();
        let l = self.subgroup.l();
        if (l as f64).powi(fresh.len() as i32 - 1) > limits::KERNELS as f64 {
            bail!("there are more than {} kernels to list, which is the limit", limits::KERNELS; "make one from torsion_basis(J, l)");
        }
        // One vector on each line: its last non-zero coordinate is 1.
        for index in (0..fresh.len() as u32).flat_map(|last| l.pow(last)..2 * l.pow(last)) {
            crate::runtime::interrupt::poll();
            let digits: Vec<Fe> = (0..fresh.len() as u32).map(|i| k.integer((index / l.pow(i) % l) as i64)).collect();
            let start: Vec<Fe> =
                (0..self.frobenius.width()).map(|j| k.dot(digits.iter().zip(fresh.iter().map(|v| &v[j])))).collect();
            let orbit: Subspace =
                std::iter::successors(Some(start), |v| Some(self.frobenius.apply(k, v))).take(f.degree()).collect();
            let image = self.pairing.apply(k, &orbit[0]);
            if orbit.iter().all(|v| k.is_zero(&k.dot(v.iter().zip(&image)))) {
                found.insert(self.annihilator(k, &self.annihilator(k, &[&space[..], &orbit[..]].concat())));
            }
        }
        Ok(())
    }

    /// The stable isotropic subspaces on which Frobenius has this polynomial. Each has a flag with the factors in order.
    fn subspaces(&self, k: &Gf, polynomial: &Factors) -> Result<BTreeSet<Subspace>> {
        let mut spaces = BTreeSet::new();
        spaces.insert(Subspace::new());
        for f in polynomial.iter().flat_map(|(f, multiplicity)| std::iter::repeat_n(f, *multiplicity)) {
            let mut larger = BTreeSet::new();
            for space in spaces.iter().filter(|space| space.len() < self.frobenius.width()) {
                self.extensions(k, space, f, &mut larger)?;
                if larger.len() > 4 * limits::KERNELS {
                    bail!("there are more than {} kernels to list, which is the limit", limits::KERNELS; "make one from torsion_basis(J, l)");
                }
            }
            spaces = larger;
        }
        Ok(spaces)
    }

    fn kernel(&self, k: &Gf, space: &Subspace) -> Result<Lagrangian> {
        let digits =
            |v: &[Fe]| v.iter().map(|c| k.coefficients(c)[0].iter_u64_digits().next().unwrap_or(0)).collect::<Vec<_>>();
        let basis = Matrix::from_rows(space.clone()).transpose();
        let action = basis.solve_many(k, &self.frobenius.mul(k, &basis)).expect("the subspace is stable").transpose();
        let generators: Vec<_> = space.iter().map(|v| self.subgroup.point(&digits(v))).collect();
        Subgroup::new(
            self.subgroup.jacobian(),
            self.subgroup.l(),
            &generators,
            action.rows().iter().map(|row| digits(row)).collect(),
        )
        .map(Lagrangian)
    }
}

/// Every P with P·P* = χ.
pub(super) fn halves(k: &Gf, q: &Fe, factors: &Factors) -> Vec<Factors> {
    let polys = PolyRing(k);
    let dual = |f: &Poly<Fe>| {
        polys.normalise(&polys.poly(
            f.coefficients().iter().zip(k.powers(q, f.degree() + 1)).map(|(c, power)| k.mul(c, &power)).rev().collect(),
        ))
    };
    factors.iter().filter(|(f, _)| *f <= dual(f)).fold(vec![Vec::new()], |partial, (f, multiplicity)| {
        let choices: Vec<Factors> = match dual(f) {
            other if other != *f => {
                (0..=*multiplicity).map(|own| vec![(f.clone(), own), (other.clone(), multiplicity - own)]).collect()
            }
            _ => (multiplicity % 2 == 0).then(|| vec![(f.clone(), multiplicity / 2)]).into_iter().collect(),
        };
        let join =
            |start: &Factors, choice: &Factors| start.iter().chain(choice).filter(|(_, m)| *m > 0).cloned().collect();
        partial.iter().flat_map(|start| choices.iter().map(move |choice| join(start, choice))).collect()
    })
}

/// In genus 2, the 15 kernels for l = 2 are the ways to put the six branch points in pairs. The point that
/// [`branch_classes`] leaves out takes one partner, and the first of the other four takes another.
fn kernels_of_level_two(jacobian: &Jacobian) -> Result<Vec<Lagrangian>> {
    let classes = branch_classes(jacobian)?;
    let mut found = Vec::new();
    for (index, partner) in classes.iter().enumerate() {
        let others = [&classes[..index], &classes[index + 1..]].concat();
        // In genus 1 there is only one, which adds nothing to the span.
        for other in &others[1..] {
            let span = Span::of_basis(2, &[partner.clone(), others[0].add(other)][..jacobian.genus()]);
            found.extend(Subgroup::of_span(jacobian, 2, &span)?.map(Lagrangian));
        }
    }
    found.arrange_by(|kernel| kernel.field_of_points().degree());
    Ok(found)
}

/// Every maximal isotropic subgroup of J[l] that Frobenius preserves, those with points over smaller fields first.
pub fn kernels(jacobian: &Jacobian, l: u64) -> Result<Vec<Lagrangian>> {
    check_order(jacobian, l)?;
    if l == 2 {
        return kernels_of_level_two(jacobian);
    }
    let (k, chi) = &jacobian.frobenius_modulo(l)?;
    let polys = PolyRing(k);
    let mut modules: Vec<(usize, Module)> = Vec::new();
    let mut found = Vec::new();
    let factors = polys.factor(chi);
    let halves = halves(k, &k.big_integer(&jacobian.field().order().into()), &factors);
    let task = Task::new("finding kernels", halves.len() as u64);
    for half in halves {
        let product = |top: usize| {
            half.iter().fold(polys.one(), |product, (f, m)| polys.mul(&product, &polys.pow(f, top.min(*m) as u64)))
        };
        // The field of the radical serves if Frobenius is semisimple there, which the dimension shows.
        let dimension: usize =
            factors.iter().filter(|(f, _)| half.iter().any(|(own, _)| own == f)).map(|(f, m)| f.degree() * m).sum();
        for polynomial in [product(1), product(usize::MAX)] {
            let degree = polys.order_of_x(&polynomial)?;
            let known = modules.iter().position(|(own, _)| *own == degree).unwrap_or(modules.len());
            if known == modules.len() {
                modules.push((degree, Module::new(jacobian, k, l, degree)?));
            }
            let (_, module) = &modules[known];
            if polynomial.degree() == jacobian.genus()
                || module.operator(k, &polynomial).null_space(k).len() == dimension
            {
                module
                    .subspaces(k, &half)?
                    .iter()
                    .try_for_each(|space| module.kernel(k, space).map(|kernel| found.push(kernel)))?;
                break;
            }
        }
        task.advance(1);
    }
    found.arrange_by(|kernel| kernel.field_of_points().degree());
    Ok(found)
}
