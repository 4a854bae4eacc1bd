//! Lifting torsion to a Galois ring, for small characteristic (section 6.2).
//!
//! Any lift of the curve will do, but the kernel must lift with it: the quotient of the lift is then a lift of
//! the quotient. Curves lifted separately would not be isogenous.

use num_bigint::BigUint;

use crate::algebra::{Fe, Gf, Modular, Ring};
use crate::curve::{Class, Model, Mumford};
use crate::runtime::draws::{Attempt, DRAWS, OrMiss, Random, first_of};

/// The p-adic digits that leave one after integrating a series to this many terms. Dividing by pᵛ makes the top v digits
/// of a coefficient arbitrary, and the result still solves the system exactly, so the losses do not add up.
pub fn digits_to_integrate(p: &BigUint, terms: usize) -> u32 {
    u64::try_from(p).map_or(1, |p| 1 + (terms as u64 - 1).ilog(p))
}

/// Some divisor of the lifted curve above this one, unless it contains a Weierstrass point.
fn lift_divisor(model: &Model<Gf>, pair: &Mumford<Fe>) -> Option<Mumford<Fe>> {
    let ring = &model.ring;
    let mut lifted = pair.map(|f| ring.change_poly_digits(ring.residue_field(), f));
    let modular = Modular::new(ring, &lifted.u);
    // Newton's method for v, with any lift of u.
    for _ in 0..ring.digits().next_power_of_two().ilog2() {
        lifted.v = modular
            .div(&calc!(modular; lifted.v * lifted.v + modular.reduce(&model.f)), &modular.times(2, &lifted.v))?;
    }
    Some(lifted)
}

/// The l-torsion class of `above` that reduces to w. `below` is the same curve over a subring, to draw points from.
///
/// The classes that reduce to zero are killed by pᵏ⁻¹, so a multiple m ≡ 0 mod pᵏ⁻¹, m ≡ 1 mod l sends any lift of w
/// to the right one. The chain carries a random offset Z, which keeps each addition generic modulo p.
pub fn lift_torsion(
    below: &Model<Gf>,
    above: &Model<Gf>,
    l: u64,
    w: &Class,
    random: &mut Random,
) -> Attempt<Mumford<Fe>> {
    let ring = &above.ring;
    if ring.digits() == 1 {
        return Ok(w.pair().clone());
    }
    let power = ring.characteristic().pow(ring.digits() - 1);
    let multiple = power.modinv(&l.into()).expect("l is not the characteristic") * power;
    let residue = |pair: &Mumford<Fe>| pair.map(|f| w.field().change_poly_digits(ring, f));
    let mut lift_and_multiply = || {
        let offset = below.reduce(below.random_pair(random)?.1, &mut |_| {})?.map(|f| ring.embed_poly(&below.ring, f));
        // w itself may hold a Weierstrass point, where Hensel's lemma does not lift the ordinate.
        let moved = w.add(&w.jacobian().class(residue(&offset)));
        let any_lift = above.sub(&lift_divisor(above, moved.pair())?, &offset)?;
        let torsion = above.sub(&offset_multiple(above, &multiple, &any_lift, &offset)?, &offset)?;
        let is_torsion = offset_multiple(above, &l.into(), &torsion, &offset)? == offset;
        Some((torsion, is_torsion))
    };
    let (torsion, is_torsion) = first_of(DRAWS, |_| lift_and_multiply().or_special())?;
    (is_torsion && residue(&torsion) == *w.pair()).or_fault("the p-adic lift of the kernel")?;
    Ok(torsion)
}

/// Z + n·W, by doubling and adding. Every intermediate sum is Z + m·W, so a doubling is followed by subtracting Z.
pub fn offset_multiple(model: &Model<Gf>, n: &BigUint, w: &Mumford<Fe>, offset: &Mumford<Fe>) -> Option<Mumford<Fe>> {
    (0..n.bits()).rev().try_fold(offset.clone(), |sum, bit| {
        let double = model.sub(&model.add(&sum, &sum)?, offset)?;
        if n.bit(bit) { model.add(&double, w) } else { Some(double) }
    })
}
