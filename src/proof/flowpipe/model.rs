//! A Taylor model on a cube, and its restriction to a part.

use super::bounds::{norm, roundings, up};
use crate::series::Basis;

/// A function of the inputs `b` and a time `s`, all in [-1, 1], lies within `remainder` of `Σ_k s^k·orders[k](b)`.
#[derive(Clone, Debug)]
pub struct BoxModel {
    /// Each has whole degrees, and no more than the one before.
    pub(super) orders: Vec<Vec<f64>>,
    pub(super) remainder: f64,
}

/// Puts `shift + scale·b` in the place of one input, for `|shift| + |scale| <= 1`. Returns a bound on the rounding.
pub(super) fn substitute(basis: &Basis, polynomial: &mut [f64], input: usize, [shift, scale]: [f64; 2]) -> f64 {
    let multiples = basis.multiples(input, polynomial.len());
    let degree = multiples.iter().map(|multiple| multiple.exponent).max().unwrap_or(0);
    let varying = norm(&polynomial[1..]);
    let error = varying.min(roundings(1) * polynomial[0].abs()) + roundings(4 * degree as usize + 2) * varying;
    // With no scale, the first pass of synthetic division leaves the value.
    for pass in 0..if scale == 0.0 { 1 } else { degree } {
        for multiple in multiples.iter().rev().filter(|multiple| multiple.exponent > pass) {
            polynomial[multiple.quotient as usize] += shift * polynomial[multiple.index as usize];
        }
    }
    let powers: Vec<f64> =
        std::iter::successors(Some(1.0), |power| Some(power * scale)).take(degree as usize + 1).collect();
    multiples.iter().for_each(|multiple| polynomial[multiple.index as usize] *= powers[multiple.exponent as usize]);
    up(error)
}

impl BoxModel {
    /// The sum of the sizes of the terms that depend on the time, and of the others but the constant.
    pub fn variations(&self) -> [f64; 2] {
        [self.orders[1..].iter().map(|order| norm(order)).sum(), norm(&self.orders[0][1..])]
    }

    pub fn remainder(&self) -> f64 {
        self.remainder
    }

    /// Its constant term.
    pub fn centre(&self) -> f64 {
        self.orders[0][0]
    }

    pub fn bytes(&self) -> usize {
        size_of::<Self>() + self.orders.iter().map(|order| 48 + 8 * order.capacity()).sum::<usize>()
    }

    pub(super) fn negated(mut self) -> Self {
        self.orders.iter_mut().flatten().for_each(|term| *term = -*term);
        self
    }

    /// Puts `shift + scale·x` in the place of a variable `x`: an input, or with the next number the time. The two sizes
    /// add up to at most 1, but for rounding.
    pub(super) fn substitute(&mut self, basis: &Basis, variable: usize, [shift, scale]: [f64; 2]) {
        if variable < basis.inputs() {
            let errors = self.orders.iter_mut().map(|order| substitute(basis, order, variable, [shift, scale]));
            self.remainder = up(self.remainder + errors.sum::<f64>());
            return;
        }
        let (count, varying) = (self.orders.len(), self.variations()[0]);
        let error = varying.min(roundings(1) * norm(&self.orders[0])) + roundings(4 * count + 2) * varying;
        self.remainder = up(self.remainder + error);
        for pass in 0..if scale == 0.0 { 1 } else { count } {
            for k in (pass + 1..count).rev() {
                let (lower, upper) = self.orders.split_at_mut(k);
                lower[k - 1].iter_mut().zip(&upper[0]).for_each(|(low, high)| *low += shift * high);
            }
        }
        self.orders.truncate(if scale == 0.0 { 1 } else { count });
        let mut power = 1.0;
        for order in &mut self.orders[1..] {
            power *= scale;
            order.iter_mut().for_each(|term| *term *= power);
        }
    }
}
