//! Classes on a hyperelliptic curve, from Mumford pairs and back.

use num_bigint::BigInt;

use super::variety::TOTAL;
use crate::algebra::{Fe, Poly, Ring};
use crate::curve::{Class, Infinity, Jacobian, Mumford, Place, Reduced};
use crate::runtime::error::Result;

impl Jacobian {
    /// The class of a divisor whose tilt has the parity of its degree, if infinity is split.
    pub fn class(&self, divisor: Mumford<Fe>) -> Class {
        self.of_short(self.model().reduce(divisor, &mut |_| {}).expect(TOTAL))
    }

    /// The same for a divisor that is reduced.
    pub(super) fn of_short(&self, reduced: Mumford<Fe>) -> Class {
        let pair = if reduced.u.degree() > self.genus() { self.choose_in_pencil(reduced) } else { reduced };
        self.of_reduced(Reduced::Pair(pair))
    }

    /// With inert infinity and odd genus, the divisors of degree g + 1 in a class form a pencil. Its representative
    /// is the member through the first rational point, or on a curve without one (so over a tiny field) the least.
    fn choose_in_pencil(&self, a: Mumford<Fe>) -> Mumford<Fe> {
        let k = self.field();
        let polys = self.curve().polys();
        let model = self.model();
        let member =
            |t: Fe| model.across_chord(&a, &polys.add(&a.v, &polys.scale(&a.u, &t)), &mut |_| {}).expect(TOTAL);
        let Some(Place::Affine { u, v }) = self.curve().first_point() else {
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
        let curve = self.curve();
        let polys = self.curve().polys();
        let Some(u) = polys.monic(u) else { bail!("u is zero"; "the zero class is J(0), the pair (1, 0)") };
        if !curve.is_hyperelliptic() {
            return self.class_of_pair(&u, v, weight);
        }
        let model = self.model();
        let v = polys.reduce(&polys.add(v, &curve.shift()), &u);
        let defect = polys.reduce(&calc!(polys; v * v - model.f), &u);
        if !defect.is_zero() {
            let equation = if curve.shift().is_zero() { "v^2 - f" } else { "v^2 + h*v - f" };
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
        let curve = self.curve();
        let model = self.model();
        self.class(model.compose(&curve.centred(p), &model.opposite(&curve.centred(q)), &mut |_| {}).expect(TOTAL))
    }
}

impl Class {
    /// The arguments for which [`Jacobian::mumford`] gives this class.
    pub fn mumford(&self) -> Result<(Poly<Fe>, Poly<Fe>, i64)> {
        if self.jacobian.curve().is_hyperelliptic() { Ok(self.user_pair()) } else { self.plane_pair() }
    }

    /// The same on a hyperelliptic curve.
    pub fn user_pair(&self) -> (Poly<Fe>, Poly<Fe>, i64) {
        let Mumford { u, v, tilt } = self.pair();
        let weight = if self.jacobian.model().is_split() { (tilt + u.degree() as i64 % 2) / 2 } else { 0 };
        (u.clone(), self.jacobian.curve().user_ordinate(u, v), weight)
    }
}
