//! Dense output, events and the Jacobian over wide sets.

use super::*;
use pivp::{Direction, Reason};

/// Turns with the speed `r²`, so the angle from `(r, 0)` is `r²·t`.
const SHEAR: &str = "x' = -y*(x^2 + y^2); y' = x*(x^2 + y^2)";

fn with_events(share: &str, events: &[(&str, Direction, u64)]) -> Options {
    let mut options = sharp(share);
    events.iter().for_each(|&(expression, direction, stop_at)| options.add_event(expression, direction, stop_at));
    options
}

#[test]
fn a_time_and_an_interval_of_times_read_back_sharp() {
    let mut options = sharp("0.01");
    options.set_dense(true);
    let solution = done(run("y' = -y^2", &["[1, 2]"], ("0", "4"), "1e-12", &options));
    for (time, range) in [("0", ["1", "0.5"]), ("2.5", ["3.5", "3"]), ("[1, 1.5]", ["2.5", "1.5"]), ("4", ["5", "4.5"])]
    {
        assert_hugs(&done(solution.at(time).unwrap()), 0, range.map(|x| float(x).recip()), 1.01);
    }
    // That is t/(t + 1/y0).
    let range = done(solution.range("t*y", "1", "pi").unwrap());
    assert_hugs(&range, 0, [float("0.5"), truth::pi() / (truth::pi() + 0.5_f64)], 1.01);
    let grid = solution.grid(&[1.0]).unwrap();
    assert!([0.5, 2.0 / 3.0].iter().all(|y| (grid.mid()[0] - y).abs() <= grid.radius()[0]) && grid.radius()[0] < 0.09);
}

#[test]
fn a_path_that_is_wider_than_eps_on_its_way_says_so() {
    let mut options = Options::default();
    options.set_dense(true);
    let (message, last) = too_wide(run("y' = -y^2", &["[1, 2]"], ("0", "100"), "0.01", &options));
    assert!(message.contains("keep the path wider than eps near t = 0") && last.arrived(), "{message}");
}

#[test]
fn a_return_to_a_section_is_as_sharp_as_a_fixed_time() {
    let options = with_events("0.01", &[("y", Direction::Rising, 2)]);
    let Outcome::Event(solution) = run(SHEAR, &["[0.8, 1.2]", "0"], ("0", "100"), "1e-30", &options) else { panic!() };
    assert_hugs(&solution, 0, ["0.8", "1.2"].map(float), 1.01);
    assert_eq!(solution.values()[1].to_string(), "0");
    for (turns, event) in (1_u32..).zip(solution.events()) {
        let times = ["1.44", "0.64"].map(|speed| truth::pi() * 2_u32 * turns / float(speed));
        assert_covers(event.state().time(), &times, &float("1e-100"));
        assert!(width(event.state().time()) < (times[1].clone() - &times[0]) * 1.01_f64);
    }
    assert_eq!(solution.events().len(), 2);
}

#[test]
fn events_of_two_functions_come_in_order_although_their_times_overlap() {
    // The fastest solution has both before the slowest has the first. The second function is no polynomial.
    let options = with_events("0.01", &[("x - y", Direction::Falling, 0), ("atan(x)", Direction::Falling, 1)]);
    let Outcome::Event(solution) = run(SHEAR, &["[0.6, 1.2]", "0"], ("0", "9"), "1e-6", &options) else { panic!() };
    assert_eq!(solution.events().iter().map(|event| event.which()).collect::<Vec<_>>(), [0, 1]);
    assert_hugs(solution.events()[0].state(), 0, ["0.18", "0.72"].map(|square| float(square).sqrt()), 1.01);
    assert_hugs(&solution, 1, ["0.6", "1.2"].map(float), 1.01);
}

#[test]
fn an_event_that_only_some_solutions_have_is_undecided() {
    for (expression, t) in [("x + 1", "6"), ("x", "1.5"), ("x - 1", "1")] {
        let options = with_events("0.1", &[(expression, Direction::Either, 0)]);
        let Outcome::Stopped(stop) = run(SHEAR, &["[0.9, 1.1]", "0"], ("0", t), "1e-6", &options) else { panic!() };
        assert_eq!(stop.reason(), Reason::Undecided, "{stop}");
        let (last, time) = (stop.last(), parts(stop.last().time()).0);
        assert!(last.events().is_empty());
        for r in ["0.9", "1", "1.1"].map(float) {
            truth::assert_holds(&last.values()[0], &((r.clone().square() * &time).cos() * r));
        }
    }
}

#[test]
fn a_wide_tolerance_hides_no_crossing_near_the_start() {
    let options = with_events("0.1", &[("x", Direction::Rising, 1)]);
    let outcome = run("x' = x^2 + 1", &["[-0.5, 0.1]"], ("0", "1.3"), "1", &options);
    assert!(matches!(outcome, Outcome::Stopped(stop) if !stop.last().arrived()));
}

#[test]
fn the_jacobian_holds_that_of_every_solution() {
    let mut options = sharp("0.01");
    options.set_jacobian(true);
    let solution = done(run("y' = -y^2", &["[1, 3]"], ("0", "2"), "1e-12", &options));
    let (entry, range) = (solution.jacobian(0, 0).unwrap(), ["49", "9"].map(|square| float(square).recip()));
    assert_covers(entry, &range, &float("1e-100"));
    assert!(width(entry) < (range[1].clone() - &range[0]) * 1.01_f64);
}

#[test]
fn a_range_may_begin_at_a_real_start() {
    let mut options = sharp("0.01");
    options.set_dense(true);
    let solution = done(run("y' = -y^3", &["[1, 4]"], ("pi", "pi + 1"), "1e-12", &options));
    assert_hugs(&done(solution.range("y", "pi", "pi + 1").unwrap()), 0, [float("3").recip_sqrt(), float("4")], 1.01);
    assert_hugs(&done(solution.range("y^2", "pi + 1", "pi").unwrap()), 0, [float("3").recip(), float("16")], 1.01);
}
