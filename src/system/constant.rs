//! Numbers that come as arguments.

use super::compile;
use super::formula::{Base, Formulas, Point, Powers, UNDECIDED_BITS, WHOLE, within};
use super::text::{self, Fault, excerpt};
use crate::Error;
use crate::number::limits::{Budget, Exceeded, TOTAL_BITS, length};
use crate::number::{AffineForm, Ball, IntervalError, Number, float_state};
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
        /// Whether it was read in the names of a system, and so numbers its uncertain inputs as that does.
        shares_inputs: bool,
    },
}

impl Constant {
    /// Reads `text`. A message calls it `name`.
    pub fn read(name: &str, text: &str) -> Result<Self, Error> {
        Self::read_under(name, text, &Budget::default())
    }

    /// A value that a run has enclosed in `ball`, as the start of another run.
    pub fn of_state(ball: &Ball) -> Result<Self, Error> {
        Self::read("a state of the run", Number::from(ball).text("a ball")?)
    }

    /// Reads one of several arguments that share a `budget`, and gives its [rough](Self::roughly) value too.
    pub fn read_with_value(name: &str, text: &str, budget: &Budget) -> Result<(Self, AffineForm), Error> {
        Self::read_under(name, text, budget)?.with_value(name, text, budget)
    }

    /// The same for initial values, each with its name. One that has other names than the built-in ones takes them
    /// from the `system`, whose text is read at most once.
    pub(super) fn read_initial<'a>(
        named: impl Iterator<Item = (String, &'a str)>,
        system: impl FnOnce() -> String,
        budget: &Budget,
    ) -> Result<Vec<(Self, AffineForm)>, Error> {
        let (mut named, mut read) = (named.peekable(), Vec::new());
        while let Some((name, text)) = named.next_if(|next| !text::needs_names(next.1)) {
            read.push(Self::read_with_value(&name, text, budget)?);
        }
        if named.peek().is_none() {
            return Ok(read);
        }
        float_state::check()?;
        let (system, own_budget) = (&system(), &Budget::default());
        let in_system = |fault: Fault| fault.at_line("the system's text: ", system);
        let rest = text::with_constant_names(system, own_budget, |model, names| {
            let mut constants = compile::Constants::new(system, model, budget).map_err(in_system)?;
            for (name, text) in named {
                let constant = if text::needs_names(text) {
                    let lowered = names.read(text, budget).and_then(|expression| constants.lower(text, &expression));
                    Self::of(lowered, &name, text, true)
                } else {
                    Self::read_under(&name, text, budget)
                };
                read.push(constant?.with_value(&name, text, budget)?);
            }
            Ok(read)
        });
        rest.map_err(in_system)?
    }

    fn with_value(self, name: &str, text: &str, budget: &Budget) -> Result<(Self, AffineForm), Error> {
        let value = self.roughly()?;
        let ball = value.ball();
        // Each has a numerator and a denominator.
        let bits = 2 * (length(ball.exact_mid()) + length(ball.exact_radius()));
        budget.spend(bits).map_err(|exceeded| Fault::too_large(0, exceeded).in_argument(name, text))?;
        Ok((self, value))
    }

    fn read_under(name: &str, text: &str, budget: &Budget) -> Result<Self, Error> {
        float_state::check()?;
        let lowered = text::constant(text, budget).and_then(|expression| compile::constant(text, &expression, budget));
        Self::of(lowered, name, text, false)
    }

    fn of(
        lowered: Result<compile::Lowered, Fault>,
        name: &str,
        text: &str,
        shares_inputs: bool,
    ) -> Result<Self, Error> {
        Ok(match lowered.map_err(|fault| fault.in_argument(name, text))? {
            compile::Lowered::Rational(value) => Self::Rational(value),
            compile::Lowered::Formula(formulas, base) => {
                let place = format!("{name} is \"{}\"", excerpt(text));
                Self::Formula { formulas: formulas.into(), base, place, shares_inputs }
            }
        })
    }

    pub fn is_uncertain(&self) -> bool {
        let is_uncertain = |base: &Base| matches!(base, Base::Uncertain { .. });
        matches!(self, Self::Formula { formulas, .. } if formulas.bases.iter().any(is_uncertain))
    }

    /// The input that its uncertain number 0 is, if it has this `position` among `count` given numbers. The system's
    /// inputs follow those.
    pub fn first_uncertain(&self, position: usize, count: usize) -> usize {
        if matches!(self, Self::Formula { shares_inputs: true, .. }) { count } else { position }
    }

    /// Whether two are written as the same real number. An uncertain one is the same as no other.
    pub fn is_same_real(&self, other: &Self) -> bool {
        let same = |((a, x), (b, y)): ((&Formulas, Powers), (&Formulas, Powers))| {
            (&a.bases, &a.monomials, x) == (&b.bases, &b.monomials, y)
        };
        !self.is_uncertain() && self.formula().zip(other.formula()).is_some_and(same)
    }

    /// What it stands for, unless it is rational.
    pub fn formula(&self) -> Option<(&Formulas, Powers)> {
        match self {
            Self::Rational(_) => None,
            Self::Formula { formulas, base, .. } => Some((formulas, vec![(*base, WHOLE)])),
        }
    }

    /// The length of the longest number in it, in bits.
    pub fn longest(&self) -> u64 {
        match self {
            Self::Rational(value) => length(value),
            Self::Formula { formulas, .. } => formulas.longest(),
        }
    }

    /// The value in arithmetic of so many bits. `input` is its [first uncertain one](Self::first_uncertain).
    pub fn evaluate(&self, input: usize, bits: u32) -> Result<AffineForm, Error> {
        match self {
            Self::Rational(value) => Ok(value.clone().into()),
            Self::Formula { place, .. } => self
                .evaluate_under(input, bits, within(TOTAL_BITS.most() as usize / 8))
                .unwrap_or_else(|()| Err(Exceeded(TOTAL_BITS).by(&format!("{place}: its value")))),
        }
    }

    /// The same, with the `grow` of [`Formulas::evaluate`].
    pub fn evaluate_under<E>(
        &self,
        input: usize,
        bits: u32,
        grow: impl FnMut(usize) -> Result<(), E>,
    ) -> Result<Result<AffineForm, Error>, E> {
        match self {
            Self::Rational(value) => Ok(Ok(value.clone().into())),
            Self::Formula { formulas, base, place, .. } => {
                let point = Point { inputs: &[], first_uncertain: input, bits };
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
        with_extra_bits(64, self.longest(), |bits| self.evaluate(0, bits), is_final)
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
