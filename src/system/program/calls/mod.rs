//! From a program with calls to polynomial ones, in the order `graph`, `relative`, `regime`, `forced`.

mod forced;
mod graph;
mod regime;
mod relative;

pub use regime::{Choices, Programs, Replaced, Replacement};
