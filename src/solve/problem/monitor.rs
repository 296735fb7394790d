//! Limits, progress and cancelling, over all the attempts of a call.

use super::table::Table;
use crate::Error;
use crate::number::float_state;
use crate::number::limits::Budget;
use crate::series::{Interrupt, Interrupted};
use crate::solve::api::{Options, Policy, Reason};
use std::cell::RefCell;
use std::ops::ControlFlow;
use std::time::Instant;

/// The work that a step counts for, however small it is.
const WORK_PER_STEP: usize = 1 << 12;

/// A progress callback that lives for one call.
pub type Progress<'a> = Box<dyn FnMut(f64, f64) -> ControlFlow<()> + 'a>;

/// Decides when a run must stop, and remembers why.
pub struct Monitor<'a> {
    pub options: &'a Options,
    /// Takes the place of the callback in the options.
    pub progress: Option<Progress<'a>>,
    /// Takes the states of a solve in doubles, whose dense output is then dropped as soon as it is read.
    pub table: Option<Table<'a>>,
    pub policy: Policy,
    began: Instant,
    next_report: Instant,
    /// The work that is left until the next look.
    work: usize,
    steps: u64,
    /// The time and the fraction done, as the callback gets them.
    position: (f64, f64),
    /// The memory that was asked for last.
    pub bytes: f64,
    /// The part of it that holds results, which stay from step to step.
    kept: f64,
    /// The part of that which stays from attempt to attempt, too.
    held: f64,
    /// The memory of a system that was compiled for this call. It counts beside all the above.
    pub system_bytes: f64,
    /// Whether one of the paper's algorithms runs, whatever method the options name.
    pub follows_paper: bool,
    reason: Option<Reason>,
}

impl<'a> Monitor<'a> {
    pub fn new(options: &'a Options) -> Self {
        let began = Instant::now();
        Self {
            options,
            progress: None,
            table: None,
            policy: options.policy,
            began,
            next_report: began + options.policy.report_interval,
            work: options.policy.poll_work,
            steps: 0,
            position: (0.0, 0.0),
            bytes: 0.0,
            follows_paper: false,
            kept: 0.0,
            held: 0.0,
            system_bytes: 0.0,
            reason: None,
        }
    }

    /// Ends the run.
    pub fn stop(&mut self, reason: Reason) -> Interrupted {
        self.reason = Some(reason);
        Interrupted
    }

    /// Why the run was ended.
    pub fn reason(&self, _: Interrupted) -> Reason {
        self.reason.expect("only `stop` ends a run")
    }

    /// Why the run was ended, if it was.
    pub fn stop_reason(&self) -> Option<Reason> {
        self.reason
    }

    pub fn is_cancelled(&self) -> bool {
        self.reason == Some(Reason::Cancelled)
    }

    pub fn move_to(&mut self, t: f64, fraction: f64) {
        self.position = (t, fraction.clamp(0.0, 1.0));
    }

    /// Asks for one more step. The first report follows the first step, so that even a short run
    /// has one.
    pub fn begin_step(&mut self) -> Result<(), Interrupted> {
        if self.steps == 1 {
            self.next_report = self.began;
            self.look()?;
        }
        if self.options.step_limit != 0 && self.steps >= self.options.step_limit {
            return Err(self.stop(Reason::StepLimit));
        }
        self.poll(WORK_PER_STEP)
    }

    pub fn end_step(&mut self) {
        self.steps += 1;
    }

    /// The memory that the limit leaves beside the system.
    pub fn memory_limit(&self) -> f64 {
        (if self.options.memory_limit == 0 { u64::MAX } else { self.options.memory_limit }) as f64 - self.system_bytes
    }

    /// Has the compiler work within the limits.
    pub fn compile<T>(
        &mut self,
        work: impl FnOnce(&Budget) -> Result<T, Error>,
    ) -> Result<Result<T, Error>, Interrupted> {
        let state = RefCell::new((self, Ok(())));
        let meter = |bytes: usize, work: usize| {
            let (monitor, result) = &mut *state.borrow_mut();
            *result = result.and_then(|()| monitor.reserve(bytes as f64)).and_then(|()| monitor.poll(work));
            result.is_ok()
        };
        let compiled = work(&Budget::metered(&meter));
        state.into_inner().1.map(|()| compiled)
    }

    /// The working memory that the limit leaves beside the results.
    pub fn room(&self) -> f64 {
        self.memory_limit() - self.kept
    }

    /// Asks for working memory, before it is allocated.
    pub fn reserve(&mut self, bytes: f64) -> Result<(), Interrupted> {
        self.bytes = bytes + self.kept;
        if self.bytes > self.memory_limit() { Err(self.stop(Reason::MemoryLimit)) } else { Ok(()) }
    }

    /// Counts the memory of a result, beside the working memory.
    pub fn keep(&mut self, bytes: usize) -> Result<(), Interrupted> {
        let working = self.bytes - self.kept;
        self.kept += bytes as f64;
        self.reserve(working)
    }

    /// A result was dropped.
    pub fn release(&mut self, bytes: usize) {
        (self.bytes, self.kept) = (self.bytes - bytes as f64, self.kept - bytes as f64);
    }

    /// The bytes of the last attempt's results.
    pub fn kept_by_attempt(&self) -> usize {
        (self.kept - self.held) as usize
    }

    /// An attempt has failed, and its results were dropped.
    pub fn retry(&mut self) {
        self.policy.unguarded = None;
        (self.bytes, self.kept) = (self.bytes - self.kept + self.held, self.held);
    }

    /// Counts the results of an earlier call, which this one works beside.
    pub fn inherit(&mut self, bytes: usize) {
        (self.bytes, self.kept, self.held) = (bytes as f64, bytes as f64, bytes as f64);
    }

    /// The results so far stay beside those of later attempts.
    pub fn hold(&mut self) {
        self.held = self.kept;
    }

    #[cold]
    fn look(&mut self) -> Result<(), Interrupted> {
        self.work = self.policy.poll_work;
        let now = Instant::now();
        let limit = self.options.time_limit;
        if limit > 0.0 && (now - self.began).as_secs_f64() >= limit {
            return Err(self.stop(Reason::TimeLimit));
        }
        if now >= self.next_report {
            let (t, fraction) = self.position;
            // A callback that leaves another floating-point state ends the run, and gets no chance to hide that.
            let is_spoilt = || float_state::check().is_err();
            let answer = match &mut self.progress {
                _ if is_spoilt() => None,
                Some(progress) => Some(progress(t, fraction)),
                None => self.options.progress.as_ref().map(|progress| progress(t, fraction)),
            };
            if answer.is_some_and(|answer| answer.is_break()) || is_spoilt() {
                return Err(self.stop(Reason::Cancelled));
            }
            self.next_report = Instant::now() + self.policy.report_interval;
        }
        Ok(())
    }
}

impl Interrupt for Monitor<'_> {
    #[inline(always)]
    fn poll(&mut self, work: usize) -> Result<(), Interrupted> {
        self.work = self.work.saturating_sub(work);
        if self.work > 0 { Ok(()) } else { self.look() }
    }
}
