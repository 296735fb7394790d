//! Fixed-point numbers as sums of doubles, multiplied with fused operations.
//!
//! Limb `j` is a multiple of `G^(j+1)`, with `G = 2^-43`. In a *carried* number each limb but the first is
//! at most `G^j / 2`. A number of `M` limbs has the *unit* `G^M`, and its last limb may be off the grid.
//!
//! Adding `OFFSETS[j]` rounds to the grid of limb `j`, as long as the sum moves by less than
//! `256 · G^j`. Callers keep every sum within [`RANGE`], in that measure.

use std::ops::{Add, Sub};

use crate::number::pow2;
use crate::series::digits;
use crate::series::kernel::Dot;

pub const BITS: i64 = 43;
pub const MAX_LIMBS: usize = 7;
pub const RANGE: f64 = 250.0;

/// One limb more than any kernel uses, so that what is cut off is known to be small.
pub type Row = [f64; MAX_LIMBS + 1];

const OFFSETS: Row = {
    let (mut offsets, mut j) = ([0.0; MAX_LIMBS + 1], 0);
    while j <= MAX_LIMBS {
        offsets[j] = 1.5 * pow2(52 - BITS * (j as i64 + 1));
        j += 1;
    }
    offsets
};

/// The multiple of `G^(j+1)` nearest to `x`.
#[inline(always)]
fn round(x: f64, j: usize) -> f64 {
    (x + OFFSETS[j]) - OFFSETS[j]
}

/// A limb on its grid, as a count of grid steps.
#[inline(always)]
pub fn count(limb: f64, j: usize) -> i64 {
    (limb + OFFSETS[j]).to_bits().wrapping_sub(OFFSETS[j].to_bits()) as i64
}

/// Carries a number without changing its value.
#[inline(always)]
pub fn carry(limbs: &mut [f64]) {
    for j in (1..limbs.len()).rev() {
        let carry = round(limbs[j], j - 1);
        limbs[j] -= carry;
        limbs[j - 1] += carry;
    }
}

/// Divides by a whole number up to 160, and puts every limb on its grid.
///
/// Each remainder is exact, and at most `divisor/2 + 1/3` grid steps. Adding one to the last limb rounds
/// by at most a quarter of a unit.
#[inline(always)]
pub fn divide<const M: usize>(limbs: &mut [f64; M], divisor: f64, inverse: f64) {
    let mut remainder = 0.0;
    for (j, limb) in limbs.iter_mut().enumerate() {
        let x = if j == 0 { *limb } else { *limb + remainder };
        *limb = x.mul_add(inverse, OFFSETS[j]) - OFFSETS[j];
        remainder = (-*limb).mul_add(divisor, x);
    }
}

/// `factor · 2^shift` times a carried row of digits, in `length + 1` carried limbs: off by under
/// `2^-30` units of `length` limbs. `None` if it is not clearly within [`RANGE`].
#[inline(always)]
pub fn convert(row: &[i64], factor: i16, shift: i64, length: usize) -> Option<Row> {
    let mut limbs = Row::default();
    let last = -BITS * (length as i64 + 2) - 16;
    let mut total = 0.0;
    for (exponent, &digit) in (0..).map(|u| shift - digits::BITS * u).zip(row) {
        if exponent < last {
            break;
        }
        if digit != 0 {
            // A digit times the factor has at most 43 bits, so every operation here is exact.
            let mut x = (digit * i64::from(factor)) as f64 * pow2(exponent.min(64));
            total += x.abs();
            for (j, limb) in limbs[..=length].iter_mut().enumerate() {
                let part = round(x, j);
                *limb += part;
                x -= part;
            }
        }
    }
    carry(&mut limbs[..=length]);
    (total < RANGE).then_some(limbs)
}

/// A double, or four of them.
pub trait Lanes: Copy + Add<Output = Self> + Sub<Output = Self> {
    fn splat(x: f64) -> Self;

    /// `self · factor + addend`, rounded once.
    fn fused(self, factor: Self, addend: Self) -> Self;
}

impl Lanes for f64 {
    #[inline(always)]
    fn splat(x: f64) -> Self {
        x
    }

    #[inline(always)]
    fn fused(self, factor: Self, addend: Self) -> Self {
        self.mul_add(factor, addend)
    }
}

/// Four doubles that are worked on side by side.
pub trait Quad: Lanes {
    fn load(entries: &[f64; 4]) -> Self;

    fn total(self) -> f64;
}

/// A sum of products of numbers of `M` limbs.
#[derive(Clone, Copy)]
pub struct Sum<T, const M: usize> {
    /// Each with its offset, but for the last.
    levels: [T; M],
    /// What the level above could not take.
    spills: [T; M],
}

impl<T: Lanes, const M: usize> Sum<T, M> {
    #[inline(always)]
    pub fn new() -> Self {
        let levels = std::array::from_fn(|w| T::splat(if w + 1 < M { OFFSETS[w] } else { 0.0 }));
        Self { levels, spills: [T::splat(0.0); M] }
    }

    /// Adds the products of limbs `u` and `v` with `u + v < M`.
    ///
    /// Above the last level this is exact: the level takes the product up to its grid, and the rest,
    /// at most half a grid step, lies on the grid of the next. The last level rounds `2M - 1` times,
    /// each time by at most a quarter of a unit.
    #[inline(always)]
    pub fn add(&mut self, a: &[T; M], b: &[T; M]) {
        for w in 0..M - 1 {
            for u in 0..=w {
                let next = a[u].fused(b[w - u], self.levels[w]);
                self.spills[w + 1] = self.spills[w + 1] + a[u].fused(b[w - u], self.levels[w] - next);
                self.levels[w] = next;
            }
        }
        for u in 0..M {
            self.levels[M - 1] = a[u].fused(b[M - 1 - u], self.levels[M - 1]);
        }
    }

    /// The limbs, uncarried. The last rounds once more.
    #[inline(always)]
    pub fn limbs(&self) -> [T; M] {
        std::array::from_fn(|w| {
            let level = if w + 1 < M { self.levels[w] - T::splat(OFFSETS[w]) } else { self.levels[w] };
            if w == 0 { level } else { level + self.spills[w] }
        })
    }
}

/// The sum of products of carried numbers up to 1/2 in size, carried, to within `M` units a term.
///
/// A term drops at most `(M + 1)/4` units and a little, and rounds by `(2M - 1)/4`. It moves a level by
/// at most `3M/4`, and a lane has a quarter of the terms.
#[inline(always)]
pub fn dot<Q: Quad, const M: usize>(dot: Dot<f64>) -> [f64; M] {
    let blocks = dot.count.div_ceil(4);
    let [left, right] = [dot.left, dot.right]
        .map(|side| -> [&[[f64; 4]]; M] { std::array::from_fn(|u| &side[u * dot.stride..].as_chunks().0[..blocks]) });
    let mut sum = Sum::<Q, M>::new();
    for block in (0..blocks).rev() {
        sum.add(
            &std::array::from_fn(|u| Q::load(&left[u][block])),
            &std::array::from_fn(|u| Q::load(&right[u][block])),
        );
    }
    let mut limbs = sum.limbs().map(Q::total);
    carry(&mut limbs);
    limbs
}
