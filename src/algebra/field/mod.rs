//! Finite fields and Galois rings.

pub mod construction;
pub mod embedding;
pub mod extension;
pub mod gf;
mod presentation;
pub mod sqrt;
pub mod words;
