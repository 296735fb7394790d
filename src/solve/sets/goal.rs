//! How sharp a result is to be, in doubles. It only steers: the tolerance has the last word.

use crate::number::pow2;
use crate::solve::api::Tolerance;

/// Without an excess, a result is made sharp to `DEFAULT_SHARE`, unless it is below `NEGLIGIBLE` of the tolerance.
const DEFAULT_SHARE: f64 = 0.1;
const NEGLIGIBLE: f64 = pow2(-20);
/// The most pieces, without an excess and with one.
const MOST_PIECES: [usize; 2] = [1 << 9, 1 << 12];

#[derive(Clone, Copy, Debug)]
pub struct Goal {
    eps: f64,
    rtol: f64,
    /// The excess, if the result is held to one.
    share: Option<f64>,
    /// Whether the effort is bounded, as it is unless the caller has set an excess.
    pub is_bounded: bool,
}

impl Goal {
    pub fn new(tolerance: &Tolerance) -> Self {
        let share = tolerance.excess.as_ref().map(|share| share.to_f64().min(pow2(20)));
        Self {
            eps: tolerance.eps.to_f64().min(pow2(500)),
            rtol: tolerance.rtol.to_f64().min(1.0),
            share,
            is_bounded: share.is_none(),
        }
    }

    /// That of a range, whose share is 0 unless one is set.
    pub fn of_range(tolerance: &Tolerance) -> Self {
        let goal = Self::new(tolerance);
        Self { share: goal.share.or(Some(0.0)), ..goal }
    }

    pub fn most_pieces(&self) -> usize {
        MOST_PIECES[usize::from(!self.is_bounded)]
    }

    /// The share of its width that a first run aims at, relative to the default.
    pub fn strictness(&self) -> f64 {
        self.share.filter(|_| !self.is_bounded).map_or(1.0, |share| (share / DEFAULT_SHARE).clamp(1e-3, 1.0))
    }

    /// A width of a value of this size below which it need not be sharp.
    pub fn floor(&self, size: f64) -> f64 {
        (self.eps + self.rtol * size) * if self.share.is_some() { 1.0 } else { NEGLIGIBLE }
    }

    /// How far a radius may exceed the inner one, for values of at least this size.
    pub fn allowed(&self, inner: f64, size: f64) -> f64 {
        let wanted = self.floor(size) + self.share.unwrap_or(DEFAULT_SHARE) * inner;
        let room = self.eps + self.rtol * size - inner;
        if self.share.is_none() && room > 0.0 { wanted.min(room) } else { wanted }
    }
}
