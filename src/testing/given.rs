//! Numbers as a caller writes them, each with the true value that it stands for.

use super::{Random, power};
use rug::float::Constant;
use rug::{Float, Rational};

/// A real number within 0.2 % of 1: its text, its rational factor, and the rest at a given precision.
type Real = (&'static str, (i32, i32), fn(u32) -> Float);

const REALS: [Real; 6] = [
    ("pi", (113, 355), |bits| Float::with_val(bits, Constant::Pi)),
    ("sqrt(2)", (70, 99), |bits| Float::with_val(bits, 2).sqrt()),
    ("exp(1)", (7, 19), |bits| Float::with_val(bits, 1).exp()),
    ("log(2)", (13, 9), |bits| Float::with_val(bits, 2).ln()),
    ("sin(1)", (19, 16), |bits| Float::with_val(bits, 1).sin()),
    ("erf(1/2)", (25, 13), |bits| Float::with_val(bits, 0.5).erf()),
];

#[derive(Clone, Debug)]
pub struct Given {
    pub text: String,
    /// The middle and the radius, unless the number is real.
    pub ball: Option<(Rational, Rational)>,
    pub value: Float,
}

impl Given {
    pub fn is_uncertain(&self) -> bool {
        self.ball.as_ref().is_some_and(|ball| !ball.1.is_zero())
    }
}

/// How numbers are written.
#[derive(Clone, Copy, Debug)]
pub struct Writer {
    /// The precision of the true values.
    pub bits: u32,
    /// Whether half of the numbers are real.
    pub reals: bool,
    /// About `log2` of the radius over the size, for the half of the numbers that are then uncertain.
    pub width: Option<i64>,
}

impl Writer {
    pub fn exact(self, x: Rational) -> Given {
        Given { text: x.to_string(), value: Float::with_val(self.bits, &x), ball: Some((x, Rational::new())) }
    }

    /// A number near `x`, and zero if that is. The truth of an uncertain one is most often at an end.
    pub fn near(self, random: &mut Random, x: Rational) -> Given {
        if x.is_zero() {
            return self.exact(x);
        }
        if let Some(width) = self.width.filter(|_| random.one_in(2)) {
            let radius = x.clone().abs() * power(width - random.pick(&[0, 0, 1, 8]));
            let share = if random.one_in(4) { random.share() } else { 1.into() };
            let value = Float::with_val(self.bits, share * random.sign() * &radius + &x);
            return Given { text: format!("{x} +/- {radius}"), ball: Some((x, radius)), value };
        }
        if self.reals && random.one_in(2) {
            let (text, factor, real) = random.pick(&REALS);
            let factor = x * Rational::from(factor);
            return Given { text: format!("{factor}*{text}"), ball: None, value: real(self.bits) * factor };
        }
        self.exact(x)
    }
}
