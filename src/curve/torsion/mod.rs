//! Points of finite order, and the subgroups that they span.

pub mod span;
pub mod subgroup;
pub mod sylow;
pub mod two;
