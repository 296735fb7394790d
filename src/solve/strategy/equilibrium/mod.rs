//! Skipping to the end once the solution is caught by an attracting equilibrium, and any forcing has settled.

mod units;

use crate::number::{DyadicBall, Interval, Mag};
use crate::proof::{Decay, TrappingRegion, ValidatedStep, combine};
use crate::series::{Circuit, Interrupted, MAX_SCALE};
use crate::solve::api::{Solution, Verdict};
use crate::solve::control::Plan;
use crate::solve::integrator::{StepObserver, StopCause};
use crate::solve::output::PathRecorder;
use crate::solve::problem::{Monitor, PreparedProblem};
use crate::system::{Conserved, Program, UNDECIDED_BITS};
use rug::{Float, Rational};
use std::borrow::Cow;
use std::cell::OnceCell;
use std::ops::ControlFlow;
use units::Units;

/// About how many nanoseconds a search for a trapping region takes, and how much memory, for each `d³` and `d²`.
const TIME_PER_CUBE: f64 = 100.0;
const BYTES_PER_SQUARE: f64 = 200.0;

/// Passes each step on to the recorder. Now and then it looks for a trapping region, so seldom that this costs a
/// bounded share of the run.
#[derive(Debug)]
pub struct EquilibriumShortcut<'a, 'r> {
    prepared: &'a PreparedProblem<'a>,
    plan: Plan,
    recorder: &'r mut PathRecorder<'a>,
    /// The number of the first step after which to look.
    next: u64,
    /// The system on the plane of its linear conservation laws, which is looked for once.
    plane: OnceCell<Option<(Conserved, Circuit)>>,
    /// The units of the first region that was too wide for the path, and whether this search uses them.
    /// A variable that decays takes its own unit down with it, and so never seems to come nearer.
    first_units: Option<Vec<i64>>,
    looks_back: bool,
    /// The state at `t`, once a region has given it.
    pub end: Option<Solution>,
}

/// The circuit of a program with functions near a point. If it has the time, that is one of the `times`, and no variable.
/// The flag tells that it holds only within `sides`, which are very short unless they are given.
fn about(
    program: &Program,
    centre: &[Float],
    times: Option<&DyadicBall>,
    sides: Option<Vec<Interval>>,
) -> Option<(Circuit, bool)> {
    let bits = centre.first()?.prec();
    let near = |x: &Float| Interval::around([x; 2], Mag::pow2(i64::from(x.get_exp().unwrap_or(0)) - 32), 64);
    let (program, is_local) = match times {
        Some(times) => {
            let sides = sides.or_else(|| centre.iter().map(near).collect())?;
            let (program, is_local) = program.during(times.to_interval(Mag::ZERO, bits)?, sides, bits);
            (Cow::Owned(program), is_local)
        }
        None => (Cow::Borrowed(program), false),
    };
    Some((Circuit::new(&program.resolved(&program.enclose(centre.iter().map(near), 64))), is_local))
}

/// Proves a region whose circuit took calls for saturated at one point, and so only `guessed` its decay. They are
/// enclosed anew, over a box with room to spare.
fn confirm(
    program: &Program,
    times: Option<&DyadicBall>,
    (region, guessed): (TrappingRegion, Decay),
    distances: &[Mag],
    monitor: &mut Monitor,
) -> Result<Option<Decay>, Interrupted> {
    let radius = guessed.radius(Rational::ZERO).shift(2);
    let circuit = region.sides(radius).and_then(|sides| about(program, region.centre, times, Some(sides)));
    let Some((circuit, _)) = &circuit else { return Ok(None) };
    TrappingRegion { circuit, valid_within: Some(radius), ..region }.prove(distances, monitor)
}

impl<'a, 'r> EquilibriumShortcut<'a, 'r> {
    pub fn new(prepared: &'a PreparedProblem<'a>, plan: Plan, recorder: &'r mut PathRecorder<'a>) -> Self {
        let cost = TIME_PER_CUBE * (prepared.circuit.dim() as f64).powi(3) / plan.step_time();
        // A polynomial in the time never settles.
        let program = &prepared.reduced.program;
        let may_skip = !(program.has_time && program.is_polynomial()) && prepared.problem.request.measures.is_none();
        let next = if may_skip { cost as u64 + 4 } else { u64::MAX };
        Self { prepared, plan, recorder, next, plane: OnceCell::new(), first_units: None, looks_back: false, end: None }
    }

    /// The state at the end, if a trapping region gives it within the tolerance, and no event can happen in that.
    fn search(&mut self, step: &ValidatedStep, monitor: &mut Monitor) -> Result<Option<Solution>, StopCause> {
        let (prepared, state, bits) = (self.prepared, step.state(), self.plan.bits() as u32 + 128);
        let (problem, dim) = (&prepared.problem, prepared.circuit.dim());
        let plane = self.plane.get_or_init(|| {
            let is_exact = !prepared.reduced.program.has_inexact_constants()
                && (0..dim).all(|i| prepared.initial.radius(i).is_zero());
            let conserved = Conserved::find(is_exact.then_some(&prepared.reduced.program)?, prepared.initial.centre())?;
            let circuit = Circuit::new(&conserved.program);
            Some((conserved, circuit))
        });
        let (mut variables, circuit) = match plane {
            Some((conserved, circuit)) => (conserved.variables.clone(), circuit),
            None => ((0..dim).collect(), &prepared.circuit),
        };
        let times = variables
            .pop_if(|last| prepared.reduced.program.has_time && *last == dim - 1)
            .map(|_| TrappingRegion::times_left(state, &problem.span));
        // The errors have been through the flow, so they tell how the variables compare.
        let own = || variables.iter().map(|&i| state.radii()[i].exponent()).collect();
        self.looks_back = self.first_units.is_some() && !self.looks_back;
        let units = self.first_units.clone().filter(|_| self.looks_back).unwrap_or_else(own);
        let mut centre: Vec<Float> = variables.iter().map(|&i| state.centre()[i].to_float(bits)).collect();
        let resolved = match circuit.functions.as_ref().map(|program| about(program, &centre, times.as_ref(), None)) {
            Some(None) => return Ok(None),
            resolved => resolved.flatten(),
        };
        let saturated = circuit.functions.as_ref().filter(|_| matches!(resolved, Some((_, true))));
        let circuit = resolved.as_ref().map_or(circuit, |resolved| &resolved.0);
        let mut units = Units { circuit, units, step: step.series().shape().step.wide() };
        let Some(tau) = TrappingRegion::time_left(state, &problem.span, units.step) else { return Ok(None) };
        for last_try in [false, true] {
            if !units.refine(&mut centre, monitor)? {
                break;
            }
            let distances: Vec<Mag> = variables.iter().zip(&centre).map(|(&i, x)| state.distance(i, x)).collect();
            let mut trap = units.trap(&centre, &distances, monitor)?;
            if trap.is_none() && units.balance(&centre, monitor)? {
                trap = units.trap(&centre, &distances, monitor)?;
            }
            let Some((root, decay)) = trap else { break };
            let region = units.region(&centre, &root.entries);
            let confirmed =
                saturated.map(|program| confirm(program, times.as_ref(), (region, decay), &distances, monitor));
            let Some(decay) = confirmed.unwrap_or(Ok(Some(decay)))? else { break };
            let balls_from = |tau: &Rational| {
                let balls: Vec<_> = region.balls(&decay, tau).into_iter().chain(times.clone()).collect();
                match plane {
                    Some((conserved, _)) => conserved.sums.iter().map(|sum| combine(sum, &balls)).collect(),
                    None => balls,
                }
            };
            let end = Solution::arrival(problem.span.t.clone(), prepared.place(balls_from(&tau)), state.steps());
            let is_final = match problem.tolerance.judge(end.values()) {
                Verdict::Met => true,
                // No stepping could follow a variable that far down. The driver tells the caller.
                Verdict::Unsigned { bits: f64::INFINITY, .. } => {
                    last_try && decay.halvings(&tau) > MAX_SCALE && !problem.request.dense
                }
                _ => false,
            };
            if !is_final && times.is_some() {
                break;
            } else if !is_final {
                centre.iter_mut().for_each(|x| x.set_prec(2 * bits + UNDECIDED_BITS));
                continue;
            }
            // Dense output needs the tolerance from now on, with a bit to spare for a real time.
            let lasting = balls_from(Rational::ZERO);
            let doubled =
                || lasting.iter().map(|ball| DyadicBall { radius: ball.radius.shift(1), ..ball.clone() }).collect();
            let is_wide = problem.request.dense && problem.tolerance.judge(&prepared.place(doubled())) != Verdict::Met;
            if !is_wide && self.recorder.skip_to_end(lasting, monitor)? {
                return Ok(Some(end));
            }
            self.first_units.get_or_insert_with(|| units.units.clone());
            // Further steps bring the state no nearer than its own error. An event may vanish at the
            // equilibrium itself, so it gets more precision only once.
            let is_there = variables.iter().zip(&distances).all(|(&i, &x)| x < state.radii()[i].shift(4));
            let needs_bits = is_there && !self.looks_back && (is_wide || !self.plan.is_retry());
            return if needs_bits { Err(StopCause::ErrorTooLarge) } else { Ok(None) };
        }
        Ok(None)
    }
}

impl StepObserver for EquilibriumShortcut<'_, '_> {
    fn observe(
        &mut self,
        step: &ValidatedStep,
        may_rest: bool,
        monitor: &mut Monitor,
    ) -> Result<ControlFlow<()>, StopCause> {
        let (flow, steps, clock) =
            (self.recorder.observe(step, may_rest, monitor)?, step.state().steps(), step.state().clock());
        if flow.is_break() || !may_rest || steps < self.next || clock.left() < clock.gone() {
            return Ok(flow);
        }
        if monitor.bytes + BYTES_PER_SQUARE * (self.prepared.circuit.dim() as f64).powi(2) <= monitor.memory_limit() {
            self.next = steps + steps / 2;
            self.end = self.search(step, monitor)?;
        }
        Ok(if self.end.is_some() { ControlFlow::Break(()) } else { flow })
    }
}
