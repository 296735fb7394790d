//! Threads that share numbered tasks with the caller's.
//!
//! The caller takes every task that no worker has begun, so it only ever waits for one under way.

use crate::number::float_state;
use crate::series::interrupt::{Interrupt, Interrupted};
use std::any::Any;
use std::fmt;
use std::hint::spin_loop;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, RwLock, RwLockReadGuard, RwLockWriteGuard};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

/// An idle worker spins for `SPIN_TIME` before it sleeps.
const SPIN_TIME: Duration = Duration::from_millis(2);
/// A worker counts as descheduled if a yield takes `STALL`, or if the caller waits `STALL` longer than it worked.
const STALL: Duration = Duration::from_micros(500);
/// After a stall the caller works alone for `BACKOFF` times as long, which bounds the loss.
const BACKOFF: u32 = 40;

/// A worker's stack has `STACK` bytes.
const STACK: usize = 1 << 20;

/// How many threads a run may use, the caller's included.
#[derive(Clone, Copy, Debug)]
pub struct Threads {
    pub count: usize,
    /// Wraps the spawning of the workers on the caller's thread, in the state that they should inherit.
    pub around_spawn: fn(&mut dyn FnMut()),
    /// Wraps the whole life of a worker, in the state that the library needs.
    pub around_worker: fn(&mut dyn FnMut()),
}

impl Threads {
    pub const ONE: Self = Self { count: 1, around_spawn: |start| start(), around_worker: |life| life() };
}

/// A lock on cache lines of its own. A panic in a task ends the run, so poison tells nothing new.
#[derive(Debug, Default)]
#[repr(align(128))]
pub struct Shared<T>(RwLock<T>);

impl<T> Shared<T> {
    pub fn new(value: T) -> Self {
        Self(RwLock::new(value))
    }

    pub fn read(&self) -> RwLockReadGuard<'_, T> {
        self.0.read().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn write(&self) -> RwLockWriteGuard<'_, T> {
        self.0.write().unwrap_or_else(PoisonError::into_inner)
    }
}

type Task<S> = dyn Fn(usize, &mut S) + Send + Sync;

struct Tasks<S> {
    task: Box<Task<S>>,
    count: usize,
    /// About how many multiplications a task takes.
    work: usize,
    claimed: AtomicUsize,
    /// How many tasks the workers have begun and ended. They start at the last and the caller at the
    /// first, so that like tasks tend to stay on one core.
    begun: AtomicUsize,
    ended: AtomicUsize,
    panic: Mutex<Option<Box<dyn Any + Send>>>,
}

impl<S> Tasks<S> {
    fn claim(&self) -> bool {
        self.claimed.fetch_add(1, Relaxed) < self.count
    }

    fn work_through(&self, scratch: &mut S) {
        while self.claim() {
            let task = self.count - 1 - self.begun.fetch_add(1, Relaxed);
            if let Err(panic) = catch_unwind(AssertUnwindSafe(|| (self.task)(task, scratch))) {
                *lock(&self.panic) = Some(panic);
            }
            self.ended.fetch_add(1, Release);
        }
    }

    /// Waits until the workers have ended so many tasks.
    fn wait(&self, tasks: usize) {
        let mut spins = 0_u32;
        while self.ended.load(Acquire) < tasks {
            spins = spins.saturating_add(1);
            if spins < 4096 { spin_loop() } else { thread::yield_now() }
        }
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Where the workers look for work.
struct Mailbox<S> {
    job: Mutex<Option<Arc<Tasks<S>>>>,
    posted: AtomicUsize,
    closed: AtomicBool,
    /// For how many microseconds a spinning worker was descheduled.
    lost: AtomicU64,
}

impl<S: Default> Mailbox<S> {
    fn serve(&self) {
        // A worker whose doubles are not those of the proof leaves every task to the others.
        if float_state::check().is_err() {
            return;
        }
        let (mut scratch, mut seen, mut idle) = (S::default(), 0, Instant::now());
        while !self.closed.load(Acquire) {
            let posted = self.posted.load(Acquire);
            if posted != seen {
                let job = lock(&self.job).clone();
                job.inspect(|job| job.work_through(&mut scratch));
                (seen, idle) = (posted, Instant::now());
            } else if idle.elapsed() < SPIN_TIME {
                // Pausing leaves the core to a thread that shares it, and yielding to one that waits for it.
                (0..32).for_each(|_| spin_loop());
                let before = Instant::now();
                thread::yield_now();
                let away = before.elapsed();
                if away > STALL {
                    self.lost.store(away.as_micros() as u64, Relaxed);
                    thread::park();
                }
            } else {
                thread::park();
            }
        }
    }
}

/// Each thread has its own scratch `S`. Workers start when first needed, and end with the pool.
pub struct ThreadPool<S> {
    /// Counts the caller and the workers that are still to be started.
    threads: Threads,
    workers: Vec<JoinHandle<()>>,
    mailbox: Arc<Mailbox<S>>,
    /// The current tasks, and how many of them the caller has taken.
    job: Option<(Arc<Tasks<S>>, usize)>,
    scratch: S,
    backoff_until: Option<Instant>,
}

impl<S: Default + 'static> ThreadPool<S> {
    pub fn new(threads: Threads) -> Self {
        let mailbox =
            Arc::new(Mailbox { job: Mutex::new(None), posted: 0.into(), closed: false.into(), lost: 0.into() });
        Self { threads, workers: Vec::new(), mailbox, job: None, scratch: S::default(), backoff_until: None }
    }

    /// Whether workers would share the next tasks. It spawns them at first, as many as the system allows.
    pub fn has_workers(&mut self) -> bool {
        let Threads { count, around_spawn, around_worker } = self.threads;
        if count > 1 {
            self.threads.count = 1;
            around_spawn(&mut || {
                for _ in 1..count {
                    let mailbox = Arc::clone(&self.mailbox);
                    let worker = thread::Builder::new().name("pivp".into()).stack_size(STACK);
                    self.workers.extend(worker.spawn(move || around_worker(&mut || mailbox.serve())).ok());
                }
            });
        }
        let lost = Duration::from_micros(self.mailbox.lost.swap(0, Relaxed));
        if !lost.is_zero() {
            self.backoff_until = self.backoff_until.max(Some(Instant::now() + BACKOFF * lost));
        }
        self.backoff_until = self.backoff_until.filter(|&until| Instant::now() < until);
        !self.workers.is_empty() && self.backoff_until.is_none()
    }

    /// Leaves tasks `0..count`, of about `work` multiplications each, for [`ThreadPool::finish`].
    pub fn defer(&mut self, count: usize, work: usize, task: impl Fn(usize, &mut S) + Send + Sync + 'static) {
        assert!(self.job.is_none());
        let [claimed, begun, ended] = [0; 3].map(AtomicUsize::new);
        let job = Tasks { task: Box::new(task), count, work, claimed, begun, ended, panic: Mutex::new(None) };
        self.job = Some((Arc::new(job), 0));
    }

    /// The same, and lets the workers begin them.
    pub fn submit(&mut self, count: usize, work: usize, task: impl Fn(usize, &mut S) + Send + Sync + 'static) {
        self.defer(count, work, task);
        if self.has_workers()
            && let Some((job, _)) = &self.job
            && let Ok(mut shown) = self.mailbox.job.try_lock()
        {
            *shown = Some(Arc::clone(job));
            drop(shown);
            self.mailbox.posted.fetch_add(1, Release);
            self.workers.iter().take(count).for_each(|worker| worker.thread().unpark());
        }
    }

    /// Completes the current tasks, if any. A worker's panic goes on in the caller.
    pub fn finish(&mut self, interrupt: &mut impl Interrupt) -> Result<(), Interrupted> {
        let Some((job, taken)) = &mut self.job else {
            return Ok(());
        };
        let began = (!self.workers.is_empty()).then(Instant::now);
        while job.claim() {
            *taken += 1;
            (job.task)(*taken - 1, &mut self.scratch);
            interrupt.poll(job.work)?;
        }
        let helped = job.count - *taken;
        if let Some(began) = began.filter(|_| job.ended.load(Acquire) < helped) {
            let worked = began.elapsed();
            job.wait(helped);
            let waited = began.elapsed() - worked;
            if waited > worked + STALL {
                self.backoff_until = Some(Instant::now() + BACKOFF * waited);
            }
        }
        let (panic, work) = (lock(&job.panic).take(), helped * job.work);
        self.job = None;
        panic.map_or_else(|| interrupt.poll(work), |panic| resume_unwind(panic))
    }
}

impl<S> ThreadPool<S> {
    /// Drops the tasks that are not begun, waits for the others, and lets go of what they hold.
    pub fn cancel(&mut self) {
        if let Some((job, taken)) = self.job.take() {
            job.wait(job.claimed.fetch_add(job.count, Relaxed).min(job.count) - taken);
        }
        *lock(&self.mailbox.job) = None;
    }
}

impl<S> Drop for ThreadPool<S> {
    fn drop(&mut self) {
        self.cancel();
        self.mailbox.closed.store(true, Release);
        for worker in self.workers.drain(..) {
            worker.thread().unpark();
            // Panics in tasks are caught, and a worker that ended otherwise held none.
            drop(worker.join());
        }
    }
}

impl<S> fmt::Debug for ThreadPool<S> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.debug_struct("ThreadPool").field("workers", &self.workers.len()).finish_non_exhaustive()
    }
}
