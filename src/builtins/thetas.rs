//! Canonical Theta functions and the Theta group: section 4.

use std::sync::Arc;

use super::shared::{check_torsion, method, torsion_pair};
use super::{Call, Topic};
use crate::algebra::Ring;
use crate::curve::Class;
use crate::functions::{Function, Operator, commutator_pairing, theta};
use crate::lang::{Builtin, CALLED, Value};
use crate::quotient::check_odd_level;
use crate::runtime::error::Result;

pub static TOPIC: Topic = Topic {
    title: "Theta functions",
    uses_demo: true,
    builtins: &[
        Builtin {
            usage: "theta(l, a, method = \"fast\")",
            about: "The canonical Theta function of a class killed by the odd prime l. Its divisor is l times the difference \
                between the Theta divisor of the Theta characteristic translated by a, and that divisor. `method` is as for `eta`.",
            paper: "section 4, Propositions 4 to 6",
            example: "theta(3, T1)(b)",
            body: |call| torsion_point(call).and_then(|(l, class)| theta(l, &class, method(call)?)).map(Value::from),
        },
        Builtin {
            usage: "theta_operator(l, a)",
            about: "The operator that sends F to theta(l, a)*translate(F, a). A function in the place of l takes \
                that of theta(l, a). Operators compose with `*` and have powers.",
            paper: "section 4.1",
            example: "op = theta_operator(3, T1)\nop^3 == 1",
            body: |call| {
                if let Value::Function(multiplier) = call.value("l") {
                    let shift: Class = call.get("a")?;
                    call.read("a", |_| multiplier.jacobian().join(shift.jacobian()))?;
                    return Ok(Value::Operator(Arc::new(Operator { multiplier: Function::clone(multiplier), shift })));
                }
                torsion_point(call)
                    .and_then(|(l, class)| Operator::canonical(l, &class))
                    .map(|operator| Value::Operator(Arc::new(operator)))
            },
        },
        Builtin {
            usage: "op(F)",
            about: "For an operator op: the image of a function or a constant.",
            paper: "section 4.1",
            example: "theta_operator(3, T1)(theta(3, T2)) == theta(3, T1 + T2)",
            body: |call| {
                let Value::Operator(operator) = call.value(CALLED) else { unreachable!("an operator was called") };
                call.read("F", |f| operator.apply(&f.function_on(operator.multiplier.jacobian())?)).map(Value::from)
            },
        },
        Builtin {
            usage: "commutator_pairing(l, a, b)",
            about: "The commutator of the operators of a and b, an l-th root of unity. It equals `weil_pairing(l, a, b)`.",
            paper: "section 4.1",
            example: "commutator_pairing(3, T1, T2)",
            body: |call| pairing(call, |_| 1),
        },
        Builtin {
            usage: "half_pairing(l, a, b)",
            about: "The l-th root of unity whose square is the commutator pairing.",
            paper: "section 4.1",
            example: "half_pairing(3, T1, T2)",
            body: |call| pairing(call, |l| l.div_ceil(2)),
        },
    ],
};

fn level(call: &Call, class: &Class) -> Result<u64> {
    let l = call.get("l")?;
    call.read("l", |_| check_odd_level(class.jacobian(), &l))
}

fn torsion_point(call: &Call) -> Result<(u64, Class)> {
    let class: Class = call.get("a")?;
    let l = level(call, &class)?;
    check_torsion(call, "l", "a").map(|()| (l, class))
}

fn pairing(call: &Call, exponent: fn(u64) -> u64) -> Result<Value> {
    let l = level(call, &call.get("a")?)?;
    let [a, b] = torsion_pair(call)?.map(|point| point.classes()[0].clone());
    Ok(Value::element(a.field(), &a.field().pow(&commutator_pairing(l, &a, &b)?, exponent(l))))
}
