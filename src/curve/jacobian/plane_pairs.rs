//! Mumford pairs on a plane curve, where they are only a way to write a class. Characteristic 2 is such a case.

use num_bigint::BigInt;

use crate::algebra::{Fe, Modular, Poly, PolyRing, Ring};
use crate::curve::{Class, Curve, Divisor, Jacobian, Place};
use crate::runtime::draws::OrMiss;
use crate::runtime::error::Result;

const STAGE: &str = "the Mumford pair";

impl Curve {
    /// ∞₊ and ∞₋, on y² + hy = f with two points at infinity.
    fn two_at_infinity(&self) -> Result<Option<[Place; 2]>> {
        Ok(self.places_over(None)?.try_into().ok().filter(|_| self.sides().is_some()))
    }

    /// The pair of n times an affine place of y² + hy = f that is no fibre. At a branch point, n is 1.
    fn pair_of_multiple(&self, place: &Place, n: u64, [f, h]: &[Poly<Fe>; 2]) -> Result<[Poly<Fe>; 2]> {
        let (base, polys, point) = (self.field(), self.polys(), self.point_of(place)?);
        let [x, y] = self.coordinate_functions().map(|function| self.value(&function, &point));
        let (x, y) = (x.or_fault(STAGE)?, y.or_fault(STAGE)?);
        let u = polys.pow(&point.field.minimal_polynomial(base, &x), n);
        let mut v = polys.poly(point.field.on_powers(base, &point.field.to_powers(base, &x).or_fault(STAGE)?, &y));
        // Newton's method.
        let ring = Modular::new(base, &u);
        for _ in 0..n.next_power_of_two().ilog2() {
            let [value, slope] =
                [calc!(polys; v * (v + h) - f), calc!(polys; 2 * v + h)].map(|part| ring.reduce(&part));
            v = ring.sub(&v, &ring.div(&value, &slope).or_fault(STAGE)?);
        }
        Ok([u, v])
    }
}

impl Jacobian {
    /// The class of the divisor u(x) = 0, y = v(x), less its degree times O, plus `weight` times ∞₊ − ∞₋.
    pub(super) fn class_of_pair(&self, u: &Poly<Fe>, v: &Poly<Fe>, weight: &BigInt) -> Result<Class> {
        let curve = self.curve();
        let polys = self.curve().polys();
        let defect = polys.reduce(&PolyRing(&polys).evaluate(&PolyRing(&polys).poly(curve.plane_equation()), v), u);
        if !defect.is_zero() {
            bail!("the pair is not on the curve: u does not divide F(x, v), and leaves {}", curve.show_poly(&defect));
        }
        let mut divisor = Divisor::default();
        for (factor, multiplicity) in polys.factor(u) {
            match &curve.places_at(&factor, v)?[..] {
                [place] if curve.degree(place) == factor.degree() => {
                    divisor = divisor.plus(multiplicity as i64, &place.clone().into())
                }
                _ => {
                    bail!("the pair passes through a singular point with several branches"; "give the class as J(divisor)")
                }
            }
        }
        let class = self.class_from_origin(&divisor)?;
        if *weight == BigInt::ZERO {
            return Ok(class);
        }
        let Some([plus, minus]) = curve.two_at_infinity()? else {
            bail!("a weight at infinity needs a hyperelliptic curve with two rational points at infinity")
        };
        Ok(class.add(&self.class_of(&Divisor::from(plus).plus(-1, &minus.into()))?.times(weight)))
    }
}

impl Class {
    /// The arguments for which [`Jacobian::class_of_pair`] gives this class. A reduced divisor holds no fibre.
    pub(super) fn plane_pair(&self) -> Result<(Poly<Fe>, Poly<Fe>, i64)> {
        let (curve, origin) = (self.jacobian().curve(), self.jacobian().origin()?);
        let (polys, mend) = (curve.polys(), "divisor(a) is its reduced divisor");
        let Some(sides) = curve.sides() else {
            bail!("a class on a plane curve is kept without a Mumford pair"; "{mend}")
        };
        let (mut u, mut v, mut weight) = (polys.one(), polys.zero(), 0);
        for (place, n) in self.divisor()?.terms().filter(|(place, _)| **place != origin) {
            if curve.below(place)?.is_some() {
                let [next_u, next_v] = curve.pair_of_multiple(place, n as u64, &sides)?;
                let inverse = polys.inverse_mod(&u, &next_u).or_fault(STAGE)?;
                v = calc!(polys; v + u * polys.reduce(&calc!(polys; (next_v - v) * inverse), &next_u));
                u = polys.mul(&u, &next_u);
                continue;
            }
            weight = match curve.two_at_infinity()? {
                Some([plus, _]) if plus == origin => -n,
                Some([_, minus]) if minus == origin => n,
                _ => {
                    bail!("with an affine origin, this class needs a point at infinity, which no Mumford pair holds"; "{mend}")
                }
            };
        }
        Ok((u, v, weight))
    }
}
