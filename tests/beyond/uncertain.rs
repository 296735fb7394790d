//! Boxes of initial values, parameters and times.

use rug::ops::Pow;

use super::*;

const LORENZ: &str = "x' = 10*(y - x); y' = x*(28 - z) - y; z' = x*y - 8/3*z";

/// The ball holds all of `values`, and is at most `excess` times as wide as they are.
#[track_caller]
fn assert_hugs(ball: &Ball, values: &[Float], excess: f64) {
    values.iter().for_each(|value| assert_holds(ball, value));
    let widths = values.iter().flat_map(|a| values.iter().map(move |b| a.clone() - b));
    let ratio = (parts(ball).1 * 2_u32 / widths.reduce(|a, b| a.max(&b)).unwrap()).to_f64();
    assert!(ratio < excess, "{ball} is {ratio} times too wide");
}

#[test]
fn each_spelling_means_its_ball() {
    for (text, mid, radius) in [
        ("1.5 +/- 1e-9", "3/2", "1/1000000000"),
        ("[-1.5 ± 0.25]", "-3/2", "1/4"),
        ("[+/- 1e-9]", "0/1", "1/1000000000"),
        ("[1.4, 1.6]", "3/2", "1/10"),
        ("[-1,1/3]", "-1/3", "2/3"),
        ("2 +/- 0", "2/1", "0/1"),
    ] {
        let solution = done("y' = y", "0", &[text], "0", "1");
        assert_eq!([solution.values()[0].mid(), solution.values()[0].radius()], [mid, radius]);
    }
    assert!(matches!(outcome("y' = y", "0", &["1 +/- -1"], "1", "1"), Err(Error::InvalidArgument(_))));
    assert!(matches!(outcome("y' = y", "0", &["[pi, 3]"], "1", "1"), Err(Error::InvalidArgument(_))));
    assert!(matches!(outcome("y' = y", "0", &["1"], "1", "[1, 2]"), Err(Error::InvalidArgument(_))));
}

#[test]
fn a_pendulum_box_does_not_wrap() {
    for (x, v) in [("0", "0"), ("0.1", "0"), ("1", "0"), ("2", "0"), ("0", "2.5"), ("3", "0")] {
        let corner = |(a, b)| {
            let start = [format!("{x} {a} 1e-6"), format!("{v} {b} 1e-6")];
            done("x'' = -sin(x)", "0", &[&start[0], &start[1]], "50", "1e-30")
        };
        let corners = [("+", "+"), ("+", "-"), ("-", "+"), ("-", "-")].map(corner);
        let start = [format!("{x} +/- 1e-6"), format!("{v} +/- 1e-6")];
        let start = [start[0].as_str(), &start[1]];
        let (message, too_wide) = stopped(Reason::TooWide, "x'' = -sin(x)", &start, "50", "1e-30");
        assert!(message.starts_with("the uncertain inputs keep the result wider than eps at t = 50"), "{message}");
        for solution in [too_wide, done("x'' = -sin(x)", "0", &start, "50", "1")] {
            for (i, ball) in solution.values().iter().enumerate() {
                assert_hugs(ball, &corners.each_ref().map(|corner| parts(&corner.values()[i]).0), 2.0);
            }
        }
    }
}

#[test]
fn a_box_is_made_sharp_although_eps_would_take_more() {
    let solution = done("k = [0.95, 1.05]; y' = k*y^2", "0", &["1 +/- sqrt(0.0001)"], "0.55", "10");
    let end = |(k, y): (&str, &str)| (float(y).recip() - float(k) * float("0.55")).recip();
    assert_hugs(&solution.values()[0], &[("0.95", "0.99"), ("1.05", "1.01")].map(end), 1.1);
}

#[test]
fn a_result_is_fed_back_as_printed() {
    let start = ["-15.8", "-17.48", "35.64"];
    let half = done(LORENZ, "0", &start, "5", "1e-40");
    let printed: Vec<String> = half.values().iter().map(Ball::to_string).collect();
    let rest = done(LORENZ, &half.time().to_string(), &[&printed[0], &printed[1], &printed[2]], "10", "1e-30");
    for (ball, whole) in rest.values().iter().zip(done(LORENZ, "0", &start, "10", "1e-80").values()) {
        assert_holds(ball, &parts(whole).0);
    }
}

#[test]
fn an_uncertain_parameter_is_one_fixed_value() {
    let ends = [float("0.999999"), float("1.000001")];
    let solution = done("w = [0.999999, 1.000001]; k = w^2; x'' = -k*x", "0", &["0", "1"], "100", "1e-3");
    assert_hugs(&solution.values()[0], &ends.clone().map(|w| (w.clone() * 100_u32).sin() / w), 1.1);
    let mut system = System::parse("e = 1; y' = -sqrt(e)*y").unwrap();
    system.set_parameter("e", "[1 +/- 1e-6]").unwrap();
    let solution = done(&system.text(), "0", &["1"], "3", "1e-3");
    assert_hugs(&solution.values()[0], &ends.map(|e| (e.sqrt() * -3_i32).exp()), 1.05);
    let solution = done("a = 1 +/- 0.5; b = a; y' = a - b", "0", &["1"], "3", "1e-30");
    assert_eq!(solution.values()[0].to_string(), "1");
}

#[test]
fn uncertain_times_widen_the_result() {
    let solution = done("y' = -y^2", "0", &["1"], "3 +/- 1e-6", "1e-6");
    assert_hugs(&solution.values()[0], &["4.000001", "3.999999"].map(|t| float(t).recip()), 1.01);
    assert_eq!(solution.time().radius(), "1/1000000");
    let solution = done("y' = cos(t)*y^2", "[0.999999, 1.000001]", &["0.1"], "2", "1e-6");
    for t0 in ["0.999999", "1.000001"] {
        assert_holds(&solution.values()[0], &(10_u32 + float(t0).sin() - float("2").sin()).recip());
    }
    let solution = done("y' = y", "[+/- 0.01]", &["1"], "0", "0.1");
    assert_hugs(&solution.values()[0], &["0.01", "-0.01"].map(|t| float(t).exp()), 1.1);
    let (_, last) = stopped(Reason::TooWide, "y' = y^2", &["1"], "[0, 1.5]", "1");
    assert_holds(&last.values()[0], &(1_u32 - parts(last.time()).0).recip());
}

#[test]
fn a_box_keeps_the_shortcuts() {
    let solution = done("x'' = -x", "0", &["1 +/- 1e-20", "0"], "1e30*pi", "2e-20");
    assert_hugs(&solution.values()[0], &["1.00000000000000000001", "0.99999999999999999999"].map(float), 1.01);
    assert_holds(&done("y' = -y - y^3", "0", &["[+/- 1e-3]"], "1e30", "1e-40").values()[0], &float("0"));
}

#[test]
fn a_box_may_shrink_below_itself() {
    let solution = done("y' = -y^2", "0", &["1 +/- 1e-9"], "1e9", "1e-26");
    let ends = ["0.999999999", "1.000000001"].map(|y| (float(y).recip() + float("1e9")).recip());
    ends.iter().for_each(|end| assert_holds(&solution.values()[0], end));
}

#[test]
fn a_box_that_is_too_wide_stops_soon_with_an_enclosure() {
    let (message, last) = stopped(Reason::TooWide, LORENZ, &["-15.8 +/- 1e-6", "-17.48", "35.64"], "1000", "1e-3000");
    assert!(message.starts_with("the uncertain inputs are too wide to follow at t = "), "{message}");
    assert!(parts(last.time()).0 > 5);
    let corner = done(LORENZ, "0", &["-15.800001", "-17.48", "35.64"], &last.time().mid(), "1e-30");
    last.values().iter().zip(corner.values()).for_each(|(ball, corner)| assert_holds(ball, &parts(corner).0));

    let (_, last) = stopped(Reason::TooWide, "y' = y^2", &["[0.9, 1.1]"], "2", "1");
    assert_holds(&last.values()[0], &(float("1.1").recip() - parts(last.time()).0).recip());
    let (message, last) = stopped(Reason::TooWide, "y' = log(y)", &["[-1, 3]"], "1", "10");
    assert!(message.contains("too wide to keep `log(y)` inside its domain") && last.steps() == 0, "{message}");
}

#[test]
fn a_state_that_misses_some_times_does_not_pass_for_that_at_t() {
    for (t0, t, radius) in [("0", "5 +/- 6", "0"), ("0 +/- 3", "5 +/- 3", "9")] {
        let Ok(Outcome::Stopped(stopped)) = outcome("y' = -y", t0, &["1"], t, "1e-3") else { panic!("{t0}") };
        assert!(stopped.to_string().starts_with("t - t0 is uncertain by "), "{stopped}");
        let last = stopped.into_last();
        assert_eq!(parts(last.time()), (float("5"), float(radius)));
        assert_holds(&last.values()[0], &float("-5").exp());
    }
}

#[test]
fn the_first_step_is_shortened_for_a_box() {
    let solution = done("k = 1 +/- 0.1; y' = -k*y", "0", &["1"], "5", "0.1");
    ["-4.5", "-5.5"].iter().for_each(|power| assert_holds(&solution.values()[0], &float(power).exp()));
}

#[test]
fn a_box_that_only_widens_stops_too() {
    let (_, last) = stopped(Reason::TooWide, "k = 0.3 +/- 0.02; y' = -k*t*y", &["1"], "1000", "1e-4");
    let t = parts(last.time()).0;
    assert!(t > 5 && !last.arrived());
    assert_holds(&last.values()[0], &(t.square() * float("-0.14")).exp());
}

#[test]
fn an_edge_that_the_box_has_no_part_in_is_named() {
    let (message, last) = stopped(Reason::StepTooSmall, "y' = sqrt(1 - t)", &["[+/- 0.1]"], "2", "1");
    assert!(message.contains("`sqrt(1 - t)`"), "{message}");
    let gain = (1_u32 - (1_u32 - parts(last.time()).0).sqrt().pow(3_u32)) * 2_u32 / 3_u32;
    ["-0.1", "0.1"].iter().for_each(|y0| assert_holds(&last.values()[0], &(float(y0) + &gain)));
}

#[test]
fn too_wide_tells_an_arrival_from_a_loss_on_the_way() {
    for (text, y0, t, has_arrived) in [
        ("y' = -y^2", "1 +/- 1e-3", "1", true),
        ("y' = -y^2", "1 +/- 0.125", "1", true),
        ("y' = -y^2", "1", "1 +/- 1e-3", true),
        ("y' = -1e-9*y", "1 +/- 1e-3", "1e9", true),
        ("y' = 0", "1 +/- 1e-3", "1", true),
        ("y' = y^2", "[0.9, 1.1]", "2", false),
        ("y' = y^2", "1", "[0, 1.5]", false),
        ("y' = log(y)", "[-1, 3]", "1", false),
    ] {
        assert_eq!(
            stopped(Reason::TooWide, text, &[y0], t, "1e-9").1.arrived(),
            has_arrived,
            "{text} from {y0} to {t}"
        );
    }
}
