//! What the operators do.

pub mod arithmetic;
pub mod compare;
pub mod distinct;
pub mod fingerprint;
pub mod geometry;
pub mod operators;
