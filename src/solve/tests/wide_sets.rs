//! The start, the times and the events of Taylor models, each where one term or one condition decides.

use super::along::{assert_holds, float};
use crate::solve::api::policy::Coarse;
use crate::solve::{Direction, Options, Outcome, Solution};
use crate::{Ball, System};
use rug::Float;

fn options(degree: usize, events: &[&str]) -> Options {
    let mut options = Options { excess: Some(1.into()), step_limit: 8000, ..Options::default() };
    options.policy.coarse = Some(Coarse { degree, accuracy: 0.01 });
    events.iter().for_each(|event| options.add_event(event, Direction::Either, 0));
    options
}

fn solve(text: &str, y0: &[&str], [t0, t]: [&str; 2], options: &Options) -> Solution {
    let mut outcome: Outcome = crate::solve(&System::parse(text).unwrap(), t0, y0, t, "1e-9", options).unwrap();
    outcome.solution_mut().clone()
}

/// The true values reach from one end to the other.
#[track_caller]
fn assert_brackets(outer: &Ball, inner: Option<&Ball>, [low, high]: [Float; 2]) {
    assert!(inner.is_none_or(|inner| inner.lower() >= low && inner.upper() <= high), "{inner:?} is not inside");
    [low, high].into_iter().for_each(|end| assert_holds(outer, end));
}

#[track_caller]
fn assert_first_reaches(state: &Solution, ends: [Float; 2]) {
    assert!(state.arrived() && state.inner(0).is_some());
    assert_brackets(&state.values()[0], state.inner(0), ends);
}

#[test]
fn a_curved_start_has_its_true_range() {
    type Curve = (&'static str, fn(Float) -> Float);
    let curves: [Curve; 9] = [
        ("a^3", |a| a.clone().square() * a),
        ("-1/a^2", |a| -a.square().recip()),
        ("a^(3/2)", |a| a.clone().sqrt() * a),
        ("-a^(-5/12)", |a| -(a.ln() * -5_i32 / 12_u32).exp()),
        ("exp(a)*log(a + 1)", |a| a.clone().exp() * a.ln_1p()),
        ("pi*sin(a)", |a| a.sin() * float("1").asin() * 2),
        ("-sin(a)/a", |a| -a.clone().sin() / a),
        ("sqrt(1 + atan(a))", |a| (a.atan() + 1_u32).sqrt()),
        ("gamma(2 + a/8)", |a| (a / 8_u32 + 2_u32).gamma()),
    ];
    for ((start, curve), degree) in curves.into_iter().flat_map(|curve| [(curve, 1), (curve, 4)]) {
        let state = solve("a = [1/2, 1]; x' = 1", &[start], ["0", "1"], &options(degree, &[]));
        assert!(state.arrived() && (degree == 1 || state.inner(0).is_some()), "{start} at degree {degree}: {state:?}");
        assert_brackets(&state.values()[0], state.inner(0), ["1/2", "1"].map(|a| curve(float(a)) + 1));
    }
}

/// The input of `x` is too narrow to get a variable, and is all that is left of `z`.
#[test]
fn a_narrow_input_is_carried_as_an_error() {
    let state = solve("x' = 0; y' = 1; z' = x - 1", &["1 +/- 2^-46.5", "[0, 1]", "0"], ["0", "1"], &options(2, &[]));
    ["-1", "1"].iter().for_each(|sign| assert_holds(&state.values()[2], float("-93/2").exp2() * float(sign)));
}

#[test]
fn an_uncertain_start_counts_for_the_inner_ball_only_where_the_equations_are_free_of_it() {
    let run = |text, times| solve(text, &["[0, 1]"], times, &options(3, &[]));
    let ends = |ends: [&str; 2]| ends.map(float);
    assert_first_reaches(&run("x' = 1", ["[0, 1/4]", "[1, 2]"]), ends(["3/4", "3"]));
    assert_first_reaches(&run("x' = 1", ["[0, 1/4]", "[-2, -1]"]), ends(["-9/4", "0"]));
    // The solution is `x0 + t² - t0²`.
    assert_first_reaches(&run("x' = 2*t", ["[0, 1/16]", "[1, 2]"]), ends(["1 - 1/256", "5"]));
    assert_first_reaches(&run("x' = 2*t", ["[0, 1/16]", "1"]), ends(["1 - 1/256", "2"]));
}

#[test]
fn a_variable_is_solved_for_only_where_the_section_fixes_it() {
    let at_event = |event| {
        let state = solve("x' = 1; y' = 1", &["[0, 1/4]", "0"], ["0", "4"], &options(2, &[event]));
        assert_eq!(state.events().len(), 1);
        state.events()[0].state().clone()
    };
    assert_eq!(at_event("3*x - 6").values()[0].exact_radius(), &0);
    assert_holds(&at_event("3*x - 6").values()[0], float("2"));
    assert_holds(&at_event("2*x - pi").values()[0], float("1").asin());
    let state = at_event("x + y - 2");
    assert_brackets(&state.values()[0], state.inner(0), ["1", "9/8"].map(float));
    assert_brackets(&state.values()[1], state.inner(1), ["7/8", "1"].map(float));
}

/// From `x0` in [0, 1], the zero of `x - 2` is at `2 - x0`. `z` needs short steps and many pieces.
#[test]
fn a_run_that_ends_among_the_crossings_goes_back_to_before_them() {
    let texts = ["x' = 1; z' = 0", "x' = 1; z' = 16*sin(16*x)", "x' = 1; z' = 24*(1 - z)"];
    let limited = (1..48).map(|k| ("3", 5 * k));
    let ends = ["1.1", "1.25", "1.4", "1.5", "1.6", "1.9"].map(|t| (t, 1000));
    for ((t, step_limit), text) in limited.chain(ends).flat_map(|end| texts.map(|text| (end, text))) {
        let state = solve(text, &["[0, 1]", "0"], ["0", t], &Options { step_limit, ..options(2, &["x - 2"]) });
        match state.events() {
            [] => assert!(state.time().upper() <= 1, "a crossing before {} is missed", state.time()),
            [event] => {
                assert!(state.time().lower() >= 2, "some solutions have not crossed by {}", state.time());
                assert_brackets(event.state().time(), None, ["1", "2"].map(float));
            }
            _ => panic!("there is one crossing"),
        }
    }
}
