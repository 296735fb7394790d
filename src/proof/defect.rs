//! How far a candidate is from solving the equations.

use crate::number::{Mag, Near};
use crate::series::{Circuit, Gate, Series};

/// Bounds, for `0 <= s <= 1`, on every node along the candidate `P`.
///
/// At order `N`, a node's polynomial is its first `N` coefficients.
#[derive(Debug)]
pub struct Defect {
    /// The nodes that are factors of a product.
    factors: Vec<usize>,
    /// For each factor, `Σ_(k >= m) |u_k|` over its polynomial, for `m` from 0 to `N`.
    suffixes: Vec<Mag>,
    order: usize,
    /// The distance of each node from its polynomial.
    pub rests: Vec<Mag>,
    /// The size of each factor, never zero.
    pub sizes: Vec<Mag>,
    /// `|P' - h·f(P)|`, for each variable, never zero.
    pub bounds: Vec<Mag>,
}

/// Bounds the part of `a · b` of degree `N` and above, given the suffix sums of `b`.
///
/// Each dropped term is at most `|a_i| |b_j|`; summing over `j` first leaves one pass over `i`.
#[inline(always)]
fn tail(a: impl Iterator<Item = Near>, suffixes: &[Mag]) -> Mag {
    let pairs = a.skip(1).zip(suffixes[1..suffixes.len() - 1].iter().rev());
    pairs.map(|(a, &suffix)| a.mag() * suffix).sum()
}

impl Defect {
    pub fn new(circuit: &Circuit) -> Self {
        let mut factors = Vec::new();
        for (_, gate) in circuit.gates() {
            if let Gate::Product(a, b) = *gate {
                factors.extend([a, b]);
            }
        }
        factors.sort_unstable();
        factors.dedup();
        Self {
            factors,
            suffixes: Vec::new(),
            order: 0,
            rests: vec![Mag::ZERO; circuit.nodes()],
            sizes: vec![Mag::ZERO; circuit.nodes()],
            bounds: vec![Mag::ZERO; circuit.dim()],
        }
    }

    /// `Σ_(k >= m) |u_k|` over the polynomial of a factor, for `m` from 0 to `N`.
    #[inline(always)]
    pub fn suffixes(&self, node: usize) -> &[Mag] {
        &self.suffixes[node * (self.order + 1)..][..=self.order]
    }

    /// Measures a series of order 1 or more.
    pub fn measure(&mut self, circuit: &Circuit, series: &Series) {
        let (order, shape) = (series.order(), series.shape());
        self.order = order;
        self.suffixes.resize(circuit.nodes() * (order + 1), Mag::ZERO);
        for &node in &self.factors {
            let suffixes = &mut self.suffixes[node * (order + 1)..][..=order];
            let mut sum = Mag::ZERO;
            suffixes[order] = sum;
            for (slot, u) in suffixes.iter_mut().zip(series.coefficients(node).take(order)).rev() {
                sum += u.mag();
                *slot = sum;
            }
        }
        for i in 0..circuit.dim() {
            self.rests[i] = series.coefficient(i, order).mag();
        }
        for (node, gate) in circuit.gates() {
            self.rests[node] = match *gate {
                Gate::Sum(ref sum) => sum.weigh(&self.rests) + series.rounding(node, false),
                Gate::Product(a, b) => {
                    let (left, right) = (self.suffixes(a), self.suffixes(b));
                    let (rest_a, rest_b) = (self.rests[a], self.rests[b]);
                    let inherited = left[0] * rest_b + right[0] * rest_a + rest_a * rest_b;
                    inherited + tail(series.coefficients(a), right) + series.rounding(node, true)
                }
            };
        }
        for &node in &self.factors {
            let unit = Mag::pow2(shape.scales[node] - shape.bits);
            self.sizes[node] = self.suffixes(node)[0] + self.rests[node].max(unit);
        }
        for (i, equation) in circuit.equations.iter().enumerate() {
            let missed = shape.step.length() * equation.weigh(&self.rests);
            self.bounds[i] = missed + series.rounding(i, false);
        }
    }
}
