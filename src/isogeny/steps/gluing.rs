//! (2,2)-isogenies from a product E₁ × E₂ whose kernel matches the points of order 2 of the two curves.
//!
//! One Möbius map takes the three abscissae αᵢ on E₁ to their partners βᵢ on E₂. If it moves infinity, the quotient is a
//! Jacobian, as in Howe, Leprévost and Poonen. If not, it comes from an isomorphism, and the quotient is a product again.

use super::maps::block::Block;
use super::maps::image::Component;
use super::{Map, QuotientMap, Step};
use super::{RationalMaps, Variety, VarietyPoint};
use crate::algebra::{Fe, Fractions, Matrix, Poly, PolyRing, Ring};
use crate::curve::{Class, Curve, Jacobian, Mumford};
use crate::quotient::Lagrangian;
use crate::runtime::draws::OrMiss;
use crate::runtime::error::Result;
use crate::runtime::items::Gather;

const STAGE: &str = "the gluing";

/// For a basis of the kernel over one field, whose classes on each factor are independent.
pub fn step(product: &Variety, basis: &[VarietyPoint]) -> Result<Step> {
    let [first, second] = [0, 1].map(|index| product.curve(index));
    let (k, top) = (first.field(), basis[0].classes()[0].field());
    let abscissa = |class: &Class| top.neg(&class.pair().u.coefficients()[0]);
    let matched =
        [&basis[0], &basis[1], &basis[0].add(&basis[1])].map(|point| [0, 1].map(|i| abscissa(&point.classes()[i])));
    // Frobenius permutes the three pairs, so the Möbius map is rational.
    let rational = |c: &Fe| top.restrict(k, c).or_fault(STAGE);

    // (α − a)(β − b) = r is linear in a, b and r − ab.
    let rows =
        Matrix::from_rows(matched.iter().map(|[alpha, beta]| vec![beta.clone(), alpha.clone(), top.one()]).gather());
    let Some(inverse) = rows.inverse(top) else {
        let [[alpha0, beta0], [alpha1, beta1], _] = &matched;
        let slope = top.div(&top.sub(beta1, beta0), &top.sub(alpha1, alpha0)).or_fault(STAGE)?;
        let offset = calc!(top; beta0 - slope * alpha0);
        return Ok(Map::Block(Box::new(fold([first, second], &rational(&slope)?, &rational(&offset)?)?)).into());
    };
    let solution = inverse.apply(top, &matched.each_ref().map(|[alpha, beta]| top.mul(alpha, beta)));
    let (a, b) = (rational(&solution[0])?, rational(&solution[1])?);
    let r = calc!(k; rational(&solution[2])? + a * b);

    // The curve y² = f₁(a + κx²) covers E₁ by (a + κx², y). With this κ it covers E₂ by (b + r/κx², y/κx³).
    let polys = PolyRing(k);
    let (f1, f2) = (&first.model().f, &second.model().f);
    let kappa = k.div(&k.mul(&polys.leading(f2), &k.pow(&r, 3)), &polys.evaluate(f1, &a)).or_fault(STAGE)?;
    let square = polys.monomial(kappa.clone(), 2);
    let first_x = polys.add(&square, &polys.constant(a));
    let sextic = f1
        .coefficients()
        .iter()
        .rev()
        .fold(polys.zero(), |sum, c| calc!(polys; sum * first_x + polys.constant(c.clone())));
    let cover = |curve: &Curve, parts: [[Poly<Fe>; 2]; 2]| {
        let fractions = parts.map(|[above, below]| Fractions(polys).fraction(above, below));
        Component::new(curve.clone(), RationalMaps::new(k, fractions.into()))
    };
    let second_x = polys.add(&polys.scale(&square, &b), &polys.constant(r.clone()));
    let covers = [
        cover(first, [[first_x.clone(), polys.one()], [polys.one(), polys.one()]]),
        cover(second, [[second_x, square.clone()], [polys.one(), polys.shift(&square, 1)]]),
    ];
    // They pull dX/Y back to 2κx dx/y and −2r dx/y.
    let tangent = Matrix::from_rows(vec![vec![k.zero(), calc!(k; -2 * r)], vec![k.times(2, &kappa), k.zero()]]);

    // The gluing is the dual of that pair of covers, whose kernel is the fibres over the αᵢ.
    let jacobian = Jacobian::new(&Curve::plain(k, sextic).ok().or_fault(STAGE)?);
    let (above, polys) = (jacobian.base_change(top)?, PolyRing(top));
    let fibres = [0, 1].map(|i| {
        let u = polys.normalise(&polys.sub(&top.embed_poly(k, &first_x), &polys.constant(matched[i][0].clone())));
        above.class(Mumford { u, v: polys.zero(), tilt: 0 })
    });
    let kernel = Lagrangian::of_known_basis(&jacobian, 2, &fibres)?;
    Ok(Step::from(QuotientMap { kernel, components: covers.into(), tangent, is_centred: false }).dual())
}

/// (P, Q) ↦ (P + ψ⁻¹Q, P − ψ⁻¹Q), onto E₁ × E₁, for the isomorphism ψ(x, y) = (λx + ν, e·y) from E₁ to E₂ with this
/// slope λ and offset ν. If e lies in the quadratic extension, Frobenius swaps the two entries, so the factors are conjugate.
fn fold([first, second]: [&Curve; 2], slope: &Fe, offset: &Fe) -> Result<Block> {
    let base = first.field();
    let [c1, c2] = [first, second].map(|curve| curve.polys().leading(&curve.model().f));
    let square = base.div(&base.mul(&c2, &base.pow(slope, 3)), &c1).or_fault(STAGE)?;
    let k = &base.extension(if base.sqrt(&square).is_some() { 1 } else { 2 })?;
    let e = k.sqrt(&k.embed(base, &square)).or_fault(STAGE)?;
    let (over_slope, over_e) = (k.inverse(&k.embed(base, slope)).or_fault(STAGE)?, k.inverse(&e).or_fault(STAGE)?);

    let (polys, target) = (PolyRing(k), first.base_change(k)?);
    let onto_target = |abscissa: Poly<Fe>, factor: Fe| {
        let fractions = [abscissa, polys.constant(factor)].map(|part| Fractions(polys).whole(part));
        Component::new(target.clone(), RationalMaps::new(k, fractions.into()))
    };
    let back = polys.scale(&polys.linear(&k.embed(base, offset)), &over_slope);
    let entries = [over_e.clone(), k.neg(&over_e)]
        .map(|factor| [onto_target(polys.x(), k.one()), onto_target(back.clone(), factor)]);
    let scale = k.mul(&e, &over_slope);
    let tangent = Matrix::from_rows(vec![vec![k.one(), k.one()], vec![scale.clone(), k.neg(&scale)]]);
    let ends = [[first, second], [&target, &target]].map(Variety::of_curves);
    Ok(Block { l: 2, ends, entries, tangent })
}
