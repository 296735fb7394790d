//! Systems of equations: expressions, their text, and compiling them to a program.

mod compile;
mod constant;
mod definition;
mod document;
mod expression;
mod fault;
mod program;
mod text;

pub(crate) use constant::constant;
pub use definition::System;
pub(crate) use program::{Node, Program, Sum};

#[cfg(test)]
mod tests;
