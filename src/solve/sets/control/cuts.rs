//! Which input to halve, and whether a higher degree would be cheaper.

use crate::number::pow2;
use crate::proof::{Prover, WideSet, WideStep};
use crate::series::{Basis, DoubleCircuit, Operation};

/// Halving counts `HALVING` times, for it also slows the growth of the errors.
const HALVING: f64 = 2.0;

/// The sum of the sizes.
pub fn size(terms: &[f64]) -> f64 {
    terms.iter().map(|term| term.abs()).sum()
}

/// For each input, by how much halving it shrinks some terms.
struct Gains(Vec<f64>);

impl Gains {
    /// For the terms from the place `first` on of some polynomials, each with a weight.
    fn of<'a>(basis: &Basis, polynomials: impl Iterator<Item = (&'a [f64], f64)>, first: usize) -> Self {
        let mut sizes = Vec::new();
        for (polynomial, weight) in polynomials {
            sizes.resize(sizes.len().max(polynomial.len()), 0.0);
            sizes.iter_mut().zip(polynomial).skip(first).for_each(|(size, term)| *size += weight * term.abs());
        }
        let gain = |input: usize| {
            let multiples = basis.multiples(input, sizes.len()).iter();
            multiples.map(|one| (1.0 - pow2(-i64::from(one.exponent))) * sizes[one.index as usize]).sum()
        };
        Self((0..basis.inputs()).map(gain).collect())
    }

    fn best(&self) -> Option<usize> {
        (0..self.0.len()).max_by(|&a, &b| self.0[a].total_cmp(&self.0[b])).filter(|&input| self.0[input] > 0.0)
    }
}

/// The input that has most of the width of a set, with a weight for each variable.
pub fn widest_input(basis: &Basis, set: &WideSet, weights: impl IntoIterator<Item = f64>) -> Option<usize> {
    Gains::of(basis, set.polynomials().iter().map(Vec::as_slice).zip(weights), 0).best()
}

/// The input that a node depends on most, by the sizes in the step that was last tried.
pub fn input_behind(
    node: usize,
    (circuit, basis): (&DoubleCircuit, &Basis),
    prover: &Prover,
    set: &WideSet,
) -> Option<usize> {
    let mut influences = vec![0.0; circuit.nodes.len()];
    influences[node] = 1.0;
    for (index, operation) in circuit.nodes.iter().enumerate().take(node + 1).rev() {
        let own = influences[index];
        let mut pass = |operand: usize, gain: f64| influences[operand] += own * gain;
        match *operation {
            Operation::Variable => {}
            Operation::Sum { ref terms, .. } => terms.iter().for_each(|&(c, operand)| pass(operand, c.abs())),
            Operation::Product(a, b) => [(a, b), (b, a)].into_iter().for_each(|(a, b)| pass(a, prover.size(b))),
            Operation::Call(call) => pass(call.argument, prover.size(call.slope)),
        }
    }
    widest_input(basis, set, influences)
}

/// The input that the highest degree of some rows depends on most, each with a weight. Beside it stands whether one more
/// degree shrinks the dropped terms further than halving it does, for the same growth in work.
pub fn remedy(step: &WideStep, rows: impl Iterator<Item = (usize, f64)> + Clone) -> (Option<usize>, bool) {
    let (basis, degree) = (step.basis, step.plan.orders.degree());
    let polynomials = || rows.clone().flat_map(|(row, weight)| step.orders(row).map(move |order| (order, weight)));
    let [below, top] = [degree - 1, degree].map(|degree| {
        let sizes = polynomials().filter_map(|(order, weight)| Some(weight * size(order.get(basis.block(degree))?)));
        sizes.sum::<f64>()
    });
    let gains = Gains::of(basis, polynomials(), basis.block(degree).start);
    let Some(input) = gains.best() else { return (None, true) };
    let cost = (2 * basis.inputs() + degree + 1) as f64 / (degree + 1) as f64;
    let (by_degree, by_halving) = ((below / top).log(cost), -(1.0 - gains.0[input] / top).log2());
    (Some(input), by_degree > HALVING * by_halving)
}
