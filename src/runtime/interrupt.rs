//! Stopping a computation from outside.
//!
//! Every long loop calls [`poll`]. After a request through its session's handle it unwinds to the nearest [`catch`], also from worker
//! threads. Unwinding keeps cancellation out of the signatures of the arithmetic.

use std::panic::{self, AssertUnwindSafe};

use super::control;

#[cfg(not(any(panic = "unwind", target_family = "wasm")))]
compile_error!("isocalc stops a computation by unwinding, so it cannot be built with `panic = \"abort\"`");

struct Interrupted;

/// Why a computation did not return.
pub enum Stop {
    Interrupted,
    /// A fault in isocalc itself, with its message.
    Fault(String),
}

#[inline]
pub fn poll() {
    // WebAssembly seldom unwinds. There a request does nothing, and the host ends the whole module instead.
    if cfg!(panic = "unwind") && control::is_stopping() {
        unwind();
    }
}

#[cold]
fn unwind() -> ! {
    panic::resume_unwind(Box::new(Interrupted))
}

pub fn catch<T>(work: impl FnOnce() -> T) -> Result<T, Stop> {
    panic::catch_unwind(AssertUnwindSafe(work)).map_err(|payload| {
        if payload.is::<Interrupted>() {
            return Stop::Interrupted;
        }
        let literal = payload.downcast_ref::<&str>().map(|text| text.to_string());
        Stop::Fault(literal.or_else(|| payload.downcast_ref::<String>().cloned()).unwrap_or_default())
    })
}
