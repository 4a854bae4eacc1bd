//! From the image of one point to the rational maps, by the differential system of section 6.2.

pub mod differential;
pub mod elliptic;
mod first_terms;
pub mod lifting;
pub mod of_tangent;
pub mod pullback;
pub mod reconstruction;
