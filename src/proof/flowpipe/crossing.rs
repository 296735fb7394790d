//! The crossings of event functions by a wide set: every solution has the same ones, in the same order.

use super::bounds::{roundings, up};
use super::calls::Cause;
use super::model::BoxModel;
use super::segment::SetWindow;
use super::set::WideSet;
use super::step::WideStep;
use crate::number::Ball;
use crate::proof::events::order::Doubt;
use crate::proof::events::start::Start;
use crate::series::{Interrupt, Interrupted};
use rug::Rational;

/// A zero is put down to the start only within `2^-START_BITS` of the first step, however wide `eps` and `t0` are.
const START_BITS: u32 = 20;

/// One event function.
#[derive(Clone, Debug)]
pub struct SetSearch {
    /// Its number among the functions, and among the outputs.
    pub function: usize,
    pub output: usize,
    pub start: Start,
    /// Whether a crossing counts where it falls as the run goes on, and where it rises.
    pub directions: [bool; 2],
    /// `t0`, `eps` and `rtol`.
    pub t0: Ball,
    pub tolerance: [Rational; 2],
}

/// What is known of one function up to now, for every solution.
#[derive(Clone, Copy, Debug)]
struct Tracker {
    /// Its last sign. There is none until it has left a zero of the start.
    sign: Option<bool>,
    /// Whether it has been strictly monotone, and maybe zero, since that sign.
    is_open: bool,
    /// The time since which a crossing that counts may have happened, unless there is a passage for it.
    unlisted: Option<f64>,
}

/// Where the flow to a section is to start: a set with `κ` and `θ`, from which that flow ends on the next crossing.
#[derive(Debug)]
pub struct Passage {
    /// The place of its function among the searches.
    pub search: usize,
    pub rising: bool,
    pub set: WideSet,
}

/// A crossing of every solution.
#[derive(Clone, Debug)]
pub struct Crossing<T> {
    pub search: usize,
    pub rising: bool,
    /// Bounds on the time gone.
    pub times: [f64; 2],
    pub states: T,
}

/// A doubt about the function in a row, with a guess at its cause.
#[derive(Clone, Copy, Debug)]
pub struct Unsure {
    pub doubt: Doubt,
    pub row: usize,
    pub cause: Cause,
}

#[derive(Clone, Debug)]
pub struct SetCrossings<T> {
    trackers: Vec<Tracker>,
    /// The time gone that the trackers have reached.
    gone: f64,
    /// Those that have not been handed out, in the order in which they were found.
    waiting: Vec<Crossing<T>>,
}

/// A guess at where the polynomial of a row at the centre takes the sign `positive`.
fn centre_crossing(step: &WideStep, row: usize, positive: bool) -> Option<f64> {
    let has_crossed = |s: f64| (step.orders(row).rev().fold(0.0, |sum, order| sum * s + order[0]) > 0.0) == positive;
    let halve = |s: f64, k: i32| Some(s - 0.5_f64.powi(k)).filter(|&s| has_crossed(s)).unwrap_or(s);
    has_crossed(1.0).then(|| (1..32).fold(1.0, halve))
}

/// The sign of a row throughout the step, if its norms show that at once.
fn plain_sign(step: &WideStep, row: usize) -> Option<bool> {
    let centre = step.orders(row).next()?[0];
    (centre.abs() > up(step.sizes(row).variation + step.error(row))).then_some(centre > 0.0)
}

fn cause(rate: &BoxModel) -> Cause {
    match rate.variations() {
        [length, width] if 2.0 * length > width.max(rate.remainder()) => Cause::Length,
        [_, width] if rate.remainder() > width => Cause::Error,
        _ => Cause::Width,
    }
}

impl SetSearch {
    /// Whether a zero in the first step is one of the start, if the rate is at least `least` there.
    fn leaves_the_start(&self, length: f64, least: f64) -> bool {
        let exact = |x: f64| Rational::from_f64(x).expect("it is finite");
        let window =
            self.start.window(&self.t0, &exact(length), self.tolerance.each_ref()).min(exact(length) >> START_BITS);
        self.start.vanishing[0].to_rational() <= window * exact(least)
    }
}

impl Tracker {
    /// Takes in a step. Returns the direction of a crossing that counts, with the time `s` from which to flow to it.
    fn advance(
        &mut self,
        search: &SetSearch,
        step: &WideStep,
        interrupt: &mut impl Interrupt,
    ) -> Result<Result<Option<(bool, f64)>, Unsure>, Interrupted> {
        let (row, basis, [start, end]) = (step.circuit.dim() + 2 * search.output, step.basis, step.plan.times);
        let mut sign_of = |model: BoxModel| model.sign(basis, interrupt);
        let steady = match plain_sign(step, row) {
            None => sign_of(step.model(row).during(basis, [0.0, 1.0]))?.map(|sign| sign.0),
            sign => sign,
        };
        let mut last = steady;
        if steady.is_none() {
            let rate = step.model(row + 1).during(basis, [0.0, 1.0]);
            let unsure = Unsure { doubt: Doubt::Touch(search.function), row, cause: cause(&rate) };
            let Some((is_positive, least)) = sign_of(rate)? else { return Ok(Err(unsure)) };
            let rising = is_positive != step.plan.is_backward;
            let counts = search.directions[usize::from(rising)];
            match self.sign {
                Some(sign) if !self.is_open && sign == rising => return Ok(Ok(None)),
                Some(_) if !self.is_open => self.unlisted = counts.then_some(start),
                None if start == 0.0 && counts && !search.leaves_the_start(end, least) => {
                    return Ok(Err(Unsure { doubt: Doubt::AtStart(search.function), ..unsure }));
                }
                _ => {}
            }
            self.is_open = true;
            last = sign_of(step.model(row).during(basis, [1.0; 2]))?.map(|sign| sign.0);
        } else if self.sign.is_none() && start == 0.0 {
            // Other parts of the inputs may start on the zero, and count their crossings from the next.
            let is_near = |rising: bool| search.directions[usize::from(rising)] && steady != Some(rising);
            if is_near(false) || is_near(true) {
                return Ok(Err(Unsure { doubt: Doubt::AtStart(search.function), row, cause: Cause::Width }));
            }
        }
        let passage = self.sign.filter(|_| self.unlisted.is_some()).and_then(|sign| {
            let s = if steady.is_some() { None } else { centre_crossing(step, row, !sign) };
            let s = s.or((last == Some(!sign)).then_some(0.0))?;
            Some((!sign, s))
        });
        // Once there is a passage, its crossing is the next, and only the other sign ends it.
        let is_listed =
            |sign: bool| search.directions[usize::from(!sign)] && (passage.is_some() || self.unlisted.is_none());
        let is_pending = self.is_open && self.sign.is_some_and(|sign| last == Some(sign) && is_listed(sign));
        if last.is_some() && !is_pending {
            *self = Self { sign: last, is_open: false, unlisted: None };
        }
        self.unlisted.take_if(|_| passage.is_some());
        Ok(Ok(passage))
    }
}

impl<T: Clone> SetCrossings<T> {
    /// No function may have a multiple zero at the start.
    pub fn new(searches: &[SetSearch]) -> Self {
        let tracker = |search: &SetSearch| Tracker { sign: search.start.is_positive(), is_open: false, unlisted: None };
        Self { trackers: searches.iter().map(tracker).collect(), gone: 0.0, waiting: Vec::new() }
    }

    /// What is known after a step, once each of the passages has been followed and [added](Self::add).
    pub fn after(
        &self,
        searches: &[SetSearch],
        step: &WideStep,
        interrupt: &mut impl Interrupt,
    ) -> Result<Result<(Self, Vec<Passage>), Unsure>, Interrupted> {
        let ([start, end], dim) = (step.plan.times, step.circuit.dim());
        let (mut next, mut passages) = (Self { gone: end, ..self.clone() }, Vec::new());
        for (place, (tracker, search)) in next.trackers.iter_mut().zip(searches).enumerate() {
            match tracker.advance(search, step, interrupt)? {
                Err(unsure) => return Ok(Err(unsure)),
                Ok(None) => {}
                Ok(Some((rising, s))) => {
                    let gone = start + s * (end - start);
                    let time = [if step.plan.is_backward { -gone } else { gone }, up(roundings(3) * end)];
                    let set = step.set_at(s, (0..dim).chain([dim + 2 * search.output]), &[time]);
                    passages.push(Passage { search: place, rising, set });
                }
            }
        }
        Ok(Ok((next, passages)))
    }

    pub fn add(&mut self, crossing: Crossing<T>) {
        self.waiting.push(crossing);
    }

    /// The time up to which every crossing of a function has been added.
    fn listed_until(&self, search: usize) -> f64 {
        self.trackers[search].unlisted.unwrap_or(self.gone)
    }

    /// The time up to which every crossing has been handed out.
    pub fn settled_until(&self) -> f64 {
        let listed = (0..self.trackers.len()).map(|search| self.listed_until(search));
        listed.chain(self.waiting.iter().map(|crossing| crossing.times[0].next_down())).fold(f64::INFINITY, f64::min)
    }

    /// The next crossing, once it is proved to be that, and to come before the `end`.
    pub fn pop(&mut self, searches: &[SetSearch], end: &SetWindow) -> Result<Option<Crossing<T>>, Doubt> {
        let is_first = |&i: &usize| self.waiting[..i].iter().all(|earlier| earlier.search != self.waiting[i].search);
        let by_time = |&a: &usize, &b: &usize| self.waiting[a].times[0].total_cmp(&self.waiting[b].times[0]);
        let Some(next) = (0..self.waiting.len()).filter(is_first).min_by(by_time) else { return Ok(None) };
        let Crossing { search, times: [from, to], .. } = self.waiting[next];
        if from > end.outer[1] {
            return Ok(None);
        }
        if to >= end.outer[0] {
            return Err(Doubt::AtEnd(searches[search].function));
        }
        if let Some(other) = self.waiting.iter().find(|other| other.search != search && other.times[0] <= to) {
            return Err(Doubt::Order(searches[search].function, searches[other.search].function));
        }
        let is_next = (0..self.trackers.len()).all(|other| other == search || self.listed_until(other) > to);
        Ok(is_next.then(|| self.waiting.remove(next)))
    }

    /// Once the steps have passed the end and nothing more is handed out: whether a crossing may yet come before it.
    pub fn arrive(&self, searches: &[SetSearch]) -> Result<(), Doubt> {
        let unlisted = self.trackers.iter().position(|tracker| tracker.unlisted.is_some());
        unlisted.map_or(Ok(()), |search| Err(Doubt::AtEnd(searches[search].function)))
    }
}
