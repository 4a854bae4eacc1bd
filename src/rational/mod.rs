//! Curves of genus 1 and 2 over Q, their isogenies and their isogeny classes. `docs/rationals.md` has the method.
//!
//! The finite fields do the work. A kernel over Q reduces to a rational kernel modulo a good prime, so `search/` lifts
//! each of those p-adically and sees whether its quotient is rational. In characteristic 0 a tangent matrix determines a
//! map, so a [`Kernel`] or an [`Isogeny`] is held as its codomain with that matrix, and no number field is needed.

mod base_change;
mod class;
mod curve;
mod forms;
mod frobenius;
mod integers;
mod invariants;
mod isogeny;
mod isomorphism;
mod levels;
mod maps;
mod minimal;
mod search;
mod variety;
mod velu;

pub use class::IsogenyClass;
pub use curve::Curve;
pub use isogeny::{Isogeny, Kernel};
pub use maps::{Maps, RationalFunction};
pub use variety::Variety;

use crate::algebra::{Poly, PolyRing, Rational, Rationals};

pub type Polynomial = Poly<Rational>;

/// The rings Q and Q[x].
const Q: Rationals = Rationals;
const QX: PolyRing<Rationals> = PolyRing(&Rationals);
