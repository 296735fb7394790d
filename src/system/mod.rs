//! Systems of equations: expressions, their text, and compiling them to a program.

mod program;

pub(crate) use program::{Node, Program, Sum};
