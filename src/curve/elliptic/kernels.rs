//! Subgroups of an elliptic curve by their kernel polynomials, whose roots are the abscissae of the non-zero points.
//!
//! A subgroup of prime order l is rational if Frobenius multiplies its points by some λ. So its polynomial divides both
//! ψₗ and the numerator of x^q − x(λP). That needs neither a point nor the order of the curve.

use num_bigint::BigUint;
use num_integer::Integer;

use super::{DivisionPolynomials, Weierstrass};
use crate::algebra::{Fe, Modular, Poly, PolyRing, Ring};
use crate::curve::torsion::division::root_field;
use crate::curve::{Class, Curve, Jacobian, subgroup_basis};
use crate::runtime::draws::OrMiss;
use crate::runtime::error::Result;
use crate::runtime::items::Gather;
use crate::runtime::progress::Task;
use crate::runtime::sorting::Arrange;

const STAGE: &str = "the kernel polynomials";

/// Those of the rational subgroups of odd prime order l ≠ p. The ones whose points lie over smaller fields come first.
pub fn kernel_polynomials(curve: &Curve, l: u64) -> Result<Vec<Poly<Fe>>> {
    let (k, polys, equation) = (curve.field(), curve.polys(), curve.weierstrass()?);
    let task = Task::new("finding kernels", 3);
    let mut division = DivisionPolynomials::new(&equation);
    let psi = polys.normalise(&division.in_x(l));
    let drops: Vec<_> = (1..=l / 2).map(|lambda| division.drop_in_x(lambda)).gather();
    let frobenius_less_x = polys.sub(&polys.frobenius_powers(&psi, 1)[0], &polys.x());
    task.advance(1);

    // For each λ up to its sign, a polynomial that vanishes at the eigenvectors.
    let conditions = |modulus: &Poly<Fe>| -> Vec<Poly<Fe>> {
        let ring = Modular::new(k, modulus);
        let shift = ring.reduce(&frobenius_less_x);
        drops.iter().map(|[above, below]| calc!(ring; shift * ring.reduce(below) + ring.reduce(above))).gather()
    };
    // One long gcd serves all the λ.
    let ring = Modular::new(k, &psi);
    let eigenvectors =
        polys.gcd(&psi, &conditions(&psi).iter().fold(ring.one(), |product, own| ring.mul(&product, own)));
    task.advance(1);
    if eigenvectors.degree() == 0 {
        return Ok(Vec::new());
    }

    let mut found = Vec::new();
    for space in conditions(&eigenvectors).iter().map(|condition| polys.gcd(&eigenvectors, condition)) {
        // It holds several subgroups if λ and −λ are the eigenvalues, or if Frobenius is a scalar.
        let mut factors: Vec<Poly<Fe>> = polys.factor(&space).into_iter().map(|(factor, _)| factor).gather();
        while let Some(factor) = factors.pop() {
            let h = if space.degree() == drops.len() { space.clone() } else { generated_by(curve, &factor, &drops)? };
            factors.retain(|other| !polys.reduce(&h, other).is_zero());
            found.push((degree_of_points(&equation, &factor), h));
        }
    }
    found.arrange_by(|(degree, h)| (*degree, polys.sort_key(h)));
    Ok(found.into_iter().map(|(_, h)| h).gather())
}

/// ∏(X − x(nP)) over half of the multiples, where x(P) is a root of an irreducible factor.
fn generated_by(curve: &Curve, factor: &Poly<Fe>, drops: &[[Poly<Fe>; 2]]) -> Result<Poly<Fe>> {
    let (polys, ring) = (curve.polys(), Modular::new(curve.field(), factor));
    // The coefficients of the product so far, the constant one first.
    let mut product = vec![ring.one()];
    for [above, below] in drops {
        let drop = ring.div(&ring.reduce(above), &ring.reduce(below)).or_fault(STAGE)?;
        let root = ring.sub(&ring.reduce(&polys.x()), &drop);
        product.insert(0, ring.zero());
        for n in 1..product.len() {
            product[n - 1] = calc!(ring; product[n - 1] - root * product[n]);
        }
    }
    product.iter().all(|c| c.degree() == 0).or_fault(STAGE)?;
    Ok(polys.poly(product.iter().map(|c| polys.leading(c)).gather()))
}

/// The degree of the field of the points above an irreducible polynomial.
fn degree_of_points(Weierstrass { field: k, g, h, c }: &Weierstrass, factor: &Poly<Fe>) -> usize {
    let (polys, ring) = (PolyRing(k), Modular::new(k, factor));
    let has_ordinate = if k.characteristic().bit(0) {
        polys.resultant(factor, &polys.scale(g, c)).is_none_or(|norm| k.sqrt(&norm).is_some())
    } else {
        // z² + z = g/h² is solvable just if it is so for the trace of the right side.
        ring.div(&ring.reduce(g), &ring.square(&ring.reduce(h))).is_none_or(|right| {
            let trace = polys.coefficient(&ring.mul(&right, &polys.derivative(factor)), factor.degree() - 1);
            !polys.roots(&polys.poly(vec![trace, k.one(), k.one()])).is_empty()
        })
    };
    factor.degree() * if has_ordinate { 1 } else { 2 }
}

/// From the points of a subgroup over one extension. `None` unless Frobenius preserves it.
pub fn polynomial_of_points(curve: &Curve, points: impl Iterator<Item = Class>) -> Option<Poly<Fe>> {
    let mut top = curve.field().clone();
    let mut abscissae: Vec<Fe> =
        points.inspect(|point| top = point.field().clone()).filter_map(|point| point.affine()).map(|[x, _]| x).gather();
    abscissae.arrange_with(Ord::cmp);
    abscissae.dedup();
    top.restrict_poly(curve.field(), &PolyRing(&top).with_roots(&abscissae))
}

/// Independent generators with their orders, over the least field, for the subgroup of this order and polynomial.
pub fn points_of_polynomial(jacobian: &Jacobian, h: &Poly<Fe>, order: &BigUint) -> Result<Vec<(BigUint, Class)>> {
    let (base, curve) = (jacobian.field(), jacobian.curve());
    let (factors, equation) = (curve.polys().factor(h), curve.weierstrass()?);
    let degree = factors.iter().fold(1, |lcm: usize, (factor, _)| lcm.lcm(&degree_of_points(&equation, factor)));
    let top = Jacobian::new(curve).base_change(&root_field(base, degree)?)?;
    let mut basis: Vec<(BigUint, Class)> = Vec::new();
    for (factor, _) in factors.iter().rev() {
        let root = top.curve().polys().one_root(&top.field().embed_poly(base, factor));
        let point = top.above(&root).or_fault(STAGE)?;
        // A subgroup has rank at most 2, so these two span all the conjugates.
        let generators: Vec<Class> =
            basis.into_iter().map(|(_, known)| known).chain([point.frobenius(base), point]).gather();
        basis = subgroup_basis(&generators, order)?;
        if basis.iter().map(|(own, _)| own).product::<BigUint>() == *order {
            break;
        }
    }
    basis.into_iter().map(|(order, point)| Ok((order, jacobian.adopt(&point)?))).gather()
}
