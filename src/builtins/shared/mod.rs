//! What several tables need. No table uses another.

mod arguments;
mod polynomials;
mod results;

pub use arguments::*;
pub use polynomials::{formal_valuation, polynomial, two_polynomials};
pub use results::{fraction_names, fractions, offer_generator, tell_of_file};
