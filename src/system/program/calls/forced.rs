//! A linear system that is forced by exponentials and waves, such as `y' = cos(t) - y`, as one with constant coefficients.

use super::graph::{Graph, combination, joined};
use crate::number::{AffineError, AffineForm, Ball, Function, Interval, Primitive};
use crate::system::program::node::{Node, Program, Sum, reachable};
use rug::Rational;

/// How a node changes with time.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Motion {
    Constant,
    Uniform,
    /// `v' = c·v` for a constant `c`, so it keeps its sign.
    Exponential,
    Other,
}

impl Program {
    /// Whether each variable has an equation `x' = c·x`.
    fn exponential_variables(&self) -> Vec<bool> {
        // For each node, whether it is constant, and the variable that it is a constant multiple of.
        let (mut is_constant, mut owners) = (Vec::<bool>::new(), Vec::new());
        let owner = |sum: &Sum, owners: &[Option<usize>]| {
            let first = owners[sum.terms.first()?.1];
            first.filter(|_| sum.constant.is_zero() && sum.terms.iter().all(|term| owners[term.1] == first))
        };
        for (index, node) in self.nodes.iter().enumerate() {
            is_constant.push(*node != Node::Variable && node.operands().all(|operand| is_constant[operand]));
            owners.push(match *node {
                Node::Variable => Some(index),
                Node::Sum(ref sum) => owner(sum, &owners),
                Node::Product(a, b) if is_constant[a] || is_constant[b] => owners[a].or(owners[b]),
                _ => None,
            });
        }
        self.equations.iter().enumerate().map(|(i, equation)| owner(equation, &owners) == Some(i)).collect()
    }

    /// The motion of each node, if it [is forced](Self::is_forced).
    fn motions(&self) -> Option<Vec<Motion>> {
        use Function::{Cos, Cosh, Exp, Expm1, Log, Sin, Sinh};
        use Motion::{Constant, Exponential, Other, Uniform};
        let (mut motions, is_exponential) = (Vec::<Motion>::new(), self.exponential_variables());
        for (index, node) in self.nodes.iter().enumerate() {
            let fastest = node.operands().map(|operand| motions[operand]).max().unwrap_or(Constant);
            motions.push(match (node, fastest) {
                (Node::Variable, _) if self.equations[index].terms.is_empty() => Uniform,
                (Node::Variable, _) if is_exponential[index] => Exponential,
                (Node::Variable, _) => Other,
                (Node::Sum(sum), Exponential) if sum.terms.len() > 1 || !sum.constant.is_zero() => Other,
                (Node::Sum(_), _) => fastest,
                (&Node::Product(a, b), _) if motions[a].min(motions[b]) == Constant => fastest,
                (&Node::Product(a, b), Exponential) if motions[a] == motions[b] => Exponential,
                (Node::Call(Primitive::Root(_), _), Exponential) => Exponential,
                (Node::Call(Primitive::Function(Log), _), Exponential) => Uniform,
                (Node::Call(Primitive::Function(Exp | Expm1 | Sin | Cos | Sinh | Cosh), _), Constant | Uniform) => {
                    Other
                }
                _ => return None,
            });
        }
        self.outputs.is_empty().then_some(motions)
    }

    /// Whether it is affine in its variables and in nodes that each solve a linear equation: waves and exponentials
    /// of what moves uniformly, and products, roots and logarithms of variables with `x' = c·x`.
    pub fn is_forced(&self) -> bool {
        self.motions().is_some()
    }

    /// The affine system that has such nodes as more variables, and the start of those; `None` unless there is one.
    /// `start` has the values of the variables, and `bits` is the precision.
    pub fn unforced(&self, start: &[AffineForm], bits: u32) -> Option<(Self, Vec<AffineForm>)> {
        let (program, mut added) = self.without_powers(start, bits)?;
        let (program, calls) = program.without_calls(&[start, &added].concat(), bits)?;
        added.extend(calls);
        added.iter().all(|value| value.check_bounded().is_ok()).then_some((program, added))
    }

    /// Makes variables of the products, roots and logarithms of exponentials that other nodes use. The rest of them
    /// go, for `x^(-1/2)` may overflow where `sqrt(x)` does not. One that has a value at the start always has.
    fn without_powers(&self, start: &[AffineForm], bits: u32) -> Option<(Self, Vec<AffineForm>)> {
        let (motions, mut graph) = (self.motions()?, Graph::of(&self.nodes));
        let is_power = |node: usize| {
            let is_exponential = |operand: usize| motions[operand] == Motion::Exponential;
            matches!(self.nodes[node], Node::Product(..) | Node::Call(..))
                && self.nodes[node].operands().all(is_exponential)
        };
        let powers = || (0..self.nodes.len()).filter(|&node| is_power(node));
        let needed = reachable(&self.nodes, powers(), |_| true);
        let values = self.values(&self.nodes, &needed, start, bits).ok()?;
        // `v'/v` for an exponential, and `v'` for a logarithm.
        let mut rates = vec![Sum::default(); needed.len()];
        for node in (0..needed.len()).filter(|&node| needed[node]) {
            let factor = match self.nodes[node] {
                Node::Variable if motions[node] == Motion::Exponential => {
                    rates[node] = graph.relative_rate(&self.equations, node)?;
                    continue;
                }
                Node::Call(Primitive::Root(q), _) => Rational::from((-1, q)),
                _ if motions[node] == Motion::Exponential || is_power(node) => 1.into(),
                _ => continue,
            };
            let operands: Vec<_> = self.nodes[node].operands().map(|operand| (&factor, &rates[operand])).collect();
            rates[node] = graph.collapse(combination(operands.into_iter()));
        }
        let roots = self.sums().flat_map(|sum| &sum.terms).map(|term| term.1);
        let used = reachable(&self.nodes, roots, |node| !is_power(node));
        let (kept, mut equations) = (powers().filter(|&node| used[node]).collect::<Vec<_>>(), self.equations.clone());
        equations.extend(kept.iter().map(|&node| match motions[node] {
            Motion::Exponential => joined(Rational::new(), graph.times((1.into(), node), &rates[node])),
            _ => rates[node].clone(),
        }));
        let mut program = Self { nodes: graph.nodes, equations, radii: self.radii.clone(), ..Self::default() };
        program.make_variables((0..self.dim()).chain(kept.iter().copied()).collect(), []);
        Some((program, kept.iter().map(|&node| values[node].clone()).collect()))
    }

    /// Makes a variable of each wave and exponential.
    fn without_calls(&self, start: &[AffineForm], bits: u32) -> Option<(Self, Vec<AffineForm>)> {
        let mut graph = Graph::of(&self.nodes);
        let (slopes, mut equations) = (graph.slopes(), self.equations.clone());
        let needed = reachable(&graph.nodes, slopes.keys().copied(), |_| true);
        let values = self.values(&graph.nodes, &needed, start, bits).ok()?;
        let mut rates = graph.rates(&mut equations, &slopes, &needed);
        equations.extend(slopes.keys().map(|&call| std::mem::take(&mut rates[call])));
        let mut program = Self { nodes: graph.nodes, equations, radii: self.radii.clone(), ..Self::default() };
        program.make_variables((0..self.dim()).chain(slopes.keys().copied()).collect(), []);
        Some((program, slopes.keys().map(|&call| values[call].clone()).collect()))
    }

    /// The value of each `needed` one of these nodes, which begin with its own.
    fn values(
        &self,
        nodes: &[Node],
        needed: &[bool],
        start: &[AffineForm],
        bits: u32,
    ) -> Result<Vec<AffineForm>, AffineError> {
        let mut values = start.to_vec();
        for (index, node) in nodes.iter().enumerate().skip(start.len()) {
            let total = |sum: &Sum| {
                let add = |total: AffineForm, (c, node): &(Rational, usize)| {
                    total.add(&values[*node].mul(&c.clone().into(), bits)?, bits)
                };
                sum.terms.iter().try_fold(sum.constant.clone().into(), add)
            };
            values.push(match (node, self.radii.get(&index)) {
                _ if !needed[index] => Interval::integer(0).into(),
                (Node::Sum(sum), Some(radius)) => Interval::of(&Ball::new(sum.constant.clone(), radius.clone()), bits)
                    .map_err(AffineError::AtCentre)?
                    .into(),
                (Node::Sum(sum), None) => total(sum)?,
                (&Node::Product(a, b), _) => values[a].mul(&values[b], bits)?,
                (&Node::Call(Primitive::Function(function), a), _) => values[a].apply(function, bits)?,
                (&Node::Call(Primitive::Root(q), a), _) => values[a].power(&(-1, q).into(), bits)?,
                _ => unreachable!("a forced system has no other node"),
            });
        }
        Ok(values)
    }
}
