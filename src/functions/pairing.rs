//! The Weil pairing.

use num_bigint::BigInt;

use super::points::{Ordinary, Points};
use super::program::Program;
use crate::algebra::{Fe, Ring};
use crate::curve::Class;
use crate::curve::elliptic::Cubic;
use crate::runtime::draws::{OrMiss, private_random, retry};
use crate::runtime::error::Result;

/// e_n(a, b) = f_a(D_b)/f_b(D_a), where D_a and D_b are disjoint divisors in the classes and (f_a) = n·D_a.
///
/// On the Jacobian this reads F_a(x + b)F_b(x)/(F_a(x)F_b(x + a)), where F_a is an Eta function whose divisor is n times
/// the difference of two translates of W by a. The classes have the same Jacobian and are killed by n.
pub fn weil_pairing(n: &BigInt, a: &Class, b: &Class) -> Result<Fe> {
    let k = a.field();
    if a.is_zero() || b.is_zero() {
        return Ok(k.one());
    }
    let Some(cubic) = Cubic::of(a) else { return by_eta_functions(n, a, b) };
    // Miller's (−1)ⁿ·f_a(b)/f_b(a). A line through multiples of one point meets the other only if they are dependent.
    let [[a_above, a_below], [b_above, b_below]] =
        [(a, b), (b, a)].map(|(own, at)| cubic.miller(n.magnitude(), own, at));
    let ratio = k.div(&k.mul(&a_above, &b_below), &k.mul(&a_below, &b_above)).filter(|ratio| !k.is_zero(ratio));
    Ok(ratio.map_or_else(|| k.one(), |ratio| if n.bit(0) { k.neg(&ratio) } else { ratio }))
}

fn by_eta_functions(n: &BigInt, a: &Class, b: &Class) -> Result<Fe> {
    let base = a.field();
    let genus = a.jacobian().genus();
    // Enough room for the points to avoid the Miller chains.
    let field = base.at_least(32.0 * genus as f64 * (n.bits() + 2) as f64)?;
    let jacobian = a.jacobian().base_change(&field)?.with_base_points()?;
    let k = jacobian.field();
    let points = Ordinary { jacobian: jacobian.clone(), home: field };
    let classes = [a, b].map(|class| jacobian.lift(class));
    let programs =
        classes.each_ref().map(|w| Program::by_miller(&jacobian, &[(w.clone(), -n), (jacobian.zero(), n.clone())]));
    let random = &mut private_random();
    let pairing = retry("evaluate the Weil pairing", || {
        let x = jacobian.generic(random);
        // F(x + the other class)/F(x), in which the constant of F cancels.
        let ratio = |own: usize| {
            let value = |at: &Class| programs[own].run(&points, &points.chart(at)?);
            k.div(&value(&x.add(&classes[1 - own]))?, &value(&x)?)
        };
        k.div(&ratio(0).or_special()?, &ratio(1).or_special()?).or_special()
    })?;
    k.restrict(base, &pairing).or_fault("the Weil pairing")
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;
    use crate::curve::Jacobian;
    use crate::testing::{curve, field};

    #[test]
    fn millers_formula_on_a_cubic_agrees_with_eta_functions() {
        // These are supersingular, so that 12 kills every point over F₁₂₁. The second is not monic.
        let (k, mut random) = (field(121), private_random());
        for f in [[1, 0, 1, 0], [7, 0, 0, 2]] {
            let jacobian = Jacobian::new(&curve(&k, &f, &[]));
            for n in [2, 3, 4, 6, 12, 24, 36].into_iter().flat_map(|n| [n; 12]) {
                let [a, b] = [(); 2].map(|_| jacobian.random(&mut random).times(&(12 / n).max(1).into()));
                if !a.is_zero() && !b.is_zero() {
                    assert_eq!(weil_pairing(&n.into(), &a, &b).unwrap(), by_eta_functions(&n.into(), &a, &b).unwrap());
                }
            }
        }
    }

    #[test]
    fn the_weil_pairing_is_bilinear_alternating_and_non_degenerate() {
        // Both curves are supersingular: over these fields p + 1 kills every class.
        let cases =
            [(23, vec![1, 0, 0, 0, -1, 0], 3u32), (19, vec![1, 0, 0, 0, 0, 1], 10), (11, vec![1, 0, 0, 0, 0, 0, 1], 3)];
        let mut random = private_random();
        for (p, f, n) in cases {
            let k = field(p * p);
            let jacobian = Jacobian::new(&curve(&k, &f, &[]));
            let pair = |a: &Class, b: &Class| weil_pairing(&n.into(), a, b).unwrap();
            let mut values = BTreeSet::new();
            for _ in 0..4 * n {
                let [a, b, c] = [(); 3].map(|_| jacobian.random(&mut random).times(&((p + 1) / u64::from(n)).into()));
                assert_eq!(pair(&a.add(&b), &c), k.mul(&pair(&a, &c), &pair(&b, &c)));
                assert!(k.is_one(&pair(&a, &a)) && k.is_one(&k.pow(&pair(&a, &b), n.into())));
                values.extend([pair(&a, &b), pair(&b, &a), pair(&a, &c)]);
            }
            assert_eq!(values.len(), n as usize);
        }
    }
}
