//! The kernels with which a walk does not turn back: those that meet the kernel of the dual of its last map only in zero.

use num_bigint::BigUint;
use num_integer::Integer;

use super::Kernel;
use crate::algebra::{Fe, Poly};
use crate::curve::subgroup_basis;
use crate::isogeny::{Isogeny, VarietyPoint};
use crate::runtime::error::Result;
use crate::runtime::items::{Gather, gathered};

/// The kernel of the dual, in the form that is quickest to test.
enum Back {
    Polynomial(Poly<Fe>),
    Dual(Isogeny),
    /// In genus 3, which has no duals: the image of the torsion.
    Points(Vec<VarietyPoint>),
}

impl Back {
    fn new(isogeny: &Isogeny, l: u64, wants_polynomial: bool) -> Result<Back> {
        let Ok(dual) = isogeny.dual() else {
            if isogeny.level()? != Some(l.into()) {
                bail!("in genus 3, `after` takes one step, of the same level as the kernels");
            }
            let torsion = isogeny.domain().torsion_basis(&[(l, 1)])?;
            return torsion.iter().map(|point| isogeny.apply(point)).gather::<Result<_>>().map(Back::Points);
        };
        match wants_polynomial.then(|| dual.kernel()) {
            Some(Ok(kernel)) if kernel.prefers_polynomial() => kernel.polynomial().map(Back::Polynomial),
            _ => Ok(Back::Dual(dual)),
        }
    }

    fn avoids(&self, kernel: &Kernel) -> Result<bool> {
        let variety = kernel.variety();
        let basis = || kernel.basis().map(|basis| basis.into_iter().map(|(_, point)| point));
        let (points, rank) = match self {
            Back::Polynomial(h) => return Ok(variety.curve(0).polys().gcd(&kernel.polynomial()?, h).degree() == 0),
            Back::Dual(dual) => (basis()?.map(|point| dual.apply(&point)).gather::<Result<_>>()?, variety.dimension()),
            Back::Points(points) => {
                (variety.adopt_all(&gathered(basis()?.chain(points.clone())))?, 2 * variety.dimension())
            }
        };
        Ok(subgroup_basis(&points, &kernel.level())?.len() == rank)
    }
}

impl Kernel {
    /// Those among kernels of prime level l on the codomain of the isogeny.
    pub fn onward(kernels: Vec<Kernel>, l: u64, isogeny: &Isogeny) -> Result<Vec<Kernel>> {
        if isogeny.degree().is_ok_and(|degree| !degree.is_multiple_of(&BigUint::from(l))) {
            return Ok(kernels);
        }
        let back = Back::new(isogeny, l, kernels.iter().any(Kernel::prefers_polynomial))?;
        kernels
            .into_iter()
            .filter_map(|kernel| back.avoids(&kernel).map(|is_kept| is_kept.then_some(kernel)).transpose())
            .gather()
    }
}
