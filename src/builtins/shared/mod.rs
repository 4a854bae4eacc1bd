//! What several tables need. No table uses another.

mod arguments;
mod results;

pub use arguments::*;
pub use results::{fractions, offer_generator};
