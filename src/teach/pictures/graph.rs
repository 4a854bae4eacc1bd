//! An isogeny graph as text, DOT and SVG.

use std::f64::consts::TAU;

use super::{BLUE, RED, svg, xml};
use crate::algebra::Plain;
use crate::isogeny::Graph;
use crate::runtime::text::shorten;

/// The equation of a vertex, without its field.
fn label(graph: &Graph, vertex: usize) -> String {
    let equations: Vec<String> =
        graph.vertices[vertex].surface.curves().map(|curve| curve.write_equation(&Plain)).collect();
    equations.join("  ×  ")
}

fn title(graph: &Graph) -> String {
    let centre = &graph.vertices[0].surface;
    let kind = if centre.dimension() == 1 { graph.l.to_string() } else { format!("({0},{0})", graph.l) };
    format!("{kind}-isogenies over {}", centre.field())
}

/// A tree from the centre. After each vertex come all its neighbours, with the number of kernels that lead to each.
pub fn graph_as_text(graph: &Graph) -> String {
    let mut lines = vec![title(graph)];
    let mut pending = vec![(0, String::new(), String::new())];
    while let Some((vertex, branch, indent)) = pending.pop() {
        let neighbour = |(&(_, to), &count): (&(usize, usize), &usize)| {
            if count == 1 { format!(" {to}") } else { format!(" {to}×{count}") }
        };
        let neighbours: String = graph.edges.range((vertex, 0)..(vertex + 1, 0)).map(neighbour).collect();
        lines.push(format!(
            "{branch}{vertex}: {}{}{neighbours}",
            label(graph, vertex),
            if neighbours.is_empty() { "" } else { "  →" }
        ));
        let children = (1..graph.vertices.len()).rev().filter(|&child| graph.vertices[child].parent == vertex);
        for (index, child) in children.enumerate() {
            let (joint, rail) = if index == 0 { ("└─ ", "   ") } else { ("├─ ", "│  ") };
            pending.push((child, format!("{indent}{joint}"), format!("{indent}{rail}")));
        }
    }
    let has_product = graph.vertices.iter().any(|vertex| vertex.surface.is_product());
    lines
        .extend(has_product.then(|| "Two equations with × between them are a product of elliptic curves.".to_string()));
    lines.join("\n")
}

/// Products are boxes.
pub fn graph_as_dot(graph: &Graph) -> String {
    let vertex = |index: usize| {
        let shape = if graph.vertices[index].surface.is_product() { "box" } else { "ellipse" };
        format!("  {index} [label=\"{index}: {}\", shape={shape}];\n", label(graph, index))
    };
    let edge = |((from, to), count): (&(usize, usize), &usize)| {
        format!("  {from} -> {to}{};\n", if *count == 1 { String::new() } else { format!(" [label={count}]") })
    };
    let body: String = (0..graph.vertices.len()).map(vertex).chain(graph.edges.iter().map(edge)).collect();
    format!("digraph isogenies {{\n  rankdir=LR;\n  label=\"{}\";\n{body}}}\n", title(graph))
}

/// Each vertex lies on the circle of its distance, and has a share of the angle for each leaf of the tree below it.
fn positions(graph: &Graph) -> Vec<[f64; 2]> {
    let vertices = &graph.vertices;
    let mut leaves = vec![0.0f64; vertices.len()];
    for index in (0..vertices.len()).rev() {
        leaves[index] = leaves[index].max(1.0);
        leaves[vertices[index].parent] += if index > 0 { leaves[index] } else { 0.0 };
    }
    let depth = vertices.iter().map(|vertex| vertex.distance).max().unwrap_or(0).max(1) as f64;
    let radius = (32.0 * leaves[0] / TAU).max(90.0 * depth).max(200.0);
    let mut next = vec![0.0; vertices.len()];
    let mut points = vec![[0.0; 2]];
    for (index, vertex) in vertices.iter().enumerate().skip(1) {
        next[index] = next[vertex.parent];
        next[vertex.parent] += leaves[index];
        let (sine, cosine) = (TAU * (next[index] + leaves[index] / 2.0) / leaves[0]).sin_cos();
        points.push([cosine, sine].map(|c| c * radius * vertex.distance as f64 / depth));
    }
    points
}

/// The width and height of a drawing that has these points in its middle, and where they then are.
fn centred(points: &[[f64; 2]]) -> ([f64; 2], Vec<[f64; 2]>) {
    let extent = |axis: usize| {
        points.iter().fold([0.0f64; 2], |[least, most], point| [least.min(point[axis]), most.max(point[axis])])
    };
    let ([left, right], [top, bottom]) = (extent(0), extent(1));
    let (width, height) = ((right - left + 160.0).max(800.0), bottom - top + 160.0);
    let moved = points.iter().map(|[x, y]| [x + (width - left - right) / 2.0, y + (height - top - bottom) / 2.0]);
    ([width, height], moved.collect())
}

/// A key and the equations are listed under the drawing.
pub fn graph_as_svg(graph: &Graph) -> String {
    let ([width, height], at) = centred(&positions(graph));
    let mut parts = vec![format!("<text x=\"20\" y=\"28\" font-size=\"15\">{}</text>", xml(&title(graph)))];
    let key =
        "Black: the first curve. Blue disc: a Jacobian. Red square: a product of elliptic curves. Line: an isogeny.";
    parts.push(format!("<text x=\"20\" y=\"{height:.0}\">{key}</text>"));
    for &(from, to) in graph.edges.keys().filter(|(from, to)| from <= to || !graph.edges.contains_key(&(*to, *from))) {
        let ([x, y], [u, v]) = (at[from], at[to]);
        // An edge outside the tree bends, so that it does not hide behind others.
        let bend = if graph.vertices[to].parent == from { 0.0 } else { 0.15 };
        parts.push(match from == to {
            true => format!(
                "<circle cx=\"{:.1}\" cy=\"{:.1}\" r=\"11\" fill=\"none\" stroke=\"#999\"/>",
                x + 12.0,
                y - 12.0
            ),
            false => format!(
                "<path d=\"M{x:.1} {y:.1}Q{:.1} {:.1} {u:.1} {v:.1}\" fill=\"none\" stroke=\"#999\"/>",
                (x + u) / 2.0 + bend * (v - y),
                (y + v) / 2.0 - bend * (u - x)
            ),
        });
    }
    for (index, [x, y]) in at.iter().enumerate() {
        let (rounding, colour) = if graph.vertices[index].surface.is_product() {
            (2, RED)
        } else {
            (13, if index == 0 { "#222" } else { BLUE })
        };
        parts.push(format!(
            "<rect x=\"{:.1}\" y=\"{:.1}\" width=\"26\" height=\"26\" rx=\"{rounding}\" fill=\"{colour}\"/>",
            x - 13.0,
            y - 13.0
        ));
        parts.push(format!(
            "<text x=\"{x:.1}\" y=\"{:.1}\" text-anchor=\"middle\" fill=\"white\">{index}</text>",
            y + 4.0
        ));
        parts.push(format!(
            "<text x=\"20\" y=\"{:.0}\">{index}: {}</text>",
            height + 25.0 + 17.0 * index as f64,
            xml(&shorten(&label(graph, index), 110))
        ));
    }
    svg(width, height + 17.0 * at.len() as f64 + 35.0, &parts)
}
