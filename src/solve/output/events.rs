//! The caller's events in one attempt: their functions bound to its variables, and their occurrences counted.

use crate::number::{ExtFloat, Mag, Near};
use crate::proof::{Crossings, Errors, EventEvaluator, Input, RootEnclosure, Search, TaylorModel, TaylorModelF64};
use crate::series::Interrupted;
use crate::solve::api::{Event, Solution};
use crate::solve::control::Plan;
use crate::solve::problem::{EventGroup, Monitor, PreparedProblem};
use crate::system::{EventFunction, EventInput};
use rug::Rational;
use std::iter::once;

/// Constants and times get `GUARD_BITS` more than the attempt has.
const GUARD_BITS: i64 = 64;
/// A first attempt narrows a crossing to `2^-SPARE_BITS` of `eps`: one that is only recorded, and one that may stop
/// the run, for the next to go on from it.
const SPARE_BITS: [f64; 2] = [24.0, 64.0];

/// For an attempt at the precision `bits`. `None` if no input moves, so that the function is constant.
fn evaluator<'a>(prepared: &'a PreparedProblem, function: &'a EventFunction, bits: f64) -> Option<EventEvaluator<'a>> {
    let input = |input: &EventInput| match *input {
        EventInput::Variable(variable) => match prepared.reduced.variables.binary_search(&variable) {
            Ok(i) => Input::Variable(i),
            Err(_) => Input::Constant(&prepared.values[variable]),
        },
        EventInput::Output(output) => Input::Variable(prepared.circuit.dim() + output),
        EventInput::Time => Input::Time,
    };
    let inputs = function.inputs.iter().map(input).collect();
    let moves = function.inputs.iter().any(|input| !matches!(*input, EventInput::Variable(i) if !prepared.moves(i)));
    moves.then_some(EventEvaluator {
        nodes: &function.nodes,
        inputs,
        span: &prepared.problem.span,
        bits: bits as i64 + GUARD_BITS,
    })
}

/// Looks for the zeros of each function that is not constant.
pub fn crossings<'a>(prepared: &'a PreparedProblem, plan: Plan) -> Crossings<'a> {
    let (problem, tolerance) = (&prepared.problem, &prepared.problem.tolerance);
    let search = |(function, group): (usize, &'a EventGroup)| {
        // A retry takes all the bits there are, for it may be due to two crossings that were not told apart.
        let spare = if plan.is_retry() { f64::INFINITY } else { SPARE_BITS[usize::from(group.may_stop())] };
        Some(Search {
            function,
            evaluator: evaluator(prepared, &group.function, plan.bits())?,
            start: &group.start,
            derivative: group.derivative.as_ref().and_then(|derivative| evaluator(prepared, derivative, plan.bits())),
            directions: [false, true].map(|rising| group.occurs(rising != problem.span.is_backward())),
            tolerance: [&tolerance.eps, &tolerance.rtol],
            variables: prepared.shown(),
            bits: spare - tolerance.absolute,
        })
    };
    Crossings::new(&problem.span, problem.request.events.iter().enumerate().filter_map(search))
}

/// The occurrences that a crossing is, which are added to `counts`. One that stops the run has arrived.
pub fn occurrences(
    prepared: &PreparedProblem,
    root: RootEnclosure,
    counts: &mut [u64],
) -> impl Iterator<Item = Event> + use<> {
    let (problem, half): (_, Rational) = (&prepared.problem, (root.to - &root.from) >> 1);
    let time = problem.span.after(root.from + &half).widened(&half);
    let state = Solution::new(time, prepared.place(root.values), root.steps);
    let counted = problem.request.events[root.function].count(root.rising != problem.span.is_backward(), counts);
    std::iter::repeat_n(state, counted.len()).zip(counted).map(|(mut state, (which, stops))| {
        state.arrived = stops;
        Event { which, state }
    })
}

/// Guesses for the pilot where an event will stop the run, from the signs at the ends of its steps.
#[derive(Debug)]
pub struct EventPredictor<'a> {
    /// Each function that may stop the run, with its last sign.
    functions: Vec<(&'a EventGroup, EventEvaluator<'a>, Option<bool>)>,
    counts: Vec<u64>,
}

impl<'a> EventPredictor<'a> {
    /// `None` if only the end of the run matters.
    pub fn new(prepared: &'a PreparedProblem) -> Option<Self> {
        let (groups, is_backward) = (&prepared.problem.request.events, prepared.problem.span.is_backward());
        let function = |group: &'a EventGroup| {
            Some((group, evaluator(prepared, &group.function, 0.0)?, group.start.seems_positive(is_backward)))
        };
        let functions = groups.iter().filter(|group| group.may_stop()).filter_map(function).collect();
        prepared
            .problem
            .request
            .has_path()
            .then(|| Self { functions, counts: EventGroup::no_occurrences(&prepared.problem.request.events) })
    }

    /// Whether the run has ended by the state with these values, after so much time.
    pub fn has_ended(
        &mut self,
        gone: f64,
        value: &dyn Fn(usize) -> f64,
        monitor: &mut Monitor,
    ) -> Result<bool, Interrupted> {
        let exact = |x: f64| ExtFloat::new(if x.is_finite() { x } else { 0.0 }).to_rational();
        let variable = |i: usize| TaylorModelF64::new(once(Near::of(&exact(value(i)))), Errors::steady(Mag::ZERO));
        for (group, evaluator, positive) in &mut self.functions {
            let model = evaluator.model(([&exact(gone), Rational::ZERO], Mag::ZERO), variable, monitor)?;
            let now = model.end().guess() > ExtFloat::ZERO;
            let rising = now != evaluator.span.is_backward();
            if positive.replace(now) == Some(!now)
                && group.count(rising, &mut self.counts).iter().any(|occurrence| occurrence.1)
            {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
