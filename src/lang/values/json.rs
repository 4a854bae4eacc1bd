//! Values as JSON, and back. Numbers are exact at any size.

use num_bigint::BigInt;
use serde_json::Value as Json;

use crate::lang::OverQ;
use crate::lang::{Dictionary, Operator, Value, binary};
use crate::runtime::error::Result;
use crate::runtime::items::Gather;
use crate::runtime::text::shorten;
use crate::runtime::{interrupt, limits};

fn integer(digits: &str) -> Result<Value> {
    if digits.len() as f64 * 10f64.log2() > limits::INTEGER_BITS as f64 {
        bail!("a number in this JSON has more than {} bits, which is the limit", limits::INTEGER_BITS);
    }
    Ok(Value::integer(digits.parse::<BigInt>().expect("the parser has seen its digits")))
}

/// A decimal is the rational number that it spells.
fn number(text: &str) -> Result<Value> {
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (whole, decimals) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let exponent = binary(Operator::Subtract, &integer(exponent)?, &Value::integer(decimals.len()))?;
    binary(
        Operator::Multiply,
        &integer(&format!("{whole}{decimals}"))?,
        &binary(Operator::Power, &Value::integer(10), &exponent)?,
    )
}

fn value(json: &Json) -> Result<Value> {
    interrupt::poll();
    Ok(match json {
        Json::Null => Value::Nothing,
        Json::Bool(truth) => Value::Bool(*truth),
        Json::Number(own) => number(own.as_str())?,
        Json::String(text) => Value::text(&**text),
        Json::Array(items) => Value::try_list(items.iter().map(value))?,
        Json::Object(fields) => {
            let pairs = fields.iter().map(|(name, field)| Ok((Value::text(&**name), value(field)?)));
            Dictionary::of_pairs(pairs.gather::<Result<Vec<_>>>()?)?.into()
        }
    })
}

pub fn from_json(text: &str) -> Result<Value> {
    let parsed = serde_json::from_str(text.trim_start_matches('\u{FEFF}')).map_err(|failure| {
        let cause = failure
            .to_string()
            .replace("recursion limit exceeded", &format!("it is nested more than {} deep", limits::JSON_DEPTH));
        let line = text.lines().nth(failure.line().saturating_sub(1)).unwrap_or_default();
        let rest = &line[line.floor_char_boundary(failure.column().saturating_sub(1))..];
        let error = error!("this is not JSON: {}", cause.replace("EOF", "it ends"));
        if failure.is_eof() { error } else { error.help(format!("there it reads: {}", shorten(rest, 60))) }
    })?;
    value(&parsed)
}

fn json(value: &Value, depth: usize) -> Result<Json> {
    interrupt::poll();
    if depth > limits::JSON_DEPTH {
        bail!("JSON is nested at most {} deep", limits::JSON_DEPTH);
    }
    let object = |fields: &mut dyn Iterator<Item = (String, &Value)>| {
        let mut object = serde_json::Map::new();
        for (name, field) in fields {
            if object.insert(name.clone(), json(field, depth + 1)?).is_some() {
                bail!("two keys are both written as {name}, and JSON could not tell them apart"; "write the list of pairs, or source(d)");
            }
        }
        Ok(Json::Object(object))
    };
    let is_whole = value.as_integer().is_some() || matches!(value, Value::Element(field, _) if field.degree() == 1);
    Ok(match value {
        Value::Nothing => Json::Null,
        Value::Bool(truth) => Json::Bool(*truth),
        _ if is_whole => Json::Number(value.to_string().parse().expect("it is an integer")),
        _ if let Some(list) = value.as_list() => {
            list.items().iter().map(|item| json(item, depth + 1)).gather::<Result<_>>()?
        }
        Value::Record(names, values) => object(&mut names.iter().map(|name| name.to_string()).zip(values.items()))?,
        Value::Dictionary(dictionary) => object(&mut dictionary.pairs().map(|(key, field)| (key.bare(), field)))?,
        _ if matches!(value, Value::Graph(_)) || matches!(value.as_over_q(), Some(OverQ::Class(_))) => {
            json(&value.as_record()?, depth)?
        }
        _ => Json::String(value.bare()),
    })
}

pub fn to_json(value: &Value) -> Result<String> {
    json(value, 0).map(|json| json.to_string())
}
