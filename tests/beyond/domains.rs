//! Starts outside a domain, and runs into the edge of one.

use super::*;

#[test]
fn a_fractional_power_of_zero_is_explained() {
    let error = outcome("x' = 1 + x^2.5", "0", &["0"], "1", "1e-9").unwrap_err().to_string();
    assert!(error.contains("`x^2.5`") && error.contains("no Taylor series at 0"), "{error}");
}

#[test]
fn a_start_outside_a_domain_is_named() {
    for (side, y0, name) in [
        ("log(y)", "-1", "log(y)"),
        ("1 + sqrt(y)", "0", "sqrt(y)"),
        ("2 - 1/y", "0", "1/y"),
        ("1/y - 1/y", "0", "1/y"),
        ("0*log(y + 1)", "-1", "log(y + 1)"),
        ("sqrt(y)^2", "-1", "sqrt(y)"),
        ("y^(1/3)", "-8", "y^(1/3)"),
        ("-y^t", "-1", "y^t"),
        ("asin(y)", "1", "asin(y)"),
        ("acos(y/2)", "-pi", "acos(y/2)"),
        ("y*log(t)", "0", "log(t)"),
        ("(y - 1)⁻²", "1", "(y - 1)⁻²"),
    ] {
        for t in ["0", "1"] {
            let message = format!("at the start: `{name}` is outside its domain, or on the edge of it");
            let error = outcome(&format!("y' = {side}"), "0", &[y0], t, "1e-9").unwrap_err();
            assert!(matches!(&error, Error::InvalidArgument(text) if text.starts_with(&message)), "{error}");
        }
    }
}

#[test]
fn a_run_stops_at_an_edge_with_a_proved_state() {
    let rows: [(&str, &str, Float, &str, Closed); 8] = [
        ("-sqrt(y)", "1", float("2"), "sqrt(y)", |t| (1_u32 - t / 2_u32).square()),
        ("-1/y", "1", float("0.5"), "-1/y", |t| (1_u32 - t * 2_u32).sqrt()),
        ("-1 + 0*log(y)", "1", float("1"), "log(y)", |t| 1 - t),
        ("-1 + 0/y", "2", float("2"), "0/y", |t| 2 - t),
        ("-1 - sqrt(y)^2", "1", float("2").ln(), "sqrt(y)", |t| (-t).exp() * 2 - 1),
        ("sqrt(1 - y^2)", "0", pi() / 2, "sqrt(1 - y^2)", Float::sin),
        ("y*log(1 - t)", "0", float("1"), "log(1 - t)", |_| float("0")),
        ("1 + 0*tan(y)", "0", pi() / 2, "tan(y)", |t| t),
    ];
    for (side, y0, edge, name, closed) in rows {
        let (message, last) = stopped(Reason::StepTooSmall, &format!("y' = {side}"), &[y0], "3", "1e-20");
        assert!(message.ends_with(&format!("where `{name}` seems to reach the edge of its domain")), "{message}");
        let t = parts(last.time()).0;
        assert!(t < edge && edge - &t < 1e-27, "{message}");
        assert_holds(&last.values()[0], &closed(t));
    }
}

#[test]
fn a_collision_names_its_distance() {
    let text = "x'' = -x/(x^2 + y^2)^(3/2); y'' = -y/(x^2 + y^2)^(3/2); z' = 1/(1 + z^2)";
    let (message, last) = stopped(Reason::StepTooSmall, text, &["0.6", "0", "0.8", "0", "0"], "2", "1e-9");
    assert!(message.contains("`(x^2 + y^2)^(3/2)`"), "{message}");
    let early = pi() / float("8").sqrt() - parts(last.time()).0;
    assert!(early > 0 && early < 1e-27, "{message}");
}

#[test]
fn a_blow_up_is_not_blamed_on_a_domain() {
    let (message, _) = stopped(Reason::StepTooSmall, "y' = y^1.5; z' = -50z + 0/z", &["1", "1"], "3", "1e-9");
    assert!(message.ends_with("the solution seems to blow up there"), "{message}");
}

#[test]
fn a_sign_that_cannot_be_told_is_undecided() {
    for (t0, y0, t, eps) in [("0", "1/sin(pi)", "1", "1"), ("0", "1", "tan(pi/2)", "1"), ("0", "1", "1", "sin(pi)")] {
        assert!(matches!(outcome("y' = y", t0, &[y0], t, eps), Err(Error::Undecided(_))), "{y0} {t} {eps}");
    }
    for (text, name) in [("y' = 1/sin(pi)", "`1/sin(pi)`"), ("y' = sqrt(sin(y))", "`sqrt(sin(y))`")] {
        let (message, last) = stopped(Reason::Undecided, text, &["pi"], "1", "1e-9");
        assert!(message.contains(name), "{message}");
        assert_holds(&last.values()[0], &pi());
    }
}

#[test]
fn a_sign_that_is_only_hard_to_tell_is_told() {
    let solution = done("y' = 0", "0", &["log(exp(1e-400) - 1)"], "1", "1e-20");
    assert_holds(&solution.values()[0], &float("1e-400").exp_m1().ln());
}

#[test]
fn only_values_that_grow_ever_faster_seem_to_blow_up() {
    for (text, y0, blows_up) in [
        ("x'' = -sin(x)", ["1", "0"], false),
        ("x'' = -sin(x)", ["0", "2.01"], false),
        ("x' = 1; y' = 1 + x*sin(x)", ["0", "0"], false),
        ("x' = x^2; y' = -y", ["1/100", "1e9"], true),
        ("x' = exp(x - 100); y' = 0", ["100", "0"], true),
        ("x'' = x^3", ["0", "1"], true),
    ] {
        let mut options = options();
        options.set_min_step("1e-4").unwrap();
        let outcome = pivp::solve(&System::parse(text).unwrap(), "0", &y0, "1e5", "1e-3", &options).unwrap();
        let Outcome::Stopped(stopped) = outcome else { panic!("{text} has no short step") };
        assert_eq!(stopped.reason(), Reason::StepTooSmall, "{text}: {stopped}");
        assert_eq!(stopped.to_string().contains("blow up"), blows_up, "{text}: {stopped}");
    }
}
