//! Integers and rationals.

pub mod primes;
pub mod rational;
pub mod windows;
