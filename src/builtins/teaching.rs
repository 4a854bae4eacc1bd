//! Explanations, walkthroughs, pictures and export.

use std::path::Path;
use std::sync::Arc;

use super::isogenies::level;
use super::{Call, Topic};
use crate::curve::{Divisor, Jacobian};
use crate::isogeny::Graph;
use crate::lang::{Builtin, Interpreter, Output, Value, divisor_on};
use crate::quotient::Kernel;
use crate::runtime::error::{Result, Source};
use crate::runtime::files;
use crate::runtime::text::{shorten, wrap};
use crate::teach::{self, Document, Format, PointPicture, Walkthrough};

pub static TOPIC: Topic = Topic {
    title: "Teaching, pictures and export",
    uses_demo: true,
    builtins: &[
        Builtin {
            usage: "explain(value)",
            about: "Says what a value is and how it is computed, and for a variable, which statement made it.",
            paper: "",
            example: "A = quotient(V)\nexplain(A)",
            body: explain,
        },
        Builtin {
            usage: "steps(V)",
            about: "Goes through the isogeny of a kernel in genus 2 one stage at a time, saying what each computes and why. \
                At the prompt it waits at each step. It assigns V, A, Phi, e2, Q, e3, Y, D, z, H1, H2, G, m, p and phi.",
            paper: "sections 5 and 6",
            example: "steps(V)  # not run here",
            body: |call| {
                let kernel: Arc<Kernel> = call.get("V")?;
                call.interpreter.state.names.set_global(&"V".into(), Value::Kernel(kernel.clone()));
                if !call.interpreter.repeat_script()? {
                    walk(call.interpreter, &Source::new("steps", &teach::for_kernel(&kernel)?))?;
                }
                Ok(Value::Nothing)
            },
        },
        Builtin {
            usage: "learn(name)",
            about: "Starts a walkthrough in this session, by the name that `isocalc --learn` lists, or steps through any script.",
            paper: "",
            example: "learn(\"eta\")  # not run here",
            body: |call| {
                let name: Arc<str> = call.get("name")?;
                call.interpreter.pass_over(call.span);
                if !call.interpreter.repeat_script()? {
                    walk(call.interpreter, &teach::find(&name)?)?;
                }
                Ok(Value::Nothing)
            },
        },
        Builtin {
            usage: "isogeny_graph(C, l, radius = 2)",
            about: "The curves within `radius` rational (l,l)-isogenies of C, up to isomorphism over its field. Paths stop at a \
                product. Its fields are `vertices`, and `edges` as [from, to, number of kernels].",
            paper: "",
            example: "isogeny_graph(C, 3, radius = 1).edges",
            body: |call| {
                let jacobian = Jacobian::new(&super::curves::genus_two(call, "C")?);
                let radius = if call.has("radius") {
                    call.count("radius", 0, crate::runtime::limits::GRAPH_VERTICES)?
                } else {
                    2
                };
                Ok(Value::Graph(Arc::new(Graph::around(jacobian.curve(), level(call, &jacobian)?, radius)?)))
            },
        },
        Builtin {
            usage: "plot(value, file = path)",
            about: "Draws the points of a curve over a small field, or those with a divisor marked, or an isogeny graph. It \
                draws in the terminal, or into a file that ends in `.svg`, or for a graph also `.dot`. A file that \
                isocalc did not write is first copied to `name.bak`.",
            paper: "",
            example: "E = curve(GF(7), x^5 + 1)\nplot(divisor(function(E, y - 1)))\nplot(isogeny_graph(C, 3))",
            body: plot,
        },
        Builtin {
            usage: "latex(value)",
            about: "A value as LaTeX for math mode, with the packages amsmath and amssymb.",
            paper: "",
            example: "latex((u^2 + 1)/(u - 3))",
            body: |call| Ok(Value::text(teach::latex(call.value("value")))),
        },
        Builtin {
            usage: "export(path)",
            about: "Writes the session so far with its output, as Markdown to a path that ends in `.md`, or as LaTeX to one that \
                ends in `.tex`. A file that isocalc did not write is first copied to `name.bak`. `isocalc --export` does \
                this for a walkthrough.",
            paper: "",
            example: "export(\"notes.md\")  # not run here",
            body: |call| {
                let formats = [("md", (Format::Markdown, XML_COMMENT)), ("tex", (Format::Latex, TEX_COMMENT))];
                let (path, (format, comment)) = by_ending(call, "path", &formats)?;
                call.interpreter.pass_over(call.span);
                let text = Document::of_session(&call.interpreter.state.transcript).render(format);
                write(call, &path, &text, comment)
            },
        },
    ],
};

/// Leaves a walkthrough for the front end, whose steps are recorded as they are taken. If that cannot step through
/// one, it plays straight through.
fn walk(interpreter: &mut Interpreter, source: &Arc<Source>) -> Result<()> {
    let walkthrough = Walkthrough::new(source)?;
    if interpreter.state.takes_lessons {
        interpreter.record_script("");
        interpreter.state.lesson = Some(source.clone());
        return Ok(());
    }
    let commands: String = walkthrough.steps.iter().map(|step| format!("{}\n", step.command)).collect();
    interpreter.record_script(commands.trim());
    interpreter.write_line(&walkthrough.heading())?;
    for (shown, command) in walkthrough.script() {
        interpreter.write_line(&shown)?;
        interpreter.include(&command)?;
    }
    Ok(())
}

/// The marks around a comment.
type Comment = [&'static str; 2];
const XML_COMMENT: Comment = ["<!-- ", " -->"];
const TEX_COMMENT: Comment = ["% ", ""];
const DOT_COMMENT: Comment = ["  // ", ""];

fn write(call: &mut Call, path: &str, text: &str, comment: Comment) -> Result<Value> {
    if call.interpreter.may_write()
        && let Some(copy) = files::write_keeping_copy(Path::new(path), text, comment)?
    {
        let remark = format!("note: isocalc did not write the old {path}, so it is kept as {}", copy.display());
        call.interpreter.show(Output::Note(&remark))?;
    }
    Ok(Value::Nothing)
}

/// A path, with what its ending asks for.
fn by_ending<T: Copy>(call: &Call, name: &str, formats: &[(&str, T)]) -> Result<(Arc<str>, T)> {
    let path: Arc<str> = call.get(name)?;
    let found = formats
        .iter()
        .find(|(ending, _)| Path::new(&*path).extension().is_some_and(|own| own.eq_ignore_ascii_case(ending)));
    let endings: Vec<String> = formats.iter().map(|(ending, _)| format!(".{ending}")).collect();
    call.read(name, |_| {
        found
            .map(|(_, format)| (path.clone(), *format))
            .ok_or_else(|| error!("the path must end in {}", endings.join(" or ")))
    })
}

fn explain(call: &mut Call) -> Result<Value> {
    let (value, name) = (call.value("value"), call.written("value"));
    let mut paragraphs = vec![shorten(&value.to_string(), 300), wrap(&teach::explain(value), 78, "")];
    let entries = call.interpreter.state.transcript.entries.iter().rev();
    let made = { entries }.find_map(|entry| entry.assigned.iter().rev().find(|(assigned, _)| **assigned == *name));
    paragraphs.extend(made.map(|(_, statement)| format!("It was made by: {}", shorten(statement.text(), 300))));
    call.interpreter.write_line(&paragraphs.join("\n")).map(|()| Value::Nothing)
}

fn draw(call: &mut Call, svg: Option<&str>, text: &str) -> Result<Value> {
    call.interpreter.show(svg.map_or(Output::Text(text), |svg| Output::Svg { svg, text })).map(|()| Value::Nothing)
}

fn plot(call: &mut Call) -> Result<Value> {
    let picture = match call.value("value") {
        Value::Graph(graph) if call.has("file") => {
            let (path, is_svg) = by_ending(call, "file", &[("svg", true), ("dot", false)])?;
            let (text, comment) = if is_svg {
                (teach::graph_as_svg(graph), XML_COMMENT)
            } else {
                (teach::graph_as_dot(graph), DOT_COMMENT)
            };
            return write(call, &path, &text, comment);
        }
        Value::Graph(graph) => {
            let text = teach::graph_as_text(graph);
            let svg = call.interpreter.is_rich().then(|| teach::graph_as_svg(graph));
            return draw(call, svg.as_deref(), &text);
        }
        Value::Curve(curve) => PointPicture::new(curve, &Divisor::default())?,
        value @ (Value::Place(curve, _) | Value::Divisor(curve, _)) => {
            PointPicture::new(curve, &divisor_on(curve, value)?)?
        }
        Value::Class(class) => PointPicture::new(class.jacobian().curve(), &class.divisor()?)?,
        _ => return Err(call.mismatch("value", "a curve, a divisor, a class or an isogeny graph")),
    };
    if !call.has("file") {
        let svg = call.interpreter.is_rich().then(|| picture.as_svg());
        let text =
            picture.as_text().or_else(|error| if svg.is_some() { Ok(picture.title.clone()) } else { Err(error) })?;
        return draw(call, svg.as_deref(), &text);
    }
    let (path, ()) = by_ending(call, "file", &[("svg", ())])?;
    write(call, &path, &picture.as_svg(), XML_COMMENT)
}
