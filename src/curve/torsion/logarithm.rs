//! Discrete logarithms to one base or several, one prime of their order at a time.

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;

use super::group::GroupElement;
use super::primary::PrimaryBasis;
use super::span::Table;
use crate::algebra::primes;
use crate::runtime::draws::OrMiss;
use crate::runtime::error::Result;
use crate::runtime::items::Gather;
use crate::runtime::limits;

/// A logarithm below this is found whatever the order of its base.
const SMALL: u64 = 1 << 32;

/// The least n below the bound with target = n·base, if there is one. It needs no order.
pub fn small_logarithm<G: GroupElement>(target: &G, base: &G, bound: u64) -> Option<u64> {
    Table::new(&base.times(&BigInt::ZERO), std::slice::from_ref(base), bound).search(target).map(|digits| digits[0])
}

/// The nᵢ with target = Σ nᵢ·baseᵢ, each below the order of its base, or `None` if there are none. They are unique if the
/// bases are independent.
pub fn discrete_log<G: GroupElement>(
    target: &G,
    bases: &[G],
    order: &dyn Fn(&G) -> Result<BigUint>,
) -> Result<Option<Vec<BigInt>>> {
    let orders = bases.iter().map(order).gather::<Result<Vec<_>>>();
    orders.and_then(|orders| by_primes(target, bases, &orders)).or_else(|error| {
        let [base] = bases else { return Err(error) };
        let small = [1 << 16, SMALL].into_iter().find_map(|bound| small_logarithm(target, base, bound));
        small.map(|n| Some(vec![n.into()])).ok_or(error)
    })
}

fn by_primes<G: GroupElement>(target: &G, bases: &[G], orders: &[BigUint]) -> Result<Option<Vec<BigInt>>> {
    const STAGE: &str = "the logarithm";
    let exponent = orders.iter().fold(BigUint::from(1u32), |lcm, order| lcm.lcm(order));
    if !target.times(&exponent.clone().into()).is_zero() {
        return Ok(None);
    }
    // The part of the target for each prime, where it is not zero. A prime beyond the limit is refused before any search.
    let mut parts = Vec::new();
    for (prime, depth) in primes::factor(&exponent)? {
        let cofactor = BigInt::from(&exponent / prime.pow(depth));
        match (target.times(&cofactor), u64::try_from(&prime)) {
            (part, _) if part.is_zero() => {}
            (part, Ok(l)) if l.ilog2() < limits::LOGARITHM_BITS => parts.push((l, depth, cofactor, part)),
            _ => bail!(
                "the order has a prime factor of {} bits, and the limit for a logarithm is {}",
                prime.bits(),
                limits::LOGARITHM_BITS
            ),
        }
    }
    let mut logs = vec![BigInt::ZERO; bases.len()];
    for (l, depth, cofactor, part) in parts {
        let mut group = PrimaryBasis::new(target.times(&BigInt::ZERO), l);
        for (index, base) in bases.iter().enumerate() {
            let word = (0..bases.len()).map(|other| u8::from(other == index).into()).gather();
            group.insert(base.times(&cofactor), word, depth)?.or_fault(STAGE)?;
        }
        let Some(coordinates) = group.coordinates(&part)? else { return Ok(None) };
        // It is 1 modulo this prime's power, and 0 modulo the others.
        let idempotent = cofactor.modinv(&BigInt::from(l).pow(depth)).or_fault(STAGE)? * cofactor;
        for (cyclic, c) in group.basis.iter().zip(coordinates) {
            logs.iter_mut().zip(&cyclic.word).for_each(|(log, letter)| *log += &c * letter * &idempotent);
        }
    }
    Ok(Some(logs.iter().zip(orders).map(|(log, order)| log.mod_floor(&order.clone().into())).gather()))
}
