//! Principally polarised abelian surfaces, and their points.

use std::fmt;

use num_bigint::BigInt;

use crate::algebra::{Fe, Gf, Poly, PolyRing, Ring};
use crate::curve::{Class, Curve, Jacobian};
use crate::functions::weil_pairing;
use crate::runtime::draws::Random;
use crate::runtime::error::Result;

#[derive(Clone, PartialEq)]
pub enum Surface {
    /// Of a curve of genus 2. An isogeny between elliptic curves has one of genus 1 at each end.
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

/// Refuses what is not an elliptic curve y² = cubic in odd characteristic.
pub fn check_elliptic(curve: &Curve) -> Result<()> {
    if curve.genus() != 1 {
        bail!("an elliptic curve has genus 1, and this curve has genus {}", curve.genus());
    }
    if !curve.is_hyperelliptic() || curve.model().f.degree() != 3 {
        bail!("isogenies need an elliptic curve as curve(K, cubic) or curve(K, cubic, h), in odd characteristic");
    }
    Ok(())
}

impl Surface {
    pub fn product(factors: [Curve; 2]) -> Result<Surface> {
        factors.iter().try_for_each(check_elliptic)?;
        let [first, second] = factors.each_ref().map(Curve::field);
        if first != second {
            bail!("the curves are over different fields, {first} and {second}"; "use base_change(E, L)");
        }
        Ok(Surface::Product(factors))
    }

    pub fn dimension(&self) -> usize {
        self.curves().iter().map(Curve::genus).sum()
    }

    /// A point over an extension that also holds `field`, once it is known to lie here.
    pub fn adopt(&self, point: &SurfacePoint, field: &Gf) -> Result<SurfacePoint> {
        if point.classes().len() != self.curves().len() {
            bail!("this is not a point of {self}");
        }
        for (curve, class) in self.curves().iter().zip(point.classes()) {
            Jacobian::new(curve).join(class.jacobian())?;
        }
        let top = point.field_over(&self.field().compositum(field)?)?;
        let above =
            self.curves().iter().map(|curve| Jacobian::new(curve).base_change(&top)).collect::<Result<Vec<_>>>()?;
        Ok(point.map(&|index, class| above[index].lift(class)))
    }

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

    /// As in a sentence, where an elliptic curve is not called a Jacobian.
    pub fn described(&self) -> String {
        if self.dimension() == 1 { self.curves()[0].to_string() } else { self.to_string() }
    }

    /// The conjugate of a point of a product of conjugate curves, under the Frobenius of the field below them.
    pub fn conjugate(&self, point: &SurfacePoint) -> SurfacePoint {
        let k = point.classes()[0].field();
        let conjugate = |f: &Poly<Fe>| PolyRing(k).map(f, |c| k.frobenius_power(c, self.field().degree() / 2));
        point.map(&|index, class| class.jacobian().class(point.classes()[1 - index].pair().map(conjugate)))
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

    /// Changes each class, given its position.
    pub fn map(&self, change: &dyn Fn(usize, &Class) -> Class) -> SurfacePoint {
        match self {
            SurfacePoint::Class(class) => SurfacePoint::Class(change(0, class)),
            SurfacePoint::Pair([first, second]) => SurfacePoint::Pair([change(0, first), change(1, second)]),
        }
    }

    pub fn is_zero(&self) -> bool {
        self.classes().iter().all(Class::is_zero)
    }

    pub fn neg(&self) -> SurfacePoint {
        self.map(&|_, class| class.neg())
    }

    pub fn times(&self, n: &BigInt) -> SurfacePoint {
        self.map(&|_, class| class.times(n))
    }

    /// For two points of one surface, over one field.
    pub fn add(&self, other: &SurfacePoint) -> SurfacePoint {
        self.map(&|index, class| class.add(&other.classes()[index]))
    }

    /// The Weil pairing of two such points that n kills. On a product it is the product of those on the factors.
    pub fn pairing(&self, n: &BigInt, other: &SurfacePoint) -> Result<Fe> {
        let k = self.classes()[0].field();
        let mut pairs = self.classes().iter().zip(other.classes());
        pairs.try_fold(k.one(), |product, (a, b)| Ok(k.mul(&product, &weil_pairing(n, a, b)?)))
    }
}

impl fmt::Display for SurfacePoint {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            SurfacePoint::Class(class) => write!(out, "{class}"),
            SurfacePoint::Pair([first, second]) => write!(out, "[{first}, {second}]"),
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
