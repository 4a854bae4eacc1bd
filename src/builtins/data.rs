//! Dictionaries, text, files and JSON.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::shared::tell_of_file;
use super::{Call, Topic};
use crate::lang::{Builtin, Dictionary, Value, from_json, source, to_json};
use crate::runtime::error::Result;
use crate::runtime::items::Gather;
use crate::runtime::{files, limits};

pub static TOPIC: Topic = Topic {
    title: "Dictionaries, text and files",
    uses_demo: false,
    builtins: &[
        Builtin {
            usage: "dictionary() | dictionary(pairs)",
            about: "A table in the order of insertion, from a list of [key, value] or from a record. `d[k]` reads it, `d[k] = v` changes it, \
                `k in d` tests a key, and `for` runs through the keys. Any value is a key, and two are the same if `==` says so.",
            paper: "",
            example: "d = dictionary([[\"one\", 1]])\nd[GF(7)(2)] = 2\n[d[9], \"two\" in d]",
            body: dictionary,
        },
        Builtin {
            usage: "keys(d)",
            about: "The keys of a dictionary, in the order of their insertion.",
            paper: "",
            example: "keys(dictionary([[2, 4], [3, 9]]))",
            body: |call| Value::list(call.get::<Arc<Dictionary>>("d")?.keys().iter().cloned()),
        },
        Builtin {
            usage: "values(d)",
            about: "The values of a dictionary, in the order of its keys.",
            paper: "",
            example: "values(dictionary([[2, 4], [3, 9]]))",
            body: |call| Value::list(call.get::<Arc<Dictionary>>("d")?.values().iter().cloned()),
        },
        Builtin {
            usage: "split(text) | split(text, separator)",
            about: "The parts of a string between the separators, or with none its words. `from_json` turns a part into a number.",
            paper: "",
            example: "[from_json(part) for part in split(\"1, 20, 300\", \",\")]",
            body: |call| {
                let text: Arc<str> = call.get("text")?;
                match call.optional::<Arc<str>>("separator")? {
                    None => Value::list(text.split_whitespace().map(Value::text)),
                    Some(separator) if separator.is_empty() => {
                        call.read("separator", |_| bail!("the separator is empty"))
                    }
                    Some(separator) => Value::list(text.split(&*separator).map(Value::text)),
                }
            },
        },
        Builtin {
            usage: "read(path)",
            about: "The text of a file, in any encoding that a script may have, with `\\n` for each end of a line. A relative path is looked \
                for in the current directory, and then beside the running script.",
            paper: "",
            example: "rows = split(read(\"curves.csv\"), \"\\n\")  # not run here",
            body: read,
        },
        Builtin {
            usage: "write(path, text)",
            about: "Writes a string to a file, as UTF-8. A failure leaves the old file whole, and one that isocalc did not write is first \
                copied to `.bak`.",
            paper: "",
            example: "write(\"orders.json\", to_json([7, 14]))  # not run here",
            body: |call| {
                let (path, text): (Arc<str>, Arc<str>) = (call.get("path")?, call.get("text")?);
                let written = call.interpreter.ask_outside(|interpreter| {
                    let copy = files::write_data_keeping_copy(Path::new(&*path), &text)?;
                    tell_of_file(interpreter, &path, copy).map(|()| String::new())
                });
                written.map(|_| Value::Nothing)
            },
        },
        Builtin {
            usage: "to_json(value)",
            about: "A value as JSON. Integers and elements of a prime field are numbers, lists and matrices are arrays, and records, \
                dictionaries and graphs are objects. Any other value or key is the string that it prints as; `source` keeps it whole.",
            paper: "",
            example: "print(to_json(record(p = 2^64, roots = roots(GF(7)(x^2 - 2)), f = x^2 - 2)))",
            body: |call| call.read("value", to_json).and_then(text),
        },
        Builtin {
            usage: "from_json(text)",
            about: "The value that some JSON stands for. An object is a dictionary, and a number is exact at any size, so 0.1 is 1/10.",
            paper: "",
            example: "from_json('{\"f\": [1, 0, 0.5]}')[\"f\"]",
            body: |call| call.get::<Arc<str>>("text").and_then(|text| call.read("text", |_| from_json(&text))),
        },
        Builtin {
            usage: "source(value)",
            about: "A program whose last value is this one, in any session. It defines only the function `_value`, in which no \
                variable hides a builtin. After `load`, the value is `_`. A function written with \
                `fn` has none.",
            paper: "",
            example: "K = GF(49)\nprint(source(curve(K, x^5 + a)))",
            body: |call| call.read("value", source).and_then(text),
        },
        Builtin {
            usage: "arguments()",
            about: "The strings after `--` in `isocalc FILE -- …`.",
            paper: "",
            example: "arguments()",
            body: |call| {
                from_json(
                    &call
                        .interpreter
                        .ask_outside(|own| Ok(serde_json::Value::from(own.state.arguments.clone()).to_string()))?,
                )
            },
        },
    ],
};

fn text(text: String) -> Result<Value> {
    if text.len() > limits::LENGTH {
        bail!("this string would be longer than {} bytes, which is the limit", limits::LENGTH);
    }
    Ok(Value::text(text))
}

fn dictionary(call: &mut Call) -> Result<Value> {
    let pairs: Vec<(Value, Value)> = match call.optional::<Value>("pairs")? {
        None => Vec::new(),
        Some(same @ Value::Dictionary(_)) => return Ok(same),
        Some(Value::Record(names, values)) => {
            names.iter().cloned().map(Value::Text).zip(values.items().iter().cloned()).gather()
        }
        Some(_) => {
            let pair = |row: Vec<Value>| <[Value; 2]>::try_from(row).ok().map(Into::into);
            let pairs = call.get::<Vec<Vec<Value>>>("pairs").ok().and_then(|rows| rows.into_iter().map(pair).gather());
            pairs.ok_or_else(|| call.mismatch("pairs", "a list of [key, value]"))?
        }
    };
    Dictionary::of_pairs(pairs).map(Value::from)
}

fn read(call: &mut Call) -> Result<Value> {
    let name: Arc<str> = call.get("path")?;
    let (here, beside) = (PathBuf::from(&*name), Path::new(&call.span.source.name).with_file_name(&*name));
    let path = if !here.exists() && beside.exists() { beside } else { here };
    let found = call.interpreter.ask_outside(|_| files::read(&path));
    call.read("path", |_| text(found?.trim_start_matches('\u{FEFF}').replace("\r\n", "\n").replace('\r', "\n")))
}
