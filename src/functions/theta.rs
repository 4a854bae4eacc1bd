//! Canonical Theta functions, the operators a_u, and the commutator pairing (section 4).

use num_bigint::{BigInt, Sign};

use super::eta::{Eta, Method};
use super::{Cycle, Function, Samples};
use crate::algebra::{Fe, Ring};
use crate::curve::Class;
use crate::runtime::draws::OrMiss;
use crate::runtime::error::Result;

/// θ_u, for a class killed by the odd number l.
///
/// With v = (l + 1)/2·u, equation (thethe) says θ_u(x) = θ_v(x − v)/θ_v(v − x). The constant of θ_v cancels, and one
/// such value fixes that of θ_u.
pub(super) fn canonical(l: u64, u: &Class, method: Method) -> Result<Eta> {
    let pole = u.jacobian().theta()?.neg();
    let v = u.times(&l.div_ceil(2).into());
    let cycle = |w: &Class| Cycle::of(&[(1, &w.add(&pole)), (-1, &pole)]).times(&l.into());
    let half = Eta::unscaled(&cycle(&v), method)?;
    Eta::matching(&cycle(u), method, |x| {
        let moved = x.sub(&x.jacobian().lift(&v));
        Ok(half
            .unit_at(&moved)?
            .zip(half.unit_at(&moved.neg())?)
            .and_then(|(above, below)| x.field().div(&above, &below)))
    })
}

/// See [`canonical`].
pub fn theta(l: u64, u: &Class, method: Method) -> Result<Function> {
    Ok(if u.is_zero() { Function::one(u.jacobian()) } else { Function::of_eta(u.jacobian(), canonical(l, u, method)?) })
}

/// f ↦ multiplier·f(· − shift): an element of the Theta group.
#[derive(Clone)]
pub struct Operator {
    pub multiplier: Function,
    pub shift: Class,
}

impl Operator {
    /// a_u.
    pub fn canonical(l: u64, u: &Class) -> Result<Operator> {
        Ok(Operator { multiplier: theta(l, u, Method::Automatic)?, shift: u.clone() })
    }

    pub fn apply(&self, f: &Function) -> Result<Function> {
        self.multiplier.mul(&f.translated(&self.shift)?)
    }

    /// This one after `first`.
    pub fn after(&self, first: &Operator) -> Result<Operator> {
        let jacobian = self.shift.jacobian().join(first.shift.jacobian())?;
        Ok(Operator {
            multiplier: self.apply(&first.multiplier)?,
            shift: jacobian.lift(&self.shift).add(&jacobian.lift(&first.shift)),
        })
    }

    pub fn pow(&self, n: &BigInt) -> Result<Operator> {
        if n.sign() == Sign::Minus {
            let shift = self.shift.neg();
            return Operator { multiplier: self.multiplier.translated(&shift)?.pow(&(-1).into())?, shift }.pow(&-n);
        }
        let identity =
            Operator { multiplier: Function::one(self.multiplier.jacobian()), shift: self.shift.jacobian().zero() };
        (0..n.bits()).rev().try_fold(identity, |power, bit| {
            power.after(&power).and_then(|square| if n.bit(bit) { square.after(self) } else { Ok(square) })
        })
    }
}

/// e_l(u, v) = a_u a_v a_u⁻¹ a_v⁻¹, for two classes on one Jacobian.
pub fn commutator_pairing(l: u64, u: &Class, v: &Class) -> Result<Fe> {
    let (a, b) = (Operator::canonical(l, u)?, Operator::canonical(l, v)?);
    let constant = a.after(&b)?.multiplier.mul(&b.after(&a)?.multiplier.pow(&(-1).into())?)?;
    let samples = Samples::draw(&[constant], 1)?;
    samples.field().restrict(u.field(), &samples.values[0][0]).or_fault("the commutator pairing")
}
