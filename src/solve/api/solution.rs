//! The state that a run gives, with its events and its dense output.

use super::grid::{Grid, WriteRow};
use super::outcome::{Outcome, Stopped};
use super::tolerance::Entry;
use crate::Error;
use crate::number::{Ball, float_state};
use std::fmt;
use std::sync::Arc;

/// Balls that contain the true solution at one time.
#[derive(Clone, Debug)]
pub struct Solution {
    time: Ball,
    values: Vec<Ball>,
    /// The inner balls of the values, and then of the Jacobian. There may be fewer entries than those have.
    pub(crate) inner: Vec<Option<Ball>>,
    steps: u64,
    pub(crate) arrived: bool,
    /// Whether a box of inputs was too wide for its linear part to keep this sharp. It is a guess.
    pub(crate) is_blurred: bool,
    /// By rows.
    pub(crate) jacobian: Vec<Ball>,
    pub(crate) path: Option<Arc<Path>>,
    pub(crate) hint: Option<Ball>,
    /// Len and Int.
    pub(crate) measures: Option<Box<[Ball; 2]>>,
}

/// A proved change of sign.
#[derive(Clone, Debug)]
pub struct Event {
    pub(crate) which: usize,
    pub(crate) state: Solution,
}

impl Event {
    /// The position of its expression among those added, counted from 0.
    pub fn which(&self) -> usize {
        self.which
    }

    /// Its time, and the state at that time.
    pub fn state(&self) -> &Solution {
        &self.state
    }
}

/// What a solution keeps of its way.
#[derive(Debug)]
pub struct Path {
    pub events: Vec<Event>,
    pub dense: Option<Box<dyn DenseOutput>>,
    /// The memory of both, as the limit counted it.
    pub bytes: usize,
}

/// Gives the state at any time of a run.
pub trait DenseOutput: fmt::Debug + Send + Sync {
    fn at(&self, t: &str) -> Result<Outcome, Error>;

    fn range(&self, expression: &str, from: &str, to: &str) -> Result<Outcome, Error>;

    /// Writes a row for each time, in any order, unless one of them is refused. Tells of the first that is too wide.
    fn grid(&self, times: &[f64], write: &mut WriteRow) -> Result<Option<Stopped>, Error>;
}

impl Solution {
    /// Values that hold at one time in the ball `time`, which is not the time that was asked for.
    pub(crate) fn new(time: Ball, values: Vec<Ball>, steps: u64) -> Self {
        let (inner, jacobian) = (Vec::new(), Vec::new());
        Self {
            time,
            values,
            inner,
            steps,
            arrived: false,
            is_blurred: false,
            jacobian,
            path: None,
            hint: None,
            measures: None,
        }
    }

    /// Values that hold at the time that was asked for, wherever in `time` that lies.
    pub(crate) fn arrival(time: Ball, values: Vec<Ball>, steps: u64) -> Self {
        Self { arrived: true, ..Self::new(time, values, steps) }
    }

    /// Takes the values beyond the first `dim` as the Jacobian.
    pub(crate) fn split(&mut self, dim: usize) {
        self.jacobian = self.values.split_off(dim);
    }

    /// Each value and each entry of the Jacobian, with its inner ball if it has one.
    pub(crate) fn entries(&self) -> impl Iterator<Item = Entry<'_>> {
        let inner = self.inner.iter().map(Option::as_ref).chain(std::iter::repeat(None));
        self.values.iter().chain(&self.jacobian).zip(inner)
    }

    /// Takes what another enclosure of the same values shows: the common part of two balls, and the larger inner ball.
    /// So do the states at its events, which must be the same.
    pub(crate) fn narrow_to(&mut self, other: &Self) {
        let events = self.path.as_mut().and_then(Arc::get_mut).into_iter().flat_map(|path| &mut path.events);
        events.zip(other.events()).for_each(|(own, other)| own.state.narrow_to(&other.state));
        self.inner.resize(self.values.len() + self.jacobian.len(), None);
        let own = self.values.iter_mut().chain(&mut self.jacobian).zip(&mut self.inner);
        for ((ball, inner), (other, attained)) in own.zip(other.entries()) {
            *ball = Ball::between(ball.lower().max(other.lower()), ball.upper().min(other.upper()))
                .expect("both hold the truth");
            *inner = inner.iter().chain(attained).max_by_key(|inner| inner.exact_radius()).cloned();
        }
    }

    /// Whether it has events or dense output.
    pub(crate) fn has_path(&self) -> bool {
        self.path.as_ref().is_some_and(|path| !path.events.is_empty() || path.dense.is_some())
    }

    /// The time at which the values hold.
    pub fn time(&self) -> &Ball {
        &self.time
    }

    /// One ball for each variable.
    pub fn values(&self) -> &[Ball] {
        &self.values
    }

    /// A ball of which every number is the value of this variable for some choice of the uncertain inputs, if one is
    /// proved. An exact value is its own.
    pub fn inner(&self, index: usize) -> Option<&Ball> {
        let exact = Some(self.values.get(index)?).filter(|value| value.exact_radius().is_zero());
        exact.or(self.inner.get(index).and_then(Option::as_ref))
    }

    /// The steps of the run that gave the answer.
    pub fn steps(&self) -> u64 {
        self.steps
    }

    /// Whether this is the state at `t`, or at the event that was to stop the run, however wide it is.
    pub fn arrived(&self) -> bool {
        self.arrived
    }

    /// The derivative of `y[row]` at this time, held fixed, by `y0[column]`, if it was asked for.
    pub fn jacobian(&self, row: usize, column: usize) -> Option<&Ball> {
        self.jacobian.chunks(self.values.len()).nth(row)?.get(column)
    }

    /// The events up to this time, in the order that they happened.
    pub fn events(&self) -> &[Event] {
        self.path.as_ref().map_or(&[], |path| &path.events)
    }

    /// About the memory of the dense output and the events.
    #[cfg_attr(not(feature = "ffi"), allow(dead_code))]
    pub(crate) fn path_bytes(&self) -> usize {
        self.path.as_ref().map_or(0, |path| path.bytes)
    }

    /// The state at a time between `t0` and this one, from a run with [dense output](crate::Options::set_dense).
    ///
    /// It is [`Outcome::Done`] if it is within the tolerance of the run. It may be wider where the run
    /// stopped early. An interval of times, such as `[1, 1.5]`, gives the hull with its [inner balls](Self::inner).
    pub fn at(&self, t: &str) -> Result<Outcome, Error> {
        self.dense()?.at(t)
    }

    /// The values that an expression takes between two times of a run with dense output, over all uncertain inputs.
    ///
    /// The result has one value, with its [inner ball](Self::inner), and its time is the ball from `from` to `to`. It is
    /// [`Outcome::Done`] if it meets the formula of [`Options::set_excess`](crate::Options::set_excess), with a share of
    /// 0 unless one was set. For exact inputs, each end of the ball is then within twice the tolerance of the extremum.
    ///
    /// # Errors
    ///
    /// There is no dense output, the expression cannot be read, or a time is uncertain or lies outside the run.
    pub fn range(&self, expression: &str, from: &str, to: &str) -> Result<Outcome, Error> {
        self.dense()?.range(expression, from, to)
    }

    /// The same as [`at`](Self::at) in doubles, at many times in any order. Each is taken as the exact number that it is.
    ///
    /// Unless the grid has [stopped](Grid::stopped), each radius is at most the tolerance of the run plus one unit in
    /// the last place of its midpoint. Either way, every time has a state that encloses the truth.
    ///
    /// # Errors
    ///
    /// There is no dense output, a time is not finite or lies outside the run, or a value is beyond the largest double.
    pub fn grid(&self, times: &[f64]) -> Result<Grid, Error> {
        let dense = self.dense()?;
        Grid::gather(self.values.len(), times.len(), |write| Ok(dense.grid(times, write)?.map(Outcome::Stopped)))
    }

    pub(crate) fn dense(&self) -> Result<&dyn DenseOutput, Error> {
        float_state::check()?;
        let missing = || {
            Error::InvalidArgument(
                "the solution keeps no path: turn dense output on in the options of the solve".to_owned(),
            )
        };
        self.path.as_ref().and_then(|path| path.dense.as_deref()).ok_or_else(missing)
    }

    /// The hint that the paper's method accepted, if that ran to its end.
    pub fn hint(&self) -> Option<&Ball> {
        self.hint.as_ref()
    }

    /// The paper's `Len = Σp ∫ max(1, ‖y‖)^k`, with `k = max(2, degree)`, if it was asked for and
    /// the run reached its end.
    pub fn length(&self) -> Option<&Ball> {
        Some(&self.measures.as_ref()?[0])
    }

    /// The paper's `Int = k·Σp ∫ max(1, ε + ‖y‖)^(k-1)`, with `ε = min(eps, 1/(4k))`, wherever there
    /// is a [length](Self::length).
    pub fn integral(&self) -> Option<&Ball> {
        Some(&self.measures.as_ref()?[1])
    }
}
