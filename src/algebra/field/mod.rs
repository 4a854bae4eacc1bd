//! Finite fields and Galois rings.

pub mod construction;
pub mod embedding;
pub mod extension;
pub mod gf;
pub mod sqrt;
pub mod words;
