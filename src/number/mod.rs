//! Scalars, balls, intervals and affine forms; reading and printing them.
//!
//! Each module uses only those before it, in the order `limits`, `scalar`, `literal`, `decimal`, `ball`, `interval`,
//! `function`, `tail`, `affine`, `conversion`, `primitive`, `argument`.

mod affine;
mod argument;
mod ball;
mod conversion;
mod decimal;
mod function;
mod interval;
pub(crate) mod limits;
pub(crate) mod literal;
mod primitive;
mod scalar;
mod tail;

pub(crate) use affine::{AffineError, AffineForm};
pub use argument::Number;
pub(crate) use ball::double::BallF64;
pub(crate) use ball::dyadic::DyadicBall;
pub(crate) use ball::multiprecision::BallMp;
pub use ball::rational::Ball;
pub(crate) use decimal::approximate;
pub(crate) use function::Function;
pub(crate) use interval::{Interval, IntervalError, exact_root};
pub(crate) use primitive::Primitive;
pub(crate) use scalar::dyadic::{dyadic, floor_scaled, floor_shifted};
pub(crate) use scalar::ext_float::{ExtFloat, pow2, rough_log2};
pub(crate) use scalar::float_state;
pub(crate) use scalar::mag::{LowerBound, Mag, Near};
pub(crate) use tail::Tail;

#[cfg(test)]
mod tests;
