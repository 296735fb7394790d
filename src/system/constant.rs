//! Numbers that come as arguments.

use super::compile;
use super::formula::{Base, Formulas, Part, Point, UNDECIDED_BITS, WHOLE, within};
use super::text::{self, Fault, excerpt};
use crate::Error;
use crate::number::limits::{Budget, Exceeded, TOTAL_BITS, length};
use crate::number::{AffineForm, IntervalError, float_state};
use rug::Rational;

/// The extra precision for the length of the numbers is at most `MOST_EXTRA_BITS`.
const MOST_EXTRA_BITS: u64 = 1 << 20;

/// A constant expression: rational, real or uncertain.
#[derive(Clone, Debug)]
pub enum Constant {
    Rational(Rational),
    /// The value of `base`. `place` names the argument and quotes it.
    Formula {
        formulas: Box<Formulas>,
        base: usize,
        place: String,
    },
}

impl Constant {
    /// Reads `text`. A message calls it `name`.
    pub fn read(name: &str, text: &str) -> Result<Self, Error> {
        Self::read_under(name, text, &Budget::default())
    }

    /// Reads one of several arguments that share a `budget`, and gives its [rough](Self::roughly) value too.
    pub fn read_with_value(name: &str, text: &str, budget: &Budget) -> Result<(Self, AffineForm), Error> {
        let constant = Self::read_under(name, text, budget)?;
        let value = constant.roughly()?;
        let ball = value.ball();
        // Each has a numerator and a denominator.
        let bits = 2 * (length(ball.exact_mid()) + length(ball.exact_radius()));
        budget.spend(bits).map_err(|exceeded| Fault::too_large(0, exceeded).in_argument(name, text))?;
        Ok((constant, value))
    }

    fn read_under(name: &str, text: &str, budget: &Budget) -> Result<Self, Error> {
        float_state::check()?;
        let lowered = text::constant(text, budget).and_then(|expression| compile::constant(text, &expression, budget));
        Ok(match lowered.map_err(|fault: Fault| fault.in_argument(name, text))? {
            compile::Lowered::Rational(value) => Self::Rational(value),
            compile::Lowered::Formula(formulas, base) => {
                Self::Formula { formulas: formulas.into(), base, place: format!("{name} is \"{}\"", excerpt(text)) }
            }
        })
    }

    pub fn is_uncertain(&self) -> bool {
        let is_uncertain = |base: &Base| matches!(base, Base::Uncertain { .. });
        matches!(self, Self::Formula { formulas, .. } if formulas.bases.iter().any(is_uncertain))
    }

    /// The length of the longest number in it, in bits.
    pub fn longest(&self) -> u64 {
        match self {
            Self::Rational(value) => length(value),
            Self::Formula { formulas, .. } => formulas.longest(),
        }
    }

    /// The value in arithmetic of so many bits. If it is uncertain, it is the input numbered `input`.
    pub fn evaluate(&self, input: usize, parts: &[Part], bits: u32) -> Result<AffineForm, Error> {
        match self {
            Self::Rational(value) => Ok(value.clone().into()),
            Self::Formula { place, .. } => self
                .evaluate_under(input, parts, bits, within(TOTAL_BITS.most() as usize / 8))
                .unwrap_or_else(|()| Err(Exceeded(TOTAL_BITS).by(&format!("{place}: its value")))),
        }
    }

    /// The same, with the `grow` of [`Formulas::evaluate`].
    pub fn evaluate_under<E>(
        &self,
        input: usize,
        parts: &[Part],
        bits: u32,
        grow: impl FnMut(usize) -> Result<(), E>,
    ) -> Result<Result<AffineForm, Error>, E> {
        match self {
            Self::Rational(value) => Ok(Ok(value.clone().into())),
            Self::Formula { formulas, base, place } => {
                let point = Point { inputs: &[], first_uncertain: input, parts, bits };
                let values = formulas.evaluate(&[vec![(*base, WHOLE)]], |_| true, point, grow)?;
                Ok(values.map(|mut values| values.remove(0)).map_err(|failure| failure.error(place)))
            }
        }
    }

    /// The value to about 64 bits, or as near zero as extra precision shows it to be.
    pub fn roughly(&self) -> Result<AffineForm, Error> {
        if let Self::Rational(value) = self {
            return Ok(value.clone().into());
        }
        let is_final = |result: &Result<AffineForm, Error>| match result {
            Ok(value) => value.centre.ball().is_sharp(64),
            Err(error) => !matches!(error, Error::Undecided(_)),
        };
        with_extra_bits(64, self.longest(), |bits| self.evaluate(0, &[], bits), is_final)
    }
}

/// Evaluates at rising precision above `bits`, until the result is final or the extra precision reaches
/// [`UNDECIDED_BITS`] plus twice `longest`, the bits of the longest number in the input.
pub fn with_extra_bits<T>(
    bits: u32,
    longest: u64,
    mut evaluate: impl FnMut(u32) -> T,
    is_final: impl Fn(&T) -> bool,
) -> T {
    let (mut extra, most) = (32, UNDECIDED_BITS + (2 * longest).min(MOST_EXTRA_BITS) as u32);
    loop {
        let result = evaluate(bits + extra);
        if extra == most || is_final(&result) {
            return result;
        }
        extra = most.min(8 * extra);
    }
}

/// The exact value of a constant expression that must be rational. A message calls it `name`.
pub fn constant(name: &str, text: &str) -> Result<Rational, Error> {
    Constant::read(name, text)?.roughly()?.exact().cloned().ok_or_else(|| {
        Error::Unsupported(format!("{name} is \"{}\": only a rational number is taken here", excerpt(text)))
    })
}

/// The value of a tolerance or a limit: a real one is rounded down, by a relative error of about `2^-64`.
pub fn threshold(name: &str, text: &str) -> Result<Rational, Error> {
    let value = Constant::read(name, text)?.roughly()?;
    let (ball, shown) = (value.ball(), excerpt(text));
    if value.is_uncertain() {
        Err(Error::InvalidArgument(format!("{name} is \"{shown}\": it cannot be uncertain, so give one value")))
    } else if value.centre.check_not_zero() == Err(IntervalError::Unsure) {
        let cause = format!("{UNDECIDED_BITS} more bits did not tell it from zero: give a rational number");
        Err(Error::Undecided(format!("{name} is \"{shown}\": {cause}")))
    } else {
        Ok((ball.exact_mid() - ball.exact_radius()).into())
    }
}
