//! Places, divisors, functions and Riemann–Roch spaces.

pub mod branch;
pub mod divisor;
pub mod function;
pub mod place;
pub mod riemann_roch;
