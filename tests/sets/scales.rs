//! Sets in awkward units, in long chains and over long times.

use super::*;
use pivp::Direction;
use rug::ops::Pow;

#[test]
fn units_do_not_matter() {
    for (mass, start, t) in [("e-26", "1e-10", "1e-12"), ("e30", "1e11", "1e16")] {
        // The solution is its start times cos(1/sqrt(m)), for m from 0.9 to 1.1.
        let text = format!("m = [0.9{mass}, 1.1{mass}]; x'' = -x/(100*m)");
        let solution = done(run(&text, &[start, "0"], ("0", t), "1e-40", &sharp("0.01")));
        assert_hugs(&solution, 0, ["0.9", "1.1"].map(|m| float(m).recip_sqrt().cos() * float(start)), 1.01);
    }
}

#[test]
fn a_long_chain_fills_from_zero() {
    let links: String = (1..30).map(|i| format!("x{i}' = k*(x{} - x{i})\n", i - 1)).collect();
    let mut start = ["0"; 30];
    start[0] = "1";
    let solution =
        done(run(&format!("k = [0.9, 1.1]; x0' = -k*x0\n{links}"), &start, ("0", "10"), "1e-30", &sharp("0.1")));
    // Poisson's probabilities, each of which is monotone in k.
    let poisson =
        |n: u32, mean: &str| float(mean).pow(n) / float(mean).exp() / Float::with_val(200, Float::factorial(n));
    assert_hugs(&solution, 0, ["11", "9"].map(|mean| poisson(0, mean)), 1.1);
    assert_hugs(&solution, 29, ["9", "11"].map(|mean| poisson(29, mean)), 1.1);
}

#[test]
fn the_error_of_a_parameter_does_not_grow_with_the_time() {
    let solution = done(run("k = [0.9, 1.1]; x' = 1 - k*x", &["0"], ("0", "1000"), "1e-12", &sharp("0.01")));
    assert_hugs(&solution, 0, ["1.1", "0.9"].map(|k| float(k).recip()), 1.01);
}

#[test]
fn all_solutions_may_cross_at_one_time() {
    let text = "a = [0.1, 0.2]; r = hypot(x, y); x' = u; y' = v; u' = -x/r^3; v' = -y/r^3";
    let (start, mut options) = (["1 - a", "0", "0", "sqrt((1 + a)/(1 - a))"], sharp("0.1"));
    options.add_event("y", Direction::Rising, 2);
    let Outcome::Event(solution) = run(text, &start, ("0", "20"), "1e-6", &options) else { panic!() };
    truth::assert_holds(solution.time(), &(truth::pi() * 4_u32));
    assert_hugs(&solution, 0, ["0.8", "0.9"].map(float), 1.1);
}
