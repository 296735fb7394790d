//! Special functions for the closed forms, written so that a huge argument does not overflow.

use rug::float::Constant;
use rug::ops::Pow;

use super::*;

fn euler() -> Float {
    Float::with_val(truth::BITS, Constant::Euler)
}

/// `log(1 + exp(z))`.
pub fn softplus(z: Float) -> Float {
    (-z.clone().abs()).exp().ln_1p() + z.max(&float("0"))
}

/// The integral of [`softplus`] from minus infinity.
pub fn softplus_integral(z: Float) -> Float {
    let tail = (-(-z.clone().abs()).exp()).li2();
    if z < 0 { -tail } else { pi().square() / 6 + z.square() / 2 + tail }
}

/// The integral of `z/(1 - exp(-z))` from minus infinity.
pub fn rectifier_integral(z: Float) -> Float {
    let x = (-z.clone().abs()).exp();
    let tail = x.clone().li2() - (-x).ln_1p() * z.clone().abs();
    if z < 0 { tail } else { pi().square() / 3 + z.square() / 2 - tail }
}

/// An integral of `sinh(z)/(1 + 2 cosh(z))`.
pub fn spin_one_integral(z: Float) -> Float {
    let x = (-z.clone().abs()).exp();
    (z.abs() + (x.clone().square() + x).ln_1p()) / 2
}

/// An integral of `erf`.
pub fn erf_integral(z: Float) -> Float {
    z.clone().erf() * &z + (-z.square()).exp() / pi().sqrt()
}

/// The integral of `exp(-exp(z))` from infinity.
pub fn gompertz_integral(z: Float) -> Float {
    match z.to_f64() {
        ..-1500.0 => euler() + z,
        8.0.. => float("0"),
        _ => (-z.exp()).eint(),
    }
}

/// The integral of `atan(exp(z))` from minus infinity, for `|z| >= 1`.
pub fn atan_exp_integral(z: Float) -> Float {
    let x = (-z.clone().abs()).exp();
    let tail = (0..700_u32).rev().fold(float("0"), |rest, n| float("1") / (2 * n + 1).pow(2) - rest * &x * &x) * x;
    tail + z.max(&float("0")) * pi() / 2
}

/// The sum of `(-1)^n t^(2n) / (2n + 1)! / divisor(n)` over `n >= 1`, for `|t| <= 12`.
pub fn sine_series(t: &Float, divisor: fn(u32) -> u32) -> Float {
    let (mut term, mut sum) = (float("1"), float("0"));
    for n in 1..250 {
        term = -term * t * t / (2 * n * (2 * n + 1));
        sum += term.clone() / divisor(n);
    }
    sum
}

/// The integral of `sin(t)/t` from 0.
pub fn sine_integral(t: Float) -> Float {
    (sine_series(&t, |n| 2 * n + 1) + 1) * t
}

/// The integral of `(exp(t) - 1)/t` from 0.
pub fn exprel_integral(t: Float) -> Float {
    if t.is_zero() { t } else { t.clone().eint() - euler() - t.abs().ln() }
}

/// The integral of `t^3/(exp(t) - 1)` from 0, for `|t| >= 1/2`.
pub fn planck_integral(t: Float) -> Float {
    if t < 0 {
        return -planck_integral(-t.clone()) - t.pow(4_u32) / 4;
    }
    let decay = (-t.clone()).exp();
    let tail = (1..2800_u32).rev().fold(float("0"), |rest, n| {
        let x = t.clone() * n;
        (rest + (((x.clone() + 3_u32) * &x + 6_u32) * &x + 6_u32) / u64::from(n).pow(4)) * &decay
    });
    pi().pow(4_u32) / 15 - tail
}
