//! Solving a text, for the tests of this folder and of `tests/models`.

use pivp::{Options, Outcome, Solution, System};

#[track_caller]
pub fn run(text: &str, y0: &[&str], (t0, t): (&str, &str), eps: &str, options: &Options) -> Outcome {
    // Shown with a failure, whose last such line is the row that failed.
    println!("{text:.200} from {y0:?} at {t0} to {t}, within {eps}");
    pivp::solve(&System::parse(text).unwrap(), t0, y0, t, eps, options).unwrap()
}

#[track_caller]
pub fn done(outcome: Outcome) -> Solution {
    match outcome {
        Outcome::Done(solution) => solution,
        Outcome::Stopped(stopped) => panic!("{stopped}"),
        _ => panic!("an event ended the run"),
    }
}
