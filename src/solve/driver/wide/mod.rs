//! A second solve, by Taylor models, where the linear box of uncertain inputs has not been sharp.
//!
//! The order is `message`, `run`.

mod message;
mod run;

use super::message::stopped;
use crate::solve::api::{Outcome, Reason, Solution, Verdict};
use crate::solve::control::StopDiagnosis;
use crate::solve::problem::{Monitor, Problem};
use std::cmp::Reverse;

/// Whether Taylor models may do better than this outcome.
fn may_gain(first: &Outcome, problem: &Problem) -> bool {
    match first {
        Outcome::Done(last) | Outcome::Event(last) => last.is_blurred,
        Outcome::Stopped(stopped) => {
            let (last, is_held) = (stopped.last(), problem.tolerance.excess.is_some());
            matches!(stopped.reason(), Reason::TooWide | Reason::Undecided)
                && (is_held || last.is_blurred || !last.events().is_empty() || !last.arrived())
        }
    }
}

/// The better of the `first` outcome and that of Taylor models.
pub fn improve(problem: &Problem, first: Outcome, monitor: &mut Monitor) -> Outcome {
    if monitor.table.is_some() || !may_gain(&first, problem) {
        return first;
    }
    monitor.hold();
    let outcome = match run::solve(problem, monitor) {
        Some(second) => better(problem, first, second),
        None => first,
    };
    // A limit that has ended the second solve is the cause, whichever state is the better.
    match (outcome, monitor.stop_reason()) {
        (Outcome::Stopped(stop), Some(limit)) if stop.reason() != limit => {
            let message = stopped(limit, problem, stop.last(), monitor, &StopDiagnosis::default());
            Outcome::stopped(limit, message, stop.into_last())
        }
        (outcome, _) => outcome,
    }
}

/// Chooses between two outcomes. Where both are just the state at `t`, each variable gets the common part of its two
/// balls, if that is no worse.
fn better(problem: &Problem, first: Outcome, mut second: Outcome) -> Outcome {
    let is_plain = |state: &Solution| {
        state.arrived() && state.path.as_ref().is_none_or(|path| path.events.is_empty() && path.dense.is_none())
    };
    if is_plain(first.solution()) && is_plain(second.solution()) {
        let mut both = second.solution().clone();
        both.narrow_to(first.solution());
        if problem.tolerance.judge_state(&both) == Verdict::Met {
            return Outcome::Done(both);
        }
        if matches!(second, Outcome::Stopped(_)) {
            *second.solution_mut() = both;
        }
    }
    let progress = |outcome: &Outcome| {
        let last = outcome.solution();
        let widest = last.values().iter().map(|value| value.exact_radius().clone()).max().map(Reverse);
        let gone = (!last.arrived()).then(|| problem.span.gone(last.time()));
        (!matches!(outcome, Outcome::Stopped(_)), last.arrived(), gone, widest)
    };
    if progress(&first) > progress(&second) { first } else { second }
}
