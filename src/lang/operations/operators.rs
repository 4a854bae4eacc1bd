//! What the arithmetic operators do to each kind of value.

use std::sync::Arc;

use num_bigint::BigInt;

use super::geometry;
use crate::algebra::Ring;
use crate::isogeny::VarietyPoint;
use crate::lang::syntax::ast::Operator::{self, *};
use crate::lang::{Value, arithmetic};
use crate::runtime::error::Result;
use crate::runtime::items::Gather;
use crate::runtime::limits;

pub fn negate(a: &Value) -> Result<Value> {
    Ok(match a {
        Value::Class(class) => Value::Class(class.neg()),

        Value::ThetaCurve(curve) => Value::ThetaCurve(Arc::new(curve.neg())),
        _ => binary(Multiply, &Value::integer(-1), a).map_err(|_| error!("{} cannot be negated", a.kind()))?,
    })
}

/// The integer that scales or raises `target`.
pub fn whole(n: &Value, role: &str) -> Result<BigInt> {
    n.as_integer().ok_or_else(|| {
        let error = error!("{role} must be an integer, and this is {}", n.kind());
        if matches!(n, Value::Element(..)) { error.help("lift(a) is the integer that stands for a") } else { error }
    })
}

/// The commonest cases, which need no common field and meet no limit.
#[inline]
fn plain(operator: Operator, a: &Value, b: &Value) -> Option<Value> {
    match (a, b) {
        (Value::Number(a), Value::Number(b)) => {
            let (a, b) = (a.as_small()?, b.as_small()?);
            let result = match operator {
                Add => a.checked_add(b),
                Subtract => a.checked_sub(b),
                Multiply => a.checked_mul(b),
                Remainder if b > 0 => a.checked_rem_euclid(b),
                Power => a.checked_pow(b.try_into().ok()?),
                _ => None,
            };
            Some(Value::Number(BigInt::from(result?).into()))
        }
        (Value::Element(k, a), Value::Element(other, b)) if k == other => {
            let result = match operator {
                Add => k.add(a, b),
                Subtract => k.sub(a, b),
                Multiply => k.mul(a, b),
                _ => return None,
            };
            Some(Value::Element(k.clone(), result))
        }
        _ => None,
    }
}

#[inline]
pub fn binary(operator: Operator, a: &Value, b: &Value) -> Result<Value> {
    plain(operator, a, b).map_or_else(|| in_general(operator, a, b), Ok)
}

fn in_general(operator: Operator, a: &Value, b: &Value) -> Result<Value> {
    if a.scalars().is_some() && b.scalars().is_some() {
        return arithmetic::apply(operator, a, b);
    }
    if let Some(result) = geometry::apply(operator, a, b)? {
        return Ok(result);
    }
    Ok(match (operator, a, b) {
        (Add, Value::Text(a), Value::Text(b)) if a.len() + b.len() > limits::LENGTH => {
            bail!("this string would be longer than {} bytes, which is the limit", limits::LENGTH)
        }
        (Add, Value::Text(a), Value::Text(b)) => Value::text(format!("{a}{b}")),
        (Add | Subtract, Value::ProductPoint(_), Value::ProductPoint(_) | Value::List(_))
        | (Add | Subtract, Value::List(_), Value::ProductPoint(_)) => match [a, b].map(Value::as_list) {
            [Some(a), Some(b)] if a.items().len() == b.items().len() => {
                product_point([0, 1].map(|i| binary(operator, &a.items()[i], &b.items()[i])))?
            }
            _ => bail!("a point of a product adds to two classes"; "to put it in a list, write list + [point]"),
        },
        (Multiply, Value::ProductPoint(point), n @ Value::Number(_))
        | (Multiply, n @ Value::Number(_), Value::ProductPoint(point)) => {
            product_point([0, 1].map(|i| binary(Multiply, n, &Value::Class(point[i].clone()))))?
        }
        (Add, Value::List(a), Value::List(b)) => Value::list(a.items().iter().chain(b.items()).cloned())?,
        (Multiply, Value::Matrix(_), Value::List(vector)) => {
            let column =
                arithmetic::matrix(&vector.items().iter().map(|entry| vec![entry.clone()]).gather::<Vec<_>>())?;
            let Value::Matrix(image) = binary(Multiply, a, &column)? else {
                unreachable!("matrices multiply to a matrix")
            };
            Value::list(image.entries.rows().iter().map(|row| Value::scalar(&image.scalars, row[0].clone())))?
        }
        _ => {
            let error = error!("`{}` does not apply to {} and {}", operator.symbol(), a.kind(), b.kind());
            return Err(match (a, b) {
                (Value::List(_) | Value::ProductPoint(_), _) | (_, Value::List(_) | Value::ProductPoint(_)) => {
                    error.help("work entry by entry, as in [2*e for e in list]")
                }
                (Value::OverQ(_), _) | (_, Value::OverQ(_)) => {
                    error.help("maps add and compose over a finite field: take base_change(phi, GF(p))")
                }
                (Value::Text(_), _) | (_, Value::Text(_)) => error.help("string(value) is a value as text"),
                _ => error,
            });
        }
    })
}

fn product_point([first, second]: [Result<Value>; 2]) -> Result<Value> {
    match [first?, second?] {
        [Value::Class(first), Value::Class(second)] => Ok(VarietyPoint::new([first, second]).into()),
        _ => bail!("a point of a product adds to two classes"),
    }
}

/// The sum of a non-empty list, taken by halves so that long sums of monomials take quasi-linear time.
pub fn sum(terms: &[Value]) -> Result<Value> {
    crate::runtime::interrupt::poll();
    match terms {
        [only] => Ok(only.clone()),
        _ => binary(Add, &sum(&terms[..terms.len() / 2])?, &sum(&terms[terms.len() / 2..])?),
    }
}
