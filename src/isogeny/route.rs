//! From a kernel to its isogeny: what the input must satisfy, and the choice of method.

use super::step::Step;
use super::surface::check_elliptic;
use super::{Isogeny, Onto, Surface, fast, paper, richelot, velu};
use crate::curve::Curve;
use crate::quotient::Kernel;
use crate::runtime::error::Result;

#[derive(Clone, Copy)]
pub enum Route {
    Fast,
    Paper,
}

/// The mend for a curve whose isogenies are not computed.
pub(super) const INSTEAD: &str = "quotient(V) gives J/V, with eta(A, z, y), descent(A) and h0_basis(A, n) on it";

/// Refuses the curves that section 6 does not cover.
pub fn check_source(curve: &Curve) -> Result<()> {
    if curve.genus() != 2 {
        let scope = if matches!(curve.genus(), 1 | 3) {
            "the paper's stages are for genus 2"
        } else {
            "isogenies are computed in genus 1, 2 and 3"
        };
        bail!("{scope}, and this curve has genus {}", curve.genus(); "{INSTEAD}");
    }
    if !curve.field().characteristic().bit(0) {
        bail!("isogenies are computed in odd characteristic"; "{INSTEAD}");
    }
    if !curve.is_hyperelliptic() {
        bail!("isogenies need the curve as curve(K, f) or curve(K, f, h)"; "{INSTEAD}");
    }
    Ok(())
}

fn check_codomain(kernel: &Kernel, wanted: &Curve) -> Result<()> {
    wanted.check_genus_two()?;
    let field = kernel.jacobian().field();
    if wanted.field() != field {
        bail!("the kernel is over {field}, and this curve is over {}", wanted.field());
    }
    Ok(())
}

impl Route {
    /// For a step from an elliptic curve or a product, which has one method.
    pub(super) fn check_off_the_paper(self) -> Result<()> {
        if matches!(self, Route::Paper) {
            bail!("the paper's method starts from the Jacobian of a curve of genus 2, whose Theta divisor is that curve"; "leave out `method`");
        }
        Ok(())
    }

    /// The quotient by a kernel, whose model in genus 2 is `wanted`.
    pub fn isogeny(self, kernel: &Kernel, wanted: Onto) -> Result<Isogeny> {
        let curve = kernel.jacobian().curve();
        if curve.genus() == 1 {
            check_elliptic(curve)?;
            self.check_off_the_paper()?;
            return Ok(Step::Quotient(velu::quotient_map(kernel)?.into()).into());
        }
        check_source(curve)?;
        if let Onto::Given(wanted) = wanted {
            check_codomain(kernel, wanted).map_err(|error| error.about("codomain"))?;
        }
        let map = match self {
            Route::Fast if kernel.l() == 2 => richelot::quotient_map(kernel, wanted)?,
            Route::Fast => fast::quotient_map(kernel, wanted)?,
            Route::Paper => paper::quotient_map(kernel, wanted)?,
        };
        Ok(Step::Quotient(map.into()).into())
    }
}

/// The codomain of the isogeny of a kernel, without its maps where those cost more.
pub fn codomain(kernel: &Kernel) -> Result<Surface> {
    let source = kernel.jacobian().curve();
    let curve = match (source.genus(), kernel.l()) {
        (1, _) => None,
        (_, 2) => richelot::codomain(kernel)?,
        _ => fast::codomain(kernel)?,
    };
    match curve {
        Some(curve) => Ok(Surface::Jacobian(curve.inheriting(source))),
        None => Ok(Route::Fast.isogeny(kernel, Onto::Default)?.codomain()),
    }
}
