//! A calculator for Jacobians of curves over finite fields, their quotients and (l,l)-isogenies, after Couveignes
//! and Ezome, *Computing functions on Jacobians and their quotients*.
//!
//! The interface is the isocalc language: a [`Session`] runs programs written in it.

#![recursion_limit = "256"]

#[macro_use]
mod error;
#[macro_use]
mod algebra;
mod builtins;
mod cli;
mod context;
mod curve;
mod files;
mod functions;
mod interrupt;
mod isogeny;
mod lang;
mod limits;
#[doc(hidden)]
pub mod measure;
mod parallel;
mod progress;
mod quotient;
mod teach;
#[cfg(test)]
mod testing;
mod text;

pub use cli::main;
pub use error::Error;
pub use lang::Session;
