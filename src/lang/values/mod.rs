//! Values, and how they are shown.

pub mod display;
pub mod formula;
pub mod layout;
pub mod members;
pub mod naming;
pub mod series;
pub mod value;
