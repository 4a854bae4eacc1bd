//! The Weil pairing.

use num_bigint::BigUint;

use super::{Class, Infinity, Miller, Mumford};
use crate::algebra::{Fe, Ring};
use crate::context::{private_random, retry};
use crate::error::{Error, Result};

/// e_n(a, b) = f_a(D_b)/f_b(D_a), where D_a and D_b are disjoint divisors in the classes and (f_a) = n·D_a.
///
/// The classes have the same Jacobian and are killed by n.
pub fn weil_pairing(n: &BigUint, a: &Class, b: &Class) -> Result<Fe> {
    let (base, genus) = (a.field(), a.jacobian().genus());
    // Enough room for the divisors to avoid the Miller chains.
    let mut field = base.at_least(32.0 * (genus * genus) as f64 * (n.bits() + 2) as f64)?;
    if genus % 2 == 1 && matches!(a.jacobian().base_change(&field)?.model().infinity, Infinity::Inert) {
        field = field.extension(2)?;
    }
    let jacobian = a.jacobian().base_change(&field)?;
    let (model, mut random) = (jacobian.model(), private_random());
    let mut difference = |class: &Class| {
        let offset = jacobian.random(&mut random);
        let pairs = [jacobian.lift(class).add(&offset).pair, offset.pair];
        pairs.iter().all(|pair| pair.u.degree() == genus).then_some(pairs)
    };
    let evaluate = |[plus, minus]: &[Mumford<Fe>; 2], [x, y]: &[Mumford<Fe>; 2]| {
        let miller = Miller { model, x, y };
        let (plus, minus) = (miller.multiple(plus, n)?, miller.multiple(minus, n)?);
        let value = field
            .div(&calc!(field; plus.numerator * minus.denominator), &calc!(field; plus.denominator * minus.numerator));
        value.filter(|value| !field.is_zero(value))
    };
    let value = retry(|| {
        let (a, b) = (difference(a)?, difference(b)?);
        let disjoint = a.iter().all(|a| b.iter().all(|b| model.polys().gcd(&a.u, &b.u).degree() == 0));
        field.restrict(base, &field.div(&evaluate(&a, &b).filter(|_| disjoint)?, &evaluate(&b, &a)?)?)
    });
    value.ok_or_else(|| Error::unlucky("evaluate the Weil pairing"))
}
