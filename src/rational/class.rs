//! The isogeny class of a curve over Q, as a graph.
//!
//! In genus 1 every isogeny is a chain of those of Mazur's degrees. In genus 2, if the endomorphisms are Z, every isogeny onto a
//! principally polarised surface is a chain of types (l, l) and (l², l, l): van Bommel, Chidambaram, Costa and Kieffer,
//! *Computing isogeny classes of typical principally polarized abelian surfaces over the rationals*.

use std::fmt;

use num_bigint::BigUint;

use super::frobenius::{Frobenius, Shape};
use super::integers::prime_field;
use super::levels::{is_typical, possible_levels};
use super::search::{self, MAZUR};
use super::{Curve, Kernel, Variety};
use crate::algebra::Fe;
use crate::curve::absolute_invariants;
use crate::runtime::draws::OrMiss;
use crate::runtime::error::Result;
use crate::runtime::items::{Gather, gathered};
use crate::runtime::limits;
use crate::runtime::progress::Task;
use crate::runtime::sorting::Arrange;

/// The primes that are tried where no bound on them is known.
const DEFAULT_LEVELS: [u64; 6] = [2, 3, 5, 7, 11, 13];

/// The prime modulo which curves are told apart, before an isomorphism is looked for.
const FINGERPRINT_PRIME: u64 = (1 << 61) - 1;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Edge {
    pub from: usize,
    pub to: usize,
    pub degree: u64,
}

#[derive(PartialEq)]
pub struct IsogenyClass {
    /// Minimal models, in the order in which they were reached.
    pub curves: Vec<Curve>,
    /// Each once, and in order. None is a composite of two others.
    pub edges: Vec<Edge>,
    /// The quotients that are products, where paths stop, and the edges from curves to those.
    pub products: Vec<Variety>,
    pub onto_products: Vec<Edge>,
    /// The primes that were tried.
    pub primes: Vec<u64>,
    /// Whether the user named them.
    pub is_named: bool,
    /// Why it is not proved complete, unless it is.
    pub doubt: Option<String>,
}

fn fingerprint(curve: &Curve) -> Option<Vec<Fe>> {
    absolute_invariants(&curve.base_change(&prime_field(FINGERPRINT_PRIME)).ok()?).ok()
}

fn listed(primes: &[impl ToString]) -> String {
    gathered(primes.iter().map(ToString::to_string)).join(", ")
}

/// The primes to try, and why they may not give the whole class.
fn levels(curve: &Curve, frobenius: &mut Frobenius, named: Option<&[u64]>) -> Result<(Vec<u64>, Option<String>)> {
    let is_typical = curve.genus() == 1 || is_typical(frobenius)?;
    let mut doubt = (!is_typical).then(|| "its Jacobian may have extra endomorphisms".to_string());
    let possible =
        if curve.genus() == 1 { Ok(Some(MAZUR.map(Into::into).into())) } else { possible_levels(curve, frobenius) };
    let possible = possible.unwrap_or_else(|cause| {
        doubt.get_or_insert(format!("the primes could not be bounded, as {}", cause.message()));
        None
    });
    let Some(possible) = possible else {
        let doubt = doubt.unwrap_or_else(|| "the primes could not be bounded".to_string());
        return Ok((named.unwrap_or(&DEFAULT_LEVELS).to_vec(), Some(doubt)));
    };
    let (mut tried, mut left_out) = (named.unwrap_or_default().to_vec(), Vec::<BigUint>::new());
    for l in possible.iter().map(|l| l.magnitude()) {
        let is_ruled_out = frobenius.obstruction(l, Shape::OneStep)?.is_some()
            && (curve.genus() == 1 || frobenius.obstruction(l, Shape::TwoSteps)?.is_some());
        match u64::try_from(l) {
            _ if is_ruled_out => {}
            Ok(l) if tried.contains(&l) => {}
            Ok(l) if named.is_none() && l <= limits::RATIONAL_PRIME => tried.push(l),
            _ => left_out.push(l.clone()),
        }
    }
    if !left_out.is_empty() {
        doubt.get_or_insert(format!("l = {} may give isogenies, and was not tried", listed(&left_out)));
    }
    Ok((tried, doubt))
}

impl IsogenyClass {
    /// With the primes that are named, or else with all that can be bounded.
    pub fn new(curve: &Curve, named: Option<&[u64]>) -> Result<IsogenyClass> {
        let first = curve.minimal_model()?;
        let mut frobenius = Frobenius::new(&first);
        let (primes, doubt) = levels(&first, &mut frobenius, named)?;
        let mut fingerprints = vec![fingerprint(&first)];
        let (edges, products, onto_products, is_named) = (Vec::new(), Vec::new(), Vec::new(), named.is_some());
        let mut class = IsogenyClass { curves: vec![first], edges, products, onto_products, primes, is_named, doubt };
        // An isogeny of degree prime to l matches the kernels for l at its ends. So each curve has the primes that are known to give none.
        let (mut from, mut barren) = (0, vec![Vec::new()]);
        while let Some(curve) = class.curves.get(from).cloned() {
            let task = Task::new("following the isogenies of one curve", class.primes.len() as u64);
            let mut kernels = Vec::new();
            for &l in &class.primes {
                if !barren[from].contains(&l) {
                    let found = neighbours(&curve, &mut frobenius, l)?;
                    barren[from].extend(found.is_empty().then_some(l));
                    kernels.extend(found);
                }
                task.advance(1);
            }
            for kernel in &kernels {
                class.add_edge(from, kernel, &mut fingerprints)?;
            }
            barren.resize(class.curves.len(), barren[from].clone());
            from += 1;
        }
        class.edges = without_composites(&class.edges, &class.edges, &class.edges);
        class.onto_products = without_composites(&class.onto_products, &class.edges, &class.onto_products);
        // Each dual was searched for by itself.
        let has_dual = |edge: &Edge| class.edges.binary_search(&Edge { from: edge.to, to: edge.from, ..*edge }).is_ok();
        (class.doubt.is_some() || class.edges.iter().all(has_dual)).or_fault("the duals in an isogeny class")?;
        Ok(class)
    }

    fn add_edge(&mut self, from: usize, kernel: &Kernel, fingerprints: &mut Vec<Option<Vec<Fe>>>) -> Result<()> {
        let degree = kernel.order();
        if let Variety::Jacobian(curve) = &kernel.quotient {
            let to = self.index_of(curve, fingerprints)?;
            self.edges.push(Edge { from, to, degree });
            return Ok(());
        }
        let (product, mut to) = (kernel.default_model()?.0, 0);
        while to < self.products.len() && self.products[to].tangent_onto(&product)?.is_none() {
            to += 1;
        }
        self.products.extend((to == self.products.len()).then_some(product));
        self.onto_products.push(Edge { from, to, degree });
        Ok(())
    }

    /// The position of a curve, which is added if it is new.
    fn index_of(&mut self, curve: &Curve, fingerprints: &mut Vec<Option<Vec<Fe>>>) -> Result<usize> {
        let own = fingerprint(curve);
        for (index, other) in fingerprints.iter().enumerate() {
            let may_agree = own.is_none() || other.is_none() || own == *other;
            if may_agree && curve.tangent_onto(&self.curves[index])?.is_some() {
                return Ok(index);
            }
        }
        if self.curves.len() == limits::GRAPH_VERTICES {
            bail!("the class has more than {} curves, which is the limit", limits::GRAPH_VERTICES; "name fewer primes");
        }
        self.curves.push(Curve { symbol: self.curves[0].symbol.clone(), ..curve.minimal_model()? });
        fingerprints.push(own);
        Ok(self.curves.len() - 1)
    }

    /// What is known of its completeness, as a clause.
    pub fn verdict(&self) -> String {
        match &self.doubt {
            None => "proved complete".to_string(),
            Some(doubt) => format!("not proved complete: {doubt}"),
        }
    }
}

/// The kernels for one prime that the class needs.
///
/// If a Lagrangian and a line L in J[l] are both rational, all the composition factors of J[l] are lines, so L lies in a rational
/// Lagrangian. A kernel of type (l², l, l) is then a chain of two, which the graph has unless it passes through a product.
fn neighbours(curve: &Curve, frobenius: &mut Frobenius, l: u64) -> Result<Vec<Kernel>> {
    let mut found = search::kernels(curve, frobenius, l, Shape::OneStep)?;
    if curve.genus() == 2 && (found.is_empty() || found.iter().any(|kernel| kernel.quotient.is_product())) {
        found.extend(search::kernels(curve, frobenius, l, Shape::TwoSteps)?);
    }
    Ok(found)
}

/// In order, each once, and without those of degree l⁴ that two of degree l² make.
fn without_composites(edges: &[Edge], firsts: &[Edge], seconds: &[Edge]) -> Vec<Edge> {
    let is_composite = |edge: &Edge| {
        let halves =
            firsts.iter().filter(|first| first.from == edge.from && first.degree.checked_pow(2) == Some(edge.degree));
        halves.into_iter().any(|first| seconds.contains(&Edge { from: first.to, to: edge.to, degree: first.degree }))
    };
    let mut kept: Vec<Edge> = edges.iter().filter(|edge| !is_composite(edge)).copied().gather();
    kept.arrange_with(Ord::cmp);
    kept.dedup();
    kept
}

impl fmt::Display for IsogenyClass {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let (count, plural) = (self.curves.len(), if self.curves.len() == 1 { "" } else { "s" });
        write!(out, "isogeny class over QQ with {count} curve{plural}")?;
        if self.doubt.is_some() {
            write!(out, " for primes = [{}]", listed(&self.primes))?;
        }
        write!(out, ", {}", self.verdict())
    }
}
