//! The states of a box of inputs at one time.

use super::bounds::{norm, up};
use super::model::substitute;
use crate::number::{ExtFloat, Mag, pow2};
use crate::proof::set::ellipsoid::Ellipsoid;
use crate::proof::step::Frame;
use crate::series::{Basis, Interrupt, Interrupted, LANES};

/// The weight of a side of the box in a merge lies between these, where the ellipsoid has weight 1.
const WEIGHTS: [f64; 2] = [pow2(-60), pow2(10)];

/// For each `b` in the cube, the state lies in `polynomials(b) + error`. All its numbers are finite.
#[derive(Clone, Debug)]
pub struct WideSet {
    /// Each has whole degrees.
    pub(super) polynomials: Vec<Vec<f64>>,
    pub(super) error: Ellipsoid,
}

impl WideSet {
    /// The inputs themselves, each with the midpoint and the radius of its part of [-1, 1].
    pub fn of_inputs(basis: &Basis, region: &[[f64; 2]]) -> Self {
        let input = |(input, &[mid, radius]): (usize, &[f64; 2])| {
            let mut polynomial = vec![0.0; basis.len(1)];
            (polynomial[0], polynomial[LANES + input]) = (mid, radius);
            polynomial
        };
        let error = Ellipsoid::from_box(&vec![Mag::ZERO; region.len()]);
        Self { polynomials: region.iter().enumerate().map(input).collect(), error }
    }

    pub fn polynomials(&self) -> &[Vec<f64>] {
        &self.polynomials
    }

    /// Bounds the error of a variable.
    pub fn error(&self, variable: usize) -> f64 {
        self.error.radius(variable).to_f64()
    }

    /// Keeps the lower or the upper half of one input, which again runs over [-1, 1].
    pub fn halve(&mut self, basis: &Basis, input: usize, is_upper: bool) {
        for (polynomial, residual) in self.polynomials.iter_mut().zip(&mut self.error.residual) {
            *residual += Mag::new(substitute(basis, polynomial, input, [if is_upper { 0.5 } else { -0.5 }, 0.5]));
        }
    }

    /// Moves the terms above a degree into the error.
    pub fn truncate(&mut self, basis: &Basis, degree: usize) {
        for (polynomial, residual) in self.polynomials.iter_mut().zip(&mut self.error.residual) {
            if polynomial.len() > basis.len(degree) {
                *residual += Mag::new(up(norm(&polynomial.split_off(basis.len(degree)))));
            }
        }
    }

    /// Encloses the error in one ellipsoid and a box, most often of mere rounding. Sets `matrix` to the former, and
    /// `residual` to the latter.
    ///
    /// The weights make the trace least, with each variable in the unit of its positive scale. A side whose
    /// scale is infinite stays in the box.
    pub(super) fn merge(
        &self,
        scales: &[f64],
        (matrix, residual): (&mut Vec<f64>, &mut Vec<f64>),
        interrupt: &mut impl Interrupt,
    ) -> Result<(), Interrupted> {
        let (dim, mut error) = (scales.len(), self.error.clone());
        let keep = |(side, scale): (&mut Mag, &f64)| {
            if scale.is_finite() { Mag::ZERO } else { std::mem::replace(side, Mag::ZERO) }
        };
        let kept: Vec<Mag> = error.residual.iter_mut().zip(scales).map(keep).collect();
        let in_units = |size: Mag, i: usize| (size.to_f64() / scales[i]).clamp(pow2(-400), pow2(400));
        let length = (0..dim).map(|i| in_units(error.frame.length(i), i).powi(2)).sum::<f64>().sqrt();
        let weight = |i: usize| (in_units(error.residual[i], i) / length).clamp(WEIGHTS[0], WEIGHTS[1]);
        let total = up(1.0 + (0..dim).map(weight).sum::<f64>());
        let units: Vec<Mag> = (0..dim).map(|i| error.radius(i) + Mag::pow2(-500)).collect();
        let (mut work, mut merged) = (Frame::zero(dim), error.clone());
        let factors = (up(total.sqrt()), |i: usize| up((total / weight(i)).sqrt()));
        error.merge_with(factors, &units, &mut work, &mut merged, interrupt)?;
        matrix.clear();
        residual.clear();
        for (i, &kept) in kept.iter().enumerate() {
            let unit = ExtFloat::from_parts(1.0, merged.frame.exponents[i]).to_f64();
            matrix.extend(merged.frame.row(i).iter().map(|entry| entry * unit));
            residual.push(up((merged.residual[i] + kept).to_f64()));
        }
        Ok(())
    }
}
