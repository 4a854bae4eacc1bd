//! Teaching: walkthroughs, the glossary, explanations, pictures, and export to Markdown and LaTeX.

pub mod course;
mod document;
mod explain;
pub mod glossary;
mod latex;
mod marking;
pub mod pictures;
pub mod version1;
mod walkthrough;

pub use document::{Document, Format};
pub use explain::explain;
pub use latex::{formula, latex};
pub use marking::{Verdict, target};
pub use walkthrough::{Exercise, Step, Walkthrough, on_screen};
