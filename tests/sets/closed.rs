//! Sets whose solutions have closed forms: parameters, curved starts, functions and intervals of time.

use super::*;

#[test]
fn an_uncertain_rate_is_followed_far_below_its_start() {
    let range = ["-55", "-45"].map(|power| float(power).exp());
    let text = "k = [0.9, 1.1]; x' = -k*x";
    assert_hugs(&done(run(text, &["1"], ("0", "50"), "1e-40", &sharp("0.01"))), 0, range.clone(), 1.01);
    assert_hugs(&too_wide(run(text, &["1"], ("0", "50"), "1e-40", &Options::default())).1, 0, range, 1.1);
}

#[test]
fn each_share_is_met() {
    let range = || ["0.9", "1.1"].map(|x| (float(x).square().recip() + 20_u32).recip_sqrt());
    for (share, most) in [("1", 2.0), ("0.1", 1.1), ("1e-4", 1.0001), ("0", 1.000_001)] {
        assert_hugs(&done(run("x' = -x^3", &["[0.9, 1.1]"], ("0", "10"), "1e-9", &sharp(share))), 0, range(), most);
    }
}

#[test]
fn a_function_of_a_wide_parameter_keeps_its_curvature() {
    // The solution is sin(w·t) with w = sqrt(k), which passes its maximum between the ends.
    let solution = done(run("k = [1, 4]; x'' = -k*x", &["0", "sqrt(k)"], ("0", "1"), "1e-12", &sharp("1e-3")));
    assert_hugs(&solution, 0, [float("1").sin(), float("1")], 1.001);
}

#[test]
fn an_arc_stays_an_arc() {
    // The squared radius follows the logistic equation, and so stays 1.
    let text = "a = [0, 1]; x' = x*(1 - x^2 - y^2) - y; y' = y*(1 - x^2 - y^2) + x";
    let mut options = sharp("0.01");
    options.set_dense(true);
    let solution = done(run(text, &["cos(a)", "sin(a)"], ("0", "2"), "1e-6", &options));
    assert_hugs(&solution, 0, ["3", "2"].map(|angle| float(angle).cos()), 1.01);
    let radius = done(solution.range("x^2 + y^2", "0", "2").unwrap());
    assert!(radius.values()[0].contains(&1) && width(&radius.values()[0]) <= 2e-6);
}

#[test]
fn functions_take_wide_arguments() {
    type Flow = fn(Float) -> Float;
    let flows: [(&str, [&str; 2], Flow); 6] = [
        ("x' = exp(-x)", ["-2", "2"], |x| (x.exp() + 1_u32).ln()),
        ("x' = 1/x", ["0.1", "3"], |x| (x.square() + 2_u32).sqrt()),
        ("x' = sqrt(x)", ["0.01", "4"], |x| (x.sqrt() + 0.5_f64).square()),
        ("x' = -x*log(x)", ["0.05", "9"], |x| (x.ln() / float("1").exp()).exp()),
        ("x' = sin(x)", ["0.1", "3"], |x| ((x / 2_u32).tan() * float("1").exp()).atan() * 2_u32),
        ("x' = tanh(x)", ["-3", "5"], |x| (x.sinh() * float("1").exp()).asinh()),
    ];
    for (text, [low, high], flow) in flows {
        let solution = done(run(text, &[&format!("[{low}, {high}]")], ("0", "1"), "1e-12", &sharp("0.01")));
        assert_hugs(&solution, 0, [low, high].map(|x| flow(float(x))), 1.01);
    }
}

#[test]
fn a_pulse_is_not_stepped_over() {
    // The reciprocal gains the integral of the pulse, whose tails are far below the precision of the test.
    let text = "x' = -x^2*100*exp(-1e4*(t - 5)^2)";
    let solution = done(run(text, &["[1, 3]"], ("0", "10"), "1e-12", &sharp("0.01")));
    assert_hugs(&solution, 0, ["1", "3"].map(|x| (float(x).recip() + truth::pi().sqrt()).recip()), 1.01);
}

#[test]
fn a_start_is_in_the_domain_although_intervals_do_not_show_it() {
    // Here x^3/3 - x^2/2 + x grows with the time, and by 5/6 takes 0 to 1.
    let solution = done(run("x' = 1/(x^2 - x + 1)", &["[0, 2]"], ("0", "5/6"), "1e-9", &sharp("0.01")));
    assert!(solution.values()[0].contains(&1) && solution.values()[0].lower() > 0.98);
}

#[test]
fn the_times_may_be_wide_or_real_and_may_run_backwards() {
    let inverse = |x: Float| x.recip();
    for (t0, y0, t, range) in [
        ("0", "1", "[1, 3]", ["4", "2"].map(float)),
        ("[-1, 1]", "[1, 2]", "3", ["5", "2.5"].map(float)),
        ("pi", "[0.1, 0.2]", "0", ["10", "5"].map(|x| float(x) - truth::pi())),
    ] {
        assert_hugs(&done(run("y' = -y^2", &[y0], (t0, t), "1e-12", &sharp("0.01"))), 0, range.map(inverse), 1.01);
    }
}

#[test]
fn a_set_that_has_shrunk_takes_the_shortcut_to_its_equilibrium() {
    let solution = done(run("x' = 1 - x^2", &["[0, 3]"], ("0", "1e30"), "1e-40", &truth::options()));
    assert!(solution.values()[0].contains(&1));
}

#[test]
fn forty_inputs_are_sharp() {
    let text: String = (0..40).map(|i| format!("x{i}' = -x{i}^2\n")).collect();
    let solution = done(run(&text, &["[0.9, 1.1]"; 40], ("0", "1"), "1e-12", &sharp("0.1")));
    (0..40).for_each(|i| assert_hugs(&solution, i, ["0.9", "1.1"].map(|x| (float(x).recip() + 1_u32).recip()), 1.1));
}
