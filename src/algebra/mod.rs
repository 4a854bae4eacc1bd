//! Rings: finite fields, polynomials, fractions, series and matrices.

#[macro_use]
mod ring;

mod embedding;
mod euclid;
mod extension;
mod factor;
mod fields;
mod fraction;
mod gf;
mod lanes;
mod laurent;
mod limbs;
mod matrix;
mod modular;
mod monomial;
mod montgomery;
mod multivariate;
mod multivariate_gcd;
mod poly;
pub mod primes;
mod rational;
mod residues;
mod scalars;
mod series;
mod specialise;
mod sqrt;
#[cfg(test)]
mod tests;
pub mod text;
mod transform;
mod word;

pub use fields::random_below;
pub use fraction::{Fraction, Fractions};
pub use gf::{Fe, Gf};
pub use laurent::{Laurent, Laurents};
pub use matrix::Matrix;
pub use modular::Modular;
pub use monomial::{Monomial, Symbol};
pub use multivariate::{MPoly, MPolyRing};
pub use poly::{Poly, PolyRing};
pub use rational::{Rational, Rationals, integer_gcd};
pub use ring::Ring;
pub use scalars::{Scalar, Scalars};
pub use series::SeriesRing;
pub use specialise::{Job, Representation, specialise};
