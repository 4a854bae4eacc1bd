//! The single steps that isogenies are made of.
//!
//! From a Jacobian of genus 2, a route (`fast`, `paper`, or for l = 2 `richelot`) finds the codomain and the image of a
//! point. `system` turns those into rational maps, which `maps` evaluates. Steps from elliptic curves and their products come
//! from `velu`, `gluing` and `fast/odd_gluing`. `theta_model` takes long runs of level 2, and `genus_three` threefolds.

pub mod assemble;
pub mod fast;
pub mod genus_three;
pub mod gluing;
pub mod log_derivatives;
pub mod maps;
pub mod paper;
pub mod richelot;
pub mod route;
pub mod setting;
pub mod system;
pub mod theta_model;
pub mod velu;

use std::sync::Arc;

use num_bigint::BigUint;

use self::genus_three::Threefold;
use self::maps::block::Block;
pub use self::maps::quotient::QuotientMap;
use self::theta_model::Run;
use self::velu::Velu;
use super::{Isogeny, Onto, RationalMaps, Variety, VarietyPoint};
use crate::algebra::{Fe, Gf, Matrix, Ring, primes};
use crate::curve::{Curve, Isomorphism};
use crate::quotient::Lagrangian;
use crate::runtime::draws::OrMiss;
use crate::runtime::error::Result;
use crate::runtime::items::Gather;

pub enum Map {
    /// From a Jacobian of genus 2 onto its quotient. The dual of one onto a product glues the factors.
    Quotient(Box<QuotientMap>),
    /// Between elliptic curves.
    Velu(Box<Velu>),
    /// Between products: one step on each factor.
    Diagonal([Step; 2]),
    /// From this product: (P, Q) ↦ (Q, P).
    Swap(Variety),
    /// Between products, mixing the factors.
    Block(Box<Block>),
    /// Several steps of level 2 at once, in theta coordinates.
    Theta(Box<Run>),
    Isomorphism(Box<Isomorphism>),
    /// Between two copies of a variety, of which one may lie over an extension.
    Identity([Variety; 2]),
    /// Of at least two maps with the same ends. It need not respect the polarisations, nor have a finite kernel.
    Sum(Vec<Isogeny>),
    /// In genus 3. It has no dual.
    Threefold(Box<Threefold>),
}

/// A map, or its dual.
#[derive(Clone)]
pub struct Step {
    forward: Arc<Forward>,
    pub is_dual: bool,
}

struct Forward {
    map: Map,
    /// The domain and the codomain.
    ends: [Variety; 2],
    level: BigUint,
    length: usize,
}

impl From<Map> for Step {
    fn from(map: Map) -> Step {
        let source = |kernel: &Lagrangian| Variety::from(kernel.jacobian().clone());
        let of_each = |curves: [&Curve; 2]| curves.map(|curve| Variety::of_curves([curve]));
        let (ends, level, length) = match &map {
            Map::Quotient(map) => {
                let target = Variety::of_curves(map.components.iter().map(|component| &component.curve));
                ([source(&map.kernel), target], map.kernel.l().into(), 1)
            }
            Map::Velu(map) => {
                let length = primes::factor_small(map.degree as usize).iter().map(|&(_, n)| n as usize).sum();
                (map.ends.clone().map(Variety::from), map.degree.into(), length)
            }
            Map::Diagonal(steps) => {
                let end = |end: usize| Variety::of_curves(steps.iter().map(|step| step.ends()[end].curve(0)));
                ([end(0), end(1)], steps[0].level().clone(), steps[0].length())
            }
            Map::Swap(own) => ([own.clone(), Variety::of_curves([own.curve(1), own.curve(0)])], 1u32.into(), 0),
            Map::Block(block) => (block.ends.clone(), block.l.into(), 1),
            Map::Theta(run) => (of_each(run.ends.each_ref()), BigUint::from(1u32) << run.length, run.length),
            Map::Isomorphism(map) => (of_each([map.domain(), map.codomain()]), 1u32.into(), 0),
            Map::Identity(ends) => (ends.clone(), 1u32.into(), 0),
            Map::Sum(terms) => {
                // The square root of a level is a norm.
                let norm: BigUint = terms.iter().map(|term| term.level_bound().sqrt() + 1u32).sum();
                ([terms[0].domain().clone(), terms[0].end().clone()], norm.pow(2), 1)
            }
            Map::Threefold(map) => {
                ([source(&map.kernel), Variety::of_curves(map.codomain())], map.kernel.l().into(), 1)
            }
        };
        Step { forward: Arc::new(Forward { map, ends, level, length }), is_dual: false }
    }
}

impl From<Velu> for Step {
    fn from(map: Velu) -> Step {
        Map::Velu(Box::new(map)).into()
    }
}

impl From<QuotientMap> for Step {
    fn from(map: QuotientMap) -> Step {
        Map::Quotient(Box::new(map)).into()
    }
}

impl From<Isomorphism> for Step {
    fn from(map: Isomorphism) -> Step {
        Map::Isomorphism(Box::new(map)).into()
    }
}

impl Step {
    pub fn map(&self) -> &Map {
        &self.forward.map
    }

    /// Its domain and its codomain.
    pub fn ends(&self) -> [&Variety; 2] {
        [self.is_dual, !self.is_dual].map(|end| &self.forward.ends[usize::from(end)])
    }

    /// The n for which its dual after it is multiplication by n. For a sum it only bounds the eigenvalues of that map.
    pub fn level(&self) -> &BigUint {
        &self.forward.level
    }

    /// The number of prime factors of its level.
    pub fn length(&self) -> usize {
        self.forward.length
    }

    /// The field of the kernel that it divides by, or that its dual does.
    pub fn kernel_field(&self) -> &Gf {
        self.forward.ends[0].field()
    }

    /// The kernel that it was made from, if that has prime level on a Jacobian.
    pub fn lagrangian(&self) -> Option<&Lagrangian> {
        match self.map() {
            _ if self.is_dual => None,
            Map::Quotient(map) => Some(&map.kernel),
            Map::Velu(map) => map.points.as_ref(),
            Map::Threefold(map) => Some(&map.kernel),
            _ => None,
        }
    }

    /// The maps P ↦ f(P − O) into the factors of its codomain, if it holds them.
    pub fn rational_maps(&self) -> Result<Option<Vec<RationalMaps>>> {
        Ok(match self.map() {
            _ if self.is_dual => None,
            Map::Quotient(map) if map.is_centred => {
                Some(map.components.iter().map(|own| own.maps.get().cloned()).gather::<Result<_>>()?)
            }
            Map::Velu(map) => Some(vec![map.rational_maps().clone()]),
            _ => None,
        })
    }

    /// Those of a sum, in this direction.
    pub fn terms(&self) -> Option<Vec<Isogeny>> {
        let Map::Sum(terms) = self.map() else { return None };
        Some(terms.iter().map(|term| if self.is_dual { term.reversed() } else { term.clone() }).gather())
    }

    pub fn dual(&self) -> Step {
        Step { forward: self.forward.clone(), is_dual: !self.is_dual }
    }

    /// Whether the two are known to be one map without evaluating them. In genus 3 a kernel fixes its map.
    pub fn is_identical(&self, other: &Step) -> bool {
        let is_same_map = match (self.map(), other.map()) {
            (Map::Threefold(a), Map::Threefold(b)) => a.kernel.equals(&b.kernel).unwrap_or(false),
            (Map::Identity(_), Map::Identity(_)) => return self.ends() == other.ends(),
            _ => Arc::ptr_eq(&self.forward, &other.forward),
        };
        is_same_map && self.is_dual == other.is_dual
    }

    /// The image of a point of its domain, over any extension.
    pub fn apply(&self, point: &VarietyPoint) -> Result<VarietyPoint> {
        let point = &self.ends()[0].adopt(point)?;
        let (classes, class) = (point.classes(), &point.classes()[0]);
        match (self.map(), self.is_dual) {
            (Map::Quotient(map), false) => map.image(class),
            (Map::Quotient(map), true) => map.pull_back(point).map(Into::into),
            (Map::Velu(map), false) => map.image(class).map(Into::into),
            (Map::Velu(map), true) => map.pull_back(class).map(Into::into),
            (Map::Identity(_), _) => point.over(self.ends()[1].field()),
            (Map::Sum(_), _) => {
                let images = self.terms().iter().flatten().map(|term| term.apply(point)).gather::<Result<Vec<_>>>()?;
                self.ends()[1]
                    .adopt_all(&images)?
                    .into_iter()
                    .reduce(|sum, image| sum.add(&image))
                    .or_fault("a sum of maps")
            }
            (Map::Diagonal(steps), is_dual) => point.try_map(&|index, class| {
                let step = if is_dual { steps[index].dual() } else { steps[index].clone() };
                Ok(step.apply(&class.clone().into())?.classes()[0].clone())
            }),
            (Map::Swap(_), _) => Ok(VarietyPoint::new(classes.iter().rev().cloned())),
            (Map::Block(block), false) => block.image(point),
            (Map::Block(block), true) => block.dual_image(point),
            (Map::Theta(run), is_dual) => run.image(class, is_dual).map(Into::into),
            (Map::Isomorphism(map), false) => map.class(class).map(Into::into),
            (Map::Isomorphism(map), true) => map.inverse().class(class).map(Into::into),
            (Map::Threefold(map), _) => map.apply(class).map(Into::into),
        }
    }

    /// Its tangent matrix, with the field of its entries. Column j is the pull-back of the codomain's j-th differential.
    pub fn tangent(&self) -> Result<(Gf, Matrix<Fe>)> {
        let k = self.kernel_field();
        let (field, forward) = match self.map() {
            Map::Quotient(map) => (map.target_field().clone(), map.tangent.clone()),
            Map::Diagonal([first, second]) => {
                let (entries, k) = ([first.tangent()?.1, second.tangent()?.1], first.tangent()?.0);
                (k.clone(), Matrix::from_fn(2, 2, |i, j| if i == j { entries[i][0][0].clone() } else { k.zero() }))
            }
            Map::Swap(_) => (k.clone(), Matrix::from_fn(2, 2, |i, j| k.integer((i != j).into()))),
            Map::Block(block) => (block.ends[1].field().clone(), block.tangent.clone()),
            Map::Theta(_) | Map::Velu(_) | Map::Identity(_) => {
                (k.clone(), Matrix::identity(k, self.ends()[0].dimension()))
            }
            Map::Sum(_) => {
                let parts = self.terms().iter().flatten().map(Isogeny::tangent).gather::<Result<Vec<_>>>()?;
                let (k, size) = (
                    parts.iter().try_fold(k.clone(), |top, (own, _)| top.compositum(own))?,
                    self.ends()[0].dimension(),
                );
                let entry = |i: usize, j: usize| {
                    parts.iter().fold(k.zero(), |sum, (own, part)| k.add(&sum, &k.embed(own, &part[i][j])))
                };
                return Ok((k.clone(), Matrix::from_fn(size, size, entry)));
            }
            Map::Isomorphism(map) => (map.field().clone(), map.tangent()),
            Map::Threefold(map) => map.tangent()?,
        };
        if !self.is_dual {
            return Ok((field, forward));
        }
        // A step and its dual together are multiplication by the level.
        let (inverse, level) =
            (forward.inverse(&field).or_fault("the tangent map")?, field.element(&[self.level().clone()]));
        Ok((field.clone(), inverse.map(|entry| field.mul(entry, &level))))
    }
}
