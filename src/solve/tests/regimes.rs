//! Single steps in any regime, with low orders, few bits and wide boxes, against closed forms.

use crate::System;
use crate::number::limits::Budget;
use crate::number::{Mag, dyadic};
use crate::proof::{Effort, ProvedState, Regime, SetKind};
use crate::series::{Gate, Kernel, Shape, Step, Threads};
use crate::solve::Options;
use crate::solve::problem::{Monitor, PreparedProblem, Problem};
use crate::system::{Choices, EventExpression, Node, Program};
use crate::testing::blocks::{FUNCTIONS, Point};
use crate::testing::{Polynomial, Random, assert_bounds, assert_dyadic_holds, attempts, power};
use rug::{Float, Rational};
use std::rc::Rc;

/// Freezes some calls, however far they are from a limit.
fn choices(random: &mut Random, program: &Program) -> Choices {
    let (mut choices, freezes) = (Choices::default(), random.one_in(2));
    for (index, node) in program.nodes.iter().enumerate() {
        if let Node::Call(_, argument) = *node
            && freezes
            && random.one_in(2)
        {
            choices.frozen.insert(index, random.one_in(2));
            choices.watched.extend(random.one_in(2).then_some(argument));
        }
    }
    choices
}

fn shape(random: &mut Random, regime: &Regime) -> Shape {
    let mut scales = vec![random.int(3..=5); regime.expanded.nodes()];
    for (node, gate) in regime.expanded.gates() {
        if let Gate::Product(a, b) = *gate {
            scales[node] = scales[a] + scales[b];
        }
    }
    let step = Step { mantissa: random.int(1..=3) as i16, exponent: random.pick(&[-20, -8, -5, -4, -3]) };
    Shape { step, decay: 1, bits: random.pick(&[16, 30, 90]), scales, max_order: random.pick(&[1, 2, 3, 6, 40]) }
}

#[test]
fn a_step_in_any_regime_holds_the_solution_its_output_and_their_slopes() {
    type Expression = (&'static str, fn(Float) -> Float);
    let outputs: [Expression; 4] =
        [("exp(y)", Float::exp), ("exp(2*y)", |y| (y * 2_u32).exp()), ("sin(y)", Float::sin), ("1/y", Float::recip)];
    attempts(2500, |random| {
        let (block, (text, output), a) = (random.pick(&FUNCTIONS), random.pick(&outputs), random.sign());
        let rate = block.rates[0].replace('A', &format!("({a})")).replace('U', "y").replace('T', "t");
        let (system, options) = (System::parse(&format!("y' = {rate}")).unwrap(), Options::default());
        let event = EventExpression {
            event: 0,
            label: Some(0),
            text,
            derivative: 0,
            following: crate::system::Following::Function,
        };
        let extended = system.extended(false, &[event], &Budget::default()).unwrap();
        let (mid, radius) = (Rational::from((random.int(20..=45), 64)), power(random.pick(&[-90, -90, -20, -8, -5])));
        let problem = Problem::read(&system, "1/4", &[&format!("{mid} +/- {radius}")], "9", "1", &options).unwrap();
        let prepared = PreparedProblem::new(&problem.extended(&extended), &mut Monitor::new(&options)).unwrap();

        let program = &prepared.reduced.program;
        let regime = Rc::new(Regime::new(program, choices(random, program), 30));
        let (kind, shape) = (random.pick(&[SetKind::Ellipsoid, SetKind::LogNorm]), shape(random, &regime));
        let kernel = (Kernel::best(), Threads::ONE);
        let mut state = ProvedState::new(&prepared.circuit, kernel, &prepared.initial, &8.into(), 100, kind);
        state.begin(&regime, random.pick(&[8, 20, 120]), &mut ()).ok()?;
        let effort = Effort { terms: random.pick(&[2, 20]), rate: 0.0 };
        state.trial(&shape, shape.max_order, &mut ()).ok()?.prove(effort, &mut ()).ok()?;

        let (step, float) = (state.last_step().unwrap(), |x: &Rational| Float::with_val(400, x));
        let (slopes, tiny) = (step.slope_errors(), power(-150));
        for side in [-1, 1] {
            let solution = |s: &Rational| {
                let [u, a, t0, gone] = [radius.clone() * side + &mid, a.into(), power(-2), s.clone() * step.length()];
                let point = Point {
                    u: float(&u),
                    v: float(&u),
                    a: float(&a),
                    b: float(&a),
                    t0: float(&t0),
                    gone: float(&gone),
                };
                (block.flow)(point).expect("the solution was proved to exist").remove(0)
            };
            assert_dyadic_holds(&state.balls()[0], &solution(Rational::ONE).to_rational().unwrap());
            for (i, of) in [(0, (|y| y) as fn(Float) -> Float), (program.dim(), output)] {
                let path = Polynomial(step.series().exact(i).map(|(c, exponent)| dyadic(c, exponent)).collect());
                let miss = |s: &Rational| of(solution(s)).to_rational().unwrap() - path.at(s);
                for s in [0, 1, 2].map(|halves| Rational::from((halves, 2))) {
                    assert_bounds(step.errors()[i], &miss(&s), &format!("{i} of {rate} with {text}"));
                    let slope = (miss(&(s.clone() + &tiny)) - miss(&s)) / &tiny;
                    assert_bounds(slopes[i] + Mag::pow2(-140), &slope, &format!("slope {i} of {rate} with {text}"));
                }
            }
        }
        Some(())
    });
}

#[test]
fn a_frozen_call_pays_for_the_motion_that_the_polynomial_of_its_argument_lacks() {
    let (system, options) = (System::parse("y' = exp(8*t)").unwrap(), Options::default());
    let problem = Problem::read(&system, "0", &["0"], "1", "1", &options).unwrap();
    let prepared = PreparedProblem::new(&problem, &mut Monitor::new(&options)).unwrap();
    let (program, mut choices) = (&prepared.reduced.program, Choices::default());
    for (index, node) in program.nodes.iter().enumerate() {
        if let Node::Call(_, argument) = *node {
            choices.frozen.insert(index, false);
            choices.watched.push(argument);
        }
    }
    let regime = Rc::new(Regime::new(program, choices, 30));
    let (step, scales) = (Step { mantissa: 1, exponent: -1 }, vec![4; regime.expanded.nodes()]);
    let shape = Shape { step, decay: 1, bits: 90, scales, max_order: 1 };
    let kernel = (Kernel::best(), Threads::ONE);
    let mut state = ProvedState::new(&prepared.circuit, kernel, &prepared.initial, &1.into(), 100, SetKind::Ellipsoid);
    state.begin(&regime, 120, &mut ()).unwrap();
    state.trial(&shape, 1, &mut ()).unwrap().prove(Effort { terms: 20, rate: 0.0 }, &mut ()).unwrap();
    assert_dyadic_holds(&state.balls()[0], &(Float::with_val(100, 4).exp_m1() / 8_u32).to_rational().unwrap());
}
