//! Curves y² + hy = f over Q, of genus 1 or 2.

use std::fmt;

use super::forms::rational_roots;
use super::integers::{common_denominator, over, ratio};
use super::{Polynomial, Q, QX};
use crate::algebra::{Notation, Plain, Rational, Ring, Symbol, Written};
use crate::runtime::error::Result;
use crate::runtime::items::Gather;
use crate::runtime::limits;

#[derive(Clone)]
pub struct Curve {
    pub f: Polynomial,
    pub h: Polynomial,
    pub symbol: Symbol,
    /// Whether the user knows it as an elliptic curve. Equality does not see this.
    pub is_group: bool,
}

impl PartialEq for Curve {
    fn eq(&self, other: &Curve) -> bool {
        self.f == other.f && self.h == other.h
    }
}

pub fn write_polynomial(notation: &dyn Notation, f: &Polynomial, symbol: &str) -> Written {
    let coefficients = f.coefficients().iter().map(|c| Written::ratio(notation, c.numerator(), c.denominator()));
    Written::polynomial(notation, coefficients.gather(), symbol)
}

impl Curve {
    /// Once the equation has passed the checks.
    pub fn new(f: Polynomial, h: Polynomial, symbol: Symbol) -> Result<Curve> {
        if f.coefficients().iter().chain(h.coefficients()).any(|c| c.bits() > limits::RATIONAL_CURVE_BITS) {
            bail!("a coefficient has more than {} bits, the limit for a curve over QQ", limits::RATIONAL_CURVE_BITS);
        }
        if f.degree() > 6 || h.degree() > 3 {
            bail!("over QQ a curve has genus 1 or 2, so f has degree at most 6 and h at most 3";
                "curve(GF(p), f, h) takes any genus");
        }
        let curve = Curve { f, h, symbol, is_group: false };
        let (completed, name) = (curve.completed(), if curve.h.is_zero() { "f" } else { "f + h^2/4" });
        if completed.degree() < 3 {
            bail!("{name} is {}: a curve needs degree at least 3", curve.show(&completed); "genus 2 needs degree 5 or 6");
        }
        if curve.h.degree() > curve.genus() + 1 {
            bail!("the leading terms of f and h^2/4 cancel, and leave a curve of genus 1"; "write curve(QQ, {})", curve.show(&completed));
        }
        let repeated = QX.gcd(&completed, &QX.derivative(&completed));
        if repeated.degree() > 0 {
            bail!("the curve is singular: {name} has the repeated factor {}", curve.show(&repeated); "{name} must be squarefree");
        }
        Ok(curve)
    }

    /// y² = f, for a squarefree f.
    pub(super) fn plain(f: Polynomial) -> Curve {
        Curve { f, h: QX.zero(), symbol: Symbol::x(), is_group: false }
    }

    /// y² + a₁xy + a₃y = x³ + a₂x² + a₄x + a₆, as a group.
    pub fn of_a_invariants([a1, a2, a3, a4, a6]: [Rational; 5]) -> Result<Curve> {
        Ok(Curve::new(QX.poly(vec![a6, a4, a2, Q.one()]), QX.poly(vec![a3, a1]), Symbol::x())?.as_group(true))
    }

    /// One curve with this j-invariant, as a group. It reduces to the one that a finite field gives.
    pub fn of_j_invariant(j: &Rational) -> Result<Curve> {
        let rest = Q.sub(&Q.integer(1728), j);
        let [a4, a6] = match (Q.is_zero(j), Q.is_zero(&rest)) {
            (true, _) => [Q.zero(), Q.one()],
            (_, true) => [Q.one(), Q.zero()],
            _ => [calc!(Q; 3 * j * rest), calc!(Q; 2 * j * rest * rest)],
        };
        Curve::of_a_invariants([Q.zero(), Q.zero(), Q.zero(), a4, a6])
    }

    pub fn as_group(&self, is_group: bool) -> Curve {
        Curve { is_group, ..self.clone() }
    }

    /// f + h²/4, the right side for the ordinate y + h/2. Tangent matrices refer to that ordinate.
    pub fn completed(&self) -> Polynomial {
        QX.add(&self.f, &QX.scale(&QX.square(&self.h), &ratio(1, 4)))
    }

    /// The curve with the same h and this [`Self::completed`].
    pub(super) fn with_completed(&self, completed: &Polynomial) -> Curve {
        Curve { f: calc!(QX; self.f + completed - self.completed()), ..self.clone() }
    }

    pub fn genus(&self) -> usize {
        (self.completed().degree() - 1) / 2
    }

    /// 4f + h² for the model over Z that scaling y gives, and the factor by which its ordinate exceeds y + h/2.
    pub(super) fn integral(&self) -> (Polynomial, Rational) {
        let denominator = common_denominator(&[self.f.coefficients(), self.h.coefficients()].concat());
        let scale = Q.times(2, &denominator.into());
        (QX.scale(&self.completed(), &scale.pow(2)), scale)
    }

    /// Refuses a quartic, whose isogenies are those of another curve.
    pub fn check_weierstrass(&self) -> Result<()> {
        if self.completed().degree() == 4 {
            bail!("this needs a cubic, and the curve is a quartic"; "elliptic_curve(jacobian(C)) is its Jacobian in Weierstrass's form");
        }
        Ok(())
    }

    /// Whether a curve of genus 1 has a rational point that needs no search: at 0, at infinity or on the axis.
    pub(super) fn has_evident_point(&self) -> bool {
        let completed = self.completed();
        [0, 4].iter().any(|&n| QX.coefficient(&completed, n).sqrt().is_some()) || !rational_roots(&completed).is_empty()
    }

    /// The Jacobian of a curve of genus 1, as a group with the same invariant differential.
    pub fn elliptic_jacobian(&self) -> Result<Curve> {
        if self.genus() != 1 {
            bail!("an elliptic curve has genus 1, and this curve has genus 2"; "jacobian(C) is its group");
        }
        if self.f.degree() == 3 && self.h.degree() <= 1 && Q.is_one(&QX.leading(&self.f)) {
            return Ok(self.as_group(true));
        }
        let [c4, c6] = self.c_invariants();
        let cubic = vec![over(&c6, &Q.integer(-864)), over(&c4, &Q.integer(-48)), Q.zero(), Q.one()];
        Ok(Curve::plain(QX.poly(cubic)).as_group(true))
    }

    /// The same, for a curve that is known to be isomorphic to its Jacobian.
    pub fn as_elliptic(&self) -> Result<Curve> {
        if self.genus() == 1 && !self.has_evident_point() {
            bail!("no rational point of this quartic is evident, and over QQ it may have none"; "elliptic_curve(jacobian(C)) is its Jacobian");
        }
        self.elliptic_jacobian()
    }

    /// d·y² = f + h²/4, as y² = d·(f + h²/4). A cubic that is monic stays so.
    pub fn twist(&self, d: &Rational) -> Result<Curve> {
        if Q.is_zero(d) {
            bail!("a twist is by a number other than 0");
        }
        let completed = self.completed();
        let twisted = match completed.coefficients() {
            [a6, a4, a2, leading] => {
                QX.poly(vec![calc!(Q; a6 * d * d * d), calc!(Q; a4 * d * d), Q.mul(a2, d), leading.clone()])
            }
            _ => QX.scale(&completed, d),
        };
        Ok(Curve::new(twisted, QX.zero(), self.symbol.clone())?.as_group(self.is_group))
    }

    pub fn show(&self, f: &Polynomial) -> String {
        write_polynomial(&Plain, f, self.symbol.name()).into()
    }

    /// The equation, without the field.
    pub fn write_equation(&self, notation: &dyn Notation) -> String {
        let [f, h] = [&self.f, &self.h].map(|side| write_polynomial(notation, side, self.symbol.name()));
        format!("{} = {f}", Written::polynomial(notation, vec![Written::integer(&0.into()), h, Written::one()], "y"))
    }
}

impl fmt::Display for Curve {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{} over QQ", self.write_equation(&Plain))
    }
}
