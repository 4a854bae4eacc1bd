//! Invariants, isomorphisms, twists and changes of model.

pub mod absolute;
pub mod branch_points;
pub mod discriminant;

mod equation;
pub mod genus_three;
pub mod igusa;
pub mod isomorphism;
pub mod j;
pub mod joubert;
pub mod montgomery;
pub(super) mod normal;
mod search;
pub mod substitution;
pub mod twists;
