//! Inner balls, and the excess that is measured against them.

use super::*;
use pivp::{Error, Ivp};

pub fn with_excess(share: &str) -> Options {
    let mut options = options();
    options.set_excess(share).unwrap();
    options
}

/// The true values of the first component lie between two numbers, and its balls are sharp to this share.
#[track_caller]
fn assert_sharp(solution: &Solution, [a, b]: [Float; 2], share: f64) {
    let (outer, inner) = (&solution.values()[0], solution.inner(0).unwrap());
    [&a, &b].into_iter().for_each(|end| assert_holds(outer, end));
    let (low, high) = (a.clone().min(&b) - float("1e-590"), a.max(&b) + float("1e-590"));
    assert!(inner.lower() >= low && inner.upper() <= high, "{inner} is not inside");
    assert!(parts(outer).1 <= parts(inner).1 * (1.0 + share), "{outer} is far wider than {inner}");
}

fn ends(mid: &str, radius: &str) -> [Float; 2] {
    [float(mid) - float(radius), float(mid) + float(radius)]
}

#[test]
fn a_narrow_box_is_proved_sharp_at_any_tolerance() {
    for (radius, eps) in [("1e-12", "1e-30"), ("1e-40", "1e-100"), ("1e-200", "1e-400")] {
        let (y0, options) = (format!("1 +/- {radius}"), with_excess("1e-4"));
        let check = |text: &str, y0: &[&str], t: &str, truth: &dyn Fn(Float) -> Float| {
            assert_sharp(&done(run(text, y0, ("0", t), eps, &options)), ends("1", radius).map(truth), 1e-4);
        };
        check("y' = -y^2", &[&y0], "10", &|y| (y.recip() + 10_u32).recip());
        check("y' = y*cos(t)", &[&y0], "-3*pi/2", &|y| y * float("1").exp());
        check(&format!("k = {y0}; y' = -k*y"), &["1"], "10", &|k| (k * -10_i32).exp());
        check("x'' = -x", &[&y0, "0"], "1e30", &|x| x * float("1e30").cos());
        check("y' = 0", &[&y0], "1", &|y| y);
    }
}

#[test]
fn a_set_that_shrinks_below_the_first_precision_gets_more() {
    let end = done(run("y' = y*(1 - y)", &["0.5 +/- 1e-12"], ("0", "60"), "1e-100", &with_excess("0.01")));
    assert_sharp(&end, ends("0.5", "1e-12").map(|y| ((y.recip() - 1_u32) * float("-60").exp() + 1_u32).recip()), 0.01);
}

#[test]
fn the_first_attempt_at_a_chaotic_box_will_do() {
    let (y0, mut options) = (LORENZ_START.map(|mid| format!("{mid} +/- 1e-12")), with_excess("0.001"));
    let y0 = y0.each_ref().map(String::as_str);
    let end = done(run(LORENZ, &y0, ("0", "5"), "1e-30", &options));
    options.set_step_limit(end.steps());
    done(run(LORENZ, &y0, ("0", "5"), "1e-30", &options));
}

#[test]
fn inner_balls_come_without_an_excess_but_do_not_count() {
    let (_, last) = stopped(Reason::TooWide, run("y' = -y^2", &["1 +/- 1e-9"], ("0", "1"), "1e-30", &options()));
    assert_sharp(&last, ends("1", "1e-9").map(|y| (y.recip() + 1_u32).recip()), 0.02);
    assert!(last.inner(1).is_none());
    let exact = done(run("k' = 0; y' = -k*y^2", &["1/3", "1"], ("0", "1"), "1e-30", &options()));
    assert_eq!(exact.inner(0).unwrap().mid(), "1/3");
    assert!(exact.inner(1).is_none());
}

#[test]
fn a_share_of_zero_is_not_met_by_rounded_bounds() {
    let (_, last) = stopped(Reason::TooWide, run("y' = -y^2", &["1 +/- 1e-9"], ("0", "1"), "1e-40", &with_excess("0")));
    assert!(last.arrived());
    done(run("y' = 0", &["[1/3, 2]"], ("0", "1"), "1e-40", &with_excess("0")));
}

#[test]
fn a_radius_that_is_zero_in_disguise_proves_no_width() {
    for text in ["y' = -y^2", "y' = y/2^40"] {
        let end = done(run(text, &["1 +/- sin(pi)^2"], ("0", "2^40"), "1e-30", &with_excess("0.1")));
        assert!(end.inner(0).is_none());
    }
}

#[test]
fn one_parameter_is_one_input() {
    let end = done(run("k = 1 +/- 1e-20; y' = k^2 - 2*k*t", &["0"], ("0", "1"), "1e-60", &with_excess("1e-4")));
    assert_sharp(&end, ends("1", "1e-20").map(|k| k.clone().square() - k), 1e-4);
}

#[test]
fn the_jacobian_is_judged_with_its_inner_balls() {
    let mut options = with_excess("1e-4");
    options.set_jacobian(true);
    options.set_dense(true);
    let end = done(run("y' = -y^2", &["1 +/- 1e-20"], ("0", "3"), "1e-50", &options));
    for (state, t) in [(done(end.at("1").unwrap()), 1_u32), (end, 3)] {
        assert!(state.inner(1).is_none());
        for y in ends("1", "1e-20") {
            assert_within(state.jacobian(0, 0).unwrap(), &(y * t + 1_u32).square().recip(), "1e-20");
        }
    }
}

#[test]
fn a_path_that_is_wider_than_eps_is_read_by_solving_anew() {
    let mut options = with_excess("1e-4");
    options.set_dense(true);
    let stepped = done(run("y' = -y^2", &["1 +/- 1e-20"], ("0", "3"), "1e-50", &options));
    let squared = done(run("x'' = -x", &["1 +/- 1e-20", "0"], ("0", "1e9"), "1e-50", &options));
    for t in ["0", "0.7", "3"] {
        let starts = ends("1", "1e-20");
        assert_sharp(&done(stepped.at(t).unwrap()), starts.clone().map(|y| (y.recip() + float(t)).recip()), 1e-4);
        assert_sharp(&done(squared.at(t).unwrap()), starts.map(|x| x * float(t).cos()), 1e-4);
    }
    let grid = stepped.grid(&[1.0, 3.0]).unwrap();
    assert!(grid.stopped().is_none() && (grid.mid()[1] - 0.25).abs() <= grid.radius()[1]);
}

#[test]
fn doubles_are_judged_without_inner_balls() {
    let (system, options) = (System::parse("k = 1 +/- 1e-6; y' = -k*y^2").unwrap(), with_excess("1"));
    let grid = pivp::solve_doubles(&system, 0.0, &[1.0], &[1.0], 1e-12, &options).unwrap();
    assert_eq!(grid.stopped().unwrap().reason(), Reason::TooWide);
}

#[test]
fn the_builder_sets_an_excess_and_bad_ones_are_refused() {
    let system = System::parse("y' = -y^2").unwrap();
    let ivp = Ivp::new(&system).excess(0.125).t0(0).y0(["1 +/- 1e-9"]).t(1).eps("1e-30");
    done(ivp.solve().unwrap());
    for (share, cause) in [("-1/2", "must not be negative"), ("[0, 1]", "cannot be uncertain")] {
        let error = ivp.clone().excess(share).solve().unwrap_err();
        assert!(matches!(&error, Error::InvalidArgument(message) if message.contains(cause)), "{error}");
    }
}
