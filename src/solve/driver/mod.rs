//! The default method: attempts at rising precision, until one meets the tolerance.

mod along;
pub mod doubles;
pub mod message;
mod readback;
mod retry;
mod wide;

use super::api::{Outcome, Reason, Solution};
use super::control::StopDiagnosis;
use super::integrator::StopCause;
use super::output::Record;
use super::problem::{Monitor, PreparedProblem, Problem, StartError, compile};
use super::strategy::{Attempt, Strategy};
use crate::Error;
use crate::number::{AffineError, IntervalError};
use crate::series::{Interrupted, MAX_BITS};
use retry::RetryPolicy;

/// Solves a problem, with all that the options ask for along its path.
pub fn solve(problem: &Problem, monitor: &mut Monitor) -> Result<Outcome, Error> {
    let first = if monitor.options.looks_along() {
        along::solve(problem, monitor)?
    } else {
        match compile(problem, false, &[], monitor) {
            Ok(_) => drive(problem, monitor)?.0,
            Err(error) => not_started(problem, error, monitor)?,
        }
    };
    Ok(wide::improve(problem, first, monitor))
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
    // The furthest state of the attempts that were dropped, and what its steps showed.
    let mut earlier: Option<(Solution, StopDiagnosis)> = None;
    let mut policy = RetryPolicy::default();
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
        let fallback = || earlier.as_ref().map_or_else(|| prepared.problem.initial(), |earlier| earlier.0.clone());
        let mut last = attempt.last.take().unwrap_or_else(fallback);
        let gone = |state: &Solution| prepared.problem.span.gone(state.time());
        earlier.take_if(|earlier| gone(&earlier.0) <= gone(&last));
        let result =
            attempt.stop.map_or_else(|| policy.shortfall(&prepared, &last, &attempt.record, strategy.bits()), Err);
        match result {
            Ok(Some(missing)) => strategy.raise_after_miss(missing),
            Err(StopCause::ErrorTooLarge) if policy.may_get_further(&prepared, &last) => {
                strategy.raise_after_early_stop(&prepared, &last)
            }
            _ => {
                attempt.stop =
                    result.err().map(|cause| if monitor.is_cancelled() { StopCause::Interrupted } else { cause });
                // A limit must not undo what was proved. Who cancels gets the time that was reported.
                if let Some(further) =
                    earlier.filter(|_| attempt.stop == Some(StopCause::Interrupted) && !monitor.is_cancelled())
                {
                    (last, attempt.diagnosis) = further;
                }
                return Ok((prepared, last, attempt));
            }
        }
        prepared.follows_tails |= retry::lacks_a_sign(&prepared.problem.tolerance, &last, &attempt.record);
        // What was found on the way is dropped, and a last state must not outlive it.
        earlier = earlier.or(Some((last, attempt.diagnosis))).filter(|_| !problem.request.has_path());
        monitor.retry();
    };
    let (last, diagnosis) = earlier.unwrap_or_else(|| (prepared.problem.initial(), StopDiagnosis::default()));
    Ok((prepared, last, Attempt { diagnosis, ..Attempt::stopped(cause) }))
}

/// The answer of a run that did not start.
pub fn not_started(problem: &Problem, error: StartError, monitor: &Monitor) -> Result<Outcome, Error> {
    let failure = match error {
        StartError::Error(error) => return Err(error),
        StartError::Domain(failure) => failure,
        StartError::Interrupted(_) => return Ok(message::interrupted(problem, problem.initial(), monitor, None)),
    };
    let error = failure.start_error();
    let reason = match failure.flaw {
        AffineError::TooWide => Reason::TooWide,
        AffineError::AtCentre(IntervalError::Unsure) => Reason::Undecided,
        AffineError::AtCentre(_) => return Err(error),
    };
    Ok(Outcome::stopped(reason, error.to_string(), problem.initial()))
}
