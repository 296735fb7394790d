//! Stepping from `t0` under one plan.

mod stepper;
#[cfg(test)]
mod tests;

use super::control::{Diagnostics, Plan, Regimes, StopDiagnosis};
use super::problem::{Monitor, PreparedProblem};
use crate::number::ExtFloat;
use crate::proof::{ProvedState, ValidatedStep};
use std::ops::ControlFlow;
use stepper::Stepper;
pub use stepper::StopCause;

/// While the nonlinear terms in a box of inputs matter, steps keep `|h·Df|` to the spectral radius `CAREFUL_RATE`, at
/// which the bound on those terms is nearly sharp.
const CAREFUL_RATE: f64 = 0.5;

/// Sees every step of an attempt.
pub trait StepObserver {
    /// Takes in the step just proved. `may_rest` is a hint to look for an equilibrium. A break ends the attempt.
    fn observe(
        &mut self,
        step: &ValidatedStep,
        may_rest: bool,
        monitor: &mut Monitor,
    ) -> Result<ControlFlow<()>, StopCause>;
}

/// How the steps of an attempt ended.
pub struct Integration<'a> {
    /// The last that was proved.
    pub state: ProvedState<'a>,
    /// A break if the observer ended them, and else they reached the end of the span or were stopped.
    pub result: Result<ControlFlow<()>, StopCause>,
    pub diagnosis: StopDiagnosis,
    /// Whether the linear part of a box of inputs has not been enough to keep the result sharp.
    pub is_blurred: bool,
}

pub fn integrate<'a>(
    prepared: &'a PreparedProblem,
    plan: Plan,
    observer: &mut impl StepObserver,
    monitor: &mut Monitor,
) -> Integration<'a> {
    let (t0, span) = (prepared.problem.span.t0.exact_mid().to_f64(), prepared.problem.span.signed());
    let model_bits = monitor.policy.unguarded.map_or(plan.bits(), |unguarded| unguarded.model_bits);
    let system = (&prepared.circuit, Regimes::new(prepared, model_bits));
    let mut stepper = Stepper::new(system, &prepared.initial, &span, (plan, prepared.floors()), monitor);
    let (mut diagnostics, span) = (Diagnostics::new(prepared, &stepper.state), ExtFloat::from_rational(&span));
    monitor.move_to(t0, 0.0);
    let mut advance = || {
        while !stepper.state.clock().has_ended() {
            if diagnostics.is_lost(&stepper.state) {
                return Err(StopCause::ErrorTooLarge);
            }
            let log2_rate = stepper.step(monitor)?;
            let step = stepper.state.last_step().expect("a step was just proved");
            let is_wide = diagnostics.note(&step, log2_rate);
            let done = step.state().clock().gone() / span.abs();
            if !step.state().clock().has_ended() {
                monitor.move_to(t0 + (done * span).to_f64(), done.to_f64());
            }
            if observer.observe(&step, diagnostics.may_rest(step.state(), done.log2()), monitor)?.is_break() {
                return Ok(ControlFlow::Break(()));
            }
            if is_wide {
                stepper.shorten(log2_rate - CAREFUL_RATE.log2());
            }
        }
        Ok(ControlFlow::Continue(()))
    };
    let result = match advance() {
        Err(StopCause::Stalled) if !diagnostics.is_tight(&stepper.state) => Err(StopCause::ErrorTooLarge),
        other => other,
    };
    let is_blurred = diagnostics.is_blurred(&stepper.state);
    Integration { state: stepper.state, result, diagnosis: diagnostics.diagnosis(), is_blurred }
}
