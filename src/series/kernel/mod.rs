//! The sum of products that a series product comes down to, behind one contract.

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(test)]
mod exact;
mod portable;
#[cfg(target_arch = "x86_64")]
mod quad;
#[cfg(test)]
mod tests;

use super::digits::BITS;
use super::limbs::Orders;

/// How many entries after its last term a plane must have, for whole vectors to be read.
pub const PADDING: usize = 9;

/// `Σ_(i < count) left_i · right_i`, over numbers held in digit planes.
///
/// Digit `u` of term `i` stands at `u · stride + i`, and weighs `B^-(u + 1)`. In the [`PADDING`]
/// entries after the last term, one side or the other is zero.
#[derive(Clone, Copy)]
pub struct Dot<'a, T = i32> {
    pub left: &'a [T],
    pub right: &'a [T],
    pub stride: usize,
    pub count: usize,
    /// The number of planes to use.
    pub length: usize,
    /// Digits are at most `B/2` in size, but those on the left at most `B` if this is set.
    pub doubled: bool,
}

impl Dot<'_> {
    /// How many products of two digits are sure to add up within 64 bits.
    #[inline(always)]
    fn capacity(&self) -> usize {
        (1 << (65 - 2 * BITS - i64::from(self.doubled))) - 1
    }
}

/// Adds a sum of products of digits `u` and `v` to a row, where `diagonal = u + v`.
#[inline(always)]
fn deposit(row: &mut [i64], diagonal: usize, sum: i64) {
    row[diagonal + 2] += sum & ((1 << BITS) - 1);
    row[diagonal + 1] += sum >> BITS;
}

/// A way to compute a [`Dot`]. All give the same number.
#[derive(Clone, Copy, Debug)]
pub enum Kernel {
    #[cfg(test)]
    Exact,
    Portable,
    #[cfg(all(test, target_arch = "x86_64"))]
    Avx2(avx2::Avx2),
    /// Limbs of doubles where they can hold a series, and else the same as `Avx2`.
    #[cfg(target_arch = "x86_64")]
    Fused(avx2::Avx2),
}

impl Kernel {
    /// The fastest that this processor has.
    pub fn best() -> Self {
        #[cfg(target_arch = "x86_64")]
        if let Some(avx2) = avx2::Avx2::detect() {
            return Self::Fused(avx2);
        }
        Self::Portable
    }

    /// Adds to a row of `length + 2` digits, exactly, the products of all digits `u` and `v` with
    /// `u + v < length`. The row is left uncarried.
    ///
    /// What that drops from one term, with carried digits, is at most
    /// `Σ_(w >= length) (w + 1) · B^-w / 4 <= (length + 2)/4 · B^-length`.
    #[inline(always)]
    pub fn dot(self, dot: Dot, row: &mut [i64]) {
        match self {
            #[cfg(test)]
            Self::Exact => exact::dot(dot, row),
            Self::Portable => portable::dot(dot, row),
            #[cfg(target_arch = "x86_64")]
            Self::Fused(avx2) => avx2.dot(dot, row),
            #[cfg(all(test, target_arch = "x86_64"))]
            Self::Avx2(avx2) => avx2.dot(dot, row),
        }
    }

    /// Whether this kernel multiplies limbs of doubles too.
    pub fn has_limbs(self) -> bool {
        #[cfg(target_arch = "x86_64")]
        return matches!(self, Self::Fused(_));
        #[cfg(not(target_arch = "x86_64"))]
        false
    }

    /// Computes orders in limbs. False if they do not fit, or if this kernel has no limbs.
    pub(super) fn with_quads(self, orders: Orders) -> bool {
        match self {
            #[cfg(target_arch = "x86_64")]
            Self::Fused(avx2) => quad::compute(avx2, orders),
            _ => false,
        }
    }

    /// Runs `work`, compiled with this kernel's vector instructions as far as it is inlined. The
    /// results are the same bit for bit.
    #[inline(always)]
    pub fn with_vectors<T>(self, work: impl FnOnce() -> T) -> T {
        match self {
            #[cfg(target_arch = "x86_64")]
            Self::Fused(avx2) => avx2.run(work),
            _ => work(),
        }
    }
}
