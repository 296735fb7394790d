//! Taylor models in the time: polynomials that enclose a function over one step, and arithmetic on them.

pub mod curve;
pub mod double;
pub mod integer;
pub mod range;
pub mod short;
#[cfg(test)]
pub mod tests;

pub use curve::Curve;
pub use double::TaylorModelF64;
pub use integer::{TaylorModelInt, near};

use crate::number::{BallF64, Mag, Near};
use crate::series::{Interrupt, Interrupted, MAX_SCALE};
use crate::system::{Node, Sum, gates, no_call, try_evaluate};
use rug::Rational;

/// How far a function `y` is from a polynomial `G` on [0, 1].
#[derive(Clone, Copy, Debug)]
pub struct Errors {
    /// Bounds `|y - G|`.
    pub value: Mag,
    /// Bounds `|y' - G'|`, where that is known.
    pub slope: Option<Mag>,
}

/// A polynomial `G`, with its [`Errors`].
pub trait TaylorModel: Sized {
    /// Encloses `start + slope·s + c` for a constant `|c| <= radius`, to a precision of at most about `bits`.
    fn line(start: &Rational, slope: &Rational, radius: Mag, bits: i64) -> Self;

    /// Encloses a sum that has a term, with at most about `bits` more bits than the terms have.
    fn sum(sum: &Sum, values: &[Self], bits: i64) -> Self;

    fn product(&self, other: &Self) -> Self;

    /// Enclose `y(s/2)` and `y((1 + s)/2)`.
    fn halves(&self) -> [Self; 2];

    /// Those of `G` by rising order: at least one.
    fn coefficients(&self) -> impl Iterator<Item = Near>;

    /// Encloses `G(1)`.
    fn end(&self) -> BallF64;

    fn errors(&self) -> Errors;

    /// About the work of one operation on each pair of coefficients.
    fn work(&self) -> usize;

    /// Bounds `Σ |c_k|` from the term `first` on, and with that `|G|` if `first` is 0.
    fn size(&self, first: usize) -> Mag {
        self.coefficients().skip(first).map(Near::mag).sum()
    }

    /// Bounds `Σ k·|c_k|` from the term `first` on, and with that `|G'|` if `first` is 1.
    fn steepness(&self, first: usize) -> Mag {
        self.coefficients().enumerate().skip(first).map(|(k, c)| Mag::count(k) * c.mag()).sum()
    }

    /// Encloses the last of `nodes`, given the variables among them.
    fn compose(
        nodes: &[Node],
        mut values: Vec<Self>,
        bits: i64,
        interrupt: &mut impl Interrupt,
    ) -> Result<Self, Interrupted> {
        try_evaluate(
            gates(nodes),
            &mut values,
            |_, sum, values| Self::sum(sum, values, bits),
            |_, (a, b), values| values[a].product(&values[b]),
            no_call,
            |value| interrupt.poll(value.work()).map(|()| value),
        )?;
        Ok(values.pop().expect("there is a node"))
    }
}

/// An `e` with `size < 2^e`: far below all others for zero, which so takes no accuracy from a sum.
pub(super) fn height(size: Mag) -> i64 {
    if size.is_zero() { -2 * MAX_SCALE } else { size.exponent() }
}

impl Errors {
    /// Those of a constant that is known within `radius`.
    pub fn steady(radius: Mag) -> Self {
        Self { value: radius, slope: Some(Mag::ZERO) }
    }

    /// After coefficients have changed by `total` in all, at orders whose mean, weighted by the changes,
    /// is at most `order`.
    pub(super) fn moved(self, total: Mag, order: usize) -> Self {
        Self { value: self.value + total, slope: self.slope.map(|slope| slope + total * Mag::count(order)) }
    }

    /// On half the interval, whose time runs twice as fast.
    pub(super) fn halved(self) -> Self {
        Self { slope: self.slope.map(|slope| slope.shift(-1)), ..self }
    }

    /// Those of the exact sum of the polynomials.
    pub(super) fn of_sum(sum: &Sum, values: &[impl TaylorModel]) -> Self {
        let terms = || sum.terms.iter().map(|(c, node)| (Mag::of(c), values[*node].errors()));
        let value = terms().map(|(c, errors)| c * errors.value).sum();
        Self { value, slope: terms().map(|(c, errors)| Some(c * errors.slope?)).sum() }
    }

    /// Those of the exact product, by `uv - UV = U·(v - V) + (u - U)·v`, and the same for `u'v` and `uv'`.
    pub(super) fn of_product<M: TaylorModel>(u: &M, v: &M) -> Self {
        let whole = |x: &M| x.size(0) + x.errors().value;
        let slope = |u: &M, v: &M| Some(u.errors().slope? * whole(v) + u.steepness(1) * v.errors().value);
        let value = u.size(0) * v.errors().value + u.errors().value * whole(v);
        Self { value, slope: slope(u, v).zip(slope(v, u)).map(|(a, b)| a + b) }
    }
}
