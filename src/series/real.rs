//! The floating-point numbers that guesses are made in.

use std::ops::{Add, Mul};

use crate::number::{Wide, rough_log2};

/// Arithmetic with no promise about its error.
pub trait Real: Copy + Add<Output = Self> + Mul<Output = Self> {
    const ZERO: Self;

    fn from_wide(x: Wide) -> Self;

    fn times(self, factor: f64) -> Self;

    /// `log2` of the size: minus infinity at zero, and above 1000 where a double has overflowed.
    fn height(self) -> f64;

    /// The product with a constant, which has no slope.
    #[inline(always)]
    fn scale(self, constant: Self) -> Self {
        self * constant
    }

    /// `Σ left[i] · right[n - 1 - i]`, over `n` terms in whole groups of four.
    #[inline(always)]
    fn convolve(left: &[Self], right: &[Self]) -> Self {
        let mut sums = [Self::ZERO; 4];
        for (a, b) in left.as_chunks::<4>().0.iter().zip(right.as_chunks::<4>().0.iter().rev()) {
            for lane in 0..4 {
                sums[lane] = sums[lane] + a[lane] * b[3 - lane];
            }
        }
        (sums[0] + sums[2]) + (sums[1] + sums[3])
    }
}

impl Real for f64 {
    const ZERO: Self = 0.0;

    #[inline(always)]
    fn from_wide(x: Wide) -> Self {
        x.to_f64()
    }

    #[inline(always)]
    fn times(self, factor: f64) -> Self {
        self * factor
    }

    #[inline(always)]
    fn height(self) -> f64 {
        rough_log2(self)
    }
}

impl Real for Wide {
    const ZERO: Self = Wide::ZERO;

    #[inline(always)]
    fn from_wide(x: Wide) -> Self {
        x
    }

    #[inline(always)]
    fn times(self, factor: f64) -> Self {
        Wide::times(self, factor)
    }

    #[inline(always)]
    fn height(self) -> f64 {
        self.log2()
    }
}

/// A value with its derivative along one direction.
#[derive(Clone, Copy, Debug)]
pub struct Dual {
    pub value: f64,
    pub slope: f64,
}

impl Add for Dual {
    type Output = Self;
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self { value: self.value + other.value, slope: self.slope + other.slope }
    }
}

impl Mul for Dual {
    type Output = Self;
    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        Self { value: self.value * other.value, slope: self.slope * other.value + self.value * other.slope }
    }
}

impl Real for Dual {
    const ZERO: Self = Self { value: 0.0, slope: 0.0 };

    #[inline(always)]
    fn from_wide(x: Wide) -> Self {
        Self { value: x.to_f64(), slope: 0.0 }
    }

    #[inline(always)]
    fn times(self, factor: f64) -> Self {
        Self { value: self.value * factor, slope: self.slope * factor }
    }

    #[inline(always)]
    fn height(self) -> f64 {
        rough_log2(self.value)
    }

    #[inline(always)]
    fn scale(self, constant: Self) -> Self {
        self.times(constant.value)
    }

    #[inline(always)]
    fn convolve(left: &[Self], right: &[Self]) -> Self {
        let (mut sum, mut cross) = (Self::ZERO, 0.0);
        for (a, b) in left.as_chunks::<4>().0.iter().zip(right.as_chunks::<4>().0.iter().rev()) {
            for lane in 0..4 {
                sum = sum + a[lane].times(b[3 - lane].value);
                cross += a[lane].value * b[3 - lane].slope;
            }
        }
        Self { slope: sum.slope + cross, ..sum }
    }
}
