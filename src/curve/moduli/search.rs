//! Every substitution between two equations: over their field, or over its algebraic closure.

use num_integer::Integer;

use super::branch_points::{branch_places, branch_points, find_substitution, frame};
use super::equation::Equation;
use crate::algebra::{Fe, Gf, Poly, PolyRing, Ring};
use crate::curve::{Curve, Substitution};
use crate::runtime::draws::OrMiss;
use crate::runtime::error::Result;
use crate::runtime::items::Gather;

const STAGE: &str = "the isomorphisms";

/// A search over a field that holds the branch points.
struct Search {
    field: Gf,
    /// The degree of the extension that holds all the roots that were asked for.
    missing: usize,
}

impl Search {
    fn roots(&mut self, f: &Poly<Fe>) -> Vec<Fe> {
        let polys = PolyRing(&self.field);
        self.missing = self.missing.lcm(&polys.splitting_degree(f));
        polys.roots(f)
    }

    /// The solutions of tⁿ = c.
    fn radicals(&mut self, n: usize, c: &Fe) -> Vec<Fe> {
        let polys = PolyRing(&self.field);
        let equation = polys.sub(&polys.monomial(self.field.one(), n), &polys.constant(c.clone()));
        self.roots(&equation)
    }

    fn substitutions(&mut self, source: &Equation, target: &Equation) -> Result<Vec<Substitution>> {
        let (source, target) = (source.lift(&self.field), target.lift(&self.field));
        let found = if source.h.is_zero() { self.odd(&source, &target) } else { self.even(&source, &target) };
        Ok(found?.iter().map(Substitution::normalised).gather())
    }

    fn odd(&mut self, source: &Equation, target: &Equation) -> Result<Vec<Substitution>> {
        let [source, target] = [source, target].map(|equation| Curve::plain(&equation.field, equation.f.clone()));
        let mut found = Vec::new();
        find_substitution(&source?, &target?, &mut |map, square| {
            found.extend(self.radicals(2, &square).into_iter().map(|e| Substitution { e, ..map.clone() }));
            None
        })?;
        Ok(found)
    }

    /// A map of the line that takes h to h fixes e, and leaves q² + hq = f + f′ to solve.
    fn even(&mut self, source: &Equation, target: &Equation) -> Result<Vec<Substitution>> {
        let k = &source.field;
        let polys = PolyRing(k);
        let mut found = Vec::new();
        for map in self.maps_of_the_line(source, target)? {
            let h = map.equation(source).h;
            let ratio = k.div(&polys.leading(&target.h), &polys.leading(&h)).or_fault(STAGE)?;
            let start = Substitution { e: k.mul(&map.e, &ratio), ..map };
            let difference = polys.add(&start.equation(source).f, &target.f);
            found.extend(
                self.artin_schreier(&target.h, &difference).into_iter().map(|q| start.then(&Substitution::shear(k, q))),
            );
        }
        Ok(found)
    }

    /// The cubics q with q² + hq = d, one coefficient at a time. If xᵛ exactly divides h, that of xⁱ first appears in
    /// degree 2i or i + v.
    fn artin_schreier(&mut self, h: &Poly<Fe>, d: &Poly<Fe>) -> Vec<Poly<Fe>> {
        let k = &self.field.clone();
        let polys = PolyRing(k);
        let rest = |q: &Poly<Fe>| calc!(polys; d + q * (q + h));
        let mut partial = vec![polys.zero()];
        for i in 0..=3 {
            let n = i + i.min(polys.valuation(h));
            let mut longer = Vec::new();
            for q in partial {
                let square = k.integer((n == 2 * i).into());
                let equation = polys.poly(vec![polys.coefficient(&rest(&q), n), polys.coefficient(h, n - i), square]);
                longer.extend(self.roots(&equation).into_iter().map(|c| polys.add(&q, &polys.monomial(c, i))));
            }
            partial = longer;
        }
        partial.retain(|q| rest(q).is_zero());
        partial
    }

    /// In characteristic 2, finitely many maps that take h to a multiple of h, among which are all that lift.
    fn maps_of_the_line(&mut self, source: &Equation, target: &Equation) -> Result<Vec<Substitution>> {
        let k = &source.field;
        let polys = PolyRing(k);
        let [from, to] = [source, target].map(|equation| branch_points(k, &branch_places(k, &equation.h, 3), k));
        if from.len() != to.len() {
            return Ok(Vec::new());
        }
        if let [a, b, c] = &from[..] {
            let orders = [[0, 1, 2], [0, 2, 1], [1, 0, 2], [1, 2, 0], [2, 0, 1], [2, 1, 0]];
            return Ok(orders.map(|order| frame(k, [a, b, c]).then(&frame(k, order.map(|i| &to[i])).inverse())).into());
        }

        // Now h is 1 or x, and w = y/h has w² + w = f/h². A map x ↦ λx + μ must keep the pole of odd order at infinity.
        let (start, end) = (to_standard_form(source)?, to_standard_form(target)?);
        let [source, target] = [(&start, source), (&end, target)].map(|(map, own)| map.equation(own));
        let top = if source.is_cubic() { 3 } else { 5 };
        let ratio = k.div(&polys.coefficient(&source.f, top), &polys.coefficient(&target.f, top)).or_fault(STAGE)?;
        let mut maps = Vec::new();
        for lambda in self.radicals(top - 2 * source.h.degree(), &ratio) {
            // The coefficient of xⁱ in f′(λx + μ) + f(x), as a polynomial in μ. A binomial is odd if its bits are nested.
            let d = |i: usize| {
                let odd_binomial = |j: usize| if j & i == i { polys.coefficient(&target.f, j) } else { k.zero() };
                let moved = polys.scale(&polys.poly((i..=6).map(odd_binomial).gather()), &k.pow(&lambda, i as u64));
                polys.add(&moved, &polys.constant(polys.coefficient(&source.f, i)))
            };
            // In any q² + q, the terms in x, x² and x⁴ have this relation.
            let obstruction = calc!(polys; polys.pow(&d(1), 4) + polys.square(&d(2)) + d(4));
            let offsets = if source.h.degree() == 1 { vec![k.zero()] } else { self.roots(&obstruction) };
            let affine = offsets.into_iter().map(|mu| Substitution::affine(k, lambda.clone(), mu, k.one()));
            maps.extend(affine.map(|map| start.then(&map).then(&end.inverse())));
        }
        Ok(maps)
    }
}

/// The substitution that makes h equal to 1 or x, if as a cubic form it has a multiple root.
fn to_standard_form(equation: &Equation) -> Result<Substitution> {
    let (k, polys) = (&equation.field, PolyRing(&equation.field));
    let first = match polys.factor(&equation.h).into_iter().find(|(_, multiplicity)| *multiplicity > 1) {
        Some((factor, _)) => Substitution::to_infinity(k, &polys.coefficient(&factor, 0)),
        None => Substitution::identity(k),
    };
    let h = first.equation(equation).h;
    let scale = k.inverse(&polys.leading(&h)).or_fault(STAGE)?;
    let root = if h.degree() == 1 { k.mul(&polys.coefficient(&h, 0), &scale) } else { k.zero() };
    Ok(first.then(&Substitution::affine(k, k.one(), root, scale)))
}

fn branch_degree(equation: &Equation) -> usize {
    PolyRing(&equation.field).splitting_degree(equation.branch_form())
}

/// The substitutions over their field from one equation to another of the same genus.
pub fn rational_substitutions(source: &Equation, target: &Equation) -> Result<Vec<Substitution>> {
    let degree = branch_degree(source);
    if degree != branch_degree(target) {
        return Ok(Vec::new());
    }
    let all = Search { field: source.field.extension(degree)?, missing: 1 }.substitutions(source, target)?;
    Ok(all.iter().filter_map(|substitution| substitution.restrict(&source.field)).gather())
}

/// The automorphisms over the algebraic closure, over one field that holds them all.
pub fn geometric_automorphisms(equation: &Equation) -> Result<Vec<Substitution>> {
    let mut search = Search { field: equation.field.clone(), missing: branch_degree(equation) };
    loop {
        search = Search { field: search.field.extension(search.missing)?, missing: 1 };
        let found = search.substitutions(equation, equation)?;
        if search.missing == 1 {
            return Ok(found);
        }
    }
}
