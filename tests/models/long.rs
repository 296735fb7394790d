//! Runs over many orbits get their precision at the start, and a limit that ends one names no false cause.

use pivp::{Reason, Stopped};

use super::*;

const KEPLER: &str = "x'' = -x/(x^2 + y^2)^1.5; y'' = -y/(x^2 + y^2)^1.5";
const ARENSTORF: &str = "mu = 0.012277471; nu = 1 - mu
    earth = nu/((x + mu)^2 + y^2)^1.5; moon = mu/((x - nu)^2 + y^2)^1.5
    x'' = x + 2*y' - earth*(x + mu) - moon*(x - nu)
    y'' = y - 2*x' - earth*y - moon*y";

/// The step limit counts the steps of all attempts, and a solution those of the last.
#[track_caller]
fn in_one_attempt(text: &str, y0: &[&str], t: &str, eps: &str) -> Solution {
    let within = |steps| done(run(text, y0, ("0", t), eps, &options_with(|options| options.set_step_limit(steps))));
    within(within(20_000).steps() * 11 / 10)
}

#[track_caller]
fn stop_after(steps: u64, text: &str, y0: &[&str], t: &str) -> Stopped {
    let mut options = Options::default();
    options.set_step_limit(steps);
    let Outcome::Stopped(stopped) = run(text, y0, ("0", t), "1e-9", &options) else { panic!("it arrived") };
    assert_eq!(stopped.reason(), Reason::StepLimit, "{stopped}");
    stopped
}

#[test]
fn eccentric_orbits_and_close_encounters_take_one_attempt() {
    for (speed, turns) in [("0.7", 140), ("0.3", 40), ("0.1", 22), ("0.02", 9), ("0.005", 4)] {
        let (start, t) = (["1", "0", "0", speed], format!("{turns}*2*pi/(2 - {speed}^2)^(3/2)"));
        let solution = in_one_attempt(KEPLER, &start, &t, "1e-3");
        solution.values().iter().zip(start).for_each(|(ball, truth)| assert_within(ball, &float(truth), "1e-3"));
    }
}

#[test]
fn tight_orbits_and_those_near_a_separatrix_take_one_attempt() {
    for eps in ["1e-2", "1e-6"] {
        in_one_attempt(ARENSTORF, &["0", "0", "0", "-2.0015851"], "0.4", eps);
        in_one_attempt("x'' = -sin(x)", &["3.14", "0"], "2000", eps);
    }
}

#[test]
fn short_steps_that_the_solution_needs_are_not_called_stiff() {
    for (text, y0, t) in [
        (KEPLER, &["1", "0", "0", "0.1"][..], "1e3"),
        ("y' = sin(1e4*t) - y^3", &["1"], "1e3"),
        ("y' = sin(1/(1 - t))", &["0"], "2"),
        ("x'' = -x - 0.1*x' - x^3 + 0.001*cos(3*t)", &["1", "0"], "1e9"),
        ("x' = sqrt(1 - x^2)", &["0"], "2"),
    ] {
        for steps in [300, 400, 500] {
            let stopped = stop_after(steps, text, y0, t);
            assert!(!stopped.to_string().contains("stiff"), "{stopped}");
        }
    }
    let stopped = stop_after(500, "y' = 1e6*(cos(t) - sinh(y))", &["0"], "1");
    assert!(stopped.to_string().contains("stiffness"), "{stopped}");
}

#[test]
fn a_limit_in_a_second_attempt_keeps_the_state_of_the_first() {
    // This argument cancels in a way that takes the first attempt's bits twice.
    let stopped = stop_after(400, "y' = 1/(t^2 - 2*t + 1)", &["0"], "2");
    assert!(stopped.to_string().contains("`1/(t^2 - 2*t + 1)`"), "{stopped}");
    let left = 1_u32 - parts(stopped.last().time()).0;
    assert!(left < 1e-35, "{stopped}");
    assert_holds(&stopped.last().values()[0], &(left.recip() - 1));
}
