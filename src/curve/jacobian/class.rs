//! Divisor classes of degree zero, as elements of a group.

use std::fmt;

use num_bigint::{BigInt, Sign};

use super::ideals::Ideal;
use super::variety::TOTAL;
use crate::algebra::{Fe, Gf, Poly, windows};
use crate::curve::elliptic::Cubic;
use crate::curve::{Divisor, Infinity, Jacobian, Mumford, Place};
use crate::runtime::error::Result;

/// The one representative of a class.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Reduced {
    Pair(Mumford<Fe>),
    Ideal(Ideal),
}

/// The operands of an operation have the same Jacobian.
#[derive(Clone, PartialEq)]
pub struct Class {
    pub(super) jacobian: Jacobian,
    pub(in crate::curve) reduced: Reduced,
}

impl Class {
    pub fn jacobian(&self) -> &Jacobian {
        &self.jacobian
    }

    pub fn field(&self) -> &Gf {
        self.jacobian.field()
    }

    pub fn reduced(&self) -> &Reduced {
        &self.reduced
    }

    /// For a class on a hyperelliptic curve.
    pub fn pair(&self) -> &Mumford<Fe> {
        let Reduced::Pair(pair) = &self.reduced else {
            unreachable!("a plane curve was taken for a hyperelliptic one")
        };
        pair
    }

    #[inline(never)]
    pub fn is_zero(&self) -> bool {
        match &self.reduced {
            Reduced::Pair(pair) => pair.is_zero(),
            Reduced::Ideal(ideal) => self.jacobian.ideals().degree(ideal) == 0,
        }
    }

    #[inline(never)]
    pub fn add(&self, other: &Class) -> Class {
        match &self.reduced {
            Reduced::Pair(pair) => {
                let model = self.jacobian.model();
                self.jacobian.of_short(
                    model.add_triples(pair, other.pair()).or_else(|| model.add(pair, other.pair())).expect(TOTAL),
                )
            }
            Reduced::Ideal(_) => self.jacobian.add_observed(self, other, &mut |_| {}),
        }
    }

    /// Its sum with each of the classes. On a cubic they share one inversion.
    pub fn added_to_all(&self, classes: &[Class]) -> Vec<Class> {
        if let Reduced::Pair(pair) = &self.reduced
            && let Some(sums) =
                self.jacobian.model().add_to_all(&classes.iter().map(Class::pair).collect::<Vec<_>>(), pair)
        {
            return sums.into_iter().map(|sum| self.jacobian.of_reduced(Reduced::Pair(sum))).collect();
        }
        classes.iter().map(|class| class.add(self)).collect()
    }

    #[inline(never)]
    pub fn neg(&self) -> Class {
        match &self.reduced {
            Reduced::Pair(pair) => self.jacobian.class(self.jacobian.model().opposite(pair)),
            Reduced::Ideal(ideal) => self.jacobian.of_reduced(Reduced::Ideal(self.jacobian.ideals().opposite(ideal))),
        }
    }

    #[inline(never)]
    pub fn sub(&self, other: &Class) -> Class {
        self.add(&other.neg())
    }

    pub fn times(&self, n: &BigInt) -> Class {
        let multiple = match (n.bits() > 2).then(|| Cubic::of(self)).flatten() {
            Some(cubic) => cubic.multiple(self, n.magnitude()),
            None => windows::power(self, n.magnitude(), &|class| class.add(class), &Class::add)
                .unwrap_or_else(|| self.jacobian.zero()),
        };
        if n.sign() == Sign::Minus { multiple.neg() } else { multiple }
    }

    /// The conjugate under the Frobenius of `subfield`, over which the Jacobian is defined.
    pub fn frobenius(&self, subfield: &Gf) -> Class {
        let field = self.field();
        let jacobian = &self.jacobian;
        let conjugate = |f: &Poly<Fe>| jacobian.curve().polys().map(f, |c| field.frobenius_power(c, subfield.degree()));
        match &self.reduced {
            Reduced::Ideal(ideal) => {
                jacobian.of_reduced(Reduced::Ideal(ideal.map(|f| Some(conjugate(f))).expect("every image exists")))
            }
            Reduced::Pair(pair) => {
                let swaps =
                    matches!(&jacobian.model().infinity, Infinity::Split(branch) if conjugate(branch) != *branch);
                jacobian.class(Mumford { tilt: if swaps { -pair.tilt } else { pair.tilt }, ..pair.map(conjugate) })
            }
        }
    }

    /// The reduced divisor, which has degree 0.
    pub fn divisor(&self) -> Result<Divisor> {
        let curve = self.jacobian.curve();
        let polys = self.jacobian.curve().polys();
        let Mumford { u, v, tilt } = match &self.reduced {
            Reduced::Pair(pair) => pair,
            Reduced::Ideal(ideal) => {
                let effective = self.jacobian.ideals().divisor(ideal)?;
                return Ok(effective.plus(-curve.degree_of(&effective), &self.jacobian.origin()?.into()));
            }
        };
        let affine = polys.factor(u).into_iter().map(|(u, n)| (Place::Affine { v: polys.reduce(v, &u), u }, n as i64));
        let degree = u.degree() as i64;
        let infinite = curve.places_over(None)?.into_iter().map(|place| match place {
            Place::Infinite(sign @ (1 | -1)) => (place, (sign * tilt - degree) / 2),
            _ => (place.clone(), -degree / curve.degree(&place) as i64),
        });
        Ok(affine.chain(infinite).collect())
    }
}

impl fmt::Debug for Class {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}
