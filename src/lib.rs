//! A calculator for Jacobians of curves over finite fields, their quotients and (l,l)-isogenies, after Couveignes
//! and Ezome, *Computing functions on Jacobians and their quotients*.
//!
//! The interface is the isocalc language: a [`Session`] runs programs written in it, and gives their output to a
//! writer or to a [`Frontend`]. It also calls builtins on a [`Value`].
//!
//! The default feature `cli` adds `main`, which is the `isocalc` command with its terminal and its Jupyter kernel.

#![recursion_limit = "256"]
// The lower layers have parts that only the command uses.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

// The layers. Each uses only those before it.

#[macro_use]
mod runtime;

#[macro_use]
mod algebra;

mod curve;

mod functions;

mod quotient;

mod isogeny;

mod rational;

mod lang;

mod teach;

mod builtins;

mod session;

#[cfg(feature = "cli")]
mod cli;

#[cfg(feature = "python")]
mod python;

#[cfg(web)]
mod web;

#[doc(hidden)]
pub mod measure;

#[cfg(test)]
mod testing;

#[cfg(feature = "cli")]
pub use cli::main;
pub use lang::{Frontend, Output};
pub use num_bigint::BigInt;
pub use runtime::control::Control;
pub use runtime::error::{Error, Location};
pub use runtime::progress::Progress;
pub use session::{Completion, Operator, Session, Value, View};
