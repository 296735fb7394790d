//! Reading many times from dense output, in doubles. Those have no inner balls, so an excess plays no part.

use super::{Readback, judge};
use crate::Error;
use crate::number::Ball;
use crate::solve::api::{Options, Outcome, Row, Stopped, Verdict, WriteRow, all_finite, exact, out_of_range};
use crate::solve::driver;
use crate::solve::output::{Cursor, Dense};
use crate::solve::problem::Table;
use crate::system::Constant;
use rug::Rational;
use std::fmt::Display;

/// The times of a grid are sorted `SORTED` at a time, so that those of one step are read together.
const SORTED: usize = 1 << 18;
/// Reading `MANY` times for each variable from the matrices of a squaring costs far more than making them again.
const MANY: usize = 32;

impl Readback {
    pub(super) fn write_grid(&self, times: &[f64], write: &mut WriteRow) -> Result<Option<Stopped>, Error> {
        all_finite(times, "times", self.original.options.index_base)?;
        let place = |k: usize| format!("times[{}] is {:?}", k + self.original.options.index_base, times[k]);
        let by_time = |a: &usize, b: &usize| times[*a].total_cmp(&times[*b]);
        for k in [(0..times.len()).min_by(by_time), (0..times.len()).max_by(by_time)].into_iter().flatten() {
            self.times.locate(&Ball::exact(exact(times[k])), &place(k))?;
        }
        let (mut row, is_backward) = (Row::new(self.dim, &self.tolerance), self.times.span.is_backward());
        let mut cursor = self.dense.as_deref().map(|dense| (dense, Cursor::new(dense, &mut row)));
        // The first time that is refused, or else the first that is too wide.
        let mut trouble: Option<(usize, Result<Stopped, Error>)> = None;
        let mut order = Vec::new();
        for first in (0..times.len()).step_by(SORTED) {
            order.clear();
            order.extend((first..times.len()).take(SORTED));
            order.sort_unstable_by(|a, b| if is_backward { by_time(b, a) } else { by_time(a, b) });
            let mut is_at_rest = false;
            for &k in &order[self.solve_again(times, &order, write)..] {
                let (t, gone) = (times[k], || self.times.span.gone(&Ball::exact(exact(times[k]))));
                if !is_at_rest && !cursor.as_mut().is_some_and(|(dense, cursor)| cursor.read(dense, t, gone, &mut row))
                {
                    match self.row_at(t, &place(k), &mut row).transpose() {
                        None => is_at_rest = self.is_at_rest(&gone()),
                        Some(new) if trouble.as_ref().is_none_or(|old| (new.is_ok(), k) < (old.1.is_ok(), old.0)) => {
                            trouble = Some((k, new));
                        }
                        Some(_) => {}
                    }
                }
                write(k, &row.mid, &row.radius);
            }
        }
        trouble.map(|trouble| trouble.1).transpose()
    }

    /// Many times of a squared span may take less work as a solve in doubles, which steps where that is cheaper. Returns
    /// how many it has written, of the times with these numbers, which lead away from `t0`.
    fn solve_again(&self, times: &[f64], order: &[usize], write: &mut WriteRow) -> usize {
        let is_worth_it = order.len() >= MANY * self.dim && self.times.span.t0.exact_radius().is_zero();
        if !is_worth_it || !self.is_squared() {
            return 0;
        }
        let times: Vec<f64> = order.iter().map(|&k| times[k]).collect();
        let options = Options { dense: true, jacobian: false, ..self.original.options.clone() };
        let (mut monitor, row) = (self.original.monitor(&options), Row::new(self.dim, &self.tolerance));
        let tolerance = row.tolerance_of_balls();
        monitor.table = Some(Table::new(&times, None, row, Box::new(|k, mid, radius| write(order[k], mid, radius))));
        // However it ends, the rows that it has written stand, and the others are read one by one.
        let problem = self.original.problem(Constant::Rational(exact(times[times.len() - 1])), &tolerance);
        _ = problem.and_then(|problem| driver::solve(&problem, &mut monitor));
        monitor.table.map_or(0, |table| table.done)
    }

    /// Encloses the state at `t` in the row, with infinite radii where nothing else does. Tells why if it is too wide.
    fn row_at(&self, t: f64, place: &dyn Display, row: &mut Row) -> Result<Option<Stopped>, Error> {
        row.mid.fill(0.0);
        row.radius.fill(f64::INFINITY);
        let tolerance = self.tolerance.clone().with_excess(None);
        let (state, stopped) = match self.state_at(&Constant::Rational(exact(t)), place, &tolerance)? {
            Outcome::Done(state) | Outcome::Event(state) => (state, None),
            Outcome::Stopped(stopped) => (stopped.last().clone(), Some(stopped)),
        };
        if state.arrived() && !row.round(state.values()) {
            return Err(out_of_range(state.values(), t));
        }
        Ok((!row.passes()).then(|| stopped.unwrap_or_else(|| judge::too_wide(&tolerance, Verdict::Short(0.0), state))))
    }

    /// Whether the state at this time gone is one that holds at all later times.
    fn is_at_rest(&self, gone: &Rational) -> bool {
        let is_in_region = |dense: &Dense| dense.region(gone, self.times.span.t0.exact_radius()).is_some();
        self.is_constant || self.dense.as_deref().is_some_and(is_in_region)
    }
}
