//! Outer and inner balls from the tracks of all pieces, and further runs of the pieces that keep them apart.

use super::flow::{Course, disagreement, flow};
use super::ledger::{Failure, Ledger};
use super::piece::Track;
use super::problem::WideProblem;
use crate::number::{Ball, pow2};
use crate::proof::{BoxModel, Extremes, Range, Segment, SetWindow};
use crate::series::{Interrupt, Interrupted};
use crate::solve::problem::Monitor;
use rug::Rational;
use std::collections::HashMap;
use std::sync::Arc;

/// A search for extremes divides parts of `SEARCH_BYTES` in all, and at least `LEAST_PARTS`.
const SEARCH_BYTES: usize = 1 << 24;
const LEAST_PARTS: usize = 64;
/// Polynomials are bounded to `SHARPNESS` of their range, even where the goal allows more.
const SHARPNESS: f64 = pow2(-11);
/// No ball is refined to less than `ROUNDING` of its size.
const ROUNDING: f64 = pow2(-44);
/// A track is run again if its gap is `SPOILS` of what is allowed. That run aims at `AIM` of it, but is not `LEAST_FACTOR`
/// times as fine.
const SPOILS: f64 = 0.9;
const AIM: f64 = 0.125;
const LEAST_FACTOR: f64 = 1e-5;
/// There are at most `MOST_RUNS` further runs, and none after three in a row have not cut the worst excess by a third.
const MOST_RUNS: usize = 32;

/// What is to be enclosed.
#[derive(Clone, Debug)]
pub struct Query {
    /// These rows over this window, unless an event has stopped the run.
    pub window: SetWindow,
    pub rows: Vec<usize>,
    /// Whether the time and the caller's variables at each crossing are, too.
    pub has_events: bool,
}

/// A ball, and an inner one if there is any.
#[derive(Clone, Debug)]
pub struct Enclosure(pub Ball, pub Option<Ball>);

#[derive(Debug, Default)]
pub struct Measured {
    /// The rows of the query.
    pub state: Vec<Enclosure>,
    /// For each crossing its search and its direction, and then the caller's variables that move and the time since `t0`.
    pub crossings: Vec<(usize, bool, Vec<Enclosure>)>,
    /// What has kept it from being made sharper.
    pub failure: Option<Failure>,
    /// For each track, how many times too wide it makes a ball.
    excesses: Vec<f64>,
}

/// Models that some tracks share.
struct Source<'a, T: ?Sized> {
    models: &'a T,
    tracks: Vec<usize>,
}

/// Lists each thing once, with all the tracks that have it.
fn sources<'a, T>(items: impl Iterator<Item = (usize, &'a T)>) -> Vec<Source<'a, T>> {
    let (mut sources, mut places) = (Vec::new(), HashMap::new());
    for (track, models) in items {
        let place = *places.entry(std::ptr::from_ref(models)).or_insert(sources.len());
        if place == sources.len() {
            sources.push(Source { models, tracks: Vec::new() });
        }
        sources[place].tracks.push(track);
    }
    sources
}

fn ball([low, high]: [f64; 2]) -> Option<Ball> {
    Ball::between(Rational::from_f64(low)?, Rational::from_f64(high)?)
}

/// Once a run has been stopped, its last state is still measured.
struct Patient<'a, 'b>(&'a mut Monitor<'b>);

impl Interrupt for Patient<'_, '_> {
    fn poll(&mut self, work: usize) -> Result<(), Interrupted> {
        if self.0.stop_reason().is_some() { Ok(()) } else { self.0.poll(work) }
    }
}

struct Measure<'a, 'b> {
    problem: &'a WideProblem,
    ledger: &'a Ledger,
    monitor: &'a mut Monitor<'b>,
    excesses: Vec<f64>,
}

impl Measure<'_, '_> {
    /// The values of one row. Each is a continuous function on a connected set, so all between two of them are attained.
    fn row<T>(&mut self, sources: &[Source<T>], model: impl Fn(&T) -> (BoxModel, f64)) -> Result<Enclosure, Failure> {
        let (mut extremes, mut largest) = (Extremes::new(&self.problem.basis), 0);
        self.ledger.recount(4 * SEARCH_BYTES.min(self.monitor.room() as usize / 16))?;
        for (place, source) in sources.iter().enumerate() {
            let (model, slack) = model(source.models);
            largest = largest.max(model.bytes());
            self.ledger.take(2 * model.bytes(), false)?;
            Patient(self.monitor).poll(model.bytes())?;
            extremes.add(model, slack, place);
        }
        let goal = |[low, high]: [f64; 2]| {
            let (inner, size) = (((high - low) / 2.0).max(0.0), low.max(-high).max(0.0));
            (inner, if size.is_finite() { self.ledger.goal.allowed(inner, size) } else { 0.0 })
        };
        let (inner, allowed) = goal(extremes.nominal());
        let accuracy = (allowed / 8.0).min(SHARPNESS * inner.max(allowed));
        let parts = (SEARCH_BYTES.min(self.monitor.room() as usize / 16) / largest.max(1024)).max(LEAST_PARTS);
        let parts = if self.monitor.stop_reason().is_some() { parts.min(LEAST_PARTS) } else { parts };
        let Range { outer, attained, nominal, gaps } = extremes.search(accuracy, parts, &mut Patient(self.monitor))?;
        // While errors swamp the inner ball, the polynomials tell what it will be.
        let ((inner, needed), (_, foreseen)) = (goal(attained), goal(nominal));
        let allowed = needed.max(foreseen / 2.0);
        let is_reachable = allowed > ROUNDING * outer[0].abs().max(outer[1].abs()) && attained[0].is_finite();
        if is_reachable && (outer[1] - outer[0]) / 2.0 > inner + 0.99 * needed {
            for (source, gap) in sources.iter().zip(gaps) {
                source.tracks.iter().for_each(|&track| self.excesses[track] = self.excesses[track].max(gap / allowed));
            }
        }
        Ok(Enclosure(ball(outer).ok_or(Failure::Stuck)?, ball(attained)))
    }
}

/// The tracks cover all inputs, agree in their crossings, and have their steps in the window.
pub fn measure(
    problem: &WideProblem,
    (tracks, query): (&[Track], &Query),
    ledger: &Ledger,
    monitor: &mut Monitor,
) -> Result<Measured, Failure> {
    let (mut measure, mut measured) =
        (Measure { problem, ledger, monitor, excesses: vec![0.0; tracks.len()] }, Measured::default());
    if query.has_events {
        let mut lists: Vec<_> = tracks.iter().map(|track| track.events.backwards()).collect();
        while let Some(crossings) = lists.iter_mut().map(Iterator::next).collect::<Option<Vec<_>>>() {
            let parts =
                crossings.iter().enumerate().flat_map(|(track, one)| one.states.iter().map(move |part| (track, part)));
            let (sources, program) = (sources(parts), &problem.field.program);
            let level = program.level(problem.searches[crossings[0].search].output);
            let row = |row: usize| match &level {
                Some((variable, ball)) if *variable == row => Ok(Enclosure(ball.clone(), None)),
                _ => measure.row(&sources, |models: &Vec<BoxModel>| (models[row].clone(), 0.0)),
            };
            let rows = (0..problem.shown()).chain([program.dim() + 1]).map(row).collect::<Result<_, _>>()?;
            measured.crossings.push((crossings[0].search, crossings[0].rising, rows));
        }
        measured.crossings.reverse();
    }
    if !(query.has_events && tracks[0].has_stopped) {
        let [from, to] = query.window.outer;
        let segments = tracks.iter().enumerate().flat_map(|(place, track)| {
            let segments =
                track.last.iter().chain(track.kept.backwards().take_while(move |segment| segment.end >= from));
            segments.filter(move |segment| segment.meets([from, to])).map(move |segment| (place, &**segment))
        });
        let sources = sources(segments);
        let row = |&row: &usize| {
            measure.row(&sources, |segment: &Segment| segment.during(&problem.basis, row, &query.window))
        };
        measured.state = query.rows.iter().map(row).collect::<Result<_, _>>()?;
    }
    Ok(Measured { excesses: measure.excesses, ..measured })
}

/// The memory of what some tracks keep.
pub fn kept_bytes(tracks: &[Track]) -> usize {
    let steps = tracks.iter().flat_map(|track| track.last.iter().chain(track.kept.backwards()));
    let landings = tracks.iter().flat_map(|track| track.events.backwards()).flat_map(|event| event.states.iter());
    let steps = sources(steps.map(|segment| (0, Arc::as_ref(segment)))).into_iter().map(|source| source.models.bytes());
    let landings = sources(landings.map(|part| (0, part))).into_iter().flat_map(|source| source.models);
    steps.chain(landings.map(BoxModel::bytes)).sum()
}

/// Measures, and runs the tracks that spoil the goal again along the course, for as long as that helps.
pub fn refine(
    problem: &WideProblem,
    (tracks, query, course): (&mut Vec<Track>, &Query, Course),
    ledger: &Ledger,
    monitor: &mut Monitor,
) -> Result<Measured, Failure> {
    let mut measured = match measure(problem, (tracks, query), ledger, monitor) {
        Err(failure @ Failure::Interrupted) => {
            return Ok(Measured { failure: Some(failure), ..measure(problem, (tracks, query), ledger, monitor)? });
        }
        measured => measured?,
    };
    let mut history = [f64::INFINITY; 3];
    for _ in 0..monitor.policy.coarse.map_or(MOST_RUNS, |_| 0) {
        let worst = measured.excesses.iter().copied().fold(0.0, f64::max);
        let (mut regions, mut renewed) = (Vec::new(), Vec::new());
        for (track, &excess) in tracks.iter().zip(&measured.excesses) {
            match track.finer(problem, (AIM / excess).max(LEAST_FACTOR)).filter(|_| excess > SPOILS) {
                Some(finer) => regions.extend(finer),
                None => renewed.push(track.clone()),
            }
        }
        if regions.is_empty() || worst > history[0] / 1.5 || renewed.len() + regions.len() > ledger.goal.most_pieces() {
            break;
        }
        history = [history[1], history[2], worst];
        ledger.reopen(renewed.len() + regions.len(), kept_bytes(tracks));
        let again = flow(problem, regions, course, ledger, monitor);
        renewed.extend(again.tracks);
        let failure = again.stop.map(|stop| stop.failure);
        let failure = failure.or_else(|| disagreement(problem, renewed.iter()).filter(|_| query.has_events));
        match failure.map_or_else(|| measure(problem, (&renewed, query), ledger, monitor), Err) {
            Ok(better) => (*tracks, measured) = (renewed, better),
            Err(failure) => return Ok(Measured { failure: Some(failure), ..measured }),
        }
    }
    Ok(measured)
}
