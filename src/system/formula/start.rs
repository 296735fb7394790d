//! The initial values as a program in the uncertain inputs.

use super::normal_form::{Base, Formulas, Point, Powers, WHOLE, within};
use crate::number::{AffineForm, Ball, Function, Primitive};
use crate::system::program::{Graph, Node, Output, Program, Sum, joined};
use rug::Rational;
use std::collections::{BTreeMap, HashMap};

/// A form counts as affine if each slope is known to `AFFINE_BITS`.
const AFFINE_BITS: u32 = 56;
/// The formulas that are not affine may nest `MOST_DEPTH` deep, and have `MOST_PARTS` parts in all, for each is
/// evaluated on its own; their values may take `MOST_BYTES`.
const MOST_DEPTH: usize = 64;
const MOST_PARTS: usize = 4096;
const MOST_BYTES: usize = 1 << 26;

/// Makes a program with one constant variable in [-1, 1] for each of some inputs, and one output for each value.
pub struct StartProgram {
    graph: Graph,
    /// The variable of each input. What any other input adds is in the radius of a constant.
    variables: BTreeMap<usize, usize>,
    radii: BTreeMap<usize, Rational>,
    outputs: Vec<Output>,
    parts: usize,
}

/// The formulas of one value.
struct Source<'a> {
    formulas: &'a Formulas,
    point: Point<'a>,
    nodes: HashMap<(usize, i64), Option<usize>>,
}

fn is_affine(form: &AffineForm) -> bool {
    form.slopes.values().all(|slope| slope.ball().is_sharp(AFFINE_BITS))
}

impl StartProgram {
    /// There is one variable even if there is no input.
    pub fn new(inputs: &[usize]) -> Self {
        let graph = Graph::of(&vec![Node::Variable; inputs.len().max(1)]);
        let variables = inputs.iter().copied().zip(0..).collect();
        Self { graph, variables, radii: BTreeMap::new(), outputs: Vec::new(), parts: 0 }
    }

    /// Adds a value, given as a form and, if it has one, as a product of powers of formulas at a point.
    pub fn add(&mut self, form: &AffineForm, formula: Option<(&Formulas, &Powers, Point)>) {
        let exact = formula.filter(|_| !is_affine(form)).and_then(|(formulas, powers, point)| {
            self.monomial(&mut Source { formulas, point, nodes: HashMap::new() }, powers, 0)
        });
        let node = exact.unwrap_or_else(|| self.affine(form));
        self.outputs.push(Output { value: Sum::term(1, node), rate: Sum::default() });
    }

    pub fn finish(self) -> Program {
        let equations = vec![Sum::default(); self.variables.len().max(1)];
        Program { nodes: self.graph.nodes, equations, outputs: self.outputs, radii: self.radii, ..Program::default() }
    }

    fn affine(&mut self, form: &AffineForm) -> usize {
        let (mut centre, mut terms): (Ball, _) = (form.centre.ball(), Vec::new());
        for (input, slope) in &form.slopes {
            let slope = slope.ball();
            centre = match self.variables.get(input).filter(|_| !slope.exact_mid().is_zero()) {
                Some(&variable) => {
                    terms.push((slope.exact_mid().clone(), variable));
                    centre.widened(slope.exact_radius())
                }
                None => centre.widened(&slope.size()),
            };
        }
        let constant = self.graph.push(Node::Sum(Sum::constant(centre.exact_mid().clone())));
        self.radii.insert(constant, centre.exact_radius().clone());
        terms.push((1.into(), constant));
        self.graph.push(Node::Sum(Sum { constant: Rational::new(), terms }))
    }

    fn monomial(&mut self, source: &mut Source, powers: &Powers, depth: usize) -> Option<usize> {
        let factors = powers.iter().map(|&factor| self.power(source, factor, depth + 1)).collect::<Option<Vec<_>>>()?;
        factors.into_iter().reduce(|a, b| self.graph.product(a, b))
    }

    /// A base to so many twelfths. Where it has no program, it is its mean-value form.
    fn power(&mut self, source: &mut Source, factor: (usize, i64), depth: usize) -> Option<usize> {
        if let Some(&node) = source.nodes.get(&factor) {
            return node;
        }
        self.parts += 1;
        if depth > MOST_DEPTH || self.parts > MOST_PARTS {
            return None;
        }
        let forms = source.formulas.evaluate(&[vec![factor]], |_| false, source.point, within(MOST_BYTES));
        let form = forms.ok().and_then(Result::ok).and_then(|mut forms| forms.pop());
        let exact = form.as_ref().is_none_or(|form| !is_affine(form)).then(|| self.exactly(source, factor, depth));
        let node = exact.flatten().or_else(|| Some(self.affine(&form?)));
        source.nodes.insert(factor, node);
        node
    }

    fn exactly(&mut self, source: &mut Source, (base, twelfths): (usize, i64), depth: usize) -> Option<usize> {
        let formulas = source.formulas;
        let mut operand = |base: usize| self.power(source, (base, WHOLE), depth + 1);
        if twelfths != WHOLE {
            // With `w = u^(-1/q)`, the power is `u^n · w^k`.
            let (u, n) = (operand(base)?, (twelfths.max(0) + WHOLE - 1) / WHOLE);
            let q = [1, 2, 3, 4, 6].into_iter().find(|q| twelfths % (WHOLE / q) == 0).unwrap_or(WHOLE);
            let k = (n * WHOLE - twelfths) / (WHOLE / q);
            let whole = (n > 0).then(|| self.graph.power(u, n as usize));
            let root = (k > 0).then(|| self.graph.intern(Node::Call(Primitive::Root(q as u8), u)));
            let root = root.map(|root| self.graph.power(root, k as usize));
            return whole.into_iter().chain(root).reduce(|a, b| self.graph.product(a, b));
        }
        let node = match formulas.bases[base] {
            Base::Call(Function::Gamma, _) | Base::Input | Base::Pi | Base::Uncertain { .. } => {
                return None;
            }
            Base::Call(function, argument) => Node::Call(Primitive::Function(function), operand(argument)?),
            Base::Tail(tail, argument) => Node::Call(Primitive::Tail(tail), operand(argument)?),
            Base::Either(first, second) => Node::Either(operand(first)?, operand(second)?),
            Base::Bracket(ref sum) => {
                let term = |(c, number): &(Rational, usize)| {
                    Some((c.clone(), self.monomial(source, &formulas.monomials[*number], depth)?))
                };
                let terms = sum.terms.iter().map(term).collect::<Option<Vec<_>>>()?;
                Node::Sum(joined(sum.constant.clone(), terms))
            }
        };
        Some(self.graph.intern(node))
    }
}
