//! Principally polarised abelian varieties, as products of Jacobians.

mod group;
mod point;
mod torsion;

use std::fmt;

pub use self::point::VarietyPoint;
use super::check_elliptic;
use crate::algebra::{Fe, Gf, Poly, PolyRing};
use crate::curve::{Curve, Jacobian};
use crate::runtime::draws::Random;
use crate::runtime::error::Result;
use crate::runtime::items::Gather;

/// One Jacobian, or two of genus 1 over one field. Two conjugate curves stand for a surface over the field below them.
///
/// A quotient in genus 3 may be any product of that dimension. Those have no points here, as no map reaches them.
#[derive(Clone)]
pub struct Variety(Vec<Jacobian>);

impl From<Jacobian> for Variety {
    fn from(jacobian: Jacobian) -> Variety {
        Variety(vec![jacobian])
    }
}

/// The origins do not count, as isogenies do not depend on them.
impl PartialEq for Variety {
    fn eq(&self, other: &Variety) -> bool {
        self.curves().eq(other.curves())
    }
}

impl Variety {
    /// With the default origins.
    pub fn of_curves<'c>(curves: impl IntoIterator<Item = &'c Curve>) -> Variety {
        Variety(curves.into_iter().map(Jacobian::new).gather())
    }

    pub fn product(factors: [Jacobian; 2]) -> Result<Variety> {
        factors.iter().try_for_each(|factor| check_elliptic(factor.curve()))?;
        let [first, second] = factors.each_ref().map(Jacobian::field);
        if !first.characteristic().bit(0) {
            bail!("products are computed in odd characteristic");
        }
        if first != second {
            bail!("the curves are over different fields, {first} and {second}"; "use base_change(E, L)");
        }
        Ok(Variety(factors.into()))
    }

    pub fn factors(&self) -> &[Jacobian] {
        &self.0
    }

    pub fn curves(&self) -> impl Iterator<Item = &Curve> {
        self.0.iter().map(Jacobian::curve)
    }

    pub fn curve(&self, index: usize) -> &Curve {
        self.0[index].curve()
    }

    pub fn is_product(&self) -> bool {
        self.0.len() > 1
    }

    pub fn dimension(&self) -> usize {
        self.curves().map(Curve::genus).sum()
    }

    /// The field of its curves.
    pub fn field(&self) -> &Gf {
        self.0[0].field()
    }

    pub fn base_change(&self, field: &Gf) -> Result<Variety> {
        self.0.iter().map(|factor| factor.base_change(field)).gather::<Result<_>>().map(Variety)
    }

    /// The same point of these curves, with its classes on base changes of the factors to one field.
    pub fn adopt(&self, point: &VarietyPoint) -> Result<VarietyPoint> {
        if point.classes().len() != self.0.len() {
            bail!("this is not a point of {self}");
        }
        let adopted = point.try_map(&|index, class| self.0[index].adopt(class))?;
        adopted.over(adopted.field())
    }

    /// The same for several points, which all go to one field.
    pub fn adopt_all(&self, points: &[VarietyPoint]) -> Result<Vec<VarietyPoint>> {
        let points = points.iter().map(|point| self.adopt(point)).gather::<Result<Vec<_>>>()?;
        let top =
            self.base_change(&points.iter().try_fold(self.field().clone(), |top, point| point.field_over(&top))?)?;
        Ok(points.iter().map(|point| point.map(&|index, class| top.0[index].lift(class))).gather())
    }

    pub fn zero(&self) -> VarietyPoint {
        VarietyPoint::new(self.0.iter().map(Jacobian::zero))
    }

    /// A uniform rational point.
    pub fn random(&self, random: &mut Random) -> VarietyPoint {
        VarietyPoint::new(self.0.iter().map(|factor| factor.random(random)))
    }

    /// With its elliptic curves spelled as groups, if those of the other variety are.
    pub fn spelled_like(&self, other: &Variety) -> Variety {
        match self.is_product() && self.dimension() == 2 && other.curves().all(Curve::is_group) {
            true => Variety(self.curves().map(|curve| Jacobian::new(&curve.as_group(true))).gather()),
            false => self.clone(),
        }
    }

    /// As in a sentence, where an elliptic curve is not called a Jacobian.
    pub fn described(&self) -> String {
        if self.dimension() == 1 { self.curve(0).to_string() } else { self.to_string() }
    }

    /// The conjugate of a point of a product of conjugate curves, under the Frobenius of the field below them.
    pub fn conjugate(&self, point: &VarietyPoint) -> VarietyPoint {
        let k = point.field();
        let conjugate = |f: &Poly<Fe>| PolyRing(k).map(f, |c| k.frobenius_power(c, self.field().degree() / 2));
        point.map(&|index, class| class.jacobian().class(point.classes()[1 - index].pair().map(conjugate)))
    }
}

impl fmt::Display for Variety {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let name = |curve: &Curve| match curve.genus() == 1 && (self.is_product() || curve.is_group()) {
            true => curve.to_string(),
            false => format!("the Jacobian of {curve}"),
        };
        let names: Vec<String> = self.curves().map(name).gather();
        write!(out, "{}{}", if self.is_product() { "the product of " } else { "" }, names.join(" and "))
    }
}
