//! What every layer may use: errors, limits, random draws, threads, cancellation and files.

pub mod draws;
#[macro_use]
pub mod error;
pub mod control;
pub mod files;
#[cfg(web)]
pub mod host;
pub mod interrupt;
pub mod items;
pub mod limits;
pub mod parallel;
pub mod progress;
pub mod report;
pub mod sorting;
pub mod stack;
pub mod text;

#[cfg(not(web))]
pub use std::time::Instant;

#[cfg(web)]
pub use self::host::Instant;

/// In bare WebAssembly, asking for the time panics.
pub const HAS_CLOCK: bool = cfg!(web) || !cfg!(all(target_family = "wasm", target_os = "unknown"));
