//! From an equation to a smooth curve.

pub mod base_change;
pub mod closure;
pub mod hyperelliptic;
pub mod order;
pub mod plane;
pub mod shape;
