//! Power series as values: each knows its precision.

use std::sync::Arc;

use crate::algebra::{Fe, Gf, Notation, Poly, PolyRing, Ring, Scalar, Scalars, SeriesRing, Symbol, Written};
use crate::lang::{Operator, Value};
use crate::runtime::error::Result;
use crate::runtime::items::Gather;
use crate::runtime::limits;

/// `terms` + O(symbol^precision).
#[derive(Clone)]
pub struct Series {
    pub scalars: Scalars,
    pub symbol: Symbol,
    pub terms: Poly<Scalar>,
    pub precision: usize,
}

impl From<Series> for Value {
    fn from(series: Series) -> Value {
        Value::Series(Arc::new(series))
    }
}

impl Series {
    pub fn finite(field: &Gf, terms: &Poly<Fe>, symbol: &Symbol, precision: usize) -> Series {
        let scalars = Scalars::Finite(field.clone());
        let terms = PolyRing(&scalars).map(&PolyRing(field).truncate(terms, precision), |c| Scalar::Finite(c.clone()));
        Series { scalars, symbol: symbol.clone(), terms, precision }
    }

    pub fn with(&self, terms: &Poly<Scalar>, precision: usize) -> Series {
        let terms = PolyRing(&self.scalars).truncate(terms, precision);
        Series { scalars: self.scalars.clone(), symbol: self.symbol.clone(), terms, precision }
    }

    /// The precision, if no term is known to be non-zero.
    pub fn valuation(&self) -> usize {
        self.terms.coefficients().iter().position(|c| !self.scalars.is_zero(c)).unwrap_or(self.precision)
    }

    /// Over the symbol to a power that is at most the valuation.
    pub fn lowered(&self, power: usize) -> Series {
        let terms = self.terms.coefficients().iter().skip(power).cloned().gather();
        self.with(&PolyRing(&self.scalars).poly(terms), self.precision - power)
    }

    /// A value over the same scalars, as a series that is no less precise than this one.
    pub fn like(&self, value: &Value) -> Result<Series> {
        let mismatch = |symbol: &Symbol| error!("a series in {} cannot hold the symbol {symbol}", self.symbol);
        if let Value::Series(other) = value {
            return if other.symbol == self.symbol { Ok(Series::clone(other)) } else { Err(mismatch(&other.symbol)) };
        }
        let Some(formula) = value.as_formula() else { bail!("a power series does not combine with {}", value.kind()) };
        if let Some(symbol) = formula.symbols().into_iter().find(|symbol| **symbol != self.symbol) {
            return Err(mismatch(symbol));
        }
        let exact = formula.fraction.map(|f| {
            let lowest = f.terms().first().map_or(0, |(monomial, _)| monomial.degree());
            self.with(&formula.ring().0.dense(f), self.precision.max(1) + lowest)
        });
        if formula.as_polynomial().is_some() {
            Ok(exact.numerator)
        } else {
            exact.numerator.apply(Operator::Divide, &exact.denominator)
        }
    }

    /// Refuses a result of this many terms, if it is too long to multiply.
    pub fn check_length(&self, terms: usize) -> Result<()> {
        let most = limits::SERIES_COEFFICIENTS / self.scalars.field().map_or(1, Gf::degree);
        if terms > most {
            bail!("over this field a series has at most {most} terms, which is the limit"; "lower the precision");
        }
        Ok(())
    }

    /// Refuses the inverse or the square root of a unit that is too long. That of a constant has one term.
    pub fn check_newton(&self) -> Result<()> {
        self.check_length(if self.terms.degree() == 0 { 1 } else { self.precision })
    }

    /// One of + − * /.
    pub fn apply(&self, operator: Operator, other: &Series) -> Result<Series> {
        let polys = PolyRing(&self.scalars);
        let least = self.precision.min(other.precision);
        Ok(match operator {
            Operator::Add => self.with(&polys.add(&self.terms, &other.terms), least),
            Operator::Subtract => self.with(&polys.sub(&self.terms, &other.terms), least),
            Operator::Multiply => {
                let precision =
                    (self.precision + other.valuation()).min(other.precision + self.valuation()).min(limits::DEGREE);
                let lowest = self.valuation() + other.valuation();
                self.check_length(
                    precision.min(self.terms.degree() + other.terms.degree() + 1).saturating_sub(lowest),
                )?;
                self.with(&polys.mul_truncated(&self.terms, &other.terms, precision), precision)
            }
            _ if other.terms.is_zero() => bail!("division by a series that is zero to its precision"),
            _ if other.valuation() > self.valuation() => {
                bail!("the quotient would have a pole at {} = 0, so it is not a power series", self.symbol)
            }
            _ => {
                let [a, b] = [self, other].map(|series| series.lowered(other.valuation()));
                b.check_newton()?;
                let inverse = SeriesRing::new(&self.scalars, b.precision)
                    .inverse(&b.terms)
                    .expect("the constant term is not zero");
                a.apply(Operator::Multiply, &b.with(&inverse, b.precision))?
            }
        })
    }
}

impl Series {
    pub fn write(&self, notation: &dyn Notation) -> Written {
        let power = |n: usize| Written::power(notation, self.symbol.name(), n);
        let term = |(n, c): (usize, &Scalar)| self.scalars.write(notation, c).times(notation, power(n));
        let bound = match self.precision {
            0 => notation.power(&notation.name(self.symbol.name()), 0),
            n => power(n).into(),
        };
        let rest = Written::factor(format!("O({bound})"));
        Written::sum(&mut self.terms.coefficients().iter().enumerate().map(term).chain([rest]))
    }
}
