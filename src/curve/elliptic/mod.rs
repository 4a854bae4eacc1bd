//! Elliptic curves in Weierstrass's form, in every characteristic.
//!
//! They have no group of their own: the point P is the class of P − ∞. This module is the spelling, the polynomials in x
//! that describe subgroups, and the coordinates in which long multiples are taken.

mod division;
mod kernels;
mod weighted;

use std::sync::Arc;

pub use self::division::DivisionPolynomials;
pub use self::kernels::{kernel_polynomials, points_of_polynomial, polynomial_of_points};
pub use self::weighted::Cubic;
use super::{Class, Curve, Isomorphism, Jacobian, Place, Reduced};
use crate::algebra::{Fe, Gf, Poly, PolyRing, Ring, Symbol};
use crate::runtime::error::Result;

/// The equation y² + hy = c·g that the crate computes on, where g is a monic cubic. In odd characteristic the square is
/// completed, so h = 0. In characteristic 2, c = 1.
#[derive(Clone)]
pub struct Weierstrass {
    pub field: Gf,
    pub g: Poly<Fe>,
    pub h: Poly<Fe>,
    pub c: Fe,
}

impl Weierstrass {
    /// 4g + h² = 4x³ + b₂x² + 2b₄x + b₆, whose roots are the abscissae of the points of order 2.
    pub fn two_division(&self) -> Poly<Fe> {
        let polys = PolyRing(&self.field);
        calc!(polys; 4 * self.g + self.h * self.h)
    }

    /// Tate's [b₂, b₄, b₆, b₈], for c = 1.
    pub fn b_invariants(&self) -> [Fe; 4] {
        let (k, polys) = (&self.field, PolyRing(&self.field));
        let ([a6, a4, a2], [a3, a1]) = (polys.padded(&self.g), polys.padded(&self.h));
        let b2 = calc!(k; a1 * a1 + 4 * a2);
        let b8 = calc!(k; b2 * a6 - a1 * a3 * a4 + a2 * a3 * a3 - a4 * a4);
        [b2, calc!(k; 2 * a4 + a1 * a3), calc!(k; a3 * a3 + 4 * a6), b8]
    }

    pub fn discriminant(&self) -> Fe {
        let (k, [b2, b4, b6, b8]) = (&self.field, self.b_invariants());
        calc!(k; 9 * b2 * b4 * b6 - b2 * b2 * b8 - 8 * b4 * b4 * b4 - 27 * b6 * b6)
    }
}

impl Curve {
    /// y² + a₁xy + a₃y = x³ + a₂x² + a₄x + a₆, as a group.
    pub fn of_a_invariants(k: &Gf, [a1, a2, a3, a4, a6]: [Fe; 5]) -> Result<Curve> {
        let polys = PolyRing(k);
        let (g, h) = (polys.poly(vec![a6, a4, a2, k.one()]), polys.poly(vec![a3, a1]));
        let equation = Weierstrass { field: k.clone(), g, h, c: k.one() };
        if k.is_zero(&equation.discriminant()) {
            let mend = match k.characteristic().bit(0) || !equation.h.is_zero() {
                true => "the order is [a1, a2, a3, a4, a6], or [a4, a6] for y^2 = x^3 + a4*x + a6",
                false => "in characteristic 2, a1 or a3 must not be zero: give [a1, a2, a3, a4, a6]",
            };
            bail!("the curve is singular: its discriminant is zero over {k}"; "{mend}");
        }
        Ok(Curve::new(k, equation.g, equation.h, Symbol::x())?.as_group(true))
    }

    /// One curve with this j-invariant, as a group.
    pub fn of_j_invariant(k: &Gf, j: &Fe) -> Result<Curve> {
        let (small, zero) = (|a: [i64; 5]| a.map(|n| k.integer(n)), || k.zero());
        let rest = k.sub(&k.integer(1728), j);
        let invariants = match (u8::try_from(k.characteristic()), k.inverse(j)) {
            (Ok(2), None) => small([0, 0, 1, 0, 0]),
            (Ok(2), Some(inverse)) => [k.one(), zero(), zero(), zero(), inverse],
            _ if k.is_zero(&rest) => small([0, 0, 0, 1, 0]),
            (Ok(3), _) => [zero(), j.clone(), zero(), zero(), calc!(k; -j * j)],
            (_, None) => small([0, 0, 0, 0, 1]),
            _ => [zero(), zero(), zero(), calc!(k; 3 * j * rest), calc!(k; 2 * j * rest * rest)],
        };
        Curve::of_a_invariants(k, invariants)
    }

    /// Any curve of genus 1 as a group. The origin is its first point, unless one is given.
    pub fn as_elliptic(&self, origin: Option<&Place>) -> Result<Curve> {
        if self.genus() != 1 {
            bail!("an elliptic curve has genus 1, and this curve has genus {}", self.genus(); "jacobian(C) is its group");
        }
        let is_monic = |[f, h]: [Poly<Fe>; 2]| {
            f.degree() == 3 && h.degree() <= 1 && self.field().is_one(&self.polys().leading(&f))
        };
        if self.sides().is_some_and(is_monic) && origin.is_none_or(|origin| self.coordinates(origin).is_none()) {
            return Ok(self.as_group(true));
        }
        let given = Isomorphism::onto_weierstrass(self, origin)?;
        let mut curve = given.codomain().inheriting(self);
        Arc::make_mut(&mut curve.0).given = Some(Arc::new(given));
        Ok(curve)
    }

    pub fn is_group(&self) -> bool {
        self.0.is_group
    }

    /// The same curve in either spelling. Only a [`Weierstrass`] equation can be a group.
    pub fn as_group(&self, is_group: bool) -> Curve {
        let mut curve = self.clone();
        if is_group != self.is_group() {
            Arc::make_mut(&mut curve.0).is_group = is_group;
        }
        curve
    }

    /// The map from the model that this group was made from, if that is another one.
    pub fn given_model(&self) -> Option<&Isomorphism> {
        self.0.given.as_deref().or_else(|| self.0.parent.as_ref()?.given_model())
    }

    pub fn weierstrass(&self) -> Result<Weierstrass> {
        let (field, polys) = (self.field().clone(), self.polys());
        if self.genus() != 1 {
            bail!("an elliptic curve has genus 1, and this curve has genus {}", self.genus());
        }
        let is_odd = field.characteristic().bit(0);
        let sides = if self.is_hyperelliptic() { Some([self.model().f.clone(), polys.zero()]) } else { self.sides() };
        match sides {
            Some([f, h]) if f.degree() == 3 && h.degree() <= 1 && (is_odd || field.is_one(&polys.leading(&f))) => {
                Ok(Weierstrass { g: polys.normalise(&f), c: polys.leading(&f), h, field })
            }
            _ => {
                bail!("this needs an elliptic curve in Weierstrass's form, and the curve has another model"; "elliptic_curve(C) brings it to that form")
            }
        }
    }

    /// The curve y² + hy = c·g, in the spelling of this one. A group also keeps its a₁ and a₃.
    pub fn spelled_alike(&self, Weierstrass { field: k, g, h, c }: &Weierstrass) -> Result<Curve> {
        let (polys, f) = (PolyRing(k), PolyRing(k).scale(g, c));
        let [f, h] = match self.is_group() && self.is_hyperelliptic() {
            true => {
                let shift = k.embed_poly(self.field(), &self.shift());
                [calc!(polys; f - shift * shift), polys.times(2, &shift)]
            }
            false => [f, h.clone()],
        };
        Ok(Curve::new(k, f, h, Symbol::x())?.as_group(self.is_group()))
    }
}

/// These are for a curve that has a [`Weierstrass`] equation, and in characteristic 2 its default origin.
impl Class {
    /// Its point on that equation, unless it is zero.
    pub fn affine(&self) -> Option<[Fe; 2]> {
        let curve = self.jacobian().curve();
        if let Reduced::Ideal(ideal) = self.reduced() {
            return self.jacobian().ideals().affine(ideal);
        }

        let [minus_x, _] = self.pair().u.coefficients() else { return None };
        Some([self.field().neg(minus_x), curve.polys().leading(&self.pair().v)])
    }

    /// The point P of which it is the class of P − ∞.
    pub fn place(&self) -> Result<Place> {
        let curve = self.jacobian().curve();
        self.coordinates().map_or_else(|| self.jacobian().origin(), |[x, y]| curve.point(&x, &y))
    }

    /// Its point on the user's equation, unless it is zero.
    pub fn coordinates(&self) -> Option<[Fe; 2]> {
        let (curve, [x, y]) = (self.jacobian().curve(), self.affine()?);
        let shift =
            if curve.is_hyperelliptic() { curve.polys().evaluate(&curve.shift(), &x) } else { self.field().zero() };
        Some([x, self.field().sub(&y, &shift)])
    }
}

impl Jacobian {
    /// The inverse of [`Class::affine`].
    pub fn of_affine(&self, point: &[Fe; 2]) -> Class {
        match self.curve().is_hyperelliptic() {
            true => self.class(self.model().point(&point[0], &point[1])),
            false => self.of_reduced(Reduced::Ideal(self.ideals().of_affine(point))),
        }
    }

    /// The inverse of [`Class::coordinates`], once the point is seen to lie on the curve.
    pub fn point(&self, x: &Fe, y: &Fe) -> Result<Class> {
        self.class_from_origin(&self.curve().point(x, y)?.into())
    }

    /// One of the rational points with this abscissa, if there is one.
    pub fn above(&self, x: &Fe) -> Option<Class> {
        let (k, polys, Weierstrass { g, h, c, .. }) =
            (self.field(), self.curve().polys(), self.curve().weierstrass().ok()?);
        let right = k.mul(&c, &polys.evaluate(&g, x));
        let y = if h.is_zero() {
            k.sqrt(&right)
        } else {
            polys.roots(&polys.poly(vec![k.neg(&right), polys.evaluate(&h, x), k.one()])).pop()
        };
        Some(self.of_affine(&[x.clone(), y?]))
    }
}
