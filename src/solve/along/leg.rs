//! One proved step, placed in its run.

use rug::Rational;

use crate::number::{Ball, Mag};
use crate::proof::Strip;
use crate::series::Packed;
use crate::solve::path::Piece;
use crate::solve::problem::Problem;
use crate::solve::run::Run;

/// A strip that is to be as sharp as the proof is cut so many bits below the error of its step.
const GUARD_BITS: i64 = 10;

/// The state at an event is cut so many bits below `eps`, which leaves enough to go on from it.
const STATE_BITS: f64 = 64.0;

/// The time at which a run has gone so far from the middle of `t0`.
pub fn time(problem: &Problem, gone: Rational) -> Rational {
    (if problem.t < problem.t0 { -gone } else { gone }) + &problem.t0
}

/// The strip of a candidate with these errors, over the `share` of its step that was taken.
pub fn unpack(packed: &Packed, (error, slope_error): (Mag, Option<Mag>), share: Option<&Rational>) -> Strip {
    let strip = Strip::new(packed.integers(), packed.unit, error, slope_error);
    match share {
        Some(share) => strip.restricted(share),
        None => strip,
    }
}

/// The part of a step that was taken. Its own time `s` runs from 0 to 1, while the time gone runs from
/// `start` to `start + length`.
pub struct Leg<'a> {
    pub run: &'a Run<'a>,
    pub piece: Piece<'a>,
    pub start: Rational,
    pub length: Rational,
    /// The number of steps, this one included.
    pub steps: u64,
}

impl Leg<'_> {
    pub fn gone(&self, s: &Rational) -> Rational {
        Rational::from(s * &self.length) + &self.start
    }

    /// The number of the circuit's variables that are the caller's. They come first.
    pub fn shown(&self) -> usize {
        self.run.moving.variables.partition_point(|&variable| variable < self.run.problem.system.dim())
    }

    /// The candidate for variable `i`, which loses about `2^grain` to the cut.
    pub fn packed(&self, i: usize, grain: i64) -> Packed {
        self.piece.series.packed(i, Strip::unit(self.piece.series.order() + 1, grain))
    }

    /// The grain below which a cut of variable `i` hides behind the error of the step.
    pub fn finest(&self, i: usize) -> i64 {
        self.piece.errors[i].exponent() - GUARD_BITS
    }

    /// Encloses variable `i`, cut at this grain.
    pub fn strip(&self, i: usize, grain: i64, slope_error: Option<Mag>) -> Strip {
        unpack(&self.packed(i, grain), (self.piece.errors[i], slope_error), self.piece.share)
    }

    /// Holds the caller's variables at every `s` from `from` to `to`.
    pub fn values(&self, from: &Rational, to: &Rational) -> Vec<Ball> {
        let enough = (self.run.problem.tolerance.absolute - STATE_BITS) as i64;
        let values = (0..self.shown()).map(|i| self.strip(i, self.finest(i).max(enough), None).over(from, to));
        self.run.balls(values)
    }
}
