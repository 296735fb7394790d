//! Systems of equations: from their text to a straight-line program of sums, products and calls.
//!
//! Each module uses only those before it, in the order `program`, `formula`, `text`, `compile`, `constant`,
//! `document`, `definition`.

mod compile;
mod constant;
mod definition;
mod document;
mod formula;
mod program;
#[cfg(test)]
mod tests;
mod text;

pub(crate) use compile::{EventExpression, Following, with_jacobian};
pub(crate) use constant::{Constant, constant, threshold, with_extra_bits};
pub use definition::System;
pub(crate) use formula::{Failure, Hidden, Multiple, Point, StartProgram, UNDECIDED_BITS};
#[cfg(test)]
pub(crate) use program::Output;
pub(crate) use program::{Choices, Programs, Replaced, Replacement, SlopedProgram};
pub(crate) use program::{Conserved, EventFunction, EventInput, Expanded, Node, Program, ReducedProgram, Sum};
pub(crate) use program::{Gate, affine_bits, affine_rows, evaluate, gates, no_call, try_evaluate};
pub(crate) use text::excerpt;
