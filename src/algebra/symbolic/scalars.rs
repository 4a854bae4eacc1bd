//! The coefficients of symbolic expressions: Q or a finite field, chosen at run time.

use super::images;
use crate::algebra::matrix::Reduction;
use crate::algebra::{Fe, Gf, Matrix, Notation, Plain, Rational, Rationals, Ring, WordView, Written};
use crate::runtime::items::Gather;

#[derive(Clone, PartialEq)]
pub enum Scalars {
    Rationals,
    Finite(Gf),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Scalar {
    Rational(Rational),
    Finite(Fe),
}

impl Scalar {
    pub fn as_rational(&self) -> Option<&Rational> {
        match self {
            Scalar::Rational(a) => Some(a),
            Scalar::Finite(_) => None,
        }
    }

    /// For an element known to lie in a finite field.
    pub fn finite(&self) -> &Fe {
        match self {
            Scalar::Finite(a) => a,
            Scalar::Rational(_) => unreachable!("a rational number was taken for an element of a finite field"),
        }
    }

    /// Machine words that it fills.
    pub fn words(&self) -> usize {
        match self {
            Scalar::Rational(a) => 1 + a.bits() as usize / 64,
            Scalar::Finite(a) => a.0.len(),
        }
    }
}

impl Gf {
    /// `None` if the characteristic divides the denominator.
    pub fn rational(&self, a: &Rational) -> Option<Fe> {
        let numerator = self.big_integer(a.numerator());
        if a.as_integer().is_some() {
            Some(numerator)
        } else {
            self.div(&numerator, &self.big_integer(a.denominator()))
        }
    }
}

impl Scalars {
    pub fn field(&self) -> Option<&Gf> {
        match self {
            Scalars::Rationals => None,
            Scalars::Finite(field) => Some(field),
        }
    }

    /// For a square matrix.
    pub fn determinant(&self, matrix: &Matrix<Scalar>) -> Scalar {
        if self.field().is_some() || matrix.height() <= 4 {
            return matrix.determinant(self);
        }
        Scalar::Rational(images::determinant(&Matrix::from_rows(rational_rows(matrix.rows()))))
    }

    /// For a square matrix. The leading coefficient comes first.
    pub fn characteristic_polynomial(&self, matrix: &Matrix<Scalar>) -> Vec<Scalar> {
        if self.field().is_some() || matrix.height() <= 2 {
            return matrix.characteristic_polynomial(self);
        }
        scalars(images::characteristic_polynomial(&Matrix::from_rows(rational_rows(matrix.rows()))))
    }

    pub fn show(&self, a: &Scalar) -> String {
        self.write(&Plain, a).into()
    }

    pub fn write(&self, notation: &dyn Notation, a: &Scalar) -> Written {
        match (self, a) {
            (_, Scalar::Rational(a)) => Written::ratio(notation, a.numerator(), a.denominator()),
            (Scalars::Finite(field), Scalar::Finite(a)) => field.write(notation, a),
            _ => unreachable!("an element was used outside its field"),
        }
    }
}

pub(super) fn rationals(all: &[Scalar]) -> Vec<Rational> {
    all.iter().filter_map(Scalar::as_rational).cloned().gather()
}

fn rational_rows(rows: &[Vec<Scalar>]) -> Vec<Vec<Rational>> {
    rows.iter().map(|row| rationals(row)).gather()
}

pub(super) fn scalars(all: Vec<Rational>) -> Vec<Scalar> {
    all.into_iter().map(Scalar::Rational).gather()
}

/// Applies a method of [`Ring`] in whichever field the scalars are.
macro_rules! in_either_field {
    ($scalars:ident.$method:ident($($operand:ident),+)) => {
        match ($scalars, $($operand),+) {
            (Scalars::Rationals, $(Scalar::Rational($operand)),+) => Scalar::Rational(Rationals.$method($($operand),+)),
            (Scalars::Finite(field), $(Scalar::Finite($operand)),+) => Scalar::Finite(field.$method($($operand),+)),
            _ => unreachable!("an element was used outside its field"),
        }
    };
}

impl Ring for Scalars {
    type Elem = Scalar;

    fn zero(&self) -> Scalar {
        self.field().map_or_else(|| Scalar::Rational(Rationals.zero()), |field| Scalar::Finite(field.zero()))
    }

    fn one(&self) -> Scalar {
        self.field().map_or_else(|| Scalar::Rational(Rationals.one()), |field| Scalar::Finite(field.one()))
    }

    fn integer(&self, n: i64) -> Scalar {
        self.field().map_or_else(|| Scalar::Rational(Rationals.integer(n)), |field| Scalar::Finite(field.integer(n)))
    }

    fn is_zero(&self, a: &Scalar) -> bool {
        match a {
            Scalar::Rational(a) => Rationals.is_zero(a),
            Scalar::Finite(a) => a.0.iter().all(|&word| word == 0),
        }
    }

    fn add(&self, a: &Scalar, b: &Scalar) -> Scalar {
        in_either_field!(self.add(a, b))
    }

    fn sub(&self, a: &Scalar, b: &Scalar) -> Scalar {
        in_either_field!(self.sub(a, b))
    }

    fn mul(&self, a: &Scalar, b: &Scalar) -> Scalar {
        in_either_field!(self.mul(a, b))
    }

    fn dot<'a>(&self, pairs: impl Iterator<Item = (&'a Scalar, &'a Scalar)>) -> Scalar {
        match self {
            Scalars::Finite(field) => Scalar::Finite(field.dot(pairs.map(|(a, b)| (a.finite(), b.finite())))),
            Scalars::Rationals => pairs.fold(self.zero(), |sum, (a, b)| calc!(self; sum + a * b)),
        }
    }

    fn has_transforms(&self) -> bool {
        self.field().is_some()
    }

    fn convolve(&self, a: &[Scalar], b: &[Scalar]) -> Option<Vec<Scalar>> {
        (a.len().min(b.len()) > 16).then_some(())?;
        let Some(field) = self.field() else { return images::product(&rationals(a), &rationals(b)).map(scalars) };
        let [a, b] = [a, b].map(|f| f.iter().map(|c| c.finite().clone()).gather::<Vec<_>>());
        Some(field.convolve(&a, &b)?.into_iter().map(Scalar::Finite).gather())
    }

    fn word_view(&self) -> Option<WordView<'_, Scalar>> {
        let ring = self.field()?.word_view()?.ring;
        Some(WordView { ring, pack: |a| a.finite().word(), unpack: |&word| Scalar::Finite(Fe::of_word(word)) })
    }

    fn own_gcd(&self, a: &[Scalar], b: &[Scalar]) -> Option<Vec<Scalar>> {
        (self.field().is_none() && a.len().min(b.len()) > 3).then(|| scalars(images::gcd(&rationals(a), &rationals(b))))
    }

    fn own_resultant(&self, a: &[Scalar], b: &[Scalar]) -> Option<Scalar> {
        self.field().is_none().then(|| Scalar::Rational(images::resultant(&rationals(a), &rationals(b))))
    }

    fn own_echelon(&self, rows: &[Vec<Scalar>], wants_rows: bool) -> Option<Reduction<Scalar>> {
        (self.field().is_none() && rows.len() > 4).then_some(())?;
        let (pivots, reduced) = images::echelon(&rational_rows(rows), wants_rows);
        Some((pivots, reduced.into_iter().map(scalars).gather()))
    }

    fn inverse(&self, a: &Scalar) -> Option<Scalar> {
        match self {
            Scalars::Rationals => Rationals.inverse(a.as_rational()?).map(Scalar::Rational),
            Scalars::Finite(field) => field.inverse(a.finite()).map(Scalar::Finite),
        }
    }
}
