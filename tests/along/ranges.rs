//! Ranges of expressions, and states at intervals of time.

use super::dense::dense;
use super::inner::with_excess;
use super::*;
use pivp::Error;

/// `sin(t)`, in a form that is stepped.
const SINE: &str = "w = 1; E = x^2 + v^2; half(u) = u/2; x' = w*v; v' = -x*E";

fn sine(t: &str, eps: &str) -> Solution {
    done(run(SINE, &["0", "1"], ("0", t), eps, &dense()))
}

/// The true range of a component lies between its two balls, whose radii differ by at most `gap`.
#[track_caller]
fn assert_brackets(solution: &Solution, index: usize, [low, high]: [Float; 2], gap: &str) {
    let (outer, inner) = (&solution.values()[index], solution.inner(index));
    [&low, &high].into_iter().for_each(|end| assert_holds(outer, end));
    assert!(inner.is_none_or(|inner| inner.lower() >= low && inner.upper() <= high), "{inner:?} is not inside");
    assert!(parts(outer).1 - inner.map_or(float("0"), |inner| parts(inner).1) <= float(gap), "{outer} is not sharp");
}

#[track_caller]
fn check(solution: &Solution, expression: &str, [from, to]: [&str; 2], truth: [Float; 2], eps: &str) {
    println!("{expression} from {from} to {to}");
    let range = done(solution.range(expression, from, to).unwrap());
    assert_eq!(range.values().len(), 1);
    assert_brackets(&range, 0, truth, eps);
}

#[test]
fn a_variable_has_its_extrema_within_eps() {
    for eps in ["1e-3", "1e-14", "1e-100", "1e-400"] {
        let (forward, backward) = (sine("10", eps), sine("-10", eps));
        check(&forward, "x", ["0", "10"], [float("-1"), float("1")], eps);
        check(&forward, " x ", ["3", "1/3"], [float("3").sin(), float("1")], eps);
        check(&forward, "v", ["pi/3", "pi"], [float("-1"), float("0.5")], eps);
        check(&forward, "x", ["2", "2"], [float("2").sin(), float("2").sin()], eps);
        check(&forward, "x", ["pi/2", "pi/2"], [float("1"), float("1")], eps);
        check(&backward, "x", ["-5", "-pi"], [float("0"), float("1")], eps);
        check(&backward, "v", ["0", "-1"], [float("1").cos(), float("1")], eps);
    }
    let range = done(sine("10", "1e-9").range("x", "3", "1").unwrap());
    assert!(range.arrived() && range.time().lower() == 1 && range.time().upper() == 3);
}

#[test]
fn an_expression_may_use_all_that_the_system_names() {
    for eps in ["1e-6", "1e-100"] {
        let (solution, root) = (sine("10", eps), float("2").sqrt());
        check(&solution, "x + w*v", ["0", "10"], [-root.clone(), root], eps);
        check(&solution, "1e30*half(x*v)", ["1/2", "pi/2"], [float("0"), float("2.5e29")], eps);
        check(&solution, "t*exp(-t)", ["0", "3"], [float("0"), float("-1").exp()], eps);
        check(&solution, "exp(x)", ["4", "4"], [(); 2].map(|()| float("4").sin().exp()), eps);
        check(&solution, "x^2", ["0", "0"], [float("0"), float("0")], eps);
        check(&sine("-10", eps), "x - t", ["-pi", "-1"], [float("1") - float("1").sin(), pi()], eps);
    }
}

#[test]
fn a_constant_function_ends_promptly() {
    let pendulum = done(run("x'' = -sin(x)", &["1", "0"], ("0", "20"), "1e-100", &dense()));
    check(&pendulum, "x'^2/2 - cos(x)", ["0", "20"], [(); 2].map(|()| -float("1").cos()), "1e-100");
    // The rates of these do not cancel as they are written.
    let solution = sine("10", "1e-100");
    for (expression, value) in [("E", float("1")), ("x - sin(t)", float("0")), ("pi", pi()), ("2/8", float("0.25"))] {
        check(&solution, expression, ["0", "10"], [value.clone(), value], "1e-100");
    }
}

#[test]
fn an_expression_needs_a_value_only_between_the_times() {
    let solution = sine("10", "1e-40");
    check(&solution, "log(x)", ["1", "2"], [float("1").sin().ln(), float("0")], "1e-40");
    check(&solution, "1/v", ["2", "4"], [float("2").cos().recip(), float("-1")], "1e-40");
    let (message, last) = stopped(Reason::StepTooSmall, solution.range("log(x)", "1", "4").unwrap());
    assert!(
        message.contains("`log(x)` seems to reach the edge") && !last.arrived() && last.values().len() == 1,
        "{message}"
    );
    let error = solution.range("log(x)", "0", "1").unwrap_err().to_string();
    assert!(error.contains("is outside its domain"), "{error}");
}

#[test]
fn skipped_spans_have_ranges() {
    let eps = "1e-30";
    let logistic = done(run("y' = y*(1 - y)", &["1/2"], ("0", "1e30"), eps, &dense()));
    check(&logistic, "y", ["0", "1e30"], [float("0.5"), float("1")], eps);
    check(&logistic, "y*(1 - y)", ["0", "1e30"], [float("0"), float("0.25")], eps);
    check(&logistic, "1e20*y^2", ["1e29", "1e30"], [float("1e20"), float("1e20")], eps);
    check(&logistic, "y + t", ["0", "1e9"], [float("0.5"), float("1000000001")], eps);
    let (_, varying) = stopped(Reason::TooWide, logistic.range("y*sin(t)", "0", "1e30").unwrap());
    ["-1", "1"].iter().for_each(|end| assert_within(&varying.values()[0], &float(end), "1.001"));

    let wave = done(run("x'' = -x", &["0", "1"], ("0", "1e30"), eps, &dense()));
    check(&wave, "x", ["0", "2"], [float("0"), float("1")], eps);
    check(&wave, "x*x'", ["1e29", "1e29 + 4"], [float("-0.5"), float("0.5")], eps);
    let hump = done(run("x' = y - x; y' = -y", &["0", "1"], ("0", "1e30"), eps, &dense()));
    check(&hump, "x", ["0", "1e30"], [float("0"), float("-1").exp()], eps);
    check(&hump, "x^2", ["0", "1e30"], [float("0"), float("-2").exp()], eps);

    let still = done(run("y' = y*(1 - y)", &["1"], ("0", "5"), eps, &dense()));
    check(&still, "y", ["0", "5"], [float("1"), float("1")], eps);
    check(&still, "y*sin(t)", ["0", "pi"], [float("0"), float("1")], eps);
}

#[test]
fn a_relative_tolerance_counts_at_the_least_size_in_the_range() {
    let mut options = dense();
    options.set_relative("1e-10").unwrap();
    let solution = done(run("y' = -y^2", &["1"], ("0", "1e20"), "0", &options));
    check(&solution, "y", ["0", "1e20"], [(float("1e20") + 1_u32).recip(), float("1")], "1e-30");
    check(&solution, "y^2", ["0", "9999999999"], [float("1e-20"), float("1")], "1e-30");
    let (message, _) = stopped(Reason::TooWide, solution.range("y - 1/2", "0", "2").unwrap());
    assert!(message.contains("give a positive eps"), "{message}");
}

#[test]
fn a_box_has_a_range_over_all_its_inputs() {
    let truth = |radius: &str| [((float("1") - float(radius)).recip() + 3_u32).recip(), float("1") + float(radius)];
    let solve = |eps: &str, options: &Options| run("y' = -y^2", &["1 +/- 1e-20"], ("0", "3"), eps, options);
    check(&done(solve("1e-18", &dense())), "y", ["0", "3"], truth("1e-20"), "1e-18");

    let (_, wide) = stopped(Reason::TooWide, solve("1e-50", &dense()));
    let (message, range) = stopped(Reason::TooWide, wide.range("y", "0", "3").unwrap());
    assert!(message.starts_with("the range is not proved sharp") && range.arrived(), "{message}");
    assert_brackets(&range, 0, truth("1e-20"), "1e-19");

    let mut options = with_excess("1e-3");
    options.set_dense(true);
    let sharp = done(solve("1e-50", &options));
    check(&sharp, "y^2", ["0", "3"], truth("1e-20").map(Float::square), "1e-19");
    let starts = [float("1") + float("1e-20"), float("1") - float("1e-20")];
    check(&sharp, "1/y - t", ["2", "2"], starts.map(Float::recip), "1e-23");
}

#[test]
fn a_solve_for_a_range_has_the_limits_of_the_first() {
    let mut options = dense();
    options.set_step_limit(300);
    let wave = done(run("x'' = -x", &["0", "1"], ("0", "1e30"), "1e-9", &options));
    let (message, last) = stopped(Reason::StepLimit, wave.range("x'", "0", "1e30").unwrap());
    assert!(message.starts_with("in the solve for the range, the step limit of 300") && !last.arrived(), "{message}");
    assert_holds(&last.values()[0], &parts(last.time()).0.cos());
    assert!(!stopped(Reason::StepLimit, wave.at("[0, 1e30]").unwrap()).1.arrived());
}

#[test]
fn bad_expressions_and_times_are_refused() {
    let solution = sine("10", "1e-9");
    let refusal = |expression, from, to| solution.range(expression, from, to).unwrap_err();
    assert!(
        matches!(refusal("x + z", "0", "1"), Error::Parse(message) if message.starts_with("expression is \"x + z\""))
    );
    assert!(matches!(refusal("", "0", "1"), Error::Parse(_)));
    assert!(matches!(refusal("x", "0", "one"), Error::Parse(message) if message.starts_with("to is \"one\"")));
    for (from, to, cause) in [
        ("0", "11", "to is \"11\": the run went from 0 to 10"),
        ("-1e-99", "1", "from is \"-1e-99\": the run went from 0 to 10"),
        ("[0, 1]", "2", "from is \"[0, 1]\": it cannot be uncertain"),
    ] {
        assert!(matches!(refusal("x", from, to), Error::InvalidArgument(message) if message.starts_with(cause)));
    }
    let plain = done(run(SINE, &["0", "1"], ("0", "1"), "1e-9", &options()));
    assert!(plain.range("x", "0", "1").unwrap_err().to_string().contains("turn dense output on"));
}

#[test]
fn an_interval_of_time_reads_as_a_hull() {
    let mut options = dense();
    options.set_jacobian(true);
    for (text, t) in [(SINE, "10"), ("x'' = -x", "1e30")] {
        options.clear_excess();
        let (_, wide) =
            stopped(Reason::TooWide, done(run(text, &["0", "1"], ("0", t), "1e-40", &options)).at("[1, 2]").unwrap());
        options.set_excess("0").unwrap();
        let sharp = done(done(run(text, &["0", "1"], ("0", t), "1e-40", &options)).at("[1, 2]").unwrap());
        for hull in [wide, sharp] {
            assert_brackets(&hull, 0, [float("1").sin(), float("1")], "1e-40");
            assert_brackets(&hull, 1, [float("2").cos(), float("1").cos()], "1e-40");
            assert!(hull.jacobian(1, 1).is_some() && hull.time().lower() == 1 && hull.time().upper() == 2);
        }
    }
    let far = done(run("x'' = -x", &["0", "1"], ("0", "1e30"), "1e-40", &options));
    let hull = done(far.at("[1e9*pi, 1e9*pi + 2]").unwrap());
    assert_brackets(&hull, 0, [float("0"), float("1")], "1e-40");
    [float("1"), float("2").cos()].iter().for_each(|end| assert_within(hull.jacobian(0, 0).unwrap(), end, "0.71"));
    assert!(sine("10", "1e-9").at("[9, 99]").unwrap_err().to_string().contains("too uncertain"));
}
