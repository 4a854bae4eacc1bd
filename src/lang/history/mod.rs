//! What a session remembers of its statements, and how a saved one repeats them.

pub mod recorder;
pub mod replay;
pub mod transcript;
