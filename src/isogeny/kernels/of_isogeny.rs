//! Kernels that are held by their isogeny: those of duals, composites and sums, and those known by a polynomial.
//!
//! The isogeny tells their order and their members. Their points may lie over a large field, so they are found when asked for.

use std::sync::OnceLock;

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;

use super::Kernel;
use crate::algebra::{Fe, Poly, PolyRing, primes};
use crate::curve::elliptic::points_of_polynomial;
use crate::curve::{Jacobian, subgroup_basis};
use crate::isogeny::steps::Map;
use crate::isogeny::{Isogeny, Variety, VarietyPoint};
use crate::runtime::draws::OrMiss;
use crate::runtime::error::Result;
use crate::runtime::items::Gather;

/// Up to this degree, the rational maps between elliptic curves are the quickest way to the kernel.
const INTERPOLATED: u32 = 200;

pub struct OfIsogeny {
    /// It is separable.
    pub isogeny: Isogeny,
    pub level: BigUint,
    /// The same kernel in another form.
    pub with_points: OnceLock<Kernel>,
}

impl OfIsogeny {
    /// Its polynomial, if the isogeny was made from that.
    pub fn held_polynomial(&self) -> Option<Poly<Fe>> {
        let step = self.isogeny.only_step().filter(|step| !step.is_dual)?;
        if let Map::Velu(velu) = step.map() { Some(velu.polynomial().clone()) } else { None }
    }

    /// Whether its polynomial is easier to reach than its points.
    pub fn prefers_polynomial(&self) -> bool {
        let domain = self.isogeny.domain();
        let is_easier = self.level <= INTERPOLATED.into() || self.level.is_multiple_of(domain.field().characteristic());
        [domain, self.isogeny.end()].iter().all(|end| end.dimension() == 1 && end.curve(0).weierstrass().is_ok())
            && (is_easier || self.held_polynomial().is_some())
    }

    /// On an elliptic curve: from the poles of X, which are double except at the points of order 2.
    pub fn polynomial(&self) -> Result<Poly<Fe>> {
        if let Some(held) = self.held_polynomial() {
            return Ok(held);
        }
        let polys = self.isogeny.domain().curve(0).polys();
        let poles = &self.isogeny.rational_maps()?[0].fractions[0].denominator;
        Ok(polys.radical(poles))
    }

    /// Independent generators with their orders.
    pub fn basis(&self) -> Result<Vec<(BigUint, VarietyPoint)>> {
        let variety = self.isogeny.domain();
        if self.prefers_polynomial() {
            let basis = points_of_polynomial(&variety.factors()[0], &self.polynomial()?, &self.level)?;
            return Ok(basis.into_iter().map(|(order, class)| (order, class.into())).gather());
        }
        let mut generators = Vec::new();
        for (prime, exponent) in primes::factor(&self.level)? {
            let Ok(l) = u64::try_from(&prime) else {
                bail!("the level has a prime factor of {} bits, and the limit is 64", prime.bits())
            };
            if prime == *variety.field().characteristic() {
                bail!("the points of a kernel are found where its level is prime to the characteristic");
            }
            generators.extend(self.primary_part(l, exponent)?);
        }
        subgroup_basis(&variety.adopt_all(&generators)?, &self.level)
    }

    /// Generators of the part that lᵉ kills. It is the image of that torsion under the dual, but it may lie over a much
    /// smaller field. So where there are few kernels, it is looked for among them.
    fn primary_part(&self, l: u64, exponent: u32) -> Result<Vec<VarietyPoint>> {
        let variety = self.isogeny.domain();
        if exponent == 1 && (variety.dimension() > 2 || has_few_kernels(variety, l)) {
            for kernel in Kernel::all(variety, l)? {
                let points: Vec<VarietyPoint> = kernel.basis()?.into_iter().map(|(_, point)| point).gather();
                if points
                    .iter()
                    .try_fold(true, |all, point| self.isogeny.apply(point).map(|image| all && image.is_zero()))?
                {
                    return Ok(points);
                }
            }
            None.or_fault("the kernel of an isogeny")?
        }
        let dual = self.isogeny.dual()?;
        let cofactor = BigInt::from(&self.level / BigUint::from(l).pow(exponent));
        self.isogeny
            .codomain()
            .torsion_basis(&[(l, exponent)])?
            .iter()
            .map(|point| dual.apply(&point.times(&cofactor)))
            .gather()
    }
}

/// False if Frobenius has a repeated eigenvalue modulo l.
fn has_few_kernels(variety: &Variety, l: u64) -> bool {
    let is_squarefree = |jacobian: &Jacobian| {
        jacobian
            .frobenius_modulo(l)
            .map_or(true, |(k, chi)| PolyRing(&k).gcd(&chi, &PolyRing(&k).derivative(&chi)).degree() == 0)
    };
    !variety.is_product() && (l == 2 || is_squarefree(&variety.factors()[0]))
}
