//! Polynomials and fractions as values, and how values move into a field.

use std::collections::BTreeSet;
use std::sync::Arc;

use crate::algebra::{Fe, Fraction, Fractions, Gf, MPoly, MPolyRing, Poly, PolyRing, Ring, Scalar, Scalars, Symbol};
use crate::lang::{ScalarMatrix, Series, Value};
use crate::runtime::error::Result;
use crate::runtime::items::{Gather, Items};

#[derive(Clone)]
pub struct Formula {
    pub scalars: Scalars,
    pub fraction: Fraction<MPoly>,
}

/// The field in which values over these two meet. Only Q and the prime field move into another by themselves.
pub fn common_scalars(a: &Scalars, b: &Scalars) -> Result<Scalars> {
    let (Some(k), Some(l)) = (a.field(), b.field()) else { return Ok(if a.field().is_some() { a } else { b }.clone()) };
    if k == l || (l.generator_name().is_empty() && k.contains(l)) {
        return Ok(a.clone());
    }
    if k.generator_name().is_empty() && l.contains(k) {
        return Ok(b.clone());
    }
    let error = error!("these values are over different fields, {k} and {l}");
    Err(if k.contains(l) || l.contains(k) {
        error.help("move one into the larger field L with L(value)")
    } else {
        error
    })
}

/// A scalar in another field: along the embedding, or down it if the scalar lies in the subfield.
fn convert(from: &Scalars, a: &Scalar, to: &Scalars) -> Result<Scalar> {
    let Some(target) = to.field() else { return Ok(a.clone()) };
    Ok(Scalar::Finite(match (from, a) {
        (Scalars::Finite(source), Scalar::Finite(a)) if target.contains(source) => target.embed(source, a),
        (Scalars::Finite(source), Scalar::Finite(a)) if source.contains(target) => {
            source.restrict(target, a).ok_or_else(|| error!("{} is not in the subfield {target}", source.show(a)))?
        }
        (Scalars::Finite(source), _) => bail!("these values are over different fields, {source} and {target}"),
        _ => a.as_rational().and_then(|a| target.rational(a)).ok_or_else(|| {
            error!("{} has no value in {target}: the characteristic divides its denominator", from.show(a))
        })?,
    }))
}

impl Formula {
    pub fn over_field(field: &Gf, f: &Fraction<Poly<Fe>>, symbol: &Symbol) -> Formula {
        let scalars = Scalars::Finite(field.clone());
        let part = |f: &Poly<Fe>| {
            MPolyRing(&scalars).with_coefficients(f.coefficients().iter().cloned().map(Scalar::Finite), symbol)
        };
        Formula { fraction: f.map(part), scalars }
    }

    pub fn polynomial(scalars: &Scalars, f: MPoly) -> Formula {
        Formula { scalars: scalars.clone(), fraction: Fractions(MPolyRing(scalars)).whole(f) }
    }

    pub fn symbol(symbol: &Symbol) -> Formula {
        Formula::polynomial(&Scalars::Rationals, MPolyRing(&Scalars::Rationals).symbol(symbol))
    }

    pub fn ring(&self) -> Fractions<MPolyRing<'_>> {
        Fractions(MPolyRing(&self.scalars))
    }

    pub fn symbols(&self) -> BTreeSet<&Symbol> {
        &self.fraction.numerator.symbols() | &self.fraction.denominator.symbols()
    }

    pub fn as_polynomial(&self) -> Option<&MPoly> {
        (self.fraction.denominator.degree() == 0).then_some(&self.fraction.numerator)
    }

    pub fn as_constant(&self) -> Option<Scalar> {
        self.as_polynomial().filter(|f| f.degree() == 0).map(|f| self.ring().0.leading(f))
    }

    pub fn as_symbol(&self) -> Option<&Symbol> {
        let symbol = *self.symbols().first()?;
        (*self.as_polynomial()? == self.ring().0.symbol(symbol)).then_some(symbol)
    }

    /// A polynomial in at most one symbol.
    pub fn univariate(&self) -> Result<(Poly<Scalar>, Option<Symbol>)> {
        let Some(f) = self.as_polynomial() else { bail!("expected a polynomial, and this is a fraction") };
        let symbols: Vec<&Symbol> = f.symbols().into_iter().gather();
        if let [first, second, ..] = symbols[..] {
            bail!("expected a polynomial in one symbol, and this has both {first} and {second}");
        }
        Ok((self.ring().0.dense(f), symbols.first().copied().cloned()))
    }

    /// For a formula over a finite field: [`Self::univariate`].
    pub fn dense(&self) -> Result<(Poly<Fe>, Option<Symbol>)> {
        let (f, symbol) = self.univariate()?;
        let field = self.scalars.field().expect("it was moved into a field");
        Ok((PolyRing(field).map(&f, |c| c.finite().clone()), symbol))
    }

    /// For a formula over a finite field: the constant that it is.
    pub fn element(&self) -> Result<Fe> {
        Ok(self.as_constant().ok_or_else(|| error!("expected a field element, and this has symbols"))?.finite().clone())
    }

    /// Over other scalars. There a symbol that names a generator stands for it.
    fn over(&self, scalars: &Scalars) -> Result<Formula> {
        let ring = MPolyRing(scalars);
        let named = |symbol| Some((symbol, Scalar::Finite(scalars.field()?.named(Symbol::name(symbol))?)));
        let generators: Vec<_> = self.symbols().into_iter().filter_map(named).gather();
        let term = |(monomial, c): &(crate::algebra::Monomial, Scalar)| {
            let start = (monomial.clone(), convert(&self.scalars, c, scalars)?);
            Ok(generators.iter().fold(start, |(monomial, c), (symbol, a)| {
                (monomial.without(symbol), scalars.mul(&c, &scalars.pow(a, monomial.exponent(symbol) as u64)))
            }))
        };
        let part = |f: &MPoly| Ok(ring.collect(f.terms().iter().map(term).gather::<Result<Vec<_>>>()?));
        let fraction = self.cleared();
        let (numerator, denominator): (Result<MPoly>, Result<MPoly>) =
            (part(&fraction.numerator), part(&fraction.denominator));
        let denominator = denominator?;
        if denominator.is_zero() {
            bail!("the denominator is zero over {}", scalars.field().map_or("Q".to_string(), Gf::to_string));
        }
        Ok(Formula { scalars: scalars.clone(), fraction: Fractions(ring).fraction(numerator?, denominator) })
    }

    /// Over Q, a true fraction with integer coefficients: 1/(7x + 1) must have a value modulo 7.
    pub fn cleared(&self) -> Fraction<MPoly> {
        if self.scalars.field().is_some() || self.as_polynomial().is_some() {
            return self.fraction.clone();
        }
        let terms = self.fraction.numerator.terms().iter().chain(self.fraction.denominator.terms());
        let denominators = terms.filter_map(|(_, c)| c.as_rational()).map(|c| c.denominator());
        let multiple = denominators.fold(num_bigint::BigInt::from(1), |lcm, d| num_integer::Integer::lcm(&lcm, d));
        self.fraction.map(|f| self.ring().0.scale(f, &Scalar::Rational(multiple.clone().into())))
    }
}

impl From<Formula> for Value {
    fn from(formula: Formula) -> Value {
        Value::Formula(Arc::new(formula))
    }
}

impl Value {
    pub fn dense(scalars: &Scalars, f: &Poly<Scalar>, symbol: &Symbol) -> Value {
        Formula::polynomial(scalars, MPolyRing(scalars).sparse(f, symbol)).into()
    }

    pub fn poly(field: &Gf, f: &Poly<Fe>, symbol: &Symbol) -> Value {
        Formula::over_field(field, &Fractions(PolyRing(field)).whole(f.clone()), symbol).into()
    }

    /// A number, an element, a polynomial or a fraction.
    pub fn as_formula(&self) -> Option<Arc<Formula>> {
        if let Value::Formula(formula) = self {
            return Some(formula.clone());
        }
        let (scalars, c) = self.as_scalar()?;
        Some(Arc::new(Formula::polynomial(&scalars, MPolyRing(&scalars).constant(c))))
    }

    /// The same value over other scalars, lists element by element: what `K(value)` gives.
    pub fn over(&self, scalars: &Scalars) -> Result<Value> {
        let from = self.scalars();
        if from.as_ref() == Some(scalars) {
            return Ok(self.clone());
        }
        let all = |items: &[Scalar]| {
            items.iter().map(|a| convert(from.as_ref().unwrap_or(scalars), a, scalars)).gather::<Result<Vec<_>>>()
        };
        Ok(match self {
            Value::Formula(formula) => {
                let moved = formula.over(scalars)?;
                let is_element = |symbol: &&Symbol| scalars.field().is_some_and(|k| k.named(symbol.name()).is_some());
                match moved.as_constant().filter(|_| formula.symbols().iter().all(is_element)) {
                    Some(constant) => Value::scalar(scalars, constant),
                    None => moved.into(),
                }
            }
            Value::Series(series) => {
                let terms = PolyRing(scalars).poly(all(series.terms.coefficients())?);
                Series { scalars: scalars.clone(), terms, ..Series::clone(series) }.into()
            }
            Value::Matrix(matrix) => {
                let rows = matrix.entries.rows().iter().map(|row| all(row)).gather::<Result<_>>()?;
                Value::Matrix(Arc::new(ScalarMatrix {
                    scalars: scalars.clone(),
                    entries: crate::algebra::Matrix::from_rows(rows),
                }))
            }
            Value::ProductPoint(_) => self.unpacked().over(scalars)?,
            Value::List(list) => Value::try_list(list.items().iter().map(|item| item.over(scalars)))?,
            _ => match self.as_scalar() {
                Some((from, a)) => Value::scalar(scalars, convert(&from, &a, scalars)?),
                None => bail!("expected a number or a polynomial, and this is {}", self.kind()),
            },
        })
    }

    /// Over `field`, into which it must move along an embedding, or down one.
    pub fn formula_into(&self, field: &Gf) -> Result<Arc<Formula>> {
        let moved = self.over(&Scalars::Finite(field.clone()))?;
        moved.as_formula().ok_or_else(|| error!("expected a number or a polynomial, and this is {}", self.kind()))
    }

    pub fn common_field(values: &mut dyn Items<&Value>) -> Result<Scalars> {
        let mut common = Scalars::Rationals;
        for value in values {
            if !matches!(value, Value::Element(field, _) if Some(field) == common.field()) {
                common = common_scalars(&common, &value.scalars().unwrap_or(Scalars::Rationals))?;
            }
        }
        Ok(common)
    }

    /// All the values over their common field.
    pub fn unify(values: &[Value]) -> Result<(Scalars, Vec<Value>)> {
        let scalars = Value::common_field(&mut values.iter())?;
        let moved = values.iter().map(|value| value.over(&scalars)).gather::<Result<_>>()?;
        Ok((scalars, moved))
    }
}
