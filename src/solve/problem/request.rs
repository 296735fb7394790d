//! What a run is to find on its way.

use crate::proof::{Measures, Start};
use crate::system::EventFunction;

#[derive(Debug, Default)]
pub struct OutputRequest {
    pub dense: bool,
    /// Whether the dense output must be the polynomials of steps, which rules out squaring.
    pub needs_curves: bool,
    /// Whether the first hidden variable is the expression of a range, and counts as one more of the caller's.
    pub shows_expression: bool,
    pub events: Vec<EventGroup>,
    /// Empty sums for the paper's measures. They need every step of every variable, and so rule out all shortcuts.
    pub measures: Option<Measures>,
}

impl OutputRequest {
    /// Whether dense output or events are asked for. The last state of a run must then be where they end.
    pub fn has_path(&self) -> bool {
        self.dense || !self.events.is_empty()
    }
}

/// A function of the variables of the program, and the caller's events that are rational multiples of it.
#[derive(Debug)]
pub struct EventGroup {
    /// The first is the function itself.
    pub members: Vec<Member>,
    /// That one, as a message names it.
    pub name: String,
    pub function: EventFunction,
    pub start: Start,
    /// If derivatives may vanish at the start too, the last of them.
    pub derivative: Option<EventFunction>,
}

/// One event of a group.
#[derive(Clone, Copy, Debug)]
pub struct Member {
    pub event: usize,
    /// Whether it occurs where the function falls as `t` grows, and where it rises.
    pub directions: [bool; 2],
    pub stop_at: u64,
}

impl EventGroup {
    /// A count of zero for each event of the `groups`.
    pub fn no_occurrences(groups: &[Self]) -> Vec<u64> {
        vec![0; groups.iter().map(|group| group.members.len()).sum()]
    }

    /// Whether any of its events occurs where the function rises as `t` grows, or else falls.
    pub fn occurs(&self, rising: bool) -> bool {
        self.members.iter().any(|member| member.directions[usize::from(rising)])
    }

    pub fn may_stop(&self) -> bool {
        self.members.iter().any(|member| member.stop_at > 0)
    }

    /// Adds a crossing to the `counts` of all events. Returns those that it is an occurrence of, each with whether
    /// it stops the run; those come last.
    pub fn count(&self, rising: bool, counts: &mut [u64]) -> Vec<(usize, bool)> {
        let count = |member: &Member| {
            counts[member.event] += 1;
            (member.event, counts[member.event] == member.stop_at)
        };
        let mut occurrences: Vec<_> =
            self.members.iter().filter(|member| member.directions[usize::from(rising)]).map(count).collect();
        occurrences.sort_by_key(|occurrence| occurrence.1);
        occurrences
    }
}
