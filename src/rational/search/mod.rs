//! Finding every kernel over Q of one type.
//!
//! Each reduces to a rational kernel modulo a good prime p. Those are lifted to Z/pᵏ, where certain functions of the quotient
//! are small integers if the kernel is rational over Q. As they have a bound, one precision decides either way.

mod elliptic;
mod quotient;
mod recognition;
mod surface;
mod torsion;

use super::forms::height;
use super::frobenius::{Frobenius, Shape};
use super::{Curve, Kernel, Polynomial};
use crate::runtime::draws::{Attempt, unless_special};
use crate::runtime::error::{Error, Result};
use crate::runtime::limits;
use crate::runtime::sorting::Arrange;

pub use elliptic::MAZUR;

/// The [`height`] of an integral model, if it is within the limit.
fn checked_height(integral: &Polynomial) -> Result<u64> {
    let bits = height(integral);
    if bits > limits::RATIONAL_SEARCH_BITS {
        bail!("over Z this model has coefficients of {bits} bits, and the limit for its kernels is {}", limits::RATIONAL_SEARCH_BITS;
            "minimal_model(C) or a twist may be smaller, and the isogenies of a twist are the twists of the isogenies");
    }
    Ok(bits)
}

/// The kernels that the first prime that is not special gives, once other primes have tested their quotients. The search
/// also gets the number of primes that came before.
fn at_some_prime(
    frobenius: &mut Frobenius,
    primes: &[u64],
    search: &dyn Fn(u64, usize) -> Attempt<Vec<Kernel>>,
) -> Result<Vec<Kernel>> {
    for (index, &p) in primes.iter().enumerate() {
        if let Some(mut found) = unless_special(search(p, index))? {
            found.iter().try_for_each(|kernel| frobenius.test(&kernel.quotient, p))?;
            // The order must not depend on the prime.
            found.arrange_by(|kernel| {
                let text = format!("{} {:?}", kernel.quotient, kernel.tangent);
                (kernel.quotient.is_product(), text.len(), text)
            });
            return Ok(found);
        }
    }
    Err(Error::unlucky("lift the kernels modulo a prime"))
}

/// The kernels on a curve of the class whose polynomials these are, for a prime l.
pub fn kernels(curve: &Curve, frobenius: &mut Frobenius, l: u64, shape: Shape) -> Result<Vec<Kernel>> {
    if (curve.genus() == 1 && !MAZUR.contains(&l)) || frobenius.obstruction(&l.into(), shape)?.is_some() {
        return Ok(Vec::new());
    }
    if l > limits::RATIONAL_PRIME {
        bail!(
            "the Frobenius polynomials allow a kernel for l = {l}, and the limit for a search over QQ is {}",
            limits::RATIONAL_PRIME
        );
    }
    if curve.genus() == 1 {
        elliptic::kernels(curve, frobenius, l)
    } else {
        surface::kernels(curve, frobenius, l, shape)
    }
}
