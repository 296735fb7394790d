//! A program under construction, with the derivatives of its calls and of their arguments.

use crate::number::limits::length;
use crate::number::{Function, Primitive};
use crate::system::program::node::{Node, Sum};
use rug::Rational;
use std::collections::{BTreeMap, HashMap};

/// A coefficient of more than `SHORT_BITS` bits goes into a node, so that none grows along a chain of calls.
const SHORT_BITS: u64 = 128;

/// Nodes, of which equal ones are shared.
#[derive(Default)]
pub struct Graph {
    pub nodes: Vec<Node>,
    known: HashMap<Node, usize>,
}

/// Joins the terms of each node, and leaves out what cancels.
pub fn joined(constant: Rational, terms: impl IntoIterator<Item = (Rational, usize)>) -> Sum {
    let mut sums = BTreeMap::<usize, Rational>::new();
    terms.into_iter().for_each(|(c, node)| *sums.entry(node).or_default() += c);
    Sum { constant, terms: sums.into_iter().filter(|sum| !sum.1.is_zero()).map(|(node, c)| (c, node)).collect() }
}

/// `Σ coefficient · sum`.
pub fn combination<'a>(parts: impl Iterator<Item = (&'a Rational, &'a Sum)> + Clone) -> Sum {
    let constants = parts.clone().map(|(c, sum)| Rational::from(c * &sum.constant));
    joined(constants.sum(), parts.flat_map(|(c, sum)| sum.terms.iter().map(move |term| ((c * &term.0).into(), term.1))))
}

impl Graph {
    /// Begins with these nodes, of which only the calls are shared.
    pub fn of(nodes: &[Node]) -> Self {
        let known = nodes.iter().cloned().zip(0..).filter(|known| matches!(known.0, Node::Call(..))).collect();
        Self { nodes: nodes.to_vec(), known }
    }

    /// Adds a node that no other may stand for.
    pub fn push(&mut self, node: Node) -> usize {
        self.nodes.push(node);
        self.nodes.len() - 1
    }

    pub fn intern(&mut self, node: Node) -> usize {
        *self.known.entry(node).or_insert_with_key(|node| {
            self.nodes.push(node.clone());
            self.nodes.len() - 1
        })
    }

    /// A node with the same value that may be a factor, and whose series is therefore stored.
    pub fn stored(&mut self, node: usize) -> usize {
        if matches!(self.nodes[node], Node::Product(..)) { self.intern(Node::Sum(Sum::term(1, node))) } else { node }
    }

    pub fn product(&mut self, a: usize, b: usize) -> usize {
        let (a, b) = (self.stored(a), self.stored(b));
        self.intern(Node::Product(a.min(b), a.max(b)))
    }

    /// `exponent` is positive.
    pub fn power(&mut self, node: usize, exponent: usize) -> usize {
        if exponent == 1 {
            return node;
        }
        let part = self.power(node, if exponent % 2 == 1 { exponent - 1 } else { exponent / 2 });
        self.product(part, if exponent % 2 == 1 { node } else { part })
    }

    /// `Σ coefficients[j] · node^j`, with about twice the square root of its degree in products (Paterson and Stockmeyer).
    pub fn polynomial(&mut self, coefficients: &[Rational], node: usize) -> Sum {
        let (block, mut higher) = (coefficients.len().isqrt().max(1).next_multiple_of(2), None);
        for coefficients in coefficients.chunks(block).rev() {
            let mut terms = Vec::new();
            for (j, c) in coefficients.iter().enumerate().skip(1).filter(|term| !term.1.is_zero()) {
                terms.push((c.clone(), self.power(node, j)));
            }
            if let Some(higher) = higher.filter(|sum| *sum != Sum::default()) {
                let (higher, power) = (self.push(Node::Sum(higher)), self.power(node, block));
                terms.push((1.into(), self.product(higher, power)));
            }
            higher = Some(joined(coefficients[0].clone(), terms));
        }
        higher.unwrap_or_default()
    }

    /// The derivative of a call by its argument, as a rational number times a node.
    fn slope(&mut self, call: usize) -> (Rational, usize) {
        let Node::Call(primitive, argument) = self.nodes[call] else { unreachable!("only a call has a slope") };
        let function = match primitive {
            Primitive::Function(function) => function,
            Primitive::Root(q) => return ((-1, q).into(), self.power(call, usize::from(q) + 1)),
            Primitive::Bell => return (1.into(), call),
            Primitive::Tail(_) => unreachable!("a tail is replaced by its polynomial"),
        };
        // `constant + sign · node^exponent`, and a call on that.
        let mut binomial = |constant: i32, sign: i32, node: usize, exponent: usize| {
            let power = self.power(node, exponent);
            self.intern(Node::Sum(Sum { constant: constant.into(), ..Sum::term(sign, power) }))
        };
        let (sign, inner, outer) = match function {
            Function::Exp => (1, call, None),
            Function::Expm1 => (1, binomial(1, 1, call, 1), None),
            Function::Tan => (1, binomial(1, 1, call, 2), None),
            Function::Tanh => (1, binomial(1, -1, call, 2), None),
            Function::Sin => (1, argument, Some(Primitive::Function(Function::Cos))),
            Function::Cos => (-1, argument, Some(Primitive::Function(Function::Sin))),
            Function::Sinh => (1, argument, Some(Primitive::Function(Function::Cosh))),
            Function::Cosh => (1, argument, Some(Primitive::Function(Function::Sinh))),
            Function::Log => (1, argument, Some(Primitive::Root(1))),
            Function::Log1p => (1, binomial(1, 1, argument, 1), Some(Primitive::Root(1))),
            Function::Atan => (1, binomial(1, 1, argument, 2), Some(Primitive::Root(1))),
            Function::Asinh => (1, binomial(1, 1, argument, 2), Some(Primitive::Root(2))),
            Function::Asin => (1, binomial(1, -1, argument, 2), Some(Primitive::Root(2))),
            Function::Acos => (-1, binomial(1, -1, argument, 2), Some(Primitive::Root(2))),
            Function::Erf => (1, binomial(0, -1, argument, 2), Some(Primitive::Bell)),
            Function::Erfc => (-1, binomial(0, -1, argument, 2), Some(Primitive::Bell)),
            Function::Gamma => unreachable!("it takes constants only"),
        };
        (sign.into(), outer.map_or(inner, |outer| self.intern(Node::Call(outer, inner))))
    }

    /// The same value as a constant, or as a short multiple of one node.
    pub(super) fn collapse(&mut self, sum: Sum) -> Sum {
        let is_short = match &sum.terms[..] {
            [] => length(&sum.constant) <= SHORT_BITS,
            [(c, _)] => sum.constant.is_zero() && length(c) <= SHORT_BITS,
            _ => false,
        };
        if is_short { sum } else { Sum::term(1, self.intern(Node::Sum(sum))) }
    }

    /// The term `coefficient · node · rate`, for a [collapsed](Self::collapse) rate, unless that is zero.
    pub(super) fn times(&mut self, (coefficient, node): (Rational, usize), rate: &Sum) -> Option<(Rational, usize)> {
        match rate.terms.first() {
            Some((c, other)) => Some((coefficient * c, self.product(node, *other))),
            None => (!rate.constant.is_zero()).then(|| (coefficient * &rate.constant, node)),
        }
    }

    /// Gives every call its derivative by its argument, and so those that these bring in.
    pub fn slopes(&mut self) -> BTreeMap<usize, (Rational, usize)> {
        let (mut slopes, mut node) = (BTreeMap::new(), 0);
        while node < self.nodes.len() {
            if matches!(self.nodes[node], Node::Call(..)) {
                slopes.insert(node, self.slope(node));
            }
            node += 1;
        }
        slopes
    }

    /// The derivative in time of each `needed` node, by the chain rule. An equation that is used becomes a node.
    pub fn rates(
        &mut self,
        equations: &mut [Sum],
        slopes: &BTreeMap<usize, (Rational, usize)>,
        needed: &[bool],
    ) -> Vec<Sum> {
        let mut rates = vec![Sum::default(); needed.len()];
        for node in (0..needed.len()).filter(|&node| needed[node]) {
            let rate = match self.nodes[node] {
                Node::Variable => std::mem::take(&mut equations[node]),
                Node::Sum(ref sum) => combination(sum.terms.iter().map(|(c, j)| (c, &rates[*j]))),
                Node::Product(a, b) => {
                    let terms = [(a, b), (b, a)].map(|(a, b)| self.times((1.into(), a), &rates[b]));
                    joined(Rational::new(), terms.into_iter().flatten())
                }
                Node::Call(_, argument) => self
                    .rate_of_logarithm_or_root(equations, node)
                    .unwrap_or_else(|| joined(Rational::new(), self.times(slopes[&node].clone(), &rates[argument]))),
                Node::Either(..) => unreachable!("the model has no alternatives"),
            };
            rates[node] = self.collapse(rate);
            if let Some(equation) = equations.get_mut(node) {
                equation.clone_from(&rates[node]);
            }
        }
        rates
    }
}
