//! Reading a time back from the dense output of a run.

use crate::number::{AffineForm, Ball, ExtFloat, approximate};
use crate::proof::TimeSpan;
use crate::solve::api::{
    DenseOutput, Options, Outcome, Reason, Row, Solution, Stopped, Tolerance, Verdict, WriteRow, all_finite, exact,
    out_of_range,
};
use crate::solve::output::{Cursor, Dense};
use crate::solve::problem::{Monitor, Problem, Table};
use crate::system::{Constant, excerpt, with_extra_bits};
use crate::{Error, System};
use rug::Rational;
use std::fmt::Display;

/// A real time is worked out to `TIME_BITS` beyond those of the tolerance and the values.
const TIME_BITS: f64 = 256.0;
/// The times of a grid are sorted `SORTED` at a time, so that those of one step are read together.
const SORTED: usize = 1 << 18;
/// Reading `MANY` times for each variable from the matrices of a squaring costs far more than making them again.
const MANY: usize = 32;

/// The problem of a run, to be solved to another time.
#[derive(Debug)]
struct Original {
    system: System,
    /// `y0` and `t0`.
    given: Vec<Constant>,
    options: Options,
    /// The part of the memory limit that the dense output has taken.
    kept: usize,
}

#[derive(Debug)]
pub struct Readback {
    /// From `t0` to the last state of the run.
    span: TimeSpan,
    steps: u64,
    dim: usize,
    index_base: usize,
    tolerance: Tolerance,
    /// Whether the run has shown that nothing moves.
    is_constant: bool,
    /// None if nothing moves, or the run stopped before its first step.
    dense: Option<Box<Dense>>,
    /// For those runs, and for one that squared: its matrices do not show where a variable comes so near
    /// zero that a relative tolerance needs more bits.
    original: Option<Original>,
}

impl DenseOutput for Readback {
    fn at(&self, t: &str) -> Result<Outcome, Error> {
        self.state_at(&Constant::read("t", t)?, &format_args!("t is \"{}\"", excerpt(t)))
    }

    fn range(&self, _: &str, _: &str, _: &str) -> Result<Outcome, Error> {
        Err(Error::Unsupported("this dense output gives no ranges".to_owned()))
    }

    fn grid(&self, times: &[f64], write: &mut WriteRow) -> Result<Option<Stopped>, Error> {
        all_finite(times, "times", self.index_base)?;
        let place = |k: usize| format!("times[{}] is {:?}", k + self.index_base, times[k]);
        let by_time = |a: &usize, b: &usize| times[*a].total_cmp(&times[*b]);
        for k in [(0..times.len()).min_by(by_time), (0..times.len()).max_by(by_time)].into_iter().flatten() {
            self.locate(&Ball::exact(exact(times[k])), &place(k))?;
        }
        let (mut row, is_backward) = (Row::new(self.dim, &self.tolerance), self.span.is_backward());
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
                let (t, gone) = (times[k], || self.span.gone(&Ball::exact(exact(times[k]))));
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
}

impl Original {
    fn solve(&self, t: &Constant, tolerance: &Tolerance) -> Result<Outcome, Error> {
        self.solve_under(t, tolerance, &mut Monitor::new(&self.options))
    }

    fn solve_under(&self, t: &Constant, tolerance: &Tolerance, monitor: &mut Monitor) -> Result<Outcome, Error> {
        monitor.inherit(self.kept);
        let given = self.given.iter().cloned().chain([t.clone()]).collect();
        super::solve(&Problem::new(&self.system, given, tolerance.clone())?, monitor)
    }
}

impl Readback {
    /// For a run that ended at `last`, and whose dense output takes `kept` bytes.
    pub fn new(
        problem: &Problem,
        options: &Options,
        (dense, kept): (Option<Box<Dense>>, usize),
        last: &Solution,
    ) -> Self {
        // A run that moves has dense output, if only an empty one.
        let is_constant = last.arrived() && dense.is_none();
        let (dim, dense) = (problem.system.dim(), dense.filter(|dense| !dense.is_empty()));
        let original = dense.as_ref().is_none_or(|dense| dense.is_squared()).then(|| {
            // The callback is the caller's only for the time of its call.
            let options = Options { dense: false, events: Vec::new(), progress: None, ..options.clone() };
            Original { system: problem.system.clone(), given: problem.given[..=dim].to_vec(), options, kept }
        });
        let t0 = dense.as_ref().map_or(&problem.span.t0, |dense| &dense.t0).clone();
        let span = TimeSpan { t0, t: last.time().clone() };
        let tolerance = problem.tolerance.clone();
        Self { span, steps: last.steps(), dim, index_base: options.index_base, tolerance, is_constant, dense, original }
    }

    /// The time gone at the point of the run that is nearest to `time`, and how far from that the true one may be.
    /// A message opens with `place`.
    fn locate(&self, time: &Ball, place: &dyn Display) -> Result<[Rational; 2], Error> {
        let span = &self.span;
        let (gone, uncertainty) = (span.gone(time), Rational::from(time.exact_radius() + span.t0.exact_radius()));
        let nearest = gone.clone().min(span.length()).max(Rational::new());
        let outside = (&gone - nearest.clone()).abs();
        if outside > Rational::from(&uncertainty + if gone > 0 { span.t.exact_radius() } else { Rational::ZERO }) {
            let [from, to] = [&span.t0, &span.t].map(|time| approximate(time.exact_mid(), 20));
            let by = approximate(&outside, 3);
            return Err(Error::InvalidArgument(format!(
                "{place}: the run went from {from} to {to}, and t lies {by} outside: ask for a time between them"
            )));
        }
        Ok([nearest, uncertainty + outside])
    }

    fn state_at(&self, t: &Constant, place: &dyn Display) -> Result<Outcome, Error> {
        let time = self.enclose(t)?;
        let [gone, uncertainty] = self.locate(&time, place)?;
        let solve = |original: &Original| original.solve(t, &self.tolerance);
        let Some(dense) = &self.dense else { return solve(self.original.as_ref().expect("nothing was kept")) };
        let too_uncertain = || Error::InvalidArgument(format!("{place}: too uncertain to bound the state; narrow it"));
        let values = dense.at(&gone, &uncertainty, &self.tolerance).ok_or_else(too_uncertain);
        let read = values.map(|values| self.judged(Solution::arrival(time, values, self.steps)));
        let original = self.original.as_ref().filter(|_| !matches!(read, Ok(Outcome::Done(_))));
        original.map(solve).filter(|solved| matches!(solved, Ok(Outcome::Done(_)))).unwrap_or(read)
    }

    /// Many times of a squared span may take less work as a solve in doubles, which steps where that is cheaper. Returns
    /// how many it has written, of the times with these numbers, which lead away from `t0`.
    fn solve_again(&self, times: &[f64], order: &[usize], write: &mut WriteRow) -> usize {
        let is_worth_it = order.len() >= MANY * self.dim && self.span.t0.exact_radius().is_zero();
        let Some(original) = self.original.as_ref().filter(|_| is_worth_it && self.dense.is_some()) else { return 0 };
        let times: Vec<f64> = order.iter().map(|&k| times[k]).collect();
        let options = Options { dense: true, jacobian: false, ..original.options.clone() };
        let (mut monitor, row) = (Monitor::new(&options), Row::new(self.dim, &self.tolerance));
        let tolerance = row.tolerance_of_balls();
        monitor.table = Some(Table::new(&times, None, row, Box::new(|k, mid, radius| write(order[k], mid, radius))));
        // However it ends, the rows that it has written stand, and the others are read one by one.
        _ = original.solve_under(&Constant::Rational(exact(times[times.len() - 1])), &tolerance, &mut monitor);
        monitor.table.map_or(0, |table| table.done)
    }

    /// Encloses the state at `t` in the row, with infinite radii where nothing else does. Tells why if it is too wide.
    fn row_at(&self, t: f64, place: &dyn Display, row: &mut Row) -> Result<Option<Stopped>, Error> {
        row.mid.fill(0.0);
        row.radius.fill(f64::INFINITY);
        let (state, stopped) = match self.state_at(&Constant::Rational(exact(t)), place)? {
            Outcome::Done(state) | Outcome::Event(state) => (state, None),
            Outcome::Stopped(stopped) => (stopped.last().clone(), Some(stopped)),
        };
        if state.arrived() && !row.round(state.values()) {
            return Err(out_of_range(state.values(), t));
        }
        Ok((!row.passes()).then(|| stopped.unwrap_or_else(|| self.too_wide(Verdict::Short(0.0), state))))
    }

    /// Whether the state at this time gone is one that holds at all later times.
    fn is_at_rest(&self, gone: &Rational) -> bool {
        let is_in_region = |dense: &Dense| dense.region(gone, self.span.t0.exact_radius()).is_some();
        self.is_constant || self.dense.as_deref().is_some_and(is_in_region)
    }

    /// A ball about a time, whose rounding is far too small to matter.
    fn enclose(&self, constant: &Constant) -> Result<Ball, Error> {
        let sizes = [&self.span.t0, &self.span.t].map(|time| ExtFloat::from_rational(time.exact_mid()).log2().max(0.0));
        let kept = self.dense.as_ref().map_or(0.0, |dense| dense.bits);
        let bits = (TIME_BITS + sizes[0] + sizes[1] + kept) as u32;
        let is_final = |result: &Result<_, Error>| match result {
            Ok(AffineForm { centre, .. }) => centre.ball().is_sharp(bits),
            Err(error) => !matches!(error, Error::Undecided(_)),
        };
        Ok(with_extra_bits(bits, constant.longest(), |bits| constant.evaluate(0, &[], bits), is_final)?.ball())
    }

    fn judged(&self, mut state: Solution) -> Outcome {
        let verdict = self.tolerance.judge_state(&state);
        state.split(self.dim);
        if verdict == Verdict::Met { Outcome::Done(state) } else { Outcome::Stopped(self.too_wide(verdict, state)) }
    }

    fn too_wide(&self, verdict: Verdict, state: Solution) -> Stopped {
        let (reason, cause) = match verdict {
            Verdict::Unsigned { bits: f64::INFINITY, .. } => (
                Reason::Undecided,
                "a value cannot be told from zero, so no relative tolerance is met: give a positive eps too",
            ),
            _ if self.tolerance.eps.is_zero() => {
                (Reason::TooWide, "a value is too near zero for the relative tolerance: give a positive eps too")
            }
            _ => (
                Reason::TooWide,
                "the state is wider than eps, for an input or this time is uncertain or the run stopped early: \
                 narrow them, or solve to this time",
            ),
        };
        let message = format!("at t = {} {cause}", approximate(state.time().exact_mid(), 20));
        Stopped::new(reason, message, state)
    }
}
