//! Invariants, isomorphisms and changes of model.

pub mod igusa;
pub mod isomorphism;
pub mod j;
pub mod substitution;
