//! A system with functions that comes to rest is trapped there, and takes no more steps.

use super::*;

const EPS: &str = "1e-30";
const PENDULUM: &str = "x'' = -sin(x) - x'/2";

#[track_caller]
fn rest(text: &str, y0: &[&str], x: &Float, options: &Options) -> Solution {
    let solution = done(run(text, y0, ("0", "1e30"), EPS, options));
    assert_within(&solution.values()[0], x, EPS);
    solution.values()[1..].iter().for_each(|speed| assert_within(speed, &float("0"), EPS));
    solution
}

#[test]
fn equilibria_of_functions_are_trapped() {
    // Newton's method for x = exp(-x).
    let omega = (0..12).fold(float("0.5"), |x, _| (x.clone() + 1) / (x.exp() + 1));
    for (text, y0, x) in [
        (PENDULUM, &["1", "0"][..], float("0")),
        (PENDULUM, &["7", "0"], pi() * 2),
        ("x' = exp(-x) - x", &["0"], omega),
        ("x' = 1 - sqrt(x)", &["4"], float("1")),
        ("x' = 1/2 - tanh(1000*x)", &["1"], float("0.5").atanh() / 1000),
    ] {
        rest(text, y0, &x, &options());
    }
}

#[test]
fn so_is_one_at_a_removable_singularity() {
    rest("x' = 1 - x/(1 - exp(-x))", &["1"], &float("0"), &options());
    rest("x' = sin(x - 2)/(x - 2) + 1 - x", &["0"], &float("2"), &options());
}

#[test]
fn an_event_that_never_happens_does_not_hold_it_up() {
    let options = options_with(|options| options.add_event("cos(x) + 2", Direction::Either, 1));
    assert!(rest(PENDULUM, &["1", "0"], &float("0"), &options).events().is_empty());
}

#[test]
fn an_event_close_to_the_equilibrium_is_found_first() {
    let options = options_with(|options| options.add_event("sin(x) - 1e-20", Direction::Either, 0));
    let solution = rest("x' = -sin(x)", &["pi/2"], &float("0"), &options);
    let [event] = solution.events() else { panic!("{} events", solution.events().len()) };
    assert_within(event.state().time(), &float("1e20").acosh(), EPS);
}

#[test]
fn every_time_reads_back() {
    let solution = rest("x' = -sin(x)", &["pi/2"], &float("0"), &options_with(|options| options.set_dense(true)));
    for t in ["0", "1", "30", "60", "70", "80", "150", "1e6", "1e29"] {
        assert_within(&done(solution.at(t).unwrap()).values()[0], &((-float(t)).exp().atan() * 2), EPS);
    }
}

#[test]
fn a_narrow_box_is_trapped_too() {
    rest(PENDULUM, &["1 +/- 1e-9", "0"], &float("0"), &options());
}

#[test]
fn a_damped_power_grid_is_trapped() {
    const COUNT: usize = 10;
    let node = |i: usize| {
        let flows: Vec<_> = (0..COUNT).filter(|&j| j != i).map(|j| format!("sin(x{j} - x{i})")).collect();
        format!("x{i}'' = {} - x{i}'/2 + 2*({})\n", [1, -1][i % 2], flows.join(" + "))
    };
    let y0: Vec<_> = (0..COUNT).flat_map(|i| [format!("{i}/10"), "0".into()]).collect();
    let y0: Vec<_> = y0.iter().map(String::as_str).collect();
    let options = options_with(|options| options.set_step_limit(2000));
    let solution = done(run(&(0..COUNT).map(node).collect::<String>(), &y0, ("0", "1e30"), "1e-20", &options));
    // The mean phase stays, and the generators lead the loads by an angle whose sine is 1/10.
    let half = float("0.1").asin() / 2;
    for (i, node) in solution.values().chunks(2).enumerate() {
        assert_within(&node[0], &(float("0.45") + Float::clone(&half) * [1, -1][i % 2]), "1e-20");
        assert_within(&node[1], &float("0"), "1e-20");
    }
}
