//! A program with its constants rounded to doubles.

use crate::number::{Mag, Primitive, pow2};
use crate::system::{Node, SlopedProgram, Sum};
use rug::Rational;

/// A coefficient lies between `2^±RANGE`, and a constant below.
const RANGE: i64 = 200;

/// A function of the node `argument`, whose derivative is `coefficient` times the node `slope`.
#[derive(Clone, Copy, Debug)]
pub struct Call {
    pub function: Primitive,
    pub argument: usize,
    pub coefficient: f64,
    /// It may come later in the circuit.
    pub slope: usize,
}

/// How a node follows from others. Each double is within two roundings of the true number.
#[derive(Clone, Debug)]
pub enum Operation {
    Variable,
    /// The true value is within `radius` of the sum.
    Sum {
        constant: f64,
        radius: f64,
        terms: Vec<(f64, usize)>,
    },
    Product(usize, usize),
    Call(Call),
}

#[derive(Debug)]
pub struct DoubleCircuit {
    /// The variables come first. Those from `needed` on serve only the slopes of calls.
    pub nodes: Vec<Operation>,
    pub needed: usize,
    /// The node of each variable's derivative.
    pub equations: Vec<usize>,
    /// The nodes whose polynomials are kept: the variables, and then the value and the rate of each output.
    pub rows: Vec<usize>,
    /// The circuit holds only while each of these nodes is at most so large.
    pub limits: Vec<(usize, f64)>,
    /// The nodes that products read as factors, each with whether its terms are multiplied by their degrees.
    pub(super) factors: Vec<(usize, bool)>,
    /// For a product or a call, the places of its two operands in that list.
    pub(super) operands: Vec<[usize; 2]>,
}

fn coefficient(c: &Rational) -> Option<f64> {
    Some(c.to_f64()).filter(|c| (pow2(-RANGE)..pow2(RANGE)).contains(&c.abs()))
}

fn sum(sum: &Sum, radius: Option<&Rational>, places: &[usize]) -> Option<Operation> {
    let constant = Some(sum.constant.to_f64()).filter(|c| c.abs() < pow2(RANGE))?;
    let terms = sum.terms.iter().map(|(c, node)| Some((coefficient(c)?, places[*node]))).collect::<Option<_>>()?;
    Some(Operation::Sum { constant, radius: radius.map_or(0.0, |radius| Mag::of(radius).to_f64()), terms })
}

impl DoubleCircuit {
    /// `None` if a constant is out of range.
    pub fn new(program: &SlopedProgram) -> Option<Self> {
        let (mut nodes, mut places, mut needed) = (Vec::new(), Vec::new(), 0);
        for (index, node) in program.nodes.iter().enumerate() {
            let radius = program.radii.get(&index);
            let operation = match *node {
                Node::Variable => Operation::Variable,
                // A copy needs no node. One that a slope makes of another node counts as exact, as that does.
                Node::Sum(Sum { ref constant, ref terms })
                    if radius.is_none() && constant.is_zero() && terms.len() == 1 && terms[0].0 == 1 =>
                {
                    places.push(places[terms[0].1]);
                    continue;
                }
                Node::Sum(ref terms) => sum(terms, radius, &places)?,
                Node::Product(a, b) => Operation::Product(places[a], places[b]),
                Node::Call(function, argument) => {
                    let (factor, slope) = &program.slopes[&index];
                    let (argument, coefficient) = (places[argument], coefficient(factor)?);
                    Operation::Call(Call { function, argument, coefficient, slope: *slope })
                }
                Node::Either(..) => unreachable!("the alternatives are resolved"),
            };
            places.push(nodes.len());
            nodes.push(operation);
            needed += usize::from(index < program.needed);
        }
        let (mut factors, mut known) = (Vec::new(), vec![[None; 2]; nodes.len()]);
        let mut factor = |node: usize, is_weighted: bool| {
            *known[node][usize::from(is_weighted)].get_or_insert_with(|| {
                factors.push((node, is_weighted));
                factors.len() - 1
            })
        };
        let operands = nodes.iter_mut().map(|node| match node {
            Operation::Product(a, b) => [factor(*a, false), factor(*b, false)],
            Operation::Call(call) => {
                call.slope = places[call.slope];
                [factor(call.argument, true), factor(call.slope, false)]
            }
            _ => [0; 2],
        });
        let operands = operands.collect();
        let equations: Vec<usize> = program.equations.iter().map(|&node| places[node]).collect();
        let rows = (0..equations.len()).chain(program.outputs.iter().map(|&node| places[node])).collect();
        let limits = program.limits.iter().map(|&(node, most)| (places[node], most)).collect();
        Some(Self { nodes, needed, equations, rows, limits, factors, operands })
    }

    pub fn dim(&self) -> usize {
        self.equations.len()
    }

    /// Whether the derivative of a variable is a constant, as for a parameter and the time.
    pub fn is_uniform(&self, variable: usize) -> bool {
        matches!(&self.nodes[self.equations[variable]], Operation::Sum { terms, .. } if terms.is_empty())
    }

    /// Each call, with its node.
    pub fn calls(&self) -> impl Iterator<Item = (usize, Call)> {
        self.nodes.iter().enumerate().filter_map(|node| match *node.1 {
            Operation::Call(call) => Some((node.0, call)),
            _ => None,
        })
    }
}
