//! Points of finite order, and the subgroups that they span.

mod cofactor;
pub mod span;
pub mod subgroup;
pub mod sylow;
pub mod two;
