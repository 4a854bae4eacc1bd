//! Kernels and isogenies.

use std::sync::Arc;

use num_bigint::BigInt;

use super::curves::curve_of;
use super::{Call, Topic};
use crate::algebra::{Symbol, primes};
use crate::curve::{Class, Curve, Jacobian};
use crate::isogeny::{
    Divided, Isogeny, Lagrangian, Onto, RationalMaps, Route, Surface, SurfacePoint, Threefold, check_elliptic,
};
use crate::lang::{Builtin, CALLED, Formula, Value};
use crate::quotient::{Kernel, check_kernel_level, check_level, has_level_two};
use crate::runtime::error::Result;
use crate::runtime::parallel;

pub static TOPIC: Topic = Topic {
    title: "Kernels and isogenies",
    uses_demo: true,
    builtins: &[
        Builtin {
            usage: "kernel(J, l, generators) | kernel(J, l, orbits = points) | kernel(phi)",
            about: "A maximal isotropic subgroup V of J[l], for a prime l other than the characteristic: by a basis, or by one \
                point of each Frobenius orbit. The classes may lie over extensions, but Frobenius must preserve V. In \
                genus 1 and 2, and on a product, a basis may have any smooth level l prime to p. Also the kernel that an \
                isogeny was made from.",
            paper: "sections 5 and 5.2",
            example: "V = kernel(J, 3, [T1, T2])\nT1 - T2 in V",
            body: kernel,
        },
        Builtin {
            usage: "generators(V)",
            about: "The basis of a kernel. For a prime level on a Jacobian, it is over the least field that holds it.",
            paper: "",
            example: "generators(V)",
            body: |call| match call.value("V") {
                Value::Lagrangian(kernel) => Value::list(kernel.generators.iter().cloned().map(Value::from)),
                _ => Value::list(call.get::<Arc<Kernel>>("V")?.generators().iter().cloned().map(Value::Class)),
            },
        },
        Builtin {
            usage: "orbits(V)",
            about: "One point of each Frobenius orbit of a kernel, zero first.",
            paper: "section 5.2",
            example: "len(orbits(V))",
            body: |call| {
                let kernel: Arc<Kernel> = call.get("V")?;
                if kernel.order() > crate::runtime::limits::LENGTH as u64 {
                    bail!(
                        "the kernel has more than {} points, which is the limit for a list",
                        crate::runtime::limits::LENGTH
                    );
                }
                Value::list(
                    kernel
                        .orbits(kernel.jacobian().field())
                        .iter()
                        .map(|orbit| Value::Class(kernel.point(&orbit.point))),
                )
            },
        },
        Builtin {
            usage: "isogeny(V, method = \"fast\", codomain = D)",
            about: "The isogeny with kernel V, from an elliptic curve, a Jacobian of genus 2 or 3, or a product. \
                In genus 3 the curve is y² = f or a plane quartic, l is odd, p ≥ 5, and there are no options, duals or composites. \
                `method` is \"fast\", the default, or for \
                odd l in genus 2 \"paper\". With `codomain` it lands on that curve, or list of two, and is then unique up to \
                their automorphisms. `-phi` is its opposite, and `psi*phi` is psi after phi.",
            paper: "section 6, Theorem 3",
            example: "isogeny(V)",
            body: isogeny,
        },
        Builtin {
            usage: "phi(a)",
            about: "For an isogeny phi: the image of any class, over any extension. A point of a product of elliptic curves is \
                a list of two classes; those that an isogeny gives add and scale entry by entry.",
            paper: "section 6.1",
            example: "phi = isogeny(V)\nphi(b)\nphi(T1)",
            body: |call| {
                if let Value::Threefold(isogeny) = call.value(CALLED) {
                    let class: Class = call.get("a")?;
                    return call.read("a", |_| isogeny.apply(&class)).map(Value::Class);
                }
                let isogeny: Isogeny = call.get(CALLED)?;
                let point = match isogeny.domain() {
                    Surface::Jacobian(_) => SurfacePoint::Class(call.get("a")?),
                    Surface::Product(_) => {
                        let pair = call.get::<Vec<Class>>("a").ok().and_then(|classes| classes.try_into().ok());
                        SurfacePoint::Pair(pair.ok_or_else(|| call.mismatch("a", "a list of two classes"))?)
                    }
                };
                call.read("a", |_| isogeny.apply(&point)).map(Value::from)
            },
        },
        Builtin {
            usage: "dual(phi)",
            about: "The dual isogeny: after an (l,l)-isogeny it gives multiplication by l.",
            paper: "",
            example: "phi = isogeny(V)\ndual(phi)(phi(b)) == 3*b",
            body: |call| Ok(Value::Isogeny(call.get::<Isogeny>("phi")?.dual())),
        },
        Builtin {
            usage: "factors(phi)",
            about: "The steps of prime level of an isogeny, in the order in which they are applied.",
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
            body: |call| match call.value("phi") {
                Value::Isomorphism(map) => Ok(Value::Curve(map.domain().clone())),
                Value::Threefold(isogeny) => Ok(Value::Curve(isogeny.domain().clone())),
                _ => Value::surface(call.get::<Isogeny>("phi")?.domain()),
            },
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
            body: |call| match call.value("phi") {
                Value::Threefold(isogeny) => Ok(Value::Bool(isogeny.is_split())),
                _ => Ok(Value::Bool(call.get::<Isogeny>("phi")?.codomain().is_product())),
            },
        },
        Builtin {
            usage: "is_twisted(phi)",
            about: "Whether J/V is the quadratic twist of the Jacobian of the codomain, which only a plane quartic can be. Then \
                the images and the tangent matrix lie over the quadratic extension, and the codomain's Frobenius polynomial is χ(−x).",
            paper: "",
            example: "is_twisted(isogeny(V))",
            body: |call| match call.value("phi") {
                Value::Threefold(isogeny) => Ok(Value::Bool(isogeny.is_twisted())),
                _ => call.get::<Isogeny>("phi").map(|_| Value::Bool(false)),
            },
        },
        Builtin {
            usage: "rational_maps(phi)",
            about: "The record of the fractions S, P, Q, R, T: the class (u, v) − O goes to the Mumford pair \
                (x² − Sx + P, v(T + Rx)), and Q is the product of its two ordinates. If the quotient is a product, it is a \
                list of two records X, Y, for the maps (u, v) ↦ (X, vY), and between elliptic curves it is one. \
                Each ordinate is that of the completed square, \
                y + h/2. On a sextic, O is the least root of least degree, and the fractions are over its field. Duals and \
                composites have them too, if they start from a Jacobian.",
            paper: "section 6.1",
            example: "rational_maps(isogeny(V)).S",
            body: |call| {
                let isogeny: Isogeny = call.get("phi")?;
                let maps = isogeny.rational_maps()?;
                super::fields::offer_generator(call, maps[0].field.clone());
                let source = &isogeny.domain().curves()[0];
                match maps {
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
                Value::Threefold(isogeny) => isogeny.tangent().map(|(field, tangent)| Value::matrix(field, tangent)),
                Value::FormalImage(image, _) => Ok(Value::matrix(image.field(), &image.tangent()?)),
                _ => call.get::<Isogeny>("phi").map(|isogeny| Value::matrix(isogeny.field(), &isogeny.tangent())),
            },
        },
    ],
};

pub(super) fn level(call: &Call, jacobian: &Jacobian) -> Result<u64> {
    let l = call.get("l")?;
    call.read("l", |_| check_level(jacobian, &l))
}

pub(super) fn kernel_level(call: &Call, jacobian: &Jacobian) -> Result<u64> {
    let l = call.get("l")?;
    call.read("l", |_| check_kernel_level(jacobian, &l))
}

fn codomain(call: &mut Call) -> Result<Value> {
    let curves = match call.value("phi") {
        Value::Isomorphism(map) => return Ok(Value::Curve(map.codomain().clone())),
        Value::Threefold(isogeny) => isogeny.codomain(),
        _ => call.get::<Isogeny>("phi")?.codomain().curves().to_vec(),
    };
    let fields = call.value("phi").field().into_iter().chain(curves.iter().map(|curve| curve.field().clone()));
    fields.for_each(|field| drop(super::fields::offer_generator(call, field)));
    match &curves[..] {
        [only] => Ok(Value::Curve(only.clone())),
        _ => Value::list(curves.into_iter().map(Value::Curve)),
    }
}

fn kernel(call: &mut Call) -> Result<Value> {
    if let Some(Value::Threefold(isogeny)) = call.optional("phi")? {
        return Ok(Value::Kernel(isogeny.kernel.clone()));
    }
    if let Some(isogeny) = call.optional::<Isogeny>("phi")? {
        return match isogeny.kernel() {
            Some(Divided::Prime(kernel)) => Ok(Value::Kernel(kernel)),
            Some(Divided::Walked(kernel)) => Ok(Value::Lagrangian(kernel)),
            None => bail!("a dual or a composite is kept without its kernel"; "look for it among kernels(J, l)"),
        };
    }
    let level: BigInt = call.get("l")?;
    let is_composite = level > 3.into() && !primes::is_prime(level.magnitude());
    let surface = match call.value("J") {
        Value::Product(surface) => Some((**surface).clone()),
        Value::Jacobian(own) if is_composite && has_level_two(own) => Some(Surface::Jacobian(own.curve().clone())),
        _ => None,
    };
    if let Some(surface) = surface {
        let Some(generators) = call.optional::<Vec<SurfacePoint>>("generators")? else {
            bail!("a kernel of composite level or on a product is given by its generators");
        };
        return Ok(Value::Lagrangian(Arc::new(Lagrangian::new(&surface, &level, &generators)?)));
    }
    let jacobian: Jacobian = call.get("J")?;
    let l = kernel_level(call, &jacobian)?;
    Ok(Value::Kernel(Arc::new(
        match (call.optional::<Vec<Class>>("generators")?, call.optional::<Vec<Class>>("orbits")?) {
            (Some(generators), _) => call.read("generators", |_| Kernel::new(&jacobian, l, &generators))?,
            (_, Some(points)) => call.read("orbits", |_| Kernel::of_orbits(&jacobian, l, &points))?,
            _ => bail!("the generators are missing"; "kernels(J, l) finds every kernel"),
        },
    )))
}

fn isogeny(call: &mut Call) -> Result<Value> {
    let route = call.choice("method", &[("fast", Route::Fast), ("paper", Route::Paper)])?.unwrap_or(Route::Fast);
    if let (Value::Kernel(kernel), Route::Fast) = (call.value("V"), route)
        && kernel.jacobian().genus() == 3
    {
        if call.has("codomain") {
            return call.read("codomain", |_| bail!("in genus 3 the model of the codomain cannot be chosen"));
        }
        return Ok(Value::Threefold(Arc::new(Threefold::new(kernel.clone())?)));
    }
    let wanted = match call.has("codomain").then(|| super::products::product(call, "codomain")).transpose()? {
        Some(Some(product)) => Some((*product).clone()),
        Some(None) => Some(Surface::Jacobian(curve_of(call, "codomain")?)),
        None => None,
    };
    let isogeny = match call.value("V") {
        Value::Lagrangian(kernel) => route.walk(kernel, kernel.surface.field())?,
        _ => {
            let kernel: Arc<Kernel> = call.get("V")?;
            if let (2, Some(Surface::Jacobian(curve))) = (kernel.jacobian().genus(), &wanted) {
                return route.isogeny(&kernel, Onto::Given(curve)).map(Value::Isogeny);
            }
            route.isogeny(&kernel, Onto::Default)?
        }
    };
    let Some(wanted) = wanted else { return Ok(Value::Isogeny(isogeny)) };
    call.read("codomain", |_| {
        wanted
            .curves()
            .iter()
            .try_for_each(|curve| if curve.genus() == 1 { check_elliptic(curve) } else { curve.check_genus_two() })?;
        isogeny.onto(&wanted).map(Value::Isogeny)
    })
}

/// The record of the fractions of a map from this curve.
pub(super) fn fractions(source: &Curve, maps: &RationalMaps) -> Result<Value> {
    let mut fractions: Vec<_> = maps.fractions.iter().collect();
    fractions.splice(2..2, &maps.norm);
    let names = if fractions.len() == 2 { &["X", "Y"][..] } else { &["S", "P", "Q", "R", "T"] };
    let formulas = parallel::over(fractions[0].denominator.degree(), &fractions, |f| {
        // Every term holds the symbol, and threads that shared one would contend for its reference count.
        Formula::over_field(&maps.field, f, &Symbol::new(source.symbol().rank(), source.symbol().name()))
    });
    Value::record(names.iter().copied().zip(formulas.into_iter().map(Value::from)))
}
