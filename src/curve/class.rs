//! Divisor classes of degree zero, as elements of a group.

use std::fmt;

use num_bigint::{BigInt, Sign};

use super::jacobian::TOTAL;
use super::{Infinity, Jacobian, Mumford};
use crate::algebra::{Fe, Gf, Poly};

/// A class with its one reduced representative. The operands of an operation have the same Jacobian.
#[derive(Clone, PartialEq)]
pub struct Class {
    pub(super) jacobian: Jacobian,
    pub(super) pair: Mumford<Fe>,
}

impl Class {
    pub fn jacobian(&self) -> &Jacobian {
        &self.jacobian
    }

    pub fn field(&self) -> &Gf {
        self.jacobian.field()
    }

    pub fn pair(&self) -> &Mumford<Fe> {
        &self.pair
    }

    pub fn is_zero(&self) -> bool {
        self.pair.is_zero()
    }

    pub fn add(&self, other: &Class) -> Class {
        self.jacobian.class(self.jacobian.model().add(&self.pair, &other.pair).expect(TOTAL))
    }

    pub fn neg(&self) -> Class {
        self.jacobian.class(self.jacobian.model().opposite(&self.pair))
    }

    pub fn sub(&self, other: &Class) -> Class {
        self.jacobian.class(self.jacobian.model().sub(&self.pair, &other.pair).expect(TOTAL))
    }

    pub fn times(&self, n: &BigInt) -> Class {
        let multiple = self.jacobian.class(self.jacobian.model().mul(&self.pair, n.magnitude()).expect(TOTAL));
        if n.sign() == Sign::Minus { multiple.neg() } else { multiple }
    }

    /// The conjugate under the Frobenius of `subfield`, over which the curve is defined.
    pub fn frobenius(&self, subfield: &Gf) -> Class {
        let (field, model) = (self.field(), self.jacobian.model());
        let conjugate = |f: &Poly<Fe>| model.polys().map(f, |c| field.frobenius_power(c, subfield.degree()));
        let mut pair = self.pair.map(conjugate);
        if matches!(&model.infinity, Infinity::Split(branch) if conjugate(branch) != *branch) {
            pair.tilt = -pair.tilt;
        }
        self.jacobian.class(pair)
    }

    /// The arguments for which [`Jacobian::mumford`] gives this class.
    pub fn mumford(&self) -> (Poly<Fe>, Poly<Fe>, i64) {
        let Mumford { u, v, tilt } = &self.pair;
        let weight = if self.jacobian.model().is_split() { (tilt + u.degree() as i64 % 2) / 2 } else { 0 };
        (u.clone(), self.jacobian.curve().user_ordinate(u, v), weight)
    }
}

impl fmt::Display for Class {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let (curve, (u, v, weight)) = (self.jacobian.curve(), self.mumford());
        let weight = if weight == 0 { String::new() } else { format!(", {weight}") };
        write!(out, "({}, {}{weight})", curve.show_poly(&u), curve.show_poly(&v))
    }
}

impl fmt::Debug for Class {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}
