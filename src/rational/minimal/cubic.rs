//! The reduced minimal model of an elliptic curve, from its c₄ and c₆, after Kraus and Laska.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::Zero;

use super::primes_to_try;
use crate::algebra::Ring;
use crate::rational::forms::of_integers;
use crate::rational::integers::{common_denominator, whole};
use crate::rational::{Curve, Q};
use crate::runtime::draws::OrMiss;
use crate::runtime::error::Result;
use crate::runtime::interrupt;

fn exact(n: BigInt, divisor: impl Into<BigInt>) -> Option<BigInt> {
    let (quotient, rest) = n.div_rem(&divisor.into());
    rest.is_zero().then_some(quotient)
}

/// The model over Z with these invariants that has a₁ and a₃ in {0, 1} and |a₂| ≤ 1, if any model over Z has them.
fn reduced_model([c4, c6]: &[BigInt; 2]) -> Option<Curve> {
    let b2 = (BigInt::from(5) - c6).mod_floor(&12.into()) - 5u32;
    let b4 = exact(&b2 * &b2 - c4, 24)?;
    let b6 = exact(&b2 * &b4 * 36u32 - b2.pow(3) - c6, 216)?;
    let [a1, a3] = [&b2, &b6].map(|b| BigInt::from(u8::from(b.is_odd())));
    let (a2, a4, a6) = (exact(b2 - &a1, 4)?, exact(b4 - &a1 * &a3, 2)?, exact(b6 - &a3, 4)?);
    Some(Curve { h: of_integers(&[a3, a1]), ..Curve::plain(of_integers(&[a6, a4, a2, 1.into()])) })
}

pub fn minimal(curve: &Curve) -> Result<Curve> {
    let [c4, c6] = curve.c_invariants();
    // With this scale, y² = x³ − 27c₄x − 54c₆ is a model over Z.
    let scale = whole(&(common_denominator(&[c4.clone(), c6.clone()]) * 6));
    let mut invariants = [(c4, 4), (c6, 6)].map(|(c, weight)| Q.mul(&c, &scale.pow(weight)).numerator().clone());
    for p in primes_to_try(&invariants)? {
        while let [Some(c4), Some(c6)] = [(0, 4), (1, 6)].map(|(i, weight)| exact(invariants[i].clone(), p.pow(weight)))
            && reduced_model(&[c4.clone(), c6.clone()]).is_some()
        {
            interrupt::poll();
            invariants = [c4, c6];
        }
    }
    reduced_model(&invariants).or_fault("the minimal model")
}
