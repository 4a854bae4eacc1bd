//! The steps that isogenies are made of. All but the last two kinds have a prime level.

use std::sync::Arc;

use num_bigint::BigUint;

use super::maps::block::Block;
use super::maps::image::Component;
use super::models::Isomorphism;
use super::theta_model::Run;
use super::{Surface, SurfacePoint};
use crate::algebra::{Fe, Gf, Matrix, Ring};
use crate::curve::{Class, Jacobian};
use crate::quotient::Kernel;
use crate::runtime::draws::Meaning;
use crate::runtime::error::Result;

#[derive(Clone)]
pub enum Step {
    /// From a Jacobian onto its quotient by a kernel.
    Quotient(Arc<QuotientMap>),
    /// Back from that quotient. From a product, this glues its factors.
    Dual(Arc<QuotientMap>),
    /// Between products: one step on each factor.
    Diagonal(Arc<[Step; 2]>),
    /// Between products, mixing the factors; or if the flag is set, back.
    Block(Arc<Block>, bool),
    /// Several steps of level 2 at once, in theta coordinates; or back.
    Theta(Arc<Run>, bool),
    /// A change of model, of level 1; or back.
    Model(Arc<Isomorphism>, bool),
}

pub struct QuotientMap {
    pub kernel: Kernel,
    pub target: Target,
    /// Column j is the pull-back of the target's j-th differential, over its field.
    pub tangent: Matrix<Fe>,
    /// Whether the maps send the origin to 0. If not, they are off by a point of order 2, which the images and
    /// pull-backs of classes do not see.
    pub is_centred: bool,
}

/// The quotient, with the maps into it.
pub enum Target {
    Jacobian(Box<Component>),
    Product(Box<[Component; 2]>),
}

impl Target {
    pub fn components(&self) -> &[Component] {
        match self {
            Target::Jacobian(component) => std::slice::from_ref(component),
            Target::Product(factors) => &factors[..],
        }
    }

    fn surface(&self) -> Surface {
        match self {
            Target::Jacobian(component) => Surface::Jacobian(component.curve.clone()),
            Target::Product(factors) => Surface::Product(factors.each_ref().map(|factor| factor.curve.clone())),
        }
    }
}

impl QuotientMap {
    fn source(&self) -> &Jacobian {
        self.kernel.jacobian()
    }

    fn target_field(&self) -> &Gf {
        self.target.components()[0].curve.field()
    }

    fn image(&self, class: &Class) -> Result<SurfacePoint> {
        let field = self.source().join(class.jacobian())?.field().clone();
        let class = &self.source().over(&field)?.lift(class);
        Ok(match &self.target {
            Target::Jacobian(component) => SurfacePoint::Class(component.image(class)?),
            Target::Product(factors) => SurfacePoint::Pair([factors[0].image(class)?, factors[1].image(class)?]),
        })
    }

    /// The image under the dual, which is the sum of the pull-backs from the components.
    fn pull_back(&self, point: &SurfacePoint) -> Result<Class> {
        let components = self.target.components();
        for (component, class) in components.iter().zip(point.classes()) {
            Jacobian::new(&component.curve).join(class.jacobian())?;
        }
        let home = point.field_over(self.target_field())?;
        // A random class is special for a fraction of about l/q.
        let roomy = home.compositum(&components[0].maps.field)?.at_least(64.0 * self.kernel.l() as f64 + 200.0)?;
        let above = self.source().base_change(&roomy)?;
        let mut sum = above.zero();
        for (component, class) in components.iter().zip(point.classes()) {
            sum = sum.add(&component.pull_back(&above, class)?);
        }
        self.source().base_change(&home)?.restrict(&sum).or_fault("the image under the dual")
    }
}

impl Step {
    pub fn level(&self) -> BigUint {
        match self {
            Step::Quotient(map) | Step::Dual(map) => map.kernel.l().into(),
            Step::Diagonal(steps) => steps[0].level(),
            Step::Block(block, _) => block.l.into(),
            Step::Theta(..) | Step::Model(..) => BigUint::from(1u32) << self.length(),
        }
    }

    /// The number of prime factors of its level.
    pub fn length(&self) -> usize {
        match self {
            Step::Theta(run, _) => run.length,
            Step::Model(..) => 0,
            _ => 1,
        }
    }

    /// The field of the kernel that it divides by, or that its dual does.
    pub fn kernel_field(&self) -> &Gf {
        match self {
            Step::Quotient(map) | Step::Dual(map) => map.source().field(),
            Step::Diagonal(steps) => steps[0].kernel_field(),
            Step::Block(block, _) => block.ends[0].field(),
            Step::Theta(run, _) => run.ends[0].field(),
            Step::Model(isomorphism, _) => isomorphism.ends[0].field(),
        }
    }

    pub fn dual(&self) -> Step {
        match self {
            Step::Quotient(map) => Step::Dual(map.clone()),
            Step::Dual(map) => Step::Quotient(map.clone()),
            Step::Diagonal(steps) => Step::Diagonal(Arc::new(steps.each_ref().map(Step::dual))),
            Step::Block(block, is_dual) => Step::Block(block.clone(), !is_dual),
            Step::Theta(run, is_dual) => Step::Theta(run.clone(), !is_dual),
            Step::Model(isomorphism, is_dual) => Step::Model(isomorphism.clone(), !is_dual),
        }
    }

    /// Its domain and its codomain.
    pub fn ends(&self) -> [Surface; 2] {
        match self {
            Step::Quotient(map) => [Surface::Jacobian(map.source().curve().clone()), map.target.surface()],
            Step::Diagonal(steps) => {
                [0, 1].map(|end| Surface::Product(steps.each_ref().map(|step| step.ends()[end].curves()[0].clone())))
            }
            Step::Block(block, false) => block.ends.clone(),
            Step::Theta(run, false) => run.ends.clone().map(Surface::Jacobian),
            Step::Model(isomorphism, false) => isomorphism.ends.clone(),
            Step::Dual(_) | Step::Block(_, true) | Step::Theta(_, true) | Step::Model(_, true) => {
                let [domain, codomain] = self.dual().ends();
                [codomain, domain]
            }
        }
    }

    /// Whether the two are copies of one value.
    pub fn is_identical(&self, other: &Step) -> bool {
        match (self, other) {
            (Step::Quotient(a), Step::Quotient(b)) | (Step::Dual(a), Step::Dual(b)) => Arc::ptr_eq(a, b),
            (Step::Diagonal(a), Step::Diagonal(b)) => a[0].is_identical(&b[0]) && a[1].is_identical(&b[1]),
            (Step::Block(a, own), Step::Block(b, other)) => Arc::ptr_eq(a, b) && own == other,
            (Step::Theta(a, own), Step::Theta(b, other)) => Arc::ptr_eq(a, b) && own == other,
            (Step::Model(a, own), Step::Model(b, other)) => Arc::ptr_eq(a, b) && own == other,
            _ => false,
        }
    }

    /// For a point of the same kind as its domain.
    pub fn apply(&self, point: &SurfacePoint) -> Result<SurfacePoint> {
        match self {
            Step::Quotient(map) => map.image(&point.classes()[0]),
            Step::Dual(map) => map.pull_back(point).map(SurfacePoint::Class),
            Step::Diagonal(steps) => {
                let image = |i: usize| steps[i].apply(&SurfacePoint::Class(point.classes()[i].clone()));
                Ok(SurfacePoint::Pair([image(0)?, image(1)?].map(|image| image.classes()[0].clone())))
            }
            Step::Block(block, false) => block.image(point),
            Step::Block(block, true) => block.dual_image(point),
            Step::Theta(run, is_dual) => run.image(&point.classes()[0], *is_dual).map(SurfacePoint::Class),
            Step::Model(isomorphism, is_dual) => isomorphism.image(point, *is_dual),
        }
    }

    /// Its tangent matrix, over a field that holds both its ends.
    pub fn tangent(&self, k: &Gf) -> Matrix<Fe> {
        match self {
            Step::Quotient(map) => map.tangent.map(|entry| k.embed(map.target_field(), entry)),
            Step::Block(block, false) => block.tangent.map(|entry| k.embed(block.ends[1].field(), entry)),
            Step::Diagonal(steps) => {
                Matrix::from_fn(2, 2, |i, j| if i == j { steps[i].tangent(k)[0][0].clone() } else { k.zero() })
            }
            Step::Theta(_, false) => Matrix::identity(k, 2),
            Step::Model(isomorphism, false) => isomorphism.tangent().map(|entry| k.embed(self.kernel_field(), entry)),
            // A step and its dual together are multiplication by the level.
            Step::Dual(_) | Step::Block(_, true) | Step::Theta(_, true) | Step::Model(_, true) => {
                let level = k.element(&[self.level()]);
                self.dual().tangent(k).inverse(k).expect("the isogeny is separable").map(|entry| k.mul(entry, &level))
            }
        }
    }
}
