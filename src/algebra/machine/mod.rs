//! Arithmetic modulo n on machine words: what the fields are made of, and where their speed comes from.

pub mod lanes;
pub mod limbs;
pub mod montgomery;
pub mod residues;
pub mod specialise;
pub mod transform;
pub mod wide;
pub mod word;
