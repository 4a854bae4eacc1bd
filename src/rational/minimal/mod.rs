//! Models over Z of least discriminant, with small coefficients.

mod cubic;
mod reduction;
mod sextic;

use num_bigint::BigInt;

use super::Curve;
use super::integers::common_primes;
use crate::runtime::error::Result;

/// A model can be improved only at a prime that divides all its invariants.
fn primes_to_try(invariants: &[BigInt]) -> Result<Vec<BigInt>> {
    common_primes(invariants).map_err(|cause| {
        let error = error!("a minimal model needs the primes that divide all the invariants, and {}", cause.message());
        cause.mend().into_iter().fold(error, |error, mend| error.help(mend))
    })
}

impl Curve {
    pub fn minimal_model(&self) -> Result<Curve> {
        let model = if self.genus() == 1 { cubic::minimal(&self.as_elliptic()?)? } else { sextic::minimal(self)? };
        Ok(Curve { symbol: self.symbol.clone(), is_group: self.is_group, ..model })
    }
}
