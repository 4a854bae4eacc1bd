//! Arithmetic modulo n on machine words: what the fields are made of, and where their speed comes from.

pub mod binary;
pub mod fixed;
pub mod lanes;
pub mod lehmer;
pub mod limbs;
pub mod montgomery;
pub mod residues;
mod short;
mod simd;
pub mod specialise;
pub mod transform;
pub mod vectors;
pub mod word;
