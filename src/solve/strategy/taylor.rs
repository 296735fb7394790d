//! The general strategy: Taylor steps, at a precision that a pilot run foresees.

use super::Attempt;
use super::equilibrium::EquilibriumShortcut;
use crate::number::{ExtFloat, pow2};
use crate::proof::InitialBox;
use crate::series::Interrupted;
use crate::solve::control::pilot::{self, Predicate};
use crate::solve::control::{Forecast, Plan};
use crate::solve::integrator::{Integration, integrate};
use crate::solve::output::{EventPredictor, PathRecorder};
use crate::solve::problem::{Monitor, PreparedProblem};
use std::ops::ControlFlow;

/// A box of inputs most often grows as fast as any error, so a first attempt has at most `BEYOND_BOX` bits beyond
/// those of the box.
const BEYOND_BOX: f64 = 64.0;

/// Without an excess, a box is made sharp to a share of `2^SHARP`.
const SHARP: f64 = -4.0;

/// The pilot's first step, as a share of the span or of 1, and the shortest that it tries.
const FIRST_STEP: f64 = pow2(-8);
const LEAST_FIRST_STEP: f64 = pow2(-56);

/// Runs the pilot, and again with shorter steps while an event ends it within its first.
fn forecast(
    prepared: &PreparedProblem,
    first: f64,
    affordable: Option<f64>,
    monitor: &mut Monitor,
) -> Result<(Forecast, Option<f64>), Interrupted> {
    let mut has_ended = EventPredictor::new(prepared).map(|mut predictor| {
        move |gone, value: &dyn Fn(usize) -> f64, monitor: &mut Monitor| predictor.has_ended(gone, value, monitor)
    });
    let has_ended = has_ended.as_mut().map(|predicate| predicate as &mut Predicate);
    match pilot::forecast(prepared, (first, affordable), has_ended, monitor)? {
        (Forecast { steps: 1.0, .. }, Some(_)) if first > LEAST_FIRST_STEP => {
            forecast(prepared, first * FIRST_STEP, affordable, monitor)
        }
        found => Ok(found),
    }
}

/// The plan of a first attempt.
pub fn plan(prepared: &PreparedProblem, monitor: &mut Monitor) -> Result<Plan, Interrupted> {
    let (circuit, initial) = (&prepared.circuit, &prepared.initial);
    let mut plan = Plan::new(circuit, monitor.memory_limit(), monitor.policy.error_set);
    if initial.has_box() {
        plan.prefer_ellipsoid();
        plan.count_box(circuit, initial.inputs().len());
    }
    monitor.reserve(plan.bytes())?;
    let (mut forecast, event) = forecast(prepared, FIRST_STEP, plan.affordable_wrapping(), monitor)?;
    // The error of a step is bounded as a whole, so one that reaches far beyond an event widens it.
    plan.first_step = event.map_or(f64::INFINITY, |gone| gone.log2() - 3.0);
    if let Some(narrowest) = prepared.narrowest.filter(|_| initial.has_box()) {
        let largest =
            initial.centre().iter().map(|value| ExtFloat::from_rational(value).log2()).fold(narrowest, f64::max);
        forecast.bits = forecast.bits.min(largest - narrowest + BEYOND_BOX);
    }
    plan.follow(&forecast);
    // A box that starts wider than the tolerance will most often end so, and is then wanted as sharp as it can be.
    let tolerance = &prepared.problem.tolerance;
    let is_wide = prepared.narrowest.is_some_and(|narrowest| narrowest > tolerance.allowed(0.0));
    let share = tolerance.excess.as_ref().map(|share| ExtFloat::from_rational(share).log2());
    if let Some(share) = share.or(is_wide.then_some(SHARP)).filter(|_| initial.has_box()) {
        plan.sharpen_box(share);
    }
    monitor.policy.unguarded.into_iter().for_each(|unguarded| plan.drop_margins(unguarded));
    Ok(plan)
}

pub fn attempt(prepared: &PreparedProblem, plan: Plan, monitor: &mut Monitor) -> Result<Attempt, Interrupted> {
    monitor.reserve(plan.bytes())?;
    let mut recorder = PathRecorder::new(prepared, plan);
    let mut shortcut = EquilibriumShortcut::new(prepared, plan, &mut recorder);
    let Integration { state, result, diagnosis, is_blurred } = integrate(prepared, plan, &mut shortcut, monitor);
    let mut attempt = match result {
        Ok(ControlFlow::Break(())) => Attempt { last: shortcut.end, ..Attempt::default() },
        Ok(ControlFlow::Continue(())) => match recorder.arrive(&state, monitor) {
            Ok(()) => {
                let linear = |set: &InitialBox| (0..prepared.shown()).map(|i| set.linear_radius(i)).collect();
                let linear: Vec<_> = state.initial_box().map(linear).unwrap_or_default();
                Attempt::ended(prepared.state_at_end(state.balls(), &linear, state.steps()))
            }
            Err(interrupted) => Attempt::stopped(interrupted),
        },
        Err(cause) => {
            let last = (state.steps() > 0)
                .then(|| prepared.state_after(state.clock().exact_gone(), state.balls(), state.steps()));
            Attempt { last, diagnosis, ..Attempt::stopped(cause) }
        }
    };
    let (record, recorded) = recorder.close(attempt.stop.is_some());
    (attempt.record, attempt.last) = (record, recorded.or(attempt.last));
    attempt.last.iter_mut().for_each(|last| last.is_blurred = is_blurred);
    Ok(attempt)
}
