//! A right-hand side as a straight-line program, its evaluation, and the passes over it.
//!
//! The order is `node`, `evaluate`, `enclose`, `event_function`, `expanded`, `conserved`, `stationary`, `constants`,
//! `affine`, `section`, `calls`.

mod affine;
mod calls;
mod conserved;
mod constants;
mod enclose;
mod evaluate;
mod event_function;
mod expanded;
mod node;
mod section;
mod stationary;
#[cfg(test)]
mod tests;

pub use affine::{affine_bits, affine_rows};
pub use calls::{Choices, Graph, Programs, Replaced, Replacement, SlopedProgram, joined};
pub use conserved::Conserved;
pub use evaluate::{Gate, evaluate, gates, no_call, try_evaluate};
pub use event_function::{EventFunction, EventInput};
pub use expanded::Expanded;
pub use node::{Node, Output, Program, Sum, reachable};
pub use stationary::ReducedProgram;
