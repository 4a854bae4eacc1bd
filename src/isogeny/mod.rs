//! (l,l)-isogenies in genus 2 (section 6).

mod assemble;
mod chain;
mod composite_maps;
mod differential;
mod dual;
mod elliptic_system;
pub mod fast;
mod fractions;
mod graph;
mod lifting;
mod map;
pub mod paper;
mod pullback;
mod residues;
mod setting;

pub use chain::Isogeny;
pub use fractions::RationalMaps;
pub use graph::Graph;
use map::{Component, Elementary};
