//! The group of rational classes as a product of cyclic groups of prime power order.

use num_bigint::{BigInt, BigUint};

use super::weil_pairing;
use crate::algebra::{Ring, primes};
use crate::curve::{Class, Jacobian, sylow_basis};
use crate::runtime::draws::private_random;
use crate::runtime::error::Result;
use crate::runtime::limits;

/// A class of order primeᵉ.
pub struct Cyclic {
    pub prime: BigUint,
    pub exponent: u32,
    pub generator: Class,
}

/// For a prime that is too large for a table, each fails with probability below 1/100.
const TRIES: usize = 8;

/// A basis of a subgroup of order lᵉ that is cyclic, or the square of a cyclic group on which the Weil pairing is
/// perfect. Those need no logarithms. The cofactor projects onto it.
fn plain_basis(jacobian: &Jacobian, l: &BigInt, e: u32, cofactor: &BigInt) -> Result<Option<Vec<(Class, u32)>>> {
    let random = &mut private_random();
    let mut draw = || jacobian.random(random).times(cofactor);
    for _ in 0..TRIES {
        let first = draw();
        if !first.times(&l.pow(e - 1)).is_zero() {
            return Ok(Some(vec![(first, e)]));
        }
        if e % 2 == 1 {
            continue;
        }
        let second = draw();
        let [a, b] = [&first, &second].map(|class| class.times(&l.pow(e / 2 - 1)));
        if a.times(l).is_zero() && b.times(l).is_zero() && !a.field().is_one(&weil_pairing(l, &a, &b)?) {
            return Ok(Some(vec![(first, e / 2), (second, e / 2)]));
        }
    }
    Ok(None)
}

/// The group is the direct product of these.
pub fn cyclic_factors(jacobian: &Jacobian) -> Result<Vec<Cyclic>> {
    let order = jacobian.order()?;
    let mut factors = Vec::new();
    for (prime, e) in primes::factor_product(jacobian.curve().class_number_factors()?)? {
        let l = BigInt::from(prime.clone());
        let half_rank = e.div_ceil(2).min(jacobian.genus() as u32);
        let table = l.pow(half_rank);
        let plain = if l.bits() > 6 { plain_basis(jacobian, &l, e, &(&order / l.pow(e)))? } else { None };
        let basis = match (plain, u64::try_from(&l)) {
            (Some(basis), _) => basis,
            (None, Ok(l)) if table <= limits::TORSION_TABLE.into() => sylow_basis(jacobian, l)?,
            _ => bail!(
                "logarithms among the classes of order {l} may need a table of {l}^{half_rank}, and the limit is {}",
                limits::TORSION_TABLE
            ),
        };
        factors.extend(basis.into_iter().map(|(generator, exponent)| Cyclic {
            prime: prime.clone(),
            exponent,
            generator,
        }));
    }
    Ok(factors)
}
