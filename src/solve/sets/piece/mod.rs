//! One piece of the inputs: its steps, its halves and its events.

mod landing;
mod region;
mod step;
mod worker;

pub use region::Region;
pub use worker::Worker;

use super::chain::Chain;
use super::control::{Control, Strain, size};
use super::field::Field;
use super::ledger::Failure;
use super::problem::WideProblem;
use crate::number::pow2;
use crate::proof::{BoxModel, Crossing, Doubt, Segment, SetCrossings, SetSearch, SetWindow, WideSet};
use crate::solve::problem::EventGroup;
use std::sync::Arc;

/// A set is a point once its radii are `POINT` of what they were, or `ROUNDING` of its size.
const POINT: f64 = pow2(-30);
const ROUNDING: f64 = pow2(-40);
/// A piece is halved at most `MOST_DOUBTS` times for the sake of its events.
const MOST_DOUBTS: u32 = 16;

/// The states at a crossing: for each of some parts, a model of each variable, of `κ` and of the time since `t0`.
pub type Landing = Arc<Vec<Vec<BoxModel>>>;

/// What a piece leaves behind.
#[derive(Clone, Debug)]
pub struct Track {
    pub region: Region,
    pub steps: u64,
    /// The steps in the window that is kept, and the one that reached the last horizon.
    pub kept: Chain<Arc<Segment>>,
    pub last: Option<Arc<Segment>>,
    pub events: Chain<Crossing<Landing>>,
    pub has_stopped: bool,
    /// That of its control.
    strain: Strain,
}

#[derive(Clone, Debug)]
pub struct Piece {
    pub track: Track,
    pub gone: f64,
    pub set: WideSet,
    pub control: Control,
    pub crossings: SetCrossings<Landing>,
    /// The occurrences of each of the caller's events.
    pub counts: Vec<u64>,
}

/// How far pieces are to go, along which field.
#[derive(Clone, Copy)]
pub struct Leg<'a> {
    pub field: &'a Field,
    pub searches: &'a [SetSearch],
    pub is_backward: bool,
    /// No step goes beyond the `end`, and none starts beyond the `horizon`.
    pub end: SetWindow,
    pub horizon: f64,
    /// The steps that meet these times gone are kept.
    pub keep: Option<[f64; 2]>,
    pub may_hand_over: bool,
}

/// A failure, with the region that seems to be behind it and the time gone that this had reached.
#[derive(Clone, Debug)]
pub struct Stop {
    pub failure: Failure,
    pub region: Region,
    pub gone: f64,
}

/// Why a piece does not go on as it is.
enum Change {
    /// Its set is cut along this input.
    Halve(Option<usize>),
    /// It begins again, more accurately.
    Lost,
    /// It begins again, in two halves.
    Unsure(Doubt),
}

impl Track {
    /// The regions to follow in its place, for errors about `factor` times as large; `None` at the finest accuracy.
    pub fn finer(&self, problem: &WideProblem, factor: f64) -> Option<Vec<Region>> {
        self.region.finer(problem, self.strain, factor)
    }
}

impl Piece {
    fn new(problem: &WideProblem, region: Region, (set, control): (WideSet, Control), leg: &Leg) -> Self {
        let (kept, last, events) = Default::default();
        let counts = EventGroup::no_occurrences(&problem.groups);
        let track = Track { region, steps: 0, kept, last, events, has_stopped: false, strain: control.strain };
        Self { track, gone: 0.0, set, control, crossings: SetCrossings::new(leg.searches), counts }
    }

    pub fn is_done(&self, end: &SetWindow) -> bool {
        self.track.has_stopped || self.gone >= end.outer[1]
    }

    /// Whether it has shrunk to a point, for which the linear box will do.
    pub fn is_point(&self) -> bool {
        let is_point = |(i, row): (usize, &Vec<f64>)| {
            self.set.error(i) + size(&row[1..]) < POINT * self.control.peak(i) + ROUNDING * row[0].abs()
        };
        self.set.polynomials().iter().enumerate().all(is_point)
    }

    /// About its memory, with two steps for the horizons.
    pub fn bytes(&self) -> usize {
        let rows = self.set.polynomials();
        let steps = 2 * self.track.last.as_ref().map_or(0, |last| last.bytes());
        1024 + steps + rows.iter().map(|row| 8 * (row.len() + rows.len() + 16)).sum::<usize>()
    }
}
