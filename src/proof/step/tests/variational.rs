//! The tangent series against its exact defect, and against a far more precise tangent.

use crate::number::{Mag, Near, pow2};
use crate::proof::step::defect::Defect;
use crate::proof::step::frame::Frame;
use crate::proof::step::lipschitz::{Field, Lipschitz};
use crate::proof::step::tests::{entry, lopsided};
use crate::proof::step::variational::{MeasuredSeries, Variational};
use crate::series::{Kernel, LANES, Shape, Step};
use crate::system::Node;
use crate::testing::{
    Candidate, Polynomial, Random, Signs, along, assert_bounds, attempts, exact, power, program, reference, value,
};
use rug::Rational;

/// A tangent series from `start` to `end`.
struct Moved {
    variational: Variational,
    start: Frame,
    end: Frame,
    /// Bounds `exp(N) · error`.
    displacement: Option<Vec<Mag>>,
}

/// Rows within `2^±spread`, of which some may be empty if that is wide.
fn frame(random: &mut Random, dim: usize, spread: i64) -> Frame {
    let (mut frame, positive) = (Frame::zero(dim), random.one_in(2));
    for i in 0..dim {
        frame.exponents[i] = random.int(-spread..=spread);
        if spread < 100 || !random.one_in(3) {
            frame.row_mut(i)[..dim].fill_with(|| if positive { random.double().abs() } else { random.double() });
        }
    }
    frame
}

impl Moved {
    fn new(candidate: &Candidate, start: Frame, terms: usize, at: Option<&Rational>) -> Option<Self> {
        let Candidate { circuit, series, .. } = candidate;
        let (mut defect, mut lipschitz, mut variational) =
            (Defect::new(circuit), Lipschitz::new(circuit), Variational::new(circuit));
        defect.measure(circuit, series);
        let field = Field { circuit, sizes: &defect.sizes, step: series.shape().step.length() };
        lipschitz.apply(field, &start.exponents.iter().map(|&exponent| Mag::pow2(exponent)).collect::<Vec<_>>());
        let (along, mut end) = (MeasuredSeries { circuit, series, defect: &defect }, start.clone());
        variational.prepare(along, terms, &start, &lipschitz.linear);
        variational.advance(along, &start, at.map(Near::of), &mut end, &mut ()).ok()?;
        let mut displacement = variational.error.clone();
        let displacement = lipschitz.flow(field, 1.0, &mut displacement).then_some(displacement);
        Some(Self { variational, start, end, displacement })
    }

    /// The computed polynomial of every node for column `j`. Only the last lanes are kept, so the
    /// column is expanded again.
    fn column(&mut self, candidate: &Candidate, j: usize) -> Vec<Polynomial> {
        let (stride, variational) = (self.variational.terms + 1, &mut self.variational);
        variational.linearised.begin(1);
        for i in 0..candidate.circuit.dim() {
            variational.linearised.columns()[i * stride] = [self.start.row(i)[j]; LANES];
        }
        candidate.series.simd().run(&mut variational.linearised);
        let nodes = self.variational.linearised.series().chunks(stride).zip(&self.variational.exponents);
        nodes
            .map(|(series, &unit)| Polynomial(series.iter().map(|lanes| exact(lanes[0]) * power(unit)).collect()))
            .collect()
    }
}

/// The exact derivative of every node along the variables' `tangents`.
fn derivatives(candidate: &Candidate, nodes: &[Polynomial], tangents: &[Polynomial]) -> Vec<Polynomial> {
    let mut slopes = tangents.to_vec();
    for node in &candidate.program.nodes {
        match *node {
            Node::Variable => {}
            Node::Call(..) | Node::Either(..) => unreachable!("the program is polynomial"),
            Node::Sum(ref sum) => slopes.push(sum.linear_part(&slopes)),
            Node::Product(a, b) => slopes.push(nodes[a].times(&slopes[b]).plus(&1.into(), &nodes[b].times(&slopes[a]))),
        }
    }
    slopes
}

#[test]
fn the_defect_of_the_tangent_and_its_reading_are_bounded() {
    attempts(1200, |random| {
        let (dim, max_order) = (random.pick(&[1, 1, 1, 1, 2, 2, 2, 2, 3, 3, 5, 9]), random.pick(&[1, 3, 7]));
        let candidate = Candidate::expanded(random, dim, max_order)?;
        let (spread, terms) = (random.pick(&[0, 0, 10, 200]), random.pick(&[1, 1, 2, 3, 8]));
        let at = random.one_in(2).then(|| random.share());
        let mut moved = Moved::new(&candidate, frame(random, dim, spread), terms, at.as_ref())?;
        let (nodes, s) = (along(&candidate.program, &candidate.path()), at.unwrap_or(1.into()));
        let [mut rests, mut reaches, mut errors] = [nodes.len(), dim, dim].map(|count| vec![Rational::new(); count]);
        for j in 0..dim {
            let computed = moved.column(&candidate, j);
            let slopes = derivatives(&candidate, &nodes, &computed[..dim]);
            for ((rest, slope), computed) in rests.iter_mut().zip(&slopes).zip(&computed) {
                *rest += computed.head(terms).minus(slope).norm();
            }
            for (i, equation) in candidate.program.equations.iter().enumerate() {
                let defect = computed[i].derivative().plus(&-candidate.step(), &equation.linear_part(&slopes));
                errors[i] += defect.norm() + (entry(&moved.end, i, j) - computed[i].at(&s)).abs();
                reaches[i] += computed[i].norm();
            }
        }
        let Variational { sizes, exponents, bound, error, .. } = &moved.variational;
        let rest = &sizes.iter().zip(exponents).map(|(sizes, &unit)| Mag::new(sizes.rest).shift(unit)).collect();
        for (bounds, exact, what) in [(rest, rests, "a rest"), (bound, reaches, "a bound"), (error, errors, "an error")]
        {
            bounds.iter().zip(&exact).for_each(|(&bound, exact)| assert_bounds(bound, exact, what));
        }
        Some(())
    });
}

#[test]
fn the_tangent_is_the_derivative_of_the_flow_to_nearly_a_double() {
    attempts(60, |random| {
        let dim = random.size(1..=5);
        let mut candidate = Candidate::random(random, Signs::Mixed, dim);
        let step = random.step(Signs::Mixed, -9);
        candidate.expand(&Shape { step, decay: 2, bits: 160, scales: Vec::new(), max_order: 40 })?;
        let s = random.share();
        let moved = Moved::new(&candidate, frame(random, dim, 1), 24, Some(&s))?;
        let (state, span): (Vec<_>, _) = (candidate.state.iter().map(value).collect(), candidate.step() * s);
        let (centre, displacement) = (reference::solve(&candidate.program, &state, &span)?, moved.displacement?);
        for j in 0..dim {
            // A difference quotient that is right to about 100 bits.
            let nudged: Vec<_> = (0..dim).map(|i| (entry(&moved.start, i, j) >> 110_u32) + &state[i]).collect();
            for (i, end) in reference::solve(&candidate.program, &nudged, &span)?.into_iter().enumerate() {
                assert_bounds(
                    displacement[i],
                    &(((end - &centre[i]) << 110_u32) - entry(&moved.end, i, j)),
                    "the tangent",
                );
                assert!(displacement[i] < Mag::pow2(-38));
            }
        }
        Some(())
    });
}

#[test]
fn the_reach_counts_what_the_sum_of_a_row_loses() {
    let text: String = (0..200).map(|i| format!("y{i}' = 0\n")).collect();
    let mut candidate = Candidate::new(program(&text), &vec![1.into(); 200], Kernel::best());
    let step = Step { mantissa: 1, exponent: 0 };
    candidate.expand(&Shape { step, decay: 1, bits: 20, scales: Vec::new(), max_order: 1 }).unwrap();
    let moved = Moved::new(&candidate, lopsided(200, pow2(-53)), 1, None).unwrap();
    assert_bounds(moved.variational.bound[0], &(power(-53) * 199 + 1), "the bound");
}
