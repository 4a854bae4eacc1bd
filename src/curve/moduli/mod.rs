//! Invariants, isomorphisms, twists and changes of model.

mod change;
mod changes;
pub mod discriminant;
pub mod igusa;
pub mod isomorphism;
pub mod j;
pub mod joubert;
pub mod map;
mod normal;
pub mod substitution;
pub mod twists;
