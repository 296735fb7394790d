//! Taylor coefficients in floating point, for guesses.

use std::ops::Range;

use super::circuit::{Circuit, Gate};
use super::real::Real;
use super::{Halt, Pulse};

/// The zeros after order 0 of a reversed series, which let a dot product end on a whole group.
const PADDING: usize = 3;

/// A sum: its constant, and where its terms stand.
#[derive(Debug)]
struct Row<R> {
    constant: R,
    terms: Range<usize>,
}

/// The series of every node of a circuit, in the arithmetic `R`.
#[derive(Debug)]
pub struct Taylor<R> {
    /// The sums among the gates, and then the equations.
    rows: Vec<Row<R>>,
    terms: Vec<(R, usize)>,
    /// Each node, and then each equation, at the order in hand.
    latest: Vec<R>,
    forward: Vec<R>,
    reversed: Vec<R>,
    stride: usize,
    order: usize,
}

impl<R: Real> Taylor<R> {
    pub fn new(circuit: &Circuit) -> Self {
        let (mut rows, mut terms) = (Vec::new(), Vec::new());
        for linear in circuit.linears() {
            let start = terms.len();
            let rounded = linear.terms.iter().map(|(c, node)| (R::from_wide(c.near.guess()), *node));
            terms.extend(rounded);
            rows.push(Row { constant: R::from_wide(linear.constant.near.guess()), terms: start..terms.len() });
        }
        Self {
            rows,
            terms,
            latest: vec![R::ZERO; circuit.nodes() + circuit.dim()],
            forward: Vec::new(),
            reversed: Vec::new(),
            stride: 0,
            order: 0,
        }
    }

    #[inline(always)]
    fn sum(&self, row: usize, k: usize) -> R {
        let row = &self.rows[row];
        let start = if k == 0 { row.constant } else { R::ZERO };
        let terms = self.terms[row.terms.clone()].iter();
        terms.fold(start, |sum, &(c, node)| sum + c * self.latest[node])
    }

    /// Evaluates every node and equation at `state`, and tells how many bits the worst sum lost
    /// to cancellation.
    #[inline(always)]
    pub fn evaluate(&mut self, circuit: &Circuit, state: impl Iterator<Item = R>) -> f64 {
        for (slot, value) in self.latest.iter_mut().zip(state) {
            *slot = value;
        }
        let (mut lost, mut row) = (0.0_f64, 0);
        let mut sum = |this: &Self| {
            let terms = this.terms[this.rows[row].terms.clone()].iter();
            let heights = terms.map(|&(c, node)| (c * this.latest[node]).height());
            let sum = this.sum(row, 0);
            lost = lost.max(heights.fold(f64::NEG_INFINITY, f64::max) - sum.height());
            row += 1;
            sum
        };
        for (node, gate) in circuit.gates() {
            self.latest[node] = match *gate {
                Gate::Sum(_) => sum(self),
                Gate::Product(a, b) => self.latest[a] * self.latest[b],
            };
        }
        for i in 0..circuit.dim() {
            self.latest[circuit.nodes() + i] = sum(self);
        }
        lost
    }

    /// Replaces what [`Taylor::evaluate`] found by better values.
    pub fn correct(&mut self, values: impl Iterator<Item = R>) {
        for (slot, value) in self.latest.iter_mut().zip(values) {
            *slot = value;
        }
    }

    #[inline(always)]
    fn keep(&mut self, node: usize, k: usize, value: R) {
        self.latest[node] = value;
        self.forward[node * self.stride + k] = value;
        self.reversed[(node + 1) * self.stride - PADDING - 1 - k] = value;
    }

    /// Expands the evaluated point to `order`, with time in units of `step`.
    #[inline(always)]
    pub fn expand(&mut self, circuit: &Circuit, step: R, order: usize, pulse: &mut impl Pulse) -> Result<(), Halt> {
        let (dim, nodes) = (circuit.dim(), circuit.nodes());
        if self.stride <= order + PADDING {
            self.stride = (order + PADDING + 1).next_multiple_of(8);
            self.forward = vec![R::ZERO; nodes * self.stride];
            self.reversed.clone_from(&self.forward);
        }
        // An overflow left from an earlier series would spoil the padding.
        self.forward.fill(R::ZERO);
        self.order = order;
        for node in circuit.kept() {
            self.keep(node, 0, self.latest[node]);
        }
        for k in 1..=order {
            let factor = step.times(1.0 / k as f64);
            for i in 0..dim {
                self.keep(i, k, self.latest[nodes + i] * factor);
            }
            let (mut row, count) = (0, (k + 1).next_multiple_of(4));
            for (node, gate) in circuit.gates() {
                if let Gate::Product(a, b) = *gate {
                    let left = &self.forward[a * self.stride..][..count];
                    let right = &self.reversed[(b + 1) * self.stride - PADDING - 1 - k..][..count];
                    self.latest[node] = R::dot(left, right);
                } else {
                    self.keep(node, k, self.sum(row, k));
                    row += 1;
                }
            }
            for i in 0..dim {
                self.latest[nodes + i] = self.sum(row + i, k);
            }
            pulse.beat(nodes * count + self.terms.len())?;
        }
        Ok(())
    }

    /// The coefficients of a kept node.
    #[inline(always)]
    pub fn coefficients(&self, node: usize) -> &[R] {
        &self.forward[node * self.stride..][..=self.order]
    }
}
