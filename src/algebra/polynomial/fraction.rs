//! Fields of fractions of polynomial rings.

use crate::algebra::{MPoly, MPolyRing, Plain, Poly, PolyRing, Ring};

/// A polynomial ring over a field.
pub trait GcdDomain: Ring {
    fn common_divisor(&self, a: &Self::Elem, b: &Self::Elem) -> Self::Elem;
    fn exact_quotient(&self, a: &Self::Elem, divisor: &Self::Elem) -> Self::Elem;
    /// The leading coefficient, as a constant polynomial.
    fn unit(&self, a: &Self::Elem) -> Self::Elem;
}

impl<R: Ring> GcdDomain for PolyRing<'_, R> {
    fn common_divisor(&self, a: &Poly<R::Elem>, b: &Poly<R::Elem>) -> Poly<R::Elem> {
        self.gcd(a, b)
    }

    fn exact_quotient(&self, a: &Poly<R::Elem>, divisor: &Poly<R::Elem>) -> Poly<R::Elem> {
        self.quotient(a, divisor)
    }

    fn unit(&self, a: &Poly<R::Elem>) -> Poly<R::Elem> {
        self.constant(self.leading(a))
    }
}

impl GcdDomain for MPolyRing<'_> {
    fn common_divisor(&self, a: &MPoly, b: &MPoly) -> MPoly {
        self.gcd(a, b)
    }

    fn exact_quotient(&self, a: &MPoly, divisor: &MPoly) -> MPoly {
        self.divide_exactly(a, divisor).expect("the division is exact")
    }

    fn unit(&self, a: &MPoly) -> MPoly {
        self.constant(self.leading(a))
    }
}

/// In lowest terms, with a denominator whose leading coefficient is 1.
#[derive(Clone, Debug, PartialEq)]
pub struct Fraction<P> {
    pub numerator: P,
    pub denominator: P,
}

impl<P> Fraction<P> {
    /// For a map that keeps fractions in lowest terms, such as an embedding.
    pub fn map<Q>(&self, mut image: impl FnMut(&P) -> Q) -> Fraction<Q> {
        Fraction { numerator: image(&self.numerator), denominator: image(&self.denominator) }
    }

    pub fn try_map<Q>(&self, mut image: impl FnMut(&P) -> Option<Q>) -> Option<Fraction<Q>> {
        Some(Fraction { numerator: image(&self.numerator)?, denominator: image(&self.denominator)? })
    }
}

#[derive(Clone, Copy)]
pub struct Fractions<D>(pub D);

impl<D: GcdDomain> Fractions<D> {
    pub fn whole(&self, numerator: D::Elem) -> Fraction<D::Elem> {
        Fraction { numerator, denominator: self.0.one() }
    }

    /// For a denominator other than zero.
    pub fn fraction(&self, numerator: D::Elem, denominator: D::Elem) -> Fraction<D::Elem> {
        let d = &self.0;
        if d.is_one(&denominator) {
            return Fraction { numerator, denominator };
        }
        let common = d.mul(&d.common_divisor(&numerator, &denominator), &d.unit(&denominator));
        Fraction { numerator, denominator }.map(|part| d.exact_quotient(part, &common))
    }
}

impl Fractions<MPolyRing<'_>> {
    pub fn show(&self, f: &Fraction<MPoly>) -> String {
        self.0.write(&Plain, &f.numerator).over(self.0.write(&Plain, &f.denominator))
    }
}

impl<D: GcdDomain> Ring for Fractions<D> {
    type Elem = Fraction<D::Elem>;

    fn zero(&self) -> Self::Elem {
        self.whole(self.0.zero())
    }

    fn integer(&self, n: i64) -> Self::Elem {
        self.whole(self.0.integer(n))
    }

    fn add(&self, a: &Self::Elem, b: &Self::Elem) -> Self::Elem {
        let d = &self.0;
        if a.denominator == b.denominator {
            return self.fraction(d.add(&a.numerator, &b.numerator), a.denominator.clone());
        }
        let numerator = calc!(d; a.numerator * b.denominator + b.numerator * a.denominator);
        self.fraction(numerator, d.mul(&a.denominator, &b.denominator))
    }

    fn sub(&self, a: &Self::Elem, b: &Self::Elem) -> Self::Elem {
        self.add(a, &self.neg(b))
    }

    fn neg(&self, a: &Self::Elem) -> Self::Elem {
        Fraction { numerator: self.0.neg(&a.numerator), denominator: a.denominator.clone() }
    }

    fn mul(&self, a: &Self::Elem, b: &Self::Elem) -> Self::Elem {
        self.fraction(self.0.mul(&a.numerator, &b.numerator), self.0.mul(&a.denominator, &b.denominator))
    }

    fn square(&self, a: &Self::Elem) -> Self::Elem {
        a.map(|part| self.0.square(part))
    }

    fn inverse(&self, a: &Self::Elem) -> Option<Self::Elem> {
        let scale = self.0.inverse(&self.0.unit(&a.numerator))?;
        Some(Fraction { numerator: self.0.mul(&a.denominator, &scale), denominator: self.0.mul(&a.numerator, &scale) })
    }
}
