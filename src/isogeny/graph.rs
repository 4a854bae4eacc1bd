//! The graph of rational (l,l)-isogenies around a surface or an elliptic curve.

use std::cell::OnceCell;
use std::collections::BTreeMap;

use num_bigint::BigInt;
use num_traits::Signed;
use rustc_hash::FxHashMap;

use super::{Kernel, Variety};
use crate::algebra::{Fe, Gf, Poly};
use crate::curve::{Igusa, from_igusa, j_invariant};
use crate::runtime::draws::private_random;
use crate::runtime::error::Result;
use crate::runtime::items::Gather;
use crate::runtime::limits;
use crate::runtime::progress::Task;
use crate::runtime::sorting::Arrange;

/// The largest field over which a curve of genus 2 is counted, to spare the tests of isomorphism.
const COUNTED_BITS: u64 = 24;

pub struct Graph {
    pub l: u64,
    /// The radius, and whether paths go on through products.
    pub reach: (usize, bool),
    /// In the order in which they were reached; the first is the centre.
    pub vertices: Vec<Vertex>,
    /// How many kernels lead from one vertex to another.
    pub edges: BTreeMap<(usize, usize), usize>,
}

/// A graph as it grows.
struct Search {
    graph: Graph,
    /// The vertices with each list of invariants.
    alike: FxHashMap<Vec<Fe>, Vec<usize>>,
    /// Whether those lists tell the vertices apart, as none is a twist of another.
    has_no_twists: bool,
    igusa: OnceCell<Igusa>,
}

/// A surface, up to isomorphism over the base field.
pub struct Vertex {
    pub surface: Variety,
    pub distance: usize,
    /// The vertex from which it was first reached.
    pub parent: usize,
}

/// Whether Frobenius is known to be an integer. Then it commutes with every isomorphism between the vertices, so those are
/// all rational. A random point first rules that out for most surfaces, with no count.
fn has_scalar_frobenius(centre: &Variety) -> bool {
    let (k, q) = (centre.field(), BigInt::from(centre.field().order()));
    if k.degree() % 2 == 1 || (centre.curve(0).genus() > 1 && q.bits() > COUNTED_BITS) {
        return false;
    }
    let (point, root) = (centre.random(&mut private_random()), q.sqrt());
    // All the roots of χ have the size √q, so their sum tells.
    let trace = || centre.frobenius_polynomial().ok().map(|chi| chi[chi.len() - 2].abs());
    point.times(&(q - 1)).is_zero() && trace() == Some(root * 2 * centre.dimension())
}

/// Whether a kernel on a product of conjugate curves is rational over the field below, whose Frobenius swaps them.
fn is_stable(product: &Variety, kernel: &Kernel) -> Result<bool> {
    kernel.basis()?.iter().try_fold(true, |all, (_, point)| Ok(all && kernel.contains(&product.conjugate(point))?))
}

impl Graph {
    /// The vertices within `radius` steps. Paths stop at a product unless `products` is set.
    pub fn around(centre: &Variety, l: u64, radius: usize, products: bool) -> Result<Graph> {
        let graph = Graph { l, reach: (radius, products), vertices: Vec::new(), edges: BTreeMap::new() };
        let has_no_twists = has_scalar_frobenius(centre);
        let mut search = Search { graph, alike: FxHashMap::default(), has_no_twists, igusa: OnceCell::new() };
        search.vertex_of(centre.clone(), 0)?;
        let mut from = 0;
        while search.graph.vertices.get(from).is_some_and(|vertex| vertex.distance < radius) {
            search.follow_kernels(from, products)?;
            from += 1;
        }
        Ok(search.graph)
    }
}

impl Search {
    fn invariants_of_sextic(&self, k: &Gf, f: &Poly<Fe>) -> Result<Vec<Fe>> {
        from_igusa(k, self.igusa.get_or_init(|| Igusa::new(k)).invariants(f)).map(Vec::from)
    }

    /// A list that two surfaces share just if they are isomorphic over the closure.
    fn invariants(&self, surface: &Variety) -> Result<Vec<Fe>> {
        if surface.curve(0).genus() == 2 {
            return self.invariants_of_sextic(surface.field(), &surface.curve(0).model().f);
        }
        let mut all = surface.curves().map(j_invariant).gather::<Result<Vec<Fe>>>()?;
        all.arrange_with(Ord::cmp);
        Ok(all)
    }

    fn follow_kernels(&mut self, from: usize, products: bool) -> Result<()> {
        let vertices = &self.graph.vertices;
        let (surface, base) = (vertices[from].surface.clone(), vertices[0].surface.field().clone());
        if surface.is_product() && !products {
            return Ok(());
        }
        let found = Kernel::all(&surface, self.graph.l)?;
        let task = Task::new("following the isogenies of one curve", found.len() as u64);
        for kernel in found {
            if *surface.field() == base || is_stable(&surface, &kernel)? {
                let to = self.neighbour(from, &kernel, &base)?;
                *self.graph.edges.entry((from, to)).or_insert(0) += 1;
            }
            task.advance(1);
        }
        Ok(())
    }

    /// Only a new vertex needs its default model.
    fn neighbour(&mut self, from: usize, kernel: &Kernel, base: &Gf) -> Result<usize> {
        if let Some(sextic) = self.has_no_twists.then(|| kernel.quotient_sextic()).flatten()
            && let Some(known) = self.alike.get(&self.invariants_of_sextic(base, &sextic)?)
        {
            return Ok(known[0]);
        }
        self.vertex_of(kernel.quotient(base)?, from)
    }

    /// The vertex of a neighbour of `parent`, which is added if it is new.
    fn vertex_of(&mut self, surface: Variety, parent: usize) -> Result<usize> {
        let invariants = self.invariants(&surface)?;
        let (alike, vertices) = (self.alike.entry(invariants).or_default(), &mut self.graph.vertices);
        for &index in alike.iter() {
            if self.has_no_twists || vertices[index].surface.substitutions_onto(&surface)?.is_some() {
                return Ok(index);
            }
        }
        if vertices.len() == limits::GRAPH_VERTICES {
            bail!("the graph has more than {} vertices, which is the limit", limits::GRAPH_VERTICES; "take a smaller radius");
        }
        alike.push(vertices.len());
        let distance = vertices.get(parent).map_or(0, |parent| parent.distance + 1);
        vertices.push(Vertex { surface, distance, parent });
        Ok(vertices.len() - 1)
    }
}
