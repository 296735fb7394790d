//! The crossings of two parabolas in the time, whose roots move with the input.

use super::trial::Initial;
use super::{assert_below, dot, float, monomials};
use crate::number::{AffineForm, Ball, Interval, pow2};
use crate::proof::WideStep;
use crate::proof::{Crossing, Doubt, Passage, Prover, SetCrossings, SetSearch, SetWindow, Start, StepPlan, WideSet};
use crate::series::{Basis, DoubleCircuit, Orders};
use crate::system::{Node, Output, Program, Sum};
use crate::testing::{Random, exact, trials};

/// The inputs that are looked at are the multiples of `1/GRID`.
const GRID: i32 = 8;

/// Those in a part of [-1, 1] with this midpoint and radius.
fn inputs([mid, radius]: [f64; 2]) -> impl Iterator<Item = f64> + Clone {
    (-GRID..=GRID).map(|k| f64::from(k) / f64::from(GRID)).filter(move |b| (b - mid).abs() <= radius)
}

/// `sign·(gone - r)·(gone - r')`, where each root is affine in the input.
#[derive(Debug)]
struct Parabola {
    sign: f64,
    roots: [[f64; 2]; 2],
    /// Whether falling and rising crossings count.
    directions: [bool; 2],
}

impl Parabola {
    fn any(random: &mut Random) -> Self {
        let root = |random: &mut Random| {
            let mid = if random.one_in(8) { 0.0 } else { 0.5 + 0.7 * random.double() };
            [mid, random.pick(&[0.0, 0.01, 0.03, 0.1]) * random.double() + 1e-6]
        };
        let directions = random.pick(&[[true; 2], [true; 2], [false, true], [true, false]]);
        Self { sign: random.sign() as f64, roots: [root(random), root(random)], directions }
    }

    /// In order, each with whether it rises there.
    fn roots(&self, b: f64) -> [(f64, bool); 2] {
        let [first, second] = self.roots.map(|[mid, slope]| mid + slope * b);
        [(first.min(second), self.sign < 0.0), (first.max(second), self.sign > 0.0)]
    }

    fn at(&self, b: f64, gone: f64) -> f64 {
        self.roots(b).iter().fold(self.sign, |product, root| product * (gone - root.0))
    }

    /// With a zero at the start, those up to `window` need not be listed.
    fn search(&self, function: usize, window: f64) -> SetSearch {
        let [low, high] = hull(inputs([0.0, 1.0]).map(|b| self.at(b, 0.0))).map(float);
        let start = Start::new(&AffineForm::from(Interval::Between(low, high)));
        let (t0, tolerance) = (Ball::new(0.into(), exact(window / 2.0)), Default::default());
        SetSearch { function, output: function, start, directions: self.directions, t0, tolerance }
    }
}

fn hull(values: impl Iterator<Item = f64> + Clone) -> [f64; 2] {
    [values.clone().fold(f64::INFINITY, f64::min), values.fold(f64::NEG_INFINITY, f64::max)]
}

/// The variables are the time and the roots. Each function is an output. The input may be carried as an error.
fn pose(parabolas: &[Parabola], is_backward: bool, is_error: bool) -> (DoubleCircuit, Basis, WideSet) {
    let (dim, way) = (1 + 2 * parabolas.len(), if is_backward { -1.0 } else { 1.0 });
    let mut program = Program { nodes: vec![Node::Variable; dim], ..Program::default() };
    program.equations = (0..dim).map(|i| Sum::constant(u8::from(i == 0).into())).collect();
    let mut polynomials = vec![vec![0.0; 4]];
    for parabola in parabolas {
        let (first, sign) = (program.nodes.len(), exact(parabola.sign));
        for [mid, slope] in parabola.roots {
            let terms = vec![(1.into(), 0), ((-1).into(), polynomials.len())];
            program.nodes.push(Node::Sum(Sum { terms, ..Sum::default() }));
            polynomials.push(vec![way * mid, 0.0, 0.0, 0.0, way * slope, 0.0, 0.0, 0.0]);
        }
        program.nodes.push(Node::Product(first, first + 1));
        let rate = Sum { terms: vec![(sign.clone(), first), (sign.clone(), first + 1)], ..Sum::default() };
        program.outputs.push(Output { value: Sum::term(sign, first + 2), rate });
    }
    let (mut matrix, residual) = (vec![vec![0.0; dim]; dim], vec![0.0; dim]);
    for (polynomial, row) in polynomials.iter_mut().zip(&mut matrix).skip(1).filter(|_| is_error) {
        row[0] = std::mem::take(&mut polynomial[4]);
    }
    let initial = Initial { basis: Basis::new(1, 2), polynomials, matrix, residual };
    let set = initial.set();
    (DoubleCircuit::new(&program.sloped(&[], 56)).unwrap(), initial.basis, set)
}

/// A run, which may keep only a half of its inputs on the way. The states of a crossing are the number of its root.
struct Run<'a> {
    parabolas: &'a [Parabola],
    /// For each function, the time up to which its zeros are those of the start.
    windows: Vec<f64>,
    part: [f64; 2],
    listed: Vec<Crossing<usize>>,
}

impl Run<'_> {
    /// What the flow to the section finds: for each input, the root on the same branch. Its times may be far too early.
    fn land(&self, random: &mut Random, passage: &Passage, step: &WideStep) -> Crossing<usize> {
        let ([.., level, time], [start, end]) = (passage.set.polynomials(), step.plan.times) else { unreachable!() };
        let (gone, last) =
            (if step.plan.is_backward { -time[0] } else { time[0] }, passage.set.polynomials().len() - 1);
        // The time within the step is a short binary fraction.
        let s = ((gone - start) / (end - start) * pow2(31)).round() * pow2(-31);
        assert_below(((float(end) - start) * s + start - gone).abs(), passage.set.error(last), "the time of a passage");
        let (parabola, [mid, radius]) = (&self.parabolas[passage.search], self.part);
        let branch = |b: f64| usize::from(2.0 * gone > parabola.roots(b)[0].0 + parabola.roots(b)[1].0);
        for b in inputs(self.part) {
            let value = dot(level, &monomials(step.basis, &[float((b - mid) / radius)]));
            assert_below((value - parabola.at(b, gone)).abs(), passage.set.error(last - 1) + 1e-14, "a level");
            assert_eq!(parabola.roots(b)[branch(b)].1, passage.rising);
        }
        let [from, to] = hull(inputs(self.part).map(|b| parabola.roots(b)[branch(b)].0));
        let times = [from - if random.one_in(5) { random.double().abs() } else { 0.0 }, to];
        Crossing { search: passage.search, rising: passage.rising, times, states: branch(mid) }
    }

    /// The crossings that were handed out are the first that count, and all of them up to a time.
    fn assert_listed(&self, until: f64) {
        for b in inputs(self.part) {
            let of_function = |(search, parabola): (usize, &Parabola)| {
                parabola.roots(b).map(|root| parabola.directions[usize::from(root.1)].then_some((root.0, search)))
            };
            let is_late = |root: &(f64, usize)| root.0 > self.windows[root.1];
            let mut truth: Vec<_> = self.parabolas.iter().enumerate().flat_map(of_function).flatten().collect();
            truth.retain(is_late);
            truth.sort_by(|a, b| a.0.total_cmp(&b.0));
            let found = self.listed.iter().map(|one| (self.parabolas[one.search].roots(b)[one.states].0, one.search));
            assert!(found.clone().all(|root| root.0 >= 0.0), "a crossing is before the start");
            let found: Vec<_> = found.filter(is_late).collect();
            assert!(truth.starts_with(&found), "{found:?} are not the first of {truth:?}");
            assert!(truth.get(found.len()).is_none_or(|next| next.0 > until), "{found:?} up to {until} of {truth:?}");
        }
    }
}

/// The number of crossings up to the end, or the doubt that ends the run.
fn follow(random: &mut Random, parabolas: &[Parabola], searches: &[SetSearch], window: f64) -> Result<usize, Doubt> {
    let (is_backward, is_error, first) = (random.one_in(2), random.one_in(4), 0.3 + 0.7 * random.double().abs());
    let (circuit, basis, mut set) = pose(parabolas, is_backward, is_error);
    let outer = [first, first + random.pick(&[0.0, 0.0, 0.1])];
    let windows = searches.iter().map(|one| window * one.start.multiplicity() as f64).collect();
    let mut run = Run { parabolas, windows, part: [0.0, 1.0], listed: Vec::new() };
    let (orders, scales) = (&Orders { by_degree: vec![3; 3], variational: 3 }, &vec![1.0; circuit.dim()]);
    let (mut crossings, mut prover) = (SetCrossings::new(searches), Prover::default());
    let (mut gone, mut halvings, longest) = (0.0, 0, random.pick(&[0.03, 0.1, 0.3, 1.0]));
    while gone < outer[1] {
        let end = outer[1].min(gone + longest * random.mantissa() / f64::from(2 << halvings));
        let plan = StepPlan { times: [gone, end], is_backward, orders, scales };
        let step = prover.step((&circuit, &basis), &set, plan, &mut ()).unwrap().unwrap();
        let passages;
        (crossings, passages) = match crossings.after(searches, &step, &mut ()).unwrap() {
            Ok(found) => found,
            Err(unsure) if halvings == 4 => return Err(unsure.doubt),
            Err(_) => {
                halvings += 1;
                continue;
            }
        };
        passages.iter().for_each(|passage| crossings.add(run.land(random, passage, &step)));
        (set, gone, halvings) = (step.set_at(1.0, 0..circuit.dim(), &[]), end, 0);
        run.assert_listed(crossings.settled_until());
        while let Some(crossing) = crossings.pop(searches, &SetWindow { outer, inner: outer })? {
            assert!(crossing.times[1] < outer[0], "a crossing may be after the end");
            run.listed.push(crossing);
        }
        run.assert_listed(crossings.settled_until());
        let is_crossing = !passages.is_empty() || crossings.settled_until() < gone;
        while !is_error && is_crossing && run.part[1] > 0.25 && random.one_in(2) {
            let (side, [mid, radius]) = (random.sign() as f64, run.part);
            set.halve(&basis, 0, side > 0.0);
            run.part = [mid + side * radius / 2.0, radius / 2.0];
        }
    }
    crossings.arrive(searches)?;
    run.assert_listed(outer[1]);
    Ok(run.listed.len())
}

#[test]
fn every_crossing_is_handed_out_once_and_in_order() {
    let (mut runs, mut crossings) = (0, 0);
    trials(6000, |random| {
        let parabolas: Vec<_> = (0..random.size(1..=2)).map(|_| Parabola::any(random)).collect();
        let window = random.pick(&[1e-3, 0.01, 0.1]);
        let searches: Vec<_> = parabolas.iter().enumerate().map(|(k, parabola)| parabola.search(k, window)).collect();
        (runs, crossings) = (runs + 1, crossings + follow(random, &parabolas, &searches, window).unwrap_or(0));
    });
    assert!(crossings > runs / 4, "only {crossings} crossings had anything to check");
}

/// Other pieces start on the zero, and would not count the crossing that this one has.
#[test]
fn a_piece_beside_a_zero_of_the_start_is_in_doubt() {
    for sign in [-1.0, 1.0] {
        let parabola = |first| Parabola { sign, roots: [first, [5.0, 0.0]], directions: [sign > 0.0, sign < 0.0] };
        let searches = [parabola([0.0, 3.0]).search(0, 0.1)];
        assert_eq!(follow(&mut Random::new(0), &[parabola([2.0, 0.1])], &searches, 0.1), Err(Doubt::AtStart(0)));
    }
}
