//! Solves `y' = p(y)` to any time and any accuracy, and proves the error.

mod error;
mod ffi;
mod number;
mod proof;
mod series;
mod solve;
mod system;
#[cfg(test)]
mod testing;

pub use error::Error;
pub use number::Ball;
pub use solve::{Options, Outcome, Reason, Solution, Stopped, solve};
pub use system::System;
