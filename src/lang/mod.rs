//! The language: its syntax, its values and their evaluation.

mod execution;
mod history;
mod operations;
mod syntax;
mod values;

pub use execution::arguments::{CALLED, Call};
pub use execution::call::Argument;
pub use execution::eval::Interpreter;
pub use execution::eval::{entry, member};
pub use execution::library::{Body, Builtin, Library};
pub use execution::names::closest;
pub use execution::output::{Frontend, Lines, Output};
pub use execution::state::{Snapshot, State};
pub use history::transcript::{Block, Transcript};
pub use operations::arithmetic;
pub use operations::compare::holds;
pub use operations::compare::order;
pub use operations::distinct::distinct;
pub use operations::fingerprint::Fingerprint;
pub use operations::geometry::{curve_function, divisor_on};
pub use operations::operators::{binary, sum};
pub use syntax::ast::Operator;
pub use syntax::ast::Relation;
#[cfg(web)]
pub use syntax::ast::Statement;
pub use syntax::foreign::{advice as foreign_advice, spelling as foreign_spelling};
pub use syntax::parse::is_name;
pub use syntax::parse::parse;
pub use syntax::scan;
pub use values::dictionary::Dictionary;
pub use values::formula::{Formula, common_scalars};
pub use values::json::{from_json, to_json};
pub use values::naming::ClassNames;
pub use values::rationals::OverQ;
pub use values::series::Series;
pub use values::source::source;
pub use values::value::{List, ScalarMatrix, Value};
