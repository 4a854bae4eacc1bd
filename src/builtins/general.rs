//! Printing, checking, records, random values and integers.

use std::sync::Arc;

use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive};

use super::{Call, Topic};
use crate::algebra::{primes, random_below};
use crate::lang::{Builtin, Value, arithmetic, order};
use crate::runtime::error::Result;
use crate::runtime::items::Gather;
use crate::runtime::limits;
use crate::runtime::text::shorten;

pub static TOPIC: Topic = Topic {
    title: "General",
    uses_demo: false,
    builtins: &[
        Builtin {
            usage: "print(values...)",
            about: "Writes the values on one line, separated by spaces. It never shortens them.",
            paper: "",
            example: "print(\"sum:\", 1/2 + 1/3)",
            body: |call| {
                let texts: Vec<String> = call.rest.iter().map(|argument| argument.value.bare()).gather();
                call.interpreter.write_line(&texts.join(" ")).map(|()| Value::Nothing)
            },
        },
        Builtin {
            usage: "assert(condition) | assert(condition, message)",
            about: "Stops with an error, and a script with status 1, unless the condition is true.",
            paper: "",
            example: "assert(2^10 == 1024)",
            body: assert,
        },
        Builtin {
            usage: "string(value)",
            about: "The text that `print` would write.",
            paper: "",
            example: "\"f = \" + string((x + 1)^2)",
            body: |call| Ok(Value::text(call.value("value").bare())),
        },
        Builtin {
            usage: "kind(value)",
            about: "What a value is, as a string such as \"integer\", \"list\", \"curve\", \"elliptic curve\" or \"isogeny\".",
            paper: "",
            example: "[kind(value) for value in [1, 1/2, x, GF(7)(1)]]",
            body: |call| Ok(Value::text(call.value("value").noun())),
        },
        Builtin {
            usage: "attempt(expression)",
            about: "A record of `ok`, and of the `value` of the expression or the message of its `error`. A failure changes no variable \
                and draws no random value. Ctrl-C is not caught.",
            paper: "",
            example: "attempt(GF(7))\nattempt(GF(1007)).error",
            body: |call| Value::record([("ok", Value::Bool(true)), ("value", call.value("expression").clone())]),
        },
        Builtin {
            usage: "record(name = value, ...)",
            about: "Values with names, which are read as `r.name`.",
            paper: "",
            example: "r = record(p = 7, f = x^2 + 1)\nr.f",
            body: record,
        },
        Builtin {
            usage: "random(set)",
            about: "A uniform random element of a field, a Jacobian, a list or a range a..b of any size, or rational point \
                of a curve. `--seed` fixes the values.",
            paper: "",
            example: "random(GF(1009))\nrandom(1..6)",
            body: random,
        },
        Builtin {
            usage: "abs(n)",
            about: "The absolute value of a rational number.",
            paper: "",
            example: "abs(-3/2)",
            body: |call| {
                let n = call.value("n");
                let zero = Value::integer(0);
                if order(n, &zero)?.is_lt() {
                    crate::lang::binary(crate::lang::Operator::Subtract, &zero, n)
                } else {
                    Ok(n.clone())
                }
            },
        },
        Builtin {
            usage: "divmod(a, b)",
            about: "[quotient, remainder] for integers, rounding down, or for polynomials in one symbol.",
            paper: "",
            example: "divmod(-7, 2)\ndivmod(x^3, x + 1)",
            body: |call| {
                Value::list(<[Value; 2]>::from(arithmetic::divide_with_remainder(call.value("a"), call.value("b"))?))
            },
        },
        Builtin {
            usage: "is_prime(n)",
            about: "Whether n is prime, by the Baillie–PSW test: proved below 2^64, and with no known failure above.",
            paper: "",
            example: "is_prime(2^127 - 1)",
            body: |call| {
                let n = testable(call)?;
                Ok(Value::Bool(n.is_positive() && primes::is_prime(n.magnitude())))
            },
        },
        Builtin {
            usage: "next_prime(n)",
            about: "The least prime above n.",
            paper: "",
            example: "next_prime(1000)",
            body: |call| {
                let mut candidate = testable(call)?.max(1.into()) + 1u32;
                while !primes::is_prime(candidate.magnitude()) {
                    candidate += 1u32;
                }
                Ok(Value::integer(candidate))
            },
        },
    ],
};

fn testable(call: &Call) -> Result<BigInt> {
    let n: BigInt = call.get("n")?;
    if n.bits() > limits::PRIME_BITS {
        bail!("n has {} bits, and the limit for primality is {}", n.bits(), limits::PRIME_BITS);
    }
    Ok(n)
}

fn assert(call: &mut Call) -> Result<Value> {
    if call.get("condition")? {
        return Ok(Value::Nothing);
    }
    let message = call.optional::<Value>("message")?.map_or(String::new(), |message| format!(": {}", message.bare()));
    let error = error!("assertion failed{message}");
    Err(match call.interpreter.state.last_mismatch.take().filter(|(span, _)| call.span.contains(span)) {
        Some((span, sides)) => {
            let [left, right] = sides.map(|side| shorten(&side.to_string(), 400));
            error.help(format!("the left side is {left}, and the right side is {right}")).at(&span)
        }
        None => error,
    })
}

fn record(call: &mut Call) -> Result<Value> {
    let named = call.optional::<Value>("name")?.map(|value| (Arc::from("name"), value));
    Value::record(named.into_iter().chain(call.rest.iter().filter_map(|a| Some((a.keyword.clone()?, a.value.clone())))))
}

fn random(call: &mut Call) -> Result<Value> {
    Ok(match call.value("set").unpacked() {
        Value::Field(field) => Value::element(&field, &field.random(call.random())),
        Value::Jacobian(jacobian) => Value::Class(jacobian.random(call.random())),
        Value::Product(surface) => surface.random(call.random()).into(),
        Value::Curve(curve) => {
            let point = curve.random_point(call.random()).ok_or_else(|| error!("the curve has no rational point"))?;
            Value::Place(curve, point)
        }
        Value::List(list) if list.items().is_empty() => bail!("an empty list has no element to draw"),
        Value::List(list) => {
            list.items()[random_below(&list.items().len().into(), call.random()).to_usize().unwrap_or(0)].clone()
        }
        _ => return Err(call.mismatch("set", "a field, a curve, a Jacobian or a list")),
    })
}
