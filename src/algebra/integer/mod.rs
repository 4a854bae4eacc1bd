//! Integers and rationals.

pub mod cornacchia;
mod ecm;
pub mod euclid;
pub mod primes;
pub mod rational;
pub mod remainders;
pub mod windows;
