//! Posing a problem for Taylor models.

use crate::System;
use crate::solve::api::{Reason, Solution};
use crate::solve::control::StopDiagnosis;
use crate::solve::driver::message::stopped;
use crate::solve::output::EventSetup;
use crate::solve::problem::{EventGroup, Monitor, Problem, StartError, compile};
use crate::solve::sets::WideProblem;
use std::borrow::Cow;

/// The sentence for a stop at a state that was proved otherwise.
type Message<'a> = Box<dyn FnOnce(&Solution, &Monitor) -> String + 'a>;

/// How a solve by Taylor models has ended.
pub enum Second<'a, T> {
    Solved(T),
    /// The problem is not one for them.
    Unfit,
    /// It has proved no state.
    Failed(Reason, Message<'a>),
}

/// The system with its Jacobian if that is asked for, and with an output for each group of events.
pub fn compiled<'a>(
    problem: &Problem<'a>,
    monitor: &mut Monitor,
) -> Result<(Cow<'a, System>, Vec<EventGroup>), StartError> {
    let options = monitor.options;
    let setup = EventSetup::new(problem, monitor)?.into_outputs();
    let system = compile(problem, options.jacobian, setup.expressions(), monitor)?;
    let groups = setup.request(&system, options).events;
    Ok((system, groups))
}

/// The problem for such a system.
pub fn pose(
    problem: &Problem,
    system: &System,
    groups: Vec<EventGroup>,
    monitor: &mut Monitor,
) -> Result<Option<WideProblem>, StartError> {
    WideProblem::new(&problem.extended(system), groups, monitor)
}

/// What becomes of a solve that did not start: only a limit is told.
pub fn limit<'a, T>(problem: &'a Problem, error: StartError, monitor: &Monitor) -> Second<'a, T> {
    let StartError::Interrupted(interrupted) = error else { return Second::Unfit };
    let reason = monitor.reason(interrupted);
    let message =
        move |last: &Solution, monitor: &Monitor| stopped(reason, problem, last, monitor, &StopDiagnosis::default());
    Second::Failed(reason, Box::new(message))
}
