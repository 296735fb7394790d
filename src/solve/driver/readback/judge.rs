//! Holding what is read from dense output against the tolerance, and saying why it misses.

use crate::number::{Ball, approximate};
use crate::solve::api::{Outcome, Reason, Solution, Stopped, Tolerance, Verdict};

/// The outcome for a state that is read. Its values beyond the first `dim` are its Jacobian.
pub fn state(tolerance: &Tolerance, mut state: Solution, dim: usize) -> Outcome {
    let verdict = tolerance.judge_state(&state);
    state.split(dim);
    if verdict == Verdict::Met { Outcome::Done(state) } else { Outcome::Stopped(too_wide(tolerance, verdict, state)) }
}

/// Tells why a state has got this verdict.
pub fn too_wide(tolerance: &Tolerance, verdict: Verdict, state: Solution) -> Stopped {
    let (reason, cause) = match verdict {
        Verdict::Unsigned { bits: f64::INFINITY, .. } => (
            Reason::Undecided,
            "a value cannot be told from zero, so no relative tolerance is met: give a positive eps too",
        ),
        _ if tolerance.excess.is_some() => (
            Reason::TooWide,
            "the state is not proved sharp, for an input is too wide or the run stopped early: \
             narrow the inputs, or raise excess or eps",
        ),
        _ if tolerance.eps.is_zero() => {
            (Reason::TooWide, "a value is too near zero for the relative tolerance: give a positive eps too")
        }
        _ => (
            Reason::TooWide,
            "the state is wider than eps, for an input or this time is uncertain or the run stopped early: \
             narrow them, solve to this time, or set excess",
        ),
    };
    let message = format!("at t = {} {cause}", approximate(state.time().exact_mid(), 20));
    Stopped::new(reason, message, state)
}

/// The tolerance of a range: its share is 0 unless one was set.
pub fn of_ranges(tolerance: &Tolerance) -> Tolerance {
    tolerance.clone().with_excess(Some(tolerance.excess.clone().unwrap_or_default()))
}

/// The outcome for a range, given [its tolerance](of_ranges).
pub fn range(tolerance: &Tolerance, range: Solution) -> Outcome {
    let Some(entry) = range.entries().find(|&entry| tolerance.judge_entries([entry]) != Verdict::Met) else {
        return Outcome::Done(range);
    };
    let [outer, inner] = [Some(entry.0), entry.1].map(|ball| ball.map(Ball::exact_radius));
    let [outer, inner] = [outer, inner].map(|radius| radius.map_or("none".to_owned(), |radius| approximate(radius, 6)));
    let cure = if tolerance.allowed_gap(entry).is_zero() {
        "it holds zero, so no relative tolerance is met: give a positive eps too, or set excess"
    } else {
        "narrow the uncertain inputs, ask for a shorter time, or raise excess or eps"
    };
    let message =
        format!("the range is not proved sharp, for its radius is {outer} and its inner radius {inner}: {cure}");
    Outcome::stopped(Reason::TooWide, message, range)
}
