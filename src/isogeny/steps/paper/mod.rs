//! The paper's route (section 6.3). Each stage is a value of the language, and [`quotient_map`] calls them in order.

mod conic;
mod formal;
mod projective;
mod theta_curve;

use std::sync::Arc;

pub use self::conic::Conic;
pub use self::formal::FormalImage;
pub use self::projective::{ProjectiveMap, form};
pub use self::theta_curve::ThetaCurve;
use super::QuotientMap;
use super::route::check_source;
use super::setting::Setting;
use super::system::differential::starts_needed;
use super::system::reconstruction::terms_needed;
use super::{Onto, assemble};
use crate::algebra::{Fe, Symbol};
use crate::curve::Jacobian;
use crate::quotient::{Lagrangian, Quotient};
use crate::runtime::draws::{private_random, retry};
use crate::runtime::error::Result;
use crate::runtime::items::Gather;
use crate::runtime::progress::Task;

/// The kernel on a monic quintic, over a field so large that a few dozen sums over V usually meet no special class.
pub fn working_kernel(kernel: &Lagrangian) -> Result<(Setting, Lagrangian)> {
    check_source(kernel.jacobian().curve())?;
    kernel.check_odd()?;
    let l = kernel.l();
    let setting = Setting::new(kernel, 400.0 * (l as f64).powi(2) * (f64::from(l.ilog2()) + 2.0))?;
    Lagrangian::new(&Jacobian::new(&setting.quintic), l, &setting.generators).map(|moved| (setting, moved))
}

/// The quotient by a kernel in genus 2, onto the model `wanted` if one is given.
pub fn quotient_map(kernel: &Lagrangian, wanted: Onto) -> Result<QuotientMap> {
    let l = kernel.l();
    let random = &mut private_random();
    let task = Task::new("the paper's route", 3);
    let (setting, moved) = working_kernel(kernel)?;
    let quotient = Arc::new(Quotient::new(Arc::new(moved))?);
    let k = &setting.field;
    let symbols: Vec<Symbol> = (0..9).map(|index| Symbol::new(index, &format!("Z{index}"))).gather();

    let e2 = Arc::new(ProjectiveMap::of_level_two(&quotient, symbols[..4].to_vec(), random)?);
    let conic = Arc::new(Conic::new(&e2, None)?);
    task.advance(1);
    let e3 = Arc::new(e2.completed(symbols[4..].to_vec(), random)?);
    let curve = Arc::new(ThetaCurve::new(&e3, &conic)?);
    task.advance(1);

    let count = starts_needed(k, terms_needed(l));
    retry("compute the isogeny", || {
        // Three terms at one point give the tangent matrix. In small characteristic, other points are further starts.
        let mut system = FormalImage::at_random(&curve, 3, &[], random)?.system()?;
        while system.starts.len() < count {
            let taken: Vec<Fe> = system.starts.iter().map(|([u, _], _)| u.clone()).gather();
            system.starts.push(FormalImage::at_random(&curve, 1, &taken, random)?.start());
        }
        assemble::onto_jacobian(&setting, &system, wanted, random)
    })
}
