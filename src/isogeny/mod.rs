//! Isogenies of principally polarised abelian varieties of dimension 1, 2 and 3.
//!
//! A [`Kernel`] on a [`Variety`] gives an [`Isogeny`], which is a chain of steps. The layers above see only these three
//! types, and the stages of the paper's route.

mod chains;
mod graph;
mod kernels;
mod steps;
mod variety;

pub use chains::Isogeny;
pub use chains::recipe::Recipe;
pub use graph::Graph;
pub use kernels::Kernel;
pub use kernels::generated::smooth_factors;
pub use steps::assemble::Onto;
pub use steps::log_derivatives::log_derivatives;
pub use steps::maps::fractions::RationalMaps;
pub use steps::route::{Route, check_elliptic, check_source, codomain};
pub use steps::system::lifting::offset_multiple;
pub use steps::system::of_tangent::maps_with_tangent;
pub use steps::{fast, paper};
pub use variety::{Variety, VarietyPoint};
