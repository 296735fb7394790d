//! Calls at a point, in a few bits, against many.

use crate::System;
use crate::number::{BallMp, Function, Mag, Primitive};
use crate::proof::regime::start::{calls_at, quickly};
use crate::proof::{NoStart, Regime};
use crate::series::Fixed;
use crate::system::Choices;
use crate::testing::{assert_holds, trials, value};
use rug::ops::Pow;
use rug::{Float, Rational};

fn regime(text: &str) -> Regime {
    Regime::new(System::parse(&format!("x' = {text}; y' = 1")).unwrap().program(), Choices::default(), 0)
}

#[test]
fn each_call_holds_its_value_where_its_argument_is_rounded() {
    type Truth = fn(Float) -> Float;
    let cases: [(&str, Truth); 8] = [
        ("exp(A)", Float::exp),
        ("sin(A)", Float::sin),
        ("cos(A)", Float::cos),
        ("tanh(A)", Float::tanh),
        ("1/(A)", Float::recip),
        ("(A)^(-1/2)", Float::recip_sqrt),
        ("(A)^(-1/3)", |a| a.cbrt().pow(-1)),
        ("atan(A)", Float::atan),
    ];
    for (text, truth) in cases {
        for (argument, c) in [("x - y", 1), ("x - 7*y", 7), ("x", 0)] {
            let regime = regime(&text.replace('A', argument));
            trials(60, |random| {
                let (y, length): (Rational, _) =
                    (random.fraction(40).abs() * random.pick(&[0, 1, 8]), random.size(1..=40));
                let x = y.clone() * c + random.fraction(length).abs();
                let centre = [x, y].map(|x| Fixed::round(&x, 60).0);
                let exact = truth(Float::with_val(300, value(&centre[0]) - value(&centre[1]) * c));
                if let Ok(calls) = calls_at(&regime, &centre, random.int(6..=50) as u32, &mut ()) {
                    assert_holds(&calls[0], &exact.to_rational().unwrap());
                }
            });
        }
    }
}

#[test]
fn a_wide_argument_pays_for_the_curvature() {
    let x = BallMp { mid: Float::with_val(60, 1), radius: Mag::new(0.5) };
    let exp = quickly(Primitive::Function(Function::Exp), &x, &mut None).unwrap();
    assert_holds(&exp, &Float::with_val(300, 1.5).exp().to_rational().unwrap());
    assert_holds(&quickly(Primitive::Root(1), &x, &mut None).unwrap(), &2.into());
}

#[test]
fn a_centre_that_may_be_outside_a_domain_is_refused() {
    let centre = [(1, 3), (1, 3)].map(|x| Fixed::round(&x.into(), 60).0);
    for text in ["1/(x - y)", "sqrt(x - y)", "log(x - y)", "sqrt(x - 2*y)", "asin(3*x)"] {
        assert_eq!(calls_at(&regime(text), &centre, 20, &mut ()).err(), Some(NoStart::Domain), "{text}");
    }
}
