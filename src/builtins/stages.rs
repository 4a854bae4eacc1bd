//! The stages of the paper's route: section 6.

use std::sync::Arc;

use super::shared::{fractions, function_list, lagrangian, offer_generator, symbols};
use super::{Call, Topic};
use crate::algebra::{Fe, Gf, MPoly, PolyRing, Ring, Symbol};
use crate::curve::{Class, Curve, Infinity, Place};
use crate::functions::monomials;
use crate::isogeny::paper::{Conic, FormalImage, ProjectiveMap, ThetaCurve, working_kernel};
use crate::lang::{Builtin, CALLED, Value};
use crate::quotient::Quotient;
use crate::runtime::error::Result;
use crate::runtime::items::Gather;
use crate::runtime::limits;

pub static TOPIC: Topic = Topic {
    title: "The isogeny, stage by stage",
    uses_demo: true,
    builtins: &[
        Builtin {
            usage: "working_kernel(V)",
            about: "The same kernel on a monic quintic model, over an extension that is large enough for the random draws of \
                the stages. The paper's route starts with this.",
            paper: "section 6.1",
            example: "field(working_kernel(V))",
            body: |call| {
                let moved = working_kernel(&*lagrangian(call)?)?.1;
                offer_generator(call, moved.jacobian().field().clone());
                Ok(Value::Kernel(moved.into()))
            },
        },
        Builtin {
            usage: "kummer_map(A, basis = functions, symbols = list)",
            about: "The map e₂ from a quotient in genus 2 to P³, by a basis of H⁰(A, 2Y) whose first function is constant. \
                Its coordinates are Z0 to Z3 by default. It has the fields `basis` and `symbols`.",
            paper: "section 6.3",
            example: "kummer_map(quotient(V))",
            body: kummer_map,
        },
        Builtin {
            usage: "embedding(e2, symbols = list, basis = functions)",
            about: "The map e₃ to P⁸: five more functions complete those of e₂ to a basis of H⁰(A, 3Y). Their coordinates \
                are Z4 to Z8 by default. They are random unless `basis` gives them.",
            paper: "section 6.3",
            example: "embedding(kummer_map(quotient(V)))",
            body: |call| {
                let map = of_level(call, "e2", 2)?;
                let symbols = coordinates(call, 4..9, map.field())?;
                if let Some(symbol) = symbols.iter().find(|symbol| map.symbols.contains(symbol)) {
                    bail!("{symbol} is a coordinate of e2 already"; "name five others: embedding(e2, symbols = [...])");
                }
                Ok(Value::Map(Arc::new(match call.has("basis") {
                    true => call.read("basis", |_| {
                        map.completed_by(&function_list(call, "basis", Some(map.quotient.jacobian()))?, &symbols)
                    })?,
                    false => map.completed(symbols, call.random())?,
                })))
            },
        },
        Builtin {
            usage: "e(a)",
            about: "For a map e₂ or e₃: the projective coordinates of the image of any class. They are the values of its \
                basis; on Y, where those have poles, the first coordinate is 0 and the first non-zero one is 1.",
            paper: "section 6.3",
            example: "e2 = kummer_map(quotient(V))\ne2(b) == e2(T1 - b)",
            body: |call| {
                let (map, class): (Arc<ProjectiveMap>, Class) = (call.get(CALLED)?, call.get("a")?);
                Value::elements(map.quotient.jacobian().join(class.jacobian())?.field(), &map.image(&class)?)
            },
        },
        Builtin {
            usage: "equations(e)",
            about: "The equations of the image: the Kummer quartic for e₂, and nine quadrics for e₃.",
            paper: "section 6.3",
            example: "e2 = kummer_map(quotient(V))\nequations(e2)[0](e2(b))",
            body: |call| {
                let map: Arc<ProjectiveMap> = call.get("e")?;
                Value::list(
                    map.forms()?
                        .iter()
                        .map(|form| Value::multivariate(map.field(), map.polynomial(&map.monomials(), form))),
                )
            },
        },
        Builtin {
            usage: "conic(e2, parameter = Z2/Z1)",
            about: "The conic e₂(Y), whose square is the quartic where the first coordinate is 0. Its fields are `equation`; \
                `parameter`, the quotient of two linear forms that is x on it; and `point`, its coordinates in terms of x.",
            paper: "sections 6.3 and 7",
            example: "conic(kummer_map(quotient(V)))",
            body: conic,
        },
        Builtin {
            usage: "branch_points(Q)",
            about: "The six branch points on a conic, as a record: the `polynomial` of their parameters, its `roots` in \
                its splitting field, and whether one is `at_infinity`.",
            paper: "sections 6.3 and 7",
            example: "degree(branch_points(conic(kummer_map(quotient(V)))).polynomial)",
            body: |call| {
                let conic: Arc<Conic> = call.get("Q")?;
                let k = conic.map.field();
                let h = conic.branch_polynomial()?;
                let field = k.extension(PolyRing(k).splitting_degree(&h))?;
                let roots = Value::elements(&field, &PolyRing(&field).roots(&field.embed_poly(k, &h)))?;
                Value::record([
                    ("polynomial", Value::poly(k, &h, &Symbol::x())),
                    ("roots", roots),
                    ("at_infinity", Value::Bool(h.degree() == 5)),
                ])
            },
        },
        Builtin {
            usage: "theta_curve(e3, Q)",
            about: "The curve Y ⊂ A, with an isomorphism from y² = h that has the right twist. Its fields are `curve`, the \
                paper's D, and `coordinates`, those of e₃ that do not vanish on Y. `-Y` has the opposite y.",
            paper: "section 6.3",
            example: "e2 = kummer_map(quotient(V))\nY = theta_curve(embedding(e2), conic(e2))\nis_isomorphic(Y.curve, codomain(isogeny(V)))",
            body: |call| Ok(Value::ThetaCurve(Arc::new(ThetaCurve::new(&of_level(call, "e3", 3)?, &call.get("Q")?)?))),
        },
        Builtin {
            usage: "hyperplanes(Y, z)",
            about: "Linear forms [H1, H2], each cutting A in the translate of Y by the image of z and in two other \
                translates, which are drawn at random.",
            paper: "section 6.3",
            example: "e2 = kummer_map(quotient(V))\nY = theta_curve(embedding(e2), conic(e2))\nhyperplanes(Y, b)[0]",
            body: |call| {
                let (curve, z): (Arc<ThetaCurve>, Class) = (call.get("Y")?, call.get("z")?);
                let map = &curve.map;
                let jacobian = curve.map.quotient.jacobian();
                let z = jacobian
                    .restrict(&jacobian.join(z.jacobian())?.lift(&z))
                    .ok_or_else(|| error!("z must be defined over {}", map.field()))?;
                Value::list(
                    curve
                        .hyperplanes(&z, call.random())?
                        .map(|form| Value::multivariate(map.field(), map.polynomial(&monomials(9, 1), &form))),
                )
            },
        },
        Builtin {
            usage: "intersection(Y, H1, H2)",
            about: "The divisor on D of the points of Y on both hyperplanes. For those of `hyperplanes(Y, z)` it is φ(z), and \
                less a canonical divisor it is the image of z.",
            paper: "section 6.3",
            example: "e2 = kummer_map(quotient(V))\nY = theta_curve(embedding(e2), conic(e2))\n[H1, H2] = hyperplanes(Y, b)\nintersection(Y, H1, H2)",
            body: |call| {
                let curve: Arc<ThetaCurve> = call.get("Y")?;
                let [first, second] = ["H1", "H2"].map(|name| {
                    call.read(name, |value| {
                        let formula = value.formula_into(curve.map.field())?;
                        linear_form(formula.as_polynomial(), &curve.map.symbols, curve.map.field())
                    })
                });
                Value::divisor(&curve.curve, curve.intersection([&first?, &second?])?)
            },
        },
        Builtin {
            usage: "formal_image(Y, P, precision = 3) | formal_image(Y, precision = 3)",
            about: "The image of the formal point P(t) = (u + t, v(t)), by the same intersection over K[t]/tⁿ. By default \
                P is random. Its fields are \
                `point`; `Q1` and `Q2`, the two points of the image; and the series `S`, `P`, `R`, `T`.",
            paper: "section 6.2",
            example: "e2 = kummer_map(quotient(V))\nY = theta_curve(embedding(e2), conic(e2))\nformal_image(Y, C(832, 361)).point",
            body: formal_image,
        },
        Builtin {
            usage: "integrate(G, precision)",
            about: "A formal image to a higher precision, at most p, by the differential system alone.",
            paper: "section 6.2",
            example: "e2 = kummer_map(quotient(V))\nY = theta_curve(embedding(e2), conic(e2))\nintegrate(formal_image(Y, C(832, 361)), 14)",
            body: |call| {
                let image =
                    call.get::<Arc<FormalImage>>("G")?.integrate(call.count("precision", 1, limits::DEGREE / 10)?)?;
                Ok(Value::FormalImage(Arc::new(image), call.symbol("t")))
            },
        },
        Builtin {
            usage: "reconstruct(G)",
            about: "The record of the fractions S, P, Q, R, T, from a formal image of precision 4l + 2, or from a list of \
                images whose precisions add up to that.",
            paper: "section 6.2",
            example: "e2 = kummer_map(quotient(V))\nY = theta_curve(embedding(e2), conic(e2))\ndegree(denominator(reconstruct(integrate(formal_image(Y, C(832, 361)), 14)).S))",
            body: |call| {
                let images = call
                    .get::<Vec<Arc<FormalImage>>>("G")
                    .ok()
                    .filter(|list| !list.is_empty())
                    .map_or_else(|| call.get("G").map(|one| vec![one]), Ok)?;
                fractions(images[0].target.source(), &FormalImage::reconstruct(&images)?)
            },
        },
    ],
};

fn of_level(call: &Call, name: &str, level: usize) -> Result<Arc<ProjectiveMap>> {
    let map: Arc<ProjectiveMap> = call.get(name)?;
    call.read(name, |_| {
        if map.level() == level {
            Ok(map)
        } else {
            Err(error!("this needs the map e{level}"; "kummer_map(A) is e2, and embedding(e2) is e3"))
        }
    })
}

fn coordinates(call: &mut Call, indices: std::ops::Range<usize>, field: &Gf) -> Result<Vec<Symbol>> {
    if call.has("symbols") {
        symbols(call, indices.len(), field)
    } else {
        Ok(indices.map(|index| call.symbol(&format!("Z{index}"))).gather())
    }
}

fn kummer_map(call: &mut Call) -> Result<Value> {
    let quotient: Arc<Quotient> = call.get("A")?;
    let symbols = coordinates(call, 0..4, quotient.jacobian().field())?;
    Ok(Value::Map(Arc::new(match call.has("basis") {
        true => call.read("basis", |_| {
            ProjectiveMap::with_basis(&quotient, &function_list(call, "basis", Some(quotient.jacobian()))?, symbols)
        })?,
        false => ProjectiveMap::of_level_two(&quotient, symbols, call.random())?,
    })))
}

fn linear_form(f: Option<&MPoly>, symbols: &[Symbol], field: &Gf) -> Result<Vec<Fe>> {
    let names: Vec<&str> = symbols.iter().map(Symbol::name).gather();
    let mut coefficients = vec![field.zero(); symbols.len()];
    let mismatch = || error!("expected a linear form in {}", names.join(", "));
    for (monomial, c) in f.ok_or_else(mismatch)?.terms() {
        let index = symbols.iter().position(|symbol| monomial.degree() == 1 && monomial.exponent(symbol) == 1);
        coefficients[index.ok_or_else(mismatch)?] = c.finite().clone();
    }
    Ok(coefficients)
}

fn conic(call: &mut Call) -> Result<Value> {
    let map = of_level(call, "e2", 2)?;
    let forms = |value: &Value| {
        let formula = value.formula_into(map.field())?;
        let [below, above] = [&formula.fraction.denominator, &formula.fraction.numerator]
            .map(|f| linear_form(Some(f), &map.symbols[1..], map.field()));
        Ok([below?, above?])
    };
    let parameter = call.has("parameter").then(|| call.read("parameter", forms)).transpose()?;
    Ok(Value::Conic(Arc::new(Conic::new(&map, parameter)?)))
}

fn formal_image(call: &mut Call) -> Result<Value> {
    let target: Arc<ThetaCurve> = call.get("Y")?;
    let curve = target.source();
    let precision = if call.has("precision") { call.count("precision", 1, 1_000)? } else { 3 };
    if !curve.is_hyperelliptic() || !matches!(curve.model().infinity, Infinity::Ramified) {
        bail!("this stage needs a curve y^2 = quintic, as in section 6.1"; "start from working_kernel(V)");
    }
    let image = match call.optional::<(Curve, Place)>("P")? {
        None => FormalImage::at_random(&target, precision, &[], call.random())?,
        Some((own, _)) if own != *curve => bail!("the point lies on another curve than the kernel, {own}"),
        Some((_, place)) => {
            let point = curve.point_of(&place).ok().filter(|point| !point.infinite && curve.degree(&place) == 1);
            let Some(Ok(point)) = point.map(|point| <[Fe; 2]>::try_from(point.coordinates)) else {
                bail!("P must be an affine rational point")
            };
            FormalImage::new(&target, &point, precision, call.random())?
        }
    };
    Ok(Value::FormalImage(Arc::new(image), call.symbol("t")))
}
