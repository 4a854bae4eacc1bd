//! Explanations, walkthroughs, pictures and export.

use std::sync::Arc;

use super::shared::{kernel_level, lagrangian, variety};
use super::{Call, Topic, handouts};
use crate::runtime::items::{Gather, gathered};

use crate::curve::{Class, Jacobian};
use crate::isogeny::paper::form;
use crate::isogeny::{self, Graph, Kernel, check_elliptic};
use crate::lang::{Block, Builtin, ClassNames, Interpreter, Output, Value};

use crate::runtime::error::{Result, Source};
use crate::runtime::text::{fold, shorten, wrap};
use crate::teach::{self, Walkthrough, course, version1};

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
            about: "Goes through the isogeny of a kernel in genus 2 one stage at a time, saying what each computes and why, and \
                ends on the curve and maps of `isogeny(V)`. At the prompt it waits at each step. It leaves V alone. Each \
                step shows what it assigns: `phi` always, and others among V1, A, Phi, e2, the_conic, e3, Y, D, the_class, \
                H1, H2, moving, m and p. Where it plays through, Q, z and G are also the conic, the class and the formal image.",
            paper: "sections 5 and 6",
            example: "steps(V)  # not run here",
            body: steps,
        },
        Builtin {
            usage: "log_derivatives(J, classes)",
            about: "The derivatives from which `isogeny` reads the new curve. For each rational class, a record of L2, L3 and L4: \
                the derivatives of order 2, 3 and 4 of −log θ in the direction U, as forms in U1, …, Ug. Here θ vanishes on \
                a translate of the Theta divisor of J, which may also be a quotient; a class then costs one sum over the kernel. \
                U lists the values of the differentials of `tangent_matrix`. L2 is fixed up to a constant form, which is \
                the same throughout one call. It needs a monic quintic, or in genus 3 a field of 1000 elements or more.",
            paper: "",
            example: "log_derivatives(quotient(V), [b])[0].L2",
            body: log_derivatives,
        },
        Builtin {
            usage: "learn(name)",
            about: "Starts a walkthrough in this session, by the name or number that `isocalc --learn` lists, or steps through any script. \
                In a notebook it plays through.",
            paper: "",
            example: "learn(\"eta\")  # not run here",
            body: |call| {
                let name: Arc<str> = match call.value("name") {
                    Value::Number(number) => number.to_string().into(),
                    _ => call.get("name")?,
                };
                call.interpreter.pass_over(call.span);
                if !call.interpreter.repeat_script()? {
                    match version1::lesson(&name).filter(|_| is_from_version1(call.interpreter)) {
                        Some(statements) => run_as_saved(call.interpreter, statements)?,
                        None => learn(call.interpreter, &name)?,
                    }
                }
                Ok(Value::Nothing)
            },
        },
        Builtin {
            usage: "isogeny_graph(C, l, radius = 2, products = false)",
            about: "The surfaces within `radius` rational (l,l)-isogenies of C, up to isomorphism over its field. C may also be \
                an elliptic curve, or a list of two. Paths stop at a product, unless they start at one or \
                `products` is true. Its fields are `vertices`, and `edges` as \
                [from, to, number of kernels].",
            paper: "",
            example: "isogeny_graph(C, 3, radius = 1).edges",
            body: |call| {
                let centre = variety(call, "C")?;
                let curve = centre.curve(0);
                call.read("C", |_| if curve.genus() == 1 { check_elliptic(curve) } else { curve.check_genus_two() })?;
                let l = kernel_level(call, &centre)?;
                let products = call.optional("products")?.unwrap_or(false) || centre.is_product();
                let radius = if call.has("radius") {
                    call.count("radius", 0, crate::runtime::limits::GRAPH_VERTICES)?
                } else {
                    2
                };
                Ok(Graph::around(&centre, l, radius, products)?.into())
            },
        },
        Builtin {
            usage: "plot(value, file = path)",
            about: "Draws, over a small field: the points of a curve, or those with a divisor marked; for a list of two \
                classes, their chord rule; all classes of a Jacobian, with W, the translates of W by a cycle, or the zeros \
                and poles of a function; or a conic with its branch points. It also draws an isogeny graph or class. It draws in \
                the terminal, or into a file that ends in `.svg`, or for a graph also `.dot`. A file that isocalc did not \
                write is first copied to `name.bak`.",
            paper: "",
            example: "E = curve(GF(7), x^5 + 1)\nplot(divisor(function(E, y - 1)))\nplot(isogeny_graph(C, 3))",
            body: handouts::plot,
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
            about: "Writes the session so far as a handout, with the prose of its lessons, whole results and pictures: as \
                Markdown to a path that ends in `.md`, or as LaTeX to one that \
                ends in `.tex`. A file that isocalc did not write is first copied to `name.bak`. `isocalc --export` does \
                this for a walkthrough.",
            paper: "",
            example: "export(\"notes.md\")  # not run here",
            body: handouts::export,
        },
    ],
};

fn log_derivatives(call: &mut Call) -> Result<Value> {
    let (jacobian, kernel) = match call.value("J") {
        Value::Quotient(quotient) => (quotient.jacobian().clone(), Some(quotient.kernel.clone())),
        _ => (call.get::<Jacobian>("J")?, None),
    };
    let mut classes = Vec::new();
    for class in call.get::<Vec<Class>>("classes")? {
        let own = call.read("classes", |_| jacobian.adopt(&class))?;
        classes.push(
            jacobian.restrict(&own).ok_or_else(|| error!("the classes must be defined over {}", jacobian.field()))?,
        );
    }
    let found = isogeny::log_derivatives(&jacobian, kernel.as_deref(), &classes)?;
    let symbols = gathered((1..=jacobian.genus()).map(|index| call.symbol(&format!("U{index}"))));
    let (k, mut records) = (jacobian.field(), Vec::new());
    for partials in found {
        let forms = partials.map(|(sequences, values)| Value::multivariate(k, form(k, &symbols, &sequences, &values)));
        records.push(Value::record(["L2", "L3", "L4"].into_iter().zip(forms))?);
    }
    Value::list(records)
}

fn learn(interpreter: &mut Interpreter, name: &str) -> Result<()> {
    let source = course::find(name)?;
    let has_exercise = Walkthrough::new(&source)?.steps.iter().any(|step| step.exercise.is_some());
    if interpreter.is_rich() && interpreter.is_watched() && !interpreter.state.takes_lessons && has_exercise {
        let text = format!(
            "This plays the lesson through, with its solutions. To answer the exercises yourself, make it a notebook in a \
            terminal: `isocalc --export notebook --learn {name} > lesson.ipynb`"
        );
        interpreter.show_only(Output::Markdown {
            markdown: &teach::for_notebook(&[Block::Prose(text.clone())]),
            text: &text,
        })?;
    }
    walk(interpreter, &source)
}

/// Leaves a walkthrough for the front end, whose steps are recorded as they are taken. If that cannot step through
/// one, it plays straight through.
fn walk(interpreter: &mut Interpreter, source: &Arc<Source>) -> Result<()> {
    let walkthrough = Walkthrough::new(source)?;
    if interpreter.state.takes_lessons {
        interpreter.record_script("");
        interpreter.state.lesson = Some(source.clone());
        return Ok(());
    }
    let commands: String = walkthrough.steps.iter().map(|step| format!("{}\n", step.command)).gather();
    interpreter.record_script(commands.trim());
    interpreter.show(Output::Markdown { markdown: &walkthrough.markdown_heading(), text: &walkthrough.heading() })?;
    let was_teaching = std::mem::replace(&mut interpreter.state.is_teaching, true);
    let outcome = walkthrough.script().iter().try_for_each(|scene| {
        interpreter.show_only(Output::Markdown { markdown: &scene.markdown(), text: &scene.on_screen() })?;
        scene.blocks().into_iter().for_each(|block| interpreter.state.transcript.showed(block));
        interpreter.include(&scene.source)
    });
    interpreter.state.is_teaching = was_teaching;
    outcome
}

/// The first line of the statements that a call from a saved session of version 1 stands for.
const VERSION1_MARK: &str = "# As in version 1.";

/// Later formats have no call of `learn` or `steps` but under `@replay`.
fn is_from_version1(interpreter: &Interpreter) -> bool {
    !interpreter.is_replaying() && interpreter.state.transcript.recorder.is_within(super::SAVED_SESSION)
}

fn run_as_saved(interpreter: &mut Interpreter, statements: &str) -> Result<()> {
    let text = format!("{VERSION1_MARK}\n{statements}");
    interpreter.record_script(&text);
    interpreter.include(&Source::new("<saved script>", &text))
}

fn steps(call: &mut Call) -> Result<Value> {
    let (kernel, lagrangian): (Kernel, _) = (call.get("V")?, lagrangian(call)?);
    if is_from_version1(call.interpreter) {
        call.interpreter.state.names.set_global(&"V".into(), Value::Kernel(kernel.clone()));
        return run_as_saved(call.interpreter, &version1::steps(&lagrangian)?).map(|()| Value::Nothing);
    }
    let written = call.written("V").to_string();
    let names = &mut call.interpreter.state.names;
    if names.get("V").is_none() {
        names.set_global(&"V".into(), Value::Kernel(kernel.clone()));
    }
    // The steps need a global name for it, which they do not assign themselves.
    let holds_it = |name: &&str| {
        let mut globals = names.globals().into_iter();
        !course::STAGE_VARIABLES.contains(name)
            && globals.any(|(own, value)| {
                **own == **name && matches!(value, Value::Kernel(held) if held.is_identical(&kernel))
            })
    };
    let name = [&*written, "V"].into_iter().find(holds_it).unwrap_or("V0");
    // Statements from version 1 that were saved again still look for it in V.
    let is_older = call.interpreter.next_recorded_script().is_some_and(|text| text.starts_with(VERSION1_MARK));
    call.interpreter.state.names.set_global(&if is_older { "V" } else { name }.into(), Value::Kernel(kernel.clone()));
    if !call.interpreter.repeat_script()? {
        let script = course::for_kernel(&lagrangian, name, !call.interpreter.state.takes_lessons)?;
        walk(call.interpreter, &Source::new("steps", &script))?;
    }
    Ok(Value::Nothing)
}

fn explain(call: &mut Call) -> Result<Value> {
    let (value, name) = (call.value("value"), call.written("value"));
    let state = &call.interpreter.state;
    let shown = fold(&shorten(&ClassNames::new(&state.names).write(value), 300), 78);
    let mut paragraphs = vec![shown, wrap(&teach::explain(value), 78, "")];
    let mut entries = state.transcript.entries.iter().rev();
    let made = entries.find_map(|entry| entry.assigned.iter().rev().find(|(assigned, _)| **assigned == *name));
    let code = made.map_or(name, |(_, statement)| statement.text());
    paragraphs.extend(made.map(|_| format!("It was made by: {}", shorten(code, 300))));
    // A polynomial, a matrix or a list has its meaning from the builtin that gave it.
    if matches!(value, Value::Formula(_) | Value::Matrix(_) | Value::List(_) | Value::Divisor(..) | Value::Series(_)) {
        let expression =
            if teach::target(code).is_some() || code.starts_with('[') { code.split_once('=') } else { None };
        let called = expression.map_or(code, |(_, expression)| expression).split_once('(');
        let builtin = called.and_then(|(name, _)| super::find(name.trim())).filter(|builtin| !builtin.paper.is_empty());
        paragraphs
            .extend(builtin.map(|builtin| wrap(&format!("`{}` gives: {}", builtin.name(), builtin.about), 78, "")));
    }
    call.interpreter.write_line(&paragraphs.join("\n")).map(|()| Value::Nothing)
}
