//! Steps against closed forms, from points of their sets.

use super::trial::{Initial, Trial};
use super::{Draw, assert_below, dot, float, horner, sum};
use crate::System;
use crate::number::{Function, Primitive};
use crate::proof::{Prover, StepPlan, WideSet};
use crate::series::{Basis, DoubleCircuit, Orders};
use crate::system::{Node, Output, Sum};
use crate::testing::blocks::{self, Block, DECAY, LINE, POLE, Point};
use crate::testing::{Random, exact, trials};
use rug::Float;

const REST: Block = Block { rates: &["0", "0"], is_confined: false, flow: |p| Some(vec![p.u, p.v]) };

/// A block, with its time and some of its parameters as variables.
struct Equation {
    block: Block,
    /// The value of `U`, `V`, `A`, `B` and `T` at the centre, and those of them that are variables.
    centre: [f64; 5],
    variables: Vec<usize>,
}

impl Equation {
    /// Its circuit has the square of its first variable as an output.
    fn draw(random: &mut Random, blocks: &[Block]) -> Option<(Self, DoubleCircuit, Initial, f64)> {
        let (block, draw, names) = (random.pick(blocks), Draw::any(random), ["U", "V", "A", "B", "T"]);
        let mut centre = [(); 5].map(|()| draw.number(random));
        centre[2] *= random.pick(&[0.0, 1.0, 1.0, 1.0, 1.0]);
        centre[0] = if block.is_confined { 0.6 * centre[0].abs() } else { centre[0] * random.pick(&[0.0, 0.1, 1.0]) };
        let (mut rates, mut variables) = (block.rates.iter().map(|&rate| rate.to_owned()).collect::<Vec<_>>(), vec![]);
        variables.extend(0..rates.len());
        let mut text = String::new();
        for k in (2..5).filter(|&k| block.rates.concat().contains(names[k])) {
            if k == 4 || random.one_in(3) {
                variables.push(k);
                rates.push(u8::from(k == 4).to_string());
            } else {
                text += &format!("{} = {}\n", names[k], exact(centre[k]));
            }
        }
        variables.iter().zip(rates).for_each(|(&k, rate)| text += &format!("{}' = {rate}\n", names[k]));
        let mut program = System::parse(&text).unwrap().program().clone();
        // A real constant is one more variable.
        (program.dim() == variables.len()).then_some(())?;
        program.outputs.push(Output { value: Sum::term(1, program.nodes.len()), rate: Sum::term(1, 0) });
        program.nodes.push(Node::Product(0, 0));
        let firsts: Vec<bool> = program.nodes.iter().map(|_| random.one_in(2)).collect();
        let circuit = DoubleCircuit::new(&program.sloped(&firsts, random.pick(&[8, 56])))?;
        let centres: Vec<f64> = variables.iter().map(|&k| centre[k]).collect();
        let initial = Initial::new(random, draw, &centres, &[1e-9, 0.01, 0.1, 0.3, 1.0]);
        let h = draw.sized(random, &[1e-6, 0.01, 0.1, 0.3, 1.0, 3.0]).number(random);
        Some((Self { block, centre, variables }, circuit, initial, h))
    }

    /// `None` if the closed form does not hold for this start. The solution must exist.
    fn flow(&self, start: &[Float], gone: Float) -> Option<Vec<Float>> {
        let mut all = self.centre.map(float);
        self.variables.iter().zip(start).for_each(|(&k, value)| all[k] = value.clone());
        let [u, v, a, b, t0] = all.clone();
        (!self.block.is_confined || (u > 0 && u < 1)).then_some(())?;
        all[4] += &gone;
        let moved = (self.block.flow)(Point { u, v, a, b, t0, gone }).expect("the step has proved that it exists");
        moved.into_iter().enumerate().for_each(|(k, value)| all[k] = value);
        Some(self.variables.iter().map(|&k| all[k].clone()).collect())
    }
}

/// Each solution stays within its bound of the linear model that it starts on.
fn check_tube(random: &mut Random, blocks: &[Block]) {
    let proved = || {
        let (equation, circuit, initial, h) = Equation::draw(random, blocks)?;
        let trial = Trial::new(random, circuit, initial, h)?;
        Some((trial.remainder()?, equation, trial))
    };
    let (remainder, equation, trial) = std::iter::repeat_with(proved).flatten().next().unwrap();
    for _ in 0..4 {
        let place = trial.initial.place(random);
        let start = trial.initial.state(random, &place);
        for (i, truth) in equation.flow(&start, place.s.clone() * trial.h).into_iter().flatten().enumerate() {
            assert_below(
                (truth - trial.linear_model(i, 1, &place)).abs(),
                remainder.bounds[i],
                equation.block.rates[0],
            );
        }
    }
}

#[test]
fn solutions_of_polynomial_equations_stay_in_the_tube() {
    trials(1000, |random| check_tube(random, &[LINE, DECAY, POLE]));
    trials(500, |random| check_tube(random, &blocks::POLYNOMIALS));
}

#[test]
fn solutions_with_functions_stay_in_the_tube() {
    trials(500, |random| check_tube(random, &[&blocks::FUNCTIONS[..], &blocks::CANCELLING].concat()));
    trials(200, |random| check_tube(random, &[&blocks::STEEP[..], &blocks::REMOVABLE].concat()));
}

/// `None` if the step is not proved.
fn check_step(random: &mut Random, blocks: &[Block]) -> Option<()> {
    let (equation, circuit, initial, h) = Equation::draw(random, blocks)?;
    let (dim, orders, mut prover) = (circuit.dim(), &initial.orders(random), Prover::default());
    let (start, scales) = (random.pick(&[0.0, 0.1]), &vec![1.0; dim]);
    let plan = StepPlan { times: [start, start + h.abs()], is_backward: h < 0.0, orders, scales };
    let step = prover.step((&circuit, &initial.basis), &initial.set(), plan, &mut ()).unwrap().ok()?;
    let (h, segment) = ((float(plan.times[1]) - start) * h.signum(), step.segment());
    for _ in 0..4 {
        let place = initial.place(random);
        let Some(mut truth) = equation.flow(&initial.state(random, &place), h.clone() * &place.s) else { continue };
        truth.extend([truth[0].clone().square(), truth[0].clone()]);
        for (model, truth) in segment.rows.iter().zip(&truth) {
            let polynomial = horner(model.orders.iter().map(|order| dot(order, &place.monomials)), &place.s);
            assert_below((polynomial - truth).abs(), model.remainder, "a model of a step");
        }
        // With fewer rows than variables, the frame loses columns.
        let first = random.size(0..=truth.len() - 1);
        let rows = random.pick(&[0..dim, 0..truth.len(), first..first + 1]);
        let constants = &[[0.5, 0.25]][..random.size(0..=1)];
        let set = step.set_at(place.s.to_f64(), rows.clone(), constants);
        let truth = truth[rows].iter().cloned().chain(constants.iter().map(|_| float(0.75)));
        let errors: Vec<_> = truth.zip(&set.polynomials).map(|(y, row)| y - dot(row, &place.monomials)).collect();
        for direction in set.directions(random) {
            let along = sum(direction.iter().zip(&errors).map(|(d, error)| error.clone() * d));
            assert_below(along.abs() - set.support(&direction), 0.0, "the set after a step");
        }
    }
    Some(())
}

#[test]
fn a_step_holds_each_solution_in_its_models_and_its_sets() {
    trials(1500, |random| while check_step(random, &[REST, LINE, LINE, DECAY, POLE, blocks::SPIRAL]).is_none() {});
    trials(
        300,
        |random| while check_step(random, &[&blocks::POLYNOMIALS[..], &blocks::FUNCTIONS].concat()).is_none() {},
    );
}

#[test]
fn the_value_of_a_call_at_the_centre_has_its_rounding() {
    let mut program = System::parse("x' = 0").unwrap().program().clone();
    program.outputs.push(Output { value: Sum::term(1, program.nodes.len()), rate: Sum::default() });
    program.nodes.push(Node::Call(Primitive::Function(Function::Exp), 0));
    let (circuit, basis) = (&DoubleCircuit::new(&program.sloped(&[], 56)).unwrap(), &Basis::new(1, 1));
    let (set, mut prover) = (WideSet::of_inputs(basis, &[[0.5, 0.0]]), Prover::default());
    let orders = &Orders { by_degree: vec![1, 1], variational: 1 };
    let plan = StepPlan { times: [0.0, 1.0], is_backward: false, orders, scales: &[1.0] };
    let model = prover.step((circuit, basis), &set, plan, &mut ()).unwrap().unwrap().model(1);
    assert_below((float(0.5).exp() - model.centre()).abs(), model.remainder, "a value");
}
