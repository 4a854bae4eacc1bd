//! Curves: what the hyperelliptic ones and the plane ones have in common.

use std::fmt;
use std::sync::{Arc, OnceLock};

use num_bigint::BigInt;

use super::closure::Normalisation;
use super::hyperelliptic::Hyperelliptic;
use super::plane::Plane;
use crate::algebra::{Fe, Gf, Poly, PolyRing, Symbol};
use crate::error::Result;

/// A smooth, projective, absolutely irreducible curve over a finite field.
#[derive(Clone)]
pub struct Curve(pub(super) Arc<Inner>);

#[derive(Clone)]
pub(super) struct Inner {
    field: Gf,
    pub shape: Shape,
    /// The symbol of the coordinate over which the curve is a separable cover of the line.
    symbol: Symbol,
    normalisation: OnceLock<Normalisation>,
    /// The characteristic polynomial of Frobenius, constant term first, once it is known.
    pub frobenius: OnceLock<Vec<BigInt>>,
    /// The curve of which this is a base change.
    pub parent: Option<Curve>,
}

#[derive(Clone)]
pub(super) enum Shape {
    Hyperelliptic(Hyperelliptic),
    Plane(Plane),
}

impl Curve {
    pub(super) fn of_shape(field: &Gf, shape: Shape, symbol: Symbol, normalisation: Option<Normalisation>) -> Curve {
        let normalisation = normalisation.map_or_else(OnceLock::new, OnceLock::from);
        Curve(Arc::new(Inner {
            field: field.clone(),
            shape,
            symbol,
            normalisation,
            frobenius: OnceLock::new(),
            parent: None,
        }))
    }

    pub fn field(&self) -> &Gf {
        &self.0.field
    }

    pub fn polys(&self) -> PolyRing<'_, Gf> {
        PolyRing(self.field())
    }

    pub fn symbol(&self) -> &Symbol {
        &self.0.symbol
    }

    /// Whether it has a model y² = f, and with that Mumford coordinates.
    pub fn is_hyperelliptic(&self) -> bool {
        matches!(self.0.shape, Shape::Hyperelliptic(_))
    }

    pub fn genus(&self) -> usize {
        match &self.0.shape {
            Shape::Hyperelliptic(equation) => equation.model.genus(),
            Shape::Plane(_) => self.normalisation().genus(),
        }
    }

    pub(super) fn normalisation(&self) -> &Normalisation {
        self.0
            .normalisation
            .get_or_init(|| Normalisation::of_double_cover(self.field(), &self.model().f, &self.shift()))
    }

    /// The coefficients of the powers of the second coordinate in an equation F = 0.
    fn equation(&self) -> Vec<&Poly<Fe>> {
        match &self.0.shape {
            Shape::Hyperelliptic(equation) => vec![&equation.f, &equation.h],
            Shape::Plane(plane) => plane.equation.iter().collect(),
        }
    }

    pub fn base_change(&self, field: &Gf) -> Result<Curve> {
        if field == self.field() {
            return Ok(self.clone());
        }
        if !field.contains(self.field()) {
            bail!("{field} is not an extension of {}, the field of the curve", self.field());
        }
        let mut curve = self.map(field, &|f| field.embed_poly(self.field(), f))?;
        Arc::make_mut(&mut curve.0).parent = Some(self.clone());
        Ok(curve)
    }

    /// The image under an embedding of fields.
    fn map(&self, field: &Gf, image: &dyn Fn(&Poly<Fe>) -> Poly<Fe>) -> Result<Curve> {
        Ok(match &self.0.shape {
            Shape::Hyperelliptic(equation) => {
                Curve::smooth(field, image(&equation.f), image(&equation.h), self.symbol().clone())?
            }
            Shape::Plane(plane) => {
                let normalisation = self.normalisation().map(field, image);
                Curve::of_shape(field, Shape::Plane(plane.map(image)), self.symbol().clone(), Some(normalisation))
            }
        })
    }

    /// The same equation over the least field that holds its coefficients, if that is a smaller one.
    pub(super) fn descended(&self) -> Result<Option<Curve>> {
        let (field, equation) = (self.field(), self.equation());
        let degrees = equation.iter().flat_map(|f| f.coefficients()).map(|c| field.conjugates(c).len());
        let degree = degrees.fold(1, num_integer::lcm);
        if degree == field.degree() {
            return Ok(None);
        }
        let subfield = field.standard(degree)?;
        let below: Vec<_> = equation.iter().filter_map(|f| field.restrict_poly(&subfield, f)).collect();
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

    /// Whether this is `other`, or its base change to a larger field.
    pub fn extends(&self, other: &Curve) -> bool {
        let (field, subfield) = (self.field(), other.field());
        let embedded = || other.equation().into_iter().map(|f| field.embed_poly(subfield, f));
        Arc::ptr_eq(&self.0, &other.0)
            || ((field == subfield || (field.contains(subfield) && field.degree() > subfield.degree()))
                && (self.is_hyperelliptic(), self.is_swapped()) == (other.is_hyperelliptic(), other.is_swapped())
                && embedded().eq(self.equation().into_iter().cloned()))
    }

    pub fn show_poly(&self, f: &Poly<Fe>) -> String {
        self.polys().show(f, self.symbol().name())
    }
}

impl PartialEq for Curve {
    fn eq(&self, other: &Curve) -> bool {
        self.field() == other.field() && self.extends(other)
    }
}

impl fmt::Display for Curve {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let equation = match self.sides() {
            Some([f, h]) => {
                let terms = [("1".to_string(), "y^2".to_string()), (self.show_poly(&h), "y".to_string())];
                format!("{} = {}", crate::algebra::text::sum(terms.into_iter()), self.show_poly(&f))
            }
            None => format!("{} = 0", self.show_bivariate(&self.plane_equation())),
        };
        write!(out, "{equation} over {}", self.field())
    }
}
