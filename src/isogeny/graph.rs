//! The graph of rational (l,l)-isogenies around a surface or an elliptic curve.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::{Kernel, Variety};
use crate::algebra::{Fe, Ring};
use crate::curve::{igusa_invariants, j_invariant};

use crate::runtime::draws::OrMiss;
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
    /// The vertices with each list of [`invariants`].
    alike: FxHashMap<Vec<Fe>, Vec<usize>>,
}

/// A surface, up to isomorphism over the base field.
pub struct Vertex {
    pub surface: Variety,
    pub distance: usize,
    /// The vertex from which it was first reached.
    pub parent: usize,
}

/// Numbers that isomorphic surfaces share, and that tell most others apart: each Jᵢ⁵/J₁₀ⁱ, or the j of each curve.
fn invariants(surface: &Variety) -> Result<Vec<Fe>> {
    let k = surface.field();
    if let [jacobian] = surface.factors()
        && jacobian.genus() == 2
    {
        let [lower @ .., discriminant] = igusa_invariants(jacobian.curve());
        let ratio =
            |(j, weight): (&Fe, u64)| k.div(&k.pow(j, 5), &k.pow(&discriminant, weight)).or_fault("Igusa's invariants");
        return lower.iter().zip(1..).map(ratio).collect();
    }
    let mut all = surface.curves().map(j_invariant).collect::<Result<Vec<Fe>>>()?;
    all.arrange_with(Ord::cmp);
    Ok(all)
}

/// Whether a kernel on a product of conjugate curves is rational over the field below, whose Frobenius swaps them.
fn is_stable(product: &Variety, kernel: &Kernel) -> Result<bool> {
    kernel.basis()?.iter().try_fold(true, |all, (_, point)| Ok(all && kernel.contains(&product.conjugate(point))?))
}

impl Graph {
    /// The vertices within `radius` steps. Paths stop at a product unless `products` is set.
    pub fn around(centre: &Variety, l: u64, radius: usize, products: bool) -> Result<Graph> {
        let alike = FxHashMap::from_iter([(invariants(centre)?, vec![0])]);
        let vertices = vec![Vertex { surface: centre.clone(), distance: 0, parent: 0 }];
        let mut graph = Graph { l, vertices, edges: BTreeMap::new(), alike };
        let mut from = 0;
        while graph.vertices.get(from).is_some_and(|vertex| vertex.distance < radius) {
            graph.follow_kernels(from, products)?;
            from += 1;
        }
        Ok(graph)
    }

    fn follow_kernels(&mut self, from: usize, products: bool) -> Result<()> {
        let (surface, base) = (self.vertices[from].surface.clone(), self.vertices[0].surface.field().clone());
        if surface.is_product() && !products {
            return Ok(());
        }
        let found = Kernel::all(&surface, self.l)?;
        let task = Task::new("following the isogenies of one curve", found.len() as u64);
        for kernel in found {
            if *surface.field() == base || is_stable(&surface, &kernel)? {
                self.add_edge(from, kernel.quotient(&base)?)?;
            }
            task.advance(1);
        }
        Ok(())
    }

    fn add_edge(&mut self, from: usize, neighbour: Variety) -> Result<()> {
        let to = self.vertex_of(neighbour, from)?;
        *self.edges.entry((from, to)).or_insert(0) += 1;
        Ok(())
    }

    /// The vertex of a neighbour of `parent`, which is added if it is new.
    fn vertex_of(&mut self, surface: Variety, parent: usize) -> Result<usize> {
        let alike = self.alike.entry(invariants(&surface)?).or_default();
        for &index in alike.iter() {
            if self.vertices[index].surface.substitutions_onto(&surface)?.is_some() {
                return Ok(index);
            }
        }
        if self.vertices.len() == limits::GRAPH_VERTICES {
            bail!("the graph has more than {} vertices, which is the limit", limits::GRAPH_VERTICES; "take a smaller radius");
        }
        alike.push(self.vertices.len());
        self.vertices.push(Vertex { surface, distance: self.vertices[parent].distance + 1, parent });
        Ok(self.vertices.len() - 1)
    }
}
