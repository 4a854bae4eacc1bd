//! The language: its syntax, its values and their evaluation.

pub mod arithmetic;
mod ast;
mod call;
mod compare;
mod display;
mod eval;
mod foreign;
mod formula;
mod geometry;
mod layout;
mod members;
mod names;
mod operators;
mod parse;
mod report;
pub mod scan;
mod series;
mod session;
mod statements;
mod syntax_error;
mod transcript;
mod value;

pub use ast::Operator;
pub use call::Argument;
pub use compare::order;
pub use eval::Interpreter;
pub use foreign::spelling as foreign_spelling;
pub use formula::{Formula, common_scalars};
pub use geometry::{curve_function, divisor_on};
pub use names::closest;
pub use operators::{binary, sum};
pub use parse::parse;
pub use series::Series;
pub use session::{Session, Snapshot, on_deep_stack};
pub use transcript::Transcript;
pub use value::{ScalarMatrix, Value};
