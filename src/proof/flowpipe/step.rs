//! One proved step of a wide set.

use super::bounds::{HUGE, norm, roundings, up};
use super::calls::{self, CallBounds, Cause, Obstacle};
use super::model::BoxModel;
use super::remainder::{Measured, Remainder};
use super::segment::Segment;
use super::set::WideSet;
use super::sizes::{Norms, Sizes};
use crate::number::Mag;
use crate::proof::set::ellipsoid::Ellipsoid;
use crate::proof::step::Frame;
use crate::series::{Basis, DoubleCircuit, Expansion, Interrupt, Interrupted, MOST_ORDER, Operation, Orders, Start};

/// The guesses that a step is made by.
#[derive(Clone, Copy, Debug)]
pub struct StepPlan<'a> {
    /// The time gone at its start and at its end, which is later.
    pub times: [f64; 2],
    pub is_backward: bool,
    pub orders: &'a Orders,
    /// A positive unit for the error of each variable.
    pub scales: &'a [f64],
}

/// The working memory of steps.
#[derive(Debug, Default)]
pub struct Prover {
    expansion: Expansion,
    norms: Norms,
    matrix: Vec<f64>,
    residual: Vec<f64>,
    call_errors: Vec<f64>,
    calls: Vec<CallBounds>,
    remainder: Remainder,
    bytes: usize,
}

/// Every solution from the set exists over the step, and has these models.
#[derive(Clone, Copy)]
pub struct WideStep<'a> {
    prover: &'a Prover,
    pub circuit: &'a DoubleCircuit,
    pub basis: &'a Basis,
    pub plan: StepPlan<'a>,
}

impl Prover {
    /// By how much its memory is to grow, if it needs so many bytes.
    pub fn grow(&mut self, bytes: usize) -> usize {
        let more = bytes.saturating_sub(self.bytes);
        self.bytes += more;
        more
    }

    /// About the size of a node in the step that was last tried.
    pub fn size(&self, node: usize) -> f64 {
        self.norms.sizes.get(node).map_or(1.0, |sizes| sizes.whole)
    }

    /// The set has at most the degree of the plan.
    pub fn step<'a>(
        &'a mut self,
        (circuit, basis): (&'a DoubleCircuit, &'a Basis),
        set: &WideSet,
        plan: StepPlan<'a>,
        interrupt: &mut impl Interrupt,
    ) -> Result<Result<WideStep<'a>, Obstacle>, Interrupted> {
        // Each merge inflates the ellipsoid, and the error of a parameter would never shrink back.
        let scale = |(i, &scale): (usize, &f64)| if circuit.is_uniform(i) { f64::INFINITY } else { scale };
        set.merge(
            &plan.scales.iter().enumerate().map(scale).collect::<Vec<_>>(),
            (&mut self.matrix, &mut self.residual),
            interrupt,
        )?;
        let length = plan.times[1] - plan.times[0];
        let start = Start { polynomials: &set.polynomials, matrix: &self.matrix };
        self.call_errors.resize(circuit.nodes.len(), 0.0);
        let value = |node: usize, function, x| {
            let [value, error] = calls::value(function, x)?;
            self.call_errors[node] = error;
            Some(value)
        };
        let h = if plan.is_backward { -length } else { length };
        if let Err(node) = self.expansion.expand((circuit, basis), start, (h, plan.orders), value) {
            let Operation::Call(call) = circuit.nodes[node] else { unreachable!("only a call may lack a value") };
            return Ok(Err(Obstacle { cause: Cause::Error, argument: Some(call.argument) }));
        }
        if !self.norms.measure((circuit, basis), &self.expansion, plan.orders) {
            return Ok(Err(Obstacle::TOO_LONG));
        }
        calls::bound(circuit, &self.expansion, &self.norms, &self.call_errors, &mut self.calls);
        let measured = Measured { circuit, expansion: &self.expansion, norms: &self.norms, calls: &self.calls, length };
        let proved = self.remainder.enclose(measured, &self.residual);
        Ok(proved.map(|()| WideStep { prover: self, circuit, basis, plan }))
    }
}

impl WideStep<'_> {
    /// The orders that a row has beyond those of the plan.
    fn extra(&self, row: usize) -> usize {
        usize::from(row < self.circuit.dim())
    }

    /// The polynomial in the inputs of each order of a row.
    pub fn orders(&self, row: usize) -> impl DoubleEndedIterator<Item = &[f64]> {
        let (counts, extra) = (&self.plan.orders.by_degree, self.extra(row));
        (0..counts[0] + extra).map(move |k| {
            let degree = counts.partition_point(|count| count + extra > k) - 1;
            &self.prover.expansion.row(row, k).0[..self.basis.len(degree)]
        })
    }

    /// Bounds a row's function less its polynomial and its row of the variational matrix.
    fn remainder(&self, row: usize) -> f64 {
        let remainder = &self.prover.remainder;
        remainder.bounds.get(row).copied().unwrap_or_else(|| remainder.of(self.circuit.rows[row]))
    }

    pub fn sizes(&self, row: usize) -> Sizes {
        self.prover.norms.sizes[self.circuit.rows[row]]
    }

    /// Bounds a row's function less its polynomial.
    pub fn error(&self, row: usize) -> f64 {
        up(self.remainder(row) + self.sizes(row).most_linear + self.sizes(row).top[1])
    }

    /// A row, with the time from 0 to 1.
    pub(super) fn model(&self, row: usize) -> BoxModel {
        BoxModel { orders: self.orders(row).map(<[f64]>::to_vec).collect(), remainder: self.error(row) }
    }

    pub fn segment(&self) -> Segment {
        let rows = (0..self.circuit.rows.len()).map(|row| self.model(row).trimmed(self.basis)).collect();
        Segment { start: self.plan.times[0], end: self.plan.times[1], rows }
    }

    /// The set of some rows at the time `s` in [0, 1], and then of some constants, each with its error.
    pub fn set_at(&self, s: f64, rows: impl Iterator<Item = usize> + Clone, constants: &[[f64; 2]]) -> WideSet {
        let dim = rows.clone().count() + constants.len();
        let (mut polynomials, mut frame, mut residual) = (Vec::new(), Frame::zero(dim), Vec::new());
        let horner = |orders: &mut dyn DoubleEndedIterator<Item = &[f64]>| {
            let (mut sum, mut later, mut first, mut count) = (Vec::new(), 0.0, 0.0, 0);
            for order in orders.rev() {
                sum.resize(order.len(), 0.0);
                sum.iter_mut().zip(order).for_each(|(sum, term)| *sum = *sum * s + term);
                (later, first, count) = (later + first, norm(order), count + 1);
            }
            (sum, f64::min(later, roundings(1) * first) + roundings(2 * count + 2) * later)
        };
        for (i, row) in rows.enumerate() {
            let (polynomial, rounding) = horner(&mut self.orders(row));
            let orders = 0..self.plan.orders.variational + self.extra(row);
            let (columns, more) = horner(&mut orders.map(|k| self.prover.expansion.row(row, k).1));
            let (kept, rest) = columns[..self.circuit.dim()].split_at(self.circuit.dim().min(dim));
            frame.row_mut(i)[..kept.len()].copy_from_slice(kept);
            residual.push(Mag::new(up(self.remainder(row) + rounding + more + norm(rest))));
            polynomials.push(polynomial);
        }
        for &[value, error] in constants {
            polynomials.push([value].into_iter().chain(self.basis.block(0).skip(1).map(|_| 0.0)).collect());
            residual.push(Mag::new(error));
        }
        WideSet { polynomials, error: Ellipsoid { frame, residual } }
    }

    /// For each degree and order, about how much its terms in all nodes add to some rows, each with a weight.
    pub fn terms(&self, rows: impl Iterator<Item = (usize, f64)>) -> Vec<[f64; MOST_ORDER]> {
        let (circuit, length) = (self.circuit, self.plan.times[1] - self.plan.times[0]);
        let (mut weights, mut terms) =
            (vec![0.0; circuit.needed], vec![[0.0; MOST_ORDER]; self.plan.orders.by_degree.len()]);
        for (row, weight) in rows {
            match circuit.equations.get(row) {
                Some(&node) => weights[node] += weight * length,
                None => weights[circuit.rows[row]] += weight,
            }
        }
        self.prover.remainder.pull_back(circuit, &mut weights);
        let truncated =
            weights.iter().enumerate().filter(|node| !matches!(circuit.nodes[node.0], Operation::Sum { .. }));
        for (node, weight) in truncated {
            for (degree, (terms, &count)) in terms.iter_mut().zip(&self.plan.orders.by_degree).enumerate() {
                let norms = &self.prover.expansion.norms(node, degree)[..count];
                terms.iter_mut().zip(norms).for_each(|(term, norm)| *term += weight * norm);
            }
        }
        terms
    }

    /// About what each row gains from dropped orders, from dropped degrees, and from the error times the spread.
    pub fn losses(&self) -> Vec<[f64; 3]> {
        let (parts, length) = (self.prover.remainder.parts(self.circuit), self.plan.times[1] - self.plan.times[0]);
        let variables = self.circuit.equations.iter().map(|&node| parts[node].map(|part| part * length));
        variables.chain(self.circuit.rows[self.circuit.dim()..].iter().map(|&node| parts[node])).collect()
    }

    /// About the most that flows into each variable in so many steps, from amounts in all of them, along any one number of
    /// couplings.
    pub fn inflow(&self, amounts: &[f64], steps: f64) -> Vec<f64> {
        let (time, mut term) = (steps * (self.plan.times[1] - self.plan.times[0]), amounts.to_vec());
        let mut most = vec![0.0; amounts.len()];
        for k in 1..amounts.len() {
            term = self.prover.remainder.couple(self.circuit, &term);
            term.iter_mut().for_each(|term| *term = (*term * time / k as f64).min(HUGE));
            if term.iter().zip(&most).all(|(term, most)| term <= most) {
                break;
            }
            most.iter_mut().zip(&term).for_each(|(most, &term)| *most = term.max(*most));
        }
        most
    }

    /// About the spectral radius of `|h·Df|`.
    pub fn rate(&self) -> f64 {
        self.prover.remainder.rate(self.circuit, self.plan.scales) * (self.plan.times[1] - self.plan.times[0])
    }
}

impl WideSet {
    /// A model of each variable, which does not depend on the time.
    pub fn models(&self, basis: &Basis) -> Vec<BoxModel> {
        let model = |(i, polynomial): (usize, &Vec<f64>)| {
            BoxModel { orders: vec![polynomial.clone()], remainder: up(self.error(i)) }.trimmed(basis)
        };
        self.polynomials.iter().enumerate().map(model).collect()
    }
}
