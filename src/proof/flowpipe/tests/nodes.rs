//! The bounds on the nodes of random programs, at points of the cube, the ellipsoid and the step.

use super::trial::{Initial, Place, Trial};
use super::{BITS, Draw, assert_below, float, length, point, sum};
use crate::System;
use crate::number::Function::{self, *};
use crate::number::{Primitive, Tail, pow2};
use crate::proof::flowpipe::bounds::up;
use crate::proof::flowpipe::calls::own_errors;
use crate::series::{DoubleCircuit, Operation};
use crate::system::{Node, Output, Program, Sum};
use crate::testing::{Random, exact, trials};
use rug::Float;
use rug::float::Constant;

const FUNCTIONS: [Function; 16] =
    [Exp, Log, Sin, Cos, Tan, Asin, Acos, Atan, Sinh, Cosh, Tanh, Erf, Asinh, Log1p, Expm1, Erfc];

/// Not a number outside the domain. A tail is `(g(x) - g(0))/x`.
fn apply(primitive: Primitive, x: Float) -> Float {
    let function = match primitive {
        Primitive::Function(function) => function,
        Primitive::Root(q) => return x.root(q.into()).recip(),
        Primitive::Bell => return x.exp() * 2 / Float::with_val(BITS, Constant::Pi).sqrt(),
        Primitive::Tail(tail) => {
            let (g, x) = (Primitive::Function(tail.function()), if *x.as_abs() < 1e-80 { float(1e-80) } else { x });
            let x = Float::with_val(4 * BITS, x);
            return Float::with_val(BITS, (apply(g, x.clone()) - apply(g, float(0.0))) / x);
        }
    };
    let functions: [fn(Float) -> Float; 16] = [
        Float::exp,
        Float::ln,
        Float::sin,
        Float::cos,
        Float::tan,
        Float::asin,
        Float::acos,
        Float::atan,
        Float::sinh,
        Float::cosh,
        Float::tanh,
        Float::erf,
        Float::asinh,
        Float::ln_1p,
        Float::exp_m1,
        Float::erfc,
    ];
    functions[FUNCTIONS.iter().position(|&other| other == function).unwrap()](x)
}

fn slope(primitive: Primitive, x: &Float) -> Float {
    let h = float(1.0) >> 128;
    (apply(primitive, x.clone() + &h) - apply(primitive, x.clone() - &h)) << 127
}

/// The nodes at a state, with each real constant at the end of its ball on this `side`.
fn evaluate(program: &Program, state: &[Float], side: i64) -> Vec<Float> {
    let mut values = state.to_vec();
    for (index, node) in program.nodes.iter().enumerate().skip(state.len()) {
        values.push(match *node {
            Node::Sum(Sum { ref constant, ref terms }) => {
                let radius = program.radii.get(&index).cloned().unwrap_or_default();
                sum(terms.iter().map(|(c, node)| values[*node].clone() * c)) + constant + radius * side
            }
            Node::Product(a, b) => values[a].clone() * &values[b],
            Node::Call(primitive, a) => apply(primitive, values[a].clone()),
            Node::Variable | Node::Either(..) => unreachable!("none is drawn"),
        });
    }
    values
}

#[derive(Clone, Copy)]
enum Kind {
    Polynomial,
    Call,
    Tail,
}

fn linear(random: &mut Random, draw: Draw, nodes: usize) -> Sum {
    let coefficient = |random: &mut Random| exact(draw.number(random)) * random.pick(&[3, 5]) / 3;
    let term = |node: usize| (!random.one_in(3)).then(|| (coefficient(random), node));
    let terms = (0..nodes).filter_map(term).collect();
    Sum { constant: exact(draw.sparse(random)) / 3, terms }
}

/// A few nodes, each of which is an output. The last is of the given kind.
fn program(random: &mut Random, draw: Draw, kind: Kind) -> Program {
    let dim = random.size(1..=2);
    let mut program = Program { nodes: vec![Node::Variable; dim], ..Program::default() };
    for is_last in [false, false, true].into_iter().skip(random.pick(&[0, 1, 2, 2])) {
        let count = program.nodes.len();
        let (any, other) = (random.size(0..=count - 1), random.size(0..=count - 1));
        let operand = random.pick(&[any, count - 1]);
        program.nodes.push(match kind {
            Kind::Call if is_last => {
                let roots = [1, 1, 2, 3, 12].map(Primitive::Root);
                let all = [&FUNCTIONS.map(Primitive::Function)[..], &roots, &[Primitive::Bell]].concat();
                Node::Call(random.pick(&all), operand)
            }
            Kind::Tail if is_last => {
                Node::Call(Primitive::Tail(Tail::new(random.pick(&[Exp, Sin, Log1p, Atan]), 1).unwrap()), operand)
            }
            _ if random.one_in(3) => {
                program.radii.extend(random.one_in(3).then(|| (count, exact(0.125))));
                Node::Sum(if random.one_in(6) { Sum::term(1, operand) } else { linear(random, draw, count) })
            }
            _ => Node::Product(operand, other),
        });
        program.outputs.push(Output { value: Sum::term(1, count), rate: Sum::default() });
    }
    for _ in 0..dim {
        let nodes = random.pick(&[0, dim, program.nodes.len()]);
        program.equations.push(if random.one_in(3) { Sum::default() } else { linear(random, draw, nodes) });
    }
    program
}

fn draw_trial(random: &mut Random, kind: Kind) -> Option<(Program, Trial)> {
    let draw = Draw::any(random);
    let (program, bits) = (program(random, draw, kind), random.pick(&[6, 56]));
    let circuit = DoubleCircuit::new(&program.sloped(&[], bits))?;
    let centre = |_| draw.sized(random, &[0.0, 0.01, 0.5, 0.5, 1.0, 1.4, 4.0, 12.0]).number(random);
    let centres: Vec<f64> = (0..program.dim()).map(centre).collect();
    let initial = Initial::new(random, draw, &centres, &[1e-9, 0.01, 0.1, 0.3, 1.0, 3.0, 6.0]);
    let h = draw.sized(random, &[1e-9, 0.01, 0.1, 0.5, 2.0]).number(random);
    Some((program, Trial::new(random, circuit, initial, h)?))
}

fn trial(random: &mut Random, kind: Kind) -> Trial {
    std::iter::repeat_with(|| draw_trial(random, kind)).flatten().next().unwrap().1
}

#[test]
fn sizes_bound_the_polynomials() {
    trials(500, |random| {
        let trial = trial(random, Kind::Polynomial);
        let (Place { monomials, s, .. }, centre) = (trial.initial.place(random), [float(1.0)]);
        for (node, sizes) in trial.norms.sizes.iter().enumerate() {
            let [whole, central] = [&monomials[..], &centre[..]].map(|b| trial.polynomial(node, 0, (b, &s)));
            assert_below(whole.clone().abs(), sizes.whole, "the whole");
            assert_below(central.clone().abs(), sizes.centre, "the centre");
            assert_below((whole.clone() - central).abs(), sizes.spread, "the spread");
            assert_below((whole - trial.expansion.value(node)).abs(), sizes.variation, "the variation");
            assert_below(length(trial.row(node, 0, &s)), sizes.linear, "the row");
        }
    });
}

fn check_products(random: &mut Random, trial: &Trial) {
    let (Trial { norms, expansion, .. }, Place { monomials, s, .. }) = (trial, trial.initial.place(random));
    for (node, operation) in trial.circuit.nodes.iter().enumerate() {
        let Operation::Product(a, b) = *operation else { continue };
        let [u, v, w] = [a, b, node].map(|node| trial.polynomial(node, 0, (&monomials, &s)));
        assert_below((u * v - w).abs(), up(norms.dropped(expansion, [a, b], false).total()), "a product");
        let [u, v] = [a, b].map(|node| trial.polynomial(node, 0, (&[float(1.0)], &s)));
        let [of_u, of_v, of_w] = [a, b, node].map(|node| trial.row(node, 0, &s));
        let lack = of_u.into_iter().zip(of_v).zip(of_w).map(|((du, dv), dw)| du * &v + dv * &u - dw);
        let bound = norms.dropped_linear(expansion, [a, b]) + norms.dropped_linear(expansion, [b, a]);
        assert_below(length(lack), up(bound), "the row of a product");
    }
}

#[test]
fn a_product_lacks_no_more_than_it_drops() {
    trials(3000, |random| {
        let trial = trial(random, Kind::Polynomial);
        check_products(random, &trial);
    });
}

#[test]
fn a_row_that_underflows_counts_beside_the_largest_sizes_that_are_taken() {
    let program = System::parse("u' = 0; v' = v; w' = u*v").unwrap().program().sloped(&[], 56);
    trials(40, |random| {
        let mut with_size = |size: f64| {
            let mut initial = Initial::new(random, Draw { size, is_positive: true }, &[0.0, size, 0.0], &[0.0]);
            initial.matrix[0][0] = pow2(-540);
            Trial::new(random, DoubleCircuit::new(&program).unwrap(), initial, 1.0)
        };
        assert!(with_size(pow2(401)).is_none());
        let trial = with_size(pow2(396)).unwrap();
        check_products(random, &trial);
    });
}

#[test]
fn the_nodes_of_a_slope_are_near_their_exact_polynomials() {
    trials(3000, |random| {
        let trial = trial(random, Kind::Call);
        let (Place { monomials, s, .. }, mut values) = (trial.initial.place(random), Vec::<Float>::new());
        let errors = own_errors(&trial.circuit, &trial.expansion, &trial.norms);
        for (node, operation) in trial.circuit.nodes.iter().enumerate() {
            let computed = trial.polynomial(node, 0, (&monomials, &s));
            values.push(match *operation {
                Operation::Sum { constant, ref terms, .. } if node >= trial.circuit.needed => {
                    sum(terms.iter().map(|&(c, other)| values[other].clone() * c)) + constant
                }
                Operation::Product(a, b) if node >= trial.circuit.needed => values[a].clone() * &values[b],
                _ => computed.clone(),
            });
            if errors[node].is_finite() {
                assert_below((computed - &values[node]).abs(), errors[node], "a node of a slope");
            }
        }
    });
}

/// The number of the stretch between two poles in which an argument lies.
fn branch(primitive: Primitive, x: &Float) -> Float {
    match primitive {
        Primitive::Function(Tan) => (x.clone() / Float::with_val(BITS, Constant::Pi)).round(),
        Primitive::Root(_) => x.clone().signum(),
        _ => float(0.0),
    }
}

#[test]
fn a_call_is_near_the_function_of_its_argument() {
    trials(8000, |random| {
        let trial = trial(random, Kind::Call);
        for Place { monomials, s, .. } in [(); 2].map(|()| trial.initial.place(random)) {
            for (node, call) in trial.circuit.calls().filter(|call| trial.calls[call.0].error.is_finite()) {
                let [u, g, w] = [call.argument, call.slope, node].map(|n| trial.polynomial(n, 0, (&monomials, &s)));
                let centre = float(trial.expansion.value(call.argument));
                assert_eq!(branch(call.function, &u), branch(call.function, &centre), "a pole is passed");
                let (bounds, slope, value) = (trial.calls[node], slope(call.function, &u), apply(call.function, u));
                let what = |part: &str| format!("the {part} of {:?}", call.function);
                assert_below((w - &value).abs(), bounds.error, &what("error"));
                assert_below((g * call.coefficient - &slope).abs(), bounds.slope_error, &what("slope's error"));
                assert_below(value.abs(), bounds.value, &what("value"));
                assert_below(slope.abs(), bounds.slope, &what("slope"));
            }
        }
    });
}

/// At states as far from the linear model as the step allows, each node is within its remainder of its own.
fn check_remainders(random: &mut Random, kind: Kind) {
    let mut proved =
        || draw_trial(random, kind).and_then(|(program, trial)| Some((trial.remainder()?, program, trial)));
    let (remainder, program, trial) = std::iter::repeat_with(&mut proved).flatten().next().unwrap();
    for _ in 0..3 {
        let (place, shares) = (trial.initial.place(random), point(random, program.dim()).into_iter().enumerate());
        let state: Vec<_> = shares.map(|(i, v)| v * remainder.bounds[i] + trial.linear_model(i, 1, &place)).collect();
        let values = evaluate(&program, &state, random.sign());
        for (&node, truth) in trial.outputs.iter().zip(&values[state.len()..]) {
            assert_below((trial.linear_model(node, 0, &place) - truth).abs(), remainder.of(node), "a remainder");
        }
    }
}

#[test]
fn sums_and_products_are_within_their_remainders() {
    trials(3000, |random| check_remainders(random, Kind::Polynomial));
}

#[test]
fn calls_are_within_their_remainders() {
    trials(6000, |random| check_remainders(random, Kind::Call));
}

#[test]
fn tails_are_within_their_remainders() {
    trials(200, |random| check_remainders(random, Kind::Tail));
}
