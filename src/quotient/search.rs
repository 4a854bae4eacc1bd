//! Finding every rational kernel.
//!
//! The Weil pairing makes J[l]/V dual to V. So if Frobenius has the polynomial P on V, then χ = P·P* modulo l, where
//! the roots of P* are q over those of P. For each such P, the points that P kills lie in one known extension, and
//! what is left is linear algebra over F_l. Without χ, a division polynomial gives the points in genus 2.

use std::collections::BTreeSet;

use super::Lagrangian;
use super::lagrangian::check_order;
use crate::algebra::{Fe, Gf, Matrix, Poly, PolyRing, Ring};
use crate::curve::{
    BranchPoints, Jacobian, Span, Subgroup, check_division, check_torsion_field, fixed_torsion, rational_torsion,
};
use crate::functions::weil_pairing;
use crate::runtime::error::Result;
use crate::runtime::items::{Gather, gathered};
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
    fn new(k: &Gf, subgroup: Subgroup) -> Result<Module> {
        let (l, basis) = (subgroup.l(), subgroup.generators());
        let field = subgroup.field_of_points();
        let rank = subgroup.generators().len();
        // The pairing is alternating, so the entries below the diagonal give it.
        let row = |i: usize| (0..i).map(|j| weil_pairing(&l.into(), &basis[i], &basis[j])).gather::<Result<Vec<Fe>>>();
        let values = (0..rank).map(row).gather::<Result<Vec<_>>>()?;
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
        let orthogonal: Subspace = space.iter().map(|v| self.pairing.apply(k, v)).gather();
        let candidates = [&space[..], &self.annihilator(k, &[killed.rows(), &orthogonal[..]].concat())].concat();
        let independent = Matrix::from_rows(candidates.clone()).transpose().independent_columns(k);
        let fresh: Vec<&Vec<Fe>> = independent[space.len()..].iter().map(|&index| &candidates[index]).gather();
        let l = self.subgroup.l();
        if (l as f64).powi(fresh.len() as i32 - 1) > limits::KERNELS as f64 {
            bail!("there are more than {} kernels to list, which is the limit", limits::KERNELS; "make one from torsion_basis(J, l)");
        }
        // One vector on each line: its last non-zero coordinate is 1.
        for index in (0..fresh.len() as u32).flat_map(|last| l.pow(last)..2 * l.pow(last)) {
            crate::runtime::interrupt::poll();
            let digits: Vec<Fe> = (0..fresh.len() as u32).map(|i| k.integer((index / l.pow(i) % l) as i64)).gather();
            let start: Vec<Fe> =
                (0..self.frobenius.width()).map(|j| k.dot(digits.iter().zip(fresh.iter().map(|v| &v[j])))).gather();
            let orbit: Subspace =
                std::iter::successors(Some(start), |v| Some(self.frobenius.apply(k, v))).take(f.degree()).gather();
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
        let digits = |v: &[Fe]| v.iter().map(|c| k.to_word(c)).gather::<Vec<_>>();
        let basis = Matrix::from_rows(space.clone()).transpose();
        let action = basis.solve_many(k, &self.frobenius.mul(k, &basis)).expect("the subspace is stable").transpose();
        let generators: Vec<_> = space.iter().map(|v| self.subgroup.point(&digits(v))).gather();
        Subgroup::new(
            self.subgroup.jacobian(),
            self.subgroup.l(),
            &generators,
            action.rows().iter().map(|row| digits(row)).gather(),
        )
        .map(Lagrangian)
    }
}

/// Every P with P·P* = χ.
pub fn halves(k: &Gf, q: &Fe, factors: &Factors) -> Vec<Factors> {
    let polys = PolyRing(k);
    let dual = |f: &Poly<Fe>| {
        polys.normalise(&polys.poly(
            f.coefficients().iter().zip(k.powers(q, f.degree() + 1)).map(|(c, power)| k.mul(c, &power)).rev().gather(),
        ))
    };
    factors.iter().filter(|(f, _)| *f <= dual(f)).fold(vec![Vec::new()], |partial, (f, multiplicity)| {
        let choices: Vec<Factors> = match dual(f) {
            other if other != *f => {
                (0..=*multiplicity).map(|own| vec![(f.clone(), own), (other.clone(), multiplicity - own)]).gather()
            }
            _ => (multiplicity % 2 == 0).then(|| vec![(f.clone(), multiplicity / 2)]).into_iter().gather(),
        };
        let join =
            |start: &Factors, choice: &Factors| start.iter().chain(choice).filter(|(_, m)| *m > 0).cloned().gather();
        partial.iter().flat_map(|start| choices.iter().map(move |choice| join(start, choice))).gather()
    })
}

/// In genus 2, the 15 kernels for l = 2 are the ways to put the six branch points in pairs. The last point takes one
/// partner, and the first of the other four takes another.
fn kernels_of_level_two(jacobian: &Jacobian) -> Result<Vec<Lagrangian>> {
    let (points, last) = (BranchPoints::new(jacobian)?, 2 * jacobian.genus() + 1);
    let mut found = Vec::new();
    for partner in 0..last {
        let others = gathered((0..last).filter(|&other| other != partner));
        // In genus 1 there is only one, which adds nothing to the span.
        for &other in &others[1..] {
            let basis = [points.class(partner, last), points.class(others[0], other)];
            found.extend(
                Subgroup::of_span(jacobian, 2, &Span::of_basis(2, &basis[..jacobian.genus()]))?.map(Lagrangian),
            );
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
    let mut found = match from_frobenius(jacobian, l) {
        Err(cause) if jacobian.genus() == 2 => {
            check_division(jacobian, l, cause).and_then(|()| by_division(jacobian, l))
        }
        outcome => outcome,
    }?;
    found.arrange_by(|kernel| kernel.field_of_points().degree());
    Ok(found)
}

/// On a kernel, Frobenius is an element of GL₂(F_l). If it is semisimple, its power (l² − 1)/2 is ±1, and if not, its power
/// l(l − 1)/2 is. So only the classes that one of these fixes up to sign are needed.
fn by_division(jacobian: &Jacobian, l: u64) -> Result<Vec<Lagrangian>> {
    let k = &Gf::of_prime(&l.into());
    let (polys, mut found) = (PolyRing(k), Vec::new());
    let powers = [l * l - 1, l * (l - 1)].map(|order| order as usize / 2);
    for (subgroup, is_semisimple) in fixed_torsion(jacobian, l, powers)?.into_iter().zip([true, false]) {
        let Some(module) = subgroup.map(|subgroup| Module::new(k, subgroup)).transpose()? else { continue };
        let factors =
            polys.factor(&polys.poly(module.frobenius.characteristic_polynomial(k).into_iter().rev().gather()));
        for (index, (f, _)) in factors.iter().enumerate() {
            // The polynomials of degree 2 whose first factor is f.
            let pairs = factors[index..]
                .iter()
                .filter(|(g, _)| g.degree() == 1)
                .map(|(g, _)| vec![(f.clone(), 1), (g.clone(), 1)]);
            let halves: Vec<Factors> = match f.degree() {
                1 => pairs.gather(),
                2 => vec![vec![(f.clone(), 1)]],
                _ => Vec::new(),
            };
            for half in &halves {
                for space in module.subspaces(k, half)? {
                    let kernel = module.kernel(k, &space)?;
                    let degree = kernel.field_of_points().degree() / jacobian.field().degree();
                    found.extend((is_semisimple || degree.is_multiple_of(l as usize)).then_some(kernel));
                }
            }
        }
    }
    Ok(found)
}

fn from_frobenius(jacobian: &Jacobian, l: u64) -> Result<Vec<Lagrangian>> {
    let (k, chi) = &jacobian.frobenius_modulo(l)?;
    let polys = PolyRing(k);
    let mut modules: Vec<(usize, Module)> = Vec::new();
    let mut found = Vec::new();
    let factors = polys.factor(chi);
    let halves = halves(k, &k.big_integer(&jacobian.field().order().into()), &factors);
    // A field that is too large is refused before any work on the others.
    for half in &halves {
        let radical = half.iter().fold(polys.one(), |product, (f, _)| polys.mul(&product, f));
        check_torsion_field(jacobian, &l, &polys.order_of_x(&radical)?.into())?;
    }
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
                modules.push((degree, Module::new(k, rational_torsion(jacobian, l, degree)?)?));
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
    Ok(found)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::curve::elliptic::{kernel_polynomials, polynomial_of_points};
    use crate::runtime::draws::private_random;
    use crate::testing::{curve, field, random_curve};

    /// The number of kernels, once both searches have found the same ones.
    fn compare(jacobian: &Jacobian, l: u64) -> usize {
        let (counted, divided) = (from_frobenius(jacobian, l).unwrap(), by_division(jacobian, l).unwrap());
        assert_eq!(counted.len(), divided.len(), "{jacobian}");
        assert!(counted.iter().all(|own| divided.iter().any(|other| own.equals(other).unwrap())), "{jacobian}");
        counted.len()
    }

    #[test]
    fn in_genus_two_the_division_polynomial_gives_the_kernels_that_the_count_does() {
        let (mut random, mut total) = (private_random(), 0);
        for (q, l, curves) in [(10_007, 3, 24), (10_009, 3, 24), (101 * 101, 3, 8), (15_625, 3, 6), (400_009, 5, 4)] {
            for index in 0..curves {
                total += compare(&Jacobian::new(&random_curve(&field(q), 5 + index % 2, &mut random)), l);
            }
        }
        assert!(total > 40);
        // All 40 kernels are rational on the first. The others have a class of order 3 or 5 that is twice a point.
        assert_eq!(compare(&Jacobian::new(&curve(&field(167 * 167), &[1, 0, 0, 0, -1, 0], &[])), 3), 40);
        compare(&Jacobian::new(&curve(&field(10_009), &[1, 0, 0, 0, 0, 0, 1], &[])), 3);
        for (q, t) in [(10_007, 2), (10_009, 2), (10_009, 7), (10_037, 3)] {
            // Both (0, t) − ∞₊ and (0, t) − ∞₋ have order 3.
            assert!(compare(&Jacobian::new(&curve(&field(q), &[1, 0, 0, 5, 0, 0, t * t], &[])), 3) > 0);
        }
        compare(&Jacobian::new(&curve(&field(400_031), &[1, 0, 0, 0, 0, 1], &[])), 5);
    }

    #[test]
    fn in_genus_one_the_kernel_polynomials_are_those_of_the_kernels() {
        let (mut random, mut counts) = (private_random(), BTreeSet::new());
        for (q, l) in
            [7, 9, 13, 25, 31, 121].into_iter().flat_map(|q| [3, 5, 7, 11].map(|l| (q, l))).filter(|(q, l)| q % l != 0)
        {
            for _ in 0..12 {
                let curve = random_curve(&field(q), 3, &mut random);
                let counted = from_frobenius(&Jacobian::new(&curve), l).unwrap();
                let divided = kernel_polynomials(&curve, l).unwrap();
                assert_eq!(counted.len(), divided.len());
                assert!(
                    counted.iter().all(|own| divided.contains(&polynomial_of_points(&curve, own.points()).unwrap()))
                );
                counts.insert(counted.len());
            }
        }
        assert!([0, 1, 2, 4].iter().all(|count| counts.contains(count)));
    }
}
