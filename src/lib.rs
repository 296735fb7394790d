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
pub use solve::{
    Direction, Event, Method, Options, Outcome, Reason, Solution, Stopped, compute_taylor, solve, solve_variable,
};
pub use system::System;
