//! The crossings of two parabolas in the time, whose roots move with the input.

use super::trial::Initial;
use super::{assert_below, dot, float, monomials};
use crate::number::{AffineForm, Ball, Interval};
use crate::proof::{Crossing, Doubt, Passage, Prover, SetCrossings, SetSearch, SetWindow, Start, StepPlan, WideSet};
use crate::series::{Basis, DoubleCircuit, Orders};
use crate::system::{Node, Output, Program, Sum};
use crate::testing::{Random, exact, trials};

/// The inputs that are looked at.
const INPUTS: [f64; 5] = [-1.0, -0.5, 0.0, 0.5, 1.0];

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
        let [low, high] = hull(INPUTS.map(|b| self.at(b, 0.0))).map(float);
        let start = Start::new(&AffineForm::from(Interval::Between(low, high)));
        let (t0, tolerance) = (Ball::new(0.into(), exact(window / 2.0)), Default::default());
        SetSearch { function, output: function, start, directions: self.directions, t0, tolerance }
    }
}

fn hull(values: [f64; 5]) -> [f64; 2] {
    [values.into_iter().fold(f64::INFINITY, f64::min), values.into_iter().fold(f64::NEG_INFINITY, f64::max)]
}

/// The variables are the time and the roots. Each function is an output.
fn pose(parabolas: &[Parabola], is_backward: bool) -> (DoubleCircuit, Basis, WideSet) {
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
    let (matrix, residual) = (vec![vec![0.0; dim]; dim], vec![0.0; dim]);
    let initial = Initial { basis: Basis::new(1, 2), polynomials, matrix, residual };
    let set = initial.set();
    (DoubleCircuit::new(&program.sloped(&[], 56)).unwrap(), initial.basis, set)
}

/// What the flow to the section finds: for each input, the root on the same branch. Its states are those times.
fn land(parabola: &Parabola, passage: &Passage, basis: &Basis, is_backward: bool) -> Crossing<[f64; 5]> {
    let [.., level, time] = passage.set.polynomials() else { panic!("a passage has `κ` and `θ`") };
    let (gone, last) = (if is_backward { -time[0] } else { time[0] }, passage.set.polynomials().len() - 1);
    let states = INPUTS.map(|b| {
        let (at, [first, second]) = (monomials(basis, &[float(b)]), parabola.roots(b));
        assert_below((dot(level, &at) - parabola.at(b, gone)).abs(), 1e-12, "the level of a passage");
        let clock = dot(&passage.set.polynomials()[0], &at);
        assert_below((clock - time[0]).abs(), passage.set.error(0) + passage.set.error(last), "the time of a passage");
        let (root, rising) = if 2.0 * gone < first.0 + second.0 { first } else { second };
        assert_eq!(rising, passage.rising);
        root
    });
    Crossing { search: passage.search, rising: passage.rising, times: hull(states), states }
}

/// The crossings that were handed out are the first that count, and all of them up to a time.
fn assert_listed(parabolas: &[Parabola], windows: &[f64], listed: &[Crossing<[f64; 5]>], until: f64) {
    for (k, b) in INPUTS.into_iter().enumerate() {
        let of_function = |(search, parabola): (usize, &Parabola)| {
            parabola.roots(b).map(|root| parabola.directions[usize::from(root.1)].then_some((root.0, search)))
        };
        let is_late = |root: &(f64, usize)| root.0 > windows[root.1];
        let mut truth: Vec<_> = parabolas.iter().enumerate().flat_map(of_function).flatten().filter(is_late).collect();
        truth.sort_by(|a, b| a.0.total_cmp(&b.0));
        assert!(listed.iter().all(|one| one.states[k] >= 0.0), "a crossing is before the start");
        let found: Vec<_> = listed.iter().map(|one| (one.states[k], one.search)).filter(is_late).collect();
        assert!(truth.starts_with(&found), "{found:?} are not the first of {truth:?}");
        assert!(truth.get(found.len()).is_none_or(|next| next.0 > until), "{truth:?} up to {until} are not {found:?}");
    }
}

/// The number of crossings up to the end, or the doubt that ends the run.
fn follow(random: &mut Random, parabolas: &[Parabola], searches: &[SetSearch], window: f64) -> Result<usize, Doubt> {
    let (is_backward, first) = (random.one_in(2), 0.3 + 0.7 * random.double().abs());
    let (circuit, basis, mut set) = pose(parabolas, is_backward);
    let outer = [first, first + random.pick(&[0.0, 0.0, 0.1])];
    let windows: Vec<f64> = searches.iter().map(|one| window * one.start.multiplicity() as f64).collect();
    let (orders, scales) = (&Orders { by_degree: vec![3; 3], variational: 3 }, &vec![1.0; circuit.dim()]);
    let (mut crossings, mut prover, mut listed) = (SetCrossings::new(searches), Prover::default(), Vec::new());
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
        passages
            .iter()
            .for_each(|passage| crossings.add(land(&parabolas[passage.search], passage, &basis, is_backward)));
        (set, gone, halvings) = (step.set_at(1.0, 0..circuit.dim(), &[]), end, 0);
        assert_listed(parabolas, &windows, &listed, crossings.settled_until());
        while let Some(crossing) = crossings.pop(searches, &SetWindow { outer, inner: outer })? {
            assert!(crossing.times[1] < outer[0], "a crossing may be after the end");
            listed.push(crossing);
        }
        assert_listed(parabolas, &windows, &listed, crossings.settled_until());
    }
    crossings.arrive(searches)?;
    assert_listed(parabolas, &windows, &listed, outer[1]);
    Ok(listed.len())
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
