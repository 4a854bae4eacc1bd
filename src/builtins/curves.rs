//! Curves and their points.

use super::shared::curve_of;
use super::{Call, Topic};
use crate::algebra::{Fe, Gf, MPoly, MPolyRing, Poly, PolyRing, Ring, Scalars, Symbol};
use crate::curve::{Curve, Place};
use crate::lang::{Builtin, CALLED, Value};
use crate::runtime::error::Result;
use crate::runtime::items::{Gather, gathered};
use crate::runtime::limits;
use crate::runtime::sorting::Arrange;

pub static TOPIC: Topic = Topic {
    title: "Curves",
    uses_demo: false,
    builtins: &[
        Builtin {
            usage: "curve(K, f) | curve(K, f, h) | curve(value)",
            about: "The hyperelliptic curve y² + hy = f over any finite field, or over the rationals QQ in genus 1 and 2, which may also be given as the one \
                polynomial y² + hy − f. The degree may be odd or even, and f need not be monic. In characteristic 2 it is treated as a plane curve. With one argument, the curve \
                of a Jacobian, a class, a kernel or a divisor.",
            paper: "section 6.1",
            example: "curve(GF(7), x^5 - x + 1, x)",
            body: curve,
        },
        Builtin {
            usage: "plane_curve(K, F)",
            about: "The smooth curve with the plane model F(x, y) = 0, which must be absolutely irreducible. It may be singular, \
                and the characteristic may be 2. In a homogeneous F(x, y, z), z is set to 1; with other symbols, the \
                one that was declared last.",
            paper: "section 2.3",
            example: "genus(plane_curve(GF(2), x^3*y + y^3 + x))",
            body: plane_curve,
        },
        Builtin {
            usage: "C(x0, y0) | C(P)",
            about: "For a curve C: the point with these coordinates, or the one that stands for a point P of `elliptic_curve(C)`.",
            paper: "",
            example: "C = curve(GF(7), x^5 + 1)\nC(1, 3)",
            body: |call| {
                let curve: Curve = call.get(CALLED)?;
                if call.has("P") {
                    return call.read("P", |value| point_of_model(&curve, value));
                }
                let [x, y] =
                    ["x0", "y0"].map(|name| call.read(name, |value| value.formula_into(curve.field())?.element()));
                Ok(Value::Place(curve.clone(), curve.point(&x?, &y?)?))
            },
        },
        Builtin {
            usage: "equation(C)",
            about: "The polynomial f of y² + hy = f, or F for a plane curve. `hyperelliptic_polynomials` also gives h.",
            paper: "",
            example: "equation(curve(GF(7), x^5 - 1))",
            body: |call| {
                curve_of(call, "C").map(|curve| match curve.sides() {
                    Some([f, _]) => Value::poly(curve.field(), &f, curve.symbol()),
                    None => Value::multivariate(curve.field(), curve.bivariate(&curve.plane_equation())),
                })
            },
        },
        Builtin {
            usage: "genus(C)",
            about: "The genus of a curve, which is the dimension of its Jacobian.",
            paper: "",
            example: "genus(curve(GF(11), x^7 + 1))",
            body: |call| Ok(Value::integer(curve_of(call, "C")?.genus())),
        },
        Builtin {
            usage: "points(C) | points(C, x0)",
            about: "The rational points of a curve over a small field, those at infinity first. With x0, those that have \
                this first coordinate, over any field.",
            paper: "",
            example: "C = curve(GF(5), x^5 + x + 1)\npoints(C)\npoints(C, 0)",
            body: points,
        },
        Builtin {
            usage: "points_at_infinity(C)",
            about: "The places at infinity: one point for odd degree, and for even degree either [∞₊, ∞₋] or one place \
                of degree 2. On a plane curve, the poles of the coordinates. Entry i prints as `infinity[i]`.",
            paper: "",
            example: "points_at_infinity(curve(GF(7), x^6 + x + 1))",
            body: |call| {
                call.get::<Curve>("C").and_then(|curve| places(&curve, curve.places_at_infinity()?.into_iter()))
            },
        },
        Builtin {
            usage: "coordinates(P)",
            about: "[x, y] for an affine rational point, or for a non-zero point of an elliptic curve.",
            paper: "",
            example: "C = curve(GF(7), x^5 + 1)\ncoordinates(C(1, 3))",
            body: |call| {
                if let Value::Class(class) = call.value("P")
                    && class.jacobian().curve().is_group()
                {
                    let point = call.read("P", |_| {
                        class.coordinates().ok_or_else(|| error!("this is zero, the point at infinity"))
                    })?;
                    return Value::elements(class.field(), &point);
                }
                let (curve, place): (Curve, Place) = call.get("P")?;
                Value::elements(
                    curve.field(),
                    &curve.coordinates(&place).ok_or_else(|| error!("this is not an affine rational point"))?,
                )
            },
        },
        Builtin {
            usage: "hyperelliptic_polynomials(C)",
            about: "[f, h] for a curve y² + hy = f.",
            paper: "",
            example: "hyperelliptic_polynomials(curve(GF(2), y^2 + x*y + x^5 + 1))",
            body: |call| {
                let curve = curve_of(call, "C")?;
                let sides = call.read("C", |_| {
                    curve
                        .sides()
                        .ok_or_else(|| error!("this curve was given by a plane model"; "equation(C) is that model"))
                })?;
                Value::list(sides.map(|side| Value::poly(curve.field(), &side, curve.symbol())))
            },
        },
    ],
};

fn places(curve: &Curve, all: impl Iterator<Item = Place>) -> Result<Value> {
    Value::list(all.map(|place| Value::Place(curve.clone(), place)))
}

/// The point of a curve that a point of its elliptic curve stands for.
fn point_of_model(model: &Curve, value: &Value) -> Result<Value> {
    let Some(class) =
        value.as_point().map(|point| point.classes()[0].clone()).filter(|class| class.jacobian().curve().is_group())
    else {
        bail!("a point has two coordinates"; "write C(x0, y0)")
    };
    let (own, place) = (class.jacobian().curve(), class.place()?);
    let (curve, divisor) = match own.given_model().filter(|map| model.extends(map.domain())) {
        Some(map) => map.inverse().divisor(own, &place.into())?,
        None if own.extends(model) || model.extends(own) => (own.clone(), place.into()),
        None => bail!("this is a point of {own}, which was not made from this curve"),
    };
    Ok(Value::Place(curve.as_group(false), divisor.terms().next().expect("it is one point").0.clone()))
}

fn points(call: &mut Call) -> Result<Value> {
    let curve: Curve = call.get("C")?;
    let listed = |all: &mut dyn Iterator<Item = Place>| match call.value("C").as_group() {
        Some(group) => Value::try_list(all.map(|point| group.class_from_origin(&point.into()).map(Value::Class))),
        None => places(&curve, all),
    };
    if call.has("x0") {
        let x = call.read("x0", |value| value.formula_into(curve.field())?.element())?;
        let above = curve.places_over_first(&curve.polys().linear(&x))?;
        return listed(&mut above.into_iter().filter(|place| curve.degree(place) == 1));
    }
    if curve.field().order_up_to(limits::LENGTH / 10).is_none() {
        bail!("the field has more than {} elements, the limit for listing points", limits::LENGTH / 10;
            "points(C, x0) gives those with one abscissa, and random(C) a random one");
    }
    listed(&mut curve.points())
}

/// The coefficients of the powers of y in a polynomial in two symbols.
fn in_ordinate(field: &Gf, f: &MPoly, y: &Symbol) -> Vec<Poly<Fe>> {
    let ring = MPolyRing(&Scalars::Finite(field.clone()));
    let dense = |c: &MPoly| PolyRing(field).map(&ring.dense(c), |c| c.finite().clone());
    ring.in_symbol(f, y).coefficients().iter().map(dense).gather()
}

/// A form in three symbols, with z or else the last set to 1. The two that are left come with it.
fn dehomogenised(ring: MPolyRing, form: &MPoly) -> Result<(MPoly, Vec<Symbol>)> {
    let mut symbols: Vec<Symbol> = form.symbols().into_iter().cloned().gather();
    let z = symbols.remove(symbols.iter().position(|symbol| symbol.name() == "z").unwrap_or(2));
    if form.terms().iter().any(|(monomial, _)| monomial.degree() != form.degree()) {
        bail!("a plane model in three symbols must be homogeneous"; "give an affine one in two symbols, or a form in three");
    }
    if form.terms().iter().all(|(monomial, _)| monomial.exponent(&z) > 0) {
        bail!("the model is reducible: it contains the line {z} = 0"; "give one absolutely irreducible factor");
    }
    Ok((ring.collect(form.terms().iter().map(|(monomial, c)| (monomial.without(&z), c.clone()))), symbols))
}

fn plane_curve(call: &mut Call) -> Result<Value> {
    let field: Gf = call.get("K")?;
    call.read("F", |value| {
        let formula = value.formula_into(&field)?;
        let defaults = [Symbol::x(), Symbol::y()];
        let (f, symbols) = match (formula.as_polynomial(), formula.symbols()) {
            (Some(f), symbols) if symbols.iter().all(|symbol| defaults.contains(symbol)) => {
                (f.clone(), defaults.into())
            }
            (Some(f), symbols) if symbols.len() == 2 => (f.clone(), symbols.into_iter().cloned().gather()),
            (Some(form), symbols) if symbols.len() == 3 => dehomogenised(formula.ring().0, form)?,
            _ => bail!("a plane model is a polynomial in two symbols, or a homogeneous one in three"),
        };
        if f.degree() > 20 * limits::PLANE_DEGREE {
            bail!(
                "a plane model has degree at most {} in one coordinate and {} in the other",
                limits::PLANE_DEGREE,
                10 * limits::PLANE_DEGREE
            );
        }
        let symbols = [symbols[0].clone(), symbols[1].clone()];
        Curve::plane(&field, in_ordinate(&field, &f, &symbols[1]), symbols).map(Value::Curve)
    })
}

/// The curve c·(y² + hy − f) = 0, if the value is a polynomial in two symbols. Without y, the ordinate is the one of
/// lower degree.
fn of_whole_equation(field: &Gf, value: &Value) -> Result<Option<Curve>> {
    let formula = value.formula_into(field)?;
    let (Some(f), Ok(mut symbols)) = (formula.as_polynomial(), <[&Symbol; 2]>::try_from(gathered(formula.symbols())))
    else {
        return Ok(None);
    };
    symbols.arrange_by(|symbol| (**symbol != Symbol::y(), f.degree_in(symbol)));
    let ([y, x], polys) = (symbols, PolyRing(field));
    let parts = if f.degree_in(y) == 2 { in_ordinate(field, f, y) } else { Vec::new() };
    let Some(scale) = parts.last().filter(|c| c.degree() == 0).and_then(|c| field.inverse(&polys.leading(c))) else {
        bail!("this has both {x} and {y}, and is not of the form {y}^2 + h*{y} - f"; "plane_curve(K, F) takes any equation F = 0");
    };
    Curve::new(field, polys.neg(&polys.scale(&parts[0], &scale)), polys.scale(&parts[1], &scale), x.clone()).map(Some)
}

fn curve(call: &mut Call) -> Result<Value> {
    if call.has("value") {
        return Ok(Value::Curve(
            match call.value("value") {
                Value::Curve(curve)
                | Value::Place(curve, _)
                | Value::Divisor(curve, _)
                | Value::CurveFunction(curve, _) => curve,
                Value::Jacobian(jacobian) => jacobian.curve(),
                Value::Class(class) => class.jacobian().curve(),
                Value::Kernel(kernel) => return Value::curves(&kernel.variety()),
                Value::Formula(_) => bail!("the field is missing"; "write curve(K, f)"),
                _ => return Err(call.mismatch("value", "something that lies on a curve")),
            }
            .as_group(false),
        ));
    }
    match call.value("f") {
        Value::Bool(_) => {
            return call.read(
                "f",
                |_| bail!("f is a comparison"; "give only the right side of y^2 = f, or the difference y^2 - f"),
            );
        }
        Value::List(_) => return call.read("f", |_| bail!("f is a list"; "write curve(K, f, h), with no brackets")),
        _ => {}
    }
    let field: Gf = call.get("K")?;
    if !call.has("h")
        && let Some(curve) = call.read("f", |value| of_whole_equation(&field, value))?
    {
        return Ok(Value::Curve(curve));
    }
    let read = |name: &str| call.read(name, |value| value.formula_into(&field)?.dense());
    let (f, symbol) = read("f")?;
    let (h, other) = if call.has("h") { read("h")? } else { (PolyRing(&field).zero(), None) };
    if let Some((symbol, other)) = symbol.as_ref().zip(other.as_ref()).filter(|(symbol, other)| symbol != other) {
        bail!("f is in {symbol}, and h is in {other}");
    }
    let symbol = symbol.or(other);
    if symbol.is_none() && field.named("x").is_some() {
        bail!("f is constant, because `x` stands for the generator of {field}"; "name the generator otherwise: var a; GF(p, a^2 + 1)");
    }
    if symbol == Some(Symbol::y()) {
        bail!("f is in y, which is the other coordinate"; "give the right side of y^2 = f(x)");
    }
    call.read("f", |_| Curve::new(&field, f, h, symbol.unwrap_or_else(Symbol::x))).map(Value::Curve)
}
