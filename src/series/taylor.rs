//! Taylor coefficients in floating point, for guesses.

use super::circuit::{Circuit, Gate, Linear};
use super::real::Real;
use super::{Halt, Pulse};

/// The zeros before order 0 of a series, which let a dot product end on a whole group.
const PADDING: usize = 3;

/// How a value follows from the nodes.
#[derive(Debug)]
enum Rule<R> {
    Sum(R, Vec<(R, usize)>),
    Product(usize, usize),
}

/// The series of every node of a circuit, in the arithmetic `R`.
#[derive(Debug)]
pub struct Taylor<R> {
    /// The gates, and then the equations.
    rules: Vec<Rule<R>>,
    terms: usize,
    /// Each node, and then each equation, at the order in hand.
    latest: Vec<R>,
    series: Vec<R>,
    stride: usize,
    order: usize,
}

#[inline(always)]
fn sum<R: Real>(terms: &[(R, usize)], latest: &[R]) -> R {
    terms.iter().fold(R::ZERO, |sum, &(c, node)| sum + latest[node].scale(c))
}

impl<R: Real> Taylor<R> {
    pub fn new(circuit: &Circuit) -> Self {
        let sum = |linear: &Linear| {
            let terms = linear.terms.iter().map(|(c, node)| (R::from_wide(c.near.guess()), *node));
            Rule::Sum(R::from_wide(linear.constant.near.guess()), terms.collect())
        };
        let gates = circuit.gates().map(|(_, gate)| match *gate {
            Gate::Sum(ref linear) => sum(linear),
            Gate::Product(a, b) => Rule::Product(a, b),
        });
        Self {
            rules: gates.chain(circuit.equations.iter().map(sum)).collect(),
            terms: circuit.linears().map(|linear| linear.terms.len()).sum(),
            latest: vec![R::ZERO; circuit.nodes() + circuit.dim()],
            series: Vec::new(),
            stride: 0,
            order: 0,
        }
    }

    /// Evaluates every node and equation at `state`.
    #[inline(always)]
    pub fn evaluate(&mut self, state: impl Iterator<Item = R>) {
        self.correct(state);
        for (at, rule) in (self.latest.len() - self.rules.len()..).zip(&self.rules) {
            self.latest[at] = match *rule {
                Rule::Sum(constant, ref terms) => constant + sum(terms, &self.latest),
                Rule::Product(a, b) => self.latest[a] * self.latest[b],
            };
        }
    }

    /// Whether a sum lost more than `bits` to cancellation at the evaluated point.
    #[inline(always)]
    pub fn cancels(&self, bits: f64) -> bool {
        let values = &self.latest[self.latest.len() - self.rules.len()..];
        self.rules.iter().zip(values).any(|(rule, value)| match rule {
            Rule::Sum(_, terms) => {
                terms.iter().any(|&(c, node)| self.latest[node].scale(c).height() > value.height() + bits)
            }
            Rule::Product(..) => false,
        })
    }

    /// Replaces what [`Taylor::evaluate`] found by better values.
    #[inline(always)]
    pub fn correct(&mut self, values: impl Iterator<Item = R>) {
        for (slot, value) in self.latest.iter_mut().zip(values) {
            *slot = value;
        }
    }

    /// Expands the evaluated point to `order`, with time in units of `step`.
    #[inline(always)]
    pub fn expand(&mut self, step: R, order: usize, pulse: &mut impl Pulse) -> Result<(), Halt> {
        let dim = self.latest.len() - self.rules.len();
        let (nodes, stride) = (self.rules.len(), order + 2 * PADDING + 1);
        (self.order, self.stride) = (order, stride);
        self.series.clear();
        self.series.resize(nodes * stride, R::ZERO);
        let (series, (latest, slopes)) = (&mut self.series[..], self.latest.split_at_mut(nodes));
        let (gates, equations) = self.rules.split_at(nodes - dim);
        for (series, &value) in series.chunks_exact_mut(stride).zip(&*latest) {
            series[PADDING] = value;
        }
        for k in 1..=order {
            let (factor, count) = (step.times(1.0 / k as f64), (k + 1).next_multiple_of(4));
            let mut at = PADDING + k;
            for (value, slope) in latest.iter_mut().zip(&*slopes) {
                *value = slope.scale(factor);
                series[at] = *value;
                at += stride;
            }
            for (node, rule) in (dim..).zip(gates) {
                latest[node] = match *rule {
                    Rule::Sum(_, ref terms) => {
                        series[at] = sum(terms, latest);
                        series[at]
                    }
                    Rule::Product(a, b) => {
                        let (left, right) = (a * stride + PADDING, b * stride + PADDING + k + 1);
                        R::convolve(&series[left..left + count], &series[right - count..right])
                    }
                };
                at += stride;
            }
            for (slope, rule) in slopes.iter_mut().zip(equations) {
                if let Rule::Sum(_, terms) = rule {
                    *slope = sum(terms, latest);
                }
            }
            pulse.beat(nodes * count + self.terms)?;
        }
        Ok(())
    }

    /// The coefficients of a kept node.
    #[inline(always)]
    pub fn coefficients(&self, node: usize) -> &[R] {
        &self.series[node * self.stride + PADDING..][..=self.order]
    }
}
