//! Steps as the controller chooses them, against an independent solver: with a few bits, and with boxes and inexact
//! constants so wide that each bound on them is nearly reached.

use crate::number::{AffineForm, Ball, DyadicBall, Interval, Mag};
use crate::proof::{InitialSet, field_at, widened};
use crate::series::Circuit;
use crate::solve::Options;
use crate::solve::api::Unguarded;
use crate::solve::control::Plan;
use crate::solve::integrator::stepper::Stepper;
use crate::solve::problem::Monitor;
use crate::system::{Program, Sum, affine_rows};
use crate::testing::{Random, Signs, assert_holds, assert_within, attempts, power, reference, value};
use rug::Rational;

/// Steps `circuit` from `start` with so many bits, and checks the end against `program` from `true_start`.
fn check_steps(
    random: &mut Random,
    (circuit, start, bits): (&Circuit, &[AffineForm], f64),
    (program, true_start): (&Program, &[Rational]),
) -> Option<()> {
    let span = random.fraction(12) * power(random.pick(&[-30, -8, -4, -2, -1, 0]));
    let options = Options { min_step: power(-30), ..Options::default() };
    let (mut plan, mut monitor) = (Plan::new(circuit, f64::INFINITY, None), Monitor::new(&options));
    let carry_bits = random.pick(&[2.0, 4.0, 12.0, 20.0, 40.0]);
    plan.drop_margins(Unguarded { bits, carry_bits, real_bits: 0, model_bits: bits, orders: 1.0, long_steps: false });
    let mut stepper = Stepper::new(
        (circuit, None),
        &InitialSet::new(start.iter()),
        &span,
        (plan, vec![-20.0; start.len()]),
        &monitor,
    );
    while stepper.state.steps() < 30 && !stepper.state.clock().has_ended() && stepper.step(&mut monitor).is_ok() {}
    let state = &stepper.state;
    let truth = reference::solve(program, true_start, &(state.clock().exact_gone() * span.signum()))?;
    for ((mid, radius), truth) in state.centre().iter().zip(state.radii()).zip(&truth) {
        reference::assert_encloses(&value(mid), &radius.to_rational(), truth);
    }
    (state.steps() > 0).then_some(())
}

fn exact(start: &[Rational]) -> Vec<AffineForm> {
    start.iter().cloned().map(AffineForm::from).collect()
}

#[test]
fn an_attempt_with_a_few_bits_holds_the_truth_wherever_it_ends() {
    attempts(300, |random| {
        let (dim, bits) = (random.size(1..=3), random.int(2..=40) as f64);
        let (program, start) = Signs::any(random).problem(random, dim);
        check_steps(random, (&Circuit::new(&program), &exact(&start), bits), (&program, &start))
    });
}

#[test]
fn a_box_holds_the_solution_from_each_corner() {
    attempts(200, |random| {
        let (dim, columns, size) = (random.size(1..=3), random.size(1..=5), random.pick(&[-30, -10, -6]));
        let (program, mut truth) = Signs::any(random).problem(random, dim);
        let (corner, error) = ((0..columns).map(|_| random.sign()).collect::<Vec<_>>(), power(size - 3));
        let mut start = Vec::new();
        for value in &mut truth {
            let mut form = AffineForm::from(Interval::of(&Ball::new(value.clone(), error.clone()), 200).unwrap());
            *value += error.clone() * corner[0];
            for (input, sign) in corner.iter().enumerate() {
                let slope = power(size) * random.int(1..=9);
                *value += slope.clone() * sign;
                form = form.with_input(input, &slope.into(), 200).unwrap();
            }
            start.push(form);
        }
        check_steps(random, (&Circuit::new(&program), &start, 53.0), (&program, &truth))
    });
}

#[test]
fn an_inexact_constant_holds_the_solution_for_each_of_its_ends() {
    attempts(200, |random| {
        let dim = random.size(1..=2);
        let (mut program, mut start) = Signs::any(random).problem(random, dim + 1);
        program.equations[dim] = Sum::default();
        let ball = Ball::new(start[dim].clone(), power(random.pick(&[-20, -8])));
        let mut reduced = program.remove_stationary(None);
        reduced.inline_constants(|i| (i == dim && !start[dim].is_zero()).then(|| ball.clone()), 64);
        let circuit = Circuit::new(&reduced.program);
        start[dim] += ball.exact_radius().clone() * random.sign();
        (circuit.dim() == dim).then_some(())?;

        let point: Vec<_> = start[..dim].iter().map(|x| rug::Float::with_val(50, x)).collect();
        let exact = point.iter().map(|x| x.to_rational().unwrap()).chain([start[dim].clone()]).collect::<Vec<_>>();
        let field = program.evaluate(&exact);
        field_at(&circuit, &point)?.iter().zip(&field).for_each(|(enclosure, truth)| assert_holds(enclosure, truth));
        let state = point.iter().map(|x| DyadicBall::about(x, Mag::ZERO)).collect();
        for (moved, speed) in widened(&circuit, state, &power(-60)).unwrap().iter().zip(&field) {
            assert_within(speed, &moved.radius.shift(60).to_rational(), "a speed");
        }
        for (row, truth) in affine_rows(&reduced.program).iter().flatten().zip(&field) {
            let term = |(j, entry): &(usize, Ball)| {
                entry.times(&Ball::exact(if *j < dim { exact[*j].clone() } else { 1.into() }))
            };
            let sum = row.iter().map(term).fold(Ball::exact(-truth.clone()), |sum, term| sum.plus(&term));
            assert_within(sum.exact_mid(), sum.exact_radius(), "a row");
        }
        check_steps(random, (&circuit, &self::exact(&start[..dim]), 53.0), (&program, &start))
    });
}
