//! Lists.

use super::{Call, Topic};
use crate::lang::{Builtin, Operator, Value, binary, distinct, order, sum};
use crate::runtime::error::Result;
use crate::runtime::sorting::Arrange;

pub static TOPIC: Topic = Topic {
    title: "Lists",
    uses_demo: false,
    builtins: &[
        Builtin {
            usage: "len(list)",
            about: "The number of entries of a list, rows of a matrix or characters of a string.",
            paper: "",
            example: "len(1..5)",
            body: |call| match call.value("list") {
                Value::Text(text) => Ok(Value::integer(text.chars().count())),
                value => {
                    Ok(Value::integer(value.as_list().ok_or_else(|| call.mismatch("list", "a list"))?.items().len()))
                }
            },
        },
        Builtin {
            usage: "sum(list)",
            about: "The sum of the entries, or 0 if there are none. For a cycle, the class Σ e·u.",
            paper: "",
            example: "sum([x^n for n in 0..3])",
            body: |call| match call.value("list") {
                Value::Cycle(cycle) => Ok(Value::Class(cycle.sum())),
                _ => Some(call.get::<Vec<Value>>("list")?)
                    .filter(|terms| !terms.is_empty())
                    .map_or(Ok(Value::integer(0)), |terms| sum(&terms)),
            },
        },
        Builtin {
            usage: "product(list)",
            about: "The product of the entries, or 1 if there are none.",
            paper: "",
            example: "product([x - n for n in 1..3])",
            body: |call| product(&call.get::<Vec<Value>>("list")?),
        },
        Builtin {
            usage: "min(list) | min(values...)",
            about: "The least of some numbers.",
            paper: "",
            example: "min([3, 1/2, 2])",
            body: |call| extreme(call, std::cmp::Ordering::Less),
        },
        Builtin {
            usage: "max(list) | max(values...)",
            about: "The greatest of some numbers.",
            paper: "",
            example: "max(3, 5)",
            body: |call| extreme(call, std::cmp::Ordering::Greater),
        },
        Builtin {
            usage: "sort(list)",
            about: "Numbers or strings in increasing order. Field elements are sorted by their coefficients.",
            paper: "",
            example: "sort([3, 1, 2])",
            body: sort,
        },
        Builtin {
            usage: "reverse(list)",
            about: "The entries from last to first.",
            paper: "",
            example: "reverse(1..4)",
            body: |call| Value::list(call.get::<Vec<Value>>("list")?.into_iter().rev()),
        },
        Builtin {
            usage: "unique(list)",
            about: "The entries without their repeats. Two entries are the same if they are of one kind and equal.",
            paper: "",
            example: "unique([GF(7)(n)^2 for n in 1..6])",
            body: |call| Value::list(distinct(&call.get::<Vec<Value>>("list")?)),
        },
        Builtin {
            usage: "all(list)",
            about: "Whether every entry is true.",
            paper: "",
            example: "all([is_prime(n^2 + n + 41) for n in 0..39])",
            body: |call| Ok(Value::Bool(!call.get::<Vec<bool>>("list")?.contains(&false))),
        },
        Builtin {
            usage: "any(list)",
            about: "Whether some entry is true.",
            paper: "",
            example: "any([n^2 == 2 for n in 1..10])",
            body: |call| Ok(Value::Bool(call.get::<Vec<bool>>("list")?.contains(&true))),
        },
    ],
};

fn product(factors: &[Value]) -> Result<Value> {
    crate::runtime::interrupt::poll();
    match factors {
        [] => Ok(Value::integer(1)),
        [only] => Ok(only.clone()),
        _ => binary(
            Operator::Multiply,
            &product(&factors[..factors.len() / 2])?,
            &product(&factors[factors.len() / 2..])?,
        ),
    }
}

fn extreme(call: &Call, side: std::cmp::Ordering) -> Result<Value> {
    let values =
        call.optional::<Vec<Value>>("list")?.unwrap_or_else(|| call.rest.iter().map(|a| a.value.clone()).collect());
    let Some(first) = values.first() else { bail!("there are no values to choose from") };
    values.iter().try_fold(first, |best, value| Ok(if order(value, best)? == side { value } else { best })).cloned()
}

fn sort(call: &mut Call) -> Result<Value> {
    let mut items: Vec<Value> = call.get("list")?;
    if let Some(Value::Element(field, _)) = items.iter().find(|item| matches!(item, Value::Element(..))) {
        let (scalars, items) = Value::unify(&items)?;
        let field = scalars.field().unwrap_or(field);
        let mut elements = items.iter().map(|item| item.formula_into(field)?.element()).collect::<Result<Vec<_>>>()?;
        elements.arrange_by(|a| field.sort_key(a));
        return Value::elements(field, &elements);
    }
    items.iter().try_for_each(|item| order(item, &items[0]).map(drop))?;
    items.arrange_with(|a, b| order(a, b).unwrap_or(std::cmp::Ordering::Equal));
    Value::list(items)
}
