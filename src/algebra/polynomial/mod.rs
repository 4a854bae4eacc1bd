//! Polynomials in one variable, with their fractions and series.

pub mod dense;
pub mod euclid;
pub mod factor;
pub mod fraction;
mod frobenius;
pub mod interpolation;
pub mod laurent;
pub mod modular;
pub mod series;
mod splitting;
