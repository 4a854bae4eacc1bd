//! The ways to a kernel: generators, a polynomial, an isogeny, and the search for all of one prime level.

use std::sync::{Arc, OnceLock};

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{One, Zero};

use super::generated::{Generated, smooth_factors};
use super::of_isogeny::OfIsogeny;
use super::{Form, Kernel, products};
use crate::algebra::{Fe, Poly, primes};
use crate::curve::elliptic::kernel_polynomials;
use crate::curve::{Jacobian, check_division, subgroup_basis};
use crate::isogeny::steps::Step;
use crate::isogeny::steps::velu::Velu;
use crate::isogeny::{Isogeny, Variety, VarietyPoint, check_elliptic, check_source};
use crate::quotient::{Lagrangian, check_kernel_level, kernels, why_no_kernel};
use crate::runtime::error::Result;
use crate::runtime::items::{Gather, gathered};
use crate::runtime::limits;

/// Refuses a variety that has only kernels of prime level.
fn check_chains(variety: &Variety) -> Result<()> {
    match variety.curve(0) {
        curve if curve.genus() == 1 => check_elliptic(curve),
        curve if curve.genus() == 2 => check_source(curve),
        curve => {
            bail!("kernels of composite level are computed in genus 1 and 2, and this curve has genus {}", curve.genus();
            "divide by one kernel of prime level after another")
        }
    }
}

fn needs_chain(variety: &Variety, level: &BigInt) -> bool {
    variety.is_product() || (*level > 3.into() && !primes::is_prime(level.magnitude()))
}

impl Kernel {
    /// The subgroup of A[level] that these points generate, once it has passed the checks.
    pub fn new(variety: &Variety, level: &BigInt, generators: &[VarietyPoint]) -> Result<Kernel> {
        let check_level = || {
            if !needs_chain(variety, level) {
                return check_kernel_level(&variety.factors()[0], level).map(drop);
            }
            variety.check_prime_to_characteristic(level)?;

            check_chains(variety).and_then(|()| smooth_factors(variety, level).map(drop))
        };
        check_level().map_err(|error| error.about("l"))?;
        let checked = || {
            if generators.len() <= variety.dimension() {
                return Kernel::free(variety, level, generators);
            }
            if let Some(index) = generators.iter().position(|point| !point.times(level).is_zero()) {
                bail!("generator {} is not killed by the level, {level}", index + 1);
            }
            let generators = variety.adopt_all(generators)?;
            let mut basis = subgroup_basis(&generators, level.magnitude())?;
            // Generators that have the orders of a basis are one, and stay as they are.
            let has_order =
                |((order, _), point): (&(BigUint, _), &VarietyPoint)| point.times(&order.clone().into()).is_zero();
            if basis.len() == generators.len() && basis.iter().zip(&generators).all(has_order) {
                basis.iter_mut().zip(generators).for_each(|((_, point), given)| *point = given);
            }
            Kernel::of_basis(variety, level, basis)
        };
        checked().map_err(|error| error.about("generators"))
    }

    /// The subgroup that these points generate, whose order tells its level. On an elliptic curve, p may divide that.
    pub fn spanned(variety: &Variety, generators: &[VarietyPoint]) -> Result<Kernel> {
        let generators = variety.adopt_all(generators)?;
        let exponent =
            generators.iter().try_fold(BigUint::one(), |lcm, point| point.order().map(|order| lcm.lcm(&order)))?;
        if exponent.is_one() {
            return Kernel::of_isogeny(&Isogeny::identity(variety));
        }
        smooth_factors(variety, &exponent.clone().into())
            .map_err(|error| error.help(format!("these points have order {exponent}")))?;
        let basis = subgroup_basis(&generators, &exponent)?;
        let (order, genus) = (basis.iter().map(|(order, _)| order).product::<BigUint>(), variety.dimension() as u32);
        let level = order.nth_root(genus);
        if level.pow(genus) != order || !level.is_multiple_of(&exponent) {
            bail!(
                "these generate a subgroup of order {order} and exponent {exponent}, and a kernel in A[n] has order n^{genus}"
            );
        }
        match genus {
            1 => Kernel::of_basis(variety, &level.into(), basis),
            _ => Kernel::new(variety, &level.into(), &gathered(basis.into_iter().map(|(_, point)| point))),
        }
    }

    /// From independent points with their orders, which the level kills.
    pub(super) fn of_basis(variety: &Variety, level: &BigInt, basis: Vec<(BigUint, VarietyPoint)>) -> Result<Kernel> {
        let (order, genus) = (basis.iter().map(|(order, _)| order).product::<BigUint>(), variety.dimension() as u32);
        if order != level.magnitude().pow(genus) {
            bail!(
                "the generators span a subgroup of order {order}, and a maximal isotropic one has order {level}^{genus}"
            );
        }
        if basis.len() == variety.dimension() {
            return Kernel::free(variety, level, &gathered(basis.into_iter().map(|(_, point)| point)));
        }

        check_chains(variety)?;
        Kernel::if_rational(Generated::of_basis(variety, level, basis)?)
    }

    fn free(variety: &Variety, level: &BigInt, generators: &[VarietyPoint]) -> Result<Kernel> {
        let (false, Ok(l)) = (needs_chain(variety, level), u64::try_from(level)) else {
            return check_chains(variety)
                .and_then(|()| Kernel::if_rational(Generated::free(variety, level, generators)?));
        };
        let classes: Vec<_> = variety.adopt_all(generators)?.iter().map(|point| point.classes()[0].clone()).gather();
        Lagrangian::new(&variety.factors()[0], l, &classes).map(Kernel::from)
    }

    fn if_rational(kernel: Generated) -> Result<Kernel> {
        if !kernel.is_rational()? {
            bail!("the kernel is not stable under Frobenius over {}", kernel.variety.field(); "take the kernel on base_change(A, L), where L is the field of the generators");
        }
        Ok(Kernel(Arc::new(Form::Generated(kernel))))
    }

    /// The subgroup of an elliptic curve with this kernel polynomial, once it is seen to be one.
    pub fn of_polynomial(jacobian: &Jacobian, polynomial: &Poly<Fe>) -> Result<Kernel> {
        Kernel::of_velu(jacobian, Velu::checked(jacobian.curve(), polynomial)?)
    }

    fn of_velu(jacobian: &Jacobian, velu: Velu) -> Result<Kernel> {
        Kernel::of_isogeny(&Isogeny::from(Step::from(velu)).starting_on(&jacobian.clone().into()))
    }

    pub(in crate::isogeny) fn of_isogeny(isogeny: &Isogeny) -> Result<Kernel> {
        let level = match isogeny.level()? {
            Some(level) if level.is_zero() => bail!("this is the zero map, whose kernel is its whole domain"),
            Some(level) => level,
            None => {
                bail!("the kernel of this sum is not maximal isotropic, as dual(phi)*phi is not an integer"; "phi(a) == 0 tests a point")
            }
        };
        if !isogeny.is_separable()? {
            bail!("this isogeny is inseparable, so its kernel is more than a set of points"; "phi(a) == 0 tests a point");
        }
        Ok(Kernel(Arc::new(Form::OfIsogeny(OfIsogeny {
            isogeny: isogeny.clone(),
            level,
            with_points: OnceLock::new(),
        }))))
    }

    /// Every kernel of a prime level that has passed [`check_kernel_level`].
    pub fn all(variety: &Variety, l: u64) -> Result<Vec<Kernel>> {
        let [jacobian] = variety.factors() else {
            return Ok(products::product_kernels(variety, l)?
                .into_iter()
                .map(|own| Kernel(Arc::new(Form::Generated(own))))
                .gather());
        };
        let curve = jacobian.curve();
        let by_polynomials = || {
            kernel_polynomials(curve, l)?.into_iter().map(|h| Kernel::of_velu(jacobian, Velu::new(curve, h)?)).gather()
        };
        // In characteristic 2 the group law is slow, and a search among points slower still.
        if curve.is_group() && !curve.is_hyperelliptic() && l <= limits::DIVISION_PRIME[0] {
            return by_polynomials();
        }
        match kernels(jacobian, l) {
            Err(cause) if jacobian.genus() == 1 => check_division(jacobian, l, cause).and_then(|()| by_polynomials()),
            found => Ok(found?.into_iter().map(Kernel::from).gather()),
        }
    }

    /// Why [`Self::all`] found none.
    pub fn why_none(variety: &Variety, l: u64) -> Result<String> {
        if variety.is_product() {
            products::why_none_on_product(variety, l)
        } else {
            why_no_kernel(&variety.factors()[0], l)
        }
    }
}
