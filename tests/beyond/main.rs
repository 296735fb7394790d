//! Elementary functions, real numbers and uncertain inputs, against closed forms that MPFR evaluates.

mod domains;
mod functions;
mod reals;
mod uncertain;

use pivp::{Ball, Error, Options, Outcome, Reason, Solution, System};
use rug::{Float, Rational};

/// Far more than any test asks of the library.
const BITS: u32 = 2000;

type Closed = fn(Float) -> Float;

fn float(text: &str) -> Float {
    Float::with_val(BITS, Float::parse(text).unwrap())
}

fn pi() -> Float {
    Float::with_val(BITS, rug::float::Constant::Pi)
}

fn parts(ball: &Ball) -> (Float, Float) {
    let read = |text: String| Float::with_val(BITS, text.parse::<Rational>().unwrap());
    (read(ball.mid()), read(ball.radius()))
}

#[track_caller]
fn assert_holds(ball: &Ball, truth: &Float) {
    let (mid, radius) = parts(ball);
    assert!((mid - truth).abs() <= radius + (truth.clone().abs() >> (BITS - 200)), "{ball} misses {truth:.60}");
}

/// The step limit makes a lost shortcut a failure instead of a wait, and `min_step` keeps the way to an
/// edge short.
fn options() -> Options {
    let mut options = Options::default();
    options.set_step_limit(20_000);
    options.set_min_step("1e-30").unwrap();
    options
}

fn outcome(text: &str, t0: &str, y0: &[&str], t: &str, eps: &str) -> Result<Outcome, Error> {
    pivp::solve(&System::parse(text)?, t0, y0, t, eps, &options())
}

#[track_caller]
fn done(text: &str, t0: &str, y0: &[&str], t: &str, eps: &str) -> Solution {
    let solution = match outcome(text, t0, y0, t, eps) {
        Ok(Outcome::Done(solution)) => solution,
        Ok(Outcome::Stopped(stopped)) => panic!("{text} from {y0:?}: {stopped}"),
        other => panic!("{text} from {y0:?}: {other:?}"),
    };
    assert_eq!(solution.values().len(), y0.len());
    assert!(solution.values().iter().all(|ball| parts(ball).1 <= float(eps)), "{text}");
    solution
}

/// The message and the last state of a run from time 0 that must stop for `reason`.
#[track_caller]
fn stopped(reason: Reason, text: &str, y0: &[&str], t: &str, eps: &str) -> (String, Solution) {
    match outcome(text, "0", y0, t, eps) {
        Ok(Outcome::Stopped(stopped)) if stopped.reason() == reason => (stopped.to_string(), stopped.into_last()),
        Ok(Outcome::Stopped(stopped)) => panic!("{text} from {y0:?}: {stopped}"),
        other => panic!("{text} from {y0:?}: {other:?}"),
    }
}
