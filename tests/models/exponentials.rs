//! Roots and logarithms of a variable with `x' = c·x` solve linear equations, so a long time takes few steps.

use rug::ops::Pow;

use super::*;

const EPS: &str = "1e-30";

#[test]
fn roots_and_logarithms_of_an_exponential_are_squared() {
    let cases: [(&str, &str, Closed); 10] = [
        ("x' = -x; y' = log(x)", "4", |t| float("4").ln() * &t - t.square() / 2),
        ("x' = -x; y' = log(-2*x^3)", "-1", |t| float("2").ln() * &t - t.square() * 1.5),
        ("x' = -x; y' = sqrt(x)", "4", |t| -(-t / 2_u32).exp_m1() * 4),
        ("x' = -pi*x - x; y' = sqrt(2)*x^1.5", "2", |t| {
            let rate = (pi() + 1_u32) * 1.5_f64;
            -(-t * &rate).exp_m1() * 4 / rate
        }),
        ("x' = -3*x; y' = cbrt(x)", "-8", |t| (-t).exp_m1() * 2),
        ("x' = -x; y' = x^pi", "2", |t| -(-t * pi()).exp_m1() * float("2").pow(pi()) / pi()),
        ("x' = -2*x; y' = cos(log(x))", "1", |t| (t * 2_u32).sin() / 2),
        ("x' = -x; y' = log(sqrt(x)) + cos(t)", "1", |t| t.clone().sin() - t.square() / 4),
        ("x' = -x; y' = log(1/x) - y", "1", |t| (-t.clone()).exp_m1() + t),
        ("x' = -x*log(2); y' = log2(x)", "1", |t| -t.square() / 2),
    ];
    for (text, x, y) in cases {
        for t in ["3", "1e4", "1e30"] {
            assert_within(&done(run(text, &[x, "0"], ("0", t), EPS, &options())).values()[1], &y(float(t)), EPS);
        }
    }
}

#[test]
fn so_are_their_derivatives() {
    let options = options_with(|options| options.set_jacobian(true));
    let solution = done(run("x' = -x; y' = log(x)", &["4", "0"], ("0", "1e30"), EPS, &options));
    assert_within(solution.jacobian(1, 0).unwrap(), &float("0.25e30"), EPS);
}

#[test]
fn a_variable_that_is_no_exponential_meets_its_edge() {
    for text in [
        "x' = -x - 1; y' = log(x); z' = 0",
        "x' = -x + z; y' = sqrt(x); z' = -z",
        "x' = -x; y' = log(x + z); z' = -z/2",
    ] {
        let Outcome::Stopped(stopped) = run(text, &["2", "0", "-1"], ("0", "1e30"), "1e-9", &options()) else {
            panic!("{text} left its domain")
        };
        assert!(parts(stopped.last().time()).0 < 2.001, "{stopped}");
    }
}
