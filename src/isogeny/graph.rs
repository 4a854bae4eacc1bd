//! The graph of rational (l,l)-isogenies around a curve of genus 2.

use std::collections::BTreeMap;

use super::{Route, Surface};
use crate::curve::{Curve, Jacobian};
use crate::quotient::kernels;
use crate::runtime::error::Result;
use crate::runtime::limits;
use crate::runtime::progress::Task;

pub struct Graph {
    pub l: u64,
    /// In the order in which they were reached; the first is the centre.
    pub vertices: Vec<Vertex>,
    /// How many kernels lead from one vertex to another.
    pub edges: BTreeMap<(usize, usize), usize>,
}

/// A surface, up to isomorphism over the base field.
pub struct Vertex {
    pub surface: Surface,
    pub distance: usize,
    /// The vertex from which it was first reached.
    pub parent: usize,
}

impl Graph {
    /// The vertices within `radius` steps. Paths stop at a product.
    pub fn around(curve: &Curve, l: u64, radius: usize) -> Result<Graph> {
        let centre = Vertex { surface: Surface::Jacobian(curve.clone()), distance: 0, parent: 0 };
        let mut graph = Graph { l, vertices: vec![centre], edges: BTreeMap::new() };
        let mut from = 0;
        while graph.vertices.get(from).is_some_and(|vertex| vertex.distance < radius) {
            graph.follow_kernels(from)?;
            from += 1;
        }
        Ok(graph)
    }

    fn follow_kernels(&mut self, from: usize) -> Result<()> {
        let Surface::Jacobian(curve) = &self.vertices[from].surface else { return Ok(()) };
        let found = kernels(&Jacobian::new(curve), self.l)?;
        let task = Task::new("following the isogenies of one curve", found.len() as u64);
        for kernel in found {
            let to = self.vertex_of(Route::Fast.isogeny(&kernel, None)?.codomain(), from)?;
            *self.edges.entry((from, to)).or_insert(0) += 1;
            task.advance(1);
        }
        Ok(())
    }

    /// The vertex of a neighbour of `parent`, which is added if it is new.
    fn vertex_of(&mut self, surface: Surface, parent: usize) -> Result<usize> {
        for (index, vertex) in self.vertices.iter().enumerate() {
            if vertex.surface.is_isomorphic(&surface)? {
                return Ok(index);
            }
        }
        if self.vertices.len() == limits::GRAPH_VERTICES {
            bail!("the graph has more than {} vertices, which is the limit", limits::GRAPH_VERTICES; "take a smaller radius");
        }
        self.vertices.push(Vertex { surface, distance: self.vertices[parent].distance + 1, parent });
        Ok(self.vertices.len() - 1)
    }
}
