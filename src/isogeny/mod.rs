//! Isogenies of abelian surfaces (section 6), and of elliptic curves.
//!
//! An [`Isogeny`] is a chain of steps between surfaces. A route, `fast`, `paper` or for l = 2 `richelot`, finds the
//! codomain of one step and the image of a point. `system` turns those into rational maps, which `maps` evaluates. Steps
//! from elliptic curves and their products come from `velu`, `gluing` and `fast/odd_gluing`. `walk` makes the chain for a
//! kernel of smooth level, with `theta_model` for long runs of level 2. An isogeny in genus 3 is a
//! [`Threefold`], which stands alone.

mod assemble;
mod chain;
pub mod fast;
mod genus_three;
mod gluing;
mod graph;
mod lagrangian;
mod maps;
mod models;
pub mod paper;
mod product_kernels;
mod richelot;
mod route;
mod setting;
mod step;
mod surface;
mod system;
mod theta_model;
mod velu;
mod walk;

pub use assemble::Onto;
pub use chain::{Divided, Isogeny};
pub use genus_three::Threefold;
pub use graph::Graph;
pub use lagrangian::Lagrangian;
pub use maps::fractions::RationalMaps;
pub use product_kernels::{product_kernels, product_torsion, why_none_on_product};
pub use route::{Route, check_source};
pub use surface::{Surface, SurfacePoint, check_elliptic};
