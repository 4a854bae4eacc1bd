//! (l,l)-isogenies in genus 2 (section 6).

mod assemble;
mod differential;
pub mod fast;
mod fractions;
mod lifting;
mod map;
mod setting;

pub use map::{Component, Isogeny};
