//! Attempts at rising precision, until one meets the tolerance.

use super::outcome::{Outcome, Reason, Stopped};
use super::pilot::{self, Flight};
use super::plan::Plan;
use super::problem::Problem;
use super::solution::{Solution, ball};
use super::stepper::{self, Obstacle, Stepper};
use super::watch::Watch;
use crate::Error;
use crate::number::{Wide, approximate};
use crate::series::{Circuit, Halt, Kernel, MAX_BITS, MAX_SCALE};

/// An enclosure is tight while each radius is this many bits below its variable's peak.
const TIGHT: f64 = 16.0;

/// One call of the default method.
struct Driver<'a, 'w> {
    problem: &'a Problem<'a>,
    circuit: &'a Circuit,
    kernel: Kernel,
    watch: &'a mut Watch<'w>,
    /// The last proved state.
    last: Solution,
}

pub fn drive(problem: &Problem, kernel: Kernel, watch: &mut Watch) -> Result<Outcome, Error> {
    let last = problem.initial();
    if problem.t == problem.t0 {
        return Ok(Outcome::Done(last));
    }
    let circuit = &Circuit::new(problem.program);
    let mut driver = Driver { problem, circuit, kernel, watch, last };
    let reason = match driver.run() {
        Ok(()) => return Ok(Outcome::Done(driver.last)),
        Err(Obstacle::Halted) => driver.watch.reason(Halt),
        Err(Obstacle::Stalled | Obstacle::Loose) => Reason::StepTooSmall,
        Err(Obstacle::TooPrecise) => {
            return Err(Error::TooLarge(format!(
                "the run needs more than the limit of {MAX_BITS} bits of precision: ask for a larger eps or a shorter time"
            )));
        }
        Err(Obstacle::TooLarge) => {
            return Err(Error::TooLarge(format!("the solution passes the limit of 2^{MAX_SCALE} in size")));
        }
    };
    let message = driver.explain(reason);
    Ok(Outcome::Stopped(Stopped { reason, message, last: driver.last }))
}

impl Driver<'_, '_> {
    fn run(&mut self) -> Result<(), Obstacle> {
        let eps = Wide::from_rational(&self.problem.eps).log2();
        self.watch.move_to(self.problem.t0.to_f64(), 0.0);
        self.watch.reserve(stepper::bytes(self.circuit, 0))?;
        let mut plan = self.plan(eps)?;
        loop {
            if plan.bits > MAX_BITS as f64 {
                return Err(Obstacle::TooPrecise);
            }
            match self.attempt(plan, eps) {
                Ok(()) => {
                    let radii = self.last.values().iter().map(|value| value.exact_radius());
                    match radii.max().filter(|&radius| *radius > self.problem.eps) {
                        Some(radius) => plan.make_up(Wide::from_rational(radius).log2() - eps),
                        None => return Ok(()),
                    }
                }
                Err(Obstacle::Loose) => {
                    let gone = self.last.time().exact_mid().clone() - &self.problem.t0;
                    plan.escalate((gone / self.problem.span()).to_f64(), -eps);
                }
                Err(obstacle) => return Err(obstacle),
            }
        }
    }

    fn plan(&mut self, eps: f64) -> Result<Plan, Halt> {
        let (options, dim) = (self.watch.options, self.problem.system.dim());
        // The budget does not look at the clock, so that the digits do not depend on it.
        let mut max_steps = 1 << 16;
        if options.step_limit > 0 {
            max_steps = options.step_limit.saturating_mul(4).min(max_steps);
        }
        if options.time_limit > 0.0 {
            let affordable = options.time_limit * 5e5 / self.circuit.nodes() as f64;
            max_steps = (affordable as u64).min(max_steps);
        }
        let start: Vec<Wide> = self.problem.start.iter().map(Wide::from_rational).collect();
        let flight = Flight {
            circuit: self.circuit,
            start: &start,
            span: Wide::from_rational(&self.problem.span()),
            allowed: &|i, _| if i < dim { eps } else { f64::INFINITY },
            max_steps,
        };
        let forecast = pilot::fly(&flight, self.kernel, self.watch)?;
        Ok(Plan::new(&forecast))
    }

    /// Steps to the end or to an obstacle, and keeps the last proved state.
    fn attempt(&mut self, plan: Plan, eps: f64) -> Result<(), Obstacle> {
        let (problem, span) = (self.problem, self.problem.span());
        // A variable that starts at zero says nothing of its units, so `eps` must.
        let floor = |value: &rug::Rational| if value.is_zero() { eps.min(0.0) } else { f64::NEG_INFINITY };
        let floors = problem.start.iter().map(floor).collect();
        let mut stepper = Stepper::new(self.circuit, self.kernel, plan, &problem.start, &span, floors);
        let min_step = Wide::from_rational(&self.watch.options.min_step);
        let (t0, span) = (problem.t0.to_f64(), Wide::from_rational(&span));
        let mut peaks = vec![eps + TIGHT; self.circuit.dim()];
        let mut result = Ok(());
        while result.is_ok() && !stepper.clock.has_ended() {
            let fraction = stepper.clock.gone() / span.abs();
            self.watch.move_to(t0 + (fraction * span).to_f64(), fraction.to_f64());
            for (peak, value) in peaks.iter_mut().zip(&stepper.state) {
                *peak = peak.max(value.near().guess().log2());
            }
            result = stepper.step(min_step, self.watch);
        }
        if stepper.steps > 0 {
            let values = stepper.state.iter().zip(&stepper.radii).take(problem.system.dim());
            let values = values.map(|(mid, &radius)| ball(mid, radius)).collect();
            self.last = Solution::new(&problem.t - stepper.clock.exact_left(), values, stepper.steps);
        }
        // Only a tight enclosure shows that it is the true solution whose steps shrink.
        let mut radii = stepper.radii.iter().zip(&peaks);
        if result == Err(Obstacle::Stalled) && radii.any(|(r, peak)| r.guess().log2() > peak - TIGHT) {
            return Err(Obstacle::Loose);
        }
        result
    }

    fn explain(&self, reason: Reason) -> String {
        let options = self.watch.options;
        let t = approximate(self.last.time().exact_mid(), 20);
        match reason {
            Reason::Cancelled => format!("the progress callback cancelled the run at t = {t}"),
            Reason::TimeLimit => format!(
                "the time limit of {} s ran out at t = {t}: raise it, or ask for a larger eps or a shorter time",
                options.time_limit
            ),
            Reason::StepLimit => format!(
                "the step limit of {} ran out at t = {t}: raise it, or ask for a shorter time",
                options.step_limit
            ),
            Reason::MemoryLimit => format!(
                "going on from t = {t} takes about {:.0} bytes, over the memory limit of {}: raise it, or ask for a larger eps",
                self.watch.bytes, options.memory_limit
            ),
            Reason::StepTooSmall => {
                let values = self.last.values().iter().map(|value| value.exact_mid());
                let (i, largest) = values.enumerate().max_by(|a, b| a.1.cmp_abs(b.1)).expect("a variable");
                format!(
                    "steps shrank below min_step near t = {t}, where {} = {}: the solution seems to blow up there",
                    self.problem.system.variable(i).unwrap_or_default(),
                    approximate(largest, 3)
                )
            }
        }
    }
}
