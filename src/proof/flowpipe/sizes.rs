//! The sizes of the nodes over a step, and of the terms that their products drop.

use super::bounds::{HUGE, TINY, roundings, up};
use crate::series::{Basis, CHORD, DoubleCircuit, Expansion, MOST_ORDER, Orders};

/// Bounds on the polynomial `U(b, s)` of a node, and on its row `T(s)` of the variational matrix.
#[derive(Clone, Copy, Debug, Default)]
pub struct Sizes {
    /// On `U`, on `U(0, s)` and on the difference.
    pub whole: f64,
    pub centre: f64,
    pub spread: f64,
    /// The sum of the sizes of all terms but the constant, and of those among them that have no `s`.
    pub variation: f64,
    pub initial_spread: f64,
    /// On `|T|₂`.
    pub linear: f64,
    /// Sharper ones on `U - U(0, s)` and on `|T|₂`, in which the first two orders may cancel.
    pub most_spread: f64,
    pub most_linear: f64,
    /// On the top order of a variable, which its node lacks: in its polynomial, and in the matrix.
    pub top: [f64; 2],
}

/// What the computed product of two nodes lacks of the true one.
#[derive(Clone, Copy, Debug, Default)]
pub struct Dropped {
    pub orders: f64,
    pub degrees: f64,
    pub rounding: f64,
}

impl Dropped {
    pub fn total(self) -> f64 {
        self.orders + self.degrees + self.rounding
    }
}

/// The norms of an expansion, summed.
#[derive(Debug, Default)]
pub struct Norms {
    pub sizes: Vec<Sizes>,
    /// By node, group and order: the sum of the norms from that order on.
    tails: Vec<[f64; MOST_ORDER + 1]>,
    /// The orders of each degree, and then of the matrix.
    orders: Vec<usize>,
    /// The most roundings that a term of a product goes through, at a positive degree.
    roundings: usize,
}

impl Norms {
    /// False if a size is beyond [`HUGE`].
    pub fn measure(
        &mut self,
        (circuit, basis): (&DoubleCircuit, &Basis),
        expansion: &Expansion,
        orders: &Orders,
    ) -> bool {
        let degree = orders.degree();
        self.orders.clear();
        self.orders.extend(orders.by_degree.iter().chain([&orders.variational]));
        let terms = (1..=degree).map(|j| basis.most_divisors(j) * orders.by_degree[j]);
        self.roundings = terms.max().unwrap_or(0) + 16;
        self.tails.resize(circuit.nodes.len() * (degree + 2), [0.0; MOST_ORDER + 1]);
        self.sizes.clear();
        for (node, tails) in self.tails.chunks_exact_mut(degree + 2).enumerate() {
            let mut sizes = Sizes::default();
            for (group, (tail, &count)) in tails.iter_mut().zip(&self.orders).enumerate() {
                // The length of a row of the matrix may have underflowed.
                let (norms, lost) = (expansion.norms(node, group), if group > degree { TINY } else { 0.0 });
                tail[count] = 0.0;
                (0..count).rev().for_each(|k| tail[k] = tail[k + 1] + (norms[k] + lost));
                if node < circuit.dim() {
                    sizes.top[usize::from(group > degree)] += norms[count];
                }
                // The norm of the first two orders is convex in `s`, and so is largest at an end.
                let most = || norms[0].max(norms[CHORD]) + lost + tail[count.min(2)];
                if group > degree {
                    sizes.most_linear = up(most());
                } else if group > 0 {
                    sizes.most_spread += most();
                    sizes.spread += tail[0];
                    sizes.initial_spread += norms[0];
                }
            }
            sizes = Sizes {
                whole: up(tails[0][0] + sizes.spread),
                centre: up(tails[0][0]),
                spread: up(sizes.spread),
                most_spread: up(sizes.most_spread),
                variation: up(tails[0][1] + sizes.spread),
                linear: up(tails[degree + 1][0]),
                top: sizes.top.map(up),
                ..sizes
            };
            let is_in_range = sizes.whole + sizes.linear + sizes.top[0] + sizes.top[1] < HUGE;
            if !is_in_range {
                return false;
            }
            self.sizes.push(sizes);
        }
        true
    }

    fn tail(&self, node: usize, group: usize) -> &[f64; MOST_ORDER + 1] {
        &self.tails[node * self.orders.len() + group]
    }

    /// `Σ left[k]·right[l]` over `k + l >= kept`, for a group of a node on the right.
    #[inline(always)]
    fn beyond(&self, left: &[f64], right: (usize, usize), kept: usize) -> f64 {
        let (tail, (early, late)) = (self.tail(right.0, right.1), left.split_at(kept.min(left.len())));
        let early = early.iter().zip(tail[..=kept].iter().rev()).map(|(a, b)| a * b).sum::<f64>();
        early + late.iter().sum::<f64>() * tail[0]
    }

    /// For the product of two polynomials. With `varying`, the first is taken without its constant term.
    pub fn dropped(&self, expansion: &Expansion, [a, b]: [usize; 2], varying: bool) -> Dropped {
        let (degree, mut dropped, mut higher) = (self.orders.len() - 2, Dropped::default(), 0.0);
        let mut left = [0.0; MOST_ORDER];
        for i in 0..=degree {
            let left = &mut left[..self.orders[i]];
            left.copy_from_slice(&expansion.norms(a, i)[..self.orders[i]]);
            if i > 0 {
                higher += self.tail(b, degree + 1 - i)[0];
                dropped.degrees += self.tail(a, i)[0] * higher;
            } else if varying {
                left[0] = 0.0;
            }
            if self.tail(a, i)[0] > 0.0 {
                dropped.orders += (0..=degree - i).map(|j| self.beyond(left, (b, j), self.orders[i + j])).sum::<f64>();
            }
        }
        let (u, v) = (self.sizes[a], self.sizes[b]);
        let centre = if varying { self.tail(a, 0)[1] } else { u.centre };
        dropped.rounding = roundings(self.orders[0] + 6) * centre * v.centre
            + roundings(self.roundings) * (u.spread * v.whole + centre * v.spread);
        dropped
    }

    /// What the row of a product lacks of `U(0, s)·T_V(s)`, for the nodes `[U, V]`.
    pub fn dropped_linear(&self, expansion: &Expansion, [a, b]: [usize; 2]) -> f64 {
        let (matrix, left) = (self.orders.len() - 1, &expansion.norms(a, 0)[..self.orders[0]]);
        let rounding = roundings(2 * self.orders[matrix] + 8) * self.sizes[a].centre * self.sizes[b].linear;
        self.beyond(left, (b, matrix), self.orders[matrix]) + rounding
    }
}
