//! The steps that isogenies are made of. Each has a prime level l.

use std::sync::Arc;

use super::maps::image::Component;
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
}

pub struct QuotientMap {
    pub kernel: Kernel,
    pub target: Target,
    /// Column j is the pull-back of the target's j-th differential, over its field.
    pub tangent: Matrix<Fe>,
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
    /// The kernel that it divides by, or that its dual does.
    pub fn kernel(&self) -> &Kernel {
        let (Step::Quotient(map) | Step::Dual(map)) = self;
        &map.kernel
    }

    pub fn dual(&self) -> Step {
        match self {
            Step::Quotient(map) => Step::Dual(map.clone()),
            Step::Dual(map) => Step::Quotient(map.clone()),
        }
    }

    /// Its domain and its codomain.
    pub fn ends(&self) -> [Surface; 2] {
        let source = Surface::Jacobian(self.kernel().jacobian().curve().clone());
        match self {
            Step::Quotient(map) => [source, map.target.surface()],
            Step::Dual(map) => [map.target.surface(), source],
        }
    }

    /// Whether the two are copies of one value.
    pub fn is_identical(&self, other: &Step) -> bool {
        matches!((self, other), (Step::Quotient(a), Step::Quotient(b)) | (Step::Dual(a), Step::Dual(b)) if Arc::ptr_eq(a, b))
    }

    /// For a point of the same kind as its domain.
    pub fn apply(&self, point: &SurfacePoint) -> Result<SurfacePoint> {
        match self {
            Step::Quotient(map) => map.image(&point.classes()[0]),
            Step::Dual(map) => map.pull_back(point).map(SurfacePoint::Class),
        }
    }

    /// Its tangent matrix, over a field that holds both its ends.
    pub fn tangent(&self, k: &Gf) -> Matrix<Fe> {
        let (Step::Quotient(map) | Step::Dual(map)) = self;
        let forward = map.tangent.map(|entry| k.embed(map.target_field(), entry));
        match self {
            Step::Quotient(_) => forward,
            // The two together are multiplication by l.
            Step::Dual(_) => {
                let l = k.integer(map.kernel.l() as i64);
                forward.inverse(k).expect("the isogeny is separable").map(|entry| k.mul(entry, &l))
            }
        }
    }
}
