//! The rational maps of section 6.1, and the images of classes under them and under their transposes.

pub mod block;

pub mod deferred;
pub mod dual;
pub mod fractions;
pub mod image;
pub mod quotient;
