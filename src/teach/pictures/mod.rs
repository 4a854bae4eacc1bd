//! Pictures, each in characters and as SVG.

mod classes;
mod graph;
mod grid;
mod placement;
mod points;

pub use classes::{of_cycle, of_function, of_jacobian};
pub use graph::Diagram;
pub use grid::Grid;
pub use points::{of_chord, of_conic, of_curve};

const GREY: &str = "#555";
const BLUE: &str = "#1f66c1";
const RED: &str = "#c1351f";
const GREEN: &str = "#2a8a3e";
const PURPLE: &str = "#7a3fb0";

/// Text as the content of an SVG element.
fn xml(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

fn svg(width: f64, height: f64, parts: &[String]) -> String {
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width:.0}\" height=\"{height:.0}\" font-family=\"sans-serif\" font-size=\"12\">\n\
        <rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n{}\n</svg>\n",
        parts.join("\n")
    )
}
