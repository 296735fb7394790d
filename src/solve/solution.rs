//! A proved state.

use rug::Rational;

use crate::number::Ball;

/// Balls that contain the true solution at one time.
#[derive(Clone, Debug)]
pub struct Solution {
    time: Ball,
    values: Vec<Ball>,
    steps: u64,
    pub(super) hint: Option<Ball>,
    /// Len and Int.
    pub(super) measures: Option<Box<[Ball; 2]>>,
}

impl Solution {
    pub(super) fn new(time: Rational, values: Vec<Ball>, steps: u64) -> Self {
        let time = Ball::new(time, Rational::new());
        Self { time, values, steps, hint: None, measures: None }
    }

    /// The same values, at a time that is only known to lie in a ball.
    pub(super) fn at(self, time: Ball) -> Self {
        Self { time, ..self }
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

    /// The hint that the paper's method accepted, if that ran to its end.
    pub fn hint(&self) -> Option<&Ball> {
        self.hint.as_ref()
    }

    /// The paper's `Len = Σp ∫ max(1, ‖y‖)^k`, with `k = max(2, degree)`, if it was asked for and
    /// the run reached its end.
    pub fn length(&self) -> Option<&Ball> {
        Some(&self.measures.as_ref()?[0])
    }

    /// The paper's `Int = k·Σp ∫ max(1, ε + ‖y‖)^(k-1)`, with `ε = min(eps, 1/(4k))`, wherever there
    /// is a [length](Self::length).
    pub fn integral(&self) -> Option<&Ball> {
        Some(&self.measures.as_ref()?[1])
    }
}
