//! The terms of the linear box's inner balls and of ranges over curves, each where it is nearly all.

use super::along::{assert_holds, float};
use super::number;
use crate::solve::output::TimeInterval;
use crate::solve::{Options, Outcome, Solution};
use crate::{Ball, System};
use rug::Rational;

fn last(mut outcome: Outcome) -> Solution {
    outcome.solution_mut().clone()
}

fn solve(text: &str, y0: &[&str], [t0, t]: [&str; 2], dense: bool) -> Solution {
    let mut options = Options { dense, excess: Some(1.into()), step_limit: 5000, ..Options::default() };
    options.policy.has_taylor_models = false;
    last(crate::solve(&System::parse(text).unwrap(), t0, y0, t, "1e-20", &options).unwrap())
}

/// The true values of the first component reach from `low` to `high`.
#[track_caller]
fn assert_brackets(solution: &Solution, low: &str, high: &str) {
    let (outer, inner, [low, high]) = (&solution.values()[0], solution.inner(0).unwrap(), [low, high].map(number));
    assert!(outer.contains(&low) && outer.contains(&high), "{outer} misses an end");
    assert!(inner.lower() >= low && inner.upper() <= high, "{inner} is not inside");
}

#[test]
fn an_inner_ball_pays_for_the_nonlinear_terms() {
    assert_brackets(&solve("x' = -x^2", &["1 +/- 1/1024"], ["0", "1"], false), "1023/2047", "1025/2049");
    assert_brackets(&solve("a = 1 +/- 1/8; x' = a^2", &["0"], ["0", "2^40"], false), "2^40*49/64", "2^40*81/64");
}

#[test]
fn squaring_follows_each_input() {
    let text = "a = 1 +/- 1/8; x' = a + y; y' = 0";
    assert_brackets(&solve(text, &["0", "1 +/- 1/4"], ["0", "-2^40"], false), "-2^40*19/8", "-2^40*13/8");
}

#[test]
fn an_inner_ball_at_rest_pays_for_its_centre_and_its_slope() {
    let at_rest = |y0: &str| solve("x' = 0", &[y0], ["0", "1"], false);
    assert_brackets(&at_rest("1/3 +/- 1/7"), "4/21", "10/21");
    assert_brackets(&at_rest("(1 + sin(pi)) +/- 1/7"), "6/7", "8/7");
    assert_brackets(&at_rest("1 +/- (1/7 + sin(pi))"), "6/7", "8/7");
    assert_brackets(&at_rest("1 +/- sin(pi)^2"), "1", "1");
}

#[test]
fn a_radius_may_be_uncertain_itself() {
    let text = "r = [1, 3]; a = 0 +/- r; x' = a";
    assert_brackets(&solve(text, &["0"], ["0", "1"], false), "-3", "3");
}

#[test]
fn the_inner_ball_of_an_interval_lies_between_all_its_ends() {
    let [a, b] = [1, 5].map(|mid| Ball::new(mid.into(), 1.into()));
    for interval in [TimeInterval::between(&a, &b), TimeInterval::between(&b, &a)] {
        let ends = |ball: &Ball| [ball.lower(), ball.upper()];
        assert_eq!([ends(&interval.outer), ends(&interval.inner.unwrap())], [[0, 6], [2, 4]]);
    }
    assert!(TimeInterval::between(&a, &a).inner.is_none());
}

/// The solution is `1/(1 + t - t0)`.
#[test]
fn a_range_holds_every_start_and_the_times_beyond_the_run() {
    let solution = solve("y' = -y^2", &["1"], ["0 +/- 1/10", "3"], true);
    assert_brackets(&last(solution.range("y", "1", "2").unwrap()), "10/31", "10/19");
    assert_brackets(&last(solution.range("y", "0", "3").unwrap()), "10/41", "10/9");
    let solution = solve("y' = -y^2", &["1"], ["0", "3"], true);
    let hull = last(solution.at("[-1/10, 31/10]").unwrap());
    assert_brackets(&hull, "10/41", "10/9");
    assert!(hull.inner(0).unwrap().contains(&Rational::from((99, 100))));
}

#[test]
fn a_range_holds_the_times_in_a_trapping_region() {
    let solution = solve("y' = y*(1 - y)", &["1/2"], ["0", "1e30"], true);
    assert_brackets(&last(solution.range("y", "0", "1e30").unwrap()), "1/2", "1");
    assert_holds(&last(solution.range("y", "1e29", "1e30").unwrap()).values()[0], float("1"));
}

#[test]
fn a_trapping_region_under_a_forcing_ends_with_the_run() {
    let solution = solve("y' = exp(-(t - 1e6)^2) - y^3 - y", &["1"], ["0", "999900"], true);
    assert_holds(&last(solution.at("[999800, 999900]").unwrap()).values()[0], float("0"));
    // The pulse lifts the solution above 1/4.
    assert!(solution.at("[999800, 1000000]").map_or(true, |read| last(read).values()[0].upper() > 0.25));
}

/// The expression is 0 after the start, where it has no value. From a box about a later state it would not be.
#[test]
fn a_solve_from_the_start_of_a_range_has_no_inner_ball_of_its_box() {
    let solution = solve("x' = y*cos(t); y' = 0", &["0", "1 +/- 1e-6"], ["0", "1"], true);
    let range = last(solution.range("log(x) - log(y*sin(t))", "1", "1").unwrap());
    assert!(range.values()[0].contains(&0) && range.inner(0).is_none());
}
