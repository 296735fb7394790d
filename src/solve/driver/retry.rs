//! Whether an attempt will do, and whether more precision is of any use.

use crate::number::Ball;
use crate::solve::api::{Solution, Tolerance, Verdict};
use crate::solve::integrator::StopCause;
use crate::solve::output::Record;
use crate::solve::problem::PreparedProblem;
use crate::system::UNDECIDED_BITS;
use rug::Rational;

/// An attempt that is given up has got further than another if it has taken `MORE_STEPS` more steps.
const MORE_STEPS: u64 = 8;
/// The least extra precision for a doubt about an event; and all that it gets, if the inputs are uncertain.
const DOUBT_BITS: f64 = 48.0;
/// A ball is sharp within the ratio `SHARP` of its inner ball.
const SHARP: (u32, u32) = (17, 16);

/// What earlier attempts showed.
#[derive(Default)]
pub struct RetryPolicy {
    /// The most events that came before a doubt, and the precision at which they first did.
    first_doubt: Option<(usize, f64)>,
    /// The precision at which a value at the end first could not be told from zero.
    first_unsigned: Option<f64>,
    /// With uncertain inputs: the bits that the path last lacked, the last state that arrived at `t`, and the last
    /// that did not. A radius that more precision has not halved is that of the inputs.
    path_missing: Option<f64>,
    arrived: Option<Solution>,
    given_up: Option<Solution>,
}

impl RetryPolicy {
    /// The bits that an attempt with `bits` is short of, on its path or in its `last` state; `None` if it will do.
    pub fn shortfall(
        &mut self,
        prepared: &PreparedProblem,
        last: &Solution,
        record: &Record,
        bits: f64,
    ) -> Result<Option<f64>, StopCause> {
        let (tolerance, is_uncertain) = (&prepared.problem.tolerance, prepared.narrowest.is_some());
        if record.doubt.is_some() || record.unsigned.is_some() {
            // A doubt that comes after more events is another one, and gets its own bits.
            self.first_doubt.take_if(|first| first.0 < record.events.len());
            let spent = bits - self.first_doubt.get_or_insert((record.events.len(), bits)).1;
            let left = if is_uncertain { DOUBT_BITS } else { UNDECIDED_BITS.into() } - spent;
            return if left > 0.0 { Ok(Some(spent.max(DOUBT_BITS).min(left))) } else { Err(StopCause::Undecided) };
        }
        let missing = match (&record.widest, tolerance.judge_state(last)) {
            (&Some((missing, _)), _) | (None, Verdict::Short(missing)) => missing,
            (None, Verdict::Met) => return Ok(None),
            (None, Verdict::Unsigned { bits: missing, .. }) => {
                if missing.is_infinite() && bits >= *self.first_unsigned.get_or_insert(bits) + f64::from(UNDECIDED_BITS)
                {
                    return Err(StopCause::Undecided);
                }
                missing.min(bits)
            }
        };
        if !is_uncertain {
            return Ok(Some(missing));
        }
        let is_stuck = if record.widest.is_some() {
            self.path_missing.replace(missing).is_some_and(|before| missing > before - 1.0)
        } else if last.entries().all(|entry| is_final(tolerance, entry)) {
            true
        } else {
            self.arrived.replace(last.clone()).is_some_and(|before| {
                before.entries().zip(last.entries()).any(|(old, new)| {
                    tolerance.gap(new) > tolerance.gap(old) >> 1 && tolerance.judge_entries([new]) != Verdict::Met
                })
            })
        };
        if is_stuck { Err(StopCause::TooWide) } else { Ok(Some(missing.min(bits))) }
    }

    /// Whether more precision may carry the error beyond the `last` state of an attempt that was given up.
    pub fn may_get_further(&mut self, prepared: &PreparedProblem, last: &Solution) -> bool {
        let gone = |state: &Solution| prepared.problem.span.gone(state.time());
        let is_behind = |old: Solution| old.steps() + MORE_STEPS <= last.steps() && gone(&old) < gone(last);
        prepared.narrowest.is_none() || self.given_up.replace(last.clone()).is_none_or(is_behind)
    }
}

/// Whether a ball meets the tolerance, or is sharp and proved by its inner ball never to meet it.
fn is_final(tolerance: &Tolerance, (ball, inner): (&Ball, Option<&Ball>)) -> bool {
    let is_sharp = |inner: &Ball| *ball.exact_radius() <= inner.exact_radius() * Rational::from(SHARP);
    let is_hopeless = |inner: &Ball| is_sharp(inner) && tolerance.judge(std::slice::from_ref(inner)) != Verdict::Met;
    tolerance.judge_entries([(ball, inner)]) == Verdict::Met
        || (tolerance.excess.is_none() && inner.is_some_and(is_hopeless))
}

/// Whether an attempt may have failed because a variable is too small to be told from zero.
pub fn lacks_a_sign(tolerance: &Tolerance, last: &Solution, record: &Record) -> bool {
    let may_be_zero = || last.values().iter().any(|value| value.exact_mid().cmp_abs(value.exact_radius()).is_le());
    matches!(tolerance.judge_state(last), Verdict::Unsigned { .. })
        || ((record.doubt.is_some() || record.unsigned.is_some()) && may_be_zero())
}
