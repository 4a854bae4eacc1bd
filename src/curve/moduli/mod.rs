//! Invariants, isomorphisms, twists and changes of model.

pub mod absolute;
pub mod branch_points;
pub mod discriminant;
pub mod double_cover;
mod equation;
pub mod genus_three;
pub mod igusa;
pub mod isomorphism;
pub mod j;
pub mod joubert;
pub mod montgomery;
mod normal;
mod search;
pub mod substitution;
pub mod twists;
