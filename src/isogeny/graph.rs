//! The graph of rational (l,l)-isogenies around a curve of genus 2.

use std::collections::BTreeMap;

use super::{Isogeny, fast};
use crate::curve::{Curve, Jacobian, are_isomorphic_cubics, isomorphism};
use crate::error::Result;
use crate::limits;
use crate::progress::Task;
use crate::quotient::kernels;

pub struct Graph {
    pub l: u64,
    /// In the order in which they were reached; the first is the centre.
    pub vertices: Vec<Vertex>,
    /// How many kernels lead from one vertex to another.
    pub edges: BTreeMap<(usize, usize), usize>,
}

pub struct Vertex {
    /// A curve of genus 2, or the two factors of a product.
    pub curves: Vec<Curve>,
    pub distance: usize,
    /// The vertex from which it was first reached.
    pub parent: usize,
}

/// Whether the polarised surfaces are isomorphic over the base field.
///
/// An isomorphism of products keeps or swaps the factors. Conjugate factors lie over the quadratic extension, where an
/// isomorphism of one gives that of the other by conjugation.
fn is_same(a: &[Curve], b: &[Curve]) -> Result<bool> {
    match (a, b) {
        ([a], [b]) => Ok(super::assemble::same_geometric_class(a, b) && isomorphism(a, b)?.is_some()),
        ([a, b], [c, d]) if a.field() == c.field() => {
            let same = are_isomorphic_cubics;
            Ok((same(a, c)? && same(b, d)?) || (same(a, d)? && same(b, c)?))
        }
        _ => Ok(false),
    }
}

impl Graph {
    /// The vertices within `radius` steps. Paths stop at a product.
    pub fn around(jacobian: &Jacobian, l: u64, radius: usize) -> Result<Graph> {
        let centre = Vertex { curves: vec![jacobian.curve().clone()], distance: 0, parent: 0 };
        let (mut graph, mut from) = (Graph { l, vertices: vec![centre], edges: BTreeMap::new() }, 0);
        while let Some(Vertex { curves, distance, .. }) =
            graph.vertices.get(from).filter(|vertex| vertex.distance < radius)
        {
            let (found, distance) =
                (if curves.len() == 1 { kernels(&Jacobian::new(&curves[0]), l)? } else { Vec::new() }, distance + 1);
            let task = Task::new("following the isogenies of one curve", found.len() as u64);
            for kernel in found {
                let curves = Isogeny::from(fast::isogeny(&kernel, None)?).codomain();
                let known = graph.vertices.iter().enumerate().find_map(|(index, vertex)| {
                    is_same(&vertex.curves, &curves).map(|same| same.then_some(index)).transpose()
                });
                *graph.edges.entry((from, known.transpose()?.unwrap_or(graph.vertices.len()))).or_insert(0) += 1;
                if graph.edges.contains_key(&(from, graph.vertices.len())) {
                    graph.vertices.push(Vertex { curves, distance, parent: from });
                }
                if graph.vertices.len() > limits::GRAPH_VERTICES {
                    bail!("the graph has more than {} vertices, which is the limit", limits::GRAPH_VERTICES; "take a smaller radius");
                }
                task.advance(1);
            }
            from += 1;
        }
        Ok(graph)
    }
}
