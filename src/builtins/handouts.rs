//! What `plot` and `export` draw and write.

use std::path::Path;
use std::sync::Arc;

use super::Call;
use super::shared::tell_of_file;
use crate::curve::{Class, Divisor};
use crate::lang::{Block, ClassNames, Output, Value, divisor_on};
use crate::runtime::error::Result;
use crate::runtime::files;
use crate::runtime::items::Gather;
use crate::teach::pictures::{self, Grid};
use crate::teach::{Document, Format};

/// The marks around a comment.
type Comment = [&'static str; 2];
const XML_COMMENT: Comment = ["<!-- ", " -->"];
const TEX_COMMENT: Comment = ["% ", ""];
const DOT_COMMENT: Comment = ["  // ", ""];

fn write(call: &mut Call, path: &str, text: &str, comment: Comment) -> Result<Value> {
    if !call.interpreter.may_write() {
        return Ok(Value::Nothing);
    }
    tell_of_file(call.interpreter, path, files::write_keeping_copy(Path::new(path), text, comment)?)
        .map(|()| Value::Nothing)
}

/// A path, with what its ending asks for.
fn by_ending<T: Copy>(call: &Call, name: &str, formats: &[(&str, T)]) -> Result<(Arc<str>, T)> {
    let path: Arc<str> = call.get(name)?;
    let found = formats
        .iter()
        .find(|(ending, _)| Path::new(&*path).extension().is_some_and(|own| own.eq_ignore_ascii_case(ending)));
    let endings: Vec<String> = formats.iter().map(|(ending, _)| format!(".{ending}")).gather();
    call.read(name, |_| {
        found
            .map(|(_, format)| (path.clone(), *format))
            .ok_or_else(|| error!("the path must end in {}", endings.join(" or ")))
    })
}

pub(super) fn export(call: &mut Call) -> Result<Value> {
    let formats = [("md", (Format::Markdown, XML_COMMENT)), ("tex", (Format::Latex, TEX_COMMENT))];
    let (path, (format, comment)) = by_ending(call, "path", &formats)?;
    call.interpreter.pass_over(call.span);
    let text = Document::of_session(&call.interpreter.state.transcript).render(format);
    write(call, &path, &text, comment)
}

fn grid(call: &Call) -> Result<Grid> {
    let names = ClassNames::new(&call.interpreter.state.names);
    let name = &|class: &Class| names.of(class);
    let mismatch = || {
        let wanted =
            "a curve, a divisor, one class or two, a Jacobian, a cycle, a function, a conic or an isogeny graph";
        Err(call.mismatch("value", wanted))
    };
    match call.value("value") {
        Value::Curve(curve) => pictures::of_curve(curve, &Divisor::default()),
        value @ (Value::Place(curve, _) | Value::Divisor(curve, _)) => {
            pictures::of_curve(curve, &divisor_on(curve, value)?)
        }
        Value::Class(class) => pictures::of_curve(class.jacobian().curve(), &class.divisor()?),
        value if let Some(group) = value.as_group() => pictures::of_curve(group.curve(), &Divisor::default()),
        Value::Jacobian(jacobian) => pictures::of_jacobian(jacobian),
        Value::Cycle(cycle) => pictures::of_cycle(cycle, name),
        Value::Function(function) => pictures::of_function(function, name),
        Value::Conic(conic) => pictures::of_conic(conic),
        Value::List(list) => {
            let [Value::Class(first), Value::Class(second)] = list.items() else { return mismatch() };
            let jacobian = first.jacobian().join(second.jacobian())?;
            pictures::of_chord(&jacobian.lift(first), &jacobian.lift(second))
        }
        _ => mismatch(),
    }
}

pub(super) fn plot(call: &mut Call) -> Result<Value> {
    let is_for_file = call.has("file");
    let (svg, text) = match pictures::Diagram::of_value(call.value("value")) {
        Some(graph) if is_for_file && by_ending(call, "file", &[("svg", false), ("dot", true)])?.1 => {
            let (path, text) = (call.get::<Arc<str>>("file")?, graph.as_dot());
            return write(call, &path, &text, DOT_COMMENT);
        }
        Some(graph) => (graph.as_svg(), graph.as_text()),
        None if call.first_over_q().is_some() => return super::over_rationals::needs_finite_field(call),
        None => {
            let grid = grid(call)?;
            let needs_text = !is_for_file && !call.interpreter.is_rich();
            (grid.as_svg(), grid.as_text().or_else(|error| if needs_text { Err(error) } else { Ok(grid.title) })?)
        }
    };
    if !is_for_file {
        return call.interpreter.show(Output::Svg { svg: &svg, text: &text }).map(|()| Value::Nothing);
    }
    let (path, ()) = by_ending(call, "file", &[("svg", ())])?;
    write(call, &path, &svg, XML_COMMENT)?;
    call.interpreter.state.transcript.showed(Block::Picture { svg, text });
    Ok(Value::Nothing)
}
