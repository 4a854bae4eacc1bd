//! The map from a Jacobian onto its quotient by a kernel of prime level, and its dual.

use super::image::Component;
use crate::algebra::{Fe, Gf, Matrix};
use crate::curve::Class;
use crate::isogeny::VarietyPoint;
use crate::quotient::Lagrangian;
use crate::runtime::draws::OrMiss;
use crate::runtime::error::Result;
use crate::runtime::items::Gather;

pub struct QuotientMap {
    pub kernel: Lagrangian,
    /// The maps into each factor of the quotient.
    pub components: Vec<Component>,
    /// Column j is the pull-back of the quotient's j-th differential, over its field.
    pub tangent: Matrix<Fe>,
    /// Whether the maps send the origin to 0. If not, they are off by a point of order 2, which the images and
    /// pull-backs of classes do not see.
    pub is_centred: bool,
}

impl QuotientMap {
    pub fn target_field(&self) -> &Gf {
        self.components[0].curve.field()
    }

    pub fn image(&self, class: &Class) -> Result<VarietyPoint> {
        self.components.iter().map(|component| component.image(class)).gather::<Result<Vec<_>>>().map(VarietyPoint::new)
    }

    /// The image under the dual, which is the sum of the pull-backs from the components.
    pub fn pull_back(&self, point: &VarietyPoint) -> Result<Class> {
        let (source, home) = (self.kernel.jacobian(), point.field_over(self.target_field())?);
        // A random class is special for a fraction of about l/q.
        let roomy =
            home.compositum(&self.components[0].maps.get()?.field)?.at_least(64.0 * self.kernel.l() as f64 + 200.0)?;
        let above = source.base_change(&roomy)?;
        let mut sum = above.zero();
        for (component, class) in self.components.iter().zip(point.classes()) {
            sum = sum.add(&component.pull_back(&above, class)?);
        }
        source.base_change(&home)?.restrict(&sum).or_fault("the image under the dual")
    }
}
