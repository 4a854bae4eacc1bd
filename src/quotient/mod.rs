//! Quotients of Jacobians (section 5).

mod descent;
mod lagrangian;
mod obstruction;
mod search;

pub use descent::Quotient;
pub use lagrangian::{Lagrangian, check_kernel_level, check_odd_level, check_prime, has_level_two};
pub use obstruction::why_no_kernel;
pub use search::{halves, kernels};
