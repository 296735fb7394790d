//! Reading doubles from the steps of dense output, quickly for times that come in order.

use super::dense::{Dense, ShortStep};
use crate::solve::api::Row;
use rug::Rational;

#[derive(Debug)]
pub struct Cursor {
    /// The row at the start, where the constant variables stay.
    initial: [Vec<f64>; 2],
    /// That of the last time.
    step: Option<ShortStep>,
}

impl Cursor {
    /// Overwrites the row.
    pub fn new(dense: &Dense, row: &mut Row) -> Self {
        row.round(dense.initial());
        Self { initial: [row.mid.clone(), row.radius.clone()], step: None }
    }

    /// Encloses the state at `t` in the row, and tells whether that meets the tolerance. If not, the row means nothing.
    /// `gone` gives the time gone at `t`.
    pub fn read(&mut self, dense: &Dense, t: f64, gone: impl FnOnce() -> Rational, row: &mut Row) -> bool {
        let argument = |step: &Option<ShortStep>| step.as_ref()?.times.argument(t);
        let s = argument(&self.step).or_else(|| {
            self.step = dense.short_step(&gone(), row.mid.len());
            argument(&self.step)
        });
        let Some((s, curves)) = s.zip(self.step.as_ref().and_then(|step| step.curves.as_ref())) else { return false };
        row.mid.copy_from_slice(&self.initial[0]);
        row.radius.copy_from_slice(&self.initial[1]);
        curves.iter().for_each(|(i, curve)| (row.mid[*i], row.radius[*i]) = curve.at(s));
        row.passes()
    }
}
