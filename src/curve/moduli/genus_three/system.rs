//! The solutions in a finite field of a small polynomial system that has finitely many over the closure.
//!
//! Buchberger's algorithm in the lexicographic order leaves an equation in the last unknown alone. Each of its roots is
//! substituted, and the rest is solved in the same way.

use std::cmp::Ordering;

use crate::algebra::{Fe, Gf, MPoly, MPolyRing, Monomial, Poly, PolyRing, Ring, Scalar, Scalars, Symbol};
use crate::runtime::items::Gather;

/// f with polynomials in place of some of its symbols, all at once.
pub fn substitute(ring: MPolyRing, f: &MPoly, symbols: &[Symbol], values: &[MPoly]) -> MPoly {
    let (Some((symbol, symbols)), Some((value, values))) = (symbols.split_first(), values.split_first()) else {
        return f.clone();
    };
    let horner = |sum: MPoly, c: &MPoly| ring.add(&ring.mul(&sum, value), &substitute(ring, c, symbols, values));
    ring.in_symbol(f, symbol).coefficients().iter().rev().fold(ring.zero(), horner)
}

/// For a polynomial in at most one symbol.
pub fn dense(field: &Gf, f: &MPoly) -> Poly<Fe> {
    PolyRing(field).map(&MPolyRing(&Scalars::Finite(field.clone())).dense(f), |c| c.finite().clone())
}

/// Polynomials in some unknowns, of which the first is the greatest.
struct Lexicographic<'a> {
    ring: MPolyRing<'a>,
    unknowns: &'a [Symbol],
}

/// A polynomial with its leading monomial, whose coefficient is 1.
type Monic = (Monomial, MPoly);

impl Lexicographic<'_> {
    fn compare(&self, a: &Monomial, b: &Monomial) -> Ordering {
        self.unknowns.iter().map(|u| a.exponent(u)).cmp(self.unknowns.iter().map(|u| b.exponent(u)))
    }

    fn leading<'f>(&self, f: &'f MPoly) -> Option<&'f (Monomial, Scalar)> {
        f.terms().iter().max_by(|a, b| self.compare(&a.0, &b.0))
    }

    /// The remainder of f, made monic, unless it is zero.
    fn reduce(&self, mut f: MPoly, basis: &[Monic]) -> Option<Monic> {
        let ring = self.ring;
        loop {
            let reducible = f.terms().iter().filter_map(|(monomial, c)| {
                basis.iter().find_map(|(top, g)| Some((monomial, monomial.div(top)?, c, g)))
            });
            let Some((_, quotient, c, g)) = reducible.max_by(|a, b| self.compare(a.0, b.0)) else { break };
            f = ring.sub(&f, &ring.mul_term(g, &quotient, c));
        }
        let (top, c) = self.leading(&f)?;
        Some((top.clone(), ring.scale(&f, &ring.0.inverse(c)?)))
    }

    /// The combination in which the leading terms cancel. If they are coprime it is not needed.
    fn cancellation(&self, (a, f): &Monic, (b, g): &Monic) -> Option<MPoly> {
        let shared = self.unknowns.iter().map(|u| Monomial::power(u, a.exponent(u).min(b.exponent(u))));
        let common = Some(shared.fold(Monomial::default(), |all, power| all.mul(&power))).filter(|m| m.degree() > 0)?;
        let (ring, one) = (self.ring, self.ring.0.one());
        Some(ring.sub(&ring.mul_term(f, &b.div(&common)?, &one), &ring.mul_term(g, &a.div(&common)?, &one)))
    }

    /// A Gröbner basis.
    fn basis(&self, mut pending: Vec<MPoly>) -> Vec<MPoly> {
        let mut basis: Vec<Monic> = Vec::new();
        loop {
            let tops = pending.iter().enumerate().filter_map(|(index, f)| Some((index, &self.leading(f)?.0)));
            let Some((least, _)) = tops.min_by(|a, b| self.compare(a.1, b.1)) else { break };
            let Some(new) = self.reduce(pending.swap_remove(least), &basis) else { continue };
            if new.0.degree() == 0 {
                return vec![new.1];
            }
            pending.extend(basis.extract_if(.., |(top, _)| top.div(&new.0).is_some()).map(|(_, f)| f));
            pending.extend(basis.iter().filter_map(|old| self.cancellation(old, &new)));
            basis.push(new);
        }
        basis.into_iter().map(|(_, f)| f).gather()
    }
}

/// The values of the unknowns in each solution. `None` if there are infinitely many over the closure.
pub fn solutions(field: &Gf, equations: Vec<MPoly>, unknowns: &[Symbol]) -> Option<Vec<Vec<Fe>>> {
    let Some((last, others)) = unknowns.split_last() else {
        return Some(if equations.iter().all(MPoly::is_zero) { vec![Vec::new()] } else { Vec::new() });
    };
    let scalars = Scalars::Finite(field.clone());
    let ring = MPolyRing(&scalars);
    let basis = Lexicographic { ring, unknowns }.basis(equations);
    let eliminant = basis.iter().find(|f| f.symbols().iter().all(|symbol| *symbol == last))?;
    let mut found = Vec::new();
    for root in PolyRing(field).roots(&dense(field, eliminant)) {
        let value = [ring.constant(Scalar::Finite(root.clone()))];
        let rest = basis.iter().map(|f| substitute(ring, f, std::slice::from_ref(last), &value)).gather();
        for mut solution in solutions(field, rest, others)? {
            solution.push(root.clone());
            found.push(solution);
        }
    }
    Some(found)
}
