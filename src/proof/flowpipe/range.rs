//! The extremes of Taylor models by branch and bound: bounds on them, and values that are attained.

use super::bounds::{norm, roundings, up};
use super::model::BoxModel;
use crate::series::{Basis, Interrupt, Interrupted, LANES};
use std::collections::BinaryHeap;

/// The sign of a model is sought in at most `SIGN_PARTS` parts.
const SIGN_PARTS: usize = 48;

/// A model on a part of its cube.
struct Part {
    model: BoxModel,
    /// A value that is attained is within the remainder and `slack` of the polynomial.
    slack: f64,
    source: usize,
    /// Bounds the function; and about how much of that is due to the crude bound on the polynomial.
    upper: f64,
    excess: f64,
}

impl PartialEq for Part {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Part {}

impl PartialOrd for Part {
    fn partial_cmp(&self, other: &Self) -> Option<std::cmp::Ordering> {
        Some(self.cmp(other))
    }
}

impl Ord for Part {
    fn cmp(&self, other: &Self) -> std::cmp::Ordering {
        self.upper.total_cmp(&other.upper)
    }
}

/// The search for one maximum.
struct Maximum<'a> {
    basis: &'a Basis,
    open: BinaryHeap<Part>,
    /// Some function takes this value, or a larger one.
    attained: f64,
    /// The largest value of a polynomial that was seen.
    nominal: f64,
    /// For each source, a bound on its parts that are closed.
    uppers: Vec<f64>,
}

/// The coefficient of a variable.
fn slope(basis: &Basis, model: &BoxModel, variable: usize) -> f64 {
    let (order, place) = if variable < basis.inputs() { (0, LANES + variable) } else { (1, 0) };
    model.orders.get(order).and_then(|order| order.get(place)).copied().unwrap_or(0.0)
}

/// For each variable, a bound on the derivative of all terms but its linear one.
fn curvatures(basis: &Basis, model: &BoxModel) -> Vec<f64> {
    let (mut sizes, mut in_time) = (vec![0.0; model.orders[0].len()], 0.0);
    for (k, order) in model.orders.iter().enumerate() {
        let linear = if k == 0 { basis.len(1).min(order.len()) } else { 0 };
        sizes[linear..].iter_mut().zip(&order[linear..]).for_each(|(size, term)| *size += term.abs());
        in_time += k as f64 * norm(&order[usize::from(k == 1)..]);
    }
    let of_input = |input: usize| {
        let multiples = basis.multiples(input, sizes.len()).iter();
        multiples.map(|multiple| f64::from(multiple.exponent) * sizes[multiple.index as usize]).sum()
    };
    (0..basis.inputs()).map(of_input).chain([in_time]).collect()
}

/// The polynomial less its constant term: a bound on it, its value at the corner that its slopes point to, and the sum of
/// the sizes of its terms.
fn survey(basis: &Basis, model: &BoxModel) -> [f64; 3] {
    let mut signs = vec![1.0; model.orders[0].len()];
    for input in (0..basis.inputs()).filter(|&input| slope(basis, model, input) < 0.0) {
        for multiple in basis.multiples(input, signs.len()).iter().filter(|multiple| multiple.exponent % 2 == 1) {
            signs[multiple.index as usize] *= -1.0;
        }
    }
    let is_falling = slope(basis, model, basis.inputs()) < 0.0;
    let [mut bound, mut corner, mut size] = [0.0; 3];
    for (k, order) in model.orders.iter().enumerate() {
        let (first, is_odd) = (usize::from(k == 0), k % 2 == 1);
        let mut value = 0.0;
        for ((term, sign), &is_square) in order.iter().zip(&signs).zip(basis.squares()).skip(first) {
            bound += if is_square && !is_odd { term.max(0.0) } else { term.abs() };
            value += term * sign;
        }
        size += norm(&order[first..]);
        corner += if is_falling && is_odd { -value } else { value };
    }
    [up(bound), corner, size]
}

impl<'a> Maximum<'a> {
    fn new(basis: &'a Basis) -> Self {
        Self {
            basis,
            open: BinaryHeap::new(),
            attained: f64::NEG_INFINITY,
            nominal: f64::NEG_INFINITY,
            uppers: Vec::new(),
        }
    }

    fn add(&mut self, model: BoxModel, slack: f64, source: usize) {
        let ([bound, corner, size], centre) = (survey(self.basis, &model), model.centre());
        let rounding = roundings(model.orders[0].len() + model.orders.len()) * size;
        let best = (centre + corner.max(0.0)).next_down();
        self.attained = self.attained.max((best - up(model.remainder + slack + rounding)).next_down());
        self.nominal = self.nominal.max(best);
        let upper = (centre + up(bound + model.remainder)).next_up();
        assert!(!upper.is_nan(), "a model is finite");
        let part = Part { model, slack, source, upper, excess: bound - corner.max(0.0) };
        if upper > self.attained { self.open.push(part) } else { self.close(&part) }
    }

    fn close(&mut self, part: &Part) {
        self.uppers.resize(self.uppers.len().max(part.source + 1), f64::NEG_INFINITY);
        self.uppers[part.source] = self.uppers[part.source].max(part.upper);
    }

    /// Takes a part to the face on which its maximum lies, in each variable in which it is monotone; or else halves it.
    fn divide(&mut self, Part { mut model, slack, source, .. }: Part) {
        let (basis, mut has_moved) = (self.basis, false);
        let curvatures = curvatures(basis, &model);
        let slopes: Vec<f64> = (0..curvatures.len()).map(|variable| slope(basis, &model, variable)).collect();
        for (variable, (slope, &curvature)) in slopes.iter().zip(&curvatures).enumerate() {
            if slope.abs() > up(curvature) {
                model.substitute(basis, variable, [slope.signum(), 0.0]);
                has_moved = true;
            }
        }
        if has_moved {
            return self.add(model, slack, source);
        }
        let widest = (0..curvatures.len()).max_by(|&a, &b| curvatures[a].total_cmp(&curvatures[b])).unwrap_or(0);
        for (mut half, shift) in [(model.clone(), -0.5), (model, 0.5)] {
            half.substitute(basis, widest, [shift, 0.5]);
            self.add(half, slack, source);
        }
    }

    /// Divides at most `parts` parts, and only those whose bound is above `enough` and may be `accuracy` too high.
    fn search(
        &mut self,
        (accuracy, enough): (f64, f64),
        mut parts: usize,
        interrupt: &mut impl Interrupt,
    ) -> Result<f64, Interrupted> {
        while let Some(part) = self.open.pop() {
            let is_sharp = part.excess <= accuracy.max(part.model.remainder / 8.0);
            if parts == 0 || is_sharp || part.upper <= enough.max(self.attained + accuracy) {
                self.close(&part);
            } else {
                parts -= 1;
                interrupt.poll(16 * part.model.bytes())?;
                self.divide(part);
            }
        }
        Ok(self.uppers.iter().copied().fold(f64::NEG_INFINITY, f64::max))
    }
}

/// The values of some functions.
#[derive(Clone, Debug)]
pub struct Range {
    /// All values lie between these.
    pub outer: [f64; 2],
    /// Some value is at most the first, and some at least the second.
    pub attained: [f64; 2],
    /// About the range of the polynomials alone.
    pub nominal: [f64; 2],
    /// For each source, about how far its bounds lie beyond those two.
    pub gaps: Vec<f64>,
}

/// The search for the least and the largest value of several models.
pub struct Extremes<'a>([Maximum<'a>; 2]);

impl<'a> Extremes<'a> {
    pub fn new(basis: &'a Basis) -> Self {
        Self([Maximum::new(basis), Maximum::new(basis)])
    }

    /// At each point of the cube, some value that counts as attained is within `slack` of the model, which may be infinite.
    pub fn add(&mut self, model: BoxModel, slack: f64, source: usize) {
        self.0[0].add(model.clone().negated(), slack, source);
        self.0[1].add(model, slack, source);
    }

    /// As in a [`Range`], so far.
    pub fn nominal(&self) -> [f64; 2] {
        [-self.0[0].nominal, self.0[1].nominal]
    }

    /// Bounds the polynomials to about `accuracy`, if dividing so many `parts` on each side does that.
    pub fn search(mut self, accuracy: f64, parts: usize, interrupt: &mut impl Interrupt) -> Result<Range, Interrupted> {
        let [low, high] = &mut self.0;
        let goal = (accuracy, f64::NEG_INFINITY);
        let outer = [-low.search(goal, parts, interrupt)?, high.search(goal, parts, interrupt)?];
        let gap = |(below, above): (&f64, &f64)| (below - low.attained).max(above - high.attained);
        let gaps = low.uppers.iter().zip(&high.uppers).map(gap).collect();
        Ok(Range { outer, attained: [-low.attained, high.attained], nominal: self.nominal(), gaps })
    }
}

impl BoxModel {
    /// Whether the function is positive or negative throughout, with a positive bound on its size from below.
    pub(super) fn sign(
        self,
        basis: &Basis,
        interrupt: &mut impl Interrupt,
    ) -> Result<Option<(bool, f64)>, Interrupted> {
        let (centre, mut maximum) = (self.centre(), Maximum::new(basis));
        maximum.add(if centre > 0.0 { self.negated() } else { self }, 0.0, 0);
        let parts = if maximum.attained >= 0.0 { 0 } else { SIGN_PARTS };
        let upper = maximum.search((0.0, -centre.abs() / 64.0), parts, interrupt)?;
        Ok((upper < 0.0).then_some((centre > 0.0, -upper)))
    }
}
