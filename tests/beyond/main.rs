//! Elementary functions, real numbers and uncertain inputs, against closed forms that MPFR evaluates.

mod definitions;
mod domains;
mod functions;
mod reals;
mod slanted;
mod truth;
mod uncertain;

use pivp::{Ball, Error, Outcome, Reason, Solution, System};
use rug::Float;
use truth::{assert_holds, float, options, parts, pi};

type Closed = fn(Float) -> Float;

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
    assert!(solution.arrived() && solution.values().len() == y0.len());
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
