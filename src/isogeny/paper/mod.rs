//! The paper's route (section 6.3). Each stage is a value of the language, and [`isogeny`] calls them in order.

mod conic;
mod formal;
mod projective;
mod theta_curve;

use std::sync::Arc;

pub use self::conic::Conic;
pub use self::formal::FormalImage;
pub use self::projective::{ProjectiveMap, form};
pub use self::theta_curve::ThetaCurve;
use super::residues::terms_needed;
use super::setting::Setting;
use super::{Elementary, assemble};
use crate::algebra::{Fe, Symbol};
use crate::context::{DRAWS, private_random};
use crate::curve::{Curve, Jacobian};
use crate::error::{Error, Result};
use crate::progress::Task;
use crate::quotient::{Kernel, Quotient};

/// The kernel on a monic quintic, over a field with room for a few dozen sums over V to meet no special class.
pub fn working_kernel(kernel: &Kernel) -> Result<(Setting, Kernel)> {
    let l = kernel.l();
    let setting = Setting::new(kernel, 400.0 * (l as f64).powi(2) * (f64::from(l.ilog2()) + 2.0))?;
    Kernel::new(&Jacobian::new(&setting.quintic), l, &setting.generators).map(|moved| (setting, moved))
}

/// The quotient by a kernel in genus 2, onto the model `wanted` if one is given.
pub fn isogeny(kernel: &Kernel, wanted: Option<&Curve>) -> Result<Elementary> {
    let (l, random, task) = (kernel.l(), &mut private_random(), Task::new("the paper's route", 3));
    let (setting, moved) = working_kernel(kernel)?;
    let (quotient, k) = (Arc::new(Quotient::new(Arc::new(moved))?), &setting.field);
    let symbols: Vec<Symbol> = (0..9).map(|index| Symbol::new(index, &format!("Z{index}"))).collect();

    let e2 = Arc::new(ProjectiveMap::of_level_two(&quotient, symbols[..4].to_vec(), random)?);
    let conic = Conic::new(&e2, None)?;
    task.advance(1);
    let e3 = Arc::new(e2.completed(symbols[4..].to_vec(), random)?);
    let curve = Arc::new(ThetaCurve::new(&e3, &conic)?);
    task.advance(1);

    // The system divides by the order of each term. So in small characteristic, several points give p terms each.
    let count = usize::try_from(k.characteristic()).map_or(1, |p| terms_needed(l).div_ceil(p));
    for _ in 0..DRAWS / 4 {
        let mut system = FormalImage::at_random(&curve, 3, &[], random)?.system()?;
        while system.starts.len() < count {
            let taken: Vec<Fe> = system.starts.iter().map(|([u, _], _)| u.clone()).collect();
            system.starts.push(FormalImage::at_random(&curve, 1, &taken, random)?.start());
        }
        if let Some(isogeny) = assemble::onto_jacobian(&setting, &system, wanted, random)? {
            return Ok(isogeny);
        }
    }
    Err(Error::unlucky("compute the isogeny"))
}
