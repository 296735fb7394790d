//! The logarithmic derivative `a'/a` of a node, where the division leaves a polynomial.
//!
//! A root or a logarithm of `x` with `x' = x·g` changes at a rate that has `g` in it, and not `x'·(1/x)`. The two factors of
//! that would grow and decay exponentially, and a step would have to be short for the bounds on their product.

use super::graph::{Graph, combination, joined};
use crate::number::{Function, Primitive};
use crate::system::program::node::{Node, Sum};
use rug::Rational;

/// The search looks at so many nodes at most, which bounds its depth too.
const VISITS: usize = 256;

struct Search<'a> {
    graph: &'a mut Graph,
    equations: &'a [Sum],
    visits: usize,
}

impl Search<'_> {
    fn visit(&mut self, node: usize) -> Option<Node> {
        let operands = self.graph.nodes[node].operands().take(VISITS).count();
        self.visits = self.visits.checked_sub(1 + operands)?;
        Some(self.graph.nodes[node].clone())
    }

    /// `sum / variable`.
    fn divide_sum(&mut self, sum: &Sum, variable: usize) -> Option<Sum> {
        let mut parts = Vec::new();
        for (c, node) in sum.constant.is_zero().then_some(&sum.terms)? {
            parts.push((c.clone(), self.divide(*node, variable)?));
        }
        Some(self.collapsed(parts))
    }

    /// `node / variable`.
    fn divide(&mut self, node: usize, variable: usize) -> Option<Sum> {
        match self.visit(node)? {
            _ if node == variable => Some(Sum::constant(1.into())),
            Node::Sum(sum) => self.divide_sum(&sum, variable),
            Node::Product(a, b) => {
                let mut pairs = [(a, b), (b, a)].into_iter();
                let (quotient, other) = pairs.find_map(|(a, b)| Some((self.divide(a, variable)?, b)))?;
                Some(joined(Rational::new(), self.graph.times((1.into(), other), &quotient)))
            }
            _ => None,
        }
    }

    /// `node' / node`.
    fn relative_rate(&mut self, node: usize) -> Option<Sum> {
        let parts = match self.visit(node)? {
            Node::Variable => return self.divide_sum(self.equations.get(node)?, node),
            Node::Sum(sum) if sum.terms.is_empty() => Vec::new(),
            Node::Sum(sum) if sum.terms.len() == 1 && sum.constant.is_zero() => {
                return self.relative_rate(sum.terms[0].1);
            }
            Node::Product(a, b) if a == b => vec![(2.into(), self.relative_rate(a)?)],
            Node::Product(a, b) => vec![(1.into(), self.relative_rate(a)?), (1.into(), self.relative_rate(b)?)],
            Node::Call(Primitive::Root(q), a) => vec![((-1, q).into(), self.relative_rate(a)?)],
            _ => return None,
        };
        Some(self.collapsed(parts))
    }

    fn collapsed(&mut self, parts: Vec<(Rational, Sum)>) -> Sum {
        self.graph.collapse(combination(parts.iter().map(|(c, sum)| (c, sum))))
    }
}

impl Graph {
    /// `node' / node` along these equations, if it is found.
    pub(super) fn relative_rate(&mut self, equations: &[Sum], node: usize) -> Option<Sum> {
        Search { graph: self, equations, visits: VISITS }.relative_rate(node)
    }

    /// The derivative of a call along these equations, if it is a logarithm or a root and `argument' / argument` is found.
    pub(super) fn rate_of_logarithm_or_root(&mut self, equations: &[Sum], call: usize) -> Option<Sum> {
        let mut search = Search { graph: self, equations, visits: VISITS };
        match search.graph.nodes[call] {
            Node::Call(Primitive::Function(Function::Log), argument) => search.relative_rate(argument),
            Node::Call(Primitive::Root(_), _) => {
                let rate = search.relative_rate(call)?;
                Some(joined(Rational::new(), self.times((1.into(), call), &rate)))
            }
            _ => None,
        }
    }
}
