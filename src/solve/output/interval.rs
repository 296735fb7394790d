//! An interval of times, and the values that dense output takes in it.

use super::dense::Dense;
use crate::number::Ball;
use crate::proof::{Extent, TimeSpan, extent};
use crate::series::Interrupt;
use crate::solve::api::Tolerance;
use rug::Rational;
use std::ops::Range;

/// An interval of the caller's times, whose ends may be real.
#[derive(Clone, Debug)]
pub struct TimeInterval {
    /// Holds all of it.
    pub outer: Ball,
    /// Lies in it.
    pub inner: Option<Ball>,
}

impl TimeInterval {
    /// From one number to another, each of which lies in its ball.
    pub fn between(a: &Ball, b: &Ball) -> Self {
        Self { outer: a.hull(b), inner: Ball::between(a.upper().min(b.upper()), a.lower().max(b.lower())) }
    }

    /// Its part between two times, if it may have one.
    pub fn within(&self, a: &Rational, b: &Rational) -> Option<Self> {
        let cut = |ball: &Ball| Ball::between(ball.lower().max(a.min(b).clone()), ball.upper().min(a.max(b).clone()));
        Some(Self { outer: cut(&self.outer)?, inner: self.inner.as_ref().and_then(cut) })
    }

    /// The end of the outer ball that is nearer to `t0`, and the other.
    pub fn ends(&self, t0: &Ball) -> [Rational; 2] {
        let [low, high] = [self.outer.lower(), self.outer.upper()];
        if self.outer.exact_mid() < t0.exact_mid() { [high, low] } else { [low, high] }
    }

    /// The extent of each of these variables of the caller's, from the steps of a run over `span`. `None` if the interval
    /// reaches too far beyond the run for a bound.
    pub fn extents(
        &self,
        (dense, span): (&Dense, &TimeSpan),
        variables: Range<usize>,
        tolerance: &Tolerance,
        interrupt: &mut impl Interrupt,
    ) -> Option<Vec<Extent>> {
        // The times gone that it may have for some `t0`, and those that it has for all.
        let gone = |ball: &Ball, radius: Rational| [span.gone(ball) - &radius, span.gone(ball) + &radius];
        let [first, last] = gone(&self.outer, (self.outer.exact_radius() + span.t0.exact_radius()).into());
        let sure = self.inner.as_ref().map(|inner| gone(inner, (inner.exact_radius() - span.t0.exact_radius()).into()));
        let sure = sure.map(|[from, to]| [from.max(Rational::new()), to.min(span.length())]);
        let sure = sure.filter(|[from, to]| from <= to);

        let nearest = |gone: &Rational| gone.clone().min(span.length()).max(Rational::new());
        let [from, to] = [&first, &last].map(nearest);
        let beyond = [(&from, Rational::from(&from - &first)), (&to, Rational::from(&last - &to))];
        let beyond = beyond.into_iter().filter(|(_, distance)| *distance > 0);
        let beyond: Vec<_> =
            beyond.map(|(end, distance)| dense.at(end, &distance, tolerance)).collect::<Option<_>>()?;
        let fringes = match &sure {
            Some([start, end]) => [[&from, start], [end, &to]].into_iter().filter(|[a, b]| a < b).collect(),
            None => vec![[&from, &to]],
        };
        let region = dense.settles_at().map(|since| Some((since, dense.at(since, Rational::ZERO, tolerance)?)));
        let region = region.flatten();
        let mut search = |i: usize, [from, to]: [&Rational; 2]| {
            let Some(curves) = dense.curves(i, [from, to]) else { return Extent::new(&dense.initial()[i], None) };
            let late =
                region.as_ref().filter(|(since, _)| *since <= to).map(|(_, values)| Extent::new(&values[i], None));
            extent(curves, interrupt).into_iter().chain(late).reduce(Extent::join).expect("the run covers these times")
        };
        let of_variable = |i: usize| {
            let inner = sure.as_ref().map(|[from, to]| search(i, [from, to]));
            let outside = beyond.iter().map(|values| Extent::new(&values[i], None));
            let outer = fringes.iter().map(|&ends| search(i, ends)).chain(outside).map(Extent::bounds_only);
            outer.chain(inner).reduce(Extent::join)
        };
        variables.map(of_variable).collect()
    }
}
