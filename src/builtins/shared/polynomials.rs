//! Arguments that are polynomials, and their valuations.

use num_bigint::{BigInt, BigUint};
use num_traits::{One, Zero};

use crate::algebra::{MPoly, MPolyRing, Ring, Scalars, euclid};
use crate::lang::{Call, Value};
use crate::runtime::error::Result;

pub fn polynomial(call: &Call, name: &str) -> Result<(Scalars, MPoly)> {
    let formula = call.value(name).as_formula();
    formula
        .and_then(|f| Some((f.scalars.clone(), f.as_polynomial()?.clone())))
        .ok_or_else(|| call.mismatch(name, "a polynomial"))
}

pub fn two_polynomials(call: &Call, names: [&str; 2]) -> Result<(Scalars, [MPoly; 2])> {
    names.iter().try_for_each(|name| polynomial(call, name).map(drop))?;
    let (scalars, moved) = Value::unify(&names.map(|name| call.value(name).clone()))?;
    Ok((scalars, [0, 1].map(|i| moved[i].as_formula().expect("it was one before").fraction.numerator.clone())))
}

/// `valuation(f, P)` for a number at an integer, or a fraction at a polynomial.
pub fn formal_valuation(call: &Call) -> Result<Value> {
    let infinite = || call.read("f", |_| bail!("the valuation of zero is infinite"; "test for zero first"));
    if let (Value::Number(n), Value::Number(_)) = (call.value("f"), call.value("P")) {
        let Some(p) = call.get::<BigInt>("P")?.to_biguint().filter(|p| *p > BigUint::one()) else {
            return call.read("P", |_| bail!("a valuation is at an integer of at least 2"));
        };
        if n.numerator().is_zero() {
            return infinite();
        }
        let [above, below] = [n.numerator(), n.denominator()].map(|part| euclid::valuation(part.magnitude(), &p));
        return Ok(Value::integer(above as i64 - below as i64));
    }
    if call.value("f").as_formula().is_none() {
        return Err(call.mismatch("P", "a point or a place"));
    }
    let (scalars, moved) = Value::unify(&["f", "P"].map(|name| call.value(name).clone()))?;
    let [f, p] = [0, 1].map(|index| moved[index].as_formula());
    let (Some(f), Some(p)) = (f, p.as_ref().and_then(|p| p.as_polynomial()).filter(|p| p.degree() > 0)) else {
        return Err(call.mismatch("P", "a place, or a polynomial that is not constant"));
    };
    if f.fraction.numerator.is_zero() {
        return infinite();
    }
    let ring = MPolyRing(&scalars);
    let of = |part: &MPoly| euclid::multiplicity(part, p, &|a, b| ring.divide_exactly(a, b), &|a| ring.square(a)).0;
    Ok(Value::integer(of(&f.fraction.numerator) as i64 - of(&f.fraction.denominator) as i64))
}
