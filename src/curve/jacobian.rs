//! The Jacobian of a curve, and how its classes are made.

use std::fmt;
use std::sync::Arc;

use num_bigint::BigInt;

use super::{Class, Curve, Infinity, Model, Mumford, Place};
use crate::algebra::{Fe, Gf, Poly, Ring};
use crate::error::Result;

#[derive(Clone, PartialEq)]
pub struct Jacobian(Arc<Inner>);

#[derive(PartialEq)]
struct Inner {
    curve: Curve,
}

/// Why the partial operations of a [`Model`] may be unwrapped here.
pub(super) const TOTAL: &str = "the group law is total over a field";

impl Jacobian {
    pub fn new(curve: &Curve) -> Jacobian {
        Jacobian(Arc::new(Inner { curve: curve.clone() }))
    }

    pub fn curve(&self) -> &Curve {
        &self.0.curve
    }

    pub fn field(&self) -> &Gf {
        self.curve().field()
    }

    pub fn model(&self) -> &Model<Gf> {
        self.curve().model()
    }

    pub fn genus(&self) -> usize {
        self.curve().genus()
    }

    pub fn base_change(&self, field: &Gf) -> Result<Jacobian> {
        if field == self.field() {
            return Ok(self.clone());
        }
        Ok(Jacobian::new(&self.curve().base_change(field)?))
    }

    /// Whether this is `other`, or its base change to a larger field.
    pub fn extends(&self, other: &Jacobian) -> bool {
        self.curve().extends(other.curve())
    }

    /// Whichever of the two extends the other.
    pub fn join(&self, other: &Jacobian) -> Result<Jacobian> {
        if self.extends(other) {
            return Ok(self.clone());
        }
        if other.extends(self) {
            return Ok(other.clone());
        }
        let cause = if self.field() == other.field() { "curves" } else { "curves or fields" };
        bail!("these belong to different {cause}: {} and {}", self.curve(), other.curve())
    }

    /// The point O of the paper.
    pub fn origin(&self) -> Result<Place> {
        match self.model().infinity {
            Infinity::Inert => bail!("the curve has no rational point at infinity to serve as origin"),
            _ => Ok(self.curve().places_at_infinity().swap_remove(0)),
        }
    }

    pub fn zero(&self) -> Class {
        self.class(self.model().zero())
    }

    /// The class of a divisor whose tilt has the parity of its degree, if infinity is split.
    pub fn class(&self, divisor: Mumford<Fe>) -> Class {
        let reduced = self.model().reduce(divisor, &mut |_| {}).expect(TOTAL);
        let pair = if reduced.u.degree() > self.genus() { self.choose_in_pencil(reduced) } else { reduced };
        Class { jacobian: self.clone(), pair }
    }

    /// With inert infinity and odd genus, the divisors of degree g + 1 in a class form a pencil. Its representative
    /// is the member through the first rational point, or on a curve without one (so over a tiny field) the least.
    fn choose_in_pencil(&self, a: Mumford<Fe>) -> Mumford<Fe> {
        let (k, polys, model) = (self.field(), self.curve().polys(), self.model());
        let member =
            |t: Fe| model.across_chord(&a, &polys.add(&a.v, &polys.scale(&a.u, &t)), &mut |_| {}).expect(TOTAL);
        let Some(Place::Affine { u, v }) = self.curve().points().next() else {
            return k.elements().map(member).fold(a.clone(), Ord::min);
        };
        let at = |f: &Poly<Fe>| polys.leading(&polys.reduce(f, &u));
        let parameter = k.div(&calc!(k; -at(&v) - at(&a.v)), &at(&a.u)).or_else(|| {
            let rest = polys.quotient(&calc!(polys; model.f - a.v * a.v), &a.u);
            k.div(&at(&rest), &k.times(2, &at(&a.v))).filter(|_| at(&a.v) != at(&v))
        });
        parameter.map_or_else(|| a.clone(), member)
    }

    /// The class of the user's pair (u, v), plus `weight` times ∞₊ − ∞₋.
    ///
    /// With d = deg u, the pair stands for its divisor less d·∞, or less ⌈d/2⌉∞₊ + ⌊d/2⌋∞₋.
    pub fn mumford(&self, u: &Poly<Fe>, v: &Poly<Fe>, weight: &BigInt) -> Result<Class> {
        let (curve, polys, model) = (self.curve(), self.curve().polys(), self.model());
        let Some(u) = polys.monic(u) else { bail!("u is zero"; "the zero class is J(0), the pair (1, 0)") };
        let v = polys.reduce(&polys.add(v, &curve.shift()), &u);
        let defect = polys.reduce(&calc!(polys; v * v - model.f), &u);
        if !defect.is_zero() {
            let equation = if curve.h().is_zero() { "v^2 - f" } else { "v^2 + h*v - f" };
            bail!(
                "the pair is not on the curve: u does not divide {equation}, and leaves {}",
                curve.show_poly(&defect)
            );
        }
        let odd = u.degree() as i64 % 2;
        if odd == 1 && matches!(model.infinity, Infinity::Inert) {
            bail!("u has odd degree, and the points at infinity are not rational: no divisor of degree 0 is meant";
                "give u of even degree");
        }
        let class = self.class(Mumford { u, v, tilt: if model.is_split() { -odd } else { 0 } });
        if *weight == BigInt::ZERO {
            return Ok(class);
        }
        if !model.is_split() {
            bail!("a weight at infinity needs a curve with two rational points at infinity");
        }
        Ok(class.add(&self.class(Mumford { tilt: 2, ..model.zero() }).times(weight)))
    }

    /// The class P − Q of two places of the same degree.
    pub fn difference(&self, p: &Place, q: &Place) -> Class {
        let (curve, model) = (self.curve(), self.model());
        self.class(model.compose(&curve.centred(p), &model.opposite(&curve.centred(q)), &mut |_| {}).expect(TOTAL))
    }

    /// The image of a class over a subfield.
    pub fn lift(&self, a: &Class) -> Class {
        if a.jacobian.field() == self.field() {
            return Class { jacobian: self.clone(), pair: a.pair.clone() };
        }
        self.class(a.pair.map(|f| self.field().embed_poly(a.jacobian.field(), f)))
    }

    /// The class of this Jacobian below one over an extension, if its Mumford pair is defined over this field.
    pub fn restrict(&self, a: &Class) -> Option<Class> {
        let [u, v] = [&a.pair.u, &a.pair.v].map(|f| a.jacobian.field().restrict_poly(self.field(), f));
        let pair = Mumford { u: u?, v: v?, tilt: a.pair.tilt };
        (pair.tilt == 0 || self.model().is_split()).then(|| self.class(pair))
    }
}

impl fmt::Display for Jacobian {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "Jacobian of {}", self.curve())
    }
}
