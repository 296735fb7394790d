//! A box of uncertain inputs, carried through the product of the steps' Jacobians.
//!
//! It is never merged with the other errors, so it does not wrap.

use super::{AnySet, ErrorSet, LinearPart, LinearStep, SetKind};
use crate::number::{Ball, BallF64, ExtFloat, Mag};
use crate::proof::step::{Frame, Lipschitz, Refusal, Variational, roundings};
use crate::series::{Circuit, Interrupt};

/// Moving the box in doubles adds about `2^-RESIDUE_BITS` of its size to the other errors.
const RESIDUE_BITS: i64 = 44;

/// For each variable, the entries of its row that are not zero, by column.
pub type Rows = [Vec<(usize, ExtFloat)>];

/// The set `{frame · b : |b|∞ <= 1}`, where `b` is the same at all times, plus a set for all other errors.
#[derive(Debug)]
pub struct InitialBox {
    variational: Variational,
    pub(super) frame: Frame,
    pub(super) start: Frame,
    moved: Frame,
    inner: AnySet,
    /// Bounds the inner set.
    others: Vec<Mag>,
    /// Within a step, at least `others`, and of the size that the step may give them.
    pub(super) inner_bounds: Vec<Mag>,
}

/// Covers the entries of a row that underflow when they are put in its unit.
fn underflow(frame: &Frame, i: usize) -> Mag {
    Mag::count(frame.width).shift(frame.exponents[i] - 700)
}

/// Bounds the sum of the sizes in row `i`, which is how far the box reaches in variable `i`.
fn extent(frame: &Frame, i: usize) -> Mag {
    let sum = Mag::new(frame.row(i).iter().map(|entry| entry.abs()).sum());
    (sum + sum * roundings(frame.width)).shift(frame.exponents[i])
}

/// The inner ball of a value `g·b + e`, given an enclosure `linear` of `Σ |g_k|` and an `outer` ball that holds `g·b + e`
/// for every `b` beside every `e`.
///
/// Then `e` is within `radius - Σ |g_k|` of the midpoint. At `b = ±sign(g)` the value is `Σ |g_k|` to either side of `e`,
/// and it is continuous in `b`.
pub fn inner_ball(outer: &Ball, linear: BallF64) -> Option<Ball> {
    // One that is far below the radius may be too small for a rational.
    if linear.mag().shift(2) <= Mag::of(outer.exact_radius()) {
        return None;
    }
    let [least, _] = linear.ends();
    let radius = (least << 1_u32) - outer.exact_radius();
    (radius >= 0).then(|| Ball::new(outer.exact_mid().clone(), radius))
}

impl InitialBox {
    /// As [`AnySet::new`]. The inner set also gets what the frame cannot hold.
    pub(super) fn new(circuit: &Circuit, kind: SetKind, rows: &Rows, radii: &mut [Mag]) -> Self {
        let columns = rows.iter().flatten().map(|entry| entry.0 + 1).max().unwrap_or(1);
        let mut frame = Frame::with_columns(rows.len(), columns);
        for (i, row) in rows.iter().enumerate().filter(|(_, row)| !row.is_empty()) {
            let exponent = row.iter().map(|entry| Mag::exactly(entry.1)).sum::<Mag>().exponent();
            row.iter().for_each(|&(column, entry)| frame.row_mut(i)[column] = entry.shift(-exponent).to_f64());
            frame.exponents[i] = exponent;
            radii[i] += underflow(&frame, i);
        }
        let (start, moved, others, inner_bounds) = (frame.clone(), frame.clone(), radii.to_vec(), radii.to_vec());
        let inner = AnySet::new(circuit, kind, &[], radii);
        let mut set = Self { variational: Variational::new(circuit), frame, start, moved, inner, others, inner_bounds };
        set.add_extent(radii);
        set
    }

    /// Bounds the box, and all other errors, in variable `i`.
    pub fn radii(&self, i: usize) -> (Mag, Mag) {
        (extent(&self.frame, i), self.others[i])
    }

    /// Encloses the sum of the sizes in row `i`, for an [`inner_ball`].
    pub fn linear_radius(&self, i: usize) -> BallF64 {
        let sizes = self.frame.row(i).iter().map(|entry| BallF64::point(ExtFloat::new(entry.abs())));
        sizes.fold(BallF64::ZERO, |sum, size| sum + size).shift(self.frame.exponents[i])
    }

    /// Makes `start` the frame, in the units of `inner_bounds`.
    pub(super) fn rescale(&mut self) {
        for (i, unit) in self.inner_bounds.iter().enumerate() {
            let shift = self.frame.exponents[i] - unit.exponent();
            for (slot, &entry) in self.start.row_mut(i).iter_mut().zip(self.frame.row(i)) {
                *slot = ExtFloat::new(entry).shift(shift).to_f64();
            }
            self.start.exponents[i] = unit.exponent();
        }
    }

    /// Adds the image of the box to `linear`. Each row is bounded by the sum of its sizes, which is right for a box.
    pub(super) fn add_to(&self, linear: &mut LinearPart) {
        for (i, (bound, forcing)) in linear.bound.iter_mut().zip(&mut linear.forcing).enumerate() {
            *bound += self.variational.bound[i];
            *forcing += self.variational.error[i] + underflow(&self.start, i);
        }
    }

    /// Takes `radii` as the bounds on the inner set, and adds the box to them.
    fn add_extent(&mut self, radii: &mut [Mag]) {
        self.others.copy_from_slice(radii);
        radii.iter_mut().enumerate().for_each(|(i, radius)| *radius += extent(&self.frame, i));
    }
}

impl ErrorSet for InitialBox {
    fn propagate(
        &mut self,
        step: LinearStep,
        lipschitz: &mut Lipschitz,
        linear: &mut LinearPart,
        interrupt: &mut impl Interrupt,
    ) -> Result<(), Refusal> {
        // A row's unit covers what flows into it within the step. The defect keeps it positive.
        for (i, unit) in self.inner_bounds.iter_mut().enumerate() {
            *unit = extent(&self.frame, i) + step.measured.defect.bounds[i];
        }
        if !lipschitz.flow(step.measured.field(), step.effort.rate, &mut self.inner_bounds) {
            return Err(Refusal::TooLong);
        }
        self.rescale();
        lipschitz.apply(step.measured.field(), &self.inner_bounds);
        self.variational.prepare(step.measured, step.effort.terms, &self.start, &lipschitz.linear);
        self.inner_bounds
            .iter_mut()
            .zip(&self.others)
            .for_each(|(unit, &other)| *unit = other + unit.shift(-RESIDUE_BITS));
        step.measured.series.simd().vectorise(
            #[inline(always)]
            || self.variational.advance(step.measured, &self.start, step.at, &mut self.moved, interrupt),
        )?;
        self.inner.propagate(LinearStep { radii: &self.inner_bounds, ..step }, lipschitz, linear, interrupt)?;
        self.add_to(linear);
        Ok(())
    }

    fn accept(&mut self, residual: &[Mag], radii: &mut [Mag]) {
        self.inner.accept(residual, radii);
        std::mem::swap(&mut self.frame, &mut self.moved);
        self.add_extent(radii);
    }

    fn widen(&mut self, errors: &[Mag]) {
        self.inner.widen(errors);
        self.others.iter_mut().zip(errors).for_each(|(other, &error)| *other += error);
    }

    fn adopt(&mut self, circuit: &Circuit) {
        self.variational = Variational::new(circuit);
        self.inner.adopt(circuit);
    }
}
