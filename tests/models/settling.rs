//! A system whose forcing tends to a constant is trapped, but not before all of the forcing has passed.

use super::*;

const EPS: &str = "1e-30";

#[test]
fn a_forcing_that_settles_ends_in_a_trapping_region() {
    for (text, y0, t, x) in [
        ("x' = tanh(t) - x", &["0"][..], "1e30", "1"),
        ("x' = x - tanh(t)", &["0"], "-1e30", "-1"),
        ("x' = exp(-t) - x^3 - x", &["1"], "1e30", "0"),
        ("x' = 4 - exp(-t) - x^2", &["0"], "1e6", "2"),
        ("x'' = tanh(t) - x' - x", &["0", "0"], "1e30", "1"),
        ("x' = 1 - x*(2 + t*exp(-t))", &["0"], "1e30", "0.5"),
        ("x' = exp(-1e12*(t - 5)^2) - x", &["1"], "1e30", "0"),
        ("x' = 1/(1 + exp(1e6*(5 - t))) - x", &["2"], "1e30", "1"),
        // Calls of the time and the state together.
        ("x' = tanh(t - x) - x", &["0"], "1e30", "1"),
        ("x' = x - tanh(t - x)", &["0"], "-1e30", "-1"),
        ("x' = tanh(t*x) - x", &["-3"], "1e30", "-1"),
        ("x' = exp(x - t) - x", &["-1"], "1e30", "0"),
        ("x' = 4/(1 + exp(x - t)) - x^2", &["1"], "1e30", "2"),
        ("x'' = pi*erf(t - x')/pi - x' - x/2", &["0", "0"], "1e30", "2"),
        ("x' = tanh(t + log(t + 2 + x)) - 1 - sin(x + exp(-t))", &["1"], "1e30", "0"),
        ("a' = b - 3*tanh(t + b)*a; b' = 3*tanh(t + b)*a - b", &["1", "0"], "1e30", "0.25"),
        // Mass is conserved.
        ("a' = b - (3 + exp(-t))*a; b' = (3 + exp(-t))*a - b", &["1", "0"], "1e30", "0.25"),
    ] {
        assert_within(&done(run(text, y0, ("0", t), EPS, &options())).values()[0], &float(x), EPS);
    }
}

#[test]
fn a_pulse_that_is_still_to_come_is_not_skipped() {
    // x = exp(-(t - 1000)^2), but for a term below 1e-400.
    let text = "x' = (2001 - 2*t)*exp(-(t - 1000)^2) - x";
    for (t, offset) in [("992", "8"), ("1000", "0"), ("1003", "3")] {
        let solution = done(run(text, &["1"], ("0", t), EPS, &options()));
        assert_within(&solution.values()[0], &((-float(offset).square()).exp() + (-float(t)).exp()), EPS);
    }
    let dense = done(run(text, &["1"], ("0", "1e30"), EPS, &options_with(|options| options.set_dense(true))));
    assert_within(&done(dense.at("1000").unwrap()).values()[0], &((-float("1000")).exp() + 1), EPS);
    assert_within(&done(dense.at("1e20").unwrap()).values()[0], &float("0"), EPS);
}

#[test]
fn nor_is_a_switch_that_the_state_has_yet_to_meet() {
    // x = 1 - (1 + 1e30)·exp(-t) until it nears -100. The switch then moves the equilibrium to 3.
    let text = "x' = 2 + tanh((1 + t)*(x + 100)) - x; y' = -100*y";
    assert_within(&done(run(text, &["-1e30", "1"], ("0", "1e30"), EPS, &options())).values()[0], &float("3"), EPS);
}

#[test]
fn nor_is_an_edge_of_the_domain() {
    let outcome = run("x' = 1e-50*sqrt(1000 - t) - x", &["1"], ("0", "1e6"), EPS, &options());
    let Outcome::Stopped(stopped) = outcome else { panic!("the run passed t = 1000") };
    assert!(stopped.to_string().contains("sqrt(1000 - t)"), "{stopped}");
}

#[test]
fn nor_is_an_event() {
    // x = t·exp(-t), which is 1e-20 twice.
    let options = options_with(|options| {
        options.add_event("x - 50*exp(-50)", Direction::Falling, 0);
        options.add_event("tanh(t - 500) + x", Direction::Either, 0);
    });
    let solution = done(run("x' = exp(-t) - x", &["0"], ("0", "1e30"), EPS, &options));
    let [first, second] = solution.events() else { panic!("{} events", solution.events().len()) };
    assert_within(first.state().time(), &float("50"), EPS);
    assert_meets(second.state().time(), "500", "1e-200", EPS);
}
