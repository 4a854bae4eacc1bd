//! The statements that `learn` and `steps` stand for in a saved session of format version 1.
//!
//! That format keeps such a call as it was typed, and the statements after it use the variables that it assigned. Later
//! formats hold the statements themselves. These two files must not change.

use super::course::{fill, parts};
use crate::quotient::Lagrangian;
use crate::runtime::error::Result;

/// By its name, or its number from 1.
pub fn lesson(name: &str) -> Option<&'static str> {
    let mut lessons = parts(include_str!("lessons.iso")).zip(1u32..);
    lessons.find(|((own, _), number)| *own == name || number.to_string() == name).map(|((_, text), _)| text)
}

/// For the kernel that V holds.
pub fn steps(kernel: &Lagrangian) -> Result<String> {
    fill(include_str!("steps.iso"), kernel, "V")
}
