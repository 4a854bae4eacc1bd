//! The form in which both routes want their input: a monic quintic over a field large enough for random draws.

use crate::algebra::{Fe, Gf, PolyRing, Ring};
use crate::curve::{Class, Curve, Jacobian, Substitution};
use crate::error::Result;
use crate::quotient::Kernel;

pub struct Setting {
    pub kernel: Kernel,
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
    let factors = curve.polys().factor(f);
    let field = curve.field().extension(factors.iter().map(|(factor, _)| factor.degree()).min().unwrap_or(1))?;
    let roots = PolyRing(&field).roots(&field.embed_poly(curve.field(), f));
    Ok(Substitution::to_infinity(&field, &roots[0]))
}

impl Setting {
    /// The abscissa of O on the user's curve, over the sampling field, unless it is infinite.
    pub fn origin(&self) -> Option<Fe> {
        let [_, _, c, d] = &self.to_quintic.matrix;
        self.field.div(&self.field.neg(d), c)
    }

    /// The sampling field gets at least `size` elements.
    pub fn new(kernel: &Kernel, size: f64) -> Result<Setting> {
        let curve = kernel.jacobian().curve();
        let to_odd = quintic_model(curve)?;
        let origin_field = to_odd.ring.clone();
        let odd = to_odd.curve(&origin_field.embed_poly(curve.field(), &curve.model().f));
        let (r, leading) = (&origin_field, &odd.coefficients()[5]);
        let to_monic = Substitution {
            ring: r.clone(),
            matrix: [leading.clone(), r.zero(), r.zero(), r.one()],
            e: r.square(leading),
        };

        let points = kernel.field_of_points();
        let degree = origin_field.degree_beside(origin_field.degree_to_reach(size), points.degree());
        let field = if degree > 1 && degree * origin_field.degree() == points.degree() {
            points.clone()
        } else {
            origin_field.extension(degree)?
        };
        let top = points.compositum(&field)?;

        let to_quintic = to_odd.then(&to_monic).lift(&field);
        let quintic = Curve::plain(&field, to_quintic.curve(&field.embed_poly(curve.field(), &curve.model().f)))?;
        let (source, target) = (kernel.jacobian().base_change(&top)?, Jacobian::new(&quintic.base_change(&top)?));
        let generators = [0, 1].map(|i| to_quintic.lift(&top).class(&source.lift(&kernel.generators()[i]), &target));
        Ok(Setting { kernel: kernel.clone(), origin_field, field, quintic, to_quintic, generators })
    }
}
