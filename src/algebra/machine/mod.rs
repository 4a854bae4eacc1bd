//! Arithmetic modulo n on machine words: what the fields are made of, and where their speed comes from.
//!
//! An element of (Z/n)[a]/(m) is a flat slice of limbs: its coefficients from the constant term up, each below n.
//! [`residues`] works on any such ring. The others are faster ways for some rings, and take and give the same slices.

pub mod binary;
pub mod fixed;
mod gaussian;
pub mod lanes;
pub mod lehmer;
pub mod limbs;
mod long;
pub mod montgomery;
pub mod quadruples;
pub mod residues;
mod short;
mod simd;
pub mod specialise;
pub mod transform;
pub mod vectors;
pub mod word;
