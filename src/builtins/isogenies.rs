//! Kernels and isogenies.

use std::sync::Arc;

use super::arguments::CALLED;
use super::curves::genus_two;
use super::{Builtin, Call, Topic};
use crate::curve::{Class, Jacobian};
use crate::error::Result;
use crate::isogeny::{self, Component, Isogeny};
use crate::lang::Value;
use crate::quotient::{Kernel, check_level};

pub static TOPIC: Topic = Topic {
    title: "Kernels and isogenies",
    uses_demo: true,
    builtins: &[
        Builtin {
            usage: "kernel(J, l, generators)",
            about: "The maximal isotropic subgroup V of J[l] with this basis, for an odd prime l other than the \
                characteristic. The classes may lie over an extension, but Frobenius must preserve V.",
            paper: "section 5",
            example: "V = kernel(J, 3, [T1, T2])\nT1 - T2 in V",
            body: |call| {
                let jacobian: Jacobian = call.get("J")?;
                let (l, generators) = (level(call, &jacobian)?, call.get::<Vec<Class>>("generators")?);
                Ok(Value::Kernel(Arc::new(call.read("generators", |_| Kernel::new(&jacobian, l, &generators))?)))
            },
        },
        Builtin {
            usage: "generators(V)",
            about: "The basis of a kernel.",
            paper: "",
            example: "generators(V)",
            body: |call| Value::list(call.get::<Arc<Kernel>>("V")?.generators().iter().cloned().map(Value::Class)),
        },
        Builtin {
            usage: "isogeny(V, method = \"fast\", codomain = D)",
            about: "The (l,l)-isogeny with kernel V, in genus 2. With `codomain`, it lands on that model, and is then \
                unique up to the automorphisms of D.",
            paper: "section 6, Theorem 3",
            example: "isogeny(V)",
            body: isogeny,
        },
        Builtin {
            usage: "phi(a)",
            about: "For an isogeny phi: the image of any class, over any extension. If the quotient is a product, it is a \
                list of two classes, one on each elliptic curve.",
            paper: "section 6.1",
            example: "phi = isogeny(V)\nphi(b)\nphi(T1)",
            body: |call| {
                let (isogeny, class): (Arc<Isogeny>, Class) = (call.get(CALLED)?, call.get("a")?);
                one_or_both(call.read("a", |_| isogeny.apply(&class))?.into_iter().map(|image| Ok(Value::Class(image))))
            },
        },
        Builtin {
            usage: "domain(phi)",
            about: "The curve whose Jacobian an isogeny starts from.",
            paper: "",
            example: "domain(isogeny(V)) == C",
            body: |call| Ok(Value::Curve(call.get::<Arc<Isogeny>>("phi")?.domain().curve().clone())),
        },
        Builtin {
            usage: "codomain(phi)",
            about: "The curve D whose Jacobian is the quotient, over the base field and with the right twist: a quintic if \
                D has a rational Weierstrass point. If the quotient is a product, it is a list of two elliptic curves, \
                over the quadratic extension if they are conjugate.",
            paper: "section 6.3",
            example: "codomain(isogeny(V))",
            body: |call| {
                let isogeny: Arc<Isogeny> = call.get("phi")?;
                super::fields::offer_generator(call, isogeny.field().clone());
                one_or_both(isogeny.components.iter().map(|component| Ok(Value::Curve(component.curve.clone()))))
            },
        },
        Builtin {
            usage: "is_split(phi)",
            about: "Whether the quotient is a product of two elliptic curves.",
            paper: "section 6.3",
            example: "is_split(isogeny(V))",
            body: |call| Ok(Value::Bool(call.get::<Arc<Isogeny>>("phi")?.is_split())),
        },
        Builtin {
            usage: "rational_maps(phi)",
            about: "The record of the fractions S, P, Q, R, T: the class (u, v) − O goes to the Mumford pair \
                (x² − Sx + P, v(T + Rx)), and Q is the product of its two ordinates. If the quotient is a product, it is a \
                list of two records X, Y, for the maps (u, v) ↦ (X, vY). Here O is a Weierstrass point, v is the \
                curve's y + h/2, and the fractions are over the field of O.",
            paper: "section 6.1",
            example: "rational_maps(isogeny(V)).S",
            body: |call| {
                let isogeny: Arc<Isogeny> = call.get("phi")?;
                one_or_both(isogeny.components.iter().map(|component| rational_maps(&isogeny, component)))
            },
        },
        Builtin {
            usage: "tangent_matrix(phi)",
            about: "The matrix m of the pull-back of differentials: column j gives that of Σ xʲ dx/y on the basis du/v, \
                u du/v.",
            paper: "section 6.2",
            example: "tangent_matrix(isogeny(V))",
            body: |call| {
                call.get::<Arc<Isogeny>>("phi").map(|isogeny| Value::matrix(isogeny.field(), &isogeny.tangent))
            },
        },
    ],
};

pub(super) fn level(call: &Call, jacobian: &Jacobian) -> Result<u64> {
    let l = call.get("l")?;
    call.read("l", |_| check_level(jacobian, &l))
}

fn one_or_both(mut values: impl ExactSizeIterator<Item = Result<Value>>) -> Result<Value> {
    if values.len() == 1 { values.next().expect("there is one") } else { Value::try_list(values) }
}

fn isogeny(call: &mut Call) -> Result<Value> {
    let kernel: Arc<Kernel> = call.get("V")?;
    let field = kernel.jacobian().field();
    if kernel.jacobian().genus() != 2 {
        bail!("isogenies are computed in genus 2, and this curve has genus {}", kernel.jacobian().genus());
    }
    call.choice("method", &[("fast", ())])?;
    let wanted = call.has("codomain").then(|| genus_two(call, "codomain")).transpose()?;
    if let Some(curve) = wanted.as_ref().filter(|curve| curve.field() != field) {
        return call
            .read("codomain", |_| bail!("the kernel is over {field}, and this curve is over {}", curve.field()));
    }
    Ok(Value::Isogeny(Arc::new(isogeny::fast::isogeny(&kernel, wanted.as_ref())?)))
}

fn rational_maps(isogeny: &Isogeny, component: &Component) -> Result<Value> {
    let (source, maps) = (isogeny.domain().curve(), &component.maps);
    let mut fractions = maps.fractions.clone();
    fractions.splice(2..2, maps.product_of_ordinates(&maps.field.embed_poly(source.field(), &source.model().f)));
    let names = if isogeny.is_split() { &["X", "Y"][..] } else { &["S", "P", "Q", "R", "T"] };
    Value::record(
        names.iter().zip(&fractions).map(|(name, f)| (*name, Value::fraction(&maps.field, f, source.symbol()))),
    )
}
