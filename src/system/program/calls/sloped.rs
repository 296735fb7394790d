//! A program in which each call has its derivative among the nodes.

use super::graph::Graph;
use crate::number::Primitive;
use crate::system::program::node::{Node, Program, Sum};
use rug::Rational;
use std::collections::BTreeMap;

/// It has no alternatives and no tails. The domain guards are among its calls.
#[derive(Debug)]
pub struct SlopedProgram {
    /// Those from `needed` on are the derivatives' own.
    pub nodes: Vec<Node>,
    pub needed: usize,
    /// The node of each equation, and those of the value and the rate of each output.
    pub equations: Vec<usize>,
    pub outputs: Vec<usize>,
    /// The derivative of each call by its argument, as a rational number times a node.
    pub slopes: BTreeMap<usize, (Rational, usize)>,
    /// For some sums, a bound on the distance from the true value.
    pub radii: BTreeMap<usize, Rational>,
    /// Those bounds hold while each of these nodes is at most so large.
    pub limits: Vec<(usize, f64)>,
}

impl Program {
    /// Takes the first alternative of each choice for which `firsts` says so, and else the second. A tail becomes a
    /// polynomial within `2^-bits` of it.
    pub fn sloped(&self, firsts: &[bool], bits: u32) -> SlopedProgram {
        let mut program = self.clone();
        for (node, &is_first) in program.nodes.iter_mut().filter(|node| matches!(node, Node::Either(..))).zip(firsts) {
            let chosen = node.operands().nth(usize::from(!is_first)).expect("there are two alternatives");
            *node = Node::Sum(Sum::term(1, chosen));
        }
        program.prune();
        let (mut graph, mut places) = (Graph::default(), Vec::new());
        let (mut radii, mut limits) = (BTreeMap::new(), Vec::new());
        for (index, mut node) in std::mem::take(&mut program.nodes).into_iter().enumerate() {
            node.renumber(&places);
            let place = match node {
                Node::Call(Primitive::Tail(tail), argument) => {
                    let (coefficients, error) = tail.polynomial(bits);
                    let sum = graph.polynomial(&coefficients, argument);
                    limits.push((argument, tail.reach()));
                    radii.insert(graph.nodes.len(), error.to_rational());
                    graph.push(Node::Sum(sum))
                }
                Node::Call(..) => graph.intern(node),
                _ => graph.push(node),
            };
            radii.extend(program.radii.remove(&index).map(|radius| (place, radius)));
            places.push(place);
        }
        program.renumber_roots(&places);
        let mut equations: Vec<usize> = program.sums().map(|sum| graph.push(Node::Sum(sum.clone()))).collect();
        let outputs = equations.split_off(program.dim());
        // No node of a derivative may be one of the program's own, for those count as exact in it.
        let (needed, mut graph) = (graph.nodes.len(), Graph::of(&graph.nodes));
        let slopes = graph.slopes();
        SlopedProgram { nodes: graph.nodes, needed, equations, outputs, slopes, radii, limits }
    }
}
