//! What a curve or a product is over the algebraic closure, and the Montgomery models of an elliptic curve.

use super::shared::{curve_of, variety};
use super::{Call, Topic};
use crate::curve::{Curve, absolute_invariants, montgomery_coefficients, product_invariants};
use crate::lang::{Builtin, Value};
use crate::runtime::error::Result;
use crate::runtime::items::gathered;

pub static TOPIC: Topic = Topic {
    title: "Absolute invariants and supersingular curves",
    uses_demo: false,
    builtins: &[
        Builtin {
            usage: "absolute_invariants(C)",
            about: "A list that is equal exactly for curves, or products, that are isomorphic over the algebraic closure. It \
                is [j] in genus 1, and [j₁ + j₂, j₁·j₂] for a product or a list of two elliptic curves. In genus 2 it is \
                [J2⁵/J10, J2³·J4/J10, J2²·J6/J10]; if J2 = 0, [0, J4⁵/J10², J4·J6/J10]; and if J4 = 0 too, [0, 0, J6⁵/J10³]. \
                In characteristic 2 it is three other numbers, from Igusa's normal forms.",
            paper: "",
            example: "C = curve(GF(1009), x^5 + 3*x + 1)\nabsolute_invariants(C)\n\
                absolute_invariants(twist(C)) == absolute_invariants(C)",
            body: |call| match two_factors(call)? {
                Some(factors) => Value::elements(factors[0].field(), &product_invariants(&factors)?),
                None => {
                    let curve = curve_of(call, "C")?;
                    Value::elements(curve.field(), &call.read("C", |_| absolute_invariants(&curve))?)
                }
            },
        },
        Builtin {
            usage: "is_supersingular(C)",
            about: "Whether the Jacobian of a curve, or a product, is isogenous over the algebraic closure to a power of an \
                elliptic curve with no point of order p. In genus 1 the answer is proved at any size, with no counting. In a \
                higher genus it needs `p_rank`, and above genus 2 also the Frobenius polynomial if that rank is 0.",
            paper: "",
            example: "[is_supersingular(curve(GF(p), x^3 + 6*x^2 + x)) for p in [2^127 - 1, 2^255 - 19]]",
            body: |call| {
                let curves = match two_factors(call)? {
                    Some(factors) => factors.into(),
                    None => vec![curve_of(call, "C")?],
                };
                let both = |all: bool, curve: &Curve| Ok(all && curve.is_supersingular()?);
                call.read("C", |_| curves.iter().try_fold(true, both)).map(Value::Bool)
            },
        },
        Builtin {
            usage: "montgomery_coefficients(E)",
            about: "Every A for which y² = x³ + Ax² + x is isomorphic to the genus 1 curve E over its field, in order. The list \
                may be empty.",
            paper: "",
            example: "montgomery_coefficients(curve(GF(431), x^3 - x))",
            body: |call| {
                let curve = curve_of(call, "E")?;
                Value::elements(curve.field(), &call.read("E", |_| montgomery_coefficients(&curve))?)
            },
        },
    ],
};

/// The factors, if the argument C is a product. Those in a list may have any model of genus 1.
fn two_factors(call: &Call) -> Result<Option<[Curve; 2]>> {
    let listed = call.value("C").as_list().and_then(|_| call.get::<Vec<Curve>>("C").ok());
    if let Some([first, second]) = listed.as_deref()
        && (first.genus(), second.genus(), first.field()) == (1, 1, second.field())
    {
        return Ok(Some([first.clone(), second.clone()]));
    }
    Ok(gathered(variety(call, "C")?.curves().cloned()).try_into().ok())
}
