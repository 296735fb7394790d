//! The series of a step against exact rationals.

use rug::Rational;

use super::{BITS, Series};
use crate::series::tests::worth;
use crate::series::{Fault, Fixed, Kernel, Shape, Step};
use crate::system::Node;
use crate::testing::{
    Candidate, Polynomial, Random, assert_bounds, assert_near, attempts, fast_kernels, power, program, value,
};

fn candidate(random: &mut Random, max_order: usize) -> Option<Candidate> {
    let dim = random.size(1..=3);
    Candidate::expanded(random, dim, max_order)
}

/// Expands once more, order by order, to read the gates before their rows are used again.
fn nodes(candidate: &mut Candidate) -> Vec<Polynomial> {
    let mut nodes = candidate.path();
    let Candidate { circuit, series, state, .. } = candidate;
    let shape = series.shape().clone();
    nodes.resize(circuit.nodes(), Polynomial::default());
    series.start(circuit, &shape, state).unwrap();
    for k in 0..shape.max_order {
        series.extend(circuit, k + 1, &mut ()).unwrap();
        for (node, _) in circuit.gates() {
            let row = &series.rows[node * series.width..][..series.lengths[k] + 2];
            nodes[node].0.push(worth(row) * power(shape.scales[node] - shape.decay * k as i64));
        }
    }
    nodes
}

#[test]
fn every_node_is_within_its_rounding_of_its_operands() {
    attempts(1000, |random| {
        let max_order = random.pick(&[2, 2, 6, 24]);
        let mut candidate = candidate(random, max_order)?;
        let nodes = nodes(&mut candidate);
        let (series, program) = (&candidate.series, &candidate.program);
        for (index, (node, own)) in program.nodes.iter().zip(&nodes).enumerate() {
            let error = match node {
                Node::Variable => own.derivative().plus(&-candidate.step(), &program.equations[index].along(&nodes)),
                Node::Sum(sum) => sum.along(&nodes).minus(own),
                Node::Product(a, b) => nodes[*a].times(&nodes[*b]).minus(own),
            };
            let bound = series.rounding(index, matches!(node, Node::Product(..)));
            assert_bounds(bound, &error.head(series.order()).norm(), &format!("the rounding of {node:?}"));
        }
        for node in candidate.circuit.kept() {
            assert_eq!(series.coefficients(node).len(), nodes[node].0.len());
            series.coefficients(node).iter().zip(&nodes[node].0).for_each(|(&near, c)| assert_near(near, c));
        }
        Some(())
    });
}

#[test]
fn the_candidate_is_read_within_bounds_at_its_start_inside_and_at_its_end() {
    attempts(1000, |random| {
        let candidate = candidate(random, 10)?;
        let series = &candidate.series;
        for (i, path) in candidate.path().iter().enumerate() {
            assert_bounds(series.start_error()[i], &(value(&candidate.state[i]) - &path.0[0]), "the start");
            let s = random.share();
            let (inside, error) = series.at(i, &s, &mut ()).unwrap();
            assert_bounds(error, &(value(&inside) - path.at(&s)), "a value inside the step");
            let mut end = inside;
            series.end(i, &mut end);
            assert_eq!(value(&end), path.at(&1.into()));
            assert_near(end.near(), &value(&end));
        }
        Some(())
    });
}

#[test]
fn all_kernels_give_the_same_coefficients() {
    attempts(200, |random| {
        let candidate = candidate(random, 40)?;
        let (circuit, shape) = (&candidate.circuit, candidate.series.shape());
        for kernel in fast_kernels().into_iter().chain([Kernel::Exact]) {
            let mut series = Series::new(circuit, kernel);
            series.start(circuit, shape, &candidate.state).unwrap();
            series.extend(circuit, shape.max_order, &mut ()).unwrap();
            assert_eq!(series.history, candidate.series.history, "{kernel:?}");
        }
        Some(())
    });
}

/// `y' = y²` from 1 has the coefficients `h^k`.
#[test]
fn a_series_of_high_order_is_geometric() {
    let shape =
        Shape { step: Step { mantissa: 63, exponent: -7 }, decay: 1, bits: 700, scales: vec![], max_order: 600 };
    for kernel in fast_kernels() {
        let mut candidate = Candidate::new(program("y' = y^2"), &[1.into()], kernel);
        candidate.expand(&shape).unwrap();
        let (path, mut term) = (&candidate.path()[0], Rational::from(1));
        for c in &path.0 {
            assert!(Rational::from(c - &term).abs() < power(-680));
            term *= candidate.step();
        }
        let mut end = Fixed::default();
        candidate.series.end(0, &mut end);
        assert_eq!(value(&end), path.at(&1.into()));
    }
}

#[test]
fn a_state_or_a_coefficient_above_its_scale_is_an_overflow() {
    let Candidate { circuit, state, mut series, .. } = Candidate::new(program("y' = y"), &[3.into()], Kernel::best());
    let mut run = |scale, exponent| {
        let shape =
            Shape { step: Step { mantissa: 1, exponent }, decay: 1, bits: 40, scales: vec![scale], max_order: 4 };
        series.start(&circuit, &shape, &state)?;
        series.extend(&circuit, 4, &mut ())
    };
    assert_eq!(run(3, -1), Ok(()));
    for (scale, exponent) in [(2, -1), (0, -1), (-1, -1), (-1000, -1), (3, 0), (3, 1000)] {
        assert_eq!(run(scale, exponent), Err(Fault::Overflow), "scale {scale}, step 2^{exponent}");
    }
}

/// With a decay of a whole digit, every order adds the most that it can to the same digits.
#[test]
fn the_end_of_a_long_series_of_extreme_digits_is_exact() {
    let mut candidate = Candidate::new(program("y' = 0"), &[1.into()], Kernel::best());
    let step = Step { mantissa: 1, exponent: 0 };
    candidate.expand(&Shape { step, decay: BITS, bits: 300 * BITS, scales: vec![], max_order: 290 }).unwrap();
    candidate.series.history.fill(1 << (BITS - 1));
    let mut end = Fixed::default();
    candidate.series.end(0, &mut end);
    assert_eq!(value(&end), candidate.path()[0].at(&1.into()));
}
