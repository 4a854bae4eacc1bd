//! Elliptic curves as groups, and the polynomials of their subgroups.

use num_bigint::BigInt;

use super::shared::{class_of, curve_of, rational_origin};
use super::{Call, Topic};
use crate::algebra::{Fe, Gf, PolyRing, Ring};
use crate::curve::elliptic::DivisionPolynomials;
use crate::curve::{Class, Curve, Jacobian, j_invariant};
use crate::isogeny::Isogeny;
use crate::lang::{Builtin, CALLED, Value, divisor_on};
use crate::runtime::error::Result;
use crate::runtime::items::Gather;
use crate::runtime::limits;

pub static TOPIC: Topic = Topic {
    title: "Elliptic curves",
    uses_demo: false,
    builtins: &[
        Builtin {
            usage: "elliptic_curve(K, coefficients, order = N) | elliptic_curve(K, j = value, origin = P, order = N)",
            about: "An elliptic curve as a group, which serves wherever a curve of genus 1 or its Jacobian does. The coefficients are \
                [a1, a2, a3, a4, a6], or [a4, a6] for y² = x³ + a4·x + a6, or a cubic in x; `j` gives one curve with that \
                j-invariant. In place of K, any curve of genus 1 is brought to Weierstrass's form, with `origin` or else its first point \
                as zero. `order` is the number of points, where they cannot be counted. K may be the rationals QQ.",
            paper: "",
            example: "E = elliptic_curve(GF(11), [1, 1])\norder(E)\nelliptic_curve(GF(11), j = 5)\n\
                C = plane_curve(GF(13), x^2 + y^2 - 1 - 2*x^2*y^2)\nelliptic_curve(C, origin = C(0, 1))",
            body: elliptic_curve,
        },
        Builtin {
            usage: "E(x0, y0) | E(value)",
            about: "For an elliptic curve E: the point with these coordinates, which may lie in an extension. `E(0)` is zero. `E(P)` also takes \
                a point, a divisor or a class of the curve C that E was made from, and `C(P)` leads back.",
            paper: "",
            example: "E = elliptic_curve(GF(11), [1, 1])\nP = E(6, 5)\n2*P\n7*P",
            body: |call| point(call).map(Value::Class),
        },
        Builtin {
            usage: "j_invariant(E)",
            about: "The j-invariant of any curve of genus 1.",
            paper: "",
            example: "j_invariant(elliptic_curve(GF(10007), [1, 0]))",
            body: |call| {
                let curve = curve_of(call, "E")?;
                Ok(Value::element(curve.field(), &call.read("E", |_| j_invariant(&curve))?))
            },
        },
        Builtin {
            usage: "division_polynomial(E, n)",
            about: "The polynomial in x whose roots are the abscissae of the non-zero points that n kills. As in gp, it is ψₙ for odd n, \
                and ψₙ·ψ₂ for even n.",
            paper: "",
            example: "division_polynomial(elliptic_curve(GF(11), [1, 1]), 3)",
            body: |call| {
                let (curve, n): (_, BigInt) = (curve_of(call, "E")?, call.get("n")?);
                let equation = call.read("E", |_| curve.weierstrass())?;
                let Some(size) = u64::try_from(n.magnitude()).ok().filter(|&size| size <= limits::DIVISION_INDEX)
                else {
                    return call.read("n", |_| bail!("`n` is above {}, which is the limit", limits::DIVISION_INDEX));
                };
                let psi = DivisionPolynomials::new(&equation).in_x(size);
                Ok(Value::poly(
                    curve.field(),
                    &if n < BigInt::ZERO { curve.polys().neg(&psi) } else { psi },
                    curve.symbol(),
                ))
            },
        },
        Builtin {
            usage: "kernel_polynomial(phi)",
            about: "For an isogeny of elliptic curves, or a kernel on one: the monic polynomial with a simple root at the abscissa \
                of each non-zero point of the kernel.",
            paper: "",
            example: "E = elliptic_curve(GF(11), [1, 1])\nkernel_polynomial(isogeny(E, E(6, 5)))",
            body: |call| {
                let kernel = match call.value("phi") {
                    Value::Kernel(kernel) => kernel.clone(),
                    _ => call.get::<Isogeny>("phi").and_then(|isogeny| call.read("phi", |_| isogeny.kernel()))?,
                };
                let variety = kernel.variety();
                let polynomial = call.read("phi", |_| kernel.polynomial())?;
                Ok(Value::poly(variety.field(), &polynomial, variety.curve(0).symbol()))
            },
        },
    ],
};

fn element(field: &Gf, value: &Value) -> Result<Fe> {
    value.formula_into(field)?.element()
}

fn of_coefficients(field: &Gf, value: &Value) -> Result<Curve> {
    let Some(list) = value.as_list() else {
        let (f, symbol) = value
            .formula_into(field)?
            .dense()
            .map_err(|error| error.help("give [a1, a2, a3, a4, a6], or elliptic_curve(plane_curve(K, F))"))?;
        let Some(symbol) = symbol else {
            bail!("this is one number"; "give [a1, a2, a3, a4, a6] or [a4, a6], or write j = {value}")
        };
        let curve = Curve::new(field, f, PolyRing(field).zero(), symbol)?;
        if curve.genus() == 1 && curve.weierstrass().is_err() {
            bail!("this is not a cubic"; "with C = curve(K, f), elliptic_curve(C) is its Weierstrass form, and E(P) takes the points of C");
        }
        return if curve.genus() == 1 { Ok(curve.as_group(true)) } else { curve.as_elliptic(None) };
    };
    let given = list.items().iter().map(|item| element(field, item)).gather::<Result<Vec<_>>>()?;
    let all = if given.len() == 2 { [vec![field.zero(); 3], given].concat() } else { given };
    let invariants = all.try_into().map_err(
        |all: Vec<_>| error!("there are {} coefficients", all.len(); "give [a1, a2, a3, a4, a6] or [a4, a6]"),
    )?;
    Curve::of_a_invariants(field, invariants)
}

fn elliptic_curve(call: &mut Call) -> Result<Value> {
    let mut curve = match (call.value("K"), call.has("coefficients"), call.has("j")) {
        (Value::Field(_), ..) if call.has("origin") => {
            return call
                .read("origin", |_| bail!("an origin goes with a curve"; "write elliptic_curve(C, origin = P)"));
        }
        (Value::Field(field), true, _) => call.read("coefficients", |value| of_coefficients(field, value))?,
        (Value::Field(field), _, true) => {
            call.read("j", |value| Curve::of_j_invariant(field, &element(field, value)?))?
        }
        (Value::Field(_), ..) => {
            bail!("the curve is missing"; "write elliptic_curve(K, [a4, a6]) or elliptic_curve(K, j = j0)")
        }
        (Value::List(_), ..) => {
            return call.read("K", |_| bail!("the field comes first"; "write elliptic_curve(K, [a4, a6])"));
        }
        (Value::Curve(_) | Value::Jacobian(_), true, _) => {
            bail!("a curve takes no coefficients"; "write elliptic_curve(C, origin = P)")
        }
        (Value::Curve(_) | Value::Jacobian(_), false, false) => {
            let model = curve_of(call, "K")?;
            let chosen = || call.get::<Jacobian>("K").ok()?.origin().ok();
            let origin = rational_origin(call, &model)?.or_else(chosen);
            call.read("K", |_| model.as_elliptic(origin.as_ref()))?
        }
        _ => return call.get::<Gf>("K").map(Value::Field),
    };
    if let Some(order) = call.optional::<BigInt>("order")? {
        curve = call.read("order", |_| curve.with_class_number(&order))?;
    }
    Ok(Value::curve(&curve))
}

fn point(call: &Call) -> Result<Class> {
    let group: Jacobian = call.get(CALLED)?;
    let over_fields_of = |values: &[Value]| {
        values.iter().filter_map(Value::field).try_fold(group.clone(), |group, field| {
            if field.characteristic() == group.field().characteristic() { group.over(&field) } else { Ok(group) }
        })
    };
    let at = |coordinates: &[Value]| {
        let group = over_fields_of(coordinates)?;
        group.point(&element(group.field(), &coordinates[0])?, &element(group.field(), &coordinates[1])?)
    };
    if call.has("x0") {
        return at(&[call.value("x0").clone(), call.value("y0").clone()]);
    }
    let is_from = |curve: &Curve| group.curve().given_model().filter(|map| curve.extends(map.domain()));
    let image = |curve: &Curve, divisor| {
        let (own, image) = is_from(curve).expect("it was checked").divisor(curve, &divisor)?;
        let target = group.over(own.field())?;
        target.class_from_origin(&target.curve().lift_divisor(&own, &image)?)
    };
    call.read("value", |value| match value {
        Value::List(list) if list.items().len() == 2 => at(list.items()),
        Value::Number(n) if value.as_integer() != Some(BigInt::ZERO) => {
            bail!("a point has two coordinates"; "points(E, {n}) lists those with this abscissa")
        }
        Value::Element(..) => bail!("a point has two coordinates"; "points(E, x0) lists those with one abscissa"),
        Value::Place(curve, _) | Value::Divisor(curve, _) if is_from(curve).is_some() => {
            image(curve, divisor_on(curve, value)?)
        }
        Value::Class(class)
            if is_from(class.jacobian().curve()).is_some() && !class.jacobian().curve().extends(group.curve()) =>
        {
            image(class.jacobian().curve(), class.divisor()?)
        }
        Value::Place(..) | Value::Divisor(..) => class_of(call, "value", &over_fields_of(std::slice::from_ref(value))?),
        _ => class_of(call, "value", &group),
    })
}
