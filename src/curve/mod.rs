//! Curves, their divisors and their Jacobians.

mod branch;
mod class;
mod closure;
pub mod counting;
mod divisor;
mod function;
mod hyperelliptic;
mod ideals;
mod igusa;
mod isomorphism;
mod jacobian;
mod model;
mod mumford;
mod order;
mod origin;
mod place;
mod plane;
mod random;
mod riemann_roch;
mod sections;
mod shape;
mod span;
mod subgroup;
mod substitution;
#[cfg(test)]
mod tests;
mod torsion;

pub use branch::{Frame, Point};
pub use class::{Class, Reduced};
pub use divisor::Divisor;
pub use function::CurveFunction;
pub use igusa::igusa_invariants;
pub use isomorphism::{are_isomorphic_cubics, isomorphism};
pub use jacobian::Jacobian;
pub use model::{Factor, Infinity, Model, Mumford};
pub use order::Element;
pub use place::Place;
pub use sections::Chart;
pub use shape::Curve;
pub use span::Span;
pub use subgroup::{Orbit, Subgroup};
pub use substitution::Substitution;
pub use torsion::{full_torsion, rational_torsion};
