//! An isogeny E₁ × E₂ → F₁ × F₂ as a matrix of four isogenies between elliptic curves, as in Kani's lemma.

use super::image::Component;
use crate::algebra::{Fe, Matrix};
use crate::curve::Class;
use crate::isogeny::{Variety, VarietyPoint};
use crate::runtime::draws::OrMiss;
use crate::runtime::error::Result;

pub struct Block {
    pub l: u64,
    /// If F₁ and F₂ are conjugate, they lie over the quadratic extension.
    pub ends: [Variety; 2],
    /// Entry [j][i] goes from Eᵢ to Fⱼ.
    pub entries: [[Component; 2]; 2],
    /// Column j is the pull-back of dx/y on Fⱼ.
    pub tangent: Matrix<Fe>,
}

impl Block {
    pub fn image(&self, point: &VarietyPoint) -> Result<VarietyPoint> {
        let point = point.over(self.ends[1].field())?;
        let on = |[first, second]: &[Component; 2]| -> Result<Class> {
            Ok(first.image(&point.classes()[0])?.add(&second.image(&point.classes()[1])?))
        };
        Ok(VarietyPoint::new([on(&self.entries[0])?, on(&self.entries[1])?]))
    }

    /// The dual is the transposed matrix of the duals.
    pub fn dual_image(&self, point: &VarietyPoint) -> Result<VarietyPoint> {
        let home = point.field();
        let roomy = home.at_least(64.0 * self.l as f64 + 200.0)?;
        let on = |i: usize| -> Result<Class> {
            let source = &self.ends[0].factors()[i];
            let above = source.base_change(&roomy)?;
            let back = |j: usize| self.entries[j][i].pull_back(&above, &point.classes()[j]);
            source.base_change(home)?.restrict(&back(0)?.add(&back(1)?)).or_fault("the image under the dual")
        };
        Ok(VarietyPoint::new([on(0)?, on(1)?]))
    }
}
