//! Arithmetic modulo n on machine words: what the fields are made of, and where their speed comes from.

pub mod binary;
pub mod fixed;
pub mod floats;
pub mod lanes;
pub mod lehmer;
pub mod limbs;
pub mod montgomery;
pub mod residues;
pub mod specialise;
pub mod transform;
pub mod word;
