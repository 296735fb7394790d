//! Reading the times that are asked of dense output, and finding them in the run.

use crate::Error;
use crate::number::{AffineForm, Ball, ExtFloat, approximate};
use crate::proof::TimeSpan;
use crate::solve::output::TimeInterval;
use crate::system::{Constant, excerpt, with_extra_bits};
use rug::Rational;
use std::fmt::Display;

/// A real time is worked out to `TIME_BITS` beyond those of the tolerance and the values.
const TIME_BITS: f64 = 256.0;

/// The times of a run. Each message opens with a `place`, which names the argument and quotes it.
#[derive(Debug)]
pub struct Times {
    /// From `t0` to the last state.
    pub span: TimeSpan,
    /// The precision at which the rounding of a time is far too small to matter.
    bits: u32,
}

impl Times {
    /// For a run whose values have so many bits.
    pub fn new(span: TimeSpan, bits: f64) -> Self {
        let sizes = [&span.t0, &span.t].map(|time| ExtFloat::from_rational(time.exact_mid()).log2().max(0.0));
        Self { bits: (TIME_BITS + sizes[0] + sizes[1] + bits) as u32, span }
    }

    /// The values that a time may have.
    pub fn enclose(&self, time: &Constant) -> Result<TimeInterval, Error> {
        let is_final = |result: &Result<_, Error>| match result {
            Ok(AffineForm { centre, .. }) => centre.ball().is_sharp(self.bits),
            Err(error) => !matches!(error, Error::Undecided(_)),
        };
        let form = with_extra_bits(self.bits, time.longest(), |bits| time.evaluate(0, &[], bits), is_final)?;
        Ok(TimeInterval { outer: form.ball(), inner: form.inner() })
    }

    /// The time gone at the point of the run that is nearest to `time`, and how far from that the true one may be.
    pub fn locate(&self, time: &Ball, place: &dyn Display) -> Result<[Rational; 2], Error> {
        let span = &self.span;
        let (gone, uncertainty) = (span.gone(time), Rational::from(time.exact_radius() + span.t0.exact_radius()));
        let nearest = gone.clone().min(span.length()).max(Rational::new());
        let outside = (&gone - nearest.clone()).abs();
        if outside > Rational::from(&uncertainty + if gone > 0 { span.t.exact_radius() } else { Rational::ZERO }) {
            let by = approximate(&outside, 3);
            return Err(self.refusal(place, &format!("t lies {by} outside: ask for a time between them")));
        }
        Ok([nearest, uncertainty + outside])
    }

    /// The interval between two times of the run, which come in either order.
    pub fn between(&self, from: &str, to: &str) -> Result<TimeInterval, Error> {
        let end = |name: &str, text: &str| {
            let (time, place) = (Constant::read(name, text)?, format!("{name} is \"{}\"", excerpt(text)));
            if time.roughly()?.is_uncertain() {
                return Err(Error::InvalidArgument(format!("{place}: it cannot be uncertain, so give one time")));
            }
            let ball = self.enclose(&time)?.outer;
            self.locate(&ball, &place).map(|_| ball)
        };
        Ok(TimeInterval::between(&end("from", from)?, &end("to", to)?))
    }

    /// The error for times that may lie so far beyond the run that nothing bounds the state.
    pub fn too_uncertain(&self, place: &dyn Display) -> Error {
        self.refusal(place, "t or t0 is too uncertain to bound the state: narrow it, or solve further")
    }

    fn refusal(&self, place: &dyn Display, cause: &str) -> Error {
        let [from, to] = [&self.span.t0, &self.span.t].map(|time| approximate(time.exact_mid(), 20));
        Error::InvalidArgument(format!("{place}: the run went from {from} to {to}, and {cause}"))
    }
}
