//! The degree of one piece, and when it is halved or given up. All of it is guessed.
//!
//! A step may lose `accuracy` times the scale of each variable, which is about its width over the whole set.

mod cuts;
mod pace;

pub use cuts::{input_behind, size};

use super::goal::Goal;
use crate::number::pow2;
use crate::proof::{WideSet, WideStep};
use crate::series::{Basis, LANES};
use pace::{Pace, Reading};
use std::iter::repeat;

/// No loss below `ROUNDING` of a variable's size is asked for, nor below `LEAST`.
const ROUNDING: f64 = pow2(-50);
const LEAST: f64 = pow2(-440);
/// The rounding of a step is most often below `MOST_ROUNDING` of the size.
const MOST_ROUNDING: f64 = pow2(-40);
/// A piece is halved only where its degree loses `HALVED` times what its orders may.
pub const HALVED: f64 = 8.0;
/// A degree is dropped once it is below `IDLE` of what may be lost.
const IDLE: f64 = pow2(-6);
/// A variable that starts at zero has no scale of its own. It gets `SEED` of what will flow into it in `SEED_STEPS` steps.
const SEED: f64 = pow2(-10);
const SEED_STEPS: f64 = 8.0;
/// The width of the widest piece counts for at most `MAGNIFICATION` times that of a piece.
const MAGNIFICATION: f64 = pow2(20);
/// A scale falls by at most `FALL` in a step, for a width may pass through zero.
const FALL: f64 = 0.25;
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
    /// The width of the widest piece over that of this one.
    rank: f64,
}

/// How near a piece has come to being halved, as a share, and along which input.
pub type Strain = (f64, Option<usize>);

#[derive(Clone, Debug)]
pub struct Control {
    pub pace: Pace,
    /// The unit of each variable's error.
    pub units: Vec<f64>,
    pub strain: Strain,
    accuracy: f64,
    /// The degree up to which raising it is always the cheaper way.
    usual_degree: usize,
    widths: Vec<Width>,
    /// Whether some variable may still have no scale of its own.
    is_seeded: bool,
    /// Whether it flows to a section, where widths are meant to vanish.
    is_landing: bool,
}

/// The unit of a variable's error, in which its rounding counts for less than what any variable may lose.
fn unit(scale: f64, size: f64, accuracy: f64) -> f64 {
    scale + (MOST_ROUNDING * size + LEAST) / accuracy
}

impl Control {
    /// For a set, which loses the degrees that it does not need, and a first step of this length.
    pub fn new((basis, usual_degree): (&Basis, usize), set: &mut WideSet, accuracy: f64, length: f64) -> Self {
        let spreads: Vec<f64> = set.polynomials().iter().map(|row| size(&row[1..])).collect();
        let is_needed = |&degree: &usize| {
            let mut rows = set.polynomials().iter().zip(&spreads);
            rows.any(|(row, spread)| size(row.get(basis.block(degree)).unwrap_or_default()) > IDLE * accuracy * spread)
        };
        let degree = (3..=basis.degree()).rev().find(is_needed).unwrap_or(basis.degree().min(2));
        set.truncate(basis, degree);
        let unit = |(&spread, row): (&f64, &Vec<f64>)| unit(spread, row[0].abs(), accuracy);
        let units = spreads.iter().zip(set.polynomials()).map(unit).collect();
        let (pace, widths) = (Pace::new(accuracy, degree, length), Vec::new());
        Self { pace, units, strain: (0.0, None), accuracy, usual_degree, widths, is_seeded: true, is_landing: false }
    }

    /// The same for the flow to a section, from a piece with this control. The scale of `κ` does not matter, and that of
    /// the time is a share of the step.
    pub fn to_section(&self, basis: &Basis, set: &mut WideSet) -> Self {
        let mut control = Self { is_landing: true, ..Self::new((basis, self.usual_degree), set, self.accuracy, 1.0) };
        let (dim, width) = (self.units.len(), |scale| Width { scale, peak: scale, magnification: 1.0, rank: 1.0 });
        let scales = self.widths.iter().take(dim).map(|width| width.scale).chain(repeat(0.0)).take(dim);
        control.widths = scales.chain([0.0, SEED * self.pace.length]).map(width).collect();
        control.units.iter_mut().zip(&control.widths).for_each(|(unit, width)| *unit += width.scale);
        control
    }

    /// The input that has most of the set's width.
    pub fn widest_input(&self, basis: &Basis, set: &WideSet) -> Option<usize> {
        cuts::widest_input(basis, set, self.units.iter().map(|unit| 1.0 / unit))
    }

    /// About the largest width that a variable has had.
    pub fn peak(&self, variable: usize) -> f64 {
        self.widths.get(variable).map_or(0.0, |width| width.peak)
    }

    /// Notes that each variable has at least this radius over the whole set, of which this is a piece.
    pub fn widen(&mut self, set: &WideSet, radii: &[f64]) {
        for (width, (row, radius)) in self.widths.iter_mut().zip(set.polynomials().iter().zip(radii)) {
            width.rank = (radius / (size(&row[1..]) + LEAST)).min(MAGNIFICATION);
        }
    }

    /// Notes that a set was cut down to a part.
    pub fn halved(&mut self, whole: &WideSet, part: &WideSet) {
        for (width, (whole, part)) in self.widths.iter_mut().zip(whole.polynomials().iter().zip(part.polynomials())) {
            width.magnification *= ((size(&whole[1..]) + LEAST) / (size(&part[1..]) + LEAST)).clamp(1.0, 4.0);
        }
    }

    /// Looks at a step, and plans the next.
    pub fn judge(&mut self, step: &WideStep, goal: &Goal) -> Verdict {
        let (dim, basis, degree) = (step.circuit.dim(), step.basis, step.plan.orders.degree());
        // The rate of an output need not be sharp.
        let rows = (0..dim).chain((dim..step.circuit.rows.len()).step_by(2));
        self.widths.resize(rows.clone().count(), Width { scale: 0.0, peak: 0.0, magnification: 1.0, rank: 1.0 });
        let fall = if self.is_landing { 1.0 } else { FALL };
        let widen = |(row, old): (usize, &Width)| {
            let sizes = step.sizes(row);
            let (own, floor) = (sizes.spread * old.magnification.max(old.rank), goal.floor(sizes.centre).min(old.peak));
            Width { scale: own.max(floor).max(fall * old.scale), peak: old.peak.max(own), ..*old }
        };
        let mut widths: Vec<Width> = rows.clone().zip(&self.widths).map(widen).collect();
        let allow =
            |(row, width): (usize, &Width)| self.accuracy * width.scale + ROUNDING * step.sizes(row).whole + LEAST;
        let mut is_seeded = false;
        if self.is_seeded {
            let amounts: Vec<f64> = (0..dim).zip(&widths).map(|own| SEED * allow(own) / self.accuracy).collect();
            for ((width, seed), amount) in widths.iter_mut().zip(step.inflow(&amounts, SEED_STEPS)).zip(amounts) {
                is_seeded |= SEED * seed > amount;
                width.scale = width.scale.max(seed);
            }
        }
        let allowed: Vec<f64> = rows.clone().zip(&widths).map(allow).collect();
        let (losses, weighted) = (step.losses(), rows.zip(allowed.iter().map(|allowed| 1.0 / allowed)));
        let [by_orders, by_degrees] =
            [0, 1].map(|part| weighted.clone().map(|(row, weight)| weight * losses[row][part]).fold(0.0, f64::max));
        let reading = Reading { loss: by_orders, terms: step.terms(weighted.clone()), rate: step.rate() };
        if reading.is_too_long() {
            self.pace.plan(step, &reading);
            return Verdict::Repeat;
        }

        let (strain, mut lacks_degree) = (by_degrees / HALVED, by_degrees > 0.25 && degree < self.usual_degree);
        if degree >= self.usual_degree && strain > self.strain.0.min(0.5) * 2.0 {
            let (input, is_better) = cuts::remedy(step, weighted);
            match input {
                _ if is_better && degree < basis.degree() => lacks_degree = strain > 0.25,
                Some(input) if strain > 1.0 => return Verdict::Halve(input),
                _ => self.strain = (strain.min(1.0), input),
            }
        }
        if lacks_degree && by_degrees > HALVED / 2.0 {
            self.pace.orders.by_degree.push(step.plan.orders.by_degree[degree]);
            return Verdict::Repeat;
        }
        let is_lost = |i: usize| step.error(i) > widths[i].scale + LOST * step.sizes(i).whole + LEAST / ROUNDING;
        if !self.is_landing && (0..dim).any(is_lost) {
            return Verdict::Lost;
        }
        self.pace.plan(step, &reading);
        let (counts, top) = (&mut self.pace.orders.by_degree, basis.block(degree));
        let top = |i: usize| step.orders(i).filter_map(|order| order.get(top.clone())).map(size).sum::<f64>();
        if lacks_degree {
            counts.push(counts[degree].min(LANES));
        } else if degree > 1 && by_degrees < IDLE && (0..dim).all(|i| top(i) < IDLE * allowed[i]) {
            counts.pop();
        }
        self.units = (0..dim).map(|i| unit(widths[i].scale, step.sizes(i).whole, self.accuracy)).collect();
        (self.widths, self.is_seeded) = (widths, is_seeded);
        Verdict::Take
    }
}
