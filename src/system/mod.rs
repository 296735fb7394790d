//! Systems of equations: expressions, their text, and compiling them to a program.

mod affine;
mod compile;
mod constant;
mod definition;
mod document;
mod expanded;
mod expression;
mod fault;
mod freeze;
mod program;
mod text;

pub(crate) use affine::affine_rows;
pub(crate) use constant::constant;
pub use definition::System;
pub(crate) use expanded::Expanded;
pub(crate) use freeze::Moving;
pub(crate) use program::{Node, Program, Sum};

#[cfg(test)]
mod tests;
