//! From text to a syntax tree.

pub mod ast;
pub mod foreign;
pub mod mistakes;
pub mod parse;
pub mod scan;
