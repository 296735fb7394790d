//! The set of initial values, and the state that is made of it.

use crate::number::{AffineForm, Ball, BallMp, Function, Interval, Mag};
use crate::proof::{InitialSet, ProvedState, SetKind};
use crate::series::{Circuit, Kernel, Threads};
use crate::testing::{assert_bounds, assert_holds, power, program, trials};
use rug::{Float, Rational};

#[test]
fn an_initial_set_holds_both_ends_of_its_input() {
    let (third, pi) = (Rational::from((1, 3)), Float::with_val(2000, rug::float::Constant::Pi));
    let uncertain = AffineForm::from(third.clone()).with_input(0, &Rational::from((1, 7)).into(), 320).unwrap();
    for (y, mid, radius) in [(Interval::pi(320).into(), pi, (0, 1)), (uncertain, Float::with_val(2000, third), (1, 7))]
    {
        let set = InitialSet::new([y.clone(), y.apply(Function::Exp, 320).unwrap()].iter());
        for b in [-1, 1] {
            let y: Float = mid.clone() + Rational::from(radius) * b;
            for (i, truth) in [y.clone(), y.exp()].into_iter().enumerate() {
                let truth = truth.to_rational().unwrap();
                assert_holds(&set.ball(i, 2000), &truth);
                let linear: Rational = set.rows[i].iter().map(|entry| entry.1.to_rational() * b).sum();
                assert_bounds(set.errors[i], &(truth - &set.centre[i] - linear), "what the box lacks");
            }
        }
    }
}

#[test]
fn the_distance_from_a_point_is_that_of_the_true_state() {
    let circuit = Circuit::new(&program("y' = -y"));
    trials(200, |random| {
        let start = random.fraction(60);
        let error = power(random.int(-60..=0)) * random.int(0..=1);
        let ball = Interval::of(&Ball::new(start.clone(), error.clone()), 200).unwrap();
        let state = ProvedState::new(
            &circuit,
            (Kernel::best(), Threads::ONE),
            &InitialSet::new([ball.into()].iter()),
            Rational::ONE,
            8,
            SetKind::Ellipsoid,
        );
        let point = Float::with_val(random.int(2..=30) as u32, &start);
        assert_bounds(
            state.distance(0, &point),
            &(point.to_rational().unwrap() - start + error * random.sign()),
            "the distance",
        );
    });
}

/// The value is `k·(1 + a) - (2 + a) + 5 + e`, with `k` in [5/2, 7/2], `a` in [-1, 1], and `|e| <= 1/4`.
#[test]
fn a_combination_lets_a_shared_input_cancel() {
    let number = |x: i32| AffineForm::from(Rational::from(x));
    let real = Interval::of(&Ball::new(2.into(), (1, 4).into()), 64).unwrap();
    let forms = [number(1), real.into()].map(|mid| mid.with_input(0, &number(1), 64).unwrap());
    let [mut k, minus, constant] = [3, -1, 5].map(|x| BallMp::of(&x.into(), 64));
    k.radius = Mag::new(0.5);
    let (value, linear) = InitialSet::new(forms.iter()).combined(&[k, minus], &constant);
    [(37, 4), (15, 4)].into_iter().for_each(|end| assert_holds(&value, &end.into()));
    assert!(value.radius < Mag::new(3.26) && linear.contains(&(3, 2).into()) && linear.contains(&(5, 2).into()));
}
