//! How a run ends.

use super::solution::Solution;
use std::fmt;

/// The end of a run whose arguments were in order.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Outcome {
    /// The state at `t`, within the tolerance.
    Done(Solution),
    /// The time and state, within the tolerance, of the event that was to stop the run.
    Event(Solution),
    /// The run ended early.
    Stopped(Stopped),
}

impl Outcome {
    pub(crate) fn stopped(reason: Reason, message: String, last: Solution) -> Self {
        Self::Stopped(Stopped::new(reason, message, last))
    }

    pub(crate) fn solution(&self) -> &Solution {
        match self {
            Self::Done(solution) | Self::Event(solution) => solution,
            Self::Stopped(stopped) => &stopped.last,
        }
    }

    pub(crate) fn solution_mut(&mut self) -> &mut Solution {
        match self {
            Self::Done(solution) | Self::Event(solution) => solution,
            Self::Stopped(stopped) => &mut stopped.last,
        }
    }
}

/// Why a run ended early.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reason {
    /// The progress callback asked for it.
    Cancelled,
    /// The time limit ran out.
    TimeLimit,
    /// The step limit ran out.
    StepLimit,
    /// Going on would pass the memory limit.
    MemoryLimit,
    /// A step was below `min_step`, as before a blow-up or the edge of a domain. The message tells which seems so.
    StepTooSmall,
    /// A stated amount of extra precision did not tell a value from zero.
    Undecided,
    /// Uncertain inputs kept the result from being narrowed to the tolerance. The last state is the
    /// one at `t` if it has [arrived](Solution::arrived), and else the last that could be enclosed.
    TooWide,
}

/// A run that ended early. It displays as a sentence with the cause and the cure.
#[derive(Clone, Debug)]
pub struct Stopped {
    reason: Reason,
    message: String,
    last: Solution,
}

impl Stopped {
    pub(crate) fn new(reason: Reason, message: String, last: Solution) -> Self {
        Self { reason, message, last }
    }

    /// Why it ended.
    pub fn reason(&self) -> Reason {
        self.reason
    }

    /// The last proved time and state, which may be wider than the tolerance.
    pub fn last(&self) -> &Solution {
        &self.last
    }

    /// Takes the last proved time and state.
    pub fn into_last(self) -> Solution {
        self.last
    }
}

impl fmt::Display for Stopped {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.message)
    }
}
