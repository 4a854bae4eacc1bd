//! The invariants of a curve over Q. Each reduces to the one of the same name over a finite field.

use num_bigint::BigInt;

use super::forms::{height, reduced};
use super::integers::{next_prime, over, prime_field, ratio};
use super::{Curve, Polynomial, Q, QX};
use crate::algebra::{PolyRing, Rational, Remainders, Ring};
use crate::curve as finite;
use crate::runtime::error::Result;
use crate::runtime::progress::Task;

/// Igusa's [J₂, J₄, J₆, J₈, J₁₀] of the sextic 4f + h² of a model over Z, by Chinese remainders.
pub fn igusa_integers(sextic: &Polynomial) -> Vec<BigInt> {
    // They are integers, and forms of degree at most 10 in the sextic whose coefficients add up to less than 2³⁰.
    let bits = 10 * height(sextic) + 32;
    let (mut known, mut p) = (Remainders::new(5), 1 << 61);
    let task = Task::new("finding the invariants", bits / 61 + 1);
    while known.bits() <= bits {
        p = next_prime(p);
        let k = &prime_field(p);
        let completed = PolyRing(k).scale(&reduced(k, sextic).expect("it is integral"), &k.reciprocal(4));
        if let Some(curve) = finite::Curve::plain(k, completed).ok().filter(|curve| curve.genus() == 2) {
            known.refine_in(k, &finite::igusa_invariants(&curve));
            task.advance(1);
        }
    }
    known.values
}

impl Curve {
    /// 16^g times that of f + h²/4, as a form of degree 2g + 2.
    pub fn discriminant(&self) -> Rational {
        if self.genus() == 2 {
            return self.igusa()[4].clone();
        }
        let [c4, c6] = self.c_invariants();
        over(&Q.sub(&c4.pow(3), &c6.pow(2)), &Q.integer(1728))
    }

    /// In genus 1: Tate's [c₄, c₆] of the Jacobian, from the invariants I and J of f + h²/4 as a quartic.
    pub(super) fn c_invariants(&self) -> [Rational; 2] {
        let [e, d, c, b, a] = QX.padded(&self.completed());
        let i = calc!(Q; 12 * a * e - 3 * b * d + c * c);
        let j = calc!(Q; 72 * a * c * e + 9 * b * c * d - 27 * a * d * d - 27 * e * b * b - 2 * c * c * c);
        [Q.times(16, &i), Q.times(32, &j)]
    }

    pub fn j_invariant(&self) -> Result<Rational> {
        if self.genus() != 1 {
            bail!("the j-invariant is that of a curve of genus 1, and this has genus 2"; "igusa_invariants(C) serves in genus 2");
        }
        Ok(over(&self.c_invariants()[0].pow(3), &self.discriminant()))
    }

    fn igusa(&self) -> [Rational; 5] {
        let (sextic, scale) = self.integral();
        let (integers, unit) = (igusa_integers(&sextic), Q.mul(&scale, &ratio(1, 2)).pow(4));
        std::array::from_fn(|n| over(&integers[n].clone().into(), &unit.pow(n as u32 + 1)))
    }

    /// [J₂, J₄, J₆, J₈, J₁₀] of 4f + h².
    pub fn igusa_invariants(&self) -> Result<[Rational; 5]> {
        if self.genus() != 2 {
            bail!("this needs genus 2, and the curve has genus 1"; "j_invariant(E) serves in genus 1");
        }
        Ok(self.igusa())
    }

    /// [I₂, I₄, I₆, I₁₀] of f + h²/4.
    pub fn igusa_clebsch_invariants(&self) -> Result<[Rational; 4]> {
        let [j2, j4, j6, _, j10] = self.igusa_invariants()?;
        let i6 = calc!(Q; 8 * j2 * j2 * j2 - 160 * j2 * j4 - 576 * j6);
        let of_sextic = [(Q.times(8, &j2), 1), (calc!(Q; 4 * j2 * j2 - 96 * j4), 2), (i6, 3), (Q.times(4096, &j10), 5)];
        Ok(of_sextic.map(|(value, n)| Q.mul(&value, &ratio(1, 16).pow(n))))
    }

    /// A list that is equal exactly for curves that are isomorphic over the closure.
    pub fn absolute_invariants(&self) -> Result<Vec<Rational>> {
        if self.genus() == 1 {
            return Ok(vec![self.j_invariant()?]);
        }
        let [j2, j4, j6, _, j10] = self.igusa();
        Ok(if !Q.is_zero(&j2) {
            [j2.pow(5), Q.mul(&j2.pow(3), &j4), Q.mul(&j2.pow(2), &j6)].map(|top| over(&top, &j10)).into()
        } else if !Q.is_zero(&j4) {
            vec![Q.zero(), over(&j4.pow(5), &j10.pow(2)), over(&Q.mul(&j4, &j6), &j10)]
        } else {
            vec![Q.zero(), Q.zero(), over(&j6.pow(5), &j10.pow(3))]
        })
    }
}
