//! The reduced Tate pairing, by Miller's algorithm.

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::One;

use crate::algebra::{Fe, Gf, Ring};
use crate::curve::{Chart, Class, Reduced};
use crate::runtime::draws::{OrMiss, private_random, retry};
use crate::runtime::error::Result;
use crate::runtime::limits;

/// The algebra of the reduced divisor of a class, if that is affine and of the greatest degree.
fn chart(class: &Class) -> Option<Chart<Fe>> {
    let jacobian = class.jacobian();
    let Reduced::Pair(pair) = class.reduced() else { return jacobian.chart(class) };
    let basis = vec![jacobian.curve().polys().one(), pair.v.clone()];
    (pair.u.degree() == jacobian.model().top_degree()).then(|| Chart { u: pair.u.clone(), basis })
}

/// f(D₀)/f(D₁), where f has n times the reduced divisor of a as its own. `None` if a factor of f meets one of them.
fn ratio(n: &BigUint, a: &Class, divisors: &[Chart<Fe>; 2]) -> Option<Fe> {
    let k = a.field();
    let [above, below] = a.miller_value(n, &|line| {
        let [first, second] = divisors.each_ref().map(|divisor| line.norms(k, divisor));
        [k.mul(&first[0], &second[1]), k.mul(&first[1], &second[0])]
    });
    k.div(&above, &below).filter(|value| !k.is_zero(value))
}

fn check_roots_of_unity(n: &BigUint, field: &Gf) -> Result<()> {
    let q = field.order();
    let powers = std::iter::successors(Some(&q % n), |power| Some(power * &q % n));
    match powers.take(limits::FIELD_DEGREE / field.degree()).position(|power| power == BigUint::one() % n) {
        Some(0) => Ok(()),
        Some(index) => bail!("{n} does not divide q - 1, so {field} lacks the values of the pairing";
            "the embedding degree is {0}: take b on base_change(J, extension(K, {0}))", index + 1),
        None => bail!("{n} divides q^k - 1 for no k within the limit on the degree of a field"),
    }
}

/// f_a(D_b)^((q − 1)/n), where (f_a) = n·D_a. The classes have the same Jacobian, over F_q, and n kills a.
pub fn tate_pairing(n: &BigInt, a: &Class, b: &Class) -> Result<Fe> {
    let (base, n) = (a.field(), n.magnitude());
    check_roots_of_unity(n, base)?;
    if a.is_zero() || b.is_zero() {
        return Ok(base.one());
    }
    // The divisors need room to avoid the chain. Over an extension of degree d, the pairing is raised to the power d.
    let least = base.degree_to_reach(32.0 * a.jacobian().genus().pow(2) as f64 * (n.bits() + 2) as f64);
    let degree = (least..usize::MAX).find(|&degree| n.gcd(&degree.into()).is_one()).unwrap_or(least);
    let jacobian = a.jacobian().base_change(&base.extension(degree)?)?;
    let (a, b) = (jacobian.lift(a), jacobian.lift(b));
    let random = &mut private_random();
    let value = retry("evaluate the Tate pairing", || {
        // Where a class has a pencil of divisors, the usual one passes through a fixed point, and these do not.
        let add = |p: &Class, q: &Class| jacobian.add_observed(p, q, &mut |_| {});
        let x = add(&jacobian.generic(random), &jacobian.generic(random));
        ratio(n, &a, &[chart(&add(&x, &b)).or_special()?, chart(&x).or_special()?]).or_special()
    })?;
    let root = BigUint::from(degree).modinv(n).or_fault("the Tate pairing")?;
    Ok(base.pow_big(&jacobian.field().norm(base, &value), &((base.order() - 1u32) / n * root)))
}
