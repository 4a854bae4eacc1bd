//! Curves, their divisors and their Jacobians.

pub mod counting;
mod divisors;
pub mod elliptic;
mod equation;
mod jacobian;
mod moduli;
#[cfg(test)]
mod tests;
mod torsion;
mod writing;

pub use divisors::branch::{Frame, Point};
pub use divisors::divisor::Divisor;
pub use divisors::function::CurveFunction;
pub use divisors::place::Place;
pub use equation::order::Element;
pub use equation::shape::Curve;
pub use jacobian::cantor::{Factor, Infinity, Model, Mumford};
pub use jacobian::class::{Class, Reduced};

pub use jacobian::sections::Chart;
pub use jacobian::variety::Jacobian;
pub use moduli::absolute::{absolute_invariants, from_igusa, product_invariants};
pub use moduli::branch_points::{cubic_substitutions, substitution_between};
pub use moduli::discriminant::discriminant;
pub use moduli::genus_three::are_isomorphic_in_genus_three;
pub use moduli::igusa::{Igusa, from_clebsch, have_same_invariants, igusa_clebsch_invariants, igusa_invariants};
pub use moduli::isomorphism::Isomorphism;
pub use moduli::j::j_invariant;
pub use moduli::joubert::curve_from_invariants;
pub use moduli::montgomery::montgomery_coefficients;
pub use moduli::substitution::Substitution;
pub use moduli::twists::{quadratic_twist, twists};
pub use torsion::division::{check_division, fixed_torsion};
pub use torsion::group::{GroupElement, Unit};
pub use torsion::logarithm::{discrete_log, small_logarithm};
pub use torsion::primary::{join_primes, subgroup_basis};
pub use torsion::span::{Span, Table};
pub use torsion::subgroup::{Orbit, Subgroup};
pub use torsion::sylow::{check_torsion_field, full_torsion, rational_torsion, sylow_basis, torsion_basis};
pub use torsion::two::{BranchPoints, two_torsion};
