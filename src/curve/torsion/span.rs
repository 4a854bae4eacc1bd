//! Linear algebra in the l-torsion: discrete logarithms by baby steps and giant steps.

use std::collections::HashMap;

use crate::curve::{Class, Jacobian, Reduced};

/// The subgroup spanned by independent classes of prime order l.
pub struct Span {
    jacobian: Jacobian,
    l: u64,
    basis: Vec<Class>,
    /// The coordinates of every combination of the first `tabulated` classes.
    table: HashMap<Reduced, Vec<u64>>,
    tabulated: usize,
}

/// Every combination of the classes with coefficients below l, added to `start`, with its coefficients.
pub fn combinations<'a>(start: Class, basis: &'a [Class], l: u64) -> impl Iterator<Item = (Class, Vec<u64>)> + 'a {
    std::iter::successors(Some((start, vec![0; basis.len()])), move |(class, digits)| {
        // Adding a class once more takes its digit from l − 1 back to 0.
        let carry = digits.iter().position(|&digit| digit + 1 < l)?;
        let next = digits.iter().enumerate().map(|(i, digit)| if i <= carry { (digit + 1) % l } else { *digit });
        Some((basis[..=carry].iter().fold(class.clone(), |sum, step| sum.add(step)), next.collect()))
    })
}

impl Span {
    /// The zero subgroup.
    pub fn new(jacobian: &Jacobian, l: u64) -> Span {
        let table = HashMap::from([(jacobian.zero().reduced, Vec::new())]);
        Span { jacobian: jacobian.clone(), l, basis: Vec::new(), table, tabulated: 0 }
    }

    /// The span of some classes on one Jacobian that are known to be independent.
    pub fn of_basis(l: u64, basis: &[Class]) -> Span {
        let mut span = Span::new(basis[0].jacobian(), l);
        basis.iter().for_each(|class| span.push(class.clone()));
        span
    }

    pub fn basis(&self) -> &[Class] {
        &self.basis
    }

    pub fn coordinates(&self, class: &Class) -> Option<Vec<u64>> {
        if self.basis.iter().any(|member| member.reduced == class.reduced) {
            return Some(self.basis.iter().map(|member| u64::from(member.reduced == class.reduced)).collect());
        }
        combinations(class.clone(), &self.basis[self.tabulated..], self.l).find_map(|(moved, steps)| {
            let known = self.table.get(&moved.reduced)?.iter().copied();
            Some(known.chain(steps.iter().map(|step| (self.l - step) % self.l)).collect())
        })
    }

    /// Adds a class of order l that lies outside the span.
    pub fn push(&mut self, class: Class) {
        self.basis.push(class);
        if self.basis.len() > 2 * self.tabulated {
            self.tabulated += 1;
            let all = combinations(self.jacobian.zero(), &self.basis[..self.tabulated], self.l);
            self.table = all.map(|(class, digits)| (class.reduced, digits)).collect();
        }
    }
}
