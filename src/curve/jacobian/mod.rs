//! The Jacobian and its group law.

pub mod cantor;
pub mod class;
pub mod ideals;
pub mod miller;
pub mod mumford;
pub mod origin;
mod plane_pairs;
pub mod random;
pub mod sections;
mod triples;
pub mod variety;
