//! How an event function starts out, and which of its zeros may be put down to the start.

use crate::number::{AffineForm, Ball, Mag};
use rug::Rational;

/// Unless the start is proved to lie on the zero, the window is at most `2^-UNPROVED_BITS` of the step.
const UNPROVED_BITS: u32 = 20;

/// What is known of the function and its derivatives at `t0`, over all inputs.
#[derive(Clone, Debug)]
pub struct Start {
    /// Bounds on the first derivatives, from the 0th on, for as long as they may vanish.
    pub(in crate::proof) vanishing: Vec<Mag>,
    /// Whether each of those is proved to vanish for some choice of the inputs.
    is_on_zero: bool,
    /// The sign of the next derivative, if that is proved.
    leaves_positive: Option<bool>,
}

impl Start {
    /// From the value of the function.
    pub fn new(value: &AffineForm) -> Self {
        let mut start = Self { vanishing: Vec::new(), is_on_zero: true, leaves_positive: None };
        start.note(value);
        start
    }

    /// Takes in the value of derivative number [`Self::multiplicity`].
    pub fn note(&mut self, value: &AffineForm) {
        self.leaves_positive = value.is_positive();
        if self.leaves_positive.is_none() {
            self.vanishing.push(Mag::of(&value.ball().size()));
            self.is_on_zero &= value.attains_zero();
        }
    }

    /// How many derivatives, from the 0th on, may vanish.
    pub fn multiplicity(&self) -> usize {
        self.vanishing.len()
    }

    /// The sign of the function, if that is proved.
    pub(in crate::proof) fn is_positive(&self) -> Option<bool> {
        self.leaves_positive.filter(|_| self.vanishing.is_empty())
    }

    /// Guesses its sign once it has left the zeros of the start, on a run in this direction.
    pub fn seems_positive(&self, is_backward: bool) -> Option<bool> {
        self.leaves_positive.map(|is_positive| is_positive != (is_backward && self.multiplicity() % 2 == 1))
    }

    /// Whether the function is exactly zero, whatever the inputs.
    pub(super) fn is_zero(&self) -> bool {
        self.vanishing.first().is_some_and(|size| size.is_zero())
    }

    /// The time gone within which a zero is that of the start: the tolerance at `t0`, or the width of `t0`.
    /// The step stands for the size of the time where `t0` is nearer to 0 than that.
    pub(in crate::proof) fn window(&self, t0: &Ball, step: &Rational, [eps, rtol]: [&Rational; 2]) -> Rational {
        let tolerance = t0.exact_mid().clone().abs().max(step.clone()) * rtol + eps;
        let tolerance = if self.is_on_zero { tolerance } else { tolerance.min(step.clone() >> UNPROVED_BITS) };
        tolerance.max(t0.exact_radius().clone() << 1)
    }
}
