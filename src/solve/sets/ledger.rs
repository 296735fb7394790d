//! What the pieces of a set may use up together, on any thread, and why they stop.

use super::goal::Goal;
use crate::proof::Doubt;
use crate::series::{Interrupt, Interrupted};
use crate::solve::problem::Monitor;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicUsize};

/// Without an excess, the most work. A unit is about one multiplication of vectors.
const MOST_WORK: usize = 1 << 33;

/// Why a set was not followed further.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Failure {
    /// The monitor has ended the run, or another piece has failed.
    Interrupted,
    /// So many bytes would pass the limit.
    Memory(usize),
    /// The limit on pieces or on work.
    Effort,
    /// A step or a piece cannot be made smaller, or an error cannot be kept down.
    Stuck,
    Doubt(Doubt),
    /// The set has shrunk so far that the rest of the way is better taken by the linear box, with its shortcuts.
    Contracted,
}

impl From<Interrupted> for Failure {
    fn from(_: Interrupted) -> Self {
        Self::Interrupted
    }
}

#[derive(Debug)]
pub struct Ledger {
    pub goal: Goal,
    pieces: AtomicUsize,
    most_work: usize,
    work: AtomicUsize,
    /// The memory that the limit leaves; and that of the pieces, and of what they keep of their way.
    room: usize,
    bytes: [AtomicUsize; 2],
    pub has_failed: AtomicBool,
}

impl Ledger {
    pub fn new(goal: Goal, monitor: &Monitor) -> Self {
        let (pieces, work, bytes, has_failed) = Default::default();
        let most_work = if goal.is_bounded { MOST_WORK } else { usize::MAX };
        Self { goal, pieces, most_work, work, room: monitor.room() as usize, bytes, has_failed }
    }

    pub fn with_work(self, most_work: usize) -> Self {
        Self { most_work, ..self }
    }

    /// Begins a run beside so many pieces that stay, and so many bytes that all earlier ones keep.
    pub fn reopen(&self, pieces: usize, kept: usize) {
        self.pieces.store(pieces, Relaxed);
        self.bytes[1].store(kept, Relaxed);
        self.has_failed.store(false, Relaxed);
    }

    fn counters(&self) -> [&AtomicUsize; 4] {
        [&self.pieces, &self.work, &self.bytes[0], &self.bytes[1]]
    }

    pub fn spent(&self) -> [usize; 4] {
        self.counters().map(|counter| counter.load(Relaxed))
    }

    /// Goes back to what was [spent](Self::spent) before a failure.
    pub fn restore(&self, spent: [usize; 4]) {
        self.counters().into_iter().zip(spent).for_each(|(counter, spent)| counter.store(spent, Relaxed));
        self.has_failed.store(false, Relaxed);
    }

    /// Counts a piece.
    pub fn add_piece(&self) -> Result<(), Failure> {
        if self.pieces.fetch_add(1, Relaxed) < self.goal.most_pieces() { Ok(()) } else { Err(Failure::Effort) }
    }

    pub fn spend(&self, work: usize) -> Result<(), Failure> {
        if self.work.fetch_add(work, Relaxed) < self.most_work { Ok(()) } else { Err(Failure::Effort) }
    }

    /// Asks for memory: until the next [count](Self::recount), or for good if it `is_kept`.
    pub fn take(&self, bytes: usize, is_kept: bool) -> Result<(), Failure> {
        self.bytes[usize::from(is_kept)].fetch_add(bytes, Relaxed);
        let total = self.bytes.iter().map(|bytes| bytes.load(Relaxed)).sum();
        if total <= self.room { Ok(()) } else { Err(Failure::Memory(total)) }
    }

    /// Sets the memory that is not kept for good.
    pub fn recount(&self, bytes: usize) -> Result<(), Failure> {
        self.bytes[0].store(0, Relaxed);
        self.take(bytes, false)
    }
}

/// One thread's view of the limits. Only the caller's has the monitor.
pub struct Watch<'a, 'b> {
    pub ledger: &'a Ledger,
    pub monitor: Option<&'a mut Monitor<'b>>,
}

impl Interrupt for Watch<'_, '_> {
    fn poll(&mut self, work: usize) -> Result<(), Interrupted> {
        if self.ledger.has_failed.load(Relaxed) {
            return Err(Interrupted);
        }
        self.monitor.as_mut().map_or(Ok(()), |monitor| monitor.poll(work))
    }
}
