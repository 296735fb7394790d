//! From the findings of each step to crossings, in the order that they happened.

use rug::Rational;

use super::leg::{Leg, time};
use super::{Event, Target};
use crate::number::{Ball, Mag, Wide, approximate};
use crate::proof::{Finding, sieve};
use crate::series::Halt;
use crate::solve::Solution;
use crate::solve::message::UNDECIDED_BITS;
use crate::solve::run::{Run, Value, widened};
use crate::solve::watch::Watch;
use crate::system::excerpt;

/// A span of time gone that may hold a crossing, and the caller's variables throughout it.
#[derive(Clone, Debug)]
pub struct Zone {
    which: usize,
    from: Rational,
    to: Rational,
    values: Vec<Ball>,
    steps: u64,
}

impl Zone {
    fn new(which: usize, leg: &Leg, from: &Rational, to: &Rational) -> Self {
        Self { which, from: leg.gone(from), to: leg.gone(to), values: leg.values(from, to), steps: leg.steps }
    }

    /// Holds the crossing, if it is in this zone or in a later one.
    fn joined(self, later: Self) -> Self {
        let values = self.values.iter().zip(&later.values).map(|(a, b)| a.hull(b)).collect();
        Self { from: self.from, values, ..later }
    }

    /// The state as the zone begins.
    pub fn beginning(&self, run: &Run) -> Solution {
        let time = time(run.problem, self.from.clone());
        Solution::new(time.clone(), self.values.clone(), self.steps).timed(run.problem.time(time))
    }

    fn event(self, run: &Run) -> Event {
        let half: Rational = (self.to - &self.from) >> 1;
        let time = time(run.problem, self.from + &half);
        let state = Solution::new(time.clone(), self.values, self.steps).timed(run.problem.time(time).widened(&half));
        Event { which: self.which, state }
    }
}

/// What more precision may settle.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Doubt {
    Touch(usize),
    AtEnd(usize),
    Order(usize, usize),
}

/// Follows the sign of one expression.
#[derive(Debug)]
struct Tracker<'a> {
    which: usize,
    target: &'a Target,
    /// The expression and its guide, as variables of the circuit.
    place: usize,
    guide: Option<usize>,
    /// Whether it was positive when its sign was last known: none while it leaves a start on the zero.
    positive: Option<bool>,
    /// The zones since then, if a crossing in them would count.
    open: Option<Zone>,
    count: u64,
}

impl Tracker<'_> {
    fn survey(&self, leg: &Leg, watch: &mut Watch) -> Result<Vec<Finding>, Halt> {
        let mut signs =
            sieve(leg.piece.series.coefficients(self.place), leg.piece.errors[self.place]).map(|x| x.sign());
        if let Some(positive) = signs.next().flatten()
            && signs.all(|sign| sign == Some(positive))
        {
            return Ok(vec![Finding::Sign { positive }]);
        }
        let slope_errors = leg.piece.prover.slope_errors(leg.run.circuit, leg.piece.series);
        let strip = |i: usize| leg.strip(i, leg.finest(i), Some(slope_errors[i]));
        let Some(guide) = self.guide.filter(|_| leg.steps == 1) else { return strip(self.place).survey(None, watch) };
        match strip(guide).monotone_start(watch)? {
            Some(depth) => strip(self.place).survey(Some(depth), watch),
            None => Ok(vec![Finding::Doubt(Rational::new())]),
        }
    }

    /// Zones that follow each other are monotone as one, so between two different signs they hold one
    /// crossing, and between two equal signs none. Returns the place of a doubt.
    fn note(&mut self, findings: Vec<Finding>, leg: &Leg, crossings: &mut Vec<Zone>) -> Option<Zone> {
        let backward = leg.run.problem.t < leg.run.problem.t0;
        for finding in findings {
            match finding {
                Finding::Sign { positive } => {
                    let has_changed = self.positive.replace(positive) == Some(!positive);
                    crossings.extend(self.open.take().filter(|_| has_changed));
                }
                Finding::Zone { rising, from, to, .. } => {
                    if self.positive == Some(!rising) && self.target.trigger.counts(rising, backward) {
                        let zone = Zone::new(self.which, leg, &from, &to);
                        self.open = Some(match self.open.take() {
                            Some(open) => open.joined(zone),
                            None => zone,
                        });
                    }
                }
                Finding::Doubt(s) => return Some(Zone::new(self.which, leg, &s, &s)),
            }
        }
        None
    }
}

#[derive(Debug)]
pub struct Events<'a> {
    trackers: Vec<Tracker<'a>>,
    /// Proved crossings that another may yet precede, the latest first.
    waiting: Vec<Zone>,
    /// From where a sign is in doubt.
    touch: Option<Zone>,
    pub doubt: Option<Doubt>,
    pub has_stopped: bool,
}

impl<'a> Events<'a> {
    /// An expression that the circuit lacks, or whose rate is zero, is constant and has no crossing.
    pub fn new(run: &Run, targets: &'a [Target]) -> Self {
        let find = |variable: usize| run.moving.variables.binary_search(&variable).ok();
        let tracker = |(which, target): (usize, &'a Target)| {
            let place = find(target.variable).filter(|&i| run.moving.program.equations[i] != Default::default())?;
            let positive = target.starts_positive;
            Some(Tracker { which, target, place, guide: target.guide.and_then(find), positive, open: None, count: 0 })
        };
        let trackers = targets.iter().enumerate().filter_map(tracker).collect();
        Self { trackers, waiting: Vec::new(), touch: None, doubt: None, has_stopped: false }
    }

    /// The part of a step's work that may be halted. It changes nothing.
    pub fn survey(&self, leg: &Leg, watch: &mut Watch) -> Result<Vec<Vec<Finding>>, Halt> {
        self.trackers.iter().map(|tracker| tracker.survey(leg, watch)).collect()
    }

    /// Takes in the findings of a step, and returns the crossings whose place in the order is now proved.
    pub fn note(&mut self, findings: Vec<Vec<Finding>>, leg: &Leg) -> Vec<Event> {
        let noted = self.trackers.iter_mut().zip(findings);
        let touches = noted.filter_map(|(tracker, findings)| tracker.note(findings, leg, &mut self.waiting));
        self.touch = touches.min_by(|a, b| a.from.cmp(&b.from));
        self.doubt = self.touch.as_ref().map(|zone| Doubt::Touch(zone.which));
        self.waiting.sort_by(|a, b| b.from.cmp(&a.from));
        let mut events = Vec::new();
        while !self.has_stopped
            && let Some(zone) = self.waiting.pop()
        {
            let rival = self.unsettled().filter(|rival| rival.from <= zone.to).map(|rival| rival.which);
            let is_late = zone.to >= leg.run.problem.span().abs() - leg.run.problem.span_slack();
            if rival.is_some() || is_late {
                // An open zone may yet close without a crossing, so only a proved rival is a doubt.
                let proved = self.waiting.last().filter(|next| next.from <= zone.to);
                let order = proved.map(|next| Doubt::Order(zone.which, next.which));
                self.doubt = order.or(is_late.then_some(Doubt::AtEnd(zone.which))).or(self.doubt);
                self.waiting.push(zone);
                break;
            }
            for tracker in self.trackers.iter_mut().filter(|tracker| tracker.which == zone.which) {
                tracker.count += 1;
                self.has_stopped = tracker.count == tracker.target.trigger.stop_at;
            }
            events.push(zone.event(leg.run));
        }
        self.doubt = self.doubt.filter(|_| !self.has_stopped);
        events
    }

    /// The first place from which on a crossing may be missing from those returned.
    pub fn unsettled(&self) -> Option<&Zone> {
        let open = self.trackers.iter().filter_map(|tracker| tracker.open.as_ref());
        open.chain(self.waiting.last()).chain(&self.touch).min_by(|a, b| a.from.cmp(&b.from))
    }

    /// At the end of the span, with these values: no zone may be open, and if the end is known only
    /// within a slack, no expression may vanish within it.
    pub fn arrive(&mut self, run: &Run, values: Vec<Value>) {
        let slack = run.problem.span_slack();
        let open = self.trackers.iter().find(|tracker| tracker.open.is_some());
        let values = widened(run.circuit, values, &slack);
        let may_vanish = |tracker: &&Tracker| {
            values.as_ref().is_none_or(|values| {
                let ((mantissa, exponent), radius) = &values[tracker.place];
                Mag::exactly(Wide::from_integer(mantissa)).shift(*exponent) <= *radius
            })
        };
        let near = self.trackers.iter().find(may_vanish).filter(|_| !slack.is_zero());
        self.doubt = open.or(near).map(|tracker| Doubt::AtEnd(tracker.which));
    }
}

impl Doubt {
    pub fn message(self, run: &Run, targets: &[Target]) -> String {
        let name = |which: usize| format!("event {which}, `{}`,", excerpt(&targets[which].trigger.expression));
        let t = approximate(run.last.time().exact_mid(), 20);
        let cause = match run.launch.narrowest {
            Some(_) => "the uncertain inputs leave it open".to_owned(),
            None => format!("{UNDECIDED_BITS} more bits did not tell"),
        };
        match self {
            Self::Touch(which) => format!(
                "{cause} whether {} crosses zero or only touches it after t = {t}: move the level that it is compared with",
                name(which)
            ),
            Self::AtEnd(which) => {
                format!("{cause} whether {} happens before the end, near t = {t}: move the end", name(which))
            }
            Self::Order(first, second) => format!(
                "{cause} whether {} or {} comes first near t = {t}: ask for them in separate runs",
                name(first),
                name(second)
            ),
        }
    }
}
