//! Output, errors and prose as messages to the page. They hold text, LaTeX and SVG, and never HTML.

use serde_json::{Value as Json, json};

use crate::lang::{Block, Frontend, Output};
use crate::runtime::error::{Error, Span};
use crate::runtime::text::shorten;
use crate::runtime::{files, host};
use crate::teach::typeset_lines;

/// Characters of source on each side of a place, and of the place itself.
const CONTEXT: usize = 300;

/// Characters of a message. A value quoted in it may be enormous.
const MESSAGE: usize = 1_000;

/// The width that values are shortened for. It is that of a notebook on any screen, so a phone leaves out no more.
const WIDTH: usize = 100;

#[derive(Default)]
pub struct Screen {
    /// Whether the text that comes is prose, which the page may wrap anew.
    pub is_help: bool,
}

/// A formula gives a field by its order alone, but the text says what its generator is.
fn hides_modulus(text: &str) -> bool {
    text.match_indices("GF(").any(|(start, _)| {
        let after_prime = text[start + 3..].trim_start_matches(|c: char| c.is_ascii_digit());
        after_prime.starts_with(',') && !text[..start].ends_with(" over ")
    })
}

impl Frontend for Screen {
    fn show(&mut self, output: Output) -> std::io::Result<()> {
        let text = output.text();
        host::send(match output {
            Output::Latex { latex, .. } if !hides_modulus(text) => {
                let field = text.rfind(" over GF(").map(|start| &text[start + 1..]).filter(|_| !text.starts_with('['));
                json!({"kind": "value", "text": text, "latex": latex, "field": field.filter(|own| own.ends_with(')'))})
            }
            Output::Latex { .. } | Output::Value(_) => json!({"kind": "value", "text": text}),
            Output::Svg { svg, .. } => json!({"kind": "picture", "text": text, "svg": svg}),
            Output::Note(_) => json!({"kind": "note", "text": text}),
            _ => json!({"kind": if self.is_help { "help" } else { "text" }, "text": text}),
        });
        Ok(())
    }

    fn is_rich(&self) -> bool {
        true
    }

    fn width(&self) -> Option<usize> {
        Some(WIDTH)
    }
}

/// The text at a span, with the rest of its lines.
pub fn place(span: &Span) -> Json {
    let (text, range) = (&span.source.text, &span.range);
    let before = &text[text.floor_char_boundary(range.start.saturating_sub(CONTEXT))..range.start];
    let after = &text[range.end..text.floor_char_boundary(range.end + CONTEXT)];
    json!({
        "name": span.source.name,
        "line": span.line(),
        "before": before.rsplit('\n').next(),
        "text": shorten(span.text(), CONTEXT),
        "after": after.split('\n').next(),
    })
}

/// If the statement failed for want of a file, the page may ask for that and go on from there.
pub fn report(error: &Error, statement: Option<&Span>) {
    let missing = files::take_missing().zip(statement);
    host::send(json!({
        "kind": "error",
        "text": shorten(error.message(), MESSAGE),
        "help": error.mend().map(|mend| shorten(mend, MESSAGE)),
        "place": error.0.span.as_ref().map(place),
        "caller": error.0.caller.as_ref().map(place),
        "missing": missing.map(|(name, span)| json!({"name": name, "rest": span.source.text[span.range.start..]})),
    }));
}

/// Paragraphs of a lesson.
pub fn prose(blocks: &[Block]) -> Json {
    let mut paragraphs = Vec::new();
    for block in blocks {
        paragraphs.push(match block {
            Block::Prose(text) => json!({"prose": text}),
            Block::Heading(text) => json!({"heading": text}),
            Block::Formula(text) => json!({"text": text, "latex": typeset_lines(text)}),
            Block::Code(text) | Block::Picture { text, .. } => json!({"text": text}),
        });
    }
    paragraphs.into()
}
