//! An isogeny graph over a finite field, or an isogeny class over Q, as text, DOT and SVG.

use super::placement::{self, Arc, LOOP, Placement, Point, VERTEX};
use super::{BLUE, GREEN, GREY, PURPLE, RED, svg, xml};
use crate::algebra::Plain;
use crate::isogeny::Graph;
use crate::lang::{OverQ, Value};
use crate::rational::IsogenyClass;
use crate::runtime::items::{Gather, gathered};
use crate::runtime::sorting::Arrange;
use crate::runtime::text::shorten;

/// The colours of the degrees, from the least one on.
const COLOURS: [&str; 5] = [GREY, GREEN, PURPLE, "#c77700", "#008b9b"];

/// The width of a character, at most, and the characters of an equation that the SVG lists.
const CHARACTER: f64 = 7.2;
const EQUATION: usize = 110;

/// What is drawn of either kind.
pub struct Diagram {
    title: String,
    vertices: Vec<Vertex>,
    /// In the order of their ends.
    edges: Vec<Edge>,
    /// Whether the number of an edge is its degree. If not, it is how many kernels give it.
    has_degrees: bool,
}

struct Vertex {
    /// Without its field.
    equation: String,
    is_product: bool,
    /// The earlier vertex from which it was first reached.
    parent: usize,
}

#[derive(Clone, Copy)]
struct Edge {
    ends: [usize; 2],
    number: u64,
}

impl Diagram {
    pub fn of_value(value: &Value) -> Option<Diagram> {
        match (value, value.as_over_q()) {
            (Value::Graph(graph), _) => Some(Diagram::of_graph(graph)),
            (_, Some(OverQ::Class(class))) => Some(Diagram::of_class(class)),
            _ => None,
        }
    }

    fn of_graph(graph: &Graph) -> Diagram {
        let centre = &graph.vertices[0].surface;
        let kind = if centre.dimension() == 1 { graph.l.to_string() } else { format!("({0},{0})", graph.l) };
        let mut vertices = Vec::new();
        for own in &graph.vertices {
            let equations: Vec<String> = own.surface.curves().map(|curve| curve.write_equation(&Plain)).gather();
            vertices.push(Vertex {
                equation: equations.join("  ×  "),
                is_product: own.surface.is_product(),
                parent: own.parent,
            });
        }
        let edges = graph.edges.iter().map(|(&(from, to), &count)| Edge { ends: [from, to], number: count as u64 });
        Diagram {
            title: format!("{kind}-isogenies over {}", centre.field()),
            vertices,
            edges: edges.gather(),
            has_degrees: false,
        }
    }

    /// The products are numbered after the curves.
    fn of_class(class: &IsogenyClass) -> Diagram {
        let (mut edges, mut vertices, curves) = (Vec::new(), Vec::new(), class.curves.len());
        for (all, offset) in [(&class.edges, 0), (&class.onto_products, curves)] {
            edges.extend(all.iter().map(|edge| Edge { ends: [edge.from, edge.to + offset], number: edge.degree }));
        }
        edges.arrange_by(|edge| edge.ends);
        for index in 0..curves + class.products.len() {
            let equation = class
                .curves
                .get(index)
                .map_or_else(|| class.products[index - curves].equations(), |curve| curve.write_equation(&Plain));
            let parent =
                edges.iter().find(|edge| edge.ends[1] == index && edge.ends[0] < index).map_or(0, |edge| edge.ends[0]);
            vertices.push(Vertex { equation, is_product: index >= curves, parent });
        }
        Diagram { title: class.to_string(), vertices, edges, has_degrees: true }
    }

    fn leaving(&self, vertex: usize) -> &[Edge] {
        let start = self.edges.partition_point(|edge| edge.ends[0] < vertex);
        &self.edges[start..self.edges.partition_point(|edge| edge.ends[0] <= vertex)]
    }

    /// An arrow and the neighbours of a vertex, if it has any.
    fn neighbours(&self, vertex: usize) -> String {
        let neighbour = |&Edge { ends: [_, to], number }: &Edge| match number {
            _ if self.has_degrees => format!(" {to} ({number})"),
            1 => format!(" {to}"),
            _ => format!(" {to}×{number}"),
        };
        let all: String = self.leaving(vertex).iter().map(neighbour).gather();
        if all.is_empty() { all } else { format!("  →{all}") }
    }

    /// One of each isogeny and its dual.
    fn lines(&self) -> Vec<Edge> {
        let has_dual = |&Edge { ends: [from, to], number }: &Edge| {
            self.leaving(to).iter().any(|back| back.ends[1] == from && (back.number == number || !self.has_degrees))
        };
        self.edges.iter().filter(|edge| edge.ends[0] <= edge.ends[1] || !has_dual(edge)).copied().gather()
    }

    /// A tree from the first vertex. After each vertex come all its neighbours.
    pub fn as_text(&self) -> String {
        let mut lines = vec![self.title.clone()];
        let mut pending = vec![(0, String::new(), String::new())];
        while let Some((vertex, branch, indent)) = pending.pop() {
            lines.push(format!("{branch}{vertex}: {}{}", self.vertices[vertex].equation, self.neighbours(vertex)));
            let children = (1..self.vertices.len()).rev().filter(|&child| self.vertices[child].parent == vertex);
            for (index, child) in children.enumerate() {
                let (joint, rail) = if index == 0 { ("└─ ", "   ") } else { ("├─ ", "│  ") };
                pending.push((child, format!("{indent}{joint}"), format!("{indent}{rail}")));
            }
        }
        if self.has_degrees && !self.edges.is_empty() {
            lines.push("After each neighbour, in brackets, is the degree of the isogeny.".to_string());
        }
        if self.vertices.iter().any(|vertex| vertex.is_product) {
            lines.push("Two equations with × between them are a product of elliptic curves.".to_string());
        }
        lines.join("\n")
    }

    /// Products are boxes.
    pub fn as_dot(&self) -> String {
        let mut body = String::new();
        for (index, vertex) in self.vertices.iter().enumerate() {
            let shape = if vertex.is_product { "box" } else { "ellipse" };
            body += &format!("  {index} [label=\"{index}: {}\", shape={shape}];\n", vertex.equation);
        }
        for Edge { ends: [from, to], number } in if self.has_degrees { self.lines() } else { self.edges.clone() } {
            body += &match number {
                _ if self.has_degrees => format!("  {from} -> {to} [label={number}, dir=none];\n"),
                1 => format!("  {from} -> {to};\n"),
                _ => format!("  {from} -> {to} [label={number}];\n"),
            };
        }
        format!("digraph isogenies {{\n  rankdir=LR;\n  label=\"{}\";\n{body}}}\n", self.title)
    }

    /// A graph that was explored from a centre lies on circles around it. A class has no centre.
    fn placement(&self, lines: &[Edge]) -> Placement {
        let ends: Vec<[usize; 2]> = lines.iter().map(|edge| edge.ends).gather();
        let at = placement::on_circles(&gathered(self.vertices.iter().map(|vertex| vertex.parent)));
        if !self.has_degrees {
            return placement::place(at, &ends, &[]);
        }
        let widths: Vec<f64> = lines.iter().map(|edge| CHARACTER * edge.number.to_string().len() as f64 + 4.0).gather();
        placement::place(placement::relaxed(at, &ends), &ends, &widths)
    }

    /// The edges, their labels and then the vertices.
    fn drawing(&self, lines: &[Edge], Placement { vertices, arcs, labels }: &Placement) -> Vec<String> {
        let mut degrees: Vec<u64> = lines.iter().map(|edge| edge.number).gather();
        degrees.arrange_with(Ord::cmp);
        degrees.dedup();
        let colour = |edge: &Edge| match self.has_degrees {
            true => COLOURS[degrees.partition_point(|&other| other < edge.number) % COLOURS.len()],
            false => "#999",
        };
        let mut parts = Vec::new();
        for (edge, arc @ Arc([[x, y], [s, t], [u, v]])) in lines.iter().zip(arcs) {
            let shape = match arc.is_loop() {
                true => format!("circle cx=\"{s:.1}\" cy=\"{t:.1}\" r=\"{LOOP}\""),
                false => format!("path d=\"M{x:.1} {y:.1}Q{s:.1} {t:.1} {u:.1} {v:.1}\""),
            };
            parts.push(format!("<{shape} fill=\"none\" stroke=\"{}\"/>", colour(edge)));
        }
        for (edge, &(centre, size)) in lines.iter().zip(labels) {
            parts.push(boxed(centre, size, 4, ["white", colour(edge)], edge.number));
        }
        for (index, &centre) in vertices.iter().enumerate() {
            let disc = if index == 0 { "#222" } else { BLUE };
            let (rounding, fill) = if self.vertices[index].is_product { (2, RED) } else { (13, disc) };
            parts.push(boxed(centre, [VERTEX; 2], rounding, [fill, "white"], index as u64));
        }
        parts
    }

    /// Under the drawing are a key, and the vertices with their neighbours as in the text.
    pub fn as_svg(&self) -> String {
        let lines = self.lines();
        let placement = self.placement(&lines);
        let mut corners = [[0.0f64; 2]; 2];
        for point in placement.vertices.iter().copied().chain(placement.arcs.iter().map(Arc::middle)) {
            corners = [
                [0, 1].map(|axis| corners[0][axis].min(point[axis])),
                [0, 1].map(|axis| corners[1][axis].max(point[axis])),
            ];
        }
        let [[left, top], [right, bottom]] = corners;

        let line =
            if self.has_degrees { "an isogeny and its dual, with their degree" } else { "an isogeny and its dual" };
        let mut rows = vec![
            "Disc: a curve, of which the first is 0. Red square: a product of elliptic curves.".to_string(),
            format!("Line: {line}. Below, an arrow leads to the neighbours of a vertex."),
            String::new(),
        ];
        for (index, vertex) in self.vertices.iter().enumerate() {
            rows.push(format!(
                "{index}: {}{}",
                shorten(&vertex.equation, EQUATION),
                shorten(&self.neighbours(index), EQUATION)
            ));
        }
        let longest = rows.iter().map(|row| row.chars().count()).fold(self.title.len() * 5 / 4, usize::max);
        let (width, height) = ((right - left + 160.0).max(CHARACTER * longest as f64 + 40.0), bottom - top + 160.0);

        let mut parts = vec![
            format!("<text x=\"20\" y=\"28\" font-size=\"15\">{}</text>", xml(&self.title)),
            format!(
                "<g transform=\"translate({:.0} {:.0})\">",
                (width - left - right) / 2.0,
                (height - top - bottom) / 2.0 + 10.0
            ),
        ];
        parts.extend(self.drawing(&lines, &placement));
        parts.push("</g>".to_string());
        for (index, row) in rows.iter().enumerate().filter(|(_, row)| !row.is_empty()) {
            parts.push(format!("<text x=\"20\" y=\"{:.0}\">{}</text>", height + 17.0 * index as f64, xml(row)));
        }
        svg(width, height + 17.0 * rows.len() as f64, &parts)
    }
}

/// A number on a rectangle.
fn boxed([x, y]: Point, [width, height]: [f64; 2], rounding: u32, [fill, ink]: [&str; 2], number: u64) -> String {
    format!(
        "<rect x=\"{:.1}\" y=\"{:.1}\" width=\"{width:.0}\" height=\"{height:.0}\" rx=\"{rounding}\" fill=\"{fill}\"/>\n\
        <text x=\"{x:.1}\" y=\"{:.1}\" text-anchor=\"middle\" fill=\"{ink}\">{number}</text>",
        x - width / 2.0,
        y - height / 2.0,
        y + 4.0
    )
}
