//! One step: it is chosen by the controller, expanded, and proved or else tried again shorter.

use crate::number::{ExtFloat, Mag, rough_log2};
use crate::proof::{Effort, InitialSet, NoStart, ProvedState, Refusal, Trial};
use crate::series::{Circuit, Interrupt, Interrupted, MAX_BITS, MAX_SCALE, SeriesError, Shape};
use crate::solve::control::{Fit, Plan, Regimes, Situation, StepController};
use crate::solve::problem::Monitor;
use rug::Rational;

/// The spectral radius of `|h·Df|` that steps aim to stay under, and that at which one is refused.
/// The series of the variational equation loses `exp` of it to cancellation.
const RATE: f64 = 3.5;
const MAX_RATE: f64 = 6.0;

/// More orders are added while a defect is `2^EXCESS` times its tolerance. At `2^MAX_EXCESS` the step is refused.
const EXCESS: f64 = 5.0;
const MAX_EXCESS: f64 = 12.0;

/// The least exponent of a step: below that of any span, and the exact time is still a few megabytes.
const SHORTEST: i64 = -3 * MAX_SCALE;

/// How often a first step is quartered because the nonlinear terms in a box of inputs are too large for it.
const BOX_TRIES: u32 = 3;

/// If no regime fits a step after `MOST_MISFITS` tries, it is the precision that is lacking.
const MOST_MISFITS: u32 = 48;
/// Functions are evaluated with `VALUE_BITS` more than the last step had.
const VALUE_BITS: f64 = 32.0;
/// About the work of getting ready for one node of a new regime, as [`Interrupt`] counts it.
const WORK_PER_NODE: usize = 4096;

/// About how much memory the estimator and the defect take for each coefficient of each node.
const BYTES_PER_COEFFICIENT: f64 = 72.0;

/// Why an attempt cannot take another step. Its state is the last proved one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StopCause {
    /// The error is too large to be carried.
    ErrorTooLarge,
    /// The step would be below `min_step`.
    Stalled,
    /// The precision would pass [`MAX_BITS`].
    TooPrecise,
    /// A variable, or the rate at which it changes, would pass `2^MAX_SCALE`.
    TooLarge,
    /// A variable cannot be told from zero.
    Undecided,
    /// Uncertain inputs keep a radius above the tolerance.
    TooWide,
    Interrupted,
}

impl From<Interrupted> for StopCause {
    fn from(_: Interrupted) -> Self {
        Self::Interrupted
    }
}

/// Why one try at a step came to nothing.
enum Rejection {
    Overflow,
    /// The step should be halved about this often.
    Shorten(f64),
    /// The regime does not hold over the step.
    Unfit(Fit),
    Stop(StopCause),
}

impl<T: Into<StopCause>> From<T> for Rejection {
    fn from(cause: T) -> Self {
        Self::Stop(cause.into())
    }
}

impl From<SeriesError> for Rejection {
    fn from(fault: SeriesError) -> Self {
        match fault {
            SeriesError::Overflow => Self::Overflow,
            SeriesError::Interrupted => Interrupted.into(),
        }
    }
}

impl From<Refusal> for Rejection {
    fn from(refusal: Refusal) -> Self {
        match refusal {
            Refusal::TooLong => Self::Shorten(1.0),
            Refusal::ErrorTooLarge => StopCause::ErrorTooLarge.into(),
            Refusal::Interrupted => Interrupted.into(),
        }
    }
}

impl From<NoStart> for StopCause {
    fn from(cause: NoStart) -> Self {
        match cause {
            NoStart::Domain => Self::ErrorTooLarge,
            NoStart::TooLarge => Self::TooLarge,
            NoStart::Interrupted => Self::Interrupted,
        }
    }
}

#[derive(Debug)]
pub struct Stepper<'a> {
    pub state: ProvedState<'a>,
    circuit: &'a Circuit,
    plan: Plan,
    /// For a system with functions.
    regimes: Option<Regimes<'a>>,
    controller: StepController,
    min_step: ExtFloat,
    /// `log2` of the longest next step.
    cap: f64,
    /// Follows the leading eigenvector of `|h·Df|` from step to step.
    weights: Vec<Mag>,
}

impl<'a> Stepper<'a> {
    /// `floors` has, for each variable, `log2` of the least size that it is taken to have.
    pub fn new(
        (circuit, regimes): (&'a Circuit, Option<Regimes<'a>>),
        initial: &InitialSet,
        span: &Rational,
        (plan, floors): (Plan, Vec<f64>),
        monitor: &Monitor,
    ) -> Self {
        let kernel = monitor.policy.kernel;
        let (bits, kernels) = (plan.bits() as i64 + 8, (kernel, monitor.options.threads));
        Self {
            state: ProvedState::new(circuit, kernels, initial, span, bits, plan.error_set()),
            circuit,
            plan,
            controller: StepController::new(expanded(circuit, &regimes), kernel, plan, floors),
            regimes,
            min_step: ExtFloat::from_rational(&monitor.options.min_step),
            cap: plan.first_step,
            weights: Vec::new(),
        }
    }

    /// With functions: chooses the regime of the step, and evaluates them.
    fn begin(&mut self, monitor: &mut Monitor) -> Result<(), StopCause> {
        let Self { state, controller, regimes: Some(regimes), .. } = self else { return Ok(()) };
        let variables = state.centre().iter().zip(state.radii()).enumerate().map(|(i, (value, &radius))| {
            let (value, (size, tolerance)) =
                (value.near().guess(), controller.expected(i, value.near().guess(), radius));
            (value, size, tolerance)
        });
        if regimes.choose(variables, Some(state.centre()), self.cap.min(state.clock().left().log2())) == Some(true) {
            monitor.poll(WORK_PER_NODE * regimes.current().expanded.nodes())?;
            controller.adopt(&regimes.current().expanded, monitor.policy.kernel);
            self.weights.clear();
        }
        let regime = regimes.current();
        let has_outputs = regime.first_call() > state.centre().len();
        let bits = if has_outputs { self.plan.bits() } else { controller.precision() } + VALUE_BITS;
        let bits = monitor.policy.unguarded.map_or(bits as u32, |unguarded| unguarded.real_bits.min(bits as u32));
        Ok(state.begin(regime, bits, monitor)?)
    }

    /// Keeps the next step to `2^-halvings` of the last.
    pub fn shorten(&mut self, halvings: f64) {
        self.cap = self.cap.min(self.controller.shape.step.wide().log2() - halvings);
    }

    /// Takes one proved step, and returns about `log2` of the spectral radius of `|h·Df|` on it.
    pub fn step(&mut self, monitor: &mut Monitor) -> Result<f64, StopCause> {
        monitor.begin_step()?;
        self.regimes.iter_mut().for_each(Regimes::forget_thaws);
        self.begin(monitor)?;
        let (mut overflows, mut box_tries, mut misfits, mut most) = (0, 0, 0, 4.0_f64);
        loop {
            let halvings = match self.try_step(overflows, monitor) {
                Ok(log2_rate) => {
                    monitor.end_step();
                    return Ok(log2_rate);
                }
                // Later steps have been shortened for the box beforehand.
                Err(Rejection::Stop(StopCause::ErrorTooLarge))
                    if self.state.steps() == 0 && self.state.initial_box().is_some() && box_tries < BOX_TRIES =>
                {
                    box_tries += 1;
                    2.0
                }
                Err(Rejection::Stop(cause)) => return Err(cause),
                Err(Rejection::Shorten(halvings)) => halvings,
                Err(Rejection::Unfit(fit)) => {
                    misfits += 1;
                    match fit {
                        Fit::Halved(halvings) if misfits < MOST_MISFITS => {
                            self.cap = self.controller.shape.step.log2() - halvings
                        }
                        Fit::Nowhere if misfits < MOST_MISFITS => self.begin(monitor)?,
                        _ => return Err(StopCause::ErrorTooLarge),
                    }
                    continue;
                }
                Err(Rejection::Overflow) => {
                    overflows += 1;
                    f64::from(overflows - 1)
                }
            };
            self.cap = self.controller.shape.step.wide().log2() - halvings.min(most);
            most *= 2.0;
        }
    }

    /// Holds the shape in hand against the limits: first the fixed ones, which no more memory would lift.
    fn check(&mut self, monitor: &mut Monitor) -> Result<(), StopCause> {
        let (circuit, shape) = (expanded(self.circuit, &self.regimes), &self.controller.shape);
        let coefficients = circuit.nodes() as f64 * shape.max_order as f64;
        if shape.step.exponent < SHORTEST || shape.scales[..circuit.dim()].iter().any(|&scale| scale > MAX_SCALE) {
            return Err(StopCause::TooLarge);
        }
        if shape.bits > MAX_BITS {
            return Err(StopCause::TooPrecise);
        }
        let beside = self.plan.bytes() + BYTES_PER_COEFFICIENT * coefficients;
        // The step's results are kept while its series is still there: its coefficients, or events, which are smaller.
        let keeps = monitor.options.dense || !monitor.options.events.is_empty();
        let terms = if keeps { self.circuit.dim() as f64 * shape.max_order as f64 } else { 0.0 };
        let free_bytes = monitor.room() - beside - terms * (shape.bits as f64 / 8.0 + 16.0) - 1.0;
        Ok(monitor.reserve(beside + self.state.trial_bytes(shape, free_bytes))?)
    }

    /// Has the controller choose the shape of the step.
    fn choose(&mut self, overflows: u32, monitor: &mut Monitor) -> Result<(), StopCause> {
        self.controller.outline();
        self.check(monitor)?;
        let (state, clock) = (&self.state, self.state.clock());
        let left = if clock.is_backward() { -clock.left() } else { clock.left() };
        let regime = self.regimes.as_ref().map(|regimes| &**regimes.current());
        let radii = [state.radii(), state.output_radii()];
        let situation = Situation { state: state.start(), radii, regime, left, cap: self.cap, overflows };
        monitor.policy.kernel.simd.vectorise(
            #[inline(always)]
            || self.controller.propose(expanded(self.circuit, &self.regimes), situation, monitor),
        )?;
        if let Some(unguarded) = monitor.policy.unguarded {
            self.controller.drop_margins(unguarded, self.cap);
        }
        self.check(monitor)?;
        let (step, clock) = (self.controller.shape.step, self.state.clock());
        let is_stalled = step.wide().is_smaller(self.min_step * clock.gone()) && clock.share(step).is_none();
        if is_stalled { Err(StopCause::Stalled) } else { Ok(()) }
    }

    fn try_step(&mut self, overflows: u32, monitor: &mut Monitor) -> Result<f64, Rejection> {
        self.choose(overflows, monitor)?;
        let (mut trial, shape) = (expand(&mut self.state, &self.controller, monitor)?, &self.controller.shape);
        if let Some(regimes) = self.regimes.as_mut().filter(|regimes| !regimes.current().replaced.is_empty()) {
            let (series, [deviations, rests]) = trial.deviations();
            match regimes
                .fit(1.0, |node, link| (series.coefficients(link).map(|c| c.guess()), [deviations[node], rests[link]]))
            {
                Fit::Whole => {}
                unfit => return Err(Rejection::Unfit(unfit)),
            }
        }
        if self.weights.is_empty() {
            self.weights = shape.scales[..trial.defects().len()].iter().map(|&scale| Mag::pow2(scale)).collect();
        }
        let log2_rate = spectral_radius(&mut trial, &mut self.weights);
        if log2_rate > MAX_RATE.log2() {
            return Err(Rejection::Shorten(log2_rate - RATE.log2()));
        }
        trial.prove(effort(shape, self.plan.variational_bits(), log2_rate.exp2()), monitor)?;
        self.cap = shape.step.wide().log2() + (RATE.log2() - log2_rate).min(2.0);
        Ok(log2_rate)
    }
}

/// The circuit that the kernels get.
fn expanded<'c>(circuit: &'c Circuit, regimes: &'c Option<Regimes>) -> &'c Circuit {
    regimes.as_ref().map_or(circuit, |regimes| &regimes.current().expanded)
}

/// Computes the Taylor polynomial, to the order at which its defect meets the tolerances.
fn expand<'s, 'a>(
    state: &'s mut ProvedState<'a>,
    controller: &StepController,
    monitor: &mut Monitor,
) -> Result<Trial<'s, 'a>, Rejection> {
    let (shape, mut order) = (&controller.shape, controller.order);
    let mut trial = state.trial(shape, order, monitor)?;
    loop {
        let excesses = trial.defects().iter().zip(&controller.tolerances).map(|(d, aim)| d.guess().log2() - aim);
        let excess = excesses.fold(0.0, f64::max);
        if excess <= EXCESS || (order == shape.max_order && excess <= MAX_EXCESS) {
            return Ok(trial);
        }
        if order == shape.max_order {
            return Err(Rejection::Shorten(1.0));
        }
        order = shape.max_order.min(order + ((excess / shape.decay as f64) as usize).max(1));
        trial = trial.extend(order, monitor)?;
    }
}

/// Guesses `log2` of the spectral radius of `|h·Df|`, from above, by the power method on `weights`.
fn spectral_radius(trial: &mut Trial, weights: &mut [Mag]) -> f64 {
    let mut log2_rate = 0.0;
    for pass in 0..16 {
        let image = trial.lipschitz(weights);
        log2_rate = f64::NEG_INFINITY;
        for (weight, &image) in weights.iter_mut().zip(image) {
            log2_rate = log2_rate.max(image.over(*weight).guess().log2());
            *weight += image;
        }
        if log2_rate <= if pass < 2 { 1.0 } else { MAX_RATE.log2() } {
            break;
        }
    }
    log2_rate
}

/// The degree at which the variational equation is solved to `2^-bits`. Its series decays like that of the solution,
/// or like that of `exp(rate · s)` if that is slower.
fn effort(shape: &Shape, bits: f64, rate: f64) -> Effort {
    let (mut terms, mut term) = (1, rate);
    while rough_log2(term) > -bits {
        terms += 1;
        term *= rate / terms as f64;
    }
    Effort { terms: terms.max((bits / shape.decay as f64) as usize + 3), rate }
}
