//! Kernels and isogenies.

use super::shared::{fractions, kernel_level, offer_generator, points_on, variety};
use super::{Call, Topic};
use crate::curve::Class;
use crate::isogeny::{Isogeny, Kernel, Route, Variety, VarietyPoint, check_elliptic};
use crate::lang::{Builtin, CALLED, Value};
use crate::quotient::Lagrangian;
use crate::runtime::error::Result;

pub static TOPIC: Topic = Topic {
    title: "Kernels and isogenies",
    uses_demo: true,
    builtins: &[
        Builtin {
            usage: "kernel(J, l, generators) | kernel(J, l, orbits = points) | kernel(phi)",
            about: "A maximal isotropic subgroup V of J[l], for a prime l other than the characteristic: by generators, or by one \
                point of each Frobenius orbit. The classes may lie over extensions, but Frobenius must preserve V. In \
                genus 1 and 2, and on a product, l may be any smooth number prime to p, and V may need up to 2g generators. Also the \
                kernel of an isogeny, a dual or a composite.",

            paper: "sections 5 and 5.2",
            example: "V = kernel(J, 3, [T1, T2])\nT1 - T2 in V",
            body: kernel,
        },
        Builtin {
            usage: "generators(V)",
            about: "Independent generators of a kernel. For a prime level on a Jacobian, they are over the least field that holds them.",
            paper: "",
            example: "generators(V)",
            body: |call| {
                let basis = call.get::<Kernel>("V")?.basis()?;
                basis.iter().for_each(|(_, point)| drop(offer_generator(call, point.field().clone())));
                Value::list(basis.into_iter().map(|(_, point)| point.into()))
            },
        },
        Builtin {
            usage: "orbits(V)",
            about: "One point of each Frobenius orbit of a kernel, zero first.",
            paper: "section 5.2",
            example: "len(orbits(V))",
            body: |call| Value::list(call.get::<Kernel>("V")?.orbits()?.into_iter().map(Value::from)),
        },
        Builtin {
            usage: "isogeny(V, method = \"fast\", codomain = D) | isogeny(E, kernel, method = \"fast\", codomain = D)",
            about: "The isogeny with kernel V, from an elliptic curve, a Jacobian of genus 2 or 3, or a product. After one of those, the \
                kernel is a point or a list of generators, or on an elliptic curve a kernel polynomial. \
                In genus 3 the curve is y² = f or a plane quartic, l is odd, p ≥ 5, and there are no options or duals. \
                `method` is \"fast\", the default, or for \
                odd l in genus 2 \"paper\". With `codomain` it lands on that curve, or list of two, and is then unique up to \
                their automorphisms. `psi*phi` is psi after phi. Maps also have sums, multiples and powers, in which an integer n is n times the identity.",
            paper: "section 6, Theorem 3",
            example: "isogeny(V)\nE = elliptic_curve(GF(11), [1, 1])\nisogeny(E, E(6, 5))\nisogeny(E, x - 2)",
            body: isogeny,
        },
        Builtin {
            usage: "identity(A)",
            about: "The identity map of an elliptic curve, a Jacobian or a product. Sums and composites of maps give any endomorphism that \
                they generate.",
            paper: "",
            example: "phi = isogeny(V)\ndual(phi)*phi == 3*identity(J)",
            body: |call| Ok(Value::Isogeny(Isogeny::identity(&variety(call, "A")?))),
        },
        Builtin {
            usage: "phi(a)",
            about: "For an isogeny phi: the image of any class, over any extension. A point of a product of elliptic curves is \
                a list of two classes; those that an isogeny gives add and scale entry by entry.",
            paper: "section 6.1",
            example: "phi = isogeny(V)\nphi(b)\nphi(T1)",
            body: |call| {
                let isogeny: Isogeny = call.get(CALLED)?;
                let point = match (isogeny.domain().is_product(), call.value("a").as_list()) {
                    (false, _)
                        if matches!(call.value("a"), Value::Place(..)) && isogeny.domain().curve(0).is_group() =>
                    {
                        return Err(call
                            .mismatch("a", "a point of the elliptic curve")
                            .help("E(P) takes a point of the curve that E was made from"));
                    }
                    (false, _) => call.get::<Class>("a")?.into(),
                    (true, Some(list)) if list.items().len() == 2 => {
                        call.read("a", |value| points_on(isogeny.domain(), &Value::list([value.clone()])?))?.remove(0)
                    }
                    _ => return Err(call.mismatch("a", "a list of two classes")),
                };

                call.read("a", |_| isogeny.apply(&point)).map(Value::from)
            },
        },
        Builtin {
            usage: "dual(phi)",
            about: "The dual isogeny: after an (l,l)-isogeny it gives multiplication by l.",
            paper: "",
            example: "phi = isogeny(V)\ndual(phi)(phi(b)) == 3*b",
            body: |call| match call.value("phi") {
                Value::Isomorphism(map) => Ok(Value::Isomorphism(map.inverse().into())),
                _ => call.get::<Isogeny>("phi")?.dual().map(Value::Isogeny),
            },
        },
        Builtin {
            usage: "factors(phi)",
            about: "The steps of prime level of an isogeny, in the order in which they are applied. The first has any multiplier, and a sum stays whole.",
            paper: "",
            example: "phi = isogeny(V)\n[codomain(step) == C for step in factors(dual(phi)*phi)]",
            body: |call| Value::list(call.get::<Isogeny>("phi")?.factors()?.into_iter().map(Value::Isogeny)),
        },
        Builtin {
            usage: "domain(phi)",
            about: "The curve whose Jacobian an isogeny starts from, or the list of two elliptic curves. This and \
                `codomain` also take an isomorphism.",
            paper: "",
            example: "domain(isogeny(V)) == C",
            body: |call| Value::curves(call.get::<Isogeny>("phi")?.domain()),
        },
        Builtin {
            usage: "codomain(phi)",
            about: "The curve D whose Jacobian is the quotient, over the base field and with the right twist: a quintic if \
                D has a rational Weierstrass point, except after a gluing of level 2. If the quotient is a product, it is a list of two elliptic curves, \
                over the quadratic extension if they are conjugate. In genus 3 it is a plane quartic, for which see `is_twisted`, or y² = h; or for a \
                product, a list of an elliptic curve and one of genus 2, or of three elliptic curves.",
            paper: "section 6.3",
            example: "codomain(isogeny(V))",
            body: codomain,
        },
        Builtin {
            usage: "is_split(phi)",
            about: "Whether the codomain is a product.",
            paper: "section 6.3",
            example: "is_split(isogeny(V))",
            body: |call| Ok(Value::Bool(call.get::<Isogeny>("phi")?.codomain().is_product())),
        },
        Builtin {
            usage: "is_twisted(phi)",
            about: "Whether J/V is the quadratic twist of the Jacobian of the codomain, which only a plane quartic can be. Then \
                the images and the tangent matrix lie over the quadratic extension, and the codomain's Frobenius polynomial is χ(−x).",
            paper: "",
            example: "is_twisted(isogeny(V))",
            body: |call| Ok(Value::Bool(call.get::<Isogeny>("phi")?.is_twisted())),
        },
        Builtin {
            usage: "rational_maps(phi)",
            about: "The record of the fractions S, P, Q, R, T: the class (u, v) − O goes to the Mumford pair \
                (x² − Sx + P, v(T + Rx)), and Q is the product of its two ordinates. If the quotient is a product, it is a \
                list of two records X, Y, for the maps (u, v) ↦ (X, vY), and between elliptic curves it is one. \
                Each ordinate is that of the completed square, \
                y + h/2, except from an `elliptic_curve` and in characteristic 2: there, if a1 or a3 is not 0, the image is (X, vY + Z). \
                On a sextic, O is the least root of least degree, and the fractions are over its field. Duals and \
                composites have them too, if they start from a Jacobian. Over QQ, a sextic with no rational root gets those of twice \
                the isogeny, with the further field `multiplier = 2`.",
            paper: "section 6.1",
            example: "rational_maps(isogeny(V)).S",
            body: |call| {
                let isogeny: Isogeny = call.get("phi")?;
                let maps = isogeny.rational_maps()?;
                offer_generator(call, maps[0].field.clone());
                let source = isogeny.domain().curve(0);
                match maps {
                    [only] if source.is_group() => {
                        fractions(source, &only.on_equations(source, isogeny.codomain().curve(0)))
                    }
                    [only] => fractions(source, only),
                    both => Value::try_list(both.iter().map(|maps| fractions(source, maps))),
                }
            },
        },
        Builtin {
            usage: "tangent_matrix(phi)",
            about: "The matrix m of the pull-back of differentials, for an isogeny or from a formal image: column j gives that \
                of Σ xʲ dx/y on the basis du/v, u du/v. In genus 3 the bases are (1, x, x²)·dx/y on y² = f, and (x, y, 1)·dx/F_y \
                on a quartic F.",
            paper: "section 6.2",
            example: "tangent_matrix(isogeny(V))",
            body: |call| match call.value("phi") {
                Value::FormalImage(image, _) => Ok(Value::matrix(image.field(), &image.tangent()?)),
                _ => call.get::<Isogeny>("phi")?.tangent().map(|(field, tangent)| Value::matrix(&field, &tangent)),
            },
        },
    ],
};

fn codomain(call: &mut Call) -> Result<Value> {
    let isogeny: Isogeny = call.get("phi")?;
    let codomain = isogeny.codomain();
    for field in [isogeny.field()].into_iter().chain(codomain.curves().map(|curve| curve.field())) {
        offer_generator(call, field.clone());
    }
    Value::curves(&codomain)
}

fn kernel(call: &mut Call) -> Result<Value> {
    if let Some(isogeny) = call.optional::<Isogeny>("phi")? {
        return isogeny.kernel().map(Value::Kernel);
    }
    let variety: Variety = call.get("J")?;
    let kernel = match (call.has("generators"), call.has("orbits")) {
        (true, _) => {
            let listed = call.get::<Vec<VarietyPoint>>("generators");
            let generators =
                listed.or_else(|error| points_on(&variety, call.value("generators")).map_err(|_| error))?;
            Kernel::new(&variety, &call.get("l")?, &generators)?
        }
        (_, true) if variety.is_product() => bail!("a kernel on a product is given by its generators"),
        (_, true) => {
            let (l, points): (_, Vec<Class>) = (kernel_level(call, &variety)?, call.get("orbits")?);
            call.read("orbits", |_| Lagrangian::of_orbits(&variety.factors()[0], l, &points))?.into()
        }
        _ => bail!("the generators are missing"; "kernels(J, l) finds every kernel"),
    };
    Ok(Value::Kernel(kernel))
}

fn isogeny(call: &mut Call) -> Result<Value> {
    let route = call.choice("method", &[("fast", Route::Fast), ("paper", Route::Paper)])?.unwrap_or(Route::Fast);
    let wanted = call.has("codomain").then(|| variety(call, "codomain")).transpose()?;
    let kernel = if call.has("V") { call.get("V")? } else { given_kernel(call)? };
    kernel.isogeny(route, wanted.as_ref()).map(Value::Isogeny)
}

/// From the arguments E and `kernel`.
fn given_kernel(call: &Call) -> Result<Kernel> {
    let variety = variety(call, "E")?;
    if variety.dimension() == 1 {
        call.read("E", |_| check_elliptic(variety.curve(0)))?;
    }
    call.read("kernel", |value| match value {
        Value::Kernel(kernel) if kernel.variety() == variety => Ok(kernel.clone()),
        Value::Kernel(kernel) => bail!("this kernel lies on {}", kernel.variety().described()),
        Value::Number(_) if value.as_integer() != Some(1.into()) => {
            bail!("a number does not determine a kernel"; "take one entry: isogeny(kernels(J, {value})[0])")
        }
        _ if value.scalars().is_some() && variety.dimension() == 1 => {
            Kernel::of_polynomial(&variety.factors()[0], &value.formula_into(variety.field())?.dense()?.0)
        }
        _ => Kernel::spanned(&variety, &points_on(&variety, value)?),
    })
}
