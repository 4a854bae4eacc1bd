//! Invariants, isomorphisms and twists.

use std::sync::Arc;

use super::shared::{curve_of, variety};
use super::{Call, Topic};
use crate::algebra::{Fe, Gf, Ring, Scalars};
use crate::curve::{
    Curve, Isomorphism, are_isomorphic_in_genus_three, curve_from_invariants, from_clebsch, have_same_invariants,
    igusa_clebsch_invariants, igusa_invariants, j_invariant, quadratic_twist, substitution_between, twists,
};
use crate::lang::{Builtin, CALLED, Value, divisor_on};
use crate::runtime::error::Result;
use crate::runtime::items::Gather;

pub static TOPIC: Topic = Topic {
    title: "Invariants, isomorphisms and twists",
    uses_demo: false,
    builtins: &[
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
            usage: "igusa_clebsch_invariants(C)",
            about: "The Igusa–Clebsch [I2, I4, I6, I10] of the sextic f + h²/4, scaled as Sage and Magma scale those of a \
                polynomial. Those of 4f + h² are 16, 16², 16³ and 16⁵ times these, and stand for the same curves.",
            paper: "",
            example: "K = GF(1000003)\nigusa_clebsch_invariants(curve(K, x^6 + 1)) == K([-240, 1620, -119880, -46656])",
            body: |call| {
                genus_two(call, "C").and_then(|curve| Value::elements(curve.field(), &igusa_clebsch_invariants(&curve)))
            },
        },
        Builtin {
            usage: "curve_from_invariants(K, invariants)",
            about: "A genus 2 curve over K, in any odd characteristic, from a list of four Igusa–Clebsch or five Igusa \
                invariants. Its own are these times the powers of one constant, and `twists` gives the other such curves. \
                In characteristic 3, the four do not determine a curve.",
            paper: "",
            example: "curve_from_invariants(GF(271), [74, 36, 53, 155])",
            body: |call| {
                let field: Gf = call.get("K")?;
                if !field.characteristic().bit(0) {
                    return call.read("K", |_| bail!("a curve is made from its invariants only in odd characteristic"));
                }
                let given: Vec<Value> = call.get("invariants")?;
                call.read("invariants", |_| curve_from_invariants(&field, &igusa(&field, &given)?)).map(Value::Curve)
            },
        },
        Builtin {
            usage: "p_rank(C)",
            about: "The r for which the Jacobian has p^r points killed by the characteristic p, over the algebraic closure. \
                It is the genus for an ordinary curve, and 0 for a supersingular one. Above genus 1, for p above about \
                10⁶/g and on a plane curve, it needs the Frobenius polynomial.",
            paper: "",
            example: "[p_rank(curve(GF(p), x^5 + 1)) for p in [11, 19]]",
            body: |call| variety(call, "C")?.curves().map(Curve::p_rank).sum::<Result<usize>>().map(Value::integer),
        },
        Builtin {
            usage: "is_isomorphic(C, D)",
            about: "Whether two curves of genus 1, 2 or 3 are isomorphic over their field, in any characteristic and whatever \
                their models. A curve and its twist usually are not.",
            paper: "",
            example: "K = GF(11)\nis_isomorphic(curve(K, x^5 + x + 3), curve(K, 3*x^6 + x^5 + x))",
            body: |call| {
                let [first, second] = two_curves(call, 3)?;
                Ok(Value::Bool(match first.check_genus_two().and(second.check_genus_two()) {
                    _ if first.genus() != second.genus() => false,
                    _ if first.genus() == 3 => are_isomorphic_in_genus_three(&first, &second)?,
                    Ok(()) => substitution_between(&first, &second)?.is_some(),
                    Err(_) => !Isomorphism::all(&first, &second)?.is_empty(),
                }))
            },
        },
        Builtin {
            usage: "isomorphism(C, D)",
            about: "An isomorphism over their field between two curves of genus 1 or 2. In genus 1 it takes the first point \
                of C to that of D, which on a cubic is infinity.",
            paper: "",
            example: "K = GF(11)\nisomorphism(curve(K, x^5 + x + 3), curve(K, 3*x^6 + x^5 + x))",
            body: one_isomorphism,
        },
        Builtin {
            usage: "automorphisms(C)",
            about: "The automorphisms over its field of a curve of genus 2, or those of a curve of genus 1 that fix its first \
                point. The identity and then −1 come first. `base_change` shows those over an extension.",
            paper: "",
            example: "automorphisms(curve(GF(13), x^3 + x))",
            body: |call| {
                let curve = low_genus(call, "C")?;
                Value::list(Isomorphism::all(&curve, &curve)?.into_iter().map(|map| Value::Isomorphism(Arc::new(map))))
            },
        },
        Builtin {
            usage: "iso(value)",
            about: "For an isomorphism: the image of a point, a divisor or a class, over any extension. `*` composes \
                isomorphisms, also with isogenies; `^-1` inverts one, and `iso.x` and `iso.y` are the coordinates of the image, as functions.",
            paper: "",
            example: "E = curve(GF(13), x^3 + x)\niso = automorphisms(E)[2]\niso(E(2, 6))\n(iso*iso).y",
            body: image,
        },
        Builtin {
            usage: "twist(C) | twist(C, d)",
            about: "The quadratic twist, whose Frobenius polynomial is χ(−x), of a curve y² + hy = f or of any curve of genus \
                1 or 2. A cubic comes out monic, over QQ if it was so. The twist by d is d·y² = f + h²/4, which over QQ is the only form. In odd \
                characteristic it is given as C if d is a square, and otherwise as `twist(C)`.",
            paper: "",
            example: "twist(curve(GF(7), x^5 + x + 3))\ntwist(curve(QQ, x^5 + x + 3), -2)",
            body: |call| {
                let curve = curve_of(call, "C")?;
                if call.has("d") && call.read("d", |d| is_square(curve.field(), d))? {
                    return Ok(Value::curve(&curve));
                }
                spelled_as(&curve, call.read("C", |_| quadratic_twist(&curve))?)
            },
        },
        Builtin {
            usage: "twists(C)",
            about: "For genus 1 or 2: one curve of each class over its field that becomes isomorphic to C over an extension. \
                C comes first, and then `twist(C)` unless that is isomorphic to it.",
            paper: "",
            example: "twists(curve(GF(7), x^3 + 1))",
            body: |call| {
                let curve = low_genus(call, "C")?;
                Value::try_list(twists(&curve)?.into_iter().map(|twist| spelled_as(&curve, twist)))
            },
        },
    ],
};

/// For the d of a twist.
fn is_square(field: &Gf, d: &Value) -> Result<bool> {
    let d = d.formula_into(field)?.element()?;
    if field.is_zero(&d) || !field.characteristic().bit(0) {
        bail!("a twist by d needs a d other than 0, and a characteristic other than 2"; "twist(C) is the quadratic twist");
    }
    Ok(field.sqrt(&d).is_some())
}

/// A twist of a group is a group.
fn spelled_as(curve: &Curve, twist: Curve) -> Result<Value> {
    Ok(Value::curve(&if curve.is_group() { twist.as_elliptic(None)? } else { twist }))
}

fn genus_two(call: &Call, name: &str) -> Result<Curve> {
    let curve = curve_of(call, name)?;
    call.read(name, |_| curve.check_genus_two()).map(|()| curve)
}

fn low_genus(call: &Call, name: &str) -> Result<Curve> {
    let curve = curve_of(call, name)?;
    match curve.genus() {
        1 | 2 => Ok(curve),
        genus => call.read(name, |_| bail!("this needs genus 1 or 2, and the curve has genus {genus}")),
    }
}

fn two_curves(call: &Call, top_genus: usize) -> Result<[Curve; 2]> {
    let read = |name: &str| match curve_of(call, name)? {
        curve if (1..=top_genus).contains(&curve.genus()) => Ok(curve),
        curve if top_genus == 3 => {
            call.read(name, |_| bail!("this needs genus 1, 2 or 3, and the curve has genus {}", curve.genus()))
        }
        _ => low_genus(call, name),
    };
    let (first, second) = (read("C")?, read("D")?);
    if first.field() != second.field() {
        bail!("the curves are over different fields, {} and {}", first.field(), second.field(); "use base_change(C, L)");
    }
    Ok([first, second])
}

fn one_isomorphism(call: &mut Call) -> Result<Value> {
    let [first, second] = two_curves(call, 2)?;
    if let Some(map) = Isomorphism::all(&first, &second)?.into_iter().next() {
        return Ok(Value::Isomorphism(Arc::new(map)));
    }
    let are_twists = match (first.genus(), second.genus()) {
        (1, 1) => j_invariant(&first)? == j_invariant(&second)?,
        _ => first.check_genus_two().and(second.check_genus_two()).is_ok() && have_same_invariants(&first, &second),
    };
    Err(error!("the curves are not isomorphic over {}", first.field()).help(match are_twists {
        true => "they are twists, so they are isomorphic over an extension: use base_change",
        false => "is_isomorphic(C, D) tells without an error",
    }))
}

fn image(call: &mut Call) -> Result<Value> {
    let Value::Isomorphism(map) = call.value(CALLED) else { unreachable!("an isomorphism is called") };
    call.read("value", |value| match value {
        Value::Class(class) => map.class(class).map(Value::Class),
        Value::Place(curve, _) | Value::Divisor(curve, _) => {
            let (target, divisor) = map.divisor(curve, &divisor_on(curve, value)?)?;
            match (value, &divisor.terms().gather::<Vec<_>>()[..]) {
                (Value::Place(..), [(place, 1)]) => Ok(Value::Place(target, (*place).clone())),
                _ => Value::divisor(&target, divisor),
            }
        }
        _ => Err(call.mismatch("value", "a point, a divisor or a class")),
    })
}

/// Igusa's five invariants. In characteristic 3, four are converted over Q, where they must then lie.
fn igusa(field: &Gf, given: &[Value]) -> Result<[Fe; 5]> {
    let element = |value: &Value| value.formula_into(field)?.element();
    let mut all = given.to_vec();
    if let Ok(four) = <&[Value; 4]>::try_from(given) {
        let is_three = field.is_zero(&field.integer(3));
        let ambiguous = || error!("in characteristic 3, the Igusa–Clebsch invariants do not determine a curve"; "give the five `igusa_invariants`");
        let scalars = if is_three { Scalars::Rationals } else { Scalars::Finite(field.clone()) };
        let read = |value: &Value| match value.as_scalar() {
            Some((Scalars::Rationals, number)) if is_three => Ok(number),
            _ if is_three => Err(ambiguous()),
            _ => element(value).map(crate::algebra::Scalar::Finite),
        };
        let [i2, i4, i6, i10] = four.each_ref().map(read);
        let over = |a, n: u64| scalars.div(&a, &scalars.integer(n as i64)).expect("2 and 3 are units");
        all = from_clebsch(&scalars, [i2?, i4?, i6?, i10?], &over).map(|j| Value::scalar(&scalars, j)).into();
        if all.iter().any(|j| element(j).is_err()) {
            return Err(ambiguous());
        }
    }
    all.iter().map(element).gather::<Result<Vec<_>>>()?.try_into().map_err(|_| {
        error!("there are {} invariants", given.len(); "give [I2, I4, I6, I10] or [J2, J4, J6, J8, J10]; the absolute invariants of other systems need converting")
    })
}
