//! Rational functions on a curve.

use crate::algebra::{Fe, Fraction, Fractions, Gf, Poly, PolyRing, Ring};
use crate::curve::equation::order::{Element, Order};
use crate::curve::{Curve, Divisor, Place};
use crate::runtime::error::Result;
use crate::runtime::items::Gather;
use crate::runtime::sorting::Arrange;

/// An integral function over a monic polynomial in x, in lowest terms.
#[derive(Clone, Debug, PartialEq)]
pub struct CurveFunction {
    pub numerator: Element,
    pub denominator: Poly<Fe>,
}

impl CurveFunction {
    /// From its coefficients on some basis over K(x).
    pub fn from_fractions(polys: PolyRing<Gf>, coefficients: &[Fraction<Poly<Fe>>]) -> CurveFunction {
        let denominator = coefficients.iter().fold(polys.one(), |lcm, c| polys.lcm(&lcm, &c.denominator));
        let numerator = coefficients
            .iter()
            .map(|c| polys.mul(&c.numerator, &polys.quotient(&denominator, &c.denominator)))
            .gather();
        CurveFunction { numerator, denominator }
    }

    pub fn map(&self, image: &dyn Fn(&Poly<Fe>) -> Poly<Fe>) -> CurveFunction {
        CurveFunction { numerator: self.numerator.iter().map(image).gather(), denominator: image(&self.denominator) }
    }

    /// The greatest degree in x of its parts.
    pub fn height(&self) -> usize {
        self.numerator.iter().chain([&self.denominator]).map(Poly::degree).max().unwrap_or(0)
    }
}

pub struct FunctionField<'c>(&'c Order);

impl FunctionField<'_> {
    pub fn fraction(&self, numerator: Element, denominator: &Poly<Fe>) -> CurveFunction {
        let polys = self.0.polys();
        let common = numerator.iter().fold(denominator.clone(), |common, c| polys.gcd(c, &common));
        let common = polys.scale(&common, &polys.leading(denominator));
        CurveFunction { numerator, denominator: denominator.clone() }.map(&|f| polys.quotient(f, &common))
    }

    /// A polynomial in x.
    pub fn polynomial(&self, f: &Poly<Fe>) -> CurveFunction {
        CurveFunction { numerator: self.0.scale(&self.0.one(), f), denominator: self.0.polys().one() }
    }

    pub fn constant(&self, c: &Fe) -> CurveFunction {
        self.polynomial(&self.0.polys().constant(c.clone()))
    }
}

impl Ring for FunctionField<'_> {
    type Elem = CurveFunction;

    fn zero(&self) -> CurveFunction {
        self.integer(0)
    }

    fn integer(&self, n: i64) -> CurveFunction {
        self.constant(&self.0.field.integer(n))
    }

    fn add(&self, a: &CurveFunction, b: &CurveFunction) -> CurveFunction {
        let numerator =
            self.0.add(&self.0.scale(&a.numerator, &b.denominator), &self.0.scale(&b.numerator, &a.denominator));
        self.fraction(numerator, &self.0.polys().mul(&a.denominator, &b.denominator))
    }

    fn sub(&self, a: &CurveFunction, b: &CurveFunction) -> CurveFunction {
        self.add(a, &CurveFunction { numerator: self.0.neg(&b.numerator), denominator: b.denominator.clone() })
    }

    fn mul(&self, a: &CurveFunction, b: &CurveFunction) -> CurveFunction {
        self.fraction(self.0.mul(&a.numerator, &b.numerator), &self.0.polys().mul(&a.denominator, &b.denominator))
    }

    fn inverse(&self, a: &CurveFunction) -> Option<CurveFunction> {
        let fractions = Fractions(self.0.polys());
        let right: Vec<_> = self.polynomial(&a.denominator).numerator.into_iter().map(|c| fractions.whole(c)).gather();
        Some(CurveFunction::from_fractions(
            self.0.polys(),
            &self.0.multiplication(&a.numerator).solve(&fractions, &right)?,
        ))
    }
}

impl Curve {
    pub fn functions(&self) -> FunctionField<'_> {
        FunctionField(&self.normalisation().finite)
    }

    /// The separating coordinate, and the other one.
    pub fn coordinate_functions(&self) -> [CurveFunction; 2] {
        [self.functions().polynomial(&self.polys().x()), self.normalisation().ordinate.clone()]
    }

    /// The function with its numerator on the powers of the second coordinate.
    pub fn in_coordinates(&self, f: &CurveFunction) -> CurveFunction {
        let fractions = Fractions(self.polys());
        let coefficients: Vec<_> =
            f.numerator.iter().map(|c| fractions.fraction(c.clone(), f.denominator.clone())).gather();
        CurveFunction::from_fractions(
            self.polys(),
            &self.normalisation().basis.transpose().apply(&fractions, &coefficients),
        )
    }

    /// The zeros less the poles of a non-zero function.
    pub fn divisor_of(&self, f: &CurveFunction) -> Result<Divisor> {
        let polys = self.polys();
        let mut places = self.places_over(None)?;
        for part in [&self.normalisation().finite.norm(&f.numerator), &f.denominator] {
            if part.degree() > crate::runtime::limits::FACTOR_DEGREE {
                bail!(
                    "the function has degree above {}, the limit for finding its divisor",
                    crate::runtime::limits::FACTOR_DEGREE
                );
            }
            for (u, _) in polys.factor(part) {
                places.extend(self.places_over(Some(&u))?);
            }
        }
        places.arrange_with(Ord::cmp);
        places.dedup();
        places.into_iter().map(|place| Ok((place.clone(), self.valuation(f, &place)?))).gather()
    }

    /// The places where a non-zero function vanishes.
    pub fn zeros(&self, f: &CurveFunction) -> Result<Vec<Place>> {
        Ok(self.divisor_of(f)?.terms().filter(|(_, n)| *n > 0).map(|(place, _)| place.clone()).gather())
    }

    /// A polynomial at a function.
    pub fn substitute(&self, polynomial: &Poly<Fe>, f: &CurveFunction) -> CurveFunction {
        let functions = self.functions();
        self.polys().evaluate_in(polynomial, &functions, |c| functions.constant(c), f)
    }

    /// For a non-zero function.
    pub fn valuation(&self, f: &CurveFunction, place: &Place) -> Result<i64> {
        Ok(self.expand(f, &self.point_of(place)?, 1).0)
    }

    /// The product of the values of a function on a divisor, unless it has a zero or a pole there.
    pub fn product_on(&self, f: &CurveFunction, divisor: &Divisor) -> Result<Option<Fe>> {
        let k = self.field();
        let mut product = self.field().one();
        for (place, multiplicity) in divisor.terms() {
            let point = self.point_of(place)?;
            let Some(value) = self.value(f, &point).filter(|value| !point.field.is_zero(value)) else {
                return Ok(None);
            };
            let power =
                k.pow_signed(&point.field.norm(k, &value), &multiplicity.into()).expect("the value is not zero");
            product = k.mul(&product, &power);
        }
        Ok(Some(product))
    }
}
