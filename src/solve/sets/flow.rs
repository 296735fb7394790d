//! All pieces in step: they go from one horizon to the next, on threads, so that a stop leaves them at a common time.

use super::control::size;
use super::ledger::{Failure, Ledger, Watch};
use super::piece::{Leg, Piece, Region, Stop, Track, Worker};
use super::problem::WideProblem;
use crate::proof::{Crossing, Doubt, Prover, SetWindow};
use crate::series::{Interrupt, Threads};
use crate::solve::problem::Monitor;
use rug::float::{FreeCache, free_cache};
use std::sync::atomic::Ordering::Relaxed;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

/// The horizon moves on by about `STEPS` steps of the piece that is furthest behind.
const STEPS: i32 = 12;
/// The end is far if it is `FAR` steps away.
const FAR: f64 = 4096.0;
/// While it waits for other threads, the caller's looks at the limits this often.
const WAIT: Duration = Duration::from_millis(5);

/// Where pieces are to go, and between which times gone they keep their steps.
#[derive(Clone, Copy, Debug)]
pub struct Course {
    pub end: SetWindow,
    pub keep: [f64; 2],
    pub has_events: bool,
    /// Whether they stop once the set has shrunk to a point, if the end is far.
    pub may_hand_over: bool,
}

/// How a run of some regions ended.
#[derive(Debug)]
pub struct Flow {
    /// They cover the regions. After a failure there may be none.
    pub tracks: Vec<Track>,
    /// A failure, and the time gone up to which the tracks are then complete.
    pub stop: Option<Stop>,
    pub settled: f64,
}

type Followed = Result<Vec<Piece>, Stop>;

/// Takes each piece to the horizon. The result does not depend on the number of threads, which is that of the provers.
fn round(
    (problem, ledger): (&WideProblem, &Ledger),
    (pieces, leg): (Vec<Piece>, &Leg),
    provers: &mut [Prover],
    monitor: &mut Monitor,
) -> Followed {
    let busy = pieces.iter().filter(|piece| piece.gone < leg.horizon && !piece.is_done(&leg.end)).count();
    let queue = &Mutex::new(pieces.into_iter().enumerate());
    let work = |prover: &mut Prover, monitor: Option<&mut Monitor>| {
        let mut worker = Worker { problem, prover, watch: Watch { ledger, monitor } };
        let next = || queue.lock().unwrap_or_else(PoisonError::into_inner).next();
        let follow =
            |(place, piece)| (place, worker.follow(piece, leg).inspect_err(|_| ledger.has_failed.store(true, Relaxed)));
        std::iter::from_fn(next).map(follow).collect::<Vec<(usize, Followed)>>()
    };
    let (Threads { around_spawn, around_worker, .. }, has_company) =
        (monitor.options.threads, busy.min(provers.len()) > 1);
    let (own, others) = provers.split_first_mut().expect("there is a thread");
    let mut results = std::thread::scope(|scope| {
        let ((sender, receiver), mut others) = (channel(), others.iter_mut().take(busy.saturating_sub(1)));
        let mut spawn = || {
            for prover in &mut others {
                let sender = sender.clone();
                // If there is no thread to be had, the others do its share.
                _ = std::thread::Builder::new().name("pivp".into()).spawn_scoped(scope, move || {
                    around_worker(&mut || _ = sender.send(work(prover, None)));
                    free_cache(FreeCache::Local);
                });
            }
        };
        if has_company {
            around_spawn(&mut spawn);
        }
        drop(sender);
        let mut results = work(own, Some(monitor));
        loop {
            match receiver.recv_timeout(WAIT) {
                Ok(more) => results.extend(more),
                Err(RecvTimeoutError::Disconnected) => return results,
                Err(RecvTimeoutError::Timeout) => {
                    _ = Watch { ledger, monitor: Some(monitor) }
                        .poll(usize::MAX)
                        .inspect_err(|_| ledger.has_failed.store(true, Relaxed));
                }
            }
        }
    });
    // One that was only cut short by another's failure comes last.
    results.sort_by_key(|(place, result)| (matches!(result, Err(Stop { failure: Failure::Interrupted, .. })), *place));
    Ok(results.into_iter().map(|result| result.1).collect::<Result<Vec<_>, _>>()?.into_iter().flatten().collect())
}

/// Tells each piece of the widest in each variable, beside which it need not be accurate.
fn share_widths(pieces: &mut [Piece]) {
    let spread = |piece: &Piece, i: usize| size(&piece.set.polynomials()[i][1..]);
    let widest = |i: usize| pieces.iter().map(|piece| spread(piece, i)).fold(0.0, f64::max);
    let radii: Vec<f64> = (0..pieces[0].set.polynomials().len()).map(widest).collect();
    pieces.iter_mut().for_each(|piece| piece.control.widen(&piece.set, &radii));
}

/// Whether every solution has had the same events by the horizon, and all of them are listed.
fn is_settled(pieces: &[Piece], horizon: f64) -> bool {
    let is_past = |piece: &Piece| piece.track.events.backwards().next().is_none_or(|last| last.times[1] <= horizon);
    let is_listed = |piece: &Piece| !piece.track.has_stopped && piece.crossings.settled_until() >= horizon;
    let has_step = |piece: &Piece| piece.track.last.as_ref().is_some_and(|last| last.meets([horizon; 2]));
    pieces.iter().all(|piece| is_past(piece) && is_listed(piece) && has_step(piece) && piece.counts == pieces[0].counts)
}

impl Flow {
    /// Takes pieces to the end of a leg, and notes each horizon at which they are settled.
    fn advance(
        &mut self,
        (problem, ledger): (&WideProblem, &Ledger),
        (mut pieces, mut leg): (Vec<Piece>, Leg),
        provers: &mut [Prover],
        monitor: &mut Monitor,
    ) -> Result<Vec<Piece>, Stop> {
        let (t0, last) = (problem.span.t0.exact_mid().to_f64(), leg.end.outer[1]);
        loop {
            let moving = pieces.iter().filter(|piece| !piece.is_done(&leg.end));
            let Some(slowest) = moving.clone().min_by(|a, b| a.control.pace.length.total_cmp(&b.control.pace.length))
            else {
                return Ok(pieces);
            };
            let (region, gone) = (slowest.track.region.clone(), leg.horizon);
            let stop = |failure| Stop { failure, region: region.clone(), gone };
            let is_far = last - gone > FAR * slowest.control.pace.length && gone > 0.0 && self.settled == gone;
            if leg.may_hand_over && is_far && pieces.iter().all(Piece::is_point) {
                return Err(stop(Failure::Contracted));
            }
            monitor.move_to(t0 + if leg.is_backward { -gone } else { gone }, gone / last);
            let reaches = moving.map(|piece| (piece.gone + piece.control.pace.reach(STEPS)).max(piece.gone.next_up()));
            leg.horizon = reaches.fold(last, f64::min);
            share_widths(&mut pieces);
            ledger.recount(pieces.iter().map(Piece::bytes).sum()).map_err(stop)?;
            // Which piece fails first depends on the threads, so a round that fails is made again on one.
            let saved = (provers.len() > 1).then(|| (pieces.clone(), ledger.spent()));
            pieces = match (round((problem, ledger), (pieces, &leg), provers, monitor), saved) {
                (Err(_), Some((pieces, spent))) if monitor.stop_reason().is_none() => {
                    ledger.restore(spent);
                    round((problem, ledger), (pieces, &leg), &mut provers[..1], monitor)
                }
                (followed, _) => followed,
            }?;
            if ledger.has_failed.load(Relaxed) {
                return Err(stop(Failure::Interrupted));
            }
            if leg.horizon < leg.end.outer[0] && is_settled(&pieces, leg.horizon) {
                (self.tracks, self.settled) = (pieces.iter().map(|piece| piece.track.clone()).collect(), leg.horizon);
            }
        }
    }
}

/// Follows some regions from `t0`. The ledger has counted them as pieces.
pub fn flow(
    problem: &WideProblem,
    regions: Vec<Region>,
    course: Course,
    ledger: &Ledger,
    monitor: &mut Monitor,
) -> Flow {
    // Only the caller's thread counts steps.
    let threads = if monitor.options.step_limit == 0 { monitor.options.threads.count } else { 1 };
    let mut provers: Vec<Prover> = (0..threads.max(1)).map(|_| Prover::default()).collect();
    let Course { end, keep, has_events, may_hand_over } = course;
    let (searches, is_backward) = (if has_events { &problem.searches[..] } else { &[] }, problem.span.is_backward());
    let leg = Leg { field: &problem.field, searches, is_backward, end, horizon: 0.0, keep: Some(keep), may_hand_over };
    let (mut flow, mut pieces) = (Flow { tracks: Vec::new(), stop: None, settled: 0.0 }, Vec::new());
    let mut worker = Worker { problem, prover: &mut provers[0], watch: Watch { ledger, monitor: Some(monitor) } };
    let mut start = |region: Region| {
        worker.start(region.clone(), &leg, &mut pieces).map_err(|failure| Stop { failure, region, gone: 0.0 })
    };
    let started = regions.into_iter().try_for_each(&mut start);
    match started.and_then(|()| flow.advance((problem, ledger), (pieces, leg), &mut provers, monitor)) {
        Ok(pieces) => match disagreement(problem, pieces.iter().map(|piece| &piece.track)) {
            None => flow.tracks = pieces.into_iter().map(|piece| piece.track).collect(),
            Some(failure) => flow.stop = Some(Stop { failure, region: pieces[0].track.region.clone(), gone: 0.0 }),
        },
        Err(stop) => flow.stop = Some(stop),
    }
    flow
}

/// A doubt, unless all tracks have the same crossings in the same order.
pub fn disagreement<'a>(problem: &WideProblem, tracks: impl Iterator<Item = &'a Track>) -> Option<Failure> {
    let list = |track: &Track| {
        let crossing = |event: &Crossing<_>| (problem.searches[event.search].function, event.rising);
        let mut crossings: Vec<_> = track.events.backwards().map(crossing).collect();
        crossings.reverse();
        crossings
    };
    let mut lists = tracks.map(list);
    let first = lists.next()?;
    let other = lists.find(|other| *other != first)?;
    Some(Failure::Doubt(match first.iter().zip(&other).find(|(a, b)| a != b) {
        Some((a, b)) if a.0 != b.0 => Doubt::Order(a.0, b.0),
        Some((a, _)) => Doubt::Touch(a.0),
        None => Doubt::AtEnd(first.get(other.len()).or(other.get(first.len()))?.0),
    }))
}
