//! How many bits the logarithmic norm would lose on the pilot's orbit.

use crate::proof::LogNormTrial;
use crate::series::Circuit;

/// The logarithmic norm is tried over `STEPS_PER_WRAP` steps at a time, for that costs far more than a step.
const STEPS_PER_WRAP: u32 = 4;
/// The trial ends when it has lost `HOPELESS` bits more than it can afford.
const HOPELESS: f64 = 32.0;

/// The pilot's error without its signs, as the logarithmic norm carries it.
pub struct Wrapping {
    pub trial: LogNormTrial,
    affordable: f64,
    steps: u32,
    /// The time over which the error is still to be carried.
    pending: f64,
    /// Once the trial has ended, the bits that it lost in each step.
    loss: Option<f64>,
}

impl Wrapping {
    /// The ellipsoid is the cheaper set once the other loses more than `affordable` bits.
    pub fn new(circuit: &Circuit, affordable: f64) -> Self {
        Self { trial: LogNormTrial::new(circuit), affordable, steps: 0, pending: 0.0, loss: None }
    }

    /// Counts a step. Returns the time over which to carry the error, if that is to be done now.
    pub fn due(&mut self, step: f64, is_last: bool) -> Option<f64> {
        (self.steps, self.pending) = (self.steps + 1, self.pending + step);
        let is_due = self.loss.is_none() && (is_last || self.steps.is_multiple_of(STEPS_PER_WRAP));
        is_due.then(|| std::mem::take(&mut self.pending))
    }

    /// Takes in the bits that are `lost` so far, and ends the trial if they are too many.
    pub fn note(&mut self, lost: f64) {
        self.loss = (lost > self.affordable + HOPELESS).then(|| lost / f64::from(self.steps));
    }

    /// The bits lost so far, if the trial has ended.
    pub fn extrapolated(&self) -> Option<f64> {
        self.loss.map(|loss| loss * f64::from(self.steps))
    }
}
