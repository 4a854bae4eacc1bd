//! The rational points of a curve over a small field, with a divisor marked.

use std::collections::{BTreeMap, HashMap};

use super::xml;
use crate::algebra::{Fe, Plain};
use crate::curve::{Curve, Divisor};
use crate::runtime::error::Result;
use crate::runtime::limits;
use crate::runtime::sorting::Arrange;

pub struct PointPicture {
    pub title: String,
    /// The elements of the field, in order.
    labels: Vec<String>,
    /// The multiplicity in the divisor of each affine point, by column and row.
    points: BTreeMap<(usize, usize), i64>,
    /// What cannot be drawn.
    notes: Vec<String>,
}

impl PointPicture {
    pub fn new(curve: &Curve, divisor: &Divisor) -> Result<PointPicture> {
        let field = curve.field();
        if field.order_up_to(limits::PICTURE_FIELD).is_none() {
            bail!("the field has more than {} elements, the limit for a picture", limits::PICTURE_FIELD);
        }
        let index: HashMap<Fe, usize> = field.elements().zip(0..).collect();
        let mut points = BTreeMap::new();
        let mut infinite = 0;
        for place in curve.points() {
            match curve.coordinates(&place) {
                Some([x, y]) => *points.entry((index[&x], index[&y])).or_insert(0) += divisor.multiplicity(&place),
                None => infinite += 1,
            }
        }
        let hidden: Divisor = divisor
            .terms()
            .filter(|(place, _)| curve.coordinates(place).is_none())
            .map(|(place, n)| (place.clone(), n))
            .collect();
        let mut notes = vec![format!("{} affine points, and {infinite} at infinity", points.len())];
        notes.extend((hidden.height() > 0).then(|| format!("not drawn: {}", curve.write_divisor(&Plain, &hidden))));
        Ok(PointPicture {
            title: curve.to_string(),
            labels: field.elements().map(|a| field.show(&a)).collect(),
            points,
            notes,
        })
    }

    /// A point is `o`, or its multiplicity in the divisor.
    pub fn as_text(&self) -> Result<String> {
        let size = self.labels.len();
        let margin = self.labels.iter().map(String::len).max().unwrap_or(0);
        if size > limits::TEXT_PICTURE_FIELD {
            bail!("a terminal has room for fields of at most {} elements", limits::TEXT_PICTURE_FIELD; "write a file: plot(C, file = \"curve.svg\")");
        }
        let cell = |column: usize, row: usize| match self.points.get(&(column, row)) {
            None => " ·".to_string(),
            Some(0) => " o".to_string(),
            Some(n @ -9..=9) => format!("{n:+}"),
            Some(n) => if *n > 0 { "++" } else { "--" }.to_string(),
        };
        let line = |row: usize| {
            format!("{:>margin$} |{}", self.labels[row], (0..size).map(|column| cell(column, row)).collect::<String>())
        };
        let step = (margin + 2).div_ceil(2).max(5);
        let ticks: String = self.labels.iter().step_by(step).map(|label| format!("{label:<0$}", 2 * step)).collect();
        let axis =
            [format!("{:margin$} +{}", "", "-".repeat(2 * size)), format!("{:margin$}   {}", "", ticks.trim_end())];
        Ok([self.title.clone()]
            .into_iter()
            .chain((0..size).rev().map(line))
            .chain(axis)
            .chain(self.notes.clone())
            .collect::<Vec<_>>()
            .join("\n"))
    }

    /// Zeros are blue and poles red.
    pub fn as_svg(&self) -> String {
        let size = self.labels.len();
        let left = 30.0 + 7.0 * self.labels.iter().map(String::len).max().unwrap_or(0) as f64;
        let cell = 540.0 / size as f64;
        let top = 50.0;
        let across = |column: usize| left + cell * (column as f64 + 0.5);
        let down = |row: usize| top + 540.0 - cell * (row as f64 + 0.5);
        let text = |x: f64, y: f64, style: &str, words: &str| {
            format!("<text x=\"{x:.1}\" y=\"{y:.1}\" {style}>{}</text>", xml(words))
        };
        let mut parts = vec![
            text(left, 30.0, "font-size=\"15\"", &crate::runtime::text::shorten(&self.title, 64)),
            format!("<rect x=\"{left}\" y=\"{top}\" width=\"540\" height=\"540\" fill=\"none\" stroke=\"#888\"/>"),
        ];
        for (index, label) in self.labels.iter().enumerate().step_by(((left - 10.0) / cell).ceil() as usize) {
            parts.push(format!(
                "<path d=\"M{:.1} {top}v540M{left} {:.1}h540\" stroke=\"#e4e4e4\"/>",
                across(index),
                down(index)
            ));
            parts.extend([
                text(across(index), top + 558.0, "text-anchor=\"middle\"", label),
                text(left - 8.0, down(index) + 4.0, "text-anchor=\"end\"", label),
            ]);
        }
        let mut points: Vec<_> = self.points.iter().collect();
        points.arrange_by(|(_, n)| **n != 0);
        for (&(column, row), &n) in points {
            let (radius, colour) = if n == 0 {
                ((0.25 * cell).clamp(1.5, 6.0), "#555")
            } else {
                (11.0, if n > 0 { "#1f66c1" } else { "#c1351f" })
            };
            parts.push(format!(
                "<circle cx=\"{:.1}\" cy=\"{:.1}\" r=\"{radius:.1}\" fill=\"{colour}\"/>",
                across(column),
                down(row)
            ));
            parts.extend((n != 0).then(|| {
                text(across(column), down(row) + 4.0, "text-anchor=\"middle\" fill=\"white\"", &format!("{n:+}"))
            }));
        }
        parts.extend(self.notes.iter().zip(0..).map(|(note, line)| {
            text(left, top + 585.0 + 18.0 * f64::from(line), "", &crate::runtime::text::shorten(note, 80))
        }));
        super::graph_picture::svg(left + 570.0, 675.0, &parts)
    }
}
