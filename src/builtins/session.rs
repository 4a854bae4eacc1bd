//! Help, files and the session itself.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::{Call, Topic, help};
use crate::lang::{Builtin, Output, Value};
use crate::runtime::error::{Result, Source};
use crate::runtime::files;
use crate::runtime::items::Gather;
use crate::runtime::text::shorten;

const DEMO: &str = include_str!("../../examples/demo.iso");

const COURSE: &str = include_str!("../../examples/course.iso");

/// The first line of a saved session.
pub const HEADING: &str = "# A saved isocalc session.";

pub static TOPIC: Topic = Topic {
    title: "The session",
    uses_demo: false,
    builtins: &[
        Builtin {
            usage: "help() | help(topic)",
            about: "Lists the builtins, describes one, explains a term of the course, or searches for some words. `?topic` does the same.",
            paper: "",
            example: "help(\"Baillie\")",
            body: |call| {
                call.interpreter.pass_over(call.span);
                let text = match call.optional::<Value>("topic")? {
                    None => help(""),
                    Some(Value::Text(words)) => help(words.trim()),
                    Some(Value::Builtin(builtin)) => help(builtin.name()),
                    Some(value) => help(super::call_form(&value).map_or("", Builtin::name)),
                };
                call.interpreter.write_line(&text).map(|()| Value::Nothing)
            },
        },
        Builtin {
            usage: "variables()",
            about: "Lists the variables with their kinds and values.",
            paper: "",
            example: "K = GF(7)\nvariables()",
            body: |call| {
                call.interpreter.pass_over(call.span);
                let all = call.interpreter.state.names.globals();
                let margin = all.iter().map(|(name, _)| name.chars().count()).max().unwrap_or(0);
                let kind = |value: &Value| {
                    if value.as_formula().is_some_and(|f| f.as_symbol().is_some()) { "a symbol" } else { value.kind() }
                };
                let line = |(name, value): &(&Arc<str>, &Value)| {
                    format!("{name:margin$}  {}: {}", kind(value), shorten(&value.to_string(), 56))
                };
                let text = all.iter().map(line).gather::<Vec<_>>().join("\n");
                call.interpreter.write_line(&text).map(|()| Value::Nothing)
            },
        },
        Builtin {
            usage: "load(path)",
            about: "Runs a script in this session. A relative path is looked for beside the running script, and then in the \
                current directory. `load(\"demo\")` binds the paper's example to K, C, J, T1, T2, b and V, and \
                `load(\"course\")` that of the lessons. At the prompt, a saved session opens without its output.",
            paper: "",
            example: "load(\"demo\")\nC",
            body: load,
        },
        Builtin {
            usage: "save(path)",
            about: "Writes the statements that have succeeded so far as a script, which gives the same values again in any \
                folder: it holds the scripts and texts that they read, and writes no file. It replaces only a file that `save` wrote.",
            paper: "",
            example: "save(\"today.iso\")  # not run here",
            body: save,
        },
        Builtin {
            usage: "time(value)",
            about: "The value itself. The time that it took to compute goes to standard error.",
            paper: "",
            example: "n = time(next_prime(2^500))  # not run here",
            body: |call| {
                let seconds = call.interpreter.elapsed.unwrap_or_default().as_secs_f64();
                let time =
                    if crate::runtime::HAS_CLOCK { &format!("{seconds:.3} s") } else { "there is no clock here" };
                call.interpreter.show(Output::Note(&format!("time: {time}")))?;
                Ok(call.value("value").clone())
            },
        },
        Builtin {
            usage: "seed(n)",
            about: "Starts the values of `random` again, as `--seed n` does.",
            paper: "",
            example: "seed(1)\nrandom(1..100)",
            body: |call| {
                *call.random() = rand::SeedableRng::seed_from_u64(call.word("n", 0, u64::MAX)?);
                Ok(Value::Nothing)
            },
        },
    ],
};

fn load(call: &mut Call) -> Result<Value> {
    let name: Arc<str> = call.get("path")?;
    call.interpreter.pass_over(call.span);
    if call.interpreter.repeat_script()? {
        return Ok(Value::Nothing);
    }
    let beside = Path::new(&call.span.source.name).with_file_name(&*name);
    let path = if beside.exists() { beside } else { PathBuf::from(&*name) };
    let source = match &*name {
        "demo" => Source::new("demo", DEMO),
        "course" if !path.is_file() => Source::new("course", COURSE),
        _ => {
            let text = call
                .read("path", |_| files::read(&path))
                .inspect_err(|error| call.interpreter.record_failure(error))?;
            Source::new(&path.display().to_string(), &text)
        }
    };
    let interpreter = &mut *call.interpreter;
    interpreter.record_script(&source.text);
    if !interpreter.is_watched() || !source.text.starts_with(HEADING) {
        return interpreter.include(&source).map(|()| Value::Nothing);
    }
    let was_quiet = std::mem::replace(&mut interpreter.is_quiet, true);
    let outcome = interpreter.include(&source);
    interpreter.is_quiet = was_quiet;
    outcome?;
    interpreter.confirm(&format!("opened {name}; `variables()` lists what it holds")).map(|()| Value::Nothing)
}

fn save(call: &mut Call) -> Result<Value> {
    let name: Arc<str> = call.get("path")?;
    let path = Path::new(&*name);
    call.interpreter.pass_over(call.span);
    if !call.interpreter.may_save()? {
        return Ok(Value::Nothing);
    }
    let exists = path.metadata().is_ok_and(|file| file.len() > 0);
    // The first format kept such calls bare. Repeating one would cut the file short at that point.
    if exists && call.interpreter.state.transcript.recorder.is_within(HEADING) {
        call.interpreter
            .show(Output::Note(&format!("note: {name} is left as it is, because a saved session is being opened")))?;
        return Ok(Value::Nothing);
    }
    if exists && !files::read(path).is_ok_and(|text| text.starts_with(HEADING)) {
        bail!("{name} exists, and is not a saved session"; "choose another name, or remove the file");
    }
    files::write(path, &format!("{HEADING}\n{}", call.interpreter.state.transcript.script()))?;
    call.interpreter.confirm(&format!("wrote {name}")).map(|()| Value::Nothing)
}
