//! What a caller may ask of a run.

use super::policy::Policy;
use crate::Error;
use crate::number::approximate;
use crate::series::Threads;
use crate::system::threshold;
use rug::Rational;
use std::fmt;
use std::ops::ControlFlow;
use std::sync::Arc;

type Progress = dyn Fn(f64, f64) -> ControlFlow<()> + Send + Sync;

/// How a problem is solved. Both methods keep the same promise.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Measures the error that it makes.
    #[default]
    Auto,
    /// SolvePIVPEx of Pouly and Graça's paper, which bounds the error beforehand, and is far slower.
    PoulyGraca,
}

/// The changes of sign that count as an event, as `t` grows: also on a backward run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    /// From negative to positive.
    Rising,
    /// From positive to negative.
    Falling,
    /// Both.
    Either,
}

/// An event as the caller added it.
#[derive(Clone, Debug)]
pub struct Trigger {
    pub expression: String,
    pub direction: Direction,
    pub stop_at: u64,
}

/// Limits, the method, what a run is to find, and a progress callback.
///
/// A limit of 0 is no limit, and each counts over all retries. The defaults are 2 GiB of memory, one
/// thread, a `min_step` of 2^-256, and no other limit.
#[derive(Clone)]
pub struct Options {
    pub(crate) time_limit: f64,
    pub(crate) step_limit: u64,
    pub(crate) memory_limit: u64,
    pub(crate) min_step: Rational,
    pub(crate) relative: Rational,
    pub(crate) excess: Option<Rational>,
    pub(crate) threads: Threads,
    pub(crate) progress: Option<Arc<Progress>>,
    pub(crate) method: Method,
    pub(crate) measure_length: bool,
    pub(crate) dense: bool,
    pub(crate) jacobian: bool,
    pub(crate) events: Vec<Trigger>,
    /// The number that messages give the first initial value and the first event.
    pub(crate) index_base: usize,
    pub(crate) policy: Policy,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            time_limit: 0.0,
            step_limit: 0,
            memory_limit: 2 << 30,
            min_step: Rational::from(1) >> 256,
            relative: Rational::new(),
            excess: None,
            threads: Threads::ONE,
            progress: None,
            method: Method::Auto,
            measure_length: false,
            dense: false,
            jacobian: false,
            events: Vec::new(),
            index_base: 0,
            policy: Policy::default(),
        }
    }
}

impl fmt::Debug for Options {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter
            .debug_struct("Options")
            .field("time_limit", &self.time_limit)
            .field("step_limit", &self.step_limit)
            .field("memory_limit", &self.memory_limit)
            .field("min_step", &self.min_step)
            .field("relative", &self.relative)
            .field("excess", &self.excess)
            .field("threads", &self.threads.count)
            .field("method", &self.method)
            .field("measure_length", &self.measure_length)
            .field("dense", &self.dense)
            .field("jacobian", &self.jacobian)
            .field("events", &self.events)
            .finish_non_exhaustive()
    }
}

impl Options {
    /// Stops a run after so many seconds on the clock.
    pub fn set_time_limit(&mut self, seconds: f64) -> Result<(), Error> {
        if seconds.is_nan() || seconds < 0.0 {
            return Err(Error::InvalidArgument(format!(
                "the time limit is {seconds}: give a number of seconds, or 0 for no limit"
            )));
        }
        self.time_limit = seconds;
        Ok(())
    }

    /// Stops a run after so many proved steps.
    pub fn set_step_limit(&mut self, steps: u64) {
        self.step_limit = steps;
    }

    /// Stops a run before its working memory passes so many bytes.
    pub fn set_memory_limit(&mut self, bytes: u64) {
        self.memory_limit = bytes;
    }

    /// Stops a run when a step is less than this share of the time gone since `t0`.
    pub fn set_min_step(&mut self, share: &str) -> Result<(), Error> {
        let value = threshold("min_step", share)?;
        if value.is_negative() || value >= 1 {
            return Err(Error::InvalidArgument(format!(
                "min_step is {}: it is a share of the time gone, from 0 (no limit) to below 1",
                approximate(&value, 6)
            )));
        }
        self.min_step = value;
        Ok(())
    }

    /// Accepts a radius of `eps + rtol · |y[i]|`. With a positive `rtol`, `eps` may be 0.
    pub fn set_relative(&mut self, rtol: &str) -> Result<(), Error> {
        let value = threshold("rtol", rtol)?;
        if value.is_negative() {
            return Err(Error::InvalidArgument(format!(
                "rtol is {}: it is a share of the solution's size, and must not be negative",
                approximate(&value, 6)
            )));
        }
        self.relative = value;
        Ok(())
    }

    /// Accepts a radius of the tolerance plus `1 + share` times that of the [inner ball](crate::Solution::inner). So a
    /// result for uncertain inputs passes once it is proved sharp.
    ///
    /// Results in doubles have no inner balls, and the paper's method has no uncertain inputs: for those it changes
    /// nothing.
    pub fn set_excess(&mut self, share: &str) -> Result<(), Error> {
        let value = threshold("excess", share)?;
        if value.is_negative() {
            return Err(Error::InvalidArgument(format!(
                "excess is {}: it is a share of the inner radius, and must not be negative",
                approximate(&value, 6)
            )));
        }
        self.excess = Some(value);
        Ok(())
    }

    /// Has the tolerance alone decide again, as it does by default.
    pub fn clear_excess(&mut self) {
        self.excess = None;
    }

    /// Lets a run use up to so many threads, the caller's included, and at most one for each core.
    /// 0 asks for one for each core. They help from some hundreds of digits on, and with the pieces of a wide set.
    /// They change no digit.
    pub fn set_threads(&mut self, threads: u32) {
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        self.threads.count = if threads == 0 { cores } else { cores.min(threads as usize) };
    }

    /// Calls `progress(t, fraction_done)` on the caller's thread, some ten times a second. A break
    /// cancels the run. On a retry `t` goes back.
    pub fn set_progress(&mut self, progress: impl Fn(f64, f64) -> ControlFlow<()> + Send + Sync + 'static) {
        self.progress = Some(Arc::new(progress));
    }

    /// Removes the progress callback.
    pub fn clear_progress(&mut self) {
        self.progress = None;
    }

    /// Chooses the method of [`solve`](crate::solve()).
    pub fn set_method(&mut self, method: Method) {
        self.method = method;
    }

    /// Has a solve enclose the paper's [length](crate::Solution::length) and
    /// [integral](crate::Solution::integral) too, to 1 % or better.
    pub fn set_measure_length(&mut self, on: bool) {
        self.measure_length = on;
    }

    /// Has a solve keep its path, so that [`Solution::at`](crate::Solution::at) reads any time of it back.
    pub fn set_dense(&mut self, on: bool) {
        self.dense = on;
    }

    /// Has a solve enclose the [Jacobian](crate::Solution::jacobian) too.
    pub fn set_jacobian(&mut self, on: bool) {
        self.jacobian = on;
    }

    /// Has a solve find each [change of sign](crate::Solution::events) of an expression in the system's
    /// variables, its definitions and `t`. The solve reads the expression.
    ///
    /// The run ends at occurrence number `stop_at`, or never if that is 0. A zero that is exactly at
    /// the start is no occurrence, nor is one that cannot be told from it and is proved to lie within the
    /// tolerance of `t0`, or its uncertainty.
    pub fn add_event(&mut self, expression: &str, direction: Direction, stop_at: u64) {
        self.events.push(Trigger { expression: expression.to_owned(), direction, stop_at });
    }

    /// Whether more is asked for than the state at the end.
    pub(crate) fn looks_along(&self) -> bool {
        self.dense || self.jacobian || !self.events.is_empty()
    }
}
