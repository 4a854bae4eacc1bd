//! Invariants, isomorphisms, twists and changes of model.

pub mod branch_points;
pub mod discriminant;
mod equation;
pub mod igusa;
pub mod isomorphism;
pub mod j;
pub mod joubert;
mod normal;
mod search;
pub mod substitution;
pub mod twists;
