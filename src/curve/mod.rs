//! Curves and their Jacobians.

mod class;
mod hyperelliptic;
mod igusa;
mod isomorphism;
mod jacobian;
mod miller;
mod model;
mod pairing;
mod place;
mod random;
mod span;
mod substitution;
#[cfg(test)]
mod tests;

pub use class::Class;
pub use hyperelliptic::Curve;
pub use igusa::igusa_invariants;
pub use isomorphism::isomorphism;
pub use jacobian::Jacobian;
pub use miller::Miller;
pub use model::{Factor, Infinity, Model, Mumford};
pub use pairing::weil_pairing;
pub use place::Place;
pub use span::{Span, combinations};
pub use substitution::Substitution;
