//! What the operators do.

pub mod arithmetic;
pub mod compare;
pub mod distinct;
pub mod geometry;
pub mod operators;
