//! The 2-torsion of y² = f in odd characteristic, from the branch points, with no point count.

use crate::algebra::{PolyRing, Ring};
use crate::curve::{Class, Jacobian, Mumford, Span, Subgroup};
use crate::runtime::draws::OrMiss;
use crate::runtime::error::Result;

/// For each branch point but one, its difference from that one, over the splitting field of f. These 2g + 1 classes
/// have order 2 and add up to 0, and any 2g of them are a basis of J[2].
pub fn branch_classes(jacobian: &Jacobian) -> Result<Vec<Class>> {
    let (base, f) = (jacobian.field(), &jacobian.model().f);
    let top = jacobian.base_change(&base.extension(PolyRing(base).splitting_degree(f))?)?;
    let polys = PolyRing(top.field());
    let mut linear: Vec<_> = polys.roots(&top.model().f).iter().map(|root| polys.linear(root)).collect();
    // The one that is left out is infinity, if that is a branch point.
    let last = if f.degree() % 2 == 0 { linear.pop() } else { None }.unwrap_or_else(|| polys.one());
    Ok(linear.iter().map(|own| top.class(Mumford { u: polys.mul(own, &last), v: polys.zero(), tilt: 0 })).collect())
}

/// All of J[2], in genus at least 1.
pub fn two_torsion(jacobian: &Jacobian) -> Result<Subgroup> {
    let span = Span::of_basis(2, &branch_classes(jacobian)?[1..]);
    Subgroup::of_span(jacobian, 2, &span)?.ok().or_fault("the 2-torsion")
}
