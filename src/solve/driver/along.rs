//! A solve with dense output, events or the Jacobian.

use super::readback::Readback;
use super::{drive, not_started};
use crate::solve::api::{DenseOutput, Outcome, Path, Reason, Stopped};
use crate::solve::output::{EventSetup, Record};
use crate::solve::problem::{Monitor, Problem, StartError, identity};
use crate::system::with_jacobian;
use crate::{Ball, Error};
use std::rc::Rc;

/// About the memory of an entry of the Jacobian in a solution, and in the C interface.
const BYTES_PER_ENTRY: f64 = 512.0;

pub fn solve(problem: &Problem, monitor: &mut Monitor) -> Result<Outcome, Error> {
    if monitor.options.jacobian {
        with_jacobian(problem.system.dim())?;
    }
    let mut setup = match EventSetup::new(problem, monitor) {
        Ok(setup) => setup,
        Err(error) => return at_start(problem, error, monitor),
    };
    let (mut outcome, mut undecided) = run(problem, &mut setup, monitor)?;
    // Terms that cancel in the rate of an expression cost no bits once it is a variable.
    while let Outcome::Stopped(first) = &outcome
        && first.reason() == Reason::Undecided
        && undecided.is_some_and(|events| setup.make_variables(events))
    {
        monitor.hold();
        match run(problem, &mut setup, monitor) {
            Ok((Outcome::Stopped(second), _)) if !supersedes(problem, &second, first) => break,
            Ok(second) => (outcome, undecided) = second,
            Err(_) => break,
        }
    }
    Ok(outcome)
}

/// Whether a second run was cancelled, or has got further than the first.
fn supersedes(problem: &Problem, second: &Stopped, first: &Stopped) -> bool {
    let gone = |stopped: &Stopped| problem.span.gone(stopped.last().time()).abs();
    second.reason() == Reason::Cancelled || gone(second) > gone(first)
}

/// One run of the extended system. Beside its outcome stand the events that a doubt was about.
fn run(
    problem: &Problem,
    setup: &mut EventSetup,
    monitor: &mut Monitor,
) -> Result<(Outcome, Option<[usize; 2]>), Error> {
    let system = match setup.system(problem, monitor) {
        Ok(system) => system,
        Err(error) => return Ok((at_start(problem, error, monitor)?, None)),
    };
    let extended = Problem { request: Rc::new(setup.request(&system, monitor.options)), ..problem.extended(&system) };
    let (outcome, record) = drive(&extended, monitor)?;
    let undecided =
        record.doubt.map(|doubt| doubt.functions().map(|group| extended.request.events[group].members[0].event));
    Ok((complete(problem, outcome, record, monitor), undecided))
}

/// The answer of a run that did not start. Its Jacobian is the identity, if the memory limit has room for that.
fn at_start(problem: &Problem, error: StartError, monitor: &mut Monitor) -> Result<Outcome, Error> {
    let (mut outcome, dim) =
        (complete(problem, not_started(problem, error, monitor)?, Record::default(), monitor), problem.system.dim());
    monitor.system_bytes = 0.0;
    if monitor.options.jacobian && BYTES_PER_ENTRY * (dim * dim) as f64 <= monitor.memory_limit() {
        outcome.solution_mut().jacobian = identity(dim).map(Ball::exact).collect();
    }
    Ok(outcome)
}

/// Gives the answer to the caller's `problem` its Jacobian and its path.
fn complete(problem: &Problem, mut outcome: Outcome, record: Record, monitor: &Monitor) -> Outcome {
    let (has_stopped, Record { dense, mut events, .. }) = (record.has_stopped(), record);
    let (last, dim, bytes) = (outcome.solution_mut(), problem.system.dim(), monitor.kept_by_attempt());
    last.split(dim);
    events.iter_mut().for_each(|event| event.state.split(dim));
    let readback = || Box::new(Readback::new(problem, monitor.options, (dense, bytes), last)) as Box<dyn DenseOutput>;
    let is_kept = monitor.options.dense && monitor.table.is_none();
    last.path = Some(Path { events, dense: is_kept.then(readback), bytes }.into());
    match outcome {
        Outcome::Done(solution) if has_stopped => Outcome::Event(solution),
        other => other,
    }
}
