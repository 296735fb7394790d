//! A region about an attracting equilibrium that nothing leaves, and in which distances decay.
//!
//! Coordinates are `x[i] = (y[i] - centre[i]) / 2^units[i]`, and time is in units of `step`, which
//! is negative on a backward run. The norm is `√(xᵀSx)` with `S = G·Gᵀ`, for any matrix `G`.

use crate::number::{BallF64, BallMp, DyadicBall, ExtFloat, Interval, Mag, Primitive, dyadic, floor_scaled};
use crate::proof::state::{ProvedState, TimeSpan};
use crate::proof::step::{Jacobian, ranges};
use crate::series::{Circuit, Interrupt, Interrupted, Linear, MAX_SCALE};
use crate::system::{Sum, try_evaluate};
use rug::{Float, Rational};

/// Guesses, which [`TrappingRegion::prove`] checks.
#[derive(Clone, Copy)]
pub struct TrappingRegion<'a> {
    pub circuit: &'a Circuit,
    /// If the circuit holds only over the [sides](Self::sides) of a box, their radius.
    pub valid_within: Option<Mag>,
    /// Near the equilibrium.
    pub centre: &'a [Float],
    pub units: &'a [i64],
    pub step: ExtFloat,
    /// `G`, finite and row by row, such that `AᵀS + SA` is near `-I` for the Jacobian `A` in `x`.
    pub root: &'a [f64],
}

/// What a trapping region proves: `|x(τ)|₂ <= exp(-τ / slowness) · transient + floor` for all `τ >= 0`.
#[derive(Clone, Copy, Debug)]
pub struct Decay {
    slowness: Mag,
    transient: Mag,
    floor: Mag,
}

/// Encloses `f(point)`, unless a value leaves its domain or the range of magnitudes.
pub fn field_at(circuit: &Circuit, point: &[Float]) -> Option<Vec<BallMp>> {
    let precision = point.first()?.prec();
    let checked = |mut value: BallMp| {
        value.flush(-4 * MAX_SCALE);
        (value.mag() < Mag::pow2(4 * MAX_SCALE)).then_some(value)
    };
    let combine = |linear: &Linear, values: &[BallMp]| {
        let mut sum = BallMp::of(&linear.constant.exact, precision);
        sum.radius += linear.constant_radius;
        for (c, node) in &linear.terms {
            sum.add_product(&BallMp::of(&c.exact, precision), &values[*node]);
        }
        sum
    };
    let mut values = point.iter().map(|x| checked(BallMp::point(x.clone()))).collect::<Option<Vec<_>>>()?;
    let product = |_, (a, b): (usize, usize), values: &[BallMp]| {
        let mut product = BallMp::zero(precision);
        product.add_product(&values[a], &values[b]);
        product
    };
    let call = |_, (function, argument): (Primitive, usize), values: &[BallMp]| {
        let x = Interval::around_ball(&values[argument], precision).ok_or(())?;
        function.apply(&x, precision).map_err(drop)?.to_ball(precision).ok_or(())
    };
    let (sum, check) = (|_, sum: &Linear, values: &[BallMp]| combine(sum, values), |value| checked(value).ok_or(()));
    try_evaluate(circuit.operations(), &mut values, sum, product, call, check).ok()?;
    circuit.equations.iter().map(|equation| checked(combine(equation, &values))).collect()
}

/// The largest sum of sizes in a row, which for a symmetric matrix bounds every eigenvalue.
fn row_norm(size: usize, entry: impl Fn(usize, usize) -> BallF64) -> Mag {
    (0..size).map(|i| (0..size).map(|j| entry(i, j).mag()).sum()).fold(Mag::ZERO, Mag::max)
}

impl TrappingRegion<'_> {
    /// Encloses the Jacobian in `x`, row by row, over the box `|x[i]| <= radius`; `None` if that may leave the domain.
    pub fn jacobian(&self, radius: Mag, interrupt: &mut impl Interrupt) -> Result<Option<Vec<BallF64>>, Interrupted> {
        let (dim, units) = (self.circuit.dim(), self.units);
        let side = |(centre, &unit): (&Float, &i64)| BallF64::from(centre).widen(radius.shift(unit));
        let Some(ranges) = ranges(self.circuit, self.centre.iter().zip(units).map(side).collect()) else {
            return Ok(None);
        };
        let mut dense = vec![BallF64::ZERO; dim * dim];
        let mut jacobian = Jacobian::new(self.circuit);
        for (i, row) in jacobian.enclose(self.circuit, |node| ranges[node], interrupt)?.iter().enumerate() {
            for &(j, entry) in row {
                dense[i * dim + j] = (entry * BallF64::point(self.step)).shift(units[j] - units[i]);
            }
        }
        Ok(Some(dense))
    }

    /// Encloses each variable over the box `|x[i]| <= radius`.
    pub fn sides(&self, radius: Mag) -> Option<Vec<Interval>> {
        let side = |(x, &unit): (&Float, &i64)| Interval::around([x; 2], radius.shift(unit), x.prec());
        self.centre.iter().zip(self.units).map(side).collect()
    }

    /// The least `τ` that the end of the span may lie after a state; `None` if it may lie before.
    pub fn time_left(state: &ProvedState, span: &TimeSpan, step: ExtFloat) -> Option<Rational> {
        Some((state.clock().exact_left() - span.uncertainty()) / step.to_rational().abs())
            .filter(|tau| !tau.is_negative())
    }

    /// Encloses the last variable, which is the time, from a state to the end of the span. The nearer end is sharp.
    pub fn times_left(state: &ProvedState, span: &TimeSpan) -> DyadicBall {
        let now = state.balls().pop().expect("the time is a variable");
        let half = now.radius + Mag::of(&(state.clock().exact_left() + span.uncertainty())).shift(-1);
        let shift = half.to_rational() - now.radius.to_rational();
        let mid = dyadic(now.mantissa, now.exponent) + if span.is_backward() { -shift } else { shift };
        let exponent = 1 - i64::from(mid.denom().significant_bits());
        DyadicBall::new((mid.into_numer_denom().0, exponent), half)
    }

    /// Encloses the variables from the time `τ >= 0` on, given what was proved of this region.
    pub fn balls(&self, decay: &Decay, tau: &Rational) -> Vec<DyadicBall> {
        let radius = decay.radius(tau);
        self.centre.iter().zip(self.units).map(|(x, &unit)| DyadicBall::about(x, radius.shift(unit))).collect()
    }

    /// Bounds `|x|₂`, given bounds on `|y - centre|`.
    fn length(&self, distances: impl Iterator<Item = Mag>) -> Mag {
        distances.zip(self.units).map(|(distance, unit)| distance.shift(-unit)).sum()
    }

    /// Tries to prove that every solution now within `distances` of the centre stays near it.
    ///
    /// If `|AᵀS + SA + I| <= 1/2` on a box, then `S >= I/(4|A|)`, and while `x` is in the box its
    /// norm obeys `‖x‖' <= -‖x‖/(4|S|) + ‖f(centre)‖`. The box is taken larger than that lets `x` get.
    pub fn prove(&self, distances: &[Mag], interrupt: &mut impl Interrupt) -> Result<Option<Decay>, Interrupted> {
        let dim = self.circuit.dim();
        let Some(field) = field_at(self.circuit, self.centre) else { return Ok(None) };
        let speed = self.length(field.iter().map(BallMp::mag)) * Mag::exactly(self.step);
        let root = |i: usize, j: usize| BallF64::point(ExtFloat::new(self.root[i * dim + j]));
        let s = product(dim, root, |k, j| root(j, k), interrupt)?;
        let slowness = row_norm(dim, |i, j| s[i * dim + j]).shift(2);
        // Any one Jacobian of the box bounds `S` from below; `|A|₂` is at most either norm's maximum.
        let Some(a) = self.jacobian(Mag::ZERO, interrupt)? else { return Ok(None) };
        let size = row_norm(dim, |i, j| a[i * dim + j]).max(row_norm(dim, |i, j| a[j * dim + i]));
        // The square root of the condition of `S` turns its norm into the Euclidean one.
        let distortion = Mag::pow2(((slowness * size).exponent() + 1).div_euclid(2));
        let transient = distortion * self.length(distances.iter().copied());
        let floor = distortion * slowness * speed;
        let radius = Mag::new(1.01) * (transient + floor) + Mag::pow2(-MAX_SCALE);
        if radius > Mag::pow2(4 * MAX_SCALE) || self.valid_within.is_some_and(|valid| radius > valid) {
            return Ok(None);
        }
        let Some(a) = self.jacobian(radius, interrupt)? else { return Ok(None) };
        let sa = product(dim, |i, k| s[i * dim + k], |k, j| a[k * dim + j], interrupt)?;
        let identity = |i, j| BallF64::point(ExtFloat::new(f64::from(i == j)));
        let miss = row_norm(dim, |i, j| sa[i * dim + j] + sa[j * dim + i] + identity(i, j));
        Ok((miss <= Mag::new(0.5)).then_some(Decay { slowness, transient, floor }))
    }
}

fn product(
    size: usize,
    left: impl Fn(usize, usize) -> BallF64,
    right: impl Fn(usize, usize) -> BallF64,
    interrupt: &mut impl Interrupt,
) -> Result<Vec<BallF64>, Interrupted> {
    let entry = |at: usize| {
        interrupt.poll(32 * size)?;
        Ok((0..size).fold(BallF64::ZERO, |sum, k| sum + left(at / size, k) * right(k, at % size)))
    };
    (0..size * size).map(entry).collect()
}

impl Decay {
    /// How often the transient halves, at least, within `τ` units of time; at most `2·MAX_SCALE`.
    pub fn halvings(&self, tau: &Rational) -> i64 {
        // 0.7 is above ln 2.
        let half_life = (self.slowness * Mag::new(0.7)).to_rational();
        let halvings = floor_scaled(&(tau / half_life), 0);
        halvings.to_i64().unwrap_or(i64::MAX).min(2 * MAX_SCALE)
    }

    /// Bounds every `|x[i]|` from the time `τ >= 0` on.
    pub fn radius(&self, tau: &Rational) -> Mag {
        self.transient.shift(-self.halvings(tau)) + self.floor
    }
}

/// Encloses a sum of balls, whose radii are positive: a variable that a conservation law gives.
pub fn combine(sum: &Sum, balls: &[DyadicBall]) -> DyadicBall {
    let (mut mid, mut radius) = (sum.constant.clone(), Mag::ZERO);
    for (c, i) in &sum.terms {
        mid += Rational::from(c * &dyadic(balls[*i].mantissa.clone(), balls[*i].exponent));
        radius += Mag::of(c) * balls[*i].radius;
    }
    let finest = balls.iter().map(|ball| ball.radius.exponent()).chain([radius.exponent()]).min();
    let grid = (finest.unwrap_or(0) - 16).max(-2 * MAX_SCALE);
    DyadicBall::new((floor_scaled(&mid, -grid), grid), radius + Mag::pow2(grid))
}
