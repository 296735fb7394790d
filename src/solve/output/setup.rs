//! Before a run with events or the Jacobian: the system that has them, and how each event starts out.

use crate::System;
use crate::number::AffineForm;
use crate::proof::Start;
use crate::series::MAX_BITS;
use crate::solve::api::{Direction, Options};
use crate::solve::problem::{
    EventGroup, FIRST_BITS, Member, Monitor, OutputRequest, PreparedProblem, Problem, StartError, compile,
    evaluate_sharply,
};
use crate::system::{EventExpression, EventFunction, EventInput, Following, Multiple, excerpt};
use std::borrow::Cow;
use std::collections::BTreeMap;

/// At most `MOST_VANISHING` derivatives of an event function, from the 0th on, may vanish at the start.
const MOST_VANISHING: usize = 6;

/// The caller's events, as they are to be compiled.
#[derive(Debug, Default)]
pub struct EventSetup<'a> {
    /// The expression of each event, and then the derivatives that multiple zeros at the start need.
    expressions: Vec<EventExpression<'a>>,
    /// For each event, how it starts, and the first event that has the same zeros.
    starts: Vec<(Start, Multiple)>,
    /// Whether an input of the run is uncertain.
    is_uncertain: bool,
}

fn expression(options: &Options, event: usize, derivative: usize, is_variable: bool) -> EventExpression<'_> {
    let (label, text) = (Some(event + options.index_base), &options.events[event].expression);
    let following = if is_variable { Following::Variable } else { Following::Function };
    EventExpression { event, label, text, derivative, following }
}

/// The values at `t0` of the last `count` hidden variables that move. One that cannot be told from zero gets the
/// bits that confine a multiple zero to the tolerance.
fn values(problem: &Problem, count: usize, monitor: &mut Monitor) -> Result<Vec<AffineForm>, StartError> {
    // The times come between the caller's variables and the hidden ones.
    let end = problem.system.hidden().constants.start + 2;
    let mut evaluate = |bits| Ok(evaluate_sharply(problem, bits, monitor)?.drain(end - count..end).collect());
    let values: Result<Vec<AffineForm>, StartError> = evaluate(FIRST_BITS);
    let is_open =
        |value: &AffineForm| !value.is_uncertain() && value.exact().is_none() && value.is_positive().is_none();
    let wanted = (MOST_VANISHING as f64 * -problem.tolerance.allowed(0.0)).min(MAX_BITS as f64) as u32;
    match values {
        Ok(values) if wanted > FIRST_BITS && values.iter().any(is_open) => evaluate(wanted),
        values => values,
    }
}

impl<'a> EventSetup<'a> {
    /// Evaluates each event function at the start, and its derivatives for as long as they may vanish.
    pub fn new(problem: &Problem, monitor: &mut Monitor<'a>) -> Result<Self, StartError> {
        let (options, mut setup) = (monitor.options, Self::default());
        for derivative in 0..MOST_VANISHING {
            let is_open =
                |event: &usize| setup.starts.get(*event).is_none_or(|start| start.0.multiplicity() == derivative);
            let open: Vec<_> = (0..options.events.len())
                .filter(is_open)
                .map(|event| expression(options, event, derivative, true))
                .collect();
            if open.is_empty() {
                break;
            }
            let system = compile(problem, false, &open, monitor)?;
            let (problem, hidden) = (problem.extended(&system), system.hidden());
            let values = match values(&problem, open.len(), monitor) {
                Err(StartError::Error(_) | StartError::Domain(_)) if derivative > 0 => break,
                values => values?,
            };
            if derivative > 0 {
                open.iter().zip(&values).for_each(|(one, value)| setup.starts[one.event].0.note(value));
                continue;
            }
            // A function whose rate is known to stay zero remains a variable, for its terms would not show that.
            let (prepared, first) = (PreparedProblem::new(&problem, monitor)?, hidden.constants.start - open.len());
            setup.expressions =
                (0..open.len()).map(|event| expression(options, event, 0, !prepared.moves(first + event))).collect();
            setup.starts = values.iter().map(Start::new).zip(hidden.multiples.iter().copied()).collect();
            setup.is_uncertain = prepared.narrowest.is_some();
        }
        for (event, (start, multiple)) in setup.starts.iter().enumerate() {
            if start.multiplicity() > 1 && multiple.of == event {
                setup
                    .expressions
                    .push(EventExpression { derivative: start.multiplicity() - 1, ..setup.expressions[event] });
            }
        }
        Ok(setup)
    }

    /// The system with the Jacobian, if that is asked for, and with a function for each expression. One becomes a
    /// variable where it is too large for a function, would lose what uncertain errors have in common, or would see no step.
    pub fn system<'b>(&mut self, problem: &Problem<'b>, monitor: &mut Monitor) -> Result<Cow<'b, System>, StartError> {
        loop {
            let system = compile(problem, monitor.options.jacobian, &self.expressions, monitor)?;
            let functions = &system.hidden().event_functions;
            let has_time = |function: &EventFunction| function.inputs.contains(&EventInput::Time);
            let is_still = functions.iter().flatten().any(has_time)
                && match PreparedProblem::new(&problem.extended(&system), monitor) {
                    Ok(prepared) => prepared.is_still(),
                    Err(error @ StartError::Interrupted(_)) => return Err(error),
                    Err(_) => true,
                };
            let will_do = |function: &EventFunction| {
                (function.is_affine_in_one() || !self.is_uncertain) && !(is_still && has_time(function))
            };
            let unfit = self
                .expressions
                .iter_mut()
                .zip(functions)
                .filter(|(_, function)| !function.as_ref().is_some_and(will_do));
            if unfit.map(|(expression, _)| expression.following = Following::Variable).count() == 0 {
                return Ok(system);
            }
        }
    }

    /// Makes variables of the expressions of these events, and tells whether one of them was none.
    pub fn make_variables(&mut self, events: [usize; 2]) -> bool {
        let chosen = self.expressions.iter_mut().filter(|expression| events.contains(&expression.event));
        chosen.fold(false, |is_new, expression| {
            (std::mem::replace(&mut expression.following, Following::Variable) != Following::Variable) | is_new
        })
    }

    /// The same with each expression as an output.
    pub fn into_outputs(mut self) -> Self {
        self.expressions.iter_mut().for_each(|expression| expression.following = Following::Output);
        self
    }

    pub fn expressions(&self) -> &[EventExpression<'a>] {
        &self.expressions
    }

    /// What to find on a run of that system.
    pub fn request(&self, system: &System, options: &Options) -> OutputRequest {
        let (functions, mut groups): (Vec<_>, _) =
            (system.hidden().event_functions.iter().flatten().collect(), BTreeMap::new());
        for (event, (trigger, (start, multiple))) in options.events.iter().zip(&self.starts).enumerate() {
            let mut directions = [Direction::Rising, Direction::Falling].map(|other| trigger.direction != other);
            if multiple.is_negative {
                directions.reverse();
            }
            let derivative = || self.expressions.iter().position(|one| one.event == event && one.derivative > 0);
            let group = groups.entry(multiple.of).or_insert_with(|| EventGroup {
                members: Vec::new(),
                name: format!("event {}, `{}`,", event + options.index_base, excerpt(&trigger.expression)),
                function: functions[event].clone(),
                start: start.clone(),
                derivative: derivative().map(|place| functions[place].clone()),
            });
            group.members.push(Member { event, directions, stop_at: trigger.stop_at });
        }
        OutputRequest { dense: options.dense, events: groups.into_values().collect(), ..OutputRequest::default() }
    }
}
