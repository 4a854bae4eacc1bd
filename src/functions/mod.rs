//! Functions on a Jacobian: Alpha, Eta, Tau and Theta functions, and bases of H⁰ (sections 2 to 4).

mod average;
mod cycle;
mod deformation;
mod eta;
mod evaluate;
mod function;
mod linear;
mod pairing;
mod points;
mod program;
mod recipe;
mod sections;
mod structure;
mod support;
pub mod szego;
mod tate;
mod theta;

pub use cycle::{Cycle, Namer};
pub use eta::Method;
pub use evaluate::projective_value;
pub use function::Function;
pub use linear::{Samples, dual_points, express, monomials, relations};
pub use pairing::weil_pairing;
pub use recipe::{Ingredient, Power};
pub use sections::{Space, basis, random_section, tau_cycle};
pub use structure::cyclic_factors;
pub use support::Knowledge;
pub use tate::tate_pairing;
pub use theta::{Operator, commutator_pairing, theta};
