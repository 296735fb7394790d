//! A solve by Taylor models, from the caller's problem to an outcome.

use super::message::{Cause, cause};
use crate::number::Ball;
use crate::proof::SetWindow;
use crate::solve::api::{DenseOutput, Outcome, Path, Reason, Solution, Tolerance, Verdict};
use crate::solve::driver::drive;
use crate::solve::driver::readback::Readback;
use crate::solve::output::EventSetup;
use crate::solve::problem::{Monitor, Problem, StartError, compile};
use crate::solve::sets::{Failure, Flowpipe, Goal, Keep, Query, WideProblem};
use crate::system::Constant;
use rug::Rational;

/// Without an excess, dense output is held against the tolerance at up to `SAMPLES` times.
const SAMPLES: usize = 64;

/// The problem with its Jacobian if that is asked for, and with an output for each event.
fn pose(problem: &Problem, monitor: &mut Monitor) -> Result<Option<WideProblem>, StartError> {
    let (options, setup) = (monitor.options, EventSetup::new(problem, monitor)?.into_outputs());
    let system = compile(problem, options.jacobian, setup.expressions(), monitor)?;
    WideProblem::new(&problem.extended(&system), setup.request(&system, options).events, monitor)
}

/// The first time at which dense output is found wider than the tolerance.
fn too_wide_on_the_way(pipe: &Flowpipe, tolerance: &Tolerance, monitor: &mut Monitor) -> Option<Ball> {
    let (times, span) = (pipe.step_times(), &pipe.problem.span);
    let is_too_wide = |&gone: &f64| {
        let query = Query { window: SetWindow::at(gone), rows: (0..pipe.problem.shown()).collect(), has_events: false };
        let found = pipe.read(&query, (Goal::new(tolerance), false), monitor);
        found.is_none_or(|found| tolerance.judge(found.rows(span.t0.clone()).values()) != Verdict::Met)
    };
    let gone = times.iter().rev().copied().step_by(times.len().div_ceil(SAMPLES).max(1)).find(is_too_wide)?;
    Some(span.after(Rational::from_f64(gone)?))
}

/// Goes on from a narrow state by the linear box. That has more solutions than the problem, so no inner ball stands.
fn hand_over(problem: &Problem, state: &Solution, monitor: &mut Monitor) -> Option<Outcome> {
    let read = |ball| Constant::of_state(ball).ok();
    let given = state.values().iter().chain([state.time()]).map(read).chain([problem.given.last().cloned()]);
    let rest = Problem::new(problem.system, given.collect::<Option<_>>()?, problem.tolerance.clone().with_excess(None));
    let mut outcome = drive(&rest.ok()?, monitor).ok()?.0;
    outcome.solution_mut().inner.clear();
    Some(outcome)
}

/// `None` if the problem is not one for Taylor models, or they prove no state. The monitor tells of a limit.
pub fn solve(problem: &Problem, monitor: &mut Monitor) -> Option<Outcome> {
    let (options, tolerance, dim) = (monitor.options, &problem.tolerance, problem.system.dim());
    let wide = pose(problem, monitor).ok()?.filter(WideProblem::is_uncertain)?;
    let window =
        wide.window(&wide.span.t, wide.inner_times[1].as_ref(), false).filter(|window| window.outer[1] > 0.0)?;
    let query = Query { window, rows: (0..wide.shown()).collect(), has_events: true };
    let keep = match () {
        () if options.dense => Keep::Path,
        () if options.looks_along() || !wide.span.t0.exact_radius().is_zero() => Keep::Window,
        () => Keep::End,
    };
    let (pipe, found) = Flowpipe::run(wide, (query, keep), Goal::new(tolerance), monitor);
    let (wide, found) = (&pipe.problem, found?);
    if found.failure == Some(Failure::Contracted) {
        return hand_over(problem, &found.state(wide, &wide.span.t), monitor);
    }

    let events = found.events(wide);
    let stop = events.last().map(|last| &last.0.state).filter(|state| state.arrived());
    let (has_stopped, mut last) = (stop.is_some(), stop.cloned().unwrap_or_else(|| found.state(wide, &wide.span.t)));
    let misses = |state: &Solution, time: Option<&Ball>| {
        tolerance.judge_entries(state.entries().chain([(state.time(), time)])) != Verdict::Met
    };
    let missed = events.iter().find(|(event, time)| misses(&event.state, time.as_ref()));
    let mut on_the_way = missed.map(|(event, _)| event.state.time().clone());
    let is_met = last.arrived() && on_the_way.is_none() && tolerance.judge_state(&last) == Verdict::Met;
    if is_met && options.dense && tolerance.excess.is_none() {
        on_the_way = too_wide_on_the_way(&pipe, tolerance, monitor);
    }
    let early = found.cut_short.as_ref().map(|(gone, region)| (region, [*gone, window.outer[1]]));
    let cause = match found.failure.filter(|_| !is_met) {
        Some(failure) => Some(cause((problem, wide), failure, early, monitor)),
        None => (!is_met || on_the_way.is_some()).then_some((Reason::TooWide, Cause::Wide(on_the_way))),
    };

    last.split(dim);
    if options.looks_along() {
        let mut events: Vec<_> = events.into_iter().map(|event| event.0).collect();
        events.iter_mut().for_each(|event| event.state.split(dim));
        let bytes = if options.dense { pipe.bytes() } else { 0 };
        let readback =
            || Box::new(Readback::of_flowpipe(problem, options, (pipe, bytes), &last)) as Box<dyn DenseOutput>;
        last.path = Some(Path { events, dense: options.dense.then(readback), bytes }.into());
    }
    Some(match cause {
        Some((reason, cause)) => Outcome::stopped(reason, cause.tell(problem, &last, monitor), last),
        None if has_stopped => Outcome::Event(last),
        None => Outcome::Done(last),
    })
}
