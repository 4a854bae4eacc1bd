//! Polynomials in the user's symbols, over Q or a finite field.

pub mod gcd;
mod images;
pub mod monomial;
pub mod multivariate;
pub mod scalars;
