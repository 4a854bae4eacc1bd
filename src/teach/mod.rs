//! Teaching: walkthroughs, the glossary, explanations, pictures, and export to Markdown, LaTeX and notebooks.

mod commands;
pub mod course;
mod document;
mod explain;
mod fitting;
mod formulas;
pub mod glossary;
mod latex;
mod markdown;
mod marking;
mod notebook;
mod parts;
pub mod pictures;
pub mod version1;
mod walkthrough;
mod worksheet;

pub use commands::on_lines;
pub use document::{Document, Format};
pub use explain::explain;
pub use latex::{latex, typeset};
pub use markdown::for_notebook;
pub use marking::{Verdict, target};
pub use notebook::{DEFINITIONS, EXERCISE, answer_id, course_notebooks, notebook};
pub use walkthrough::{Exercise, Step, Walkthrough, on_screen};
pub use worksheet::Worksheet;
#[cfg(web)]
pub use {formulas::typeset_lines, latex::is_mathematics};
