//! States at many times, in doubles.

use super::outcome::{Outcome, Stopped};
use super::solution::Solution;
use crate::Error;
use std::fmt::Display;

/// Takes the number of a time, and the midpoints and radii of the state at it.
pub type WriteRow<'a> = dyn FnMut(usize, &[f64], &[f64]) + 'a;

/// The states at a list of times, from [`solve_doubles`](crate::solve_doubles) or [`Solution::grid`].
///
/// Component `i` at time `k` lies within `radius()[k * dim + i]` of `mid()[k * dim + i]`.
#[derive(Clone, Debug)]
pub struct Grid {
    dim: usize,
    mid: Vec<f64>,
    radius: Vec<f64>,
    event: Option<Solution>,
    stopped: Option<Stopped>,
}

/// Refuses NaN and the infinities.
pub fn finite(value: f64, name: impl Display) -> Result<f64, Error> {
    if value.is_finite() {
        Ok(value)
    } else {
        Err(Error::InvalidArgument(format!("{name} is {value:?}: give a finite number")))
    }
}

/// The same for a list, whose entries a message counts from `base`.
pub fn all_finite(values: &[f64], name: &str, base: usize) -> Result<(), Error> {
    (base..).zip(values).try_for_each(|(k, &value)| finite(value, format_args!("{name}[{k}]")).map(drop))
}

impl Grid {
    /// Gathers up to `count` rows that `fill` writes, in any order. It gives the outcome, if there is one to tell.
    pub(crate) fn gather(
        dim: usize,
        count: usize,
        fill: impl FnOnce(&mut WriteRow) -> Result<Option<Outcome>, Error>,
    ) -> Result<Self, Error> {
        let mut arrays = [Vec::new(), Vec::new()];
        if arrays.iter_mut().any(|array| array.try_reserve_exact(count.saturating_mul(dim)).is_err()) {
            return Err(Error::TooLarge(format!(
                "{count} times of {dim} variables are more than the memory holds: ask for fewer times"
            )));
        }
        let outcome = fill(&mut |k, mid, radius| {
            for (array, row) in arrays.iter_mut().zip([mid, radius]) {
                array.resize(array.len().max((k + 1) * dim), 0.0);
                array[k * dim..][..dim].copy_from_slice(row);
            }
        })?;
        let ([mid, radius], (event, stopped)) = match outcome {
            Some(Outcome::Event(solution)) => (arrays, (Some(solution), None)),
            Some(Outcome::Stopped(stopped)) => (arrays, (None, Some(stopped))),
            Some(Outcome::Done(_)) | None => (arrays, (None, None)),
        };
        Ok(Self { dim, mid, radius, event, stopped })
    }

    /// The number of variables.
    pub fn dim(&self) -> usize {
        self.dim
    }

    /// The number of times that have a state. They are the first of those that were asked for.
    pub fn done(&self) -> usize {
        self.mid.len() / self.dim
    }

    /// The midpoints, time by time.
    pub fn mid(&self) -> &[f64] {
        &self.mid
    }

    /// The radii, which include the rounding of the midpoints.
    pub fn radius(&self) -> &[f64] {
        &self.radius
    }

    /// The time and state of the event that ended the run, if one did.
    pub fn event(&self) -> Option<&Solution> {
        self.event.as_ref()
    }

    /// Why the run ended early, or why a state that was read from dense output misses the tolerance.
    pub fn stopped(&self) -> Option<&Stopped> {
        self.stopped.as_ref()
    }
}
