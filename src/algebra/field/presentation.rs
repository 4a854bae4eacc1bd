//! How the user writes the elements of a field: as polynomials in a named generator, over F_p or over a subfield.
//!
//! A field over a subfield is a tower. Its arithmetic is that of the standard field of its degree.

use std::fmt;

use num_bigint::BigUint;
use num_traits::Zero;

use crate::algebra::{Fe, Gf, Matrix, Notation, Plain, Poly, PolyRing, Ring, Written};
use crate::runtime::error::Result;

pub struct Tower {
    base: Gf,
    /// Monic, over the base.
    modulus: Poly<Fe>,
    root: Fe,
    to_powers: Matrix<Fe>,
}

impl PartialEq for Tower {
    fn eq(&self, other: &Tower) -> bool {
        self.base == other.base && self.modulus == other.modulus
    }
}

impl Gf {
    /// This field with a root of a monic irreducible polynomial, which has the given name.
    pub(super) fn tower_with(&self, modulus: Poly<Fe>, name: &str) -> Result<Gf> {
        let field = self.standard(self.degree() * modulus.degree())?;
        let root = PolyRing(&field).one_root(&field.embed_poly(self, &modulus));
        let to_powers = field.to_powers(self, &root).expect("the modulus is irreducible");
        Ok(field.presented(name, Tower { base: self.clone(), modulus, root, to_powers }))
    }

    /// The element that the generator's name stands for; 1 in a prime field.
    pub fn named_generator(&self) -> Fe {
        match self.tower() {
            Some(tower) => tower.root.clone(),
            None if self.generator_name().is_empty() => self.one(),
            None => self.generator(),
        }
    }

    /// The element that a name stands for: the generator, or that of a field below in the tower.
    pub fn named(&self, name: &str) -> Option<Fe> {
        if name == self.generator_name() {
            return Some(self.named_generator());
        }
        let base = &self.tower()?.base;
        Some(self.embed(base, &base.named(name)?))
    }

    /// The element whose coefficients are the digits of n, which is below the order.
    pub fn of_digits(&self, n: &BigUint) -> Fe {
        let radix = self.tower().map_or_else(|| self.characteristic().clone(), |tower| tower.base.order());
        let quotients = std::iter::successors(Some(n.clone()), |rest| Some(rest / &radix));
        let digits = quotients.take_while(|rest| !rest.is_zero()).map(|rest| rest % &radix);
        let Some(Tower { base, root, .. }) = self.tower() else { return self.element(&digits.collect::<Vec<_>>()) };
        let polys = PolyRing(self);
        polys.evaluate(&polys.poly(digits.map(|digit| self.embed(base, &base.of_digits(&digit))).collect()), root)
    }

    /// The integer that stands for an element of a prime field of one word.
    pub fn to_word(&self, a: &Fe) -> u64 {
        self.coefficients(a)[0].iter_u64_digits().next().unwrap_or(0)
    }

    /// The inverse of [`Self::of_digits`].
    pub fn to_digits(&self, a: &Fe) -> BigUint {
        let (radix, digits) = match self.tower() {
            Some(Tower { base, to_powers, .. }) => {
                (base.order(), self.on_powers(base, to_powers, a).iter().map(|c| base.to_digits(c)).collect())
            }
            None => (self.characteristic().clone(), self.coefficients(a)),
        };
        digits.iter().rev().fold(BigUint::zero(), |n, digit| n * &radix + digit)
    }

    /// As a polynomial in the generator.
    pub fn write(&self, notation: &dyn Notation, a: &Fe) -> Written {
        let Some(Tower { base, to_powers, .. }) = self.tower() else {
            return self.write_in_generator(notation, &self.coefficients(a));
        };
        let polys = PolyRing(base);
        polys.write(notation, &polys.poly(self.on_powers(base, to_powers, a)), self.generator_name())
    }

    fn write_in_generator(&self, notation: &dyn Notation, coefficients: &[BigUint]) -> Written {
        match coefficients {
            [only] => Written::natural(only),
            _ => Written::polynomial(
                notation,
                coefficients.iter().map(Written::natural).collect(),
                self.generator_name(),
            ),
        }
    }

    /// The element as text such as `3*a + 1`.
    pub fn show(&self, a: &Fe) -> String {
        self.write(&Plain, a).into()
    }
}

impl fmt::Display for Gf {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match (self.tower(), self.generator_name()) {
            (Some(Tower { base, modulus, .. }), name) => {
                write!(out, "extension({base}, {})", PolyRing(base).show(modulus, name))
            }
            (_, "") => write!(out, "GF({})", self.characteristic()),
            _ => write!(out, "GF({}, {})", self.characteristic(), self.write_in_generator(&Plain, self.modulus())),
        }
    }
}
