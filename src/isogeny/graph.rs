//! The graph of rational (l,l)-isogenies around a surface or an elliptic curve.

use std::collections::BTreeMap;

use super::models::Isomorphism;
use super::product_kernels::stable_kernels;
use super::{Route, Surface, product_kernels};
use crate::algebra::Fe;
use crate::curve::{Jacobian, are_proportional_invariants, igusa_invariants, j_invariant};
use crate::quotient::kernels;
use crate::runtime::error::Result;
use crate::runtime::limits;
use crate::runtime::progress::Task;
use crate::runtime::sorting::Arrange;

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
    invariants: Invariants,
}

/// Kept with each vertex, as they tell most surfaces apart at once.
enum Invariants {
    Igusa(Box<[Fe; 5]>),
    /// The j of each elliptic curve, in order of size.
    Elliptic(Vec<Fe>),
}

impl Vertex {
    fn new(surface: Surface, distance: usize, parent: usize) -> Result<Vertex> {
        let invariants = match surface.curves() {
            [curve] if curve.genus() == 2 => Invariants::Igusa(Box::new(igusa_invariants(curve))),
            curves => {
                let mut all = curves.iter().map(j_invariant).collect::<Result<Vec<Fe>>>()?;
                all.arrange_with(Ord::cmp);
                Invariants::Elliptic(all)
            }
        };
        Ok(Vertex { surface, distance, parent, invariants })
    }

    fn is_isomorphic(&self, other: &Vertex) -> Result<bool> {
        let are_alike = match (&self.invariants, &other.invariants) {
            (Invariants::Igusa(a), Invariants::Igusa(b)) => are_proportional_invariants(self.surface.field(), a, b),
            (Invariants::Elliptic(a), Invariants::Elliptic(b)) => a == b,
            _ => false,
        };
        Ok(are_alike && Isomorphism::between(&self.surface, &other.surface)?.is_some())
    }
}

impl Graph {
    /// The vertices within `radius` steps. Paths stop at a product unless `products` is set.
    pub fn around(centre: &Surface, l: u64, radius: usize, products: bool) -> Result<Graph> {
        let centre = Vertex::new(centre.clone(), 0, 0)?;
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
                self.add_edge(from, super::route::codomain(&kernel)?)?;
                task.advance(1);
            }
        } else if products {
            let base = self.vertices[0].surface.field().clone();
            let found = if *surface.field() == base {
                product_kernels(&surface, self.l)
            } else {
                stable_kernels(&surface, self.l)
            };
            for kernel in found? {
                self.add_edge(from, Route::Fast.walk(&kernel.into(), &base)?.codomain())?;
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
        let candidate = Vertex::new(surface, self.vertices[parent].distance + 1, parent)?;
        for (index, vertex) in self.vertices.iter().enumerate() {
            if vertex.is_isomorphic(&candidate)? {
                return Ok(index);
            }
        }
        if self.vertices.len() == limits::GRAPH_VERTICES {
            bail!("the graph has more than {} vertices, which is the limit", limits::GRAPH_VERTICES; "take a smaller radius");
        }
        self.vertices.push(candidate);
        Ok(self.vertices.len() - 1)
    }
}
