//! The same curve over a larger or a smaller field.

use std::sync::Arc;

use super::shape::{Plane, Shape};
use crate::algebra::{Fe, Gf, Poly, Symbol};
use crate::curve::Curve;
use crate::runtime::error::Result;
use crate::runtime::items::Gather;

impl Plane {
    pub fn map(&self, image: &dyn Fn(&Poly<Fe>) -> Poly<Fe>) -> Plane {
        Plane { equation: self.equation.iter().map(image).gather(), ..self.clone() }
    }
}

impl Curve {
    pub fn base_change(&self, field: &Gf) -> Result<Curve> {
        if field == self.field() {
            return Ok(self.clone());
        }
        if !field.contains(self.field()) {
            bail!("{field} is not an extension of {}, the field of the curve", self.field());
        }
        let mut curve = self.map(field, &|f| field.embed_poly(self.field(), f))?;
        let inner = Arc::make_mut(&mut curve.0);
        (inner.parent, inner.is_group) = (Some(self.clone()), self.is_group());
        Ok(curve)
    }

    /// The first of the curves that this is a base change of, or itself.
    pub fn ancestor(&self) -> &Curve {
        self.0.parent.as_ref().map_or(self, Curve::ancestor)
    }

    /// The image under an embedding of fields.
    fn map(&self, field: &Gf, image: &dyn Fn(&Poly<Fe>) -> Poly<Fe>) -> Result<Curve> {
        Ok(match &self.0.shape {
            Shape::Hyperelliptic(equation) => {
                let curve = Curve::smooth(field, image(&equation.f), image(&equation.h), self.symbol().clone())?;
                match self.0.branch_factors.get().unwrap_or(&self.0.parts) {
                    parts if parts.len() > 1 => curve.with_parts(parts.iter().map(image).gather()),
                    _ => curve,
                }
            }
            Shape::Plane(plane) => {
                let normalisation = self.normalisation().map(field, image);
                Curve::of_shape(field, Shape::Plane(plane.map(image)), self.symbol().clone(), Some(normalisation))
            }
        })
    }

    /// The same equation over the least field that holds its coefficients, if that is a smaller one.
    pub(in crate::curve) fn descended(&self) -> Result<Option<Curve>> {
        let field = self.field();
        let equation = self.equation();
        let degrees = equation.iter().flat_map(|f| f.coefficients()).map(|c| field.conjugates(c).len());
        let degree = degrees.fold(1, num_integer::lcm);
        if degree == field.degree() {
            return Ok(None);
        }
        let subfield = field.standard(degree)?;
        let below: Vec<_> = equation.iter().filter_map(|f| field.restrict_poly(&subfield, f)).gather();
        match &self.0.shape {
            Shape::Hyperelliptic(_) => {
                Curve::smooth(&subfield, below[0].clone(), below[1].clone(), self.symbol().clone()).map(Some)
            }
            Shape::Plane(_) => Curve::plane(&subfield, below, [Symbol::x(), Symbol::y()]).map(Some),
        }
    }

    /// Whether the equation has its coefficients in this subfield.
    pub fn is_defined_over(&self, subfield: &Gf) -> bool {
        self.equation().iter().all(|f| self.field().restrict_poly(subfield, f).is_some())
    }
}
