//! Products of two elliptic curves.

use super::Topic;
use super::shared::class_of;
use crate::isogeny::VarietyPoint;
use crate::lang::{Builtin, CALLED, Value};

pub static TOPIC: Topic = Topic {
    title: "Products of elliptic curves",
    uses_demo: false,
    builtins: &[Builtin {
        usage: "A(P, Q)",
        about: "For a product A = `jacobian([E1, E2])`: its point, from points of the two curves, classes or 0. It adds and \
                scales, and reads as the list of its two classes.",
        paper: "",
        example: "E = elliptic_curve(GF(13), [2, 3])\nA = jacobian([E, E])\n2*A(E(4, 6), 0)",
        body: |call| {
            let Value::Product(surface) = call.value(CALLED) else { unreachable!("a product is called") };
            let class = |index: usize, name: &str| {
                let field = call.value(name).field().unwrap_or_else(|| surface.field().clone());
                let jacobian = call.read(name, |_| surface.factors()[index].over(&field))?;
                call.read(name, |_| class_of(call, name, &jacobian))
            };
            surface.adopt(&VarietyPoint::new([class(0, "P")?, class(1, "Q")?])).map(Value::from)
        },
    }],
};
