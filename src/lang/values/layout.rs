//! Values laid out for a terminal: fractions on a bar, matrices in columns, and long values shortened.

use crate::lang::{ClassNames, Value};
use crate::runtime::items::Gather;
use crate::runtime::text::{fold, shorten, wrap};

/// Lines of the terminal that one value may fill.
const LINES: usize = 8;

/// Entries of a list or rows of a matrix that are shown one under another.
const ROWS: usize = 24;

/// The width of a page, in characters.
const PAGE: usize = 78;

/// Characters of a string that are shown.
const STRING: usize = 20_000;

/// The text, and whether something was left out.
pub fn for_the_eye(value: &Value, width: usize, names: &ClassNames) -> (String, bool) {
    let width = width.max(20);
    let (text, is_cut) = lay_out(value, width, names);
    let (text, is_long) = cut(text, STRING);
    // The browser page wraps lines itself.
    let text = if cfg!(web) || matches!(value, Value::Text(_)) { text } else { fold(&text, width) };
    if is_cut || is_long { (format!("{text}\n(shortened; print(_) shows all of it)"), true) } else { (text, false) }
}

/// For a page, where nothing is left out.
pub fn in_full(value: &Value, names: &ClassNames) -> String {
    match lay_out(value, PAGE, names) {
        (text, _) if matches!(value, Value::Text(_)) => text,
        (text, false) => fold(&text, PAGE),
        (_, true) => fold(&names.write(value), PAGE),
    }
}

fn length(text: &str) -> usize {
    text.chars().count()
}

fn cut(text: String, room: usize) -> (String, bool) {
    (shorten(&text, room), length(&text) > room)
}

/// The text, and whether something was left out.
fn lay_out(value: &Value, width: usize, classes: &ClassNames) -> (String, bool) {
    match value {
        Value::ProductPoint(_) => lay_out(&value.unpacked(), width, classes),
        Value::Text(text) => (text.to_string(), false),
        Value::Formula(formula) if formula.as_polynomial().is_none() => {
            let parts = formula.fraction.map(|part| cut(formula.ring().0.show(part), width));
            let ((top, top_cut), (bottom, bottom_cut)) = (parts.numerator, parts.denominator);
            let bar = length(&top).max(length(&bottom));
            let centre = |text: &str| format!("{}{text}", " ".repeat((bar - length(text)) / 2));
            ([centre(&top), "─".repeat(bar), centre(&bottom)].join("\n"), top_cut || bottom_cut)
        }
        Value::Matrix(matrix) if matrix.entries.height() <= ROWS && matrix.entries.width() <= width / 2 => {
            let cells = matrix.entries.map(|entry| matrix.scalars.show(entry));
            let widths: Vec<usize> = cells
                .transpose()
                .rows()
                .iter()
                .map(|column| column.iter().map(String::len).max().unwrap_or(0))
                .gather();
            let row = |row: &Vec<String>| {
                row.iter().zip(&widths).map(|(cell, width)| format!("{cell:>width$}")).gather::<Vec<_>>().join("  ")
            };
            stack(cells.rows().iter().map(|cells| cut(format!("[{}]", row(cells)), width)))
        }
        Value::Record(names, values) if names.len() <= ROWS && !names.is_empty() => {
            let margin = names.iter().map(|name| length(name)).max().unwrap_or(0) + 3;
            let (text, is_cut) = stack(names.iter().zip(values.items()).map(|(name, value)| {
                let (text, is_cut) = lay_out(value, width.saturating_sub(margin).max(20), classes);
                let middle = if matches!(value, Value::Formula(_)) { text.lines().count() / 2 } else { 0 };
                let label = |line: usize| {
                    if line == middle { format!("{name:>0$} = ", margin - 3) } else { " ".repeat(margin) }
                };
                let lines: Vec<String> = text.lines().enumerate().map(|(line, text)| label(line) + text).gather();
                (lines.join("\n") + if lines.len() > 1 { "\n" } else { "" }, is_cut)
            }));
            (text.trim_end().to_string(), is_cut)
        }
        Value::List(list) if list.items().is_empty() => {
            (list.why_empty().map_or("[]".to_string(), |reason| format!("[]\n{}", wrap(&reason, width, ""))), false)
        }
        Value::List(list) if list.items().len() > 500 => {
            let items: Vec<String> = list.items()[..20].iter().map(Value::to_string).gather();
            (
                format!(
                    "[{}, … {} entries]",
                    shorten(&items.join(", "), width.saturating_sub(20).max(20)),
                    list.items().len()
                ),
                true,
            )
        }
        Value::List(list) if list.items().len() <= ROWS && length(&classes.write(value)) > width => {
            let (text, is_cut) = stack(list.items().iter().map(|item| cut(classes.write(item), 2 * width - 4)));
            (format!("[{}]", text.replace('\n', ",\n ")), is_cut)
        }
        _ => cut(classes.write(value), LINES * width),
    }
}

fn stack(parts: impl Iterator<Item = (String, bool)>) -> (String, bool) {
    let (texts, cuts): (Vec<String>, Vec<bool>) = parts.unzip();
    (texts.join("\n"), cuts.contains(&true))
}
