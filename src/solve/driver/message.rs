//! The sentences with which a run ends early.

use crate::Error;
use crate::number::{ExtFloat, approximate};
use crate::proof::Doubt;
use crate::series::{Interrupted, MAX_BITS, MAX_SCALE};
use crate::solve::api::{Outcome, Reason, Solution, Verdict};
use crate::solve::control::{ShortSteps, StopDiagnosis};
use crate::solve::integrator::StopCause;
use crate::solve::output::Record;
use crate::solve::problem::{Monitor, PreparedProblem, Problem};
use crate::system::UNDECIDED_BITS;
use rug::Rational;

/// A solution that has grown to `2^LARGE` times 1 and its start is large enough to be the cause of a high precision.
const LARGE: f64 = 64.0;

/// How to need less precision. The paper's algorithms take no relative tolerance.
fn cure(problem: &Problem, last: &Solution, may_be_relative: bool) -> &'static str {
    let size = |value| ExtFloat::from_rational(value).log2();
    let reached = last.values().iter().map(|value| size(value.exact_mid())).fold(0.0, f64::max);
    let start = problem.y0.iter().map(|ball| size(ball.exact_mid())).fold(0.0, f64::max);
    if !may_be_relative {
        "ask for a larger eps or a shorter time, or use the default method"
    } else if problem.tolerance.rtol.is_zero() && reached > start + LARGE {
        "the solution grows far beyond eps, so use a relative tolerance, or ask for a shorter time"
    } else {
        "ask for a larger eps, a relative tolerance or a shorter time"
    }
}

pub fn too_precise(problem: &Problem, last: &Solution) -> Error {
    Error::TooLarge(format!(
        "the run needs more than the limit of {MAX_BITS} bits of precision: {}",
        cure(problem, last, true)
    ))
}

pub fn too_large(problem: &Problem, last: &Solution) -> Error {
    let t = approximate(last.time().exact_mid(), 6);
    let cure = if problem.tolerance.rtol.is_zero() {
        "ask for a shorter time, with a relative tolerance"
    } else {
        "ask for a shorter time"
    };
    Error::TooLarge(format!(
        "after t = {t} the solution, its rate or its error passes the limit of 2^{MAX_SCALE}: {cure}"
    ))
}

/// The sentence for a stop that is due to something on the path, if this is one.
pub fn on_the_way(cause: StopCause, prepared: &PreparedProblem, last: &Solution, record: &Record) -> Option<String> {
    let near = |time| approximate(time, 20);
    match (cause, record.doubt) {
        (StopCause::Undecided, Some(doubt)) => {
            let names = doubt.functions().map(|group| &prepared.problem.request.events[group].name);
            Some(undecided(doubt, names, prepared.narrowest.is_some(), last))
        }
        (StopCause::Undecided, None) => record.unsigned.as_ref().map(near).map(|t| {
            format!(
                "a value at the event near t = {t} cannot be told from zero, so no relative tolerance can be met: \
                 give a positive eps too"
            )
        }),
        (StopCause::TooWide, _) => record.widest.as_ref().map(|widest| near(&widest.1)).map(|t| {
            format!("the uncertain inputs keep the path wider than eps near t = {t}: narrow them, or raise eps")
        }),
        _ => None,
    }
}

/// The sentence for a doubt about the events with these names.
pub fn undecided(doubt: Doubt, [first, second]: [&String; 2], is_uncertain: bool, last: &Solution) -> String {
    let t = approximate(last.time().exact_mid(), 20);
    let cause = if is_uncertain {
        "the uncertain inputs leave it open".to_owned()
    } else {
        format!("{UNDECIDED_BITS} more bits did not tell")
    };
    let question = match doubt {
        Doubt::AtStart(_) => format!(
            "is zero at the start, or changes sign after t = {t}: narrow the inputs, move the start, \
             or give the event the direction of the crossings that you want"
        ),
        Doubt::Touch(_) => {
            format!("crosses zero or only touches it after t = {t}: move the level that it is compared with")
        }
        Doubt::AtEnd(_) => format!("happens before the end, near t = {t}: move the end"),
        Doubt::Order(..) => format!("or {second} comes first near t = {t}: ask for them in separate runs"),
    };
    format!("{cause} whether {first} {question}")
}

/// The early stop that the monitor has called for.
pub fn interrupted(problem: &Problem, last: Solution, monitor: &Monitor, short_steps: Option<ShortSteps>) -> Outcome {
    let reason = monitor.reason(Interrupted);
    Outcome::stopped(
        reason,
        stopped(reason, problem, &last, monitor, &StopDiagnosis { short_steps, ..StopDiagnosis::default() }),
        last,
    )
}

pub fn stopped(
    reason: Reason,
    problem: &Problem,
    last: &Solution,
    monitor: &Monitor,
    diagnosis: &StopDiagnosis,
) -> String {
    let (options, t) = (monitor.options, approximate(last.time().exact_mid(), 20));
    let name = |i| problem.system.variable(i).unwrap_or("the expression");
    let edge =
        diagnosis.edge.as_ref().map(|expression| format!("`{expression}` seems to reach the edge of its domain"));
    let at_edge = edge
        .as_ref()
        .filter(|_| diagnosis.has_collapsed)
        .map(|edge| format!("{edge} there; ask for a shorter time, or raise the limit if it only comes near"));
    let slow = at_edge.as_deref().unwrap_or(match diagnosis.short_steps {
        Some(ShortSteps::Stiffness) => {
            "the likely cause is stiffness, for the steps are far shorter than the solution's own changes; \
             raise the limit, or take the fast modes out of the model"
        }
        Some(ShortSteps::Events) => {
            "the solution is coming to rest, but every step is taken while an event cannot be ruled out; \
             raise the limit, or ask for a shorter time or fewer events"
        }
        Some(ShortSteps::BlowUp) | None => "raise it, or ask for a larger eps or a shorter time",
    });
    match reason {
        Reason::Cancelled => format!("the progress callback cancelled the run at t = {t}"),
        Reason::TimeLimit => {
            let seconds = approximate(&Rational::from_f64(options.time_limit).unwrap_or_default(), 6);
            format!("the time limit of {seconds} s ran out at t = {t}: {slow}")
        }
        Reason::StepLimit => format!("the step limit of {} ran out at t = {t}: {slow}", options.step_limit),
        Reason::MemoryLimit => format!(
            "at t = {t} the run needs about {:.0} bytes, over the memory limit of {}: raise it; or else {}",
            monitor.bytes + monitor.system_bytes,
            options.memory_limit,
            cure(problem, last, !monitor.follows_paper)
        ),
        Reason::Undecided => {
            let variable = match problem.tolerance.judge_state(last) {
                Verdict::Unsigned { variable, .. } => name(variable),
                _ => "a variable",
            };
            format!(
                "{UNDECIDED_BITS} more bits did not tell {variable} from zero at t = {t}, so no relative tolerance can be met: \
                 give a positive eps too"
            )
        }
        Reason::TooWide => {
            let radii = last.values().iter().map(|value| value.exact_radius()).enumerate();
            let (i, widest) = radii.max_by_key(|radius| radius.1).expect("a system has a variable");
            let state = format!("at t = {t}, where {} has a radius of {}", name(i), approximate(widest, 3));
            let misses = |entry: &(usize, _)| problem.tolerance.judge_entries([entry.1]) != Verdict::Met;
            let blunt = last.entries().enumerate().find(misses).filter(|_| problem.tolerance.excess.is_some());
            if let Some((i, (ball, inner))) = blunt.filter(|_| last.arrived()) {
                let inner = inner.map_or("none".to_owned(), |inner| approximate(inner.exact_radius(), 6));
                format!(
                    "the result is not proved sharp at t = {t}, where {} has a radius of {} and an inner radius of {inner}: \
                     narrow the uncertain inputs, or raise excess or eps",
                    problem.system.variable(i).unwrap_or("an entry of the Jacobian"),
                    approximate(ball.exact_radius(), 6)
                )
            } else if last.arrived() {
                format!(
                    "the uncertain inputs keep the result wider than eps {state}: narrow them, raise eps, or set excess"
                )
            } else if last.time().exact_mid() != problem.span.t.exact_mid() {
                format!("the uncertain inputs are too wide to follow {state}: narrow them, or ask for a shorter time")
            } else {
                format!(
                    "t - t0 is uncertain by {}, too long a time to enclose the motion near t = {t}, \
                     so the state is that after the middle of t - t0: narrow the times",
                    approximate(&problem.span.uncertainty(), 3)
                )
            }
        }
        Reason::StepTooSmall if edge.is_some() => {
            format!("steps shrank below min_step near t = {t}, where {}", edge.unwrap_or_default())
        }
        Reason::StepTooSmall if diagnosis.short_steps == Some(ShortSteps::Stiffness) => {
            format!("steps shrank below min_step near t = {t}: the likely cause is stiffness; lower min_step to go on")
        }
        Reason::StepTooSmall => {
            let values = last.values().iter().map(|value| value.exact_mid()).enumerate();
            let (i, largest) = values.max_by(|a, b| a.1.cmp_abs(b.1)).expect("a system has a variable");
            let cause = if diagnosis.short_steps == Some(ShortSteps::BlowUp) {
                "the solution seems to blow up there"
            } else {
                "lower min_step to go on"
            };
            format!(
                "steps shrank below min_step near t = {t}, where {} = {}: {cause}",
                name(i),
                approximate(largest, 3)
            )
        }
    }
}
