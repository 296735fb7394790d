//! Dense output, events and Jacobians, against closed forms that MPFR evaluates.

#[path = "../beyond/truth.rs"]
mod truth;

mod dense;
mod doubles;
mod events;
mod inner;
mod jacobian;
mod ranges;
mod runs;

use pivp::{Ball, Options, Outcome, Reason, Solution, System};
use rug::{Float, Rational};
use runs::{done, run};
use truth::{BITS, assert_holds, float, options, parts, pi};

const LORENZ: &str = "x' = 10*(y - x); y' = x*(28 - z) - y; z' = x*y - 8/3*z";
const LORENZ_START: [&str; 3] = ["-15.8", "-17.48", "35.64"];

/// The message and the last state of a run that must stop for `reason`.
#[track_caller]
fn stopped(reason: Reason, outcome: Outcome) -> (String, Solution) {
    match outcome {
        Outcome::Stopped(stopped) if stopped.reason() == reason => (stopped.to_string(), stopped.into_last()),
        Outcome::Stopped(stopped) => panic!("{stopped}"),
        _ => panic!("the run did not stop"),
    }
}

#[track_caller]
fn assert_within(ball: &Ball, truth: &Float, eps: &str) {
    assert_holds(ball, truth);
    assert!(parts(ball).1 <= float(eps), "{ball} is wider than {eps}");
}

/// Both ends of a span, and times scattered between them, as text and as numbers.
fn times(from: i32, to: i32) -> impl Iterator<Item = (String, Float)> {
    let shares = (0..40_u64).map(|k| Rational::from((k * k * 7919 % 10007, 10007))).chain([1.into()]);
    shares.map(move |share| share * (to - from) + from).map(|t: Rational| (t.to_string(), Float::with_val(BITS, t)))
}
