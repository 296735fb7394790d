//! A right-hand side, with a circuit for each choice among the alternative forms of its functions.

use crate::number::{ExtFloat, Primitive};
use crate::proof::WideSet;
use crate::series::DoubleCircuit;
use crate::solve::control::functions::call;
use crate::system::{Node, Program};
use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError};

/// Tails are replaced by polynomials to `TAIL_BITS`.
const TAIL_BITS: u32 = 56;
/// At most `MOST_CIRCUITS` are kept.
const MOST_CIRCUITS: usize = 16;

#[derive(Debug)]
pub struct Field {
    pub program: Program,
    has_choices: bool,
    circuits: Mutex<HashMap<Vec<bool>, Option<Arc<DoubleCircuit>>>>,
}

impl Field {
    pub fn new(program: Program) -> Self {
        let has_choices = program.nodes.iter().any(|node| matches!(node, Node::Either(..)));
        Self { program, has_choices, circuits: Mutex::default() }
    }

    pub fn is_affine(&self) -> bool {
        self.program.nodes.iter().all(|node| matches!(node, Node::Variable | Node::Sum(_)))
    }

    /// The value of each node at a point, with the size of the largest call that it needs; and for each choice, whether to
    /// take its first alternative. That is the one whose calls are smaller, and a tail only well within its reach.
    fn survey(&self, point: impl Iterator<Item = f64>) -> (Vec<[f64; 2]>, Vec<bool>) {
        let mut nodes: Vec<[f64; 2]> = point.take(self.program.dim()).map(|value| [value, 0.0]).collect();
        let mut firsts = Vec::new();
        for node in &self.program.nodes[nodes.len()..] {
            let largest = node.operands().map(|operand| nodes[operand][1]).fold(0.0, f64::max);
            nodes.push(match *node {
                Node::Variable => unreachable!("the variables come first"),
                Node::Sum(ref sum) => {
                    let terms = sum.terms.iter().map(|(c, node)| c.to_f64() * nodes[*node][0]);
                    [sum.constant.to_f64() + terms.sum::<f64>(), largest]
                }
                Node::Product(a, b) => [nodes[a][0] * nodes[b][0], largest],
                Node::Call(function, a) => {
                    let x = Some(nodes[a][0]).filter(|x| x.is_finite());
                    let value = x.and_then(|x| call(function, ExtFloat::new(x))).map(|[value, _]| value.to_f64());
                    match (function, value) {
                        (Primitive::Tail(tail), Some(value)) if nodes[a][0].abs() <= tail.reach() / 2.0 => [value, 0.0],
                        (Primitive::Tail(_), _) | (_, None) => [f64::NAN, f64::INFINITY],
                        (_, Some(value)) => [value, largest.max(value.abs())],
                    }
                }
                Node::Either(a, b) => {
                    firsts.push(nodes[a][1] <= nodes[b][1]);
                    nodes[if nodes[a][1] <= nodes[b][1] { a } else { b }]
                }
            });
        }
        (nodes, firsts)
    }

    /// About the size of the derivative of each domain guard at a point, with the number of its expression.
    pub fn guard_slopes(&self, point: impl Iterator<Item = f64>) -> Vec<(f64, usize)> {
        let nodes = self.survey(point).0;
        let slope = |node: usize| match self.program.nodes[node] {
            Node::Call(function, a) if nodes[a][0].is_finite() => call(function, ExtFloat::new(nodes[a][0])),
            _ => None,
        };
        let size = |node: usize| slope(node).map_or(1.0, |[_, slope]| slope.to_f64().abs());
        self.program.guards.iter().map(|&(node, number)| (size(node), number)).collect()
    }

    /// The circuit for a step from this set. `None` if a constant is beyond the range of doubles.
    pub fn circuit(&self, set: &WideSet) -> Option<Arc<DoubleCircuit>> {
        let firsts =
            if self.has_choices { self.survey(set.polynomials().iter().map(|row| row[0])).1 } else { Vec::new() };
        let mut circuits = self.circuits.lock().unwrap_or_else(PoisonError::into_inner);
        if circuits.len() >= MOST_CIRCUITS && !circuits.contains_key(&firsts) {
            circuits.clear();
        }
        let make = |firsts: &Vec<bool>| DoubleCircuit::new(&self.program.sloped(firsts, TAIL_BITS)).map(Arc::new);
        circuits.entry(firsts).or_insert_with_key(make).clone()
    }
}
