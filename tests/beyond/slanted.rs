//! Initial values that use the system's parameters.

use pivp::{Direction, Method};

use super::*;

/// The message of an initial value that is refused as text.
#[track_caller]
fn refusal(text: &str, start: &str) -> String {
    let Err(Error::Parse(message)) = outcome(text, "0", &[start], "1", "1") else { panic!("{start} was read") };
    message
}

/// The ball holds `mid ± radius`, and little more: a radius is rounded up to nine bits.
#[track_caller]
fn assert_is(ball: &Ball, mid: Float, radius: Float) {
    [mid.clone() - &radius, mid + &radius].iter().for_each(|end| assert_holds(ball, end));
    assert!(parts(ball).1 < radius * 1.01 + 1e-10, "{ball}");
}

fn narrowest(system: &System, y0: &[&str], t: &str, options: &pivp::Options) -> Solution {
    match pivp::solve(system, "0", y0, t, "1e-12", options).unwrap() {
        Outcome::Stopped(stopped) if stopped.reason() != Reason::TooWide => panic!("{stopped}"),
        Outcome::Stopped(stopped) => stopped.into_last(),
        Outcome::Done(solution) | Outcome::Event(solution) => solution,
        other => panic!("{other:?}"),
    }
}

#[test]
fn a_segment_turns_as_a_segment() {
    // The turn takes the direction (1, -1/3) to that of the x axis. Its bounding box would be 0.63 high.
    let system = System::parse("a = [-1, 1]; x' = -y; y' = x").unwrap();
    let (root, mut dense) = (float("10").sqrt(), options());
    dense.set_dense(true);
    let solve = |t: &str, options: &pivp::Options| narrowest(&system, &["1 + a", "2 - a/3"], t, options);
    // A long time is reached by squaring.
    let (short, long) = ("atan(1/3)", "atan(1/3) + 2e20*pi");
    let Outcome::Stopped(read) = solve("1e21", &dense).at(long).unwrap() else { panic!("it is narrow") };
    for state in [solve(short, &options()), solve(long, &options()), read.into_last()] {
        assert_is(&state.values()[0], root.clone().recip(), root.clone() / 3);
        assert_holds(&state.values()[1], &(7 / root.clone()));
        assert!(parts(&state.values()[1]).1 < 1e-5, "{}", state.time());
    }
}

#[test]
fn a_parameter_is_one_input_in_the_start_and_the_equations() {
    // x = a + exp(-t), and y = x - a has no width. The other inputs are there to upset the numbering.
    let text = "unused = [5, 6]; z' = 0; x' = a - x; y' = a - x; a = b + 1; b = [-1, 1]; exact = 1 +/- 0";
    let (mut system, start, decay) = (System::parse(text).unwrap(), ["[0, 1]", "a + exact", "1"], float("-1").exp());
    let check = |state: &Solution, mid: &str, radius: &str| {
        assert_is(&state.values()[0], float("0.5"), float("0.5"));
        assert_is(&state.values()[1], float(mid) + &decay, float(radius));
        assert_is(&state.values()[2], decay.clone(), float("0"));
    };
    check(&narrowest(&system, &start, "1", &options()), "1", "1");

    let mut extended = options();
    extended.set_jacobian(true);
    extended.set_dense(true);
    extended.add_event("exp(t) - 100", Direction::Rising, 1);
    let solution = narrowest(&system, &start, "1", &extended);
    check(&solution, "1", "1");
    assert_holds(solution.jacobian(1, 1).unwrap(), &decay);

    system.set_parameter("unused", "7").unwrap();
    system.set_parameter("b", "3 +/- 0.25").unwrap();
    check(&narrowest(&system, &start, "1", &options()), "4", "0.25");
    system.set_parameter("a", "1/2").unwrap();
    check(&narrowest(&system, &start, "1", &extended), "0.5", "0");
}

#[test]
fn an_event_sees_the_same_input() {
    // x - a = exp(-t) for every a.
    let (system, mut options) = (System::parse("a = 2 +/- 1e-6; x' = a - x; y' = -y").unwrap(), options());
    options.add_event("x - a - 1/2", Direction::Falling, 1);
    let solution = narrowest(&system, &["1 + a", "1"], "1", &options);
    assert_is(solution.events()[0].state().time(), float("2").ln(), float("0"));
}

#[test]
fn an_uncertain_start_about_a_parameter_is_another_input() {
    let system = System::parse("a = [-1, 1]; b = [-4, 4]; x' = 0; y' = 0; z' = x - a; w' = x - y + b").unwrap();
    let solution = narrowest(&system, &["a +/- 0.25", "[a - 0.5, a + 0.5]", "0", "0"], "1", &options());
    assert_is(&solution.values()[2], float("0"), float("0.25"));
    assert_is(&solution.values()[3], float("0"), float("4.75"));
}

#[test]
fn a_start_may_be_any_constant_expression() {
    let text = "e = 0.6; r = sqrt(2); gamma = 3; speed(q) = sqrt((1 + q)/(1 - q)); x' = 1";
    for (start, value) in [
        ("1 - e", float("0.4")),
        ("speed(e)", float("2")),
        ("speed(1/3)*r", float("2")),
        ("cos(r*pi)/gamma", (float("2").sqrt() * pi()).cos() / 3),
        ("cbrt(-r) + exprel(r)", (float("2").sqrt().exp_m1() / float("2").sqrt()) - float("2").sqrt().cbrt()),
    ] {
        assert_holds(&done(text, "0", &[start], "1", "1e-200").values()[0], &(value + 1));
    }
    let arc = System::parse("a = 1 +/- 1e-6; x' = -y; y' = x").unwrap();
    let solution = narrowest(&arc, &["cos(a)", "sin(a)"], "pi/2 - 1", &options());
    assert_is(&solution.values()[0], float("0"), float("1e-6").sin());
    [float("1"), float("1e-6").cos()].iter().for_each(|y| assert_holds(&solution.values()[1], y));
    assert!(parts(&solution.values()[1]).1 < 1e-10);
}

#[test]
fn what_reads_without_the_system_keeps_its_meaning() {
    let text = "pi = 3; E = 7; sin(u) = 2*u; a = 1; x' = 0";
    for (start, value) in [("pi", pi()), ("2E-3", float("0.002")), ("sin(1)", float("1").sin()), ("π*a", pi())] {
        assert_holds(&done(text, "0", &[start], "1", "1e-50").values()[0], &value);
    }
    for (start, name) in [("a*pi", "`pi`"), ("sin(a)", "`sin`"), ("a + 2E-3", "`2E-3`")] {
        assert!(refusal(text, start).contains(&format!("{name} could be read two ways")), "{start}");
    }
    assert!(refusal("a = 1; pi' = 0", "a*pi").contains("hides the built-in one"));
}

#[test]
fn a_start_that_is_no_constant_is_refused() {
    let text = "rho = 2; N = x + 1; f(u) = u*N; x' = f(x)";
    for (start, cause) in [
        ("rho*x", "y0[0] is \"rho*x\": `x` is a variable, but an initial value may use only numbers, parameters"),
        ("t", "`t` is the independent variable"),
        ("0*N", "`N` depends on a variable"),
        ("f(1)", "`f` depends on a variable"),
        ("rh0", "unknown name `rh0`; did you mean `rho`?"),
        ("X", "unknown name `X`; expected a number, or a parameter of the system"),
        ("rho # one", "a number takes no comment"),
    ] {
        assert!(refusal(text, start).contains(cause), "{}", refusal(text, start));
    }
    assert!(refusal("dy/ds = y", "s").contains("`s` is the independent variable"));
    assert!(matches!(outcome(text, "rho", &["1"], "3", "1"), Err(Error::Parse(_))));
}

#[test]
fn a_start_without_a_value_is_named() {
    let text = "a = [-1, 3]; k = 2; f(u) = log(u); x' = 0; y' = 0";
    for (start, cause) in [("1/(k - 2)", "division by zero"), ("0*f(a)", "`log(u)` in `f(a)`"), ("a/a", "`a/a`")] {
        let Err(Error::InvalidArgument(message)) = outcome(text, "0", &["a", start], "1", "9") else { panic!() };
        assert!(message.starts_with("y0[1]") && message.contains(cause), "{message}");
    }
}

#[test]
fn the_papers_method_takes_rational_parameters_only() {
    let mut options = options();
    options.set_method(Method::PoulyGraca);
    let solve = |text| pivp::solve(&System::parse(text).unwrap(), "0", &["k/2"], "1", "1e-9", &options);
    let Ok(Outcome::Done(solution)) = solve("k = 3; y' = y") else { panic!("it did not arrive") };
    assert_holds(&solution.values()[0], &(float("1").exp() * 1.5));
    for text in ["k = pi; y' = y", "k = [1, 2]; y' = y"] {
        assert!(matches!(solve(text), Err(Error::Unsupported(_))));
    }
}

#[test]
fn many_starts_are_read_within_the_limits() {
    let read = |dim: usize, value: &dyn Fn(usize) -> String| {
        let text: String = (1..=dim).map(|i| format!("p{i} = {}; y{i}' = 0\n", value(i))).collect();
        let starts: Vec<String> = (1..=dim).map(|i| format!("1 + p{i}")).collect();
        outcome(&text, "0", &starts.iter().map(String::as_str).collect::<Vec<_>>(), "1", "1e-9")
    };
    let Ok(Outcome::Done(solution)) = read(20_000, &|i| format!("sqrt({i})")) else { panic!("it did not arrive") };
    assert_holds(&solution.values()[19_999], &(float("20000").sqrt() + 1));
    // Each start holds its own copy of a long number.
    let long = |i| if i == 1 { "sin(1 + 2^-1000000)".to_owned() } else { "p1".to_owned() };
    assert!(matches!(read(3000, &long), Err(Error::TooLarge(_))));
}
