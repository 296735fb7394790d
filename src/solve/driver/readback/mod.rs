//! Reading a time or a range back from the dense output of a run.

mod grid;
mod judge;
mod late;
mod original;
mod search;
mod sets;
mod times;

use crate::Error;
use crate::proof::TimeSpan;
use crate::solve::api::{DenseOutput, Options, Outcome, Reason, Solution, Stopped, Tolerance, Verdict, WriteRow};
use crate::solve::output::{Dense, TimeInterval};
use crate::solve::problem::Problem;
use crate::solve::sets::Flowpipe;
use crate::system::{Constant, excerpt};
use original::Original;
use search::{Halt, Search, Subject};
use std::fmt::Display;
use times::Times;

#[derive(Debug)]
pub struct Readback {
    times: Times,
    steps: u64,
    dim: usize,
    tolerance: Tolerance,
    /// Whether the run has shown that nothing moves.
    is_constant: bool,
    /// None if nothing moves, or the run stopped before its first step.
    dense: Option<Box<Dense>>,
    /// What a run by Taylor models has in its place, and whether that run has ended early.
    flowpipe: Option<Box<Flowpipe>>,
    is_cut_short: bool,
    /// For all that the dense output does not give, or not sharply enough.
    original: Original,
}

impl DenseOutput for Readback {
    fn at(&self, t: &str) -> Result<Outcome, Error> {
        self.state_at(&Constant::read("t", t)?, &format_args!("t is \"{}\"", excerpt(t)), &self.tolerance)
    }

    fn range(&self, expression: &str, from: &str, to: &str) -> Result<Outcome, Error> {
        let interval = self.times.between(from, to)?;
        let variable = (0..self.dim).find(|&i| self.original.system.variable(i) == Some(expression.trim()));
        let subject = variable.map_or(Subject::Expression(expression), |i| Subject::Variables(i..i + 1));
        let tolerance = judge::of_ranges(&self.tolerance);
        let is_start = self.original.is_start(from) || self.original.is_start(to);
        let is_final = |(range, halt): &(Option<Solution>, Option<Halt>)| {
            range.as_ref().is_some_and(|range| tolerance.judge_state(range) == Verdict::Met)
                || halt.as_ref().and_then(Halt::limit).is_some()
        };
        // A wide set has no curves to search, and a linear box may be too wide for a sharp range.
        let linear = self.flowpipe.is_none().then(|| self.search(subject.clone(), &interval));
        let (range, halt) = match linear {
            Some(found) if is_final(&found) || matches!(found.1, Some(Halt::Refused(_))) => found,
            _ => match (self.wide_range((&subject, expression), (&interval, is_start))?, linear) {
                ((Some(mut range), halt), linear) => {
                    linear.and_then(|found| found.0).iter().for_each(|other| range.narrow_to(other));
                    (Some(range), halt)
                }
                ((None, Some(halt)), linear) => (linear.and_then(|found| found.0), Some(halt)),
                (_, linear) => linear.unwrap_or_else(|| self.search(subject, &interval)),
            },
        };
        match (range, halt) {
            (Some(range), halt) => Ok(at_limit(judge::range(&tolerance, range), halt.as_ref())),
            (None, Some(Halt::Refused(error))) => Err(error),
            (None, Some(Halt::Stopped(stopped))) => cut_short(&stopped, variable.unwrap_or(self.dim)),
            (None, _) => Err(self.times.too_uncertain(&format_args!("from is \"{}\"", excerpt(from)))),
        }
    }

    fn grid(&self, times: &[f64], write: &mut WriteRow) -> Result<Option<Stopped>, Error> {
        self.write_grid(times, write)
    }
}

/// Puts an enclosure that is not sharp down to the limit that has halted its search, if one has.
fn at_limit(outcome: Outcome, halt: Option<&Halt>) -> Outcome {
    match (outcome, halt.and_then(Halt::limit)) {
        (Outcome::Stopped(wide), Some(limit)) => Outcome::stopped(limit.reason(), limit.to_string(), wide.into_last()),
        (outcome, _) => outcome,
    }
}

/// The answer to a range whose solve has stopped: the last value of that variable, if it had one.
fn cut_short(stopped: &Stopped, variable: usize) -> Result<Outcome, Error> {
    let (last, message) = (stopped.last(), format!("in the solve for the range, {stopped}"));
    let Some(value) = last.values().get(variable) else {
        return Err(match stopped.reason() {
            Reason::Undecided => Error::Undecided(message),
            Reason::TooWide | Reason::StepTooSmall => Error::InvalidArgument(message),
            _ => Error::TooLarge(message),
        });
    };
    let last = Solution::new(last.time().clone(), vec![value.clone()], last.steps());
    Ok(Outcome::stopped(stopped.reason(), message, last))
}

impl Readback {
    /// For a run that ended at `last`, and whose dense output takes `kept` bytes.
    pub fn new(
        problem: &Problem,
        options: &Options,
        (dense, kept): (Option<Box<Dense>>, usize),
        last: &Solution,
    ) -> Self {
        // A run that moves has dense output, if only an empty one.
        let is_constant = last.arrived() && dense.is_none();
        let (tolerance, dense) = (problem.tolerance.clone(), dense.filter(|dense| !dense.is_empty()));
        let t0 = dense.as_ref().map_or(&problem.span.t0, |dense| &dense.t0).clone();
        let bits = dense.as_ref().map_or(0.0, |dense| dense.bits).max(-tolerance.allowed(0.0));
        let (times, original) =
            (Times::new(TimeSpan { t0, t: last.time().clone() }, bits), Original::new(problem, options, kept));
        let (steps, dim, is_cut_short) = (last.steps(), problem.system.dim(), !last.arrived());
        Self { times, steps, dim, tolerance, is_constant, dense, flowpipe: None, is_cut_short, original }
    }

    /// The same for a run by Taylor models.
    pub fn of_flowpipe(problem: &Problem, options: &Options, (pipe, kept): (Flowpipe, usize), last: &Solution) -> Self {
        Self { is_constant: false, flowpipe: Some(pipe.into()), ..Self::new(problem, options, (None, kept), last) }
    }

    fn is_squared(&self) -> bool {
        self.dense.as_deref().is_some_and(Dense::is_squared)
    }

    /// The values of a subject over an interval, with their inner balls, and why they are no sharper if a solve was halted.
    fn search(&self, subject: Subject, interval: &TimeInterval) -> (Option<Solution>, Option<Halt>) {
        let (original, tolerance) = (&self.original, judge::of_ranges(&self.tolerance));
        let (kept, monitor) =
            (self.dense.as_deref().map(|dense| (dense, &self.times.span)), original.monitor(&original.options));
        let (extents, halt) = Search { original, kept, subject, tolerance, monitor }.run(interval);
        (extents.map(|extents| search::solution(interval, &extents, self.steps)), halt)
    }

    /// Takes the first of these that meets the tolerance: the dense output at the middle of `t`, with a bound on the
    /// motion from there; the hull over an uncertain `t`; and a solve to `t`, where that may be sharper.
    fn state_at(&self, t: &Constant, place: &dyn Display, tolerance: &Tolerance) -> Result<Outcome, Error> {
        let interval = self.times.enclose(t)?;
        let [gone, uncertainty] = self.times.locate(&interval.outer, place)?;
        let Some(dense) = &self.dense else {
            return self.wide_state(&interval, tolerance).map_or_else(|| self.original.solve(t, tolerance), Ok);
        };
        let (judged, is_done) =
            (|state| judge::state(tolerance, state, self.dim), |read: &Outcome| matches!(read, Outcome::Done(_)));
        let values = dense.at(&gone, &uncertainty, tolerance);
        let mut read = values.map(|values| judged(Solution::arrival(interval.outer.clone(), values, self.steps)));
        if t.is_uncertain() && !read.as_ref().is_some_and(is_done) {
            let (hull, halt) = self.search(Subject::Variables(0..dense.initial().len()), &interval);
            read = match (hull.map(judged).or(read), halt.as_ref().and_then(Halt::limit)) {
                (None, Some(limit)) => {
                    let mut outcome = Outcome::Stopped(limit.clone());
                    outcome.solution_mut().split(self.dim);
                    return Ok(outcome);
                }
                (read, _) => read.map(|read| at_limit(read, halt.as_ref())),
            };
        }
        // The matrices of a squaring do not show where a relative tolerance needs more bits, and curves have no inner balls.
        if (self.is_squared() || tolerance.excess.is_some()) && !read.as_ref().is_some_and(is_done) {
            read = self.original.solve(t, tolerance).ok().filter(is_done).or(read);
        }
        read.ok_or_else(|| self.times.too_uncertain(place))
    }
}
