//! The extent of an expression at late times.
//!
//! With the expression as a variable no equilibrium attracts, so it is enclosed over a trapping region of the problem itself.

use super::search::{FAR, Halt, SPARE_BITS, Search, posed, showing, tightened};
use crate::System;
use crate::number::Ball;
use crate::proof::{Extent, TimeSpan};
use crate::solve::api::{Tolerance, Verdict};
use crate::solve::output::{Dense, TimeInterval};
use crate::solve::problem::{Monitor, PreparedProblem, Problem};
use rug::Rational;

/// The time from which a run lies in a trapping region, with the variables from then to the end of an interval.
struct Settled(Rational, Vec<Ball>);

impl Settled {
    /// `None` unless the run has a region, and `far` is too far beyond its start to step to.
    fn of(run: (&Dense, &TimeSpan), far: &Rational, tolerance: &Tolerance, monitor: &mut Monitor) -> Option<Self> {
        let ((dense, span), far) = (run, Ball::exact(far.clone()));
        let gone = Rational::from(dense.settles_at()? + span.t0.exact_radius());
        if gone.clone() * FAR >= span.gone(&far) {
            return None;
        }
        let since = span.after(gone).exact_mid().clone();
        let rest = TimeInterval::between(&Ball::exact(since.clone()), &far);
        let extents = rest.extents(run, 0..dense.initial().len(), tolerance, monitor)?;
        Some(Self(since, extents.iter().map(|extent| extent.balls().0).collect()))
    }
}

impl Search<'_> {
    /// The time from which a trapping region gives the extent of the expression, and that, if the rest is too far to step.
    pub fn late(
        &mut self,
        problem: &Problem,
        system: &System,
        interval: &TimeInterval,
    ) -> Result<Option<(Rational, Extent)>, Halt> {
        let [_, far] = interval.ends(&problem.span.t0);
        let settle = |search: &mut Self, bits: u32| {
            let tolerance = tightened(&problem.tolerance, bits)?;
            let (_, stepped) = search.step(&Problem { tolerance: tolerance.clone(), ..problem.clone() }, &far)?;
            Ok::<_, Halt>(
                stepped.and_then(|(dense, span)| Settled::of((&dense, &span), &far, &tolerance, &mut search.monitor)),
            )
        };
        let settled = match self.kept {
            Some(_) if self.is_squared() => settle(self, 0)?,
            kept => kept.and_then(|kept| Settled::of(kept, &far, &problem.tolerance, &mut self.monitor)),
        };
        let Some(settled) = settled else { return Ok(None) };
        let Some(extent) = self.over(system, &settled, interval, &far) else { return Ok(None) };
        let (outer, inner) = extent.balls();
        let aim = problem.tolerance.clone().with_excess(self.tolerance.excess.clone());
        if let Verdict::Short(bits) | Verdict::Unsigned { bits, .. } = aim.judge_entries([(&outer, inner.as_ref())])
            && bits.is_finite()
            && let Ok(Some(later)) = settle(self, bits as u32 + SPARE_BITS)
            && let Some(extent) = self.over(system, &later, interval, &far)
        {
            return Ok(Some((later.0, extent)));
        }
        Ok(Some((settled.0, extent)))
    }

    /// The extent of the expression over a trapping region, at the times of the interval up to `far` that lie in it.
    fn over(&mut self, system: &System, settled: &Settled, interval: &TimeInterval, far: &Rational) -> Option<Extent> {
        let (Settled(since, values), dim) = (settled, system.dim());
        let mut value = |time: Ball| {
            let problem = posed(system, &[&values[..dim], &[time.clone(), time]], self.tolerance.clone()).ok()?;
            let mut prepared = PreparedProblem::new(&showing(&problem, system), &mut self.monitor).ok()?;
            prepared.sharpen(self.kept.map_or(0.0, |kept| kept.0.bits), &mut self.monitor).ok()?;
            Some(Extent::new(&prepared.problem.y0[dim], None))
        };
        let late = interval.within(since, far)?;
        let mut ends = late.inner.iter().flat_map(|inner| [inner.lower(), inner.upper()]);
        let bounds = value(late.outer.clone())?.bounds_only();
        ends.try_fold(bounds, |extent, end| Some(extent.join(value(Ball::exact(end))?)))
    }
}
