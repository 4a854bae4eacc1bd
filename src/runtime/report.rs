//! Errors as reports that show their place in the source.

use std::fmt;

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};

use super::error::{Error, Span};
use super::text::{shorten, wrap};

/// Bytes of source shown around a place, and of the place itself.
const CONTEXT: usize = 400;

/// Characters of a message. A value quoted in it may be enormous.
const MESSAGE: usize = 1_000;

/// The columns before a mend: the number of a line, and ` = help: `.
const MARGIN: usize = 13;

/// `file:line:column`.
fn location(span: &Span) -> String {
    let (line, column) = span.source.position(span.range.start);
    format!("{}:{line}:{column}", span.source.name)
}

impl Error {
    pub(crate) fn render(&self, colour: bool) -> String {
        self.render_within(colour, None)
    }

    /// With the width of a screen, the cause and the mend are broken between words.
    pub(crate) fn render_within(&self, colour: bool, width: Option<usize>) -> String {
        let details = &self.0;
        let fit = |text: &str| match (shorten(text, MESSAGE), width) {
            (text, Some(width)) => {
                Vec::from_iter(text.lines().map(|line| wrap(line, width.max(40) - MARGIN, ""))).join("\n")
            }
            (text, None) => text,
        };
        let (message, help) = (fit(&details.message), details.help.as_deref().map(fit));
        let mut group = annotate_snippets::Group::with_title(Level::ERROR.primary_title(&message));
        let mut notes = Vec::new();
        if let Some(span) = &details.span {
            let text = &span.source.text;
            let start = span.range.start;
            let end = text.floor_char_boundary(span.range.end.min(start + CONTEXT));
            let line_start = text[..start].rfind('\n').map_or(0, |newline| newline + 1);
            let from = text.floor_char_boundary(start.saturating_sub(CONTEXT)).max(line_start);
            let to = text.floor_char_boundary(end + text[end..].find('\n').unwrap_or(text.len() - end).min(CONTEXT));
            let snippet = Snippet::source(&text[from..to]).line_start(span.line());
            // The renderer counts columns from the start of what it is given.
            notes.extend((from > line_start).then(|| format!("at {}", location(span))));
            let snippet = snippet.path((from == line_start).then_some(&span.source.name));
            group = group.element(snippet.annotation(AnnotationKind::Primary.span(start - from..end - from)));
        }
        notes.extend(
            details.caller.iter().map(|call| format!("in {}, at {}", shorten(call.text(), 60), location(call))),
        );
        let group = group.elements(notes.iter().map(|note| Level::NOTE.message(note)));
        let group = group.elements(help.iter().map(|help| Level::HELP.message(help)));
        let renderer = if colour { Renderer::styled() } else { Renderer::plain() };
        match width {
            Some(width) => renderer.term_width(width.max(40)),
            None => renderer,
        }
        .render(&[group])
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&self.render(false))
    }
}

impl std::error::Error for Error {}
