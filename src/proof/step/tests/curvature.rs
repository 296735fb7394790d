//! The distance of each function from its tangent, against its values.

use crate::number::Function::*;
use crate::number::{Interval, Mag, Primitive};
use crate::proof::step::curvature::{CallSizes, remainder};
use crate::testing::{assert_bounds, attempts};
use rug::Rational;

#[test]
fn each_function_stays_within_its_remainder_and_its_domain() {
    let functions = [Exp, Expm1, Sin, Cos, Sinh, Cosh, Log, Log1p, Tan, Tanh, Atan, Asinh, Asin, Acos, Erf, Erfc];
    let others = [1, 2, 3, 12].map(Primitive::Root).into_iter().chain([Primitive::Bell]);
    for function in functions.map(Primitive::Function).into_iter().chain(others) {
        let middle = |value: Interval| value.ball().exact_mid().clone();
        let at = |x: &Rational| function.apply(&Interval::Exact(x.clone()), 600).ok().map(middle);
        attempts(1500, |random| {
            let (a, value) = std::iter::repeat_with(|| random.mag(-6..=3).to_rational() * random.sign())
                .find_map(|a| at(&a).map(|value| (a, value)))?;
            let (slope, d) = (middle(function.slope(&Interval::Exact(a.clone()), 600).ok()?), random.mag(-12..=1));
            let sizes = CallSizes { value: Mag::of(&value), slope: Mag::of(&slope) };
            let bound = remainder(function, sizes, || Mag::of(&a), d)?;
            let ends = [-1, 1].map(|sign| d.to_rational() * sign + &a);
            let between = Interval::of(&crate::Ball::new(a.clone(), d.to_rational()), 600).unwrap();
            assert!(function.apply(&between, 600).is_ok() || function == Primitive::Function(Tan), "{function:?}");
            for end in ends {
                let miss = at(&end).unwrap() - &value - (end - &a) * &slope;
                assert_bounds(bound, &miss, &format!("{function:?} at {} by {d:?}", a.to_f64()));
            }
            Some(())
        });
    }
}
