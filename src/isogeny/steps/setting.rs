//! The form in which both routes want their input: a monic quintic over a field large enough for random draws.

use crate::algebra::{Fe, Gf, Poly, PolyRing, Ring};
use crate::curve::{Class, Curve, Jacobian, Substitution};
use crate::quotient::Lagrangian;
use crate::runtime::draws::OrMiss;
use crate::runtime::error::Result;

pub struct Setting {
    pub kernel: Lagrangian,
    /// The field of the Weierstrass point that serves as origin. The rational maps are defined over it.
    pub origin_field: Gf,
    /// The sampling field, an extension of the origin's.
    pub field: Gf,
    /// Over the sampling field.
    pub quintic: Curve,
    /// From the user's curve to the quintic.
    pub to_quintic: Substitution,
    /// The kernel's basis on the quintic, over an extension of the sampling field.
    pub generators: [Class; 2],
}

/// The least extension over which a genus 2 curve has a Weierstrass point, and the substitution that sends the
/// least such point to infinity.
pub fn quintic_model(curve: &Curve) -> Result<Substitution> {
    let f = &curve.model().f;
    if f.degree() == 5 {
        return Ok(Substitution::identity(curve.field()));
    }
    let factors = curve.branch_factors();
    let least = factors[0].degree();
    let field = curve.field().extension(least)?;
    let roots = |factor: &Poly<Fe>| PolyRing(&field).roots(&field.embed_poly(curve.field(), factor));
    let all = factors.iter().filter(|factor| factor.degree() == least).flat_map(roots);
    Ok(Substitution::to_infinity(
        &field,
        &all.min_by_key(|root| field.sort_key(root)).or_fault("the choice of an origin")?,
    ))
}

impl Setting {
    /// The abscissa of O on the user's curve, over the sampling field, unless it is infinite.
    pub fn origin(&self) -> Option<Fe> {
        let [_, _, c, d] = &self.to_quintic.matrix;
        self.field.div(&self.field.neg(d), c)
    }

    /// The sampling field gets at least `size` elements.
    pub fn new(kernel: &Lagrangian, size: f64) -> Result<Setting> {
        let curve = kernel.jacobian().curve();
        let to_odd = quintic_model(curve)?;
        let origin_field = to_odd.ring.clone();
        let odd = to_odd.curve(&origin_field.embed_poly(curve.field(), &curve.model().f));
        let to_monic = to_monic(&origin_field, &odd.coefficients()[5]);

        let field = sampling_field(&origin_field, kernel.field_of_points(), size)?;
        let to_quintic = to_odd.then(&to_monic).lift(&field);
        let quintic = Curve::plain(&field, to_quintic.curve(&field.embed_poly(curve.field(), &curve.model().f)))?;

        let top = kernel.field_of_points().compositum(&field)?;
        let source = kernel.jacobian().base_change(&top)?;
        let target = Jacobian::new(&quintic.base_change(&top)?);
        let generators = [0, 1].map(|i| to_quintic.lift(&top).class(&source.lift(&kernel.generators()[i]), &target));
        Ok(Setting { kernel: kernel.clone(), origin_field, field, quintic, to_quintic, generators })
    }
}

/// (x, y) ↦ (cx, c²y), which makes a quintic with the leading coefficient c monic without twisting it.
fn to_monic(k: &Gf, c: &Fe) -> Substitution {
    Substitution::affine(k, c.clone(), k.zero(), k.square(c))
}

/// An extension with at least `size` elements, whose compositum with the field of the kernel's points is small.
pub fn sampling_field(base: &Gf, points: &Gf, size: f64) -> Result<Gf> {
    let degree = base.degree_beside(base.degree_to_reach(size), points.degree());
    // That very field spares an embedding.
    if degree > 1 && degree * base.degree() == points.degree() { Ok(points.clone()) } else { base.extension(degree) }
}
