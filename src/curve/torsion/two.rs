//! The 2-torsion of y² = f in odd characteristic, from the branch points, with no point count.

use crate::algebra::{Fe, Poly, PolyRing, Ring};
use crate::curve::{Class, Jacobian, Mumford, Span, Subgroup};
use crate::runtime::draws::OrMiss;
use crate::runtime::error::Result;
use crate::runtime::items::gathered;
use crate::runtime::sorting::Arrange;

/// The branch points of y² = f, over their field.
pub struct BranchPoints {
    top: Jacobian,
    /// The monic polynomial of each, in order. That of infinity is 1, and comes last.
    forms: Vec<Poly<Fe>>,
}

impl BranchPoints {
    pub fn new(jacobian: &Jacobian) -> Result<BranchPoints> {
        let degree = jacobian.curve().branch_factors().iter().fold(1, |lcm, f| num_integer::lcm(lcm, f.degree()));
        let top = jacobian.base_change(&jacobian.field().extension(degree)?)?;
        let (k, mut forms) = (top.field(), top.curve().branch_factors().to_vec());
        forms.arrange_by(|form| k.sort_key(&k.neg(&form.coefficients()[0])));
        forms.extend((forms.len() % 2 == 1).then(|| PolyRing(k).one()));
        Ok(BranchPoints { top, forms })
    }

    /// The difference of two of them, which has order 2.
    pub fn class(&self, i: usize, j: usize) -> Class {
        let polys = self.top.curve().polys();
        self.top.class(Mumford { u: polys.mul(&self.forms[i], &self.forms[j]), v: polys.zero(), tilt: 0 })
    }
}

/// All of J[2], in genus at least 1.
pub fn two_torsion(jacobian: &Jacobian) -> Result<Subgroup> {
    let (points, last) = (BranchPoints::new(jacobian)?, 2 * jacobian.genus() + 1);
    let span = Span::of_basis(2, &gathered((1..last).map(|i| points.class(i, last))));
    Subgroup::of_span(jacobian, 2, &span)?.ok().or_fault("the 2-torsion")
}
