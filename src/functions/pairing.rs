//! The Weil pairing.

use num_bigint::BigInt;

use super::points::{Ordinary, Points};
use super::program::Program;
use crate::algebra::{Fe, Ring};
use crate::context::{private_random, retry};
use crate::curve::Class;
use crate::error::{Error, Result};

/// e_n(a, b) = f_a(D_b)/f_b(D_a), where D_a and D_b are disjoint divisors in the classes and (f_a) = n·D_a.
///
/// On the Jacobian this reads F_a(x + b)F_b(x)/(F_a(x)F_b(x + a)), where F_a is an Eta function whose divisor is n times
/// the difference of two translates of W by a. The classes have the same Jacobian and are killed by n.
pub fn weil_pairing(n: &BigInt, a: &Class, b: &Class) -> Result<Fe> {
    let (base, genus) = (a.field(), a.jacobian().genus());
    if a.is_zero() || b.is_zero() {
        return Ok(base.one());
    }
    // Enough room for the points to avoid the Miller chains.
    let field = base.at_least(32.0 * genus as f64 * (n.bits() + 2) as f64)?;
    let jacobian = a.jacobian().base_change(&field)?.with_base_points()?;
    let (k, points) = (jacobian.field(), Ordinary { jacobian: jacobian.clone(), home: field });
    let classes = [a, b].map(|class| jacobian.lift(class));
    let programs =
        classes.each_ref().map(|w| Program::by_miller(&jacobian, &[(w.clone(), -n), (jacobian.zero(), n.clone())]));
    let random = &mut private_random();
    let value = retry(|| {
        let x = jacobian.generic(random);
        let ratio = |own: usize| {
            k.div(
                &programs[own].run(&points, &points.chart(&x.add(&classes[1 - own]))?)?,
                &programs[own].run(&points, &points.chart(&x)?)?,
            )
        };
        k.restrict(base, &k.div(&ratio(0)?, &ratio(1)?)?)
    });
    value.ok_or_else(|| Error::unlucky("evaluate the Weil pairing"))
}
