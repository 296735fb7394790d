//! Values that are exponentially small: ahead of a pulse, and in a decay.

use super::*;

const PULSE: &str = "x' = exp(-100*(t - 5)^2)";

/// Its solution from zero.
fn pulse(t: &str) -> Float {
    (((5_u32 - float(t)) * 10_u32).erfc() - float("50").erfc()) * pi().sqrt() / 20
}

#[test]
fn a_variable_at_rest_ahead_of_a_pulse_has_a_sign() {
    for (text, y0, event) in [(PULSE, &["0"][..], "x"), ("a' = exp(-100*(t - 5)^2) - a; c' = a - c", &["0", "0"], "c")]
    {
        let options = options_with(|options| options.add_event(event, Direction::Either, 0));
        assert!(done(run(text, y0, ("0", "10"), "1e-12", &options)).events().is_empty());
    }
}

#[test]
fn a_relative_tolerance_holds_ahead_of_a_pulse() {
    let assert_relative = |ball: &Ball, t: &str| {
        assert_holds(ball, &pulse(t));
        assert!(parts(ball).1 <= pulse(t) * 1e-15, "{ball} is too wide");
    };
    let mut options = options_with(|options| options.set_relative("1e-15").unwrap());
    assert_relative(&done(run(PULSE, &["0"], ("0", "1"), "0", &options)).values()[0], "1");
    options.set_dense(true);
    let dense = done(run(PULSE, &["0"], ("0", "10"), "0", &options));
    for t in ["0.5", "4", "5", "9"] {
        assert_relative(&done(dense.at(t).unwrap()).values()[0], t);
    }
}

#[test]
fn powers_and_logarithms_of_an_exponential_take_long_steps() {
    let decayed = |rate: &str| (1 - (-float(rate) * 1000_u32).exp()) / float(rate);
    for (text, y) in [
        ("y' = x^2.5; x' = -x", decayed("2.5")),
        ("y' = sqrt(3*x^3); x' = -x", decayed("1.5") * float("3").sqrt()),
        ("y' = log(x); x' = -x", float("-500000")),
        ("y' = 1/x; x' = x", decayed("1")),
    ] {
        let solution = done(run(text, &["0", "1"], ("0", "1000"), "1e-20", &options()));
        assert_within(&solution.values()[0], &y, "1e-20");
        assert!(solution.steps() < 1500, "{} steps", solution.steps());
    }
}
