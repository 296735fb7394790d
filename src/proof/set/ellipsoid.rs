//! The error carried as an ellipsoid, which a linear map takes to another without the wrapping effect.

use super::{ErrorSet, LinearPart, LinearStep};
use crate::number::{ExtFloat, Mag, pow2};
use crate::proof::step::{Frame, Lipschitz, Refusal, Variational, dot, roundings};
use crate::series::{Circuit, Interrupt, Interrupted};

/// Where the error that flows into a row is `2^INFLOW_BITS` times its own, as when the terms of its equation cancel,
/// the row gets a larger unit. The solution of the variational equation would otherwise outgrow its range.
const INFLOW_BITS: i64 = 16;

/// Caps the weight of the old ellipsoid against the new box in a merge. With more, the rounding of the frame
/// would build up on a shearing flow faster than the merges widen it.
const MAX_PARTS: f64 = pow2(20);

/// Rows whose squares add up to less than this are not reflected, so nothing that matters underflows.
const NEGLIGIBLE: f64 = pow2(-400);

/// An ellipsoid plus a box. Before each step the box is merged into the ellipsoid.
#[derive(Debug)]
pub struct EllipsoidSet {
    variational: Variational,
    set: Ellipsoid,
    merged: Ellipsoid,
    image: Frame,
    steps: u64,
}

impl EllipsoidSet {
    pub fn new(circuit: &Circuit, radii: &[Mag]) -> Self {
        let set = Ellipsoid::from_box(radii);
        Self { variational: Variational::new(circuit), merged: set.clone(), image: set.frame.clone(), set, steps: 0 }
    }
}

impl ErrorSet for EllipsoidSet {
    fn propagate(
        &mut self,
        step: LinearStep,
        lipschitz: &mut Lipschitz,
        linear: &mut LinearPart,
        interrupt: &mut impl Interrupt,
    ) -> Result<(), Refusal> {
        let (Self { variational, set, merged, image, steps }, field) = (self, step.measured.field());
        step.measured.series.simd().vectorise(
            #[inline(always)]
            || {
                let units = &mut linear.bound[..];
                step.positive_radii(units);
                let inflow = lipschitz.apply(field, units).iter();
                if inflow.zip(&*units).any(|(&inflow, unit)| inflow > unit.shift(INFLOW_BITS)) {
                    // Larger units will do, whether or not the search ends.
                    lipschitz.flow(field, step.effort.rate, units);
                    lipschitz.apply(field, units);
                }
                set.merge(*steps, units, image, merged, interrupt)?;
                variational.prepare(step.measured, step.effort.terms, &merged.frame, &lipschitz.linear);
                variational.advance(step.measured, &merged.frame, step.at, image, interrupt)?;
                linear.bound.copy_from_slice(&variational.bound);
                for (i, forcing) in linear.forcing.iter_mut().enumerate() {
                    *forcing = merged.residual[i] + variational.error[i];
                }
                Ok(())
            },
        )
    }

    fn accept(&mut self, residual: &[Mag], radii: &mut [Mag]) {
        std::mem::swap(&mut self.set.frame, &mut self.image);
        self.set.residual.copy_from_slice(residual);
        self.steps += 1;
        radii.iter_mut().enumerate().for_each(|(i, radius)| *radius = self.set.radius(i));
    }

    fn widen(&mut self, errors: &[Mag]) {
        self.set.residual.iter_mut().zip(errors).for_each(|(residual, &error)| *residual += error);
    }

    fn adopt(&mut self, circuit: &Circuit) {
        self.variational = Variational::new(circuit);
    }
}

/// The set `{frame · b : |b|₂ <= 1} + {v : |v[i]| <= residual[i]}`.
#[derive(Clone, Debug)]
pub struct Ellipsoid {
    pub frame: Frame,
    pub residual: Vec<Mag>,
}

impl Ellipsoid {
    pub fn from_box(radii: &[Mag]) -> Self {
        let mut frame = Frame::zero(radii.len());
        for (exponent, radius) in frame.exponents.iter_mut().zip(radii) {
            // The length of an empty row counts as a little more than zero.
            *exponent = if radius.is_zero() { i64::MIN / 8 } else { radius.exponent() };
        }
        Self { frame, residual: radii.to_vec() }
    }

    /// Bounds component `i`.
    #[inline(always)]
    pub fn radius(&self, i: usize) -> Mag {
        self.frame.length(i) + self.residual[i]
    }

    /// Makes `merged` a set that holds this one, and whose residual is mere rounding. The old frame
    /// stands for `parts` errors; `units` are positive, at least the radii, and scale the rows.
    ///
    /// With `1/a² + 1/b² <= 1`, the set lies in the ellipsoid of `[a·frame | b·√d·diag(residual)]`.
    /// Reflections, which map the unit ball to itself, then empty the left half.
    #[inline(always)]
    pub fn merge(
        &self,
        parts: u64,
        units: &[Mag],
        work: &mut Frame,
        merged: &mut Self,
        interrupt: &mut impl Interrupt,
    ) -> Result<(), Interrupted> {
        let dim = self.residual.len();
        let parts = (parts as f64).clamp(pow2(-4), MAX_PARTS);
        let root = |square: f64| square.sqrt() * (1.0 + pow2(-50));
        let (a, b) = (root(1.0 + 1.0 / parts), root((1.0 + parts) * dim as f64));
        self.merge_with((a, |_| b), units, work, merged, interrupt)
    }

    /// The same for `[a·frame | diag(b(i)·residual[i])]`, with `1/a² + Σ 1/b(i)² <= 1`.
    #[inline(always)]
    pub fn merge_with(
        &self,
        (a, b): (f64, impl Fn(usize) -> f64),
        units: &[Mag],
        work: &mut Frame,
        merged: &mut Self,
        interrupt: &mut impl Interrupt,
    ) -> Result<(), Interrupted> {
        let dim = self.residual.len();
        // Each reflection errs by `4·(d + 1) + 12` roundings of the length of a row.
        let slip = roundings(dim * (4 * dim + 16) + 2);
        merged.frame.entries.fill(0.0);
        for (i, unit) in units.iter().enumerate() {
            let exponent = unit.exponent();
            let factor = ExtFloat::from_parts(a, self.frame.exponents[i] - exponent).to_f64();
            for (slot, entry) in work.row_mut(i).iter_mut().zip(self.frame.row(i)) {
                *slot = factor * entry;
            }
            let corner = Mag::new(b(i)) * self.residual[i];
            merged.frame.row_mut(i)[i] = corner.shift(-exponent).to_f64();
            merged.frame.exponents[i] = exponent;
            work.exponents[i] = exponent;
            let underflow = Mag::pow2(exponent - 300);
            merged.residual[i] = slip * (work.length(i) + corner) + underflow;
        }
        for i in 0..dim {
            reflect(work, &mut merged.frame, i);
            merged.residual[i] += work.length(i);
            interrupt.poll(dim * dim)?;
        }
        Ok(())
    }
}

/// Applies to the rows from `pivot` on the reflection that moves the pivot's row of `work` into
/// column `pivot` of `frame`. What rounding leaves of that row stays in `work`.
#[inline(always)]
fn reflect(work: &mut Frame, frame: &mut Frame, pivot: usize) {
    let width = work.width;
    let (row, below) = work.entries[pivot * width..].split_at_mut(width);
    let (squares, corner) = (dot(row, row), frame.row(pivot)[pivot]);
    if squares < NEGLIGIBLE {
        return;
    }
    // The vector of the reflection is `(head, row)`.
    let head = corner + (squares + corner * corner).sqrt();
    let beta = 2.0 / (squares + head * head);
    for (i, other) in (pivot + 1..).zip(below.chunks_exact_mut(width)) {
        let share = beta * dot(other, row);
        frame.row_mut(i)[pivot] = -share * head;
        for (entry, v) in other.iter_mut().zip(&*row) {
            *entry -= share * v;
        }
    }
    let share = beta * (squares + corner * head);
    frame.row_mut(pivot)[pivot] = corner - share * head;
    row.iter_mut().for_each(|entry| *entry -= share * *entry);
}
