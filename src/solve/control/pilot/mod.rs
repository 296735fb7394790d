//! A quick run in doubles that guesses how much precision the proved run will need.
//!
//! [`orbit`] takes the steps, [`growth`] keeps the course of their error, and [`wrapping`] tries the logarithmic norm.

mod growth;
mod orbit;
mod wrapping;

use super::coefficients::has_constants_within;
use super::plan::Forecast;
use crate::number::{ExtFloat, pow2};
use crate::series::Interrupted;
use crate::solve::problem::{Monitor, PreparedProblem};
use orbit::{Orbit, TIGHTNESS};

/// A run of at most `FEW_BITS` gets a cheaper pilot.
const FEW_BITS: f64 = 140.0;
/// Where doubles give out, a proved run of at most `PROBE_BITS` goes ahead. That is enough to follow
/// a blow-up to the default `min_step`, and else measures what the run needs.
const PROBE_BITS: f64 = 320.0;
/// Steps that have shrunk to `COLLAPSED` of the time gone are taken to end at a singularity.
const COLLAPSED: f64 = pow2(-42);
/// If steps towards an edge fall below `NEAR_EDGE` of the time gone and stay there, a rest is only the rounding of doubles.
const NEAR_EDGE: f64 = pow2(-16);
/// The bits beyond those of `min_step` with which a run gets that near to a singularity.
const EDGE_BITS: f64 = 18.0;
/// Within a step the bound on the error is about `2^TUBE_BITS` times that at its end.
const TUBE_BITS: f64 = 5.0;
/// A run that an event ends gets `RESTART_BITS` more, for the next run may start from its balls.
const RESTART_BITS: f64 = 32.0;
/// After so many steps without motion the solution is taken to be at rest: for a polynomial, and for a system with
/// functions, which may only be in the tail of a pulse.
const RESTING_STEPS: [u32; 2] = [32, 160];
/// A run of few digits is calm if its errors grew by at most `2^CALM.0` in the second eighth of the span, and a
/// quarter took at least `CALM.1` steps. The pilot ends there: the plan's margin covers six times that growth.
const CALM: (f64, u64) = (2.0, 192);

/// Tells whether the run has ended, given the time gone and the variables. It sees the end of each step.
pub type Predicate<'a> = dyn FnMut(f64, &dyn Fn(usize) -> f64, &mut Monitor) -> Result<bool, Interrupted> + 'a;

/// The most steps for the pilot. They do not depend on the clock, so neither do the digits.
fn budget(prepared: &PreparedProblem, monitor: &Monitor) -> u64 {
    let options = monitor.options;
    let by_steps = if options.step_limit > 0 { options.step_limit.saturating_mul(4) } else { u64::MAX };
    let seconds = if options.time_limit > 0.0 { options.time_limit } else { f64::INFINITY };
    let by_time = (seconds * 5e5).min(2e7) / prepared.circuit.nodes() as f64;
    if has_constants_within(&prepared.circuit, 760.0) { by_steps.min(by_time as u64).min(1 << 16) } else { 0 }
}

/// Runs the pilot as far as doubles and its budget let it, or until the solution comes to rest.
/// Beside the forecast stands about the time gone at an event that ends the run, if `has_ended` saw one.
/// The first step is at most about `first` long, and `affordable` asks for the wrapping of the logarithmic norm, up to
/// about so many bits.
pub fn forecast(
    prepared: &PreparedProblem,
    (first, affordable): (f64, Option<f64>),
    mut has_ended: Option<&mut Predicate>,
    monitor: &mut Monitor,
) -> Result<(Forecast, Option<f64>), Interrupted> {
    let (circuit, budget) = (&prepared.circuit, budget(prepared, monitor));
    let has_few_bits = -prepared.problem.tolerance.allowed(0.0) <= FEW_BITS;
    let (simd, has_functions) = (monitor.policy.kernel.simd, circuit.functions.is_some());
    let mut orbit = Orbit::new(prepared, has_few_bits, affordable, simd);
    let span = ExtFloat::from_rational(&prepared.problem.span.signed()).to_f64().clamp(-pow2(700), pow2(700));
    let (mut gone, mut trial, mut steps, mut resting) = (0.0, span.clamp(-1.0, 1.0) * first, 0, 0);
    let (budget, mut most_bits) = (if orbit.evaluate_functions(trial) { budget } else { 0 }, f64::NEG_INFINITY);
    // An argument such as `1 - t` stops moving before the steps would stop shrinking.
    let (shortest, mut first_resting) = (pow2(if has_functions { -48 } else { -60 }), 0.0);
    let at_rest = RESTING_STEPS[usize::from(has_functions)];
    let (mut marks, mut is_calm, mut is_near_edge) = (Vec::new(), false, false);
    let met_event = simd.vectorise(
        #[inline(always)]
        || {
            while steps < budget && !is_calm && resting < at_rest && span.abs() - gone > pow2(-48) * span.abs() {
                let step = orbit.step(prepared, trial, span.abs() - gone, monitor)?;
                let Some(step) = step.filter(|step| step.abs() > shortest * gone) else { break };
                // A solution that creeps on in ever longer steps is not at rest.
                let is_resting = orbit.still && step.abs() < gone / 32.0 && orbit.growth.last < TIGHTNESS;
                // Nor is one whose steps collapse.
                let least = first_resting / if orbit.nears_edge() { 2.0 } else { 16.0 };
                is_near_edge = step.abs() < NEAR_EDGE * gone && (is_near_edge || orbit.nears_edge());
                (resting, first_resting) = match is_resting && step.abs() > least {
                    true => (resting + 1, first_resting),
                    false => (0, step.abs()),
                };
                (gone, trial, steps) = (gone + step.abs(), step, steps + 1);
                if let Some(has_ended) = &mut has_ended {
                    most_bits = most_bits.max(orbit.forecast(prepared).bits + TUBE_BITS);
                    if has_ended(gone, &|i| orbit.value(i), monitor)? {
                        return Ok(true);
                    }
                } else if has_few_bits && marks.len() < 2 && 8.0 * gone > span.abs() * (marks.len() + 1) as f64 {
                    marks.push(orbit.peak_error());
                    is_calm = steps >= CALM.1 && matches!(marks[..], [first, second] if second - first <= CALM.0);
                }
            }
            Ok(false)
        },
    )?;
    let mut forecast = orbit.forecast(prepared);
    let is_nonlinear = (has_functions || circuit.products() > 0) && resting < at_rest;
    let squares = |more: f64| if is_nonlinear { orbit.growth.bits_for_squares(more) } else { 0.0 };
    let linear = forecast.bits.max(most_bits);
    forecast.bits = linear.max(squares(0.0));
    if met_event {
        return Ok((Forecast { bits: forecast.bits + RESTART_BITS, ..forecast }, Some(gone)));
    }
    if steps > 0 && (steps == budget || is_calm || (resting == at_rest && !is_near_edge)) {
        // What lies far beyond the pilot's reach is left to retries: the chaos may yet end, or a limit come first.
        let (times, growth) = (span.abs() / gone, forecast.growth);
        let polynomial = orbit.growth.polynomial(times);
        let more = polynomial.unwrap_or(if times <= 4.0 { 1.02 * growth * (times - 1.0) } else { 0.0 });
        let (bits, times) = ((linear + more).max(squares(polynomial.unwrap_or(0.0))), times.min(pow2(16)));
        forecast = Forecast {
            bits,
            steps: forecast.steps * times,
            growth: growth + more,
            shear: orbit.growth.shear(polynomial.filter(|_| resting < at_rest).unwrap_or(0.0)),
            wrapping: forecast.wrapping * times,
            ..forecast
        };
    } else if gone < span.abs() * (1.0 - pow2(-40)) {
        // The error, as a shift in time, must stay below the steps until they reach `min_step`.
        forecast.meets_edge = is_near_edge || orbit.nears_edge();
        let is_singular = forecast.meets_edge || trial.abs() < COLLAPSED * gone;
        let to_edge = EDGE_BITS - ExtFloat::from_rational(&monitor.options.min_step).log2();
        forecast.bits = forecast.bits.max(if is_singular { to_edge } else { 0.0 }).min(PROBE_BITS);
    }
    Ok((forecast, None))
}
