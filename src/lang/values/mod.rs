//! Values, and how they are shown.

pub mod dictionary;
mod display;
pub mod formula;
mod graphs;
pub mod json;
pub mod layout;
pub mod members;
pub mod naming;
pub mod rationals;
pub mod series;
pub mod source;
pub mod value;
