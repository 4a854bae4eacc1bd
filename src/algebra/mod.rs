//! Rings: finite fields, polynomials, fractions, series and matrices.

#[macro_use]
mod ring;

mod field;
mod integer;
mod machine;
mod matrix;
mod notation;
mod polynomial;
mod symbolic;
#[cfg(test)]
mod tests;

pub use field::construction::random_below;
pub use field::gf::{Fe, Gf};
pub use field::words::{WordView, Words};
pub use integer::cornacchia::cornacchia;
pub use integer::euclid;
pub use integer::primes;
pub use integer::rational::{Rational, Rationals, integer_gcd};
pub use integer::remainders::Remainders;
pub use integer::windows;
pub use machine::quadruples::{QuadrupleJob, Quadruples, on_quadruples};
pub use machine::specialise::{Job, Representation, specialise};
pub use matrix::{Matrix, cross};
pub use notation::{Notation, Plain, Written};
pub use polynomial::dense::{Poly, PolyRing};
pub use polynomial::fraction::{Fraction, Fractions};
pub use polynomial::interpolation::Interpolation;
pub use polynomial::laurent::{Laurent, Laurents};
pub use polynomial::modular::Modular;
pub use polynomial::series::SeriesRing;
pub use ring::Ring;
pub use symbolic::monomial::{Monomial, Symbol};
pub use symbolic::multivariate::{MPoly, MPolyRing};
pub use symbolic::scalars::{Scalar, Scalars};
