//! Quotients of Jacobians (section 5).

mod descent;
mod kernel;
mod search;

pub use descent::Quotient;
pub use kernel::{Kernel, check_level};
pub use search::kernels;
