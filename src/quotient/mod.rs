//! Quotients of Jacobians (section 5).

mod kernel;

pub use kernel::{Kernel, Orbit, check_level};
