//! Principally polarised abelian surfaces, and their points.

use std::fmt;

use crate::algebra::Gf;
use crate::curve::{Class, Curve, Jacobian, are_isomorphic_cubics, have_same_invariants, isomorphism};
use crate::runtime::draws::Random;
use crate::runtime::error::Result;

#[derive(Clone, PartialEq)]
pub enum Surface {
    /// Of a curve of genus 2.
    Jacobian(Curve),
    /// Of two elliptic curves over the same field. Conjugate ones stand for a surface over the subfield.
    Product([Curve; 2]),
}

/// A point of a surface, over any extension.
#[derive(Clone, PartialEq)]
pub enum SurfacePoint {
    Class(Class),
    /// A class on each factor.
    Pair([Class; 2]),
}

impl Surface {
    pub fn curves(&self) -> &[Curve] {
        match self {
            Surface::Jacobian(curve) => std::slice::from_ref(curve),
            Surface::Product(factors) => factors,
        }
    }

    pub fn is_product(&self) -> bool {
        matches!(self, Surface::Product(_))
    }

    /// The field of its curves.
    pub fn field(&self) -> &Gf {
        self.curves()[0].field()
    }

    /// A uniform point over an extension.
    pub fn random(&self, field: &Gf, random: &mut Random) -> Result<SurfacePoint> {
        let mut draw = |curve: &Curve| curve.base_change(field).map(|above| Jacobian::new(&above).random(random));
        Ok(match self {
            Surface::Jacobian(curve) => SurfacePoint::Class(draw(curve)?),
            Surface::Product([first, second]) => SurfacePoint::Pair([draw(first)?, draw(second)?]),
        })
    }

    /// Whether two surfaces over one base field are isomorphic over it, with their polarisations.
    ///
    /// An isomorphism of products keeps or swaps the factors. Conjugate factors lie over the quadratic extension, where
    /// an isomorphism of one gives that of the other by conjugation.
    pub fn is_isomorphic(&self, other: &Surface) -> Result<bool> {
        match (self, other) {
            // The invariants are much cheaper, and tell most curves apart.
            (Surface::Jacobian(a), Surface::Jacobian(b)) => {
                Ok(have_same_invariants(a, b) && isomorphism(a, b)?.is_some())
            }
            (Surface::Product([a, b]), Surface::Product([c, d])) if self.field() == other.field() => {
                let same = are_isomorphic_cubics;
                Ok((same(a, c)? && same(b, d)?) || (same(a, d)? && same(b, c)?))
            }
            _ => Ok(false),
        }
    }
}

impl SurfacePoint {
    pub fn classes(&self) -> &[Class] {
        match self {
            SurfacePoint::Class(class) => std::slice::from_ref(class),
            SurfacePoint::Pair(classes) => classes,
        }
    }

    /// The least extension of `base` that holds its classes.
    pub fn field_over(&self, base: &Gf) -> Result<Gf> {
        self.classes().iter().try_fold(base.clone(), |field, class| field.compositum(class.field()))
    }

    pub fn neg(&self) -> SurfacePoint {
        match self {
            SurfacePoint::Class(class) => SurfacePoint::Class(class.neg()),
            SurfacePoint::Pair(classes) => SurfacePoint::Pair(classes.each_ref().map(Class::neg)),
        }
    }
}

impl fmt::Display for Surface {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Surface::Jacobian(curve) => write!(out, "the Jacobian of {curve}"),
            Surface::Product([first, second]) => write!(out, "the product of {first} and {second}"),
        }
    }
}
