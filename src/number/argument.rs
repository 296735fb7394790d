//! A number as a Rust caller gives it.

use super::ball::rational::Ball;
use crate::Error;
use rug::{Float, Integer, Rational};

/// A time, an initial value or a tolerance for an [`Ivp`](crate::Ivp). No conversion to it rounds.
///
/// | From | Its value |
/// |---|---|
/// | text | that of a constant expression, such as `"0.1"`, `"8/3"`, `"20*pi"` or `"1.5 +/- 1e-9"` |
/// | an integer, an [`Integer`], a [`Rational`] | itself |
/// | an `f64`, a [`Float`] | the binary fraction that it holds: `0.1` is not `"0.1"`, but 5.6e-18 more |
/// | a [`Ball`] | any number in the ball |
///
/// A conversion never fails. The solve refuses bad text, NaN and the infinities, and names the argument.
#[derive(Clone, Debug)]
pub struct Number(Form);

#[derive(Clone, Debug)]
enum Form {
    Text(String),
    NotFinite(f64),
}

impl Number {
    /// A constant expression of the same value. A message calls it `name`.
    pub(crate) fn text(&self, name: impl std::fmt::Display) -> Result<&str, Error> {
        match &self.0 {
            Form::Text(text) => Ok(text),
            Form::NotFinite(value) => Err(Error::InvalidArgument(format!("{name} is {value}: give a finite number"))),
        }
    }
}

fn from_display(value: &impl ToString) -> Form {
    Form::Text(value.to_string())
}

/// A hexadecimal literal, so that the parser's limits see the exponent before the number is written out.
fn from_float(value: &Float) -> Form {
    let Some((mantissa, exponent)) = value.to_integer_exp() else { return Form::NotFinite(value.to_f64()) };
    let Some(zeros) = mantissa.find_one(0) else { return from_display(&0) };
    Form::Text(format!("{:#x}p{}", mantissa >> zeros, i64::from(exponent) + i64::from(zeros)))
}

fn from_double(value: &f64) -> Form {
    // A subnormal is read from its bits, for a thread that flushes them would take it for zero.
    let (bits, sign) = (value.to_bits() & !(1 << 63), if value.is_sign_negative() { "-" } else { "" });
    if (1..f64::MIN_POSITIVE.to_bits()).contains(&bits) {
        return Form::Text(format!("{sign}{bits:#x}p-1074"));
    }
    from_float(&Float::with_val(f64::MANTISSA_DIGITS, value))
}

fn from_ball(ball: &Ball) -> Form {
    let (mid, radius) = (ball.exact_mid(), ball.exact_radius());
    if radius.is_zero() { from_display(mid) } else { Form::Text(format!("{mid} +/- {radius}")) }
}

/// Implements `From` for each type and for a reference to it.
macro_rules! convert {
    ($form:ident: $($source:ty),+) => {$(
        impl From<&$source> for Number {
            fn from(value: &$source) -> Self {
                Self($form(value))
            }
        }

        impl From<$source> for Number {
            fn from(value: $source) -> Self {
                Self($form(&value))
            }
        }
    )+};
}

convert!(from_display: &str, String, Integer, Rational);
convert!(from_display: i8, i16, i32, i64, i128, isize, u8, u16, u32, u64, u128, usize);
convert!(from_double: f64);
convert!(from_float: Float);
convert!(from_ball: Ball);

impl From<&Self> for Number {
    fn from(value: &Self) -> Self {
        value.clone()
    }
}
