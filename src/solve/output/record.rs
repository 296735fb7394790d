//! What an attempt has gathered on its way.

use super::dense::Dense;
use crate::number::Ball;
use crate::proof::{Doubt, Measures};
use crate::solve::api::{Event, Tolerance, Verdict};
use rug::Rational;

#[derive(Debug, Default)]
pub struct Record {
    pub dense: Option<Box<Dense>>,
    pub events: Vec<Event>,
    pub measures: Option<Measures>,
    /// What was left undecided about an event, if that ended the attempt.
    pub doubt: Option<Doubt>,
    /// The time of an event at which a value could not be told from zero, with no `eps` to go by.
    pub unsigned: Option<Rational>,
    /// The most bits by which anything on the way missed the tolerance, and the time of that.
    pub widest: Option<(f64, Rational)>,
}

impl Record {
    /// Whether the last event ended the run.
    pub fn has_stopped(&self) -> bool {
        self.events.last().is_some_and(|event| event.state().arrived())
    }

    pub fn note_width(&mut self, bits: f64, time: &Ball) {
        if self.widest.as_ref().is_none_or(|widest| widest.0 < bits) {
            self.widest = Some((bits, time.exact_mid().clone()));
        }
    }

    /// Holds balls of one time against the tolerance. False if one cannot be told from zero, with no `eps` to go by.
    pub fn judge(&mut self, tolerance: &Tolerance, balls: &[Ball], time: &Ball) -> bool {
        match tolerance.judge(balls) {
            Verdict::Met => {}
            Verdict::Unsigned { bits: f64::INFINITY, .. } => return false,
            Verdict::Short(bits) | Verdict::Unsigned { bits, .. } => self.note_width(bits, time),
        }
        true
    }
}
