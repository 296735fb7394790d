//! The default method: attempts at rising precision, until one meets the tolerance.

mod along;
pub mod doubles;
pub mod message;
mod readback;
mod retry;

use super::api::{Outcome, Reason, Solution, Tolerance, Verdict};
use super::integrator::StopCause;
use super::output::Record;
use super::problem::{Monitor, PreparedProblem, Problem, StartError, compile};
use super::strategy::{Attempt, Strategy};
use crate::Error;
use crate::number::{AffineError, Ball, IntervalError};
use crate::proof::cover;
use crate::series::{Interrupted, MAX_BITS};
use retry::RetryPolicy;

/// Solves a problem, with all that the options ask for along its path.
pub fn solve(problem: &Problem, monitor: &mut Monitor) -> Result<Outcome, Error> {
    if monitor.options.looks_along() {
        return along::solve(problem, monitor);
    }
    match compile(problem, false, &[], monitor) {
        Ok(_) => Ok(drive(problem, monitor)?.0),
        Err(error) => not_started(problem, error, monitor),
    }
}

/// Solves a problem whose system is compiled. Beside the outcome stands what its request found.
pub fn drive(problem: &Problem, monitor: &mut Monitor) -> Result<(Outcome, Record), Error> {
    let (prepared, last, attempt) = match attempts(problem, monitor) {
        Ok(ended) => ended,
        Err(error) => return Ok((not_started(problem, error, monitor)?, Record::default())),
    };
    let (problem, Some(cause)) = (&prepared.problem, attempt.stop) else {
        return Ok((Outcome::Done(last), attempt.record));
    };
    let reason = match cause {
        StopCause::TooPrecise => return Err(message::too_precise(problem, &last)),
        StopCause::TooLarge => return Err(message::too_large(problem, &last)),
        StopCause::Interrupted => monitor.reason(Interrupted),
        StopCause::Undecided => Reason::Undecided,
        StopCause::Stalled => Reason::StepTooSmall,
        StopCause::ErrorTooLarge | StopCause::TooWide => Reason::TooWide,
    };
    let message = message::on_the_way(cause, &prepared, &last, &attempt.record)
        .unwrap_or_else(|| message::stopped(reason, problem, &last, monitor, &attempt.diagnosis));
    Ok((Outcome::stopped(reason, message, last), attempt.record))
}

/// The last attempt, with the last state that was proved and the problem that it read.
fn attempts<'a>(
    problem: &Problem<'a>,
    monitor: &mut Monitor,
) -> Result<(PreparedProblem<'a>, Solution, Attempt), StartError> {
    let mut prepared = PreparedProblem::new(problem, monitor)?;
    let (mut earlier, mut policy) = (None, RetryPolicy::default());
    let mut strategy = Strategy::choose(&mut prepared, monitor);
    let cause = loop {
        let strategy = match &mut strategy {
            Ok(strategy) if strategy.bits() > MAX_BITS as f64 => break StopCause::TooPrecise,
            Ok(strategy) => strategy,
            Err(cause) => break *cause,
        };
        match prepared.sharpen(strategy.bits(), monitor) {
            Err(StartError::Interrupted(_)) => break StopCause::Interrupted,
            sharpened => sharpened?,
        }
        let mut attempt = strategy.attempt(&prepared, monitor);
        let mut last = attempt.last.take().or(earlier).unwrap_or_else(|| prepared.problem.initial());
        let mut result =
            attempt.stop.map_or_else(|| policy.shortfall(&prepared, &last, &attempt.record, strategy.bits()), Err);
        if matches!(result, Ok(None) | Err(StopCause::TooWide))
            && let Some(narrower) = subdivide(&prepared.problem, &attempt.cuts, &last, monitor)
        {
            last = narrower;
            result = if prepared.problem.tolerance.judge(last.values()) == Verdict::Met { Ok(None) } else { result };
        }
        match result {
            Ok(Some(missing)) => strategy.raise_after_miss(missing),
            Err(StopCause::ErrorTooLarge) if policy.may_get_further(&prepared, &last) => {
                strategy.raise_after_early_stop(&prepared, &last)
            }
            _ => {
                attempt.stop =
                    result.err().map(|cause| if monitor.is_cancelled() { StopCause::Interrupted } else { cause });
                return Ok((prepared, last, attempt));
            }
        }
        // What was found on the way is dropped, and a last state must not outlive it.
        earlier = Some(last).filter(|_| !problem.request.has_path());
        monitor.retry();
    };
    let last = earlier.unwrap_or_else(|| prepared.problem.initial());
    Ok((prepared, last, Attempt::stopped(cause)))
}

/// Solves each part of a box of inputs, and narrows the state `whole` at `t` to their hull. `None` unless there are
/// cuts to make, and every part arrives.
fn subdivide(problem: &Problem, cuts: &[(usize, u32)], whole: &Solution, monitor: &mut Monitor) -> Option<Solution> {
    if cuts.is_empty() || !problem.parts.is_empty() || problem.request.has_path() {
        return None;
    }
    // Any ball that is narrower than the whole is welcome, so that a part takes one attempt.
    let widest = whole.values().iter().map(Ball::exact_radius).max()?;
    let mut part = Problem { tolerance: Tolerance::new(widest.clone(), 0.into()).ok()?, ..problem.clone() };
    let mut hulls: Option<Vec<Ball>> = None;
    for parts in cover(cuts) {
        part.parts = parts;
        let Outcome::Done(solution) = drive(&part, monitor).ok()?.0 else { return None };
        let before = hulls.as_deref().unwrap_or(solution.values());
        hulls = Some(before.iter().zip(solution.values()).map(|(a, b)| a.hull(b)).collect());
    }
    let narrower = |(a, b): (Ball, &Ball)| if a.exact_radius() < b.exact_radius() { a } else { b.clone() };
    let values: Vec<Ball> = hulls?.into_iter().zip(whole.values()).map(narrower).collect();
    // Under a relative tolerance a narrower ball may still be a worse one.
    let meets = |values: &[Ball]| problem.tolerance.judge(values) == Verdict::Met;
    (meets(&values) || !meets(whole.values())).then(|| Solution::arrival(whole.time().clone(), values, whole.steps()))
}

/// The answer of a run that did not start.
pub fn not_started(problem: &Problem, error: StartError, monitor: &Monitor) -> Result<Outcome, Error> {
    let failure = match error {
        StartError::Error(error) => return Err(error),
        StartError::Domain(failure) => failure,
        StartError::Interrupted(_) => return Ok(message::interrupted(problem, problem.initial(), monitor, None)),
    };
    let error = failure.error("at the start");
    let reason = match failure.flaw {
        AffineError::TooWide => Reason::TooWide,
        AffineError::AtCentre(IntervalError::Unsure) => Reason::Undecided,
        AffineError::AtCentre(_) => return Err(error),
    };
    Ok(Outcome::stopped(reason, error.to_string(), problem.initial()))
}
