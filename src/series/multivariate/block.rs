//! The recurrence for a few monomials of one degree, or for columns of the variational matrix.
//!
//! Both solve the variational equation along the solution at the centre. A monomial has a forcing too, from lower degrees.

use super::circuit::{DoubleCircuit, Operation};
use crate::series::simd::{Doubles, Lanes};

/// The series of every node for `WIDTH` vectors of monomials.
pub struct Block<'a, const WIDTH: usize> {
    /// By node, and then by order.
    pub terms: &'a mut [[Lanes; WIDTH]],
    /// The orders of a node. A variable has one more, and that is the distance between nodes.
    pub orders: usize,
}

/// The series at the centre: `stride` terms for each node.
#[derive(Clone, Copy)]
pub struct Centre<'a> {
    pub terms: &'a [f64],
    pub stride: usize,
}

#[inline(always)]
fn add_multiple<V: Doubles, const WIDTH: usize>(sums: &mut [V; WIDTH], factor: f64, terms: &[Lanes; WIDTH]) {
    let factor = V::splat(factor);
    for (sum, term) in sums.iter_mut().zip(terms) {
        *sum = sum.plus_product(factor, V::load(term));
    }
}

impl<const WIDTH: usize> Block<'_, WIDTH> {
    #[inline(always)]
    pub fn series(&self, node: usize) -> &[[Lanes; WIDTH]] {
        &self.terms[node * (self.orders + 1)..][..self.orders + 1]
    }

    #[inline(always)]
    pub fn series_mut(&mut self, node: usize) -> &mut [[Lanes; WIDTH]] {
        &mut self.terms[node * (self.orders + 1)..][..self.orders + 1]
    }

    /// Order `k` of the product of node `a` at the centre and node `b` here.
    #[inline(always)]
    fn convolution<V: Doubles>(&self, centre: Centre, [a, b]: [usize; 2], k: usize) -> [V; WIDTH] {
        let mut sums = [V::splat(0.0); WIDTH];
        let (left, right) = (&centre.terms[a * centre.stride..][..k + 1], &self.series(b)[..k + 1]);
        for (&factor, terms) in left.iter().rev().zip(right) {
            add_multiple(&mut sums, factor, terms);
        }
        sums
    }

    /// Completes the series. The variables hold their starts, and each product and call its forcing: that of a call is
    /// `degree` times too large, and lacks its coefficient. `steps[k]` is `h/(k + 1)`.
    #[inline(always)]
    pub fn solve<V: Doubles>(&mut self, circuit: &DoubleCircuit, centre: Centre, degree: usize, steps: &[f64]) {
        let (stride, share) = (self.orders + 1, 1.0 / degree as f64);
        for (k, &step) in steps[..self.orders].iter().enumerate() {
            for (node, operation) in circuit.nodes.iter().enumerate().skip(circuit.dim()) {
                let (mut sums, at) = ([V::splat(0.0); WIDTH], node * stride + k);
                match *operation {
                    Operation::Variable => {}
                    Operation::Sum { ref terms, .. } => {
                        for &(c, other) in terms {
                            add_multiple(&mut sums, c, &self.terms[other * stride + k]);
                        }
                    }
                    Operation::Product(a, b) => {
                        let first = self.convolution::<V>(centre, [a, b], k);
                        let second = if a == b { first } else { self.convolution(centre, [b, a], k) };
                        for lane in 0..WIDTH {
                            sums[lane] = first[lane] + second[lane] + V::load(&self.terms[at][lane]);
                        }
                    }
                    Operation::Call(call) => {
                        sums = self.convolution(centre, [call.slope, call.argument], k);
                        add_multiple(&mut sums, share, &self.terms[at]);
                        for sum in &mut sums {
                            *sum = *sum * V::splat(call.coefficient);
                        }
                    }
                }
                for (slot, sum) in self.terms[at].iter_mut().zip(sums) {
                    *slot = sum.lanes();
                }
            }
            for (variable, &equation) in circuit.equations.iter().enumerate() {
                let rates = self.terms[equation * stride + k];
                for (slot, rate) in self.terms[variable * stride + k + 1].iter_mut().zip(&rates) {
                    *slot = (V::load(rate) * V::splat(step)).lanes();
                }
            }
        }
    }
}
