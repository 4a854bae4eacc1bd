//! (l,l)-isogenies in genus 2 (section 6).
//!
//! An [`Isogeny`] is a chain of steps between surfaces. A route, `fast`, `paper` or for l = 2 `richelot`, finds the codomain of one step and
//! the image of a point. `system` turns those into rational maps, which `maps` evaluates.

mod assemble;
mod chain;
pub mod fast;
mod graph;
mod maps;
pub mod paper;
mod richelot;
mod route;
mod setting;
mod step;
mod surface;
mod system;

pub use chain::Isogeny;
pub use graph::Graph;
pub use maps::fractions::RationalMaps;
pub use route::{Route, check_source};
pub use surface::{Surface, SurfacePoint};
