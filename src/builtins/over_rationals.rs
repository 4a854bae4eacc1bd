//! What the builtins of other tables do when an argument lies over Q.

use std::sync::Arc;

use super::shared::{fraction_names, offer_generator, rational_curve};
use crate::algebra::{Gf, Matrix, PolyRing, Rational, Rationals, Ring, Scalar, Scalars, Symbol};
use crate::isogeny::Route;
use crate::lang::{Body, Call, List, OverQ, ScalarMatrix, Value};
use crate::rational::{Curve, Isogeny, Kernel, Polynomial, Variety};
use crate::runtime::error::Result;
use crate::runtime::items::{Gather, gathered};

/// The body that takes the place of that of a builtin.
pub fn body(name: &str) -> Option<Body> {
    Some(match name {
        "K" => |call| call.read("value", into_rationals),
        "field" => |_| Ok(OverQ::Field.into()),
        "characteristic" => |call| check_field(call).map(|()| Value::integer(0)),
        "curve" => curve,
        "elliptic_curve" => elliptic_curve,
        "jacobian" => jacobian,
        "base_change" => base_change,
        "genus" => |call| Ok(Value::integer(rational_curve(call, "C")?.genus())),
        "equation" => |call| rational_curve(call, "C").map(|curve| Value::rational_polynomial(&curve.f, &curve.symbol)),
        "hyperelliptic_polynomials" => |call| {
            let curve = rational_curve(call, "C")?;
            Value::list([&curve.f, &curve.h].map(|side| Value::rational_polynomial(side, &curve.symbol)))
        },
        "discriminant" => |call| Ok(Value::Number(rational_curve(call, "f")?.discriminant())),
        "j_invariant" => |call| of_curve(call, "E", &|curve| curve.j_invariant().map(Value::Number)),
        "igusa_invariants" => |call| of_curve(call, "C", &|curve| Value::numbers(&curve.igusa_invariants()?)),
        "igusa_clebsch_invariants" => {
            |call| of_curve(call, "C", &|curve| Value::numbers(&curve.igusa_clebsch_invariants()?))
        }
        "absolute_invariants" => |call| {
            let variety = variety(call, "C")?;
            Value::numbers(&variety.absolute_invariants()?)
        },
        "is_isomorphic" => {
            |call| rational_curve(call, "C")?.is_isomorphic(&rational_curve(call, "D")?).map(Value::Bool)
        }
        "twist" => twist,
        "kernels" => kernels,
        "kernel" => kernel,
        "kernel_polynomial" => kernel_polynomial,
        "isogeny" => isogeny,
        "dual" => |call| Ok(OverQ::Isogeny(isogeny_of(call)?.dual()?).into()),
        "domain" => |call| Ok(isogeny_of(call)?.kernel.curve.clone().into()),
        "codomain" => |call| Value::rational_curves(&isogeny_of(call)?.codomain),
        "is_split" => |call| Ok(Value::Bool(isogeny_of(call)?.codomain.is_product())),
        "is_twisted" => |call| isogeny_of(call).map(|_| Value::Bool(false)),
        "rational_maps" => rational_maps,
        "tangent_matrix" => |call| {
            let entries: Matrix<Scalar> = isogeny_of(call)?.tangent()?.map(|entry| Scalar::Rational(entry.clone()));
            Ok(Value::Matrix(Arc::new(ScalarMatrix { scalars: Scalars::Rationals, entries })))
        },
        "degree" => |call| match call.value("value").as_over_q() {
            Some(OverQ::Isogeny(isogeny)) => Ok(Value::integer(isogeny.kernel.order())),
            Some(OverQ::Field) => Ok(Value::integer(1)),
            _ => Err(call.mismatch("value", "a polynomial, a field or an isogeny")),
        },
        "order" => |call| match call.value("value").as_over_q() {
            Some(OverQ::Kernel(kernel)) => Ok(Value::integer(kernel.order())),
            _ => needs_finite_field(call),
        },
        "random" | "isogeny_graph" | "steps" => needs_finite_field,
        _ => return None,
    })
}

/// The refusal of every other builtin of geometry, with the call that mends it.
pub fn needs_finite_field(call: &mut Call) -> Result<Value> {
    let name = call.first_over_q().expect("this body runs only with such an argument");
    let own = call.value(name).first_over_q().expect("it was found there");
    let written = match call.written(name) {
        text if name == crate::lang::CALLED => without_arguments(text),
        text => text,
    };
    let written = if written.is_empty() || written.len() > 30 { "value" } else { written };
    let reduction = |p: u64| format!("base_change({written}, GF({p})) is its reduction modulo {p}");
    let mend = match own {
        OverQ::Field => {
            "take a field GF(q); over QQ there are curve(QQ, f, h) and elliptic_curve(QQ, coefficients)".to_string()
        }
        OverQ::Curve(curve) => reduction(Variety::Jacobian(curve.clone()).good_prime()),
        OverQ::Variety(variety) => reduction(variety.good_prime()),
        OverQ::Kernel(kernel) => reduction(kernel.good_prime()),
        OverQ::Isogeny(isogeny) => reduction(isogeny.good_prime()),
        OverQ::Class(_) => "base_change(G.vertices[0], GF(p)) is the reduction of one of its curves".to_string(),
    };
    let what = if matches!(own, OverQ::Field) { "QQ".to_string() } else { format!("{} over QQ", own.kind()) };
    call.read(name, |_| bail!("this needs a finite field, and got {what}"; "{mend}"))
}

/// What a call calls: `jacobian(C)` in `jacobian(C)(u, v)`.
fn without_arguments(call: &str) -> &str {
    let mut depth = 0;
    let opening = call.rfind(|c| {
        depth += i32::from(c == ')') - i32::from(c == '(');
        depth == 0
    });
    &call[..opening.unwrap_or(0)]
}

fn check_field(call: &Call) -> Result<()> {
    if matches!(call.value("K").as_over_q(), Some(OverQ::Field)) { Ok(()) } else { Err(call.mismatch("K", "a field")) }
}

/// Refuses the keywords that only a finite field gives a meaning.
fn check_absent(call: &Call, keywords: &[&str]) -> Result<()> {
    match keywords.iter().find(|keyword| call.has(keyword)) {
        Some(keyword) => call.read(
            keyword,
            |_| bail!("`{keyword}` needs a finite field"; "leave it out, or take base_change(value, GF(p)) first"),
        ),
        None => Ok(()),
    }
}

fn of_curve(call: &Call, name: &str, result: &dyn Fn(&Curve) -> Result<Value>) -> Result<Value> {
    let curve = rational_curve(call, name)?;
    call.read(name, |_| result(&curve))
}

/// A value that has rational coefficients already. An element of a finite field has no image.
fn into_rationals(value: &Value) -> Result<Value> {
    match (value, value.scalars()) {
        (Value::List(list), _) => Value::try_list(list.items().iter().map(into_rationals)),
        (_, Some(Scalars::Rationals)) => Ok(value.clone()),
        (_, Some(Scalars::Finite(field))) => {
            bail!("this lies over {field}, and not over QQ"; "lift(a) is the integer that stands for an element")
        }
        _ => bail!("expected a number or a polynomial, and this is {}", value.kind()),
    }
}

fn number(value: &Value) -> Result<Rational> {
    let constant = into_rationals(value)?.as_scalar().and_then(|(_, c)| c.as_rational().cloned());
    constant.ok_or_else(|| error!("expected a rational number, and this is {}", value.kind()))
}

fn polynomial(value: &Value) -> Result<(Polynomial, Option<Symbol>)> {
    let formula = into_rationals(value)?.as_formula();
    let (f, symbol) =
        formula.ok_or_else(|| error!("expected a polynomial, and this is {}", value.kind()))?.univariate()?;
    Ok((PolyRing(&Rationals).map(&f, |c| c.as_rational().expect("it is over Q").clone()), symbol))
}

/// The [f, h] of c·(y² + hy − f), if the value is a polynomial in two symbols. Without y, the ordinate is the one of lower degree.
fn sides_of_equation(value: &Value) -> Result<Option<[Value; 2]>> {
    let formula = into_rationals(value)?.as_formula();
    let Some((formula, f)) = formula.as_ref().and_then(|formula| Some((formula, formula.as_polynomial()?))) else {
        return Ok(None);
    };
    let symbols = formula.symbols();
    let Some(y) = symbols
        .iter()
        .min_by_key(|symbol| (***symbol != Symbol::y(), f.degree_in(symbol)))
        .filter(|_| symbols.len() == 2)
    else {
        return Ok(None);
    };
    let ring = formula.ring().0;
    let parts = ring.in_symbol(f, y);
    let (Some(scale), [constant, h, _]) = (ring.inverse(&PolyRing(&ring).leading(&parts)), parts.coefficients()) else {
        bail!("this has two symbols, and is not of the form {y}^2 + h*{y} - f"; "other plane models need a finite field: plane_curve(GF(p), F)");
    };
    Ok(Some(
        [ring.neg(constant), h.clone()]
            .map(|side| crate::lang::Formula::polynomial(&Scalars::Rationals, ring.mul(&side, &scale)).into()),
    ))
}

fn curve(call: &mut Call) -> Result<Value> {
    if call.has("value") {
        return match call.value("value").as_over_q() {
            Some(OverQ::Kernel(kernel)) => Ok(kernel.curve.clone().into()),
            Some(own) if let Some(curve) = own.as_curve() => Ok(curve.as_group(false).into()),
            _ => Err(call.mismatch("value", "something that lies on a curve")),
        };
    }
    check_field(call)?;
    match call.value("f") {
        Value::Bool(_) => {
            return call.read(
                "f",
                |_| bail!("f is a comparison"; "give only the right side of y^2 = f, or the difference y^2 - f"),
            );
        }
        Value::List(_) => {
            return call.read(
                "f",
                |_| bail!("f is a list"; "write curve(QQ, f, h), with no brackets; polynomial(list) makes each"),
            );
        }
        _ => {}
    }
    let [f, h] = match call.has("h") {
        true => [call.value("f").clone(), call.value("h").clone()],
        false => call.read("f", sides_of_equation)?.unwrap_or_else(|| [call.value("f").clone(), Value::integer(0)]),
    };
    let (f, symbol) = call.read("f", |_| polynomial(&f))?;
    let (h, other) = call.read(if call.has("h") { "h" } else { "f" }, |_| polynomial(&h))?;
    if let Some((symbol, other)) = symbol.as_ref().zip(other.as_ref()).filter(|(symbol, other)| symbol != other) {
        bail!("f is in {symbol}, and h is in {other}");
    }
    let symbol = symbol.or(other).unwrap_or_else(Symbol::x);
    if symbol == Symbol::y() {
        bail!("f is in y, which is the other coordinate"; "give the right side of y^2 = f(x)");
    }
    call.read("f", |_| Curve::new(f, h, symbol)).map(Value::from)
}

fn of_coefficients(value: &Value) -> Result<Curve> {
    let Some(list) = value.as_list() else {
        let (f, symbol) = polynomial(value)?;
        let Some(symbol) = symbol.filter(|symbol| f.degree() == 3 && *symbol != Symbol::y()) else {
            bail!("this is not a cubic in x"; "give [a1, a2, a3, a4, a6] or [a4, a6], or write j = j0")
        };
        return Ok(Curve::new(f, PolyRing(&Rationals).zero(), symbol)?.as_group(true));
    };
    let given = list.items().iter().map(number).gather::<Result<Vec<_>>>()?;
    let all = if given.len() == 2 { [vec![Rationals.zero(); 3], given].concat() } else { given };
    let wrong_length =
        |all: Vec<_>| error!("there are {} coefficients", all.len(); "give [a1, a2, a3, a4, a6] or [a4, a6]");
    Curve::of_a_invariants(all.try_into().map_err(wrong_length)?)
}

fn elliptic_curve(call: &mut Call) -> Result<Value> {
    check_absent(call, &["origin", "order"])?;
    let curve = match (call.value("K").as_over_q(), call.has("coefficients"), call.has("j")) {
        (Some(OverQ::Field), true, _) => call.read("coefficients", of_coefficients),
        (Some(OverQ::Field), _, true) => call.read("j", |value| Curve::of_j_invariant(&number(value)?)),
        (Some(OverQ::Field), ..) => {
            bail!("the curve is missing"; "write elliptic_curve(QQ, [a4, a6]) or elliptic_curve(QQ, j = j0)")
        }
        (Some(OverQ::Curve(curve)), false, false) => call.read("K", |_| curve.as_elliptic()),
        (Some(OverQ::Variety(Variety::Jacobian(curve))), false, false) => call.read("K", |_| curve.elliptic_jacobian()),
        _ => Err(call.mismatch("K", "a field with the coefficients after it, or one curve alone")),
    };
    curve.map(Value::from)
}

/// A Jacobian or a product, which may be given by its curve or by the list of its two curves.
fn variety(call: &Call, name: &str) -> Result<Variety> {
    let factor = |value: &Value| value.as_over_q()?.as_curve().filter(|curve| curve.genus() == 1).cloned();
    match call.value(name) {
        Value::List(list) if let [Some(first), Some(second)] = &gathered(list.items().iter().map(factor))[..] => {
            call.read(name, |_| first.check_weierstrass().and(second.check_weierstrass()))?;
            Ok(Variety::Product([first.clone(), second.clone()]))
        }
        Value::List(_) => Err(call.mismatch(name, "one curve, or a list of two elliptic curves, over QQ")),
        value if let Some(OverQ::Variety(variety)) = value.as_over_q() => Ok(variety.clone()),
        _ => rational_curve(call, name).map(Variety::Jacobian),
    }
}

fn jacobian(call: &mut Call) -> Result<Value> {
    check_absent(call, &["origin", "theta", "frobenius", "order"])?;
    Ok(match variety(call, "C")? {
        Variety::Jacobian(curve) if curve.is_group => curve.into(),
        variety => OverQ::Variety(variety).into(),
    })
}

fn base_change(call: &mut Call) -> Result<Value> {
    let value = call.value("J").clone();
    if let Some(OverQ::Field) = call.value("L").as_over_q() {
        let field = |field: Gf| error!("{field} is not a subfield of QQ");
        return value
            .first_over_q()
            .map(|_| value.clone())
            .ok_or_else(|| value.field().map_or_else(|| call.mismatch("J", "a Jacobian, a curve or a class"), field));
    }
    let k: &Gf = &call.get("L")?;
    let reduction = match value.as_over_q() {
        Some(OverQ::Curve(curve)) => curve.base_change(k).map(|curve| Value::curve(&curve)),
        Some(OverQ::Kernel(kernel)) => kernel.base_change(k).map(Value::Kernel),
        Some(OverQ::Isogeny(isogeny)) => isogeny.base_change(k).map(Value::Isogeny),
        Some(OverQ::Variety(variety)) => variety.base_change(k).map(Value::from),
        None => variety(call, "J")?.base_change(k).and_then(|product| Value::curves(&product)),
        _ => return Err(call.mismatch("J", "a curve, a Jacobian, a kernel or an isogeny")),
    };
    let reduction = call.read("L", |_| reduction)?;
    let points = if let Value::Kernel(kernel) = &reduction { kernel.field_of_points().cloned() } else { None };
    points.or(reduction.field()).map(|field| offer_generator(call, field));
    Ok(reduction)
}

fn twist(call: &mut Call) -> Result<Value> {
    if call.value("C").as_over_q().is_none() {
        return Err(call.mismatch("d", "a number"));
    }
    let curve = rational_curve(call, "C")?;
    if !call.has("d") {
        bail!("over QQ there is one quadratic twist for each squarefree d"; "write twist(C, d)");
    }
    call.read("d", |d| curve.twist(&number(d)?)).map(Value::from)
}

fn kernels(call: &mut Call) -> Result<Value> {
    if call.value("J").first_over_q().is_none() || variety(call, "J")?.is_product() {
        return needs_finite_field(call);
    }
    let (curve, l) = (rational_curve(call, "J")?, call.get("l")?);
    let l = call.read("l", |_| Kernel::check_prime(&l))?;
    let mut found = call.read("J", |_| Kernel::all(&curve, l))?;
    if found.is_empty() {
        return Ok(Value::List(Arc::new(List::without_kernels(move || Kernel::why_none(&curve, l)))));
    }
    if call.has("after") {
        let Some(OverQ::Isogeny(last)) = call.value("after").as_over_q() else {
            return Err(call.mismatch("after", "an isogeny over QQ"));
        };
        found = call.read("after", |_| last.onward(&curve, found))?;
    }
    Value::list(found.into_iter().map(|kernel| OverQ::Kernel(kernel).into()))
}

fn isogeny_of<'c>(call: &'c Call) -> Result<&'c Isogeny> {
    match call.value("phi").as_over_q() {
        Some(OverQ::Isogeny(isogeny)) => Ok(isogeny),
        Some(OverQ::Kernel(_)) => Err(call.mismatch("phi", "an isogeny").help("isogeny(V) is that of a kernel")),
        _ => Err(call.mismatch("phi", "an isogeny")),
    }
}

fn kernel(call: &mut Call) -> Result<Value> {
    if !call.has("phi") {
        return needs_finite_field(call);
    }
    Ok(OverQ::Kernel(isogeny_of(call)?.kernel.clone()).into())
}

fn kernel_polynomial(call: &mut Call) -> Result<Value> {
    let kernel = match call.value("phi").as_over_q() {
        Some(OverQ::Kernel(kernel)) => kernel,
        _ => &isogeny_of(call)?.kernel,
    };
    call.read("phi", |_| match &kernel.polynomial {
        Some(polynomial) => Ok(Value::rational_polynomial(polynomial, &kernel.curve.symbol)),
        None => {
            bail!("a kernel polynomial is that of a subgroup of an elliptic curve, and this kernel lies in dimension 2")
        }
    })
}

fn isogeny(call: &mut Call) -> Result<Value> {
    if let Some(Route::Paper) = call.choice("method", &[("fast", Route::Fast), ("paper", Route::Paper)])? {
        return needs_finite_field(call);
    }
    let name = if call.has("V") { "V" } else { "kernel" };
    let curve = call.has("E").then(|| rational_curve(call, "E")).transpose()?;
    let kernel = match (call.value(name), &curve) {
        (value, _) if let Some(OverQ::Kernel(kernel)) = value.as_over_q() => kernel.clone(),
        (value @ Value::Formula(_), Some(curve)) => {
            call.read(name, |_| Kernel::with_polynomial(curve, &polynomial(value)?.0))?
        }
        _ => return Err(call.mismatch(name, "a kernel over QQ").help("take one entry: kernels(J, l)[0]")),
    };
    if curve.is_some_and(|curve| curve != kernel.curve) {
        return call.read(name, |_| bail!("this kernel lies on {}", kernel.curve));
    }
    let wanted = call.has("codomain").then(|| variety(call, "codomain")).transpose()?;
    Ok(OverQ::Isogeny(kernel.isogeny(wanted.as_ref())?).into())
}

fn rational_maps(call: &mut Call) -> Result<Value> {
    let isogeny = isogeny_of(call)?;
    let (maps, mut records) = (isogeny.rational_maps()?, Vec::new());
    for fractions in &maps.components {
        let names = fraction_names(fractions.len());
        let formulas = fractions.iter().map(|f| Value::rational_function(f, &isogeny.kernel.curve.symbol));
        let multiplier = maps.is_doubled.then(|| ("multiplier", Value::integer(2)));
        records.push(Value::record(gathered(names.iter().copied().zip(formulas).chain(multiplier)))?);
    }
    if records.len() == 1 { Ok(records.remove(0)) } else { Value::list(records) }
}
