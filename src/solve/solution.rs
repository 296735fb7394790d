//! A proved state.

use rug::Rational;

use crate::number::Ball;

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
