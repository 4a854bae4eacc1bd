//! From a kernel of prime level on a Jacobian to its step: what the input must satisfy, and the choice of method.

use super::genus_three::Threefold;
use super::velu::Velu;
use super::{Map, Onto, Step, fast, paper, richelot};
use crate::curve::Curve;
use crate::quotient::Lagrangian;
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

/// Refuses what is not an elliptic curve in Weierstrass's form.
pub fn check_elliptic(curve: &Curve) -> Result<()> {
    curve.weierstrass().map(drop)
}

fn check_codomain(kernel: &Lagrangian, wanted: &Curve) -> Result<()> {
    wanted.check_genus_two()?;
    let field = kernel.jacobian().field();
    if wanted.field() != field {
        bail!("the kernel is over {field}, and this curve is over {}", wanted.field());
    }
    Ok(())
}

impl Route {
    /// For a step from an elliptic curve or a product, which has one method.
    pub fn check_off_the_paper(self) -> Result<()> {
        if matches!(self, Route::Paper) {
            bail!("the paper's method starts from the Jacobian of a curve of genus 2, whose Theta divisor is that curve"; "leave out `method`");
        }
        Ok(())
    }

    /// The quotient by a kernel, whose model in genus 2 is `wanted`.
    pub fn step(self, kernel: &Lagrangian, wanted: Onto) -> Result<Step> {
        let curve = kernel.jacobian().curve();
        if curve.genus() == 1 {
            check_elliptic(curve)?;
            self.check_off_the_paper()?;
            return Velu::of_points(kernel).map(Step::from);
        }
        if let (3, Route::Fast) = (curve.genus(), self) {
            return Ok(Map::Threefold(Box::new(Threefold::new(kernel.clone())?)).into());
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
        Ok(map.into())
    }
}

/// The default model of a quotient in genus 2 without its maps, which cost more. `None` for a product.
pub fn codomain(kernel: &Lagrangian) -> Result<Option<Curve>> {
    if kernel.l() == 2 { richelot::codomain(kernel) } else { fast::codomain(kernel) }
}
