//! Compiling expressions to a program with few products.

mod algebra;
mod builder;
mod emit;
mod horner;
mod lower;
#[cfg(test)]
mod tests;

pub use lower::evaluate;

use super::expression::Model;
use super::fault::{At, Fault};
use super::{Node, Program};
use crate::number::limits::Budget;
use emit::{Factoring, emit};

/// The cheapest of the programs that the policies for factoring give.
pub fn compile(model: &Model, budget: &mut Budget) -> Result<Program, Fault> {
    let polynomials = lower::lower(model, budget)?;
    let mut best = emit(&polynomials, Factoring::None).at(0)?;
    for factoring in [Factoring::Unshared, Factoring::All] {
        // A factoring whose numbers outgrow the limits is passed over.
        if let Ok(program) = emit(&polynomials, factoring)
            && cost(&program) < cost(&best)
        {
            best = program;
        }
    }
    Ok(best)
}

/// The work of the series products, where a square takes about two thirds of one; then the nodes.
fn cost(program: &Program) -> (usize, usize) {
    let work = |node: &Node| match node {
        Node::Product(a, b) if a == b => 2,
        Node::Product(..) => 3,
        _ => 0,
    };
    (program.nodes.iter().map(work).sum(), program.nodes.len())
}
