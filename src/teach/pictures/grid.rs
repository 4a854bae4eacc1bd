//! A picture of marks on a grid.

use std::collections::BTreeMap;

use super::{GREY, svg, xml};
use crate::runtime::error::Result;
use crate::runtime::items::Gather;
use crate::runtime::limits;
use crate::runtime::sorting::Arrange;
use crate::runtime::text::{fold, shorten};

pub struct Grid {
    pub title: String,
    /// The labels of the axes. Rows count from the bottom.
    pub(super) columns: Vec<String>,
    pub(super) rows: Vec<String>,
    /// By column and row.
    pub(super) marks: BTreeMap<(usize, usize), Mark>,
    /// The key, and what cannot be drawn.
    pub(super) notes: Vec<String>,
}

#[derive(Clone)]
pub(super) enum Mark {
    /// `o`, or a small disc.
    Point,
    /// `~`, or a small ring.
    Trace,
    /// With its colour.
    Label(String, &'static str),
}

impl Mark {
    fn text(&self) -> &str {
        match self {
            Mark::Point => "o",
            Mark::Trace => "~",
            Mark::Label(text, _) => text,
        }
    }
}

impl Grid {
    pub fn as_text(&self) -> Result<String> {
        let size = self.columns.len();
        if size.max(self.rows.len()) > limits::TEXT_PICTURE_FIELD {
            bail!("a terminal has room for fields of at most {} elements", limits::TEXT_PICTURE_FIELD; "write a file: plot(C, file = \"curve.svg\")");
        }
        let margin = self.rows.iter().map(String::len).max().unwrap_or(0);
        let widest = self.marks.values().map(|mark| mark.text().chars().count()).max().unwrap_or(0);
        let cell = widest.max(if size <= 24 { 3 } else { 2 });
        let line = |row: usize| {
            let text = |column: usize| self.marks.get(&(column, row)).map_or("·", Mark::text);
            let cells: String = (0..size).map(|column| format!("{:>cell$}", text(column))).gather();
            format!("{:>margin$} |{cells}", self.rows[row])
        };
        let longest = self.columns.iter().map(String::len).max().unwrap_or(0);
        let step = if longest < cell { 1 } else { (longest + 2).div_ceil(cell).max(5) };
        let ticks: String = self
            .columns
            .iter()
            .step_by(step)
            .map(|label| format!("{:<1$}", format!("{label:>cell$}"), cell * step))
            .gather();
        let axis =
            [format!("{:margin$} +{}", "", "-".repeat(cell * size)), format!("{:margin$}  {}", "", ticks.trim_end())];
        let mut lines = vec![fold(&self.title, 78)];
        lines.extend((0..self.rows.len()).rev().map(line).chain(axis));
        lines.extend(self.notes.iter().map(|note| fold(note, 78)));
        Ok(lines.join("\n"))
    }

    pub fn as_svg(&self) -> String {
        let longest = |labels: &[String]| 7.0 * labels.iter().map(String::len).max().unwrap_or(0) as f64;
        let (left, top) = (30.0 + longest(&self.rows), 50.0);
        let cell = (540.0 / self.columns.len().max(self.rows.len()) as f64).min(45.0);
        let (width, height) = (cell * self.columns.len() as f64, cell * self.rows.len() as f64);
        let across = |column: usize| left + cell * (column as f64 + 0.5);
        let down = |row: usize| top + height - cell * (row as f64 + 0.5);
        let text = |x: f64, y: f64, style: &str, words: &str| {
            format!("<text x=\"{x:.1}\" y=\"{y:.1}\" {style}>{}</text>", xml(words))
        };
        let rule = |path: String| format!("<path d=\"{path}\" stroke=\"#e4e4e4\"/>");
        let mut parts = vec![
            text(left, 30.0, "font-size=\"15\"", &shorten(&self.title, 70)),
            format!(
                "<rect x=\"{left}\" y=\"{top}\" width=\"{width:.1}\" height=\"{height:.1}\" fill=\"none\" stroke=\"#888\"/>"
            ),
        ];
        let step = ((20.0 + longest(&self.columns)) / cell).ceil() as usize;
        for (index, label) in self.columns.iter().enumerate().step_by(step) {
            parts.push(rule(format!("M{:.1} {top}v{height:.1}", across(index))));
            parts.push(text(across(index), top + height + 18.0, "text-anchor=\"middle\"", label));
        }
        for (index, label) in self.rows.iter().enumerate().step_by(step) {
            parts.push(rule(format!("M{left} {:.1}h{width:.1}", down(index))));
            parts.push(text(left - 8.0, down(index) + 4.0, "text-anchor=\"end\"", label));
        }
        // Labels lie on top.
        let mut marks: Vec<_> = self.marks.iter().gather();
        marks.arrange_by(|(_, mark)| matches!(mark, Mark::Label(..)));
        let small = (0.25 * cell).clamp(1.5, 6.0);
        for (&(column, row), mark) in marks {
            let style = match mark {
                Mark::Point => format!("r=\"{small:.1}\" fill=\"{GREY}\""),
                Mark::Trace => format!("r=\"{small:.1}\" fill=\"none\" stroke=\"{GREY}\""),
                Mark::Label(_, colour) => format!("r=\"11\" fill=\"{colour}\""),
            };
            parts.push(format!("<circle cx=\"{:.1}\" cy=\"{:.1}\" {style}/>", across(column), down(row)));
            if let Mark::Label(label, _) = mark {
                parts.push(text(across(column), down(row) + 4.0, "text-anchor=\"middle\" fill=\"white\"", label));
            }
        }
        let notes = fold(&self.notes.join("\n"), 84)
            .replace("o: ", "grey disc: ")
            .replace("~: ", "ring: ")
            .replace("    ", ";  ");
        let mut bottom = top + height + 45.0;
        for note in notes.lines().take(20) {
            parts.push(text(left, bottom, "", note));
            bottom += 18.0;
        }
        svg(left + 570.0, bottom, &parts)
    }
}
