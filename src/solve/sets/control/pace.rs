//! The length of a step, and the orders of each degree.

use crate::number::pow2;
use crate::proof::WideStep;
use crate::series::{LANES, MOST_ORDER, Orders};

/// A step is taken again if its orders lose `REFUSED` times what they may.
const REFUSED: f64 = 16.0;
/// The spectral radius of `|h·Df|` is kept to `RATE`, for the bound on the error's growth is crude beyond it.
const RATE: f64 = 0.6;
/// The orders of the variational matrix, and the fewest of degree 1.
const VARIATIONAL: usize = 8;
/// Degree 1 has an order for each `BITS_PER_ORDER` of the accuracy.
const BITS_PER_ORDER: f64 = 2.2;
/// The share of a step that is sure to be reached.
const LEAST_REACH: f64 = pow2(-10);

#[derive(Clone, Debug)]
pub struct Pace {
    pub length: f64,
    pub orders: Orders,
    /// The factor by which steps have lately shrunk, or 1.
    trend: f64,
    /// The loss from dropped orders, over that which the last terms foretell.
    margin: f64,
}

/// What a step shows, in units of what may be lost.
pub struct Reading {
    /// The loss from dropped orders, and the terms of each degree and order.
    pub loss: f64,
    pub terms: Vec<[f64; MOST_ORDER]>,
    pub rate: f64,
}

impl Reading {
    pub fn is_too_long(&self) -> bool {
        self.loss > REFUSED || self.rate > 2.0 * RATE
    }
}

/// The term of an order, if `count` were computed. One may vanish by chance, but not two in a row, and later ones fall
/// geometrically.
fn term((terms, count): (&[f64; MOST_ORDER], usize), order: usize) -> f64 {
    let (last, decay) = (order.min(count - 1), (terms[count - 1] / (terms[count - 2] + pow2(-500))).clamp(0.125, 0.75));
    terms[last].max(terms[last - 1] / 16.0) * decay.powi((order - last) as i32)
}

impl Pace {
    /// Degree 0 is cheap, and a variable that no input moves has only that, so it has more orders.
    pub fn new(accuracy: f64, degree: usize, length: f64) -> Self {
        let most = ((-accuracy.log2() / BITS_PER_ORDER) as usize).clamp(VARIATIONAL, MOST_ORDER - LANES);
        let by_degree = (0..=degree).map(|degree| if degree == 0 { most + LANES } else { most }).collect();
        Self { length, orders: Orders { by_degree, variational: VARIATIONAL }, trend: 0.0, margin: 1.0 }
    }

    /// About the time that so many steps will take. It ends short of a blow-up that they shrink towards.
    pub fn reach(&self, steps: i32) -> f64 {
        self.length * (1..steps).map(|k| self.trend.powi(2 * k)).sum::<f64>().max(LEAST_REACH)
    }

    /// Chooses the length and the orders that follow a step.
    pub fn plan(&mut self, step: &WideStep, reading: &Reading) {
        let series = || reading.terms.iter().zip(step.plan.orders.by_degree.iter().copied());
        let foretold: f64 = series().map(|series| term(series, series.1)).sum();
        self.margin = (self.margin * (reading.loss / (foretold + 1e-3)).clamp(0.25, 1e4)).sqrt();
        let (most, goal) = (step.plan.orders.by_degree[1], 1.0 / (self.margin * reading.terms.len() as f64));
        let full = series().filter(|series| series.1 >= most);
        let fits = full.map(|series| (goal / term(series, series.1)).powf(1.0 / series.1 as f64));
        let cap = match reading.loss {
            1e4.. => 0.5,
            _ if reading.is_too_long() => 0.75,
            ..1e-6 => 4.0,
            loss => (REFUSED / loss).powf(0.25).min(2.0),
        };
        let factor = fits.fold(cap.min(RATE / reading.rate), f64::min).max(1.0 / 64.0);
        self.length = (step.plan.times[1] - step.plan.times[0]) * factor;
        self.trend = factor.min((1.0 + self.trend) / 2.0);
        let mut least = 2;
        for (series, count) in series().zip(&mut self.orders.by_degree).skip(2).rev() {
            let is_enough = |&k: &usize| k >= series.1 + LANES || term(series, k) * factor.powi(k as i32) <= goal;
            *count = (least..most).rev().take_while(is_enough).last().unwrap_or(most);
            least = *count;
        }
    }
}
