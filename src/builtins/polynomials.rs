//! Polynomials, fractions and power series.

use std::sync::Arc;

use num_traits::ToPrimitive;

use super::shared::{polynomial, two_polynomials};
use super::{Call, Topic};
use crate::algebra::{Fe, Gf, MPolyRing, Poly, PolyRing, Ring, Scalar, Scalars, Symbol, integer_gcd, primes};
use crate::lang::{Builtin, Formula, Operator, Series, Value, arithmetic, binary};
use crate::runtime::error::Result;
use crate::runtime::items::Gather;
use crate::runtime::limits;

pub static TOPIC: Topic = Topic {
    title: "Polynomials, fractions and series",
    uses_demo: false,
    builtins: &[
        Builtin {
            usage: "polynomial(coefficients) | polynomial(coefficients, symbol)",
            about: "The polynomial with these coefficients, constant term first, in x or another symbol.",
            paper: "",
            example: "polynomial([4, 7, 0, 1])",
            body: |call| {
                let given: Vec<Value> = call.get("coefficients")?;
                if given.iter().any(|c| c.as_formula().is_none()) {
                    return Err(call.mismatch("coefficients", "a list of numbers or field elements"));
                }
                if given.len() > crate::runtime::limits::DEGREE + 1 {
                    bail!("the degree is above {}, which is the limit", crate::runtime::limits::DEGREE);
                }
                let (symbol, (scalars, given)) =
                    (call.optional("symbol")?.unwrap_or_else(Symbol::x), Value::unify(&given)?);
                if let Some(constants) = given.iter().map(|c| Some(c.as_scalar()?.1)).gather() {
                    return Ok(Value::dense(&scalars, &PolyRing(&scalars).poly(constants), &symbol));
                }
                let (variable, zero) = (Formula::symbol(&symbol).into(), Value::integer(0));
                given
                    .iter()
                    .rev()
                    .try_fold(zero, |sum, c| binary(Operator::Add, &binary(Operator::Multiply, &sum, &variable)?, c))
            },
        },
        Builtin {
            usage: "coefficients(f) | coefficients(f, symbol)",
            about: "The coefficients of a polynomial or series, constant term first. With a symbol, they are polynomials \
                in the other symbols.",
            paper: "",
            example: "coefficients(x^2 + 3)\ncoefficients(x^2*y + y + 1, y)",
            body: coefficients,
        },
        Builtin {
            usage: "degree(value) | degree(value, symbol)",
            about: "The degree of a polynomial, in all its symbols or in one, and -1 for zero. Also the degree of a field \
                over its prime field, and that of a place, a divisor, a cycle or an isogeny.",
            paper: "",
            example: "degree(x^2*y)\ndegree(x^2*y, y)",
            body: degree,
        },
        Builtin {
            usage: "numerator(f)",
            about: "The numerator of a number or fraction in lowest terms.",
            paper: "",
            example: "numerator((x^2 - 1)/(x^2 + x))",
            body: |call| part(call, 0),
        },
        Builtin {
            usage: "denominator(f)",
            about: "The denominator of a number or fraction in lowest terms. It is positive, or has leading coefficient 1.",
            paper: "",
            example: "denominator(GF(7)(1)/(2*x + 1))",
            body: |call| part(call, 1),
        },
        Builtin {
            usage: "subs(f, symbol, value)",
            about: "A polynomial or fraction with a value in place of one symbol; a list entry by entry.",
            paper: "",
            example: "subs(x^2 + y, x, y + 1)",
            body: |call| substitute(call, call.value("f"), &[(call.get("symbol")?, call.value("value").clone())]),
        },
        Builtin {
            usage: "derivative(f) | derivative(f, symbol)",
            about: "The derivative of a polynomial, a fraction or a series.",
            paper: "",
            example: "derivative(1/x)\nderivative(x*y^2, y)",
            body: derivative,
        },
        Builtin {
            usage: "gcd(a, b)",
            about: "The greatest common divisor of two integers, or of two polynomials with leading coefficient 1.",
            paper: "",
            example: "gcd(x^2 - y^2, x^2 + x*y)",
            body: |call| {
                if let (Value::Number(_), Value::Number(_)) = (call.value("a"), call.value("b")) {
                    return Ok(Value::integer(integer_gcd(&call.get("a")?, &call.get("b")?)));
                }
                let (scalars, [a, b]) = two_polynomials(call, ["a", "b"])?;
                Ok(Formula::polynomial(&scalars, MPolyRing(&scalars).gcd(&a, &b)).into())
            },
        },
        Builtin {
            usage: "resultant(f, g)",
            about: "The resultant of two polynomials in the same symbol.",
            paper: "",
            example: "resultant(x^2 + 1, x - 2)",
            body: |call| {
                let (scalars, [f, g]) = two_polynomials(call, ["f", "g"])?;
                if (&f.symbols() | &g.symbols()).len() > 1 {
                    bail!("the resultant needs two polynomials in one symbol");
                }
                let [f, g] = [f, g].map(|f| MPolyRing(&scalars).dense(&f));
                let resultant = PolyRing(&scalars).resultant(&f, &g).filter(|_| !f.is_zero() && !g.is_zero());
                Ok(Value::scalar(&scalars, resultant.unwrap_or_else(|| scalars.zero())))
            },
        },
        Builtin {
            usage: "discriminant(f)",
            about: "The discriminant of a non-constant polynomial in one symbol. For a curve y² + hy = f of genus g, that of \
                the model: 16^g times that of f + h²/4 as a form of degree 2g + 2, which also has a value in characteristic 2.",
            paper: "",
            example: "discriminant(2*x^2 + 3*x + 5)\ndiscriminant(curve(GF(2^61 - 1), 2*x^5 + 1))",
            body: |call| {
                if let Ok(curve) = &call.get::<crate::curve::Curve>("f") {
                    return Ok(Value::element(curve.field(), &call.read("f", |_| crate::curve::discriminant(curve))?));
                }
                let (scalars, [f, _]) = two_polynomials(call, ["f", "f"])?;
                if f.symbols().len() != 1 {
                    bail!("the discriminant needs a non-constant polynomial in one symbol");
                }
                let discriminant = PolyRing(&scalars).discriminant(&MPolyRing(&scalars).dense(&f));
                Ok(Value::scalar(&scalars, discriminant.expect("the scalars are a field")))
            },
        },
        Builtin {
            usage: "is_proportional(f, g)",
            about: "Whether each of two polynomials, fractions or lists is a non-zero constant times the other.",
            paper: "",
            example: "is_proportional(2*x + 4, 3*x + 6)",
            body: is_proportional,
        },
        Builtin {
            usage: "factor(f)",
            about: "The monic irreducible factors of a polynomial in one symbol over a finite field, or the primes of a \
                positive integer, as a list of [factor, multiplicity].",
            paper: "",
            example: "factor(GF(5)(x^4 - x^2))\nfactor(1008)",
            body: factor,
        },
        Builtin {
            usage: "roots(f)",
            about: "The distinct roots of a polynomial in its finite field.",
            paper: "",
            example: "roots(GF(13)(x^3 - 1))",
            body: |call| {
                let (field, f, _) = factorable(call)?;
                Value::elements(&field, &PolyRing(&field).roots(&f))
            },
        },
        Builtin {
            usage: "is_irreducible(f)",
            about: "Whether a polynomial in one symbol is irreducible over its finite field.",
            paper: "",
            example: "is_irreducible(GF(7)(x^2 + 1))",
            body: |call| {
                let (field, f, _) = factorable(call)?;
                Ok(Value::Bool(PolyRing(&field).is_irreducible(&PolyRing(&field).normalise(&f))))
            },
        },
        Builtin {
            usage: "O(power)",
            about: "The unknown tail of a power series. Arithmetic keeps track of the precision, and two series are equal \
                if they agree as far as both are known.",
            paper: "",
            example: "var t\n1/(1 - t + O(t^4))",
            body: |call| {
                let power: Arc<Formula> = call.get("power")?;
                let (Ok((f, Some(symbol))), [_]) = (power.univariate(), power.fraction.numerator.terms()) else {
                    return Err(call.mismatch("power", "a positive power of a symbol"));
                };
                Ok(Series {
                    terms: PolyRing(&power.scalars).zero(),
                    scalars: power.scalars.clone(),
                    symbol,
                    precision: f.degree(),
                }
                .into())
            },
        },
        Builtin {
            usage: "truncate(series)",
            about: "The known terms of a power series, as a polynomial.",
            paper: "",
            example: "truncate(1/(1 + x + O(x^3)))",
            body: |call| match call.value("series") {
                Value::Series(series) => Ok(Value::dense(&series.scalars, &series.terms, &series.symbol)),
                _ => Err(call.mismatch("series", "a power series")),
            },
        },
    ],
};

fn coefficients(call: &mut Call) -> Result<Value> {
    let scalars =
        |scalars: &Scalars, all: &[Scalar]| Value::list(all.iter().map(|c| Value::scalar(scalars, c.clone())));
    if let (Value::Series(series), false) = (call.value("f"), call.has("symbol")) {
        let all: Vec<_> =
            (0..series.precision).map(|n| PolyRing(&series.scalars).coefficient(&series.terms, n)).gather();
        return scalars(&series.scalars, &all);
    }
    let (field, f) = polynomial(call, "f")?;
    match call.optional::<Symbol>("symbol")? {
        Some(symbol) => {
            let parts = MPolyRing(&field).in_symbol(&f, &symbol);
            Value::list(parts.coefficients().iter().map(|part| Formula::polynomial(&field, part.clone()).into()))
        }
        None => {
            let dense = Formula::polynomial(&field, f)
                .univariate()
                .map_err(|error| error.help("name the symbol: coefficients(f, x)"))?;
            scalars(&field, dense.0.coefficients())
        }
    }
}

fn degree(call: &mut Call) -> Result<Value> {
    Ok(match call.value("value") {
        Value::Field(field) if !call.has("symbol") => Value::integer(field.degree()),
        Value::Place(curve, place) if !call.has("symbol") => Value::integer(curve.degree(place)),
        value
            if !call.has("symbol")
                && let Some(isogeny) = value.as_map() =>
        {
            Value::integer(isogeny.degree()?)
        }
        Value::Divisor(curve, divisor) if !call.has("symbol") => Value::integer(curve.degree_of(divisor)),
        Value::Cycle(cycle) if !call.has("symbol") => Value::integer(cycle.degree()),
        _ => match (polynomial(call, "value")?.1, call.optional::<Symbol>("symbol")?) {
            (f, _) if f.is_zero() => Value::integer(-1),
            (f, symbol) => Value::integer(symbol.map_or(f.degree(), |symbol| f.degree_in(&symbol))),
        },
    })
}

fn part(call: &Call, index: usize) -> Result<Value> {
    if let Value::Number(n) = call.value("f") {
        return Ok(Value::integer([n.numerator(), n.denominator()][index].clone()));
    }
    let f: Arc<Formula> = call.get("f")?;
    Ok(Formula::polynomial(&f.scalars, [&f.fraction.numerator, &f.fraction.denominator][index].clone()).into())
}

fn substitute(call: &Call, f: &Value, values: &[(Symbol, Value)]) -> Result<Value> {
    match (f.unpacked(), f.as_formula()) {
        (Value::List(list), _) => Value::try_list(list.items().iter().map(|item| substitute(call, item, values))),
        (_, Some(formula)) => arithmetic::substitute(&formula, values),
        _ => Err(call.mismatch("f", "a polynomial or a fraction")),
    }
}

fn derivative(call: &mut Call) -> Result<Value> {
    let symbol: Option<Symbol> = call.optional("symbol")?;
    if let Value::Series(series) = call.value("f") {
        if series.precision == 0 || symbol.is_some_and(|symbol| symbol != series.symbol) {
            bail!("this series has no such derivative");
        }
        return Ok(series.with(&PolyRing(&series.scalars).derivative(&series.terms), series.precision - 1).into());
    }
    let f: Arc<Formula> = call.get("f")?;
    if symbol.is_none() && f.symbols().len() > 1 {
        bail!("there are several symbols"; "name one: derivative(f, x)");
    }
    let symbol = symbol.or_else(|| f.symbols().pop_first().cloned()).unwrap_or_else(Symbol::x);
    let ring = f.ring().0;
    let n = &f.fraction.numerator;
    let d = &f.fraction.denominator;
    let numerator = calc!(ring; ring.derivative(n, &symbol) * d - n * ring.derivative(d, &symbol));
    Ok(Formula { fraction: f.ring().fraction(numerator, ring.square(d)), scalars: f.scalars.clone() }.into())
}

fn is_proportional(call: &mut Call) -> Result<Value> {
    let entries = |name: &str| {
        call.value(name).as_list().map_or_else(|| vec![call.value(name).clone()], |list| list.items().to_vec())
    };
    let (f, g) = (entries("f"), entries("g"));
    let moved = Value::unify(&[&f[..], &g[..]].concat())?.1;
    let all = moved
        .iter()
        .map(|value| value.as_formula().ok_or_else(|| error!("expected polynomials, and one is {}", value.kind())));
    let all = all.gather::<Result<Vec<_>>>()?;
    let pairs = all
        .iter()
        .zip(&all[f.len()..])
        .filter(|(a, b)| !a.fraction.numerator.is_zero() || !b.fraction.numerator.is_zero());
    let ratio = |(a, b): (&Arc<Formula>, &Arc<Formula>)| {
        let fraction = a.ring().div(&a.fraction, &b.fraction).filter(|ratio| !ratio.numerator.is_zero())?;
        Formula { scalars: a.scalars.clone(), fraction }.as_constant()
    };
    let ratios: Option<Vec<Scalar>> = pairs.map(ratio).gather();
    Ok(Value::Bool(f.len() == g.len() && ratios.is_some_and(|ratios| ratios.iter().all(|ratio| *ratio == ratios[0]))))
}

fn factorable(call: &Call) -> Result<(Gf, Poly<Fe>, Symbol)> {
    let Scalars::Finite(field) = polynomial(call, "f")?.0 else {
        bail!("this needs a polynomial over a finite field"; "move it into one first, as in GF(7)(f)");
    };
    match call.read("f", |f| f.formula_into(&field)?.dense())? {
        (f, _) if f.is_zero() => bail!("the polynomial is zero"),
        (f, _) if f.degree() > limits::FACTOR_DEGREE => {
            bail!("the degree is above {}, the limit for factoring", limits::FACTOR_DEGREE)
        }
        (f, symbol) => Ok((field, f, symbol.unwrap_or_else(Symbol::x))),
    }
}

fn factor(call: &mut Call) -> Result<Value> {
    if let Value::Number(n) = call.value("f") {
        let n = n
            .as_integer()
            .and_then(|n| n.to_biguint())
            .filter(|n| n.to_u8() != Some(0) && n.bits() <= limits::PRIME_BITS);
        let n =
            n.ok_or_else(|| error!("a number to factor is a positive integer of at most {} bits", limits::PRIME_BITS; "for a negative n, take abs(n)"))?;
        return Value::try_list(
            primes::factor(&n)?.into_iter().map(|(p, e)| Value::list([Value::integer(p), Value::integer(e)])),
        );
    }
    let (field, f, symbol) = factorable(call)?;
    Value::try_list(
        PolyRing(&field)
            .factor(&f)
            .iter()
            .map(|(g, e)| Value::list([Value::poly(&field, g, &symbol), Value::integer(*e)])),
    )
}
