//! Arithmetic on numbers, elements, polynomials, fractions, series and matrices, within the limits on size.

use std::collections::BTreeSet;
use std::sync::Arc;

use num_bigint::{BigInt, Sign};
use num_integer::Integer;
use num_traits::{ToPrimitive, Zero};

use super::operators::whole;
use crate::algebra::{MPoly, Matrix, PolyRing, Ring, Scalar, Scalars, primes};
use crate::lang::syntax::ast::Operator::{self, *};
use crate::lang::{Formula, ScalarMatrix, Value};
use crate::runtime::error::Result;
use crate::runtime::items::Gather;
use crate::runtime::{interrupt, limits};

pub fn apply(operator: Operator, a: &Value, b: &Value) -> Result<Value> {
    if operator == Power {
        return power(a, &whole(b, "an exponent")?);
    }
    let (scalars, moved) = Value::unify(&[a.clone(), b.clone()])?;
    let (a, b) = (&moved[0], &moved[1]);
    match (a, b) {
        _ if operator == Remainder => Ok(divide_with_remainder(a, b)?.1),
        (Value::Matrix(_), _) | (_, Value::Matrix(_)) => with_matrix(operator, &scalars, a, b),
        (Value::Series(series), _) | (_, Value::Series(series)) => {
            Ok(series.like(a)?.apply(operator, &series.like(b)?)?.into())
        }
        (Value::Formula(_), _) | (_, Value::Formula(_)) => {
            let [a, b] = [a, b].map(|value| value.as_formula().expect("the other kinds are dealt with"));
            check_product(operator, &a, &b)?;
            Ok(Formula { fraction: in_ring(&a.ring(), operator, &a.fraction, &b.fraction)?, scalars }.into())
        }
        _ => {
            let [a, b] = [a, b].map(|value| value.as_scalar().expect("the other kinds are dealt with").1);
            let result = in_ring(&scalars, operator, &a, &b)?;
            check_bits(result.as_rational().map_or(0, |n| n.bits()) as f64)?;
            Ok(Value::scalar(&scalars, result))
        }
    }
}

fn in_ring<R: Ring>(ring: &R, operator: Operator, a: &R::Elem, b: &R::Elem) -> Result<R::Elem> {
    Ok(match operator {
        Add => ring.add(a, b),
        Subtract => ring.sub(a, b),
        Multiply => ring.mul(a, b),
        _ => ring.div(a, b).ok_or_else(|| error!("division by zero"))?,
    })
}

/// Euclidean division of integers, rounding down, or of polynomials in one symbol.
pub fn divide_with_remainder(a: &Value, b: &Value) -> Result<(Value, Value)> {
    if let (Value::Number(_), Value::Number(_)) = (a, b) {
        let (a, b) =
            (whole(a, "each side of a division with remainder")?, whole(b, "each side of a division with remainder")?);
        if b.is_zero() {
            bail!("division by zero");
        }
        let (quotient, remainder) = a.div_mod_floor(&b);
        return Ok((Value::integer(quotient), Value::integer(remainder)));
    }
    let (scalars, moved) = Value::unify(&[a.clone(), b.clone()])?;
    let (Some(f), Value::Formula(g)) = (moved[0].as_formula(), &moved[1]) else {
        bail!("{} does not divide {} with a remainder", b.kind(), a.kind(); "to reduce modulo p, write GF(p)(value)");
    };
    let ((f, symbol), (g, other)) = (f.univariate()?, g.univariate()?);
    if symbol.is_some() && other.is_some() && symbol != other {
        bail!("division with remainder needs two polynomials in the same symbol");
    }
    let symbol = symbol.or(other).unwrap_or_else(crate::algebra::Symbol::x);
    let (quotient, remainder) = PolyRing(&scalars).div_rem(&f, &g).ok_or_else(|| error!("division by zero"))?;
    Ok((Value::dense(&scalars, &quotient, &symbol), Value::dense(&scalars, &remainder, &symbol)))
}

fn check_bits(bits: f64) -> Result<()> {
    if bits > limits::INTEGER_BITS as f64 {
        bail!("the result would have more than {} bits, which is the limit", limits::INTEGER_BITS;
            "to work modulo p, move into the field first, as in GF(p)(2)^n");
    }
    Ok(())
}

/// Refuses a polynomial of this degree, number of terms and words in a coefficient.
fn check_polynomial(degree: f64, terms: f64, words: f64) -> Result<()> {
    if degree > limits::DEGREE as f64 {
        bail!("the result would have degree above {}, which is the limit", limits::DEGREE);
    }
    if terms * words > limits::POLYNOMIAL_WORDS as f64 {
        bail!("the result would fill more than {} machine words, which is the limit", limits::POLYNOMIAL_WORDS);
    }
    check_bits(64.0 * (words - 1.0))
}

/// The number of monomials whose degrees in each symbol a product of these powers could have.
fn room(factors: &[(&MPoly, f64)]) -> f64 {
    let mut symbols = BTreeSet::new();
    factors.iter().for_each(|(f, _)| symbols.extend(f.symbols()));
    symbols.iter().map(|s| 1.0 + factors.iter().map(|(f, n)| f.degree_in(s) as f64 * n).sum::<f64>()).product()
}

fn words(f: &MPoly) -> f64 {
    f.terms().iter().map(|(_, c)| c.words()).max().unwrap_or(1) as f64
}

fn check_product(operator: Operator, a: &Formula, b: &Formula) -> Result<()> {
    let [n, d] = [&a.fraction.numerator, &a.fraction.denominator];
    let [m, e] = [&b.fraction.numerator, &b.fraction.denominator];
    let products = match operator {
        Multiply => vec![(n, m), (d, e)],
        Divide => vec![(n, e), (d, m)],
        _ if d == e => vec![],
        _ => vec![(n, e), (d, m), (d, e)],
    };
    products.into_iter().try_for_each(|(f, g)| {
        let terms = (f.terms().len() as f64 * g.terms().len() as f64).min(room(&[(f, 1.0), (g, 1.0)]));
        let size = if a.scalars.field().is_some() { words(f) } else { words(f) + words(g) - 1.0 };
        check_polynomial((f.degree() + g.degree()) as f64, terms, size)
    })
}

/// The bits that each further power of a sum of these coefficients adds.
fn growth<'a>(coefficients: impl Iterator<Item = &'a Scalar>) -> f64 {
    let rationals: Vec<_> = coefficients.filter_map(Scalar::as_rational).filter(|c| !c.numerator().is_zero()).gather();
    let sizes = rationals
        .iter()
        .map(|c| primes::log2(c.numerator().magnitude()).max(primes::log2(c.denominator().magnitude())));
    sizes.fold(0.0, f64::max) + (rationals.len().max(1) as f64).log2()
}

fn check_power(f: &MPoly, n: f64) -> Result<()> {
    let choices = (1..f.terms().len()).map(|k| (n + k as f64) / k as f64).product::<f64>();
    let size = words(f).max(growth(f.terms().iter().map(|(_, c)| c)) * n / 64.0);
    check_polynomial(f.degree() as f64 * n, choices.min(room(&[(f, n)])), size)
}

fn power(base: &Value, exponent: &BigInt) -> Result<Value> {
    if exponent.sign() == Sign::Minus {
        return power(&inverse(base)?, &-exponent);
    }
    let size = exponent.to_f64().unwrap_or(f64::MAX).min(1e30);
    let n = exponent.magnitude();
    Ok(match base {
        Value::Number(a) => {
            check_bits(growth([Scalar::Rational(a.clone())].iter()) * size)?;
            // Only 0 and ±1 pass with a larger exponent.
            Value::Number(a.pow(n.to_u32().unwrap_or(2 + u32::from(n.bit(0)))))
        }
        Value::Element(field, a) => Value::Element(field.clone(), field.pow_big(a, n)),
        Value::Formula(formula) => {
            [&formula.fraction.numerator, &formula.fraction.denominator]
                .into_iter()
                .try_for_each(|f| check_power(f, size))?;
            Formula {
                scalars: formula.scalars.clone(),
                fraction: formula.fraction.map(|f| formula.ring().0.pow_big(f, n)),
            }
            .into()
        }
        _ => {
            let one = match base {
                Value::Matrix(m) => {
                    ScalarMatrix { scalars: m.scalars.clone(), entries: Matrix::identity(&m.scalars, m.size()?) }.into()
                }
                _ => Value::integer(1),
            };
            (0..n.bits()).rev().try_fold(one, |result, bit| {
                interrupt::poll();
                let square = apply(Multiply, &result, &result)?;
                let next = if n.bit(bit) { apply(Multiply, &square, base)? } else { square };
                check_bits(match &next {
                    Value::Matrix(m) => growth(m.entries.rows().iter().flatten()) * m.entries.width() as f64,
                    Value::Series(series) => {
                        growth(series.terms.coefficients().iter()) * series.terms.degree().max(1) as f64
                    }
                    _ => 0.0,
                })
                .map(|()| next)
            })?
        }
    })
}

fn inverse(a: &Value) -> Result<Value> {
    let Value::Matrix(m) = a else { return apply(Divide, &Value::integer(1), a) };
    m.size()?;
    let entries = m.entries.inverse(&m.scalars).ok_or_else(|| error!("the matrix is singular"))?;
    Ok(ScalarMatrix { scalars: m.scalars.clone(), entries }.into())
}

fn with_matrix(operator: Operator, scalars: &Scalars, a: &Value, b: &Value) -> Result<Value> {
    let shape = |m: &ScalarMatrix| (m.entries.height(), m.entries.width());
    let entries = match (operator, a, b) {
        (Divide, _, _) => return apply(Multiply, a, &inverse(b)?),
        (Multiply, Value::Matrix(a), Value::Matrix(b)) if shape(a).1 == shape(b).0 => {
            crate::lang::values::value::List::check(0, shape(a).0.saturating_mul(shape(b).1 + 1))?;
            a.entries.mul(scalars, &b.entries)
        }
        (Add | Subtract, Value::Matrix(a), Value::Matrix(b)) if shape(a) == shape(b) => {
            let combine = if operator == Add { Scalars::add } else { Scalars::sub };
            Matrix::from_fn(shape(a).0, shape(a).1, |i, j| combine(scalars, &a.entries[i][j], &b.entries[i][j]))
        }
        (_, Value::Matrix(a), Value::Matrix(b)) => {
            bail!(
                "the shapes do not fit: {}×{} {} {}×{}",
                shape(a).0,
                shape(a).1,
                operator.symbol(),
                shape(b).0,
                shape(b).1
            )
        }
        (Multiply, Value::Matrix(m), c) | (Multiply, c, Value::Matrix(m)) => {
            let Some((_, c)) = c.as_scalar() else { bail!("the entries of a matrix are numbers or field elements") };
            m.entries.map(|entry| scalars.mul(entry, &c))
        }
        _ => {
            bail!("`{}` does not apply to {} and {}", operator.symbol(), a.kind(), b.kind(); "M^0 is the identity matrix")
        }
    };
    Ok(ScalarMatrix { scalars: scalars.clone(), entries }.into())
}

/// The matrix with these rows.
pub fn matrix(rows: &[Vec<Value>]) -> Result<Value> {
    let width = rows.first().map_or(0, Vec::len);
    if width == 0 || rows.iter().any(|row| row.len() != width) {
        bail!("a matrix needs rows of the same length, which is not zero");
    }
    let scalars = Value::common_field(&mut rows.iter().flatten())?;
    let entry = |value: &Value| match (value, &scalars) {
        (Value::Element(own, a), Scalars::Finite(field)) if own == field => Ok(Scalar::Finite(a.clone())),
        _ => Ok(value
            .over(&scalars)?
            .as_scalar()
            .ok_or_else(|| error!("the entries of a matrix are numbers or field elements"))?
            .1),
    };
    let entries = Matrix::from_rows(rows.iter().map(|row| row.iter().map(entry).gather()).gather::<Result<_>>()?);
    Ok(ScalarMatrix { scalars, entries }.into())
}

impl ScalarMatrix {
    /// The size of a square matrix.
    pub fn size(&self) -> Result<usize> {
        let height = self.entries.height();
        let width = self.entries.width();
        if height == width {
            Ok(width)
        } else {
            Err(error!("this needs a square matrix, not one of shape {height}×{width}"))
        }
    }
}

impl From<ScalarMatrix> for Value {
    fn from(matrix: ScalarMatrix) -> Value {
        Value::Matrix(Arc::new(matrix))
    }
}

/// The formula with values in place of some of its symbols, all at once.
pub fn substitute(formula: &Formula, values: &[(crate::algebra::Symbol, Value)]) -> Result<Value> {
    fn evaluate(scalars: &Scalars, f: &MPoly, values: &[(crate::algebra::Symbol, Value)]) -> Result<Value> {
        let ring = crate::algebra::MPolyRing(scalars);
        let Some(((symbol, value), rest)) = values.split_first() else {
            return Ok(if f.degree() == 0 {
                Value::scalar(scalars, ring.leading(f))
            } else {
                Formula::polynomial(scalars, f.clone()).into()
            });
        };
        // Horner's rule, stepping over the gaps of a sparse polynomial.
        let parts = ring.in_symbol(f, symbol);
        let zero = Value::scalar(scalars, scalars.zero());
        let mut sum = zero;
        let mut last = parts.degree();
        for (n, part) in parts.coefficients().iter().enumerate().rev().filter(|(n, part)| *n == 0 || !part.is_zero()) {
            interrupt::poll();
            let mut term = evaluate(scalars, part, rest)?;
            if let Value::Matrix(_) = value {
                term = apply(Multiply, &term, &power(value, &0.into())?)?;
            }
            sum = apply(Add, &apply(Multiply, &sum, &power(value, &(last - n).into())?)?, &term)?;
            last = n;
        }
        Ok(sum)
    }
    if let Some((_, value)) = values.iter().find(|(_, value)| value.scalars().is_none()) {
        bail!("{} cannot take the place of a symbol", value.kind());
    }
    let Some(first) = values.first() else { return Ok(formula.clone().into()) };
    let scalars = values.iter().try_fold(formula.scalars.clone(), |k, (_, v)| {
        crate::lang::common_scalars(&k, &v.scalars().unwrap_or(k.clone()))
    })?;
    let moved =
        values.iter().map(|(symbol, value)| Ok((symbol.clone(), value.over(&scalars)?))).gather::<Result<Vec<_>>>()?;
    let part = |f: &MPoly| evaluate(&formula.scalars, f, &moved);
    if formula.as_polynomial().is_some() {
        return part(&formula.fraction.numerator)?.over(&scalars);
    }
    let cleared = formula.cleared();
    let numerator = part(&cleared.numerator)?.over(&scalars)?;
    let denominator = part(&cleared.denominator)?.over(&scalars)?;
    if denominator.as_formula().is_some_and(|d| d.fraction.numerator.is_zero()) {
        bail!("the fraction has a pole at {} = {}", first.0, first.1);
    }
    apply(Divide, &numerator, &denominator)
}
