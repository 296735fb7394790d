//! Guessing an equilibrium, and the units and the Lyapunov function of a trapping region about it.

use crate::number::{ExtFloat, Mag};
use crate::proof::{Decay, TrappingRegion, field_at};
use crate::series::{Circuit, Interrupt, Interrupted, MAX_SCALE};
use crate::solve::control::Matrix;
use rug::Float;

/// Balancing takes at most `SWEEPS` rounds, and is worth another try if it changes a unit by `2^IMBALANCE`.
const SWEEPS: usize = 32;
const IMBALANCE: i64 = 3;

/// The units of a trapping region, which follow the run's own.
pub struct Units<'a> {
    pub circuit: &'a Circuit,
    pub units: Vec<i64>,
    pub step: ExtFloat,
}

impl Units<'_> {
    pub fn region<'a>(&'a self, centre: &'a [Float], root: &'a [f64]) -> TrappingRegion<'a> {
        TrappingRegion { circuit: self.circuit, valid_within: None, centre, units: &self.units, step: self.step, root }
    }

    fn jacobian(&self, centre: &[Float], interrupt: &mut impl Interrupt) -> Result<Matrix, Interrupted> {
        let entries = self.region(centre, &[]).jacobian(Mag::ZERO, interrupt)?;
        let entry = |i: usize, j: usize| {
            entries.as_ref().map_or(f64::NAN, |entries| entries[i * centre.len() + j].guess().to_f64())
        };
        Ok(Matrix::new(centre.len(), entry))
    }

    /// The `root` of a region that holds all within `distances` of `centre`, and what is proved of it.
    pub fn trap(
        &self,
        centre: &[Float],
        distances: &[Mag],
        interrupt: &mut impl Interrupt,
    ) -> Result<Option<(Matrix, Decay)>, Interrupted> {
        let Some(root) = self.jacobian(centre, interrupt)?.lyapunov_root(interrupt)? else { return Ok(None) };
        let decay = self.region(centre, &root.entries).prove(distances, interrupt)?;
        Ok(decay.map(|decay| (root, decay)))
    }

    /// Changes the units so that each row of the Jacobian is about as large as its column, and tells whether they
    /// changed much. An error along a line of equilibria never decays, and so says nothing of the units across it.
    pub fn balance(&mut self, centre: &[Float], interrupt: &mut impl Interrupt) -> Result<bool, Interrupted> {
        let (a, dim) = (self.jacobian(centre, interrupt)?, centre.len());
        let mut scales = vec![1.0; dim];
        for i in (0..SWEEPS).flat_map(|_| 0..dim) {
            interrupt.poll(dim)?;
            let others = || (0..dim).filter(|&j| j != i);
            let row: f64 = others().map(|j| a[(i, j)].abs() * scales[j]).sum();
            let column: f64 = others().map(|j| a[(j, i)].abs() / scales[j]).sum();
            if (row / column).is_normal() {
                scales[i] = (row / column).sqrt();
            }
        }
        let shifts = || scales.iter().map(|scale: &f64| scale.log2().round() as i64);
        self.units.iter_mut().zip(shifts()).for_each(|(unit, shift)| *unit += shift);
        Ok(shifts().any(|shift| shift.abs() >= IMBALANCE))
    }

    /// Moves `centre` towards an equilibrium by Newton's method, for as long as that gains, or until
    /// it has gained the bits that `centre` has. False if it does not converge.
    pub fn refine(&self, centre: &mut [Float], interrupt: &mut impl Interrupt) -> Result<bool, Interrupted> {
        let (dim, bits) = (centre.len(), centre[0].prec());
        let (mut first, mut last) = (f64::NEG_INFINITY, f64::INFINITY);
        let mut inverse = Matrix::new(0, |_, _| 0.0);
        loop {
            // The Jacobian stops changing once the corrections are below the precision of doubles.
            if last > first - 60.0 {
                inverse = self.jacobian(centre, interrupt)?.inverse(interrupt)?;
            }
            let field = field_at(self.circuit, centre).filter(|_| inverse.total().is_finite());
            let Some(field) = field else { return Ok(false) };
            let residual = |j: usize| (ExtFloat::from_float(&field[j].mid) * self.step).shift(-self.units[j]);
            let correction =
                |i| (0..dim).fold(ExtFloat::ZERO, |sum, j| sum + ExtFloat::new(inverse[(i, j)]) * residual(j));
            let corrections: Vec<ExtFloat> = (0..dim).map(correction).collect();
            let size = corrections.iter().map(|x| x.log2()).fold(f64::NEG_INFINITY, f64::max);
            if size > last - 1.5 || size <= first - f64::from(bits) {
                return Ok(true);
            }
            (first, last) = (first.max(size), size);
            for ((x, correction), &unit) in centre.iter_mut().zip(corrections).zip(&self.units) {
                let correction = correction.shift(unit);
                if correction.exponent().abs() > 2 * MAX_SCALE {
                    return Ok(false);
                }
                *x -= correction.to_float();
            }
            interrupt.poll(self.circuit.nodes() * (256 + (bits as usize / 64).pow(2)))?;
        }
    }
}
