//! `exprel`, `cbrt`, `atan2` and `gamma` against MPFR.

use super::formulas::{Rewritten, exact, float};
use crate::Error;
use crate::system::constant::{Constant, constant};
use crate::testing::{assert_within, power};
use rug::{Float, Rational};

#[test]
fn functions_of_variables_have_their_values_and_edges() {
    let [exprel, cbrt, atan2] = ["exprel(x - y)", "cbrt(x - y)", "atan2(y, x)"].map(Rewritten::new);
    for (x, y) in [(0, 1), (-3, 2), (-3, -2), (5, -1), (2, 0), (0, -4)].map(|(x, y)| (Rational::from(x), y.into())) {
        exprel.assert_agrees(&x, &y, |x, y| (x.clone() - &y).exp_m1() / (x - y));
        cbrt.assert_agrees(&x, &y, |x, y| (x - y).cbrt());
        atan2.assert_agrees(&x, &y, |x, y| y.atan2(&x));
    }
    exprel.assert_value(1, &1.into(), &1.into(), &float((1, 2)));
    for (function, x, name) in [(&cbrt, 0, "cbrt(x - y)"), (&atan2, 0, "atan2(y, x)"), (&atan2, -1, "atan2(y, x)")] {
        assert_eq!(function.derivative(0, exact(x), exact(0)).unwrap_err().check.unwrap().name, name);
    }
}

#[test]
fn constants_have_their_values() {
    let pi = float(-1).acos();
    let cases: [(&str, Float); 10] = [
        ("gamma(2/3)", float((2, 3)).gamma()),
        ("gamma(-pi)", (-pi.clone()).gamma()),
        ("gamma(1/2)", pi.clone().sqrt()),
        ("cbrt(-2)", float(-2).cbrt()),
        ("cbrt(1 - pi)", (1i32 - pi.clone()).cbrt()),
        ("atan2(0, -1)", pi.clone()),
        ("arctan2(0, -pi)", pi.clone()),
        ("atan2(-1, -1)", pi.clone() * -3 / 4),
        ("atan2(1e-40, -1)", float(1).atan2(&-float(10).ln().mul_add(&float(40), &float(0)).exp())),
        ("exprel(pi)", pi.clone().exp_m1() / &pi),
    ];
    for (text, truth) in cases {
        let ball = Constant::read("c", text).unwrap().evaluate(0, 500).unwrap().ball();
        assert_within(&(truth.to_rational().unwrap() - ball.exact_mid()), ball.exact_radius(), text);
        assert!(*ball.exact_radius() < power(-200), "{text}");
    }
    let rational = [("cbrt(-27/8)", (-3, 2)), ("cbrt(0)", (0, 1)), ("cbrt(log(1))", (0, 1)), ("exprel(0)", (1, 1))];
    for (text, value) in rational.into_iter().chain([("gamma(5)", (24, 1)), ("atan2(0, 3)", (0, 1))]) {
        assert_eq!(constant("c", text).unwrap(), Rational::from(value), "{text}");
    }
}

#[test]
fn gamma_takes_uncertain_constants_away_from_its_poles() {
    let value = |text| Rewritten::new(text).derivative(0, exact(0), exact(0));
    let ball = value("a = [1.4, 1.5]; gamma(a)").unwrap().ball();
    for a in [140, 146, 150] {
        let truth = float((a, 100)).gamma().to_rational().unwrap();
        assert_within(&(truth - ball.exact_mid()), ball.exact_radius(), "gamma");
    }
    assert!(*ball.exact_radius() < 0.004);
    assert!(value("a = [-1.6, -0.9]; gamma(a)").unwrap_err().cause().contains("too wide to keep `gamma(a)`"));
    let refusal = crate::System::parse("x' = gamma(x)").unwrap_err();
    assert!(matches!(refusal, Error::Unsupported(message) if message.contains("takes only constants")));
}

#[test]
fn a_text_may_declare_these_names() {
    for text in ["gamma = 3; gamma*x", "gamma(u) = 6; gamma(x)", "cbrt(u) = 3*u; cbrt(x)", "atan2 = 4; atan2 + x"] {
        Rewritten::new(text).assert_value(0, &2.into(), &0.into(), &float(6));
    }
}

#[test]
fn only_a_result_that_overflows_is_too_large() {
    let value = |text| Constant::read("c", text)?.evaluate(0, 64);
    for text in ["exp(1e30)", "gamma(1e30)", "gamma(exp(1e30))", "exprel(1e30)", "exp(1e30) - exp(2e30)"] {
        assert!(matches!(value(text), Err(Error::TooLarge(_))), "{text}");
    }
    for text in ["1/(1 + exp(1e30))", "1/gamma(1e30)", "1/gamma(1e-100000)"] {
        let (low, high) = value(text).unwrap().centre.ends(53);
        assert!(low >= 0 && high > 0 && high < 1e-300, "{text}");
    }
}
