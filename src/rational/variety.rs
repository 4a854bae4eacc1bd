//! What a quotient over Q can be: a Jacobian, or a product of two elliptic curves that are rational or conjugate.

use std::fmt;

use num_bigint::BigInt;

use super::curve::write_polynomial;
use super::forms::{Tangent, of_integers};
use super::integers::whole;
use super::{Curve, Polynomial, Q, QX};
use crate::algebra::{Matrix, Modular, Notation, Plain, Rational, Ring, Written};
use crate::runtime::draws::OrMiss;
use crate::runtime::error::Result;

#[derive(Clone, PartialEq)]
pub enum Variety {
    Jacobian(Curve),
    Product([Curve; 2]),
    Conjugates(Conjugates),
}

/// The product of y² = x³ + a₄x + a₆ over Q(√d) and its conjugate, as a surface over Q. In a tangent matrix onto it, the
/// pull-back of dx/y is the first column plus √d times the second.
#[derive(Clone, PartialEq)]
pub struct Conjugates {
    pub d: BigInt,
    /// [a₆, a₄], as polynomials of degree at most 1 in √d.
    pub coefficients: [Polynomial; 2],
}

impl Conjugates {
    /// That of one factor, given how its square root is spelt.
    pub fn write_equation(&self, notation: &dyn Notation, root: &str) -> String {
        let part = |c: &Polynomial| {
            let term = |n: usize| write_polynomial(notation, &QX.constant(QX.coefficient(c, n)), "");
            Written::sum(&mut [term(0), term(1).times(notation, Written::factor(root.to_string()))].into_iter())
        };
        let [a6, a4] = self.coefficients.each_ref().map(part);
        let cubic = Written::polynomial(notation, vec![a6, a4, Written::integer(&0.into()), Written::one()], "x");
        format!("{} = {cubic}", Written::power(notation, "y", 2))
    }
}

impl Variety {
    /// Its curves over Q. Conjugate factors are none.
    pub fn curves(&self) -> &[Curve] {
        match self {
            Variety::Jacobian(curve) => std::slice::from_ref(curve),
            Variety::Product(factors) => factors,
            Variety::Conjugates(_) => &[],
        }
    }

    pub fn is_product(&self) -> bool {
        !matches!(self, Variety::Jacobian(_))
    }

    /// The tangent matrix of an isomorphism, if there is one. Conjugate factors are compared only by their equations.
    pub(super) fn tangent_onto(&self, other: &Variety) -> Result<Option<Tangent>> {
        let (Variety::Product(own), Variety::Product(wanted)) = (self, other) else {
            return match (self, other) {
                (Variety::Jacobian(own), Variety::Jacobian(wanted)) => own.tangent_onto(wanted),
                _ => Ok((self == other).then(|| Matrix::identity(&Q, 2))),
            };
        };
        for swap in 0..2 {
            if let (Some(first), Some(second)) =
                (own[swap].tangent_onto(&wanted[0])?, own[1 - swap].tangent_onto(&wanted[1])?)
            {
                let entry =
                    |i: usize, j: usize| if i == j ^ swap { [&first, &second][j][0][0].clone() } else { Q.zero() };
                return Ok(Some(Matrix::from_fn(2, 2, entry)));
            }
        }
        Ok(None)
    }

    /// For a product, the sum and the product of the two j-invariants.
    pub fn absolute_invariants(&self) -> Result<Vec<Rational>> {
        match self {
            Variety::Jacobian(curve) => curve.absolute_invariants(),
            Variety::Product([first, second]) => {
                let (a, b) = (first.j_invariant()?, second.j_invariant()?);
                Ok(vec![Q.add(&a, &b), Q.mul(&a, &b)])
            }
            Variety::Conjugates(Conjugates { d, coefficients: [a6, a4] }) => {
                let modulus = of_integers(&[-d, 0.into(), 1.into()]);
                let field = Modular::new(&Q, &modulus);
                let cube = calc!(field; 4 * a4 * a4 * a4);
                let j = field.div(&field.times(1728, &cube), &calc!(field; cube + 27 * a6 * a6));
                let [r, s] = QX.padded(&j.or_fault("the j-invariant")?);
                Ok(vec![Q.times(2, &r), calc!(Q; r * r - whole(d) * s * s)])
            }
        }
    }

    /// Its equations, without the field.
    pub fn equations(&self) -> String {
        match self {
            Variety::Jacobian(curve) => curve.write_equation(&Plain),
            Variety::Product([first, second]) => {
                format!("{}  ×  {}", first.write_equation(&Plain), second.write_equation(&Plain))
            }
            Variety::Conjugates(own) => {
                format!("{}  ×  its conjugate", own.write_equation(&Plain, &format!("sqrt({})", own.d)))
            }
        }
    }

    /// As in a sentence, where an elliptic curve is not called a Jacobian.
    pub fn described(&self) -> String {
        match self {
            Variety::Jacobian(curve) if curve.genus() == 1 => curve.to_string(),
            _ => format!("the {self}"),
        }
    }
}

impl fmt::Display for Variety {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Variety::Jacobian(curve) => write!(out, "Jacobian of {curve}"),
            Variety::Product([first, second]) => write!(out, "product of {first} and {second}"),
            Variety::Conjugates(own) => {
                let root = format!("sqrt({})", own.d);
                write!(out, "product of {} over QQ({root}) and its conjugate", own.write_equation(&Plain, &root))
            }
        }
    }
}
