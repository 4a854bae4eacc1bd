//! Curves and their points.

use super::{Call, Topic};
use crate::algebra::{Gf, PolyRing, Ring, Symbol};
use crate::curve::{Curve, Place, igusa_invariants, isomorphism};
use crate::lang::{Builtin, CALLED, Value};
use crate::runtime::error::Result;
use crate::runtime::limits;

pub static TOPIC: Topic = Topic {
    title: "Curves",
    uses_demo: false,
    builtins: &[
        Builtin {
            usage: "curve(K, f) | curve(K, f, h) | curve(value)",
            about: "The hyperelliptic curve y² + hy = f over any finite field. The degree may be odd or even, and f \
                need not be monic. In characteristic 2 it is treated as a plane curve. With one argument, the curve \
                of a Jacobian, a class, a kernel or a divisor.",
            paper: "section 6.1",
            example: "curve(GF(7), x^5 - x + 1, x)",
            body: curve,
        },
        Builtin {
            usage: "plane_curve(K, F)",
            about: "The smooth curve with the plane model F(x, y) = 0, which must be absolutely irreducible. It may be singular, \
                and the characteristic may be 2.",
            paper: "section 2.3",
            example: "genus(plane_curve(GF(2), x^3*y + y^3 + x))",
            body: plane_curve,
        },
        Builtin {
            usage: "C(x0, y0)",
            about: "For a curve C: the point with these coordinates.",
            paper: "",
            example: "C = curve(GF(7), x^5 + 1)\nC(1, 3)",
            body: |call| {
                let curve: Curve = call.get(CALLED)?;
                let [x, y] =
                    ["x0", "y0"].map(|name| call.read(name, |value| value.formula_into(curve.field())?.element()));
                Ok(Value::Place(curve.clone(), curve.point(&x?, &y?)?))
            },
        },
        Builtin {
            usage: "equation(C)",
            about: "The polynomial f of y² + hy = f, or F for a plane curve.",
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
            usage: "points(C)",
            about: "The rational points of a curve over a small field, those at infinity first.",
            paper: "",
            example: "points(curve(GF(5), x^5 + x + 1))",
            body: |call| {
                let curve: Curve = call.get("C")?;
                if curve.field().order_up_to(limits::LENGTH / 10).is_none() {
                    bail!("the field has more than {} elements, the limit for listing points", limits::LENGTH / 10);
                }
                places(&curve, curve.points())
            },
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
            about: "[x, y] for an affine rational point.",
            paper: "",
            example: "C = curve(GF(7), x^5 + 1)\ncoordinates(C(1, 3))",
            body: |call| {
                let (curve, place): (Curve, Place) = call.get("P")?;
                Value::elements(
                    curve.field(),
                    &curve.coordinates(&place).ok_or_else(|| error!("this is not an affine rational point"))?,
                )
            },
        },
        Builtin {
            usage: "igusa_invariants(C)",
            about: "Igusa's [J2, J4, J6, J8, J10] of a genus 2 curve, in every odd characteristic. They are those of \
                the sextic 4f + h².",
            paper: "",
            example: "igusa_invariants(curve(GF(1009), x^5 + 3*x + 1))",
            body: |call| {
                genus_two(call, "C").and_then(|curve| Value::elements(curve.field(), &igusa_invariants(&curve)))
            },
        },
        Builtin {
            usage: "is_isomorphic(C, D)",
            about: "Whether two genus 2 curves are isomorphic over their field. A curve and its twist usually are not.",
            paper: "",
            example: "K = GF(11)\nis_isomorphic(curve(K, x^5 + x + 3), curve(K, 3*x^6 + x^5 + x))",
            body: |call| {
                let first = genus_two(call, "C")?;
                let second = genus_two(call, "D")?;
                if first.field() != second.field() {
                    bail!("the curves are over different fields, {} and {}", first.field(), second.field(); "use base_change(C, L)");
                }
                Ok(Value::Bool(isomorphism(&first, &second)?.is_some()))
            },
        },
    ],
};

fn places(curve: &Curve, all: impl Iterator<Item = Place>) -> Result<Value> {
    Value::list(all.map(|place| Value::Place(curve.clone(), place)))
}

/// A curve, or that of a Jacobian.
pub(super) fn curve_of(call: &Call, name: &str) -> Result<Curve> {
    if let Value::Jacobian(jacobian) = call.value(name) { Ok(jacobian.curve().clone()) } else { call.get(name) }
}

pub(super) fn genus_two(call: &Call, name: &str) -> Result<Curve> {
    let curve = curve_of(call, name)?;
    call.read(name, |_| curve.check_genus_two()).map(|()| curve)
}

fn plane_curve(call: &mut Call) -> Result<Value> {
    let field: Gf = call.get("K")?;
    call.read("F", |value| {
        let formula = value.formula_into(&field)?;
        let mut symbols = formula.symbols();
        let defaults = [Symbol::x(), Symbol::y()];
        if symbols.iter().all(|symbol| defaults.contains(symbol)) {
            symbols.extend(&defaults);
        }
        let (Some(f), [x, y]) = (formula.as_polynomial(), &symbols.into_iter().collect::<Vec<_>>()[..]) else {
            bail!("a plane model is a polynomial in two symbols");
        };
        if f.degree() > 20 * limits::PLANE_DEGREE {
            bail!(
                "a plane model has degree at most {} in one coordinate and {} in the other",
                limits::PLANE_DEGREE,
                10 * limits::PLANE_DEGREE
            );
        }
        let ring = formula.ring().0;
        let equation = ring
            .in_symbol(f, y)
            .coefficients()
            .iter()
            .map(|c| PolyRing(&field).map(&ring.dense(c), |c| c.finite().clone()))
            .collect();
        Curve::plane(&field, equation, [(*x).clone(), (*y).clone()]).map(Value::Curve)
    })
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
                Value::Kernel(kernel) => kernel.jacobian().curve(),
                Value::Formula(_) => bail!("the field is missing"; "write curve(K, f)"),
                _ => return Err(call.mismatch("value", "something that lies on a curve")),
            }
            .clone(),
        ));
    }
    match call.value("f") {
        Value::Bool(_) => return call.read("f", |_| bail!("f is a comparison"; "give only the right side of y^2 = f")),
        Value::List(_) => return call.read("f", |_| bail!("f is a list"; "write curve(K, f, h), with no brackets")),
        _ => {}
    }
    let field: Gf = call.get("K")?;
    let read = |name: &str| call.read(name, |value| value.formula_into(&field)?.dense());
    let (f, symbol) = read("f")?;
    let (h, other) = if call.has("h") { read("h")? } else { (PolyRing(&field).zero(), None) };
    if let Some((symbol, other)) = symbol.as_ref().zip(other.as_ref()).filter(|(symbol, other)| symbol != other) {
        bail!("f is in {symbol}, and h is in {other}");
    }
    let symbol = symbol.or(other);
    if symbol.is_none() && field.generator_name() == "x" {
        bail!("f is constant, because `x` stands for the generator of {field}"; "name the generator otherwise: var a; GF(p, a^2 + 1)");
    }
    if symbol == Some(Symbol::y()) {
        bail!("f is in y, which is the other coordinate"; "give the right side of y^2 = f(x)");
    }
    call.read("f", |_| Curve::new(&field, f, h, symbol.unwrap_or_else(Symbol::x))).map(Value::Curve)
}
