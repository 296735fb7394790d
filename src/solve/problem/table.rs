//! The times of a solve in doubles, and the rows that are filled.

use crate::Error;
use crate::solve::api::{Row, WriteRow, all_finite};

/// Rows are written in order, once each, and only when they meet the tolerance. So they outlive the attempt that
/// proved them, and a later one begins where it left off.
pub struct Table<'a> {
    pub times: &'a [f64],
    pub done: usize,
    /// The next to be written.
    pub row: Row,
    /// Why that one never can be.
    pub refusal: Option<Error>,
    t0: f64,
    y0: &'a [f64],
    write: Box<WriteRow<'a>>,
}

impl<'a> Table<'a> {
    /// Checks that the times lead away from `t0`. A message counts them from `base`.
    pub fn new(
        (t0, y0): (f64, &'a [f64]),
        (times, base): (&'a [f64], usize),
        row: Row,
        write: Box<WriteRow<'a>>,
    ) -> Result<Self, Error> {
        all_finite(times, "times", base)?;
        let is_backward = times.iter().find(|&&t| t != t0).is_some_and(|&t| t < t0);
        let turns = |pair: &[f64]| if is_backward { pair[1] > pair[0] } else { pair[1] < pair[0] };
        if let Some(k) = times.windows(2).position(turns) {
            let ([before, t], [first, second]) = ([times[k], times[k + 1]], [base + k, base + k + 1]);
            return Err(Error::InvalidArgument(format!(
                "times[{second}] is {t:?}, after times[{first}] = {before:?}: \
                 give times that lead away from t0 = {t0:?} in order"
            )));
        }
        Ok(Self { times, done: 0, row, refusal: None, t0, y0, write })
    }

    /// Writes the row.
    pub fn push(&mut self) {
        (self.write)(self.done, &self.row.mid, &self.row.radius);
        self.done += 1;
    }

    /// Writes the initial values for the times that are `t0`, or for all if nothing moves.
    pub fn push_start(&mut self, is_constant: bool) {
        while self.times.get(self.done).is_some_and(|&t| is_constant || t == self.t0) {
            self.row.mid.copy_from_slice(self.y0);
            self.row.radius.fill(0.0);
            self.push();
        }
    }
}
