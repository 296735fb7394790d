//! A problem as a circuit, with its real numbers worked out to some precision.

use super::monitor::Monitor;
use super::reals::{FIRST_BITS, StartError, evaluate_sharply, pass};
use super::{Problem, enclose};
use crate::System;
use crate::number::{AffineForm, Ball, BallF64, DyadicBall, ExtFloat, Interval};
use crate::proof::{InitialSet, Regime, inner_ball, widened};
use crate::series::Circuit;
use crate::solve::api::{Solution, Tolerance};
use crate::system::{Choices, EventExpression, ReducedProgram, Sum};
use rug::Rational;
use std::borrow::Cow;
use std::cell::OnceCell;
use std::rc::Rc;

/// A run holds its program as it was compiled, without the variables that rest, and as a circuit.
const PROGRAM_COPIES: usize = 3;
/// About the memory of an entry of the Jacobian, in all the states that a run holds at a time.
const BYTES_PER_ENTRY: usize = 1024;

/// All that an attempt reads. It does not change within one.
#[derive(Debug)]
pub struct PreparedProblem<'a> {
    pub problem: Problem<'a>,
    /// The program without the variables that are proved to be constant, and its circuit.
    pub reduced: ReducedProgram,
    pub circuit: Circuit,
    /// The variables of the circuit at `t0`.
    pub initial: InitialSet,
    /// Every variable of the problem's program at `t0`, also those that the circuit lacks.
    pub values: Vec<Ball>,
    /// The inner balls of the caller's variables at `t0`.
    inner: Vec<Option<Ball>>,
    /// `log2` of the least radius of an uncertain value, if there is one.
    pub narrowest: Option<f64>,
    /// Whether a variable that starts at zero is resolved however little a function moves it, as ahead of a pulse.
    pub follows_tails: bool,
    /// The precision of the real numbers; none if there are none.
    bits: Option<u32>,
    /// Whether the calls are variables of the circuit, behind all others.
    is_unforced: bool,
    plain: OnceCell<Rc<Regime>>,
}

/// The system of a problem, compiled within the limits, with its Jacobian if asked and with these event expressions.
pub fn compile<'a>(
    problem: &Problem<'a>,
    jacobian: bool,
    events: &[EventExpression],
    monitor: &mut Monitor,
) -> Result<Cow<'a, System>, StartError> {
    monitor.move_to(problem.span.t0.exact_mid().to_f64(), 0.0);
    monitor.system_bytes = 0.0;
    let system =
        monitor.compile(|budget| problem.system.extended(jacobian, events, budget))?.map_err(StartError::Error)?;
    if let Cow::Owned(system) = &system {
        let entries = system.dim() - problem.system.dim();
        monitor.system_bytes = (PROGRAM_COPIES * system.program().bytes() + BYTES_PER_ENTRY * entries) as f64;
    }
    monitor.reserve(0.0)?;
    Ok(system)
}

/// A ball about a constant whose midpoint is not zero, for a gate needs a scale.
fn off_zero(ball: Ball, bits: u32) -> Ball {
    if !ball.exact_mid().is_zero() {
        return ball;
    }
    let radius = Some(ball.size()).filter(|size| !size.is_zero()).unwrap_or_else(|| Rational::from(1) >> bits);
    Ball::new(radius.clone(), radius << 1)
}

/// Puts the balls of the circuit's `variables` in their places among the caller's, and leaves out the hidden ones.
pub fn place(mut values: Vec<Ball>, variables: &[usize], balls: Vec<DyadicBall>, tolerance: &Tolerance) -> Vec<Ball> {
    for (&variable, ball) in variables.iter().zip(balls) {
        let Some(value) = values.get_mut(variable) else { break };
        *value = tolerance.round(ball);
    }
    values
}

impl<'a> PreparedProblem<'a> {
    /// The system must have been [compiled](compile).
    pub fn new(problem: &Problem<'a>, monitor: &mut Monitor) -> Result<Self, StartError> {
        Self::with_bits(problem, FIRST_BITS, false, monitor)
    }

    /// The same problem with constant coefficients, if it is linear and its functions only force it.
    pub fn unforced(&self, monitor: &mut Monitor) -> Option<Self> {
        let is_forced = self.circuit.functions.as_ref().is_some_and(|program| program.is_forced());
        let prepared = is_forced.then(|| Self::with_bits(&self.problem, FIRST_BITS, true, monitor).ok()).flatten();
        prepared.filter(|prepared| prepared.is_unforced)
    }

    fn with_bits(problem: &Problem<'a>, bits: u32, unforce: bool, monitor: &mut Monitor) -> Result<Self, StartError> {
        let bits = monitor.policy.unguarded.map_or(bits, |unguarded| unguarded.real_bits);
        let (dim, mut values) = (problem.system.dim(), evaluate_sharply(problem, bits, monitor)?);
        let mut problem = problem.clone();
        (problem.y0, problem.span) = enclose(&values[..dim + 2]);
        let has_reals = values.iter().any(|value| !matches!(value.centre, Interval::Exact(_)));
        let uncertain = values.iter().filter(|value| value.is_uncertain());
        let narrowest =
            uncertain.map(|value| ExtFloat::from_rational(value.ball().exact_radius()).log2()).reduce(f64::min);

        let (program, may_reduce) = (problem.system.program(), problem.request.measures.is_none());
        let t0 = values.drain(dim..dim + 2).next();
        values.extend(t0.filter(|_| program.has_time));
        let shown = dim + usize::from(problem.request.shows_expression);
        problem.y0.extend(values[dim..shown].iter().map(AffineForm::narrowest_ball));
        let inner = values[..shown].iter().map(|value| value.is_uncertain().then(|| value.inner())?).collect();
        let exact: Vec<_> = values.iter().map(|value| value.exact().cloned()).collect();
        pass(&problem, monitor)?;
        let mut reduced = program.remove_stationary(may_reduce.then_some(&exact));
        reduced.inline_constants(
            |i| {
                let may_inline =
                    !values[i].is_uncertain() && (may_reduce || problem.system.hidden().constants.contains(&i));
                may_inline.then(|| off_zero(values[i].ball(), bits))
            },
            bits,
        );
        let mut start: Vec<AffineForm> = reduced.variables.iter().map(|&i| values[i].clone()).collect();
        let unforced = unforce.then(|| reduced.program.unforced(&start, bits)).flatten();
        let is_unforced = unforced.is_some();
        if let Some((program, calls)) = unforced {
            reduced.variables.extend((values.len()..).take(calls.len()));
            reduced.program = program;
            start.extend(calls);
        }
        pass(&problem, monitor)?;
        let circuit = Circuit::new(&reduced.program);
        pass(&problem, monitor)?;

        let initial = InitialSet::new(start.iter());
        // An exact zero that was made a constant has a radius too.
        let bits = (has_reals || is_unforced || reduced.program.has_inexact_constants()).then_some(bits);
        let values = values.iter().map(AffineForm::ball).collect();
        // Dense output has no retry for a time that is read later.
        let (follows_tails, plain) = (problem.request.dense && problem.tolerance.eps.is_zero(), OnceCell::new());
        Ok(Self {
            problem,
            reduced,
            circuit,
            initial,
            values,
            inner,
            narrowest,
            follows_tails,
            bits,
            is_unforced,
            plain,
        })
    }

    /// Works the real numbers out further, if an attempt at the precision `bits` calls for it. They get
    /// far more, which costs little, so that their errors stay below all others.
    pub fn sharpen(&mut self, bits: f64, monitor: &mut Monitor) -> Result<(), StartError> {
        let wanted = (1.25 * bits) as u32 + 128;
        if self.bits.is_some_and(|known| known < wanted) {
            let sharper = Self::with_bits(&self.problem, wanted, self.is_unforced, monitor)?;
            *self = Self { follows_tails: self.follows_tails, ..sharper };
        }
        Ok(())
    }

    /// The regime of a system with functions in which none is replaced. The system must have no tail.
    pub fn plain_regime(&self) -> Rc<Regime> {
        self.plain.get_or_init(|| Regime::new(&self.reduced.program, Choices::default(), 0).into()).clone()
    }

    /// Whether a variable of the problem's program may move.
    pub fn moves(&self, variable: usize) -> bool {
        self.reduced
            .variables
            .binary_search(&variable)
            .is_ok_and(|i| self.reduced.program.equations[i] != Sum::default())
    }

    /// Whether nothing moves but the time, and no function depends on that.
    pub fn is_still(&self) -> bool {
        let program = &self.reduced.program;
        let equations = &program.equations[..program.dim() - usize::from(program.has_time)];
        equations.iter().all(|sum| *sum == Sum::default()) && (program.is_polynomial() || !program.has_time)
    }

    /// Whether dense output is held to the tolerance. With an excess it is not: its curves have no inner balls, so a
    /// time that they give too wide is solved anew.
    pub fn holds_path(&self) -> bool {
        self.problem.request.dense && (self.narrowest.is_none() || self.problem.tolerance.excess.is_none())
    }

    /// The number of the circuit's variables that are the caller's. They come first.
    pub fn shown(&self) -> usize {
        self.reduced.variables.partition_point(|&variable| variable < self.problem.y0.len())
    }

    /// The caller's variables, given the first of the circuit's.
    pub fn place(&self, balls: Vec<DyadicBall>) -> Vec<Ball> {
        place(self.problem.y0.clone(), &self.reduced.variables, balls, &self.problem.tolerance)
    }

    /// The state once so much time has gone.
    pub fn state_after(&self, gone: Rational, balls: Vec<DyadicBall>, steps: u64) -> Solution {
        let span = &self.problem.span;
        let time = span.after(gone);
        // It need not hold at every `t`, so its time must not pass for the ball of `t`.
        let is_ambiguous = (time.exact_mid(), time.exact_radius()) == (span.t.exact_mid(), span.t.exact_radius());
        Solution::new(if is_ambiguous { time.widened(&span.uncertainty()) } else { time }, self.place(balls), steps)
    }

    /// The state at `t`, if nothing moves.
    pub fn state_at_rest(&self) -> Solution {
        let mut state = Solution::arrival(self.problem.span.t.clone(), self.problem.y0.clone(), 0);
        state.inner.clone_from(&self.inner);
        state
    }

    /// The state at the true `t`, given the variables after the whole span, and for the first of them the `linear` part of
    /// an [`inner_ball`]. If the times are too uncertain for that, it is the state that was given, and has not
    /// [arrived](Solution::arrived).
    pub fn state_at_end(&self, balls: Vec<DyadicBall>, linear: &[BallF64], steps: u64) -> Solution {
        let span = &self.problem.span;
        let Some(at_end) = widened(&self.circuit, balls.clone(), &span.uncertainty()) else {
            return self.state_after(span.length(), balls, steps);
        };
        let mut state = Solution::arrival(span.t.clone(), self.place(at_end), steps);
        state.inner = vec![None; self.problem.y0.len()];
        for (&variable, &linear) in self.reduced.variables[..self.shown()].iter().zip(linear) {
            state.inner[variable] = inner_ball(&state.values()[variable], linear);
        }
        state
    }
}
