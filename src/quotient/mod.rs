//! Quotients of Jacobians (section 5).

mod descent;
mod kernel;
mod obstruction;
mod search;

pub use descent::Quotient;
pub use kernel::{Kernel, check_level};
pub use obstruction::why_no_kernel;
pub use search::kernels;
