//! Teaching: walkthroughs, explanations, pictures, and export to Markdown and LaTeX.

mod course;
mod document;
mod explain;
mod graph_picture;
mod latex;
mod point_picture;
mod walkthrough;

pub use course::{find, for_kernel, listing};
pub use document::{Document, Format};
pub use explain::explain;
pub use graph_picture::{graph_as_dot, graph_as_svg, graph_as_text};
pub use latex::{formula, latex};
pub use point_picture::PointPicture;
pub use walkthrough::{Exercise, Step, Walkthrough};

/// Text as the content of an SVG element.
fn xml(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}
