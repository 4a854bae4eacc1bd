//! Prose and code as Markdown, in which the user's text stays text.

use super::formulas::typeset_lines;
use crate::lang::Block;
use crate::runtime::items::Gather;

/// The parts of a paragraph, each with whether it is code. A backquote with no partner is text.
pub fn spans(paragraph: &str) -> Vec<(&str, bool)> {
    let mut parts = Vec::new();
    let mut rest = paragraph;
    while let Some((before, (code, after))) =
        rest.split_once('`').and_then(|(before, tail)| Some((before, tail.split_once('`')?)))
    {
        parts.extend([(before, false), (code, true)]);
        rest = after;
    }
    parts.push((rest, false));
    parts
}

pub fn escape(text: &str) -> String {
    text.chars().flat_map(|c| "\\`*_[]<>#|&~$".contains(c).then_some('\\').into_iter().chain([c])).gather()
}

/// The same for Jupyter, which looks for formulas after it has removed the escapes, but not across a tag. A plain exponent
/// is raised.
pub fn escape_for_notebook(text: &str) -> String {
    let plain = |text: &str| escape(text).replace("\\\\", "<span>&#92;</span>").replace("\\$", "<span>&#36;</span>");
    let mut parts = text.split('^');
    let raised = |part: &str| match part.split_at(part.bytes().take_while(u8::is_ascii_alphanumeric).count()) {
        ("", rest) => format!("^{}", plain(rest)),
        (exponent, rest) => format!("<sup>{exponent}</sup>{}", plain(rest)),
    };
    plain(parts.next().unwrap_or_default()) + &parts.map(raised).gather::<String>()
}

pub fn paragraph(prose: &str, escape: fn(&str) -> String) -> String {
    let span =
        |(text, is_code): (&str, bool)| if is_code && !text.is_empty() { format!("`{text}`") } else { escape(text) };
    let text: String = spans(prose).into_iter().map(span).gather();
    // A paragraph must not turn into a list or a rule.
    let (number, rest) = text.split_at(text.find(|c: char| !c.is_ascii_digit()).unwrap_or(0));
    let is_marker = rest.starts_with(if number.is_empty() { ['-', '+'] } else { ['.', ')'] });
    format!("\n{number}{}{rest}\n", if is_marker { "\\" } else { "" })
}

pub fn fenced(text: &str) -> String {
    let fence = "`".repeat(text.split(|c| c != '`').map(str::len).max().unwrap_or(0).max(2) + 1);
    format!("\n{fence}\n{}\n{fence}\n", text.strip_suffix('\n').unwrap_or(text))
}

/// Blocks for a notebook, with their formulas typeset.
pub fn for_notebook(blocks: &[Block]) -> String {
    let one = |block: &Block| match block {
        Block::Prose(prose) => paragraph(prose, escape_for_notebook),
        Block::Heading(title) => format!("\n## {}\n", escape_for_notebook(title)),
        Block::Formula(text) if let Some(latex) = typeset_lines(text) => format!("\n$${latex}$$\n"),
        Block::Formula(text) | Block::Code(text) | Block::Picture { text, .. } => fenced(text),
    };
    blocks.iter().map(one).gather::<String>().trim().to_string()
}
