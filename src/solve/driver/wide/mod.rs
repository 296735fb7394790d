//! A second solve, by Taylor models, where the linear box of uncertain inputs has not been sharp.
//!
//! The order is `message`, `run`.

mod message;
mod run;

pub use run::pose;
use run::{Second, compiled, limit};

use super::readback::Readback;
use crate::number::{Ball, Number};
use crate::proof::SetWindow;
use crate::solve::api::{DenseOutput, Outcome, Path, Reason, Solution, Stopped, Tolerance, Verdict};
use crate::solve::problem::{Monitor, Problem};
use crate::solve::sets::{Failure, Flowpipe, Found, Goal, Query, Stop};
use crate::system::Constant;
use rug::Rational;

/// Without an excess, dense output is held against the tolerance at up to `SAMPLES` times.
const SAMPLES: usize = 64;

/// Whether Taylor models may do better than this outcome.
fn may_gain(first: &Outcome, problem: &Problem, monitor: &Monitor) -> bool {
    let is_wanted = match first {
        Outcome::Done(last) | Outcome::Event(last) => last.is_blurred,
        Outcome::Stopped(stopped) => {
            let (last, is_held) = (stopped.last(), problem.tolerance.excess.is_some());
            matches!(stopped.reason(), Reason::TooWide | Reason::Undecided)
                && (is_held || last.is_blurred || !last.arrived())
        }
    };
    (is_wanted || monitor.policy.coarse.is_some()) && monitor.table.is_none()
}

/// The better of the `first` outcome and that of Taylor models.
pub fn improve(problem: &Problem, first: Outcome, monitor: &mut Monitor) -> Outcome {
    if !may_gain(&first, problem, monitor) {
        return first;
    }
    monitor.hold();
    match solve(problem, monitor) {
        Second::Solved(second) if monitor.policy.coarse.is_some() => second,
        Second::Solved(second) => better(problem, first, second),
        Second::Unfit => first,
        Second::Failed(reason, message) => match first {
            Outcome::Stopped(stopped) if reason != Reason::TooWide || !stopped.last().arrived() => {
                let message = message(stopped.last(), monitor);
                Outcome::stopped(reason, message, stopped.into_last())
            }
            first => first,
        },
    }
}

/// The first time at which dense output is found wider than the tolerance.
fn widest_on_the_way(pipe: &Flowpipe, tolerance: &Tolerance, monitor: &mut Monitor) -> Option<Ball> {
    let (times, rows) = (pipe.step_times(), (0..pipe.problem.shown()).collect::<Vec<_>>());
    let is_too_wide = |&gone: &f64| {
        let query = Query { window: SetWindow::at(gone), rows: rows.clone(), has_events: false };
        let found = pipe.read(&query, (Goal::new(tolerance), false), monitor);
        found
            .ok()
            .is_none_or(|found| tolerance.judge(found.rows(pipe.problem.span.t0.clone()).values()) != Verdict::Met)
    };
    let gone = times.iter().rev().copied().step_by(times.len().div_ceil(SAMPLES).max(1)).find(is_too_wide)?;
    Some(pipe.problem.span.after(Rational::from_f64(gone)?))
}

/// Goes on from a narrow state by the linear box. That has more solutions than the problem, so no inner ball stands.
fn hand_over(problem: &Problem, state: &Solution, monitor: &mut Monitor) -> Option<Outcome> {
    let read = |ball: &Ball| Constant::read("a state of the run", Number::from(ball).text("a ball").ok()?).ok();
    let given = state.values().iter().chain([state.time()]).map(read).chain([problem.given.last().cloned()]);
    let rest = Problem::new(problem.system, given.collect::<Option<_>>()?, problem.tolerance.clone().with_excess(None));
    let mut outcome = super::drive(&rest.ok()?, monitor).ok()?.0;
    outcome.solution_mut().inner.clear();
    Some(outcome)
}

fn solve<'a>(problem: &'a Problem, monitor: &mut Monitor) -> Second<'a, Outcome> {
    let (options, tolerance, dim) = (monitor.options, &problem.tolerance, problem.system.dim());
    let wide = match compiled(problem, monitor).and_then(|(system, groups)| pose(problem, &system, groups, monitor)) {
        Ok(Some(wide)) if wide.is_uncertain() => wide,
        Ok(_) => return Second::Unfit,
        Err(error) => return limit(problem, error, monitor),
    };
    let Some(window) = wide.window(&wide.span.t, wide.inner_times[1].as_ref()).filter(|window| window.outer[1] > 0.0)
    else {
        return Second::Unfit;
    };
    let query = Query { window, rows: (0..wide.shown()).collect(), has_events: true };
    let may_hand_over = !options.looks_along() && wide.span.t0.exact_radius().is_zero();
    let (pipe, found) = Flowpipe::run(wide, (query, options.dense, may_hand_over), Goal::new(tolerance), monitor);
    let (wide, end) = (&pipe.problem, window.outer[1]);
    let found: Found = match found {
        Ok(found) => found,
        Err(Stop { failure, region, .. }) => {
            let (reason, cause) = message::cause((problem, wide), failure, Some((&region, [0.0, end])), monitor);
            return Second::Failed(reason, Box::new(move |last, monitor| cause.tell(problem, last, monitor)));
        }
    };
    if found.failure == Some(Failure::Contracted) {
        return hand_over(problem, &found.state(wide, &wide.span.t), monitor).map_or(Second::Unfit, Second::Solved);
    }
    let events = found.events(wide);
    let stop = events.last().map(|last| &last.0.state).filter(|state| state.arrived());
    let mut last = stop.cloned().unwrap_or_else(|| found.state(wide, &wide.span.t));
    let misses = |state: &Solution, time: Option<&Ball>| {
        tolerance.judge_entries(state.entries().chain([(state.time(), time)])) != Verdict::Met
    };
    let mut on_the_way =
        events.iter().find(|(event, time)| misses(&event.state, time.as_ref())).map(|one| one.0.state.time().clone());
    let is_met = last.arrived() && on_the_way.is_none() && tolerance.judge_state(&last) == Verdict::Met;
    if is_met && options.dense && tolerance.excess.is_none() {
        on_the_way = widest_on_the_way(&pipe, tolerance, monitor);
    }
    let early = found.cut_short.as_ref().map(|(gone, region)| (region, [*gone, end]));
    let cause = match found.failure.filter(|_| !is_met) {
        Some(failure) => Some(message::cause((problem, wide), failure, early, monitor)),
        None => (!is_met || on_the_way.is_some()).then_some((Reason::TooWide, message::Cause::Wide(on_the_way))),
    };
    let has_stopped = stop.is_some();
    last.split(dim);
    if options.looks_along() {
        let mut events: Vec<_> = events.into_iter().map(|event| event.0).collect();
        events.iter_mut().for_each(|event| event.state.split(dim));
        let bytes = if options.dense { pipe.bytes() } else { 0 };
        let readback =
            || Box::new(Readback::of_flowpipe(problem, options, (pipe, bytes), &last)) as Box<dyn DenseOutput>;
        last.path = Some(Path { events, dense: options.dense.then(readback), bytes }.into());
    }
    Second::Solved(match cause {
        Some((reason, cause)) => Outcome::stopped(reason, cause.tell(problem, &last, monitor), last),
        None if has_stopped => Outcome::Event(last),
        None => Outcome::Done(last),
    })
}

/// Chooses between two outcomes. Where both have arrived at `t`, each variable gets the narrower ball, if that is no worse.
fn better(problem: &Problem, first: Outcome, mut second: Outcome) -> Outcome {
    let stop = |outcome: &Outcome| match outcome {
        Outcome::Stopped(stopped) => Some(stopped.reason()),
        _ => None,
    };
    let ([before, after], tolerance) = ([&first, &second].map(stop), &problem.tolerance);
    let (old, new) = (first.solution(), second.solution_mut());
    if old.arrived()
        && new.arrived()
        && old.path.as_ref().is_none_or(|path| path.events.is_empty() && path.dense.is_none())
    {
        let mut both = new.clone();
        both.narrow_to(old);
        if tolerance.judge_state(&both) == Verdict::Met {
            return Outcome::Done(both);
        }
        if after.is_some() {
            *new = both;
        }
    }
    let gone = |state: &Solution| problem.span.gone(state.time());
    match (first, second) {
        (first, _) if before.is_none() && after.is_some() => first,
        (Outcome::Stopped(old), Outcome::Stopped(new)) if !new.last().arrived() => {
            if old.last().arrived() || gone(old.last()) > gone(new.last()) {
                further(old, &new)
            } else {
                Outcome::Stopped(new)
            }
        }
        (_, second) => second,
    }
}

/// The first solve has got further. A limit that has ended the second is still the cause.
fn further(first: Stopped, second: &Stopped) -> Outcome {
    match second.reason() {
        Reason::TooWide | Reason::Undecided => Outcome::Stopped(first),
        reason => Outcome::stopped(reason, second.to_string(), first.into_last()),
    }
}
