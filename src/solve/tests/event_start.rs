//! Which zeros of an event function are put down to the start.

use super::along::{assert_holds, float, only_event, watch};
use crate::System;
use crate::solve::{Direction, Options, Outcome, Reason};

#[track_caller]
fn assert_undecided_at_the_start(outcome: Outcome) {
    let Outcome::Stopped(stopped) = outcome else { panic!("{outcome:?}") };
    assert_eq!(stopped.reason(), Reason::Undecided, "{stopped}");
    assert!(stopped.to_string().contains("is zero at the start") && stopped.last().events().is_empty(), "{stopped}");
}

#[track_caller]
fn assert_no_event(outcome: Outcome) {
    assert!(matches!(&outcome, Outcome::Done(last) if last.events().is_empty()), "{outcome:?}");
}

/// The mean value form of each expression holds zero, and its range does not.
#[test]
fn a_sign_that_only_the_range_shows_is_a_sign() {
    let state = only_event(watch("x' = -1", &["1 +/- 0.01"], ("0", "0.5"), "1", "x^2 - 0.98"));
    ["0.99", "1.01"].iter().for_each(|x| assert_holds(state.time(), float(x) - float("0.98").sqrt()));
    match watch("x' = -1", &["1 +/- 0.1"], ("0", "0.5"), "1", "x^2 - 0.79") {
        Outcome::Stopped(stopped) => assert_eq!(stopped.reason(), Reason::Undecided),
        done => assert_holds(only_event(done).time(), float("0.9") - float("0.79").sqrt()),
    }
}

/// Every solution crosses: the first between 0.04 and 0.84, the second between 0.01 and 0.22, the third at 0.1.
#[test]
fn a_wide_enclosure_of_the_start_hides_no_crossing() {
    let check = |outcome: Outcome, times: [&str; 2]| match outcome {
        Outcome::Stopped(_) => assert_undecided_at_the_start(outcome),
        done => {
            let state = only_event(done);
            times.iter().for_each(|time| assert_holds(state.time(), float(time)));
        }
    };
    check(watch("k = 1 +/- 0.1; x'' = -1", &["0", "0"], ("0", "2"), "1", "x + (k^2 - 0.79)*t"), ["0.04", "0.84"]);
    check(watch("x' = -1", &["1 +/- 0.1"], ("0", "0.5"), "1", "x^3 - x^2 + x - 0.8"), ["0.012", "0.211"]);
    for eps in ["1e-10", "1"] {
        check(watch("x' = -1", &["500.1"], ("0", "1"), eps, "tanh(x) - tanh(500)"), ["0.1"; 2]);
    }
}

/// Some solutions start on the zero, and the last meets it at 0.1.
#[test]
fn a_simple_zero_of_the_start_must_lie_within_the_tolerance() {
    let run = |t0, eps| watch("x' = 1e-5", &["0 +/- 1e-6"], (t0, "1"), eps, "x");
    assert_undecided_at_the_start(run("0", "0.09"));
    assert_undecided_at_the_start(run("0 +/- 0.04", "0.09"));
    assert_no_event(run("0", "0.11"));
    assert_no_event(run("0 +/- 0.06", "0.09"));
}

/// `x` is zero at the start, and again at twice its first speed, or at the root of six times its first acceleration.
#[test]
fn a_multiple_zero_of_the_start_must_lie_within_the_tolerance() {
    let run = |eps| watch("x'' = -1e-5", &["0", "0 +/- 1e-8"], ("0", "1/4"), eps, "x");
    assert_undecided_at_the_start(run("1.9e-3"));
    assert_no_event(run("2.5e-3"));
    let run = |eps| watch("x''' = -1e-5", &["0", "0 +/- 1e-11", "0"], ("0", "1/4"), eps, "x");
    assert_undecided_at_the_start(run("2.4e-3"));
    assert_no_event(run("3e-3"));
}

#[test]
fn a_crossing_in_the_other_direction_raises_no_doubt() {
    let (system, mut options) = (System::parse("x' = 1e-5").unwrap(), Options::default());
    options.add_event("x", Direction::Falling, 1);
    assert_no_event(crate::solve(&system, "0", &["0 +/- 1e-6"], "1", "1e-3", &options).unwrap());
}

#[test]
fn a_real_start_on_the_zero_is_no_occurrence() {
    for eps in ["1", "1e-20", "1e-500"] {
        assert_no_event(watch("x' = 1", &["pi"], ("0", "1"), eps, "sin(x)"));
        assert_no_event(watch("x' = 1", &["pi/2"], ("0", "1"), eps, "sin(x) - 1"));
    }
}

#[test]
fn a_run_goes_on_from_an_event_under_a_relative_tolerance_alone() {
    let (system, mut options) = (System::parse("x'' = 2 - x").unwrap(), Options::default());
    options.set_relative("1e-20").unwrap();
    options.add_event("x - 2", Direction::Either, 1);
    let mut y0 = ["2".to_owned(), "1".to_owned()];
    for _ in 0..3 {
        let outcome = crate::solve(&system, "0", &[&y0[0], &y0[1]], "10", "0", &options).unwrap();
        let Outcome::Event(hit) = outcome else { panic!("{outcome:?}") };
        assert_holds(hit.time(), float("-1").acos());
        y0 = [0, 1].map(|i| hit.values()[i].to_string());
    }
}

/// The error of the first step is far larger than that of the start.
#[test]
fn a_zero_of_the_start_is_confined_by_the_value_there() {
    assert_no_event(watch("x'' = -sin(x)", &["pi/2", "1 +/- 1e-6"], ("0", "1"), "1e-2", "x - pi/2"));
    assert_no_event(watch("x'' = 1", &["0 +/- 1e-30", "0.01 +/- 1e-6"], ("0", "1"), "1e-5", "x"));
}

#[test]
fn a_short_flight_is_found_in_a_long_span() {
    let (system, mut options) = (System::parse("x'' = -10").unwrap(), Options::default());
    options.add_event("x", Direction::Either, 1);
    let outcome = crate::solve(&system, "0", &["0 +/- 1e-13", "5e-4 +/- 6e-12"], "100", "1e-6", &options).unwrap();
    let Outcome::Event(hit) = outcome else { panic!("{outcome:?}") };
    assert_holds(hit.time(), float("1e-4"));
}
