//! A box in the inputs, and the accuracy to which it is followed.

use crate::number::pow2;
use crate::solve::sets::control::{HALVED, Strain};
use crate::solve::sets::problem::WideProblem;
use std::sync::Arc;

/// A first run has the accuracy of a series with the ratio `FIRST_RATIO`, cut at the usual degree. The finest is what
/// rounding allows.
const FIRST_RATIO: f64 = 1.0 / 3.0;
pub const FINEST_ACCURACY: f64 = 1e-15;
/// No run is made so much finer that it has more than about `1/GAIN` times the pieces.
const GAIN: f64 = 0.25;
/// No part of an input is narrower than `NARROWEST` of it.
const NARROWEST: f64 = pow2(-40);

#[derive(Clone, Debug)]
pub struct Region {
    /// The midpoint and the radius of each input's part of [-1, 1].
    pub parts: Arc<[[f64; 2]]>,
    pub accuracy: f64,
    /// How often it has been halved for a doubt.
    pub(super) doubts: u32,
}

impl Region {
    pub fn whole(problem: &WideProblem, strictness: f64) -> Self {
        let accuracy = FIRST_RATIO.powi(problem.usual_degree as i32 + 1) * strictness / HALVED;
        Self { parts: vec![[0.0, 1.0]; problem.basis.inputs()].into(), accuracy, doubts: 0 }
    }

    /// One choice of the inputs.
    pub fn point(inputs: impl Iterator<Item = f64>) -> Self {
        Self { parts: inputs.map(|input| [input, 0.0]).collect(), accuracy: FINEST_ACCURACY, doubts: 0 }
    }

    /// The input to halve, which is the widest unless one is given, and the two halves.
    pub(super) fn halves(&self, input: Option<usize>) -> Option<(usize, [Self; 2])> {
        let widest = || (0..self.parts.len()).max_by(|&a, &b| self.parts[a][1].total_cmp(&self.parts[b][1]));
        let input = input.or_else(widest).filter(|&input| self.parts[input][1] > NARROWEST)?;
        let half = |side: f64| {
            let (mut parts, [mid, radius]) = (self.parts.to_vec(), self.parts[input]);
            parts[input] = [mid + side * radius / 2.0, radius / 2.0];
            Self { parts: parts.into(), ..self.clone() }
        };
        Some((input, [-1.0, 1.0].map(half)))
    }

    /// What is to be followed in its place, for errors about `factor` times as large: itself with a finer accuracy, or
    /// its halves where the degree would not do. There are then some few times as many pieces. `None` at the finest accuracy.
    pub(super) fn finer(&self, problem: &WideProblem, (strain, input): Strain, factor: f64) -> Option<Vec<Self>> {
        let gain = GAIN.powf((problem.usual_degree + 1) as f64 / problem.basis.inputs() as f64);
        let least = gain * strain.max((gain * gain).min(GAIN));
        let accuracy = (self.accuracy * factor.max(least).min(0.5)).max(FINEST_ACCURACY);
        let finer = (accuracy < self.accuracy).then(|| Self { accuracy, ..self.clone() })?;
        let halves = finer.halves(input).filter(|_| factor < strain * gain);
        Some(halves.map_or_else(|| vec![finer], |halves| halves.1.to_vec()))
    }
}
