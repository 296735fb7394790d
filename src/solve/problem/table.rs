//! The times of a solve in doubles, and the rows that are filled.

use crate::Error;
use crate::solve::api::{Row, WriteRow};

/// Rows are written in order, once each, and only when they meet the tolerance. So they outlive the attempt that
/// proved them, and a later one begins where it left off.
pub struct Table<'a> {
    pub times: &'a [f64],
    pub done: usize,
    /// The next to be written.
    pub row: Row,
    /// Why that one never can be.
    pub refusal: Option<Error>,
    /// `t0` and `y0`, if they are doubles.
    start: Option<(f64, &'a [f64])>,
    write: Box<WriteRow<'a>>,
}

impl<'a> Table<'a> {
    /// The times must lead away from `t0` in order.
    pub fn new(times: &'a [f64], start: Option<(f64, &'a [f64])>, row: Row, write: Box<WriteRow<'a>>) -> Self {
        Self { times, done: 0, row, refusal: None, start, write }
    }

    /// Writes the row.
    pub fn push(&mut self) {
        (self.write)(self.done, &self.row.mid, &self.row.radius);
        self.done += 1;
    }

    /// Writes the initial values for the times that are `t0`, or for all if nothing moves.
    pub fn push_start(&mut self, is_constant: bool) {
        let Some((t0, y0)) = self.start else { return };
        while self.times.get(self.done).is_some_and(|&t| is_constant || t == t0) {
            self.row.mid.copy_from_slice(y0);
            self.row.radius.fill(0.0);
            self.push();
        }
    }
}
