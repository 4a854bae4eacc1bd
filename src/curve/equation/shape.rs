//! What a curve holds, whether it is hyperelliptic or plane. The other modules here make curves and use this.

use std::sync::{Arc, OnceLock};

use num_bigint::BigInt;

use super::closure::Normalisation;
use crate::algebra::{Fe, Gf, Poly, PolyRing, Ring, Symbol};
use crate::curve::counting::Source;
use crate::curve::{Isomorphism, Model};
use crate::runtime::error::Result;
use crate::runtime::items::Gather;

/// A smooth, projective, absolutely irreducible curve over a finite field.
#[derive(Clone)]
pub struct Curve(pub(in crate::curve) Arc<Inner>);

#[derive(Clone)]
pub(in crate::curve) struct Inner {
    field: Gf,
    pub shape: Shape,
    /// The symbol of the coordinate over which the curve is a separable cover of the line.
    symbol: Symbol,
    normalisation: OnceLock<Normalisation>,
    /// The characteristic polynomial of Frobenius, constant term first, once it is known.
    pub frobenius: OnceLock<Vec<BigInt>>,
    /// The number of classes, if the user gave it and it does not determine that polynomial.
    pub class_number: Option<BigInt>,
    /// What it is isogenous to, if it came from an isogeny or a twist.
    pub source: Option<Source>,
    /// Whether the user gave that polynomial.
    pub is_count_given: bool,
    /// For y² = f: monic factors whose product is f up to a constant, if some were at hand, and the irreducible ones.
    pub(super) parts: Vec<Poly<Fe>>,
    pub(super) branch_factors: OnceLock<Vec<Poly<Fe>>>,
    /// The curve of which this is a base change.
    pub parent: Option<Curve>,
    /// Whether the user knows it as a group, so that its classes are written as points. Equality does not see this.
    pub is_group: bool,
    /// For such a curve that was made from another model: the map from that one.
    pub given: Option<Arc<Isomorphism>>,
}

#[derive(Clone)]
pub(in crate::curve) enum Shape {
    Hyperelliptic(Hyperelliptic),
    Plane(Plane),
}

#[derive(Clone)]
pub struct Hyperelliptic {
    pub model: Model<Gf>,
    /// As the user gave them.
    pub f: Poly<Fe>,
    pub h: Poly<Fe>,
}

/// Inside the crate, x is a separating coordinate: the user's second one if the first is not.
#[derive(Clone)]
pub struct Plane {
    /// The coefficients of the powers of y.
    pub equation: Vec<Poly<Fe>>,
    pub is_swapped: bool,
    /// The symbol of y.
    pub other: Symbol,
    /// Whether the user gave it as y² + hy = f.
    pub has_sides: bool,
}

pub(super) fn halve(field: &Gf, h: &Poly<Fe>) -> Poly<Fe> {
    PolyRing(field).scale(h, &field.reciprocal(2))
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
            class_number: None,
            source: None,
            is_count_given: false,
            parts: Vec::new(),
            branch_factors: OnceLock::new(),
            parent: None,
            is_group: false,
            given: None,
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

    /// Refuses any curve but y² + hy = f of genus 2, in odd characteristic.
    pub fn check_genus_two(&self) -> Result<()> {
        match self.genus() {
            2 if self.is_hyperelliptic() => Ok(()),
            2 => bail!("this needs a curve given as curve(K, f) or curve(K, f, h), in odd characteristic"),
            genus => bail!("this needs genus 2, and the curve has genus {genus}"),
        }
    }

    #[inline(never)]
    pub fn genus(&self) -> usize {
        match &self.0.shape {
            Shape::Hyperelliptic(equation) => equation.model.genus(),
            Shape::Plane(_) => self.normalisation().genus(),
        }
    }

    pub(in crate::curve) fn normalisation(&self) -> &Normalisation {
        self.0
            .normalisation
            .get_or_init(|| Normalisation::of_double_cover(self.field(), &self.model().f, &self.shift()))
    }

    /// The coefficients of the powers of the second coordinate in an equation F = 0.
    pub(super) fn equation(&self) -> Vec<&Poly<Fe>> {
        match &self.0.shape {
            Shape::Hyperelliptic(equation) => vec![&equation.f, &equation.h],
            Shape::Plane(plane) => plane.equation.iter().gather(),
        }
    }

    pub fn is_swapped(&self) -> bool {
        matches!(&self.0.shape, Shape::Plane(plane) if plane.is_swapped)
    }

    pub fn ordinate_symbol(&self) -> Symbol {
        if let Shape::Plane(plane) = &self.0.shape { plane.other.clone() } else { Symbol::y() }
    }

    /// [f, h], for a curve that was given as y² + hy = f.
    pub fn sides(&self) -> Option<[Poly<Fe>; 2]> {
        match &self.0.shape {
            Shape::Hyperelliptic(equation) => Some([equation.f.clone(), equation.h.clone()]),
            Shape::Plane(plane) => plane.has_sides.then(|| [plane.equation[0].clone(), plane.equation[1].clone()]),
        }
    }

    /// The coefficients of the powers of y in F.
    pub fn plane_equation(&self) -> Vec<Poly<Fe>> {
        match &self.0.shape {
            Shape::Hyperelliptic(equation) => {
                vec![self.polys().neg(&equation.f), equation.h.clone(), self.polys().one()]
            }
            Shape::Plane(plane) => plane.equation.clone(),
        }
    }

    fn hyperelliptic(&self) -> &Hyperelliptic {
        let Shape::Hyperelliptic(equation) = &self.0.shape else {
            unreachable!("a plane curve was taken for a hyperelliptic one")
        };
        equation
    }

    /// For a hyperelliptic curve, as are the next two.
    #[inline(never)]
    pub fn model(&self) -> &Model<Gf> {
        &self.hyperelliptic().model
    }

    /// h/2: what is added to the user's y to complete the square.
    pub fn shift(&self) -> Poly<Fe> {
        halve(self.field(), &self.hyperelliptic().h)
    }

    /// The user's v, for y = v modulo u inside the crate.
    pub fn user_ordinate(&self, u: &Poly<Fe>, v: &Poly<Fe>) -> Poly<Fe> {
        self.polys().reduce(&self.polys().sub(v, &self.shift()), u)
    }

    /// Whether this is `other`, or its base change to a larger field.
    #[inline(never)]
    pub fn extends(&self, other: &Curve) -> bool {
        let (field, subfield) = (self.field(), other.field());
        let embedded = || other.equation().into_iter().map(|f| field.embed_poly(subfield, f));
        Arc::ptr_eq(&self.0, &other.0)
            || ((field == subfield || (field.contains(subfield) && field.degree() > subfield.degree()))
                && (self.is_hyperelliptic(), self.is_swapped()) == (other.is_hyperelliptic(), other.is_swapped())
                && embedded().eq(self.equation().into_iter().cloned()))
    }
}

impl PartialEq for Curve {
    #[inline(never)]
    fn eq(&self, other: &Curve) -> bool {
        self.field() == other.field() && self.extends(other)
    }
}
