//! The three ways to the end, and how each gains precision from one attempt to the next.

mod equilibrium;
mod squaring;
mod taylor;

use super::api::Solution;
use super::control::{Plan, StopDiagnosis};
use super::integrator::StopCause;
use super::output::Record;
use super::problem::{Monitor, PreparedProblem};
use squaring::Squaring;

#[derive(Debug)]
pub enum Strategy {
    /// Nothing moves, so the start is the answer. The number is its precision in bits.
    Constant(f64),
    /// Scaling and squaring, for a linear system.
    Squaring(Squaring),
    /// Taylor steps, which may end at an equilibrium.
    Taylor(Plan),
}

/// What one run from `t0` gave.
#[derive(Debug, Default)]
pub struct Attempt {
    /// The last proved state, unless the attempt proved none.
    pub last: Option<Solution>,
    /// Why it ended before `t` or its event, if it did.
    pub stop: Option<StopCause>,
    pub diagnosis: StopDiagnosis,
    pub record: Record,
}

impl Attempt {
    /// One that has covered the span, and has arrived unless the times are too uncertain for that.
    fn ended(last: Solution) -> Self {
        Self { stop: (!last.arrived()).then_some(StopCause::ErrorTooLarge), last: Some(last), ..Self::default() }
    }

    pub fn stopped(cause: impl Into<StopCause>) -> Self {
        Self { stop: Some(cause.into()), ..Self::default() }
    }
}

impl Strategy {
    /// The problem may be replaced by another form of it.
    pub fn choose(prepared: &mut PreparedProblem, monitor: &mut Monitor) -> Result<Self, StopCause> {
        let (span, request) = (&prepared.problem.span, &prepared.problem.request);
        let may_skip = request.measures.is_none();
        if (may_skip && prepared.is_still()) || (span.signed().is_zero() && span.uncertainty().is_zero()) {
            return Ok(Self::Constant(64.0));
        }
        if may_skip && request.events.is_empty() && !request.needs_curves {
            let unforced = prepared.unforced(monitor);
            if let Some(squaring) = Squaring::if_cheaper(unforced.as_ref().unwrap_or(prepared), monitor) {
                unforced.into_iter().for_each(|unforced| *prepared = unforced);
                return Ok(Self::Squaring(squaring));
            }
        }
        Ok(Self::Taylor(taylor::plan(prepared, monitor)?))
    }

    pub fn bits(&self) -> f64 {
        match self {
            Self::Constant(bits) | Self::Squaring(Squaring { bits, .. }) => *bits,
            Self::Taylor(plan) => plan.bits(),
        }
    }

    pub fn attempt(&self, prepared: &PreparedProblem, monitor: &mut Monitor) -> Attempt {
        let problem = &prepared.problem;
        match self {
            Self::Constant(_) => {
                let mut attempt = Attempt::ended(prepared.state_at_rest());
                attempt.record.measures.clone_from(&problem.request.measures);
                attempt
            }
            Self::Squaring(squaring) => squaring.attempt(prepared, monitor).unwrap_or_else(Attempt::stopped),
            Self::Taylor(plan) => taylor::attempt(prepared, *plan, monitor).unwrap_or_else(Attempt::stopped),
        }
    }

    /// After an attempt that arrived with a radius `2^missing` times too large.
    pub fn raise_after_miss(&mut self, missing: f64) {
        match self {
            Self::Constant(bits) => *bits = 2.0 * *bits + missing + 16.0,
            Self::Squaring(squaring) => squaring.bits += missing + 16.0 + squaring.bits / 8.0,
            Self::Taylor(plan) => plan.raise_after_miss(missing),
        }
    }

    /// After an attempt whose error grew too large to be carried beyond the state `last`.
    pub fn raise_after_early_stop(&mut self, prepared: &PreparedProblem, last: &Solution) {
        match self {
            Self::Constant(bits) | Self::Squaring(Squaring { bits, .. }) => *bits *= 2.0,
            Self::Taylor(plan) => {
                let span = &prepared.problem.span;
                let fraction =
                    if span.length().is_zero() { 1.0 } else { (span.gone(last.time()) / span.length()).to_f64() };
                plan.raise_after_early_stop(fraction, -prepared.sought(0.0));
            }
        }
    }
}
