//! Guesses about the functions of a system, in the order `values`, `survey`, `regimes`, `edge`.

mod edge;
mod regimes;
mod survey;
mod values;

pub use edge::{Approach, Edges};
pub use regimes::{Fit, Regimes};
pub use values::{call, calls_at};
