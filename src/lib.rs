#![recursion_limit = "256"]

#[macro_use]
mod error;
#[macro_use]
mod algebra;
mod context;
mod curve;
mod interrupt;
mod isogeny;
mod limits;
mod quotient;
#[cfg(test)]
mod testing;
