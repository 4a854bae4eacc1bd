//! The graph of rational (l,l)-isogenies around a surface or an elliptic curve.

use std::collections::BTreeMap;

use super::{Lagrangian, Route, Surface};
use crate::curve::Jacobian;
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
    /// The vertices within `radius` steps. Paths stop at a product unless `products` is set, and always at one whose
    /// factors are conjugate.
    pub fn around(centre: &Surface, l: u64, radius: usize, products: bool) -> Result<Graph> {
        if products && l != 2 {
            bail!("a graph goes through products for l = 2 only");
        }
        let centre = Vertex { surface: centre.clone(), distance: 0, parent: 0 };
        let mut graph = Graph { l, vertices: vec![centre], edges: BTreeMap::new() };
        let mut from = 0;
        while graph.vertices.get(from).is_some_and(|vertex| vertex.distance < radius) {
            graph.follow_kernels(from, products)?;
            from += 1;
        }
        Ok(graph)
    }

    fn follow_kernels(&mut self, from: usize, products: bool) -> Result<()> {
        let surface = self.vertices[from].surface.clone();
        if let Surface::Jacobian(curve) = &surface {
            let found = kernels(&Jacobian::new(curve), self.l)?;
            let task = Task::new("following the isogenies of one curve", found.len() as u64);
            for kernel in found {
                self.add_edge(from, Route::Fast.isogeny(&kernel, None)?.codomain())?;
                task.advance(1);
            }
        } else if products && surface.field() == self.vertices[0].surface.field() {
            for kernel in Lagrangian::all_on_product(&surface, &self.l.into())? {
                self.add_edge(from, Route::Fast.walk(&kernel.into(), None)?.codomain())?;
            }
        }
        Ok(())
    }

    fn add_edge(&mut self, from: usize, neighbour: Surface) -> Result<()> {
        let to = self.vertex_of(neighbour, from)?;
        *self.edges.entry((from, to)).or_insert(0) += 1;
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
