//! Points of finite order, the subgroups that they span, and logarithms in those.

mod cofactor;
pub mod division;
mod double_points;
pub mod group;
pub mod logarithm;
pub mod primary;
mod rho;
pub mod span;
pub mod subgroup;
pub mod sylow;
pub mod two;
