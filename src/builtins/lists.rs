//! Lists.

use std::cmp::Ordering;

use super::{Call, Topic};
use crate::lang::{Argument, Builtin, Operator, Value, binary, distinct, order, sum};
use crate::runtime::error::Result;
use crate::runtime::items::{Gather, gathered};
use crate::runtime::sorting::Arrange;

pub static TOPIC: Topic = Topic {
    title: "Lists",
    uses_demo: false,
    builtins: &[
        Builtin {
            usage: "len(list)",
            about: "The number of entries of a list or a dictionary, rows of a matrix or characters of a string.",
            paper: "",
            example: "len(1..5)",
            body: |call| match call.value("list") {
                Value::Text(text) => Ok(Value::integer(text.chars().count())),
                Value::Dictionary(dictionary) => Ok(Value::integer(dictionary.keys().len())),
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
            body: |call| extreme(call, Ordering::Less),
        },
        Builtin {
            usage: "max(list) | max(values...)",
            about: "The greatest of some numbers.",
            paper: "",
            example: "max(3, 5)",
            body: |call| extreme(call, Ordering::Greater),
        },
        Builtin {
            usage: "sort(list, key = f)",
            about: "Numbers or strings in increasing order. Field elements are sorted by their coefficients, and lists by their first \
                entry that differs. With `key`, by the values of that function. Equal entries keep their order.",
            paper: "",
            example: "sort([3, 1, 2])\nsort([-3, 1, 2], key = abs)",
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

fn extreme(call: &Call, side: Ordering) -> Result<Value> {
    let values =
        call.optional::<Vec<Value>>("list")?.unwrap_or_else(|| call.rest.iter().map(|a| a.value.clone()).gather());
    let Some(first) = values.first() else { bail!("there are no values to choose from") };
    values.iter().try_fold(first, |best, value| Ok(if order(value, best)? == side { value } else { best })).cloned()
}

/// Moves numbers that stand beside field elements into their field.
fn unified(items: Vec<Value>) -> Result<Vec<Value>> {
    let Some(Value::Element(field, _)) = items.iter().find(|item| matches!(item, Value::Element(..))) else {
        return Ok(items);
    };
    let (scalars, moved) = Value::unify(&items)?;
    let field = scalars.field().unwrap_or(field);
    moved.iter().map(|item| Ok(Value::Element(field.clone(), item.formula_into(field)?.element()?))).gather()
}

/// For each key, the number of those that are less. Lists are ranked column by column, so that no comparison can fail.
fn ranks(keys: Vec<Value>) -> Result<Vec<usize>> {
    crate::runtime::interrupt::poll();
    if let Some(lists) = keys.iter().map(Value::as_list).gather::<Option<Vec<_>>>() {
        let mut rows = vec![Vec::new(); lists.len()];
        for column in 0..lists.iter().map(|list| list.items().len()).max().unwrap_or(0) {
            let mut ranked =
                ranks(lists.iter().filter_map(|list| list.items().get(column).cloned()).gather())?.into_iter();
            let reaching = rows.iter_mut().zip(&lists).filter(|(_, list)| column < list.items().len());
            reaching.for_each(|(row, _)| row.extend(ranked.next()));
        }
        return Ok(ranked_by(rows.len(), &|i, j| rows[i].cmp(&rows[j])));
    }
    let keys = unified(keys)?;
    if let Value::Element(field, _) = &keys[0] {
        let own = |key: &Value| if let Value::Element(_, a) = key { Some(field.sort_key(a)) } else { None };
        let keys: Vec<_> = keys.iter().map(own).gather();
        return Ok(ranked_by(keys.len(), &|i, j| keys[i].cmp(&keys[j])));
    }
    keys.iter().try_for_each(|key| order(key, &keys[0]).map(drop))?;
    Ok(ranked_by(keys.len(), &|i, j| order(&keys[i], &keys[j]).unwrap_or(Ordering::Equal)))
}

/// For each of so many things, the number of those that are less.
fn ranked_by(count: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    let (mut sorted, mut ranks) = (gathered(0..count), vec![0; count]);
    sorted.arrange_with(|&i, &j| compare(i, j));
    for (before, pair) in sorted.windows(2).enumerate() {
        ranks[pair[1]] = if compare(pair[0], pair[1]).is_eq() { ranks[pair[0]] } else { before + 1 };
    }
    ranks
}

fn sort(call: &mut Call) -> Result<Value> {
    let (items, span): (Vec<Value>, _) = (call.get("list")?, call.span);
    let (keys, items) = match call.optional::<Value>("key")? {
        None => unified(items).map(|items| (items.clone(), items))?,
        Some(key) => {
            let argument = |item: &Value| vec![Argument { keyword: None, value: item.clone(), span: span.clone() }];
            (items.iter().map(|item| call.interpreter.call(&key, argument(item), span)).gather::<Result<_>>()?, items)
        }
    };
    let mut ranked: Vec<_> = ranks(keys)?.into_iter().zip(items).gather();
    ranked.arrange_by(|(rank, _)| *rank);
    Value::list(ranked.into_iter().map(|(_, item)| item))
}
