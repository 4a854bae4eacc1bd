//! Operators and equality on divisors, functions, classes, cycles and maps.

use std::sync::Arc;

use num_traits::ToPrimitive;

use super::operators::whole;
use crate::algebra::{Fractions, MPoly, MPolyRing, Ring, Scalars, Symbol};
use crate::lang::Value::{self, *};
use crate::lang::syntax::ast::Operator::{self as Sign, *};
use crate::lang::{Formula, common_scalars};
use crate::runtime::error::Result;
use crate::runtime::limits;
use crate::{curve, functions, isogeny};

fn curve_of(value: &Value) -> Option<&curve::Curve> {
    if let Place(curve, _) | Divisor(curve, _) | CurveFunction(curve, _) = value { Some(curve) } else { None }
}

/// The curve of the two values that extends the other's.
fn common_curve(a: &Value, b: &Value) -> Result<curve::Curve> {
    match (curve_of(a), curve_of(b)) {
        (Some(c), Some(d)) if !c.extends(d) && !d.extends(c) => bail!("these lie on different curves: {c} and {d}"),
        (Some(c), Some(d)) => Ok(if c.extends(d) { c } else { d }.clone()),
        (c, d) => c.or(d).cloned().ok_or_else(|| error!("neither value lies on a curve")),
    }
}

/// A place, a divisor or 0, on a curve that extends its own.
pub fn divisor_on(curve: &curve::Curve, value: &Value) -> Result<curve::Divisor> {
    match value {
        Place(own, _) | Divisor(own, _) if !curve.extends(own) => bail!("this lies on another curve, {own}"),
        Place(own, place) => curve.lift_divisor(own, &place.clone().into()),
        Divisor(own, divisor) => curve.lift_divisor(own, divisor),
        _ if value.as_integer() == Some(0.into()) => Ok(curve::Divisor::default()),
        _ => bail!("expected a point or a divisor, and this is {}", value.kind()),
    }
}

/// A function on the curve or on one that it extends, or a formula in its coordinates.
pub fn curve_function(curve: &curve::Curve, value: &Value) -> Result<curve::CurveFunction> {
    let field = curve.field();
    let functions = curve.functions();
    match value {
        CurveFunction(own, f) if curve.extends(own) => return Ok(f.map(&|c| field.embed_poly(own.field(), c))),
        CurveFunction(own, _) => bail!("this function lies on another curve, {own}"),
        _ => {}
    }
    let formula = value.formula_into(field)?;
    let [_, y] = curve.coordinate_functions();
    let ordinate = curve.ordinate_symbol();
    let is_abscissa =
        |symbol: &&Symbol| *symbol == curve.symbol() || (**symbol == Symbol::x() && ordinate != Symbol::x());
    if let Some(symbol) = formula.symbols().into_iter().find(|symbol| !is_abscissa(symbol) && **symbol != ordinate) {
        bail!("the coordinates of the curve are {} and {ordinate}, and this has the symbol {symbol}", curve.symbol());
    }
    let part = |f: &MPoly| {
        check_height(f.degree().saturating_mul(if f.degree_in(&ordinate) > 1 {
            y.height().max(curve.genus() + 1)
        } else {
            1
        }))?;
        let ring = formula.ring().0;
        let in_x = |c: &MPoly| {
            let terms =
                c.terms().iter().map(|(monomial, c)| curve.polys().monomial(c.finite().clone(), monomial.degree()));
            functions.polynomial(&terms.fold(curve.polys().zero(), |sum, term| curve.polys().add(&sum, &term)))
        };
        Ok(crate::algebra::PolyRing(&ring).evaluate_in(&ring.in_symbol(f, &ordinate), &functions, in_x, &y))
    };
    let (numerator, denominator): (Result<_>, Result<_>) =
        (part(&formula.fraction.numerator), part(&formula.fraction.denominator));
    functions.div(&numerator?, &denominator?).ok_or_else(|| error!("the denominator is zero on the curve"))
}

fn check_height(height: usize) -> Result<()> {
    if height > limits::FACTOR_DEGREE {
        bail!("a function on a curve has degree at most {} in x", limits::FACTOR_DEGREE);
    }
    Ok(())
}

impl Value {
    /// A function on a curve as a fraction in its coordinates.
    pub fn in_coordinates(curve: &curve::Curve, f: &curve::CurveFunction) -> Value {
        let scalars = Scalars::Finite(curve.field().clone());
        let f = curve.in_coordinates(f);
        let fraction = crate::algebra::Fraction {
            numerator: curve.bivariate(&f.numerator),
            denominator: curve.bivariate(&[f.denominator]),
        };
        Formula { fraction, scalars }.into()
    }

    pub fn divisor(curve: &curve::Curve, divisor: curve::Divisor) -> Result<Value> {
        if divisor.height() > limits::MULTIPLICITY {
            bail!("a multiplicity in a divisor is at most {}", limits::MULTIPLICITY; "classes take any multiple: n*J(P)");
        }
        Ok(Divisor(curve.clone(), Arc::new(divisor)))
    }

    pub fn multivariate(field: &crate::algebra::Gf, f: MPoly) -> Value {
        let scalars = Scalars::Finite(field.clone());
        Formula { fraction: Fractions(MPolyRing(&scalars)).whole(f), scalars }.into()
    }

    /// A function on this Jacobian or a base change of it, or a constant.
    pub fn function_on(&self, jacobian: &curve::Jacobian) -> Result<functions::Function> {
        if let Function(function) = self {
            return jacobian.join(function.jacobian()).map(|_| functions::Function::clone(function));
        }
        let Some(scalars) = self.scalars() else {
            bail!("expected a function on a Jacobian or a constant, and this is {}", self.kind())
        };
        // A constant from an extension enlarges the field of the function.
        let field = match scalars.field() {
            Some(field) if field.degree() > jacobian.field().degree() && field.contains(jacobian.field()) => {
                field.clone()
            }
            _ => common_scalars(&Scalars::Finite(jacobian.field().clone()), &scalars)?
                .field()
                .unwrap_or(jacobian.field())
                .clone(),
        };
        Ok(functions::Function::constant(&jacobian.base_change(&field)?, self.formula_into(&field)?.element()?))
    }
}

fn on_curve(sign: Sign, a: &Value, b: &Value) -> Result<Value> {
    let curve = common_curve(a, b)?;
    let functions = curve.functions();
    let f = curve_function(&curve, a)?;
    let result = if sign == Power {
        let n = whole(b, "an exponent")?;
        check_height(n.magnitude().to_usize().unwrap_or(usize::MAX).saturating_mul(f.height() + curve.genus() + 1))?;
        functions.pow_signed(&f, &n)
    } else {
        let g = curve_function(&curve, b)?;
        match sign {
            Add => Some(functions.add(&f, &g)),
            Subtract => Some(functions.sub(&f, &g)),
            Multiply => Some(functions.mul(&f, &g)),
            _ => functions.div(&f, &g),
        }
    };
    let result = result.ok_or_else(|| error!("division by the zero function"))?;
    check_height(result.height()).map(|()| CurveFunction(curve.clone(), Arc::new(result)))
}

fn on_jacobian(sign: Sign, jacobian: &curve::Jacobian, a: &Value, b: &Value) -> Result<functions::Function> {
    let f = a.function_on(jacobian)?;
    match sign {
        Power => f.pow(&whole(b, "an exponent")?),
        Add => f.add(&b.function_on(jacobian)?),
        Subtract => f.add(&b.function_on(jacobian)?.neg()),
        Multiply => f.mul(&b.function_on(jacobian)?),
        _ => f.mul(&b.function_on(jacobian)?.pow(&(-1).into())?),
    }
}

/// A map, or an integer as one with the ends of `model`. Only zero serves between different varieties.
fn map_beside(value: &Value, model: &isogeny::Isogeny) -> Result<Option<isogeny::Isogeny>> {
    match value.as_integer() {
        None => Ok(value.as_map()),
        Some(n) if n.bits() == 0 => model.times(&n).map(Some),
        Some(n) if *model.domain() == model.codomain() => {
            isogeny::Isogeny::identity(model.domain()).times(&n).map(Some)
        }
        Some(_) => bail!(
            "an integer is a map from a variety to itself, and this map ends on another, {}",
            model.codomain().described()
        ),
    }
}

/// Two maps, or a map and an integer.
fn two_maps(a: &Value, b: &Value) -> Result<Option<(isogeny::Isogeny, isogeny::Isogeny)>> {
    let Some(model) = a.as_map().or_else(|| b.as_map()) else { return Ok(None) };
    Ok(map_beside(a, &model)?.zip(map_beside(b, &model)?))
}

fn on_maps(sign: Sign, a: &Value, b: &Value) -> Result<Option<isogeny::Isogeny>> {
    match (sign, a.as_map(), b.as_map()) {
        (Multiply, Some(second), Some(first)) => second.after(&first).map(Some),
        (Multiply, Some(map), None) => map.times(&whole(b, "the multiplier of a map")?).map(Some),
        (Multiply, None, Some(map)) => map.times(&whole(a, "the multiplier of a map")?).map(Some),
        (Add, ..) => two_maps(a, b)?.map(|(a, b)| a.add(&b)).transpose(),
        _ => two_maps(a, b)?.map(|(a, b)| a.add(&b.times(&(-1).into())?)).transpose(),
    }
}

/// `None` if the operator means nothing for these.
pub fn apply(sign: Sign, a: &Value, b: &Value) -> Result<Option<Value>> {
    let unit = if sign == Subtract { -1 } else { 1 };
    Ok(Some(match (sign, a, b) {
        (Remainder, ..) => return Ok(None),
        (Multiply, Isogeny(_) | Isomorphism(_), Class(_) | ProductPoint(_)) => {
            bail!("a map does not multiply a point"; "apply it: phi(P)")
        }
        (Add | Subtract, Class(a), Class(b)) => {
            let jacobian = a.jacobian().join(b.jacobian())?;
            let (a, b) = (jacobian.lift(a), jacobian.lift(b));
            Class(if sign == Add { a.add(&b) } else { a.sub(&b) })
        }
        (Multiply, Class(class), n) | (Multiply, n, Class(class)) => {
            Class(class.times(&whole(n, "the multiplier of a class")?))
        }
        (Add | Subtract, Cycle(a), Cycle(b)) => {
            Cycle(Arc::new(a.lift(&a.jacobian().join(b.jacobian())?).plus(&unit.into(), b)))
        }
        (Multiply, Cycle(cycle), n) | (Multiply, n, Cycle(cycle)) => {
            Cycle(Arc::new(cycle.times(&whole(n, "the multiplier of a cycle")?)))
        }
        (Add | Subtract, Place(..) | Divisor(..), Place(..) | Divisor(..)) => {
            let curve = common_curve(a, b)?;
            Value::divisor(&curve, divisor_on(&curve, a)?.plus(unit, &divisor_on(&curve, b)?))?
        }
        (Multiply, divisor @ (Place(curve, _) | Divisor(curve, _)), n)
        | (Multiply, n, divisor @ (Place(curve, _) | Divisor(curve, _))) => {
            let n = whole(n, "the multiplier of a divisor")?.to_i32().map_or(1 << 31, i64::from);
            Value::divisor(curve, divisor_on(curve, divisor)?.times(n))?
        }
        (_, CurveFunction(..), _) | (Add | Subtract | Multiply | Divide, _, CurveFunction(..)) => on_curve(sign, a, b)?,
        (_, Function(f), _) | (Add | Subtract | Multiply | Divide, _, Function(f)) => {
            on_jacobian(sign, f.jacobian(), a, b)?.into()
        }
        (Multiply, Operator(a), Operator(b)) => Operator(Arc::new(a.after(b)?)),
        (Multiply, Operator(own), c) | (Multiply, c, Operator(own)) => {
            let multiplier = own.multiplier.mul(&c.function_on(own.multiplier.jacobian())?)?;
            Operator(Arc::new(functions::Operator { multiplier, shift: own.shift.clone() }))
        }
        (Power, Operator(operator), n) => Operator(Arc::new(operator.pow(&whole(n, "an exponent")?)?)),

        (Multiply, Isomorphism(second), Isomorphism(first)) => Isomorphism(Arc::new(second.after(first)?)),
        (Power, Isomorphism(map), n) => Isomorphism(Arc::new(map.pow(&whole(n, "an exponent")?)?)),
        (Power, Isogeny(map), n) => Isogeny(map.pow(&whole(n, "an exponent")?)?),
        (Add | Subtract | Multiply, Isogeny(_) | Isomorphism(_), _)
        | (Add | Subtract | Multiply, _, Isogeny(_) | Isomorphism(_)) => {
            return on_maps(sign, a, b).map(|map| map.map(Isogeny));
        }
        _ => return Ok(None),
    }))
}

fn difference(a: &Value, b: &Value) -> Result<curve::Divisor> {
    let curve = common_curve(a, b)?;
    Ok(divisor_on(&curve, a)?.plus(-1, &divisor_on(&curve, b)?))
}

/// Whether a − b is an effective divisor.
pub fn dominates(a: &Value, b: &Value) -> Result<bool> {
    Ok(difference(a, b)?.terms().all(|(_, n)| n > 0))
}

pub fn equal(a: &Value, b: &Value) -> Result<bool> {
    Ok(match (a, b) {
        (Place(..) | Divisor(..), _) | (_, Place(..) | Divisor(..)) => difference(a, b)?.height() == 0,
        (CurveFunction(..), _) | (_, CurveFunction(..)) => {
            let curve = common_curve(a, b)?;
            curve_function(&curve, a)? == curve_function(&curve, b)?
        }
        (Class(a), Class(b)) => {
            let b = a.jacobian().adopt(b)?;
            b.jacobian().adopt(a)?.reduced() == b.reduced()
        }
        (Class(class), n) | (n, Class(class)) if n.as_integer() == Some(0.into()) => class.is_zero(),
        (Cycle(a), Cycle(b)) => {
            a.lift(&a.jacobian().join(b.jacobian())?).plus(&(-1).into(), b).terms().next().is_none()
        }
        (Function(f), _) | (_, Function(f)) => a.function_on(f.jacobian())?.equals(&b.function_on(f.jacobian())?)?,
        (Operator(a), Operator(b)) => {
            equal(&Class(a.shift.clone()), &Class(b.shift.clone()))? && a.multiplier.equals(&b.multiplier)?
        }
        (Operator(own), c) | (c, Operator(own)) => {
            own.multiplier.equals(&c.function_on(own.multiplier.jacobian())?)? && own.shift.is_zero()
        }
        (Kernel(a), Kernel(b)) => a.equals(b)?,
        (Quotient(a), Quotient(b)) => a.kernel.equals(&b.kernel)?,
        (Isomorphism(a), Isomorphism(b)) => a == b,
        _ if let Some((a, b)) = two_maps(a, b)? => a.equals(&b)?,
        _ => bail!("{} cannot be compared with {}", a.kind(), b.kind()),
    })
}
