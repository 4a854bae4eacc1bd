//! Quotients of Jacobians (section 5).

mod descent;
mod kernel;
mod obstruction;
mod search;

pub use descent::Quotient;
pub use kernel::{Kernel, check_kernel_level, check_level, has_level_two};
pub use obstruction::why_no_kernel;
pub use search::kernels;
