//! A second solve, by Taylor models, where the linear box of uncertain inputs has not been sharp.
//!
//! The order is `message`, `run`.

mod message;
mod run;

use super::message::stopped;
use crate::solve::api::{Event, Outcome, Reason, Solution, Verdict};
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
    let is_forced = monitor.policy.coarse.is_some();
    if monitor.table.is_some() || !(is_forced || may_gain(&first, problem)) {
        return first;
    }
    monitor.hold();
    let second = run::solve(problem, monitor);
    // Without an excess the second solve is a bounded effort, and a limit only bounds it further. A cancel is always told.
    let is_told = |limit: &Reason| problem.tolerance.excess.is_some() || *limit == Reason::Cancelled;
    let was_undecided = matches!(&first, Outcome::Stopped(stop) if stop.reason() == Reason::Undecided);
    let (limit, told) = (monitor.stop_reason(), monitor.stop_reason().filter(is_told));
    let outcome = match second {
        Some(second) if is_forced => return second,
        Some(Outcome::Stopped(_)) if was_undecided && limit != told => first,
        Some(second) => better(problem, first, second),
        None => first,
    };
    match outcome {
        Outcome::Stopped(stop) if limit.is_some() && (Some(stop.reason()) == limit) != told.is_some() => {
            let reason = told.unwrap_or(Reason::TooWide);
            let message = stopped(reason, problem, stop.last(), monitor, &StopDiagnosis::default());
            Outcome::stopped(reason, message, stop.into_last())
        }
        outcome => outcome,
    }
}

/// Chooses between two outcomes. Where both have arrived with the same events, each ball is the common part of the two.
fn better(problem: &Problem, first: Outcome, second: Outcome) -> Outcome {
    let progress = |outcome: &Outcome| {
        let last = outcome.solution();
        let gone = (!last.arrived()).then(|| problem.span.gone(last.time()));
        let widest = last.values().iter().map(|value| value.exact_radius().clone()).max().map(Reverse);
        (!matches!(outcome, Outcome::Stopped(_)), last.arrived(), gone, widest)
    };
    // Taylor models give the sharper path, even where the linear box gives the sharper end.
    let ([old, new], has_path) =
        ([&first, &second].map(progress), first.solution().has_path() || second.solution().has_path());
    let is_tie = (old.0, old.1, &old.2) == (new.0, new.1, &new.2);
    let (mut best, other) = if old > new && !(is_tie && has_path) { (first, second) } else { (second, first) };
    let (last, other) = (best.solution_mut(), other.solution());
    let which = |state: &Solution| state.events().iter().map(Event::which).collect::<Vec<_>>();
    if last.arrived() && other.arrived() && which(last) == which(other) {
        last.narrow_to(other);
    }
    match best {
        Outcome::Stopped(stop)
            if stop.last().arrived() && !has_path && problem.tolerance.judge_state(stop.last()) == Verdict::Met =>
        {
            Outcome::Done(stop.into_last())
        }
        best => best,
    }
}
