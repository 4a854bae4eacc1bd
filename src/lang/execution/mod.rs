//! Running a program: variables, statements, expressions and calls.

pub mod arguments;
pub mod call;
pub mod eval;
pub mod library;
pub mod names;
pub mod output;
mod readers;
pub mod state;
pub mod statements;
mod update;
