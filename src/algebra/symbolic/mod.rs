//! Polynomials in the user's symbols, over Q or a finite field.

pub mod gcd;
pub mod monomial;
pub mod multivariate;
pub mod scalars;
