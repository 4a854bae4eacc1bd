//! Equality and order.

use std::cmp::Ordering;

use super::geometry;
use crate::isogeny::{Variety, VarietyPoint};
use crate::lang::syntax::ast::{Operator, Relation};
use crate::lang::{Value, binary};
use crate::runtime::error::{Error, Result};
use crate::runtime::items::Gather;

/// Values that could not be equal whatever they held, such as elements of unrelated fields, are an error.
pub fn equal(a: &Value, b: &Value) -> Result<bool> {
    crate::runtime::interrupt::poll();
    if let (Some(a), Some(b)) = (a.as_list(), b.as_list()) {
        return all_equal(a.items(), b.items());
    }
    let is_algebraic = |value: &Value| value.scalars().is_some() && !matches!(value, Value::Matrix(_));
    Ok(match (a, b) {
        (Value::Number(a), Value::Number(b)) => a == b,
        (Value::Element(k, a), Value::Element(other, b)) if k == other => a == b,
        (Value::Series(_), _) | (_, Value::Series(_)) => {
            matches!(binary(Operator::Subtract, a, b)?, Value::Series(difference) if difference.terms.is_zero())
        }
        _ if is_algebraic(a) && is_algebraic(b) => {
            let moved = Value::unify(&[a.clone(), b.clone()])?.1;
            moved[0].as_formula().zip(moved[1].as_formula()).is_some_and(|(a, b)| a.fraction == b.fraction)
        }
        (point @ Value::ProductPoint(_), n @ Value::Number(_))
        | (n @ Value::Number(_), point @ Value::ProductPoint(_)) => {
            equal(point, &Value::list([n.clone(), n.clone()])?)?
        }
        (Value::Nothing, Value::Nothing) => true,
        (Value::Bool(a), Value::Bool(b)) => a == b,
        (Value::Text(a), Value::Text(b)) => a == b,
        (Value::Record(names, a), Value::Record(others, b)) => {
            let matching = |name| Some(b.items()[others.iter().position(|other| other == name)?].clone());
            match names.iter().map(matching).gather::<Option<Vec<_>>>() {
                Some(b) if names.len() == others.len() => all_equal(a.items(), &b)?,
                _ => false,
            }
        }
        (Value::Dictionary(a), Value::Dictionary(b)) => {
            let matching: Option<Vec<Value>> = a.keys().iter().map(|key| b.get(key).cloned()).gather();
            a.keys().len() == b.keys().len()
                && matching.map_or(Ok(false), |matching| all_equal(a.values(), &matching))?
        }
        (Value::Field(a), Value::Field(b)) => a == b,
        (Value::Curve(a), Value::Curve(b)) => a == b,
        (Value::Jacobian(a), Value::Jacobian(b)) => a == b,
        (Value::Curve(curve), other) | (other, Value::Curve(curve)) if let Some(group) = other.as_group() => {
            curve == group.curve()
        }
        (Value::Product(a), Value::Product(b)) => a == b,
        (Value::OverQ(a), Value::OverQ(b)) if let Some(is_equal) = a.equals(b) => is_equal,
        // Values of one kind differ if their fields do.
        (Value::OverQ(_), _) | (_, Value::OverQ(_)) if a.kind() == b.kind() => false,
        _ => return geometry::equal(a, b),
    })
}

fn all_equal(a: &[Value], b: &[Value]) -> Result<bool> {
    a.iter().zip(b).try_fold(a.len() == b.len(), |same, (a, b)| Ok(same && equal(a, b)?))
}

/// The order of numbers and of strings.
pub fn order(a: &Value, b: &Value) -> Result<Ordering> {
    let number = |value: &Value| value.as_scalar()?.1.as_rational().cloned();
    match (a, b, number(a).zip(number(b))) {
        (_, _, Some((a, b))) => Ok(a.cmp(&b)),
        (Value::Text(a), Value::Text(b), _) => Ok(a.cmp(b)),
        (Value::Element(..), _, _) | (_, Value::Element(..), _) => {
            bail!("a finite field has no order"; "lift(a) is the integer that stands for a")
        }
        _ => bail!("{} and {} have no order", a.kind(), b.kind()),
    }
}

pub fn holds(relation: Relation, a: &Value, b: &Value) -> Result<bool> {
    if let (Relation::AtLeast | Relation::AtMost, Value::Divisor(..) | Value::Place(..)) = (relation, a) {
        return if relation == Relation::AtLeast { geometry::dominates(a, b) } else { geometry::dominates(b, a) };
    }
    Ok(match relation {
        Relation::Equal => equal(a, b)?,
        Relation::Unequal => !equal(a, b)?,
        Relation::Less => order(a, b)?.is_lt(),
        Relation::AtMost => order(a, b)?.is_le(),
        Relation::Greater => order(a, b)?.is_gt(),
        Relation::AtLeast => order(a, b)?.is_ge(),
        Relation::In => match (a, b) {
            (_, Value::ProductPoint(_)) => holds(relation, a, &b.unpacked())?,
            (_, Value::Dictionary(dictionary)) => dictionary.get(a).is_some(),
            (Value::Text(part), Value::Text(text)) => text.contains(&**part),
            (_, Value::List(list)) => {
                list.items().iter().try_fold(false, |found, item| Ok::<_, Error>(found || equal(a, item)?))?
            }
            (_, Value::Kernel(kernel)) if let Some(point) = a.as_point() => kernel.contains(&point)?,
            (_, Value::Jacobian(jacobian)) if let Some(point) = a.as_point() => {
                is_rational(&jacobian.clone().into(), &point)?
            }
            (_, Value::Product(product)) if let Some(point) = a.as_point() => is_rational(product, &point)?,
            _ => bail!(
                "`in` looks in a list, a dictionary, a string, a kernel or a Jacobian, and not for {} in {}",
                a.kind(),
                b.kind()
            ),
        },
    })
}

fn is_rational(variety: &Variety, point: &VarietyPoint) -> Result<bool> {
    let point = variety.adopt(point)?;
    Ok(variety.factors().iter().zip(point.classes()).all(|(factor, class)| factor.restrict(class).is_some()))
}

/// Whether a comparison of these looks as if it were meant in the group of an elliptic curve, though it is one of divisors.
pub fn mistakes_group_law(a: &Value, b: &Value) -> bool {
    let first = |list: &crate::lang::List, other: &Value| {
        list.items().first().is_some_and(|item| mistakes_group_law(item, other))
    };
    match (a, b) {
        (Value::List(list), other) | (other, Value::List(list)) => first(list, other),
        (Value::Divisor(curve, own), Value::Divisor(_, other)) => curve.genus() == 1 && own != other,
        (Value::Divisor(curve, _), Value::Place(..) | Value::Number(_))
        | (Value::Place(..) | Value::Number(_), Value::Divisor(curve, _))
        | (Value::Place(curve, _), Value::Number(_))
        | (Value::Number(_), Value::Place(curve, _)) => curve.genus() == 1,
        _ => false,
    }
}
