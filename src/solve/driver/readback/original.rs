//! The problem of a run, kept so that it can be solved again.

use crate::solve::api::{Options, Outcome, Tolerance};
use crate::solve::driver;
use crate::solve::problem::{Monitor, Problem};
use crate::system::Constant;
use crate::{Error, System};

#[derive(Debug)]
pub struct Original {
    pub system: System,
    /// `y0` and `t0`.
    given: Vec<Constant>,
    /// Those of the run, without dense output, events and the callback.
    pub options: Options,
    /// The part of the memory limit that the dense output has taken.
    kept: usize,
}

impl Original {
    pub fn new(problem: &Problem, options: &Options, kept: usize) -> Self {
        // The callback is the caller's only for the time of its call.
        let options = Options { dense: false, events: Vec::new(), progress: None, ..options.clone() };
        Self { system: problem.system.clone(), given: problem.given[..=problem.system.dim()].to_vec(), options, kept }
    }

    /// Keeps the limits of these options, beside the dense output.
    pub fn monitor<'a>(&self, options: &'a Options) -> Monitor<'a> {
        let mut monitor = Monitor::new(options);
        monitor.inherit(self.kept);
        monitor
    }

    /// Whether a time is written as `t0` is, where that is real.
    pub fn is_start(&self, time: &str) -> bool {
        Constant::read("t", time).is_ok_and(|time| self.given.last().is_some_and(|t0| time.is_same_real(t0)))
    }

    /// The problem with another end.
    pub fn problem(&self, t: Constant, tolerance: &Tolerance) -> Result<Problem<'_>, Error> {
        Problem::new(&self.system, self.given.iter().cloned().chain([t]).collect(), tolerance.clone())
    }

    pub fn solve(&self, t: &Constant, tolerance: &Tolerance) -> Result<Outcome, Error> {
        driver::solve(&self.problem(t.clone(), tolerance)?, &mut self.monitor(&self.options))
    }
}
