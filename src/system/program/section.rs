//! The section on which an output vanishes: the flow to it, and the value of a variable on it.

use super::node::{Node, Program, Sum, reachable};
use crate::number::{Ball, Primitive};
use rug::Rational;

impl Program {
    /// The system `y' = -κ·f/ġ`, `κ' = 0`, `θ' = -κ/ġ`, for the output `g` with this number (Hénon's method). It has `κ` and `θ` as its last
    /// variables, and no output. From `κ = g(y)` it follows the solution to `g = 0` in one unit of its own time, unless
    /// `ġ` vanishes on the way; and `θ` gains the time that the solution takes for that.
    pub fn to_section(&self, output: usize) -> Self {
        let (dim, count) = (self.dim(), self.nodes.len());
        let mut program = Self { has_time: false, ..self.clone() };
        program.nodes.extend([Node::Variable, Node::Variable]);
        program.reorder((0..dim).chain([count, count + 1]).chain(dim..count));
        let rate = std::mem::take(&mut program.outputs).swap_remove(output).rate;
        let mut push = |node| {
            program.nodes.push(node);
            program.nodes.len() - 1
        };
        let rate = push(Node::Sum(rate));
        let inverse = push(Node::Call(Primitive::Root(1), rate));
        let quotient = push(Node::Product(dim, inverse));
        let speed = push(Node::Sum(Sum::term(-1, quotient)));
        for equation in program.equations.iter_mut().filter(|equation| **equation != Sum::default()) {
            let factor = push(Node::Sum(std::mem::take(equation)));
            *equation = Sum::term(1, push(Node::Product(factor, speed)));
        }
        program.equations.extend([Sum::default(), Sum::term(1, speed)]);
        program.prune();
        program
    }

    /// If an output is affine in a single variable: that variable, and a ball that holds it where the output is zero.
    pub fn level(&self, output: usize) -> Option<(usize, Ball)> {
        let value = &self.outputs[output].value;
        let used = reachable(&self.nodes, value.terms.iter().map(|term| term.1), |_| true);
        let mut weights = vec![Rational::new(); self.nodes.len()];
        value.terms.iter().for_each(|(c, node)| weights[*node] += c);
        let (mut constant, mut variables) = (Ball::exact(value.constant.clone()), Vec::new());
        for (index, node) in self.nodes.iter().enumerate().rev().filter(|node| used[node.0]) {
            let weight = std::mem::take(&mut weights[index]);
            match node {
                Node::Variable => variables.push((index, weight)),
                Node::Sum(sum) => {
                    let own = Ball::new(sum.constant.clone(), self.radii.get(&index).cloned().unwrap_or_default());
                    sum.terms.iter().for_each(|(c, node)| weights[*node] += Rational::from(c * &weight));
                    constant = constant.plus(&own.times(&Ball::exact(weight)));
                }
                _ => return None,
            }
        }
        let (variable, weight) = variables.pop().filter(|last| variables.is_empty() && !last.1.is_zero())?;
        Some((variable, constant.times(&Ball::exact(-weight.recip()))))
    }
}
