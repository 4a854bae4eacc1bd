//! Polynomials from their roots or their values, by trees of products.

use crate::algebra::{Fe, Gf, Poly, PolyRing, Ring};
use crate::runtime::interrupt;

/// The product of the x − a over some nodes a, with the same for each half of them.
struct Tree {
    product: Poly<Fe>,
    halves: Option<Box<[Tree; 2]>>,
}

impl Tree {
    fn new(polys: PolyRing<Gf>, nodes: &[Fe]) -> Tree {
        interrupt::poll();
        if let [node] = nodes {
            return Tree { product: polys.linear(node), halves: None };
        }
        let halves = <[_; 2]>::from(nodes.split_at(nodes.len() / 2)).map(|half| Tree::new(polys, half));
        Tree { product: polys.mul(&halves[0].product, &halves[1].product), halves: Some(Box::new(halves)) }
    }

    /// Appends the values of f at the nodes.
    fn evaluate(&self, polys: PolyRing<Gf>, f: &Poly<Fe>, values: &mut Vec<Fe>) {
        let rest = polys.reduce(f, &self.product);
        match &self.halves {
            Some(halves) => halves.iter().for_each(|half| half.evaluate(polys, &rest, values)),
            None => values.push(polys.leading(&rest)),
        }
    }

    /// The numerator of Σ weight/(x − node).
    fn combine(&self, polys: PolyRing<Gf>, weights: &[Fe]) -> Poly<Fe> {
        let Some([left, right]) = self.halves.as_deref() else { return polys.constant(weights[0].clone()) };
        let (first, second) = weights.split_at(left.product.degree());
        calc!(polys; left.combine(polys, first) * right.product + right.combine(polys, second) * left.product)
    }
}

/// Lagrange's formula on fixed nodes.
pub struct Interpolation<'k> {
    polys: PolyRing<'k, Gf>,
    tree: Tree,
    /// The inverses of the derivative of the product at the nodes.
    weights: Vec<Fe>,
}

impl<'k> Interpolation<'k> {
    /// For at least one node. `None` if two are equal.
    pub fn new(k: &'k Gf, nodes: &[Fe]) -> Option<Self> {
        let (polys, mut weights) = (PolyRing(k), Vec::new());
        let tree = Tree::new(polys, nodes);
        tree.evaluate(polys, &polys.derivative(&tree.product), &mut weights);
        k.invert_all(&mut weights).map(|()| Interpolation { polys, tree, weights })
    }

    /// The polynomial of least degree with these values.
    pub fn polynomial(&self, values: &[Fe]) -> Poly<Fe> {
        let terms: Vec<Fe> = values.iter().zip(&self.weights).map(|(a, b)| self.polys.0.mul(a, b)).collect();
        self.tree.combine(self.polys, &terms)
    }

    /// The numerator and the monic denominator of the fraction with these values, if neither has half as many terms.
    pub fn fraction(&self, values: &[Fe]) -> Option<(Poly<Fe>, Poly<Fe>)> {
        self.polys.reconstruct(&self.polynomial(values), &self.tree.product, (values.len() - 1) / 2)
    }
}

impl PolyRing<'_, Gf> {
    pub fn with_roots(&self, roots: &[Fe]) -> Poly<Fe> {
        if roots.is_empty() { self.one() } else { Tree::new(*self, roots).product }
    }
}
