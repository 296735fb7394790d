//! Compiling expressions to a program with few products.

mod algebra;
mod builder;
mod emit;
mod horner;
mod lower;
#[cfg(test)]
pub(super) mod tests;

pub use lower::evaluate;

use super::expression::Model;
use super::fault::{At, Fault};
use super::{Node, Program};
use crate::number::limits::Budget;
use emit::{Factoring, can_factor, emit};

/// The cheapest of the programs that the policies for factoring give.
pub fn compile(model: &Model, budget: &mut Budget) -> Result<Program, Fault> {
    let polynomials = lower::lower(model, budget)?;
    let mut best = emit(&polynomials, Factoring::None);
    if can_factor(&polynomials) {
        // A policy that goes past a limit is passed over.
        for program in [Factoring::Unshared, Factoring::All].into_iter().flat_map(|policy| emit(&polynomials, policy)) {
            if !best.as_ref().is_ok_and(|best| cost(best) <= cost(&program)) {
                best = Ok(program);
            }
        }
    }
    best.at(0)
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
