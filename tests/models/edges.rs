//! True poles and the edges of domains end a run, with a proved state and the name of the expression.

use pivp::Reason;

use super::closed::*;
use super::*;

/// One attempt reaches the default `min_step` in about 600 steps, and two do not.
const ONE_ATTEMPT: u64 = 800;

/// The last time and state of a run that must stop just before `edge`, in its first attempt.
#[track_caller]
fn stop(text: &str, y0: &[&str], t0: &str, culprit: &str, edge: &Float) -> (Float, Solution) {
    let mut options = Options::default();
    options.set_step_limit(ONE_ATTEMPT);
    let Outcome::Stopped(stopped) = run(text, y0, (t0, "4"), "1e-20", &options) else { panic!("it passed the edge") };
    assert_eq!(stopped.reason(), Reason::StepTooSmall, "{stopped}");
    assert!(stopped.to_string().contains(&format!("`{culprit}`")), "{stopped}");
    let t = parts(stopped.last().time()).0;
    assert!(t < *edge && edge.clone() - &t < 1e-15, "{stopped}");
    (t, stopped.into_last())
}

/// Each row has a side that is a function of `t`, the start, the edge and an integral.
fn check(rows: &[(&str, &str, Float, Closed)]) {
    for (side, t0, edge, integral) in rows {
        let (t, last) = stop(&format!("y' = {side}"), &["0"], t0, side, edge);
        assert_within(&last.values()[0], &(integral(t) - integral(float(t0))), "1e-3");
    }
}

#[test]
fn poles_and_edges_in_time() {
    check(&[
        ("1/(1 - t)", "0", float("1"), |t| -(1_u32 - t).ln()),
        ("log(1 - t)", "0", float("1"), |t| (t.clone() - 1) * (1_u32 - t.clone()).ln() - t),
        ("tan(t)", "0", pi() / 2, |t| -t.cos().ln()),
    ]);
}

#[test]
fn poles_that_look_removable() {
    check(&[
        ("sin(t)/t^2", "-1", float("0"), |t| sine_series(&t, |n| 2 * n) + t.abs().ln()),
        ("(sin(t) + 1e-30)/t", "-1", float("0"), |t| sine_integral(t.clone()) + t.abs().ln() * float("1e-30")),
    ]);
}

#[test]
fn only_one_zero_of_a_denominator_may_be_removable() {
    let (t, last) = stop("u' = 1; y' = u/sin(u)", &["-0.5", "0"], "-0.5", "u/sin(u)", &pi());
    assert_within(&last.values()[0], &t, "1e-9");
}

#[test]
fn a_tank_runs_empty() {
    let (t, last) = stop("y' = -sqrt(y)", &["1"], "0", "sqrt(y)", &float("2"));
    assert_within(&last.values()[0], &(1_u32 - t / 2_u32).square(), "1e-9");
}

#[test]
fn arguments_with_a_multiple_zero() {
    let (t, last) = stop("y' = 1/(1 + cos(t))", &["0"], "0", "1/(1 + cos(t))", &pi());
    assert_holds(&last.values()[0], &(t / 2_u32).tan());
    let (t, last) = stop("x' = sqrt(1 - x^2)", &["0"], "0", "sqrt(1 - x^2)", &(pi() / 2));
    assert_within(&last.values()[0], &t.sin(), "1e-20");
    // A cycloid: x = 1 + sin(u) at t = sqrt(2)·(u + 1 - cos(u)).
    let (_, last) = stop("x' = sqrt(1/x - 0.5)", &["1"], "0", "sqrt(1/x - 0.5)", &((pi() / 2 + 1) * float("2").sqrt()));
    assert_meets(&last.values()[0], "2", "1e-30", "1e-20");
    let (t, last) = stop("y' = -y^(2/3)", &["1"], "0", "y^(2/3)", &float("3"));
    let root = 1_u32 - t / 3_u32;
    assert_within(&last.values()[0], &(root.clone().square() * root), "1e-20");
}

#[test]
fn a_near_miss_is_passed() {
    let solution = done(run("y' = 1e-30/((t - 1)^2 + 1e-60)", &["0"], ("0", "2"), "1e-20", &Options::default()));
    assert_within(&solution.values()[0], &(float("1e30").atan() * 2), "1e-20");
}

#[test]
fn a_head_on_collision() {
    // The fall from infinity, on which the distance is (1 - 3t)^(2/3).
    let text = "x'' = -2*x/(x^2 + y^2)^(3/2); y'' = -2*y/(x^2 + y^2)^(3/2)";
    let (t, last) = stop(text, &["0.6", "-1.2", "0.8", "-1.6"], "0", "(x^2 + y^2)^(3/2)", &float("3").recip());
    assert_within(&last.values()[0], &((1_u32 - t * 3_u32).cbrt().square() * float("0.6")), "1e-9");
}

#[test]
fn the_zero_of_cbrt_and_the_cut_of_atan2() {
    check(&[("cbrt(t)", "-1", float("0"), |t| t.clone().cbrt() * t * 0.75)]);
    let (t, last) = stop("y' = atan2(sin(t), cos(t))", &["0"], "0", "atan2(sin(t), cos(t))", &pi());
    assert_within(&last.values()[0], &(t.square() / 2), "1e-3");
}
