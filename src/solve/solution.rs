//! A proved state.

use rug::Rational;

use crate::number::{Ball, Mag, dyadic, floor_shifted};
use crate::series::Fixed;

/// Balls that contain the true solution at one time.
#[derive(Clone, Debug)]
pub struct Solution {
    time: Ball,
    values: Vec<Ball>,
    steps: u64,
}

impl Solution {
    pub(super) fn new(time: Rational, values: Vec<Ball>, steps: u64) -> Self {
        let time = Ball::new(time, Rational::new());
        Self { time, values, steps }
    }

    /// The time at which the values hold.
    pub fn time(&self) -> &Ball {
        &self.time
    }

    /// One ball for each variable.
    pub fn values(&self) -> &[Ball] {
        &self.values
    }

    /// The steps of the run that gave the answer.
    pub fn steps(&self) -> u64 {
        self.steps
    }
}

/// A ball that holds `mid ± radius`, on a grid some 256 times finer than the positive radius, so
/// that it has no digits that mean nothing.
pub(super) fn ball(mid: &Fixed, radius: Mag) -> Ball {
    let grid = radius.exponent() - 9;
    let (mantissa, exponent) = mid.to_parts();
    let mid = floor_shifted(mantissa, exponent - grid);
    // One more unit pays for cutting the middle.
    let units = radius.shift(-grid).to_f64().ceil() as u32 + 1;
    Ball::new(dyadic(mid, grid), dyadic(units.into(), grid))
}
