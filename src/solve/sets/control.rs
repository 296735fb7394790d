//! The step, the orders and the degree of one piece, and when and where it is halved. All of it is guessed.
//!
//! A step may lose `accuracy` times the scale of each variable, which is about its width over the whole set.

use super::goal::Goal;
use crate::number::pow2;
use crate::proof::{Prover, WideSet, WideStep};
use crate::series::{Basis, DoubleCircuit, LANES, MOST_ORDER, Operation, Orders};

/// No loss below `ROUNDING` of a variable's size is asked for, nor below `LEAST`.
const ROUNDING: f64 = pow2(-50);
const LEAST: f64 = pow2(-440);
/// A step is taken again if it loses `REFUSED` times what it may.
const REFUSED: f64 = 16.0;
const HALVED: f64 = 8.0;
/// The spectral radius of `|h·Df|` is kept to `RATE`, for the bound on the error's growth is crude beyond it.
const RATE: f64 = 1.0;
/// The orders of the variational matrix.
const VARIATIONAL: usize = 8;
/// At first each scale is at least `SEED` of the largest, for a variable that starts at zero has none of its own.
const SEED: f64 = pow2(-24);
/// A piece is lost once an error passes the scale, and `LOST` of the size.
const LOST: f64 = pow2(-10);

/// What is to become of a step that was proved.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    Take,
    /// Try it again, as the control now plans it.
    Repeat,
    /// Halve this input first.
    Halve(usize),
    /// Begin again, more accurately.
    Lost,
}

/// For one variable or output.
#[derive(Clone, Copy, Debug)]
struct Width {
    scale: f64,
    peak: f64,
    /// The width of the whole set over that of this piece.
    magnification: f64,
}

#[derive(Clone, Debug)]
pub struct Control {
    pub length: f64,
    pub orders: Orders,
    /// The unit of each variable's error.
    pub units: Vec<f64>,
    accuracy: f64,
    widths: Vec<Width>,
    seed: f64,
    /// The loss from dropped orders, over that which the last terms foretell.
    margin: f64,
    /// How near the highest degree has come to not being enough, as a share, and the input that was most to blame.
    pub strain: (f64, Option<usize>),
}

fn size(terms: &[f64]) -> f64 {
    terms.iter().map(|term| term.abs()).sum()
}

/// Adds to each input's weight how much of a polynomial it has a part in, from the place `first` on.
fn weigh(basis: &Basis, polynomial: &[f64], (first, factor): (usize, f64), weights: &mut [f64]) {
    for (input, weight) in weights.iter_mut().enumerate() {
        let multiples =
            basis.multiples(input, polynomial.len()).iter().filter(|multiple| multiple.index as usize >= first);
        let gain = |exponent: u32| 1.0 - pow2(-i64::from(exponent));
        *weight += factor * multiples.map(|m| gain(m.exponent) * polynomial[m.index as usize].abs()).sum::<f64>();
    }
}

fn heaviest(weights: &[f64]) -> Option<usize> {
    (0..weights.len()).max_by(|&a, &b| weights[a].total_cmp(&weights[b])).filter(|&input| weights[input] > 0.0)
}

/// The input that a node depends on most, by the sizes in the step that was last tried.
pub fn input_behind(
    node: usize,
    (circuit, basis): (&DoubleCircuit, &Basis),
    prover: &Prover,
    set: &WideSet,
) -> Option<usize> {
    let mut influences = vec![0.0; circuit.nodes.len()];
    influences[node] = 1.0;
    for (index, operation) in circuit.nodes.iter().enumerate().take(node + 1).rev() {
        let own = influences[index];
        let mut pass = |operand: usize, gain: f64| influences[operand] += own * gain;
        match *operation {
            Operation::Variable => {}
            Operation::Sum { ref terms, .. } => terms.iter().for_each(|&(c, operand)| pass(operand, c.abs())),
            Operation::Product(a, b) => [(a, b), (b, a)].into_iter().for_each(|(a, b)| pass(a, prover.size(b))),
            Operation::Call(call) => pass(call.argument, prover.size(call.slope)),
        }
    }
    let mut weights = vec![0.0; basis.inputs()];
    set.polynomials().iter().zip(influences).for_each(|(row, factor)| weigh(basis, row, (0, factor), &mut weights));
    heaviest(&weights)
}

impl Control {
    /// For a set, which loses the degrees that it does not need, and a first step of this length.
    pub fn new(basis: &Basis, set: &mut WideSet, accuracy: f64, length: f64) -> Self {
        let spreads: Vec<f64> = set.polynomials().iter().map(|row| size(&row[1..])).collect();
        let is_needed = |&degree: &usize| {
            let mut rows = set.polynomials().iter().zip(&spreads);
            rows.any(|(row, spread)| 64.0 * size(row.get(basis.block(degree)).unwrap_or_default()) > accuracy * spread)
        };
        let degree = (3..=basis.degree()).rev().find(is_needed).unwrap_or(basis.degree().min(2));
        set.truncate(basis, degree);
        let most = ((-accuracy.ln() / crate::tune("NO", 1.5)) as usize).clamp(8, MOST_ORDER - LANES);
        let by_degree = (0..=degree).map(|degree| if degree == 0 { most + LANES } else { most }).collect();
        let seed = SEED * spreads.iter().copied().fold(0.0, f64::max);
        let units = spreads.iter().map(|spread| spread.max(seed) + LEAST).collect();
        Self {
            length,
            orders: Orders { by_degree, variational: VARIATIONAL },
            units,
            accuracy,
            widths: Vec::new(),
            seed,
            margin: 1.0,
            strain: (0.0, None),
        }
    }

    /// The input that has most of the set's width.
    pub fn widest_input(&self, basis: &Basis, set: &WideSet) -> Option<usize> {
        let mut weights = vec![0.0; basis.inputs()];
        set.polynomials()
            .iter()
            .zip(&self.units)
            .for_each(|(row, unit)| weigh(basis, row, (0, 1.0 / unit), &mut weights));
        heaviest(&weights)
    }

    /// About the largest width that each variable has had.
    pub fn peaks(&self) -> impl Iterator<Item = f64> {
        self.units.iter().enumerate().map(|(i, _)| self.widths.get(i).map_or(0.0, |width| width.peak))
    }

    /// Notes that a set was cut down to a part.
    pub fn halved(&mut self, whole: &WideSet, part: &WideSet) {
        for (width, (whole, part)) in self.widths.iter_mut().zip(whole.polynomials().iter().zip(part.polynomials())) {
            width.magnification *= ((size(&whole[1..]) + LEAST) / (size(&part[1..]) + LEAST)).clamp(1.0, 4.0);
        }
    }

    /// Looks at a step, and plans the next.
    pub fn judge(&mut self, step: &WideStep, goal: &Goal) -> Verdict {
        let (dim, basis, degree) = (step.circuit.dim(), step.basis, self.orders.degree());
        // The rate of an output need not be sharp.
        let rows = || (0..dim).chain((dim..step.circuit.rows.len()).step_by(2));
        self.widths.resize(rows().count(), Width { scale: 0.0, peak: 0.0, magnification: 1.0 });
        let widen = |(row, old): (usize, &Width)| {
            let sizes = step.sizes(row);
            let (own, floor) = (sizes.spread * old.magnification, goal.floor(sizes.centre).min(old.peak));
            Width { scale: own.max(floor).max(old.scale / 4.0).max(self.seed), peak: old.peak.max(own), ..*old }
        };
        let widths: Vec<Width> = rows().zip(&self.widths).map(widen).collect();
        let allow =
            |(row, width): (usize, &Width)| self.accuracy * width.scale + ROUNDING * step.sizes(row).whole + LEAST;
        let allowed: Vec<f64> = rows().zip(&widths).map(allow).collect();
        let losses = step.losses();
        let worst =
            |part: usize| rows().zip(&allowed).map(|(row, allowed)| losses[row][part] / allowed).fold(0.0, f64::max);
        let (by_orders, by_degrees) = (worst(0), worst(1));

        let (terms, rate) = (step.terms(rows().zip(allowed.iter().map(|allowed| 1.0 / allowed))), step.rate());
        let is_too_long = by_orders > REFUSED || rate > 2.0 * crate::tune("RATE", RATE);
        if crate::tune("TRACE", 0.0) > 1.0 {
            eprintln!(
                "t={:.4} h={:.3e} {:?} o={by_orders:.1e} d={by_degrees:.1e} rate={:.2} m={:.1e} E={:.1e} x={:.2}",
                step.plan.times[0],
                self.length,
                self.orders.by_degree,
                rate,
                self.margin,
                (0..dim).map(|i| step.error(i) / (allowed[i] / self.accuracy)).fold(0.0, f64::max),
                (0..dim).map(|i| losses[i][2] / step.error(i)).fold(0.0, f64::max)
            );
        }
        // A piece is halved only where its degree loses `HALVED` times what its orders may.
        let strain = by_degrees / crate::tune("HALVED", HALVED);
        if !is_too_long && degree == basis.degree() && (strain > 1.0 || strain > 2.0 * self.strain.0) {
            let mut weights = vec![0.0; basis.inputs()];
            for (row, allowed) in rows().zip(&allowed) {
                step.orders(row)
                    .for_each(|order| weigh(basis, order, (basis.block(degree).start, 1.0 / allowed), &mut weights));
            }
            match heaviest(&weights) {
                Some(input) if strain > 1.0 => return Verdict::Halve(input),
                input => self.strain = (strain, input),
            }
        }
        let lacks_degree = by_degrees > 0.25 && degree < basis.degree();
        if !is_too_long && lacks_degree && by_degrees > 2.0 {
            self.orders.by_degree.push(self.orders.by_degree[degree]);
            return Verdict::Repeat;
        }
        self.plan(step, &terms, (by_orders, rate, is_too_long));
        if is_too_long {
            return Verdict::Repeat;
        }
        let top = || {
            let of_variable =
                |i: usize| step.orders(i).filter_map(|order| order.get(basis.block(degree))).map(size).sum::<f64>();
            (0..dim).map(|i| of_variable(i) / allowed[i]).fold(0.0, f64::max)
        };
        if lacks_degree {
            self.orders.by_degree.push(self.orders.by_degree[degree].min(LANES));
        } else if degree > 1 && 64.0 * top().max(by_degrees) < 1.0 {
            self.orders.by_degree.pop();
        }
        let is_lost = |i: usize| step.error(i) > widths[i].scale + LOST * step.sizes(i).whole + LEAST / ROUNDING;
        if (0..dim).any(is_lost) {
            return Verdict::Lost;
        }
        self.units = allowed[..dim].iter().map(|allowed| allowed / self.accuracy).collect();
        (self.widths, self.seed) = (widths, self.seed / 4.0);
        Verdict::Take
    }

    /// Chooses the length and the orders that follow a step with these terms.
    fn plan(&mut self, step: &WideStep, terms: &[[f64; MOST_ORDER]], (by_orders, rate, is_too_long): (f64, f64, bool)) {
        // A term may vanish by chance, but not two in a row. Those that were not computed fall geometrically.
        let term = |(terms, count): (&[f64; MOST_ORDER], usize), k: usize| {
            let (last, decay) = (k.min(count - 1), (terms[count - 1] / (terms[count - 2] + LEAST)).clamp(0.125, 0.75));
            terms[last].max(terms[last - 1] / 16.0) * decay.powi((k - last) as i32)
        };
        let series = || terms.iter().zip(step.plan.orders.by_degree.iter().copied());
        let foretold: f64 = series().map(|series| term(series, series.1)).sum();
        self.margin = (self.margin * (by_orders / (foretold + 1e-3)).clamp(0.25, 1e4)).sqrt();
        let (most, goal) = (step.plan.orders.by_degree[1], 1.0 / (self.margin * terms.len() as f64));
        let fits = series()
            .filter(|series| series.1 >= most)
            .map(|series| (goal / term(series, series.1)).powf(1.0 / series.1 as f64));
        let cap = match by_orders {
            1e4.. => 0.5,
            _ if is_too_long => 0.75,
            ..1e-6 => 4.0,
            _ => (REFUSED / by_orders).powf(0.25).min(2.0),
        };
        let factor = fits.fold(cap.min(crate::tune("RATE", RATE) / rate), f64::min).max(1.0 / 64.0);
        self.length = (step.plan.times[1] - step.plan.times[0]) * factor;
        let mut least = 2;
        for (series, count) in series().zip(&mut self.orders.by_degree).skip(2).rev() {
            let is_enough = |&k: &usize| k >= series.1 + LANES || term(series, k) * factor.powi(k as i32) <= goal;
            *count = (least..most).rev().take_while(is_enough).last().unwrap_or(most);
            least = *count;
        }
    }
}
