//! From a program with calls to polynomial ones, in the order `graph`, `relative`, `regime`, `forced`, `sloped`.

mod forced;
mod graph;
mod regime;
mod relative;
mod sloped;

pub use graph::{Graph, joined};
pub use regime::{Choices, Programs, Replaced, Replacement};
pub use sloped::SlopedProgram;
