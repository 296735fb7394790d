//! The kernel on AVX2: four planes by four in registers, eight terms at a time.

#![allow(unsafe_code)]

use std::arch::x86_64::{
    __m256i, _mm256_add_epi64, _mm256_loadu_si256, _mm256_mul_epi32, _mm256_permute2x128_si256, _mm256_setzero_si256,
    _mm256_unpackhi_epi64, _mm256_unpacklo_epi64,
};

use super::{Dot, PADDING, deposit};

/// The planes on each side of a tile.
const TILE: usize = 4;
/// The terms in a block.
const BLOCK: usize = 8;

/// Exists only where the processor has AVX2 and FMA.
#[derive(Clone, Copy, Debug)]
pub struct Avx2(());

impl Avx2 {
    pub fn detect() -> Option<Self> {
        (is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma")).then_some(Self(()))
    }

    #[inline(always)]
    pub fn run<T>(self, work: impl FnOnce() -> T) -> T {
        #[target_feature(enable = "avx2,fma")]
        fn enabled<T>(work: impl FnOnce() -> T) -> T {
            work()
        }
        // SAFETY: `detect` saw both before it made `self`.
        unsafe { enabled(work) }
    }

    #[inline(always)]
    pub fn dot(self, dot: Dot, row: &mut [i64]) {
        let reach = (dot.length - 1) * dot.stride + dot.count + PADDING;
        assert!(reach <= dot.left.len() && reach <= dot.right.len());
        for first in (0..dot.length).step_by(TILE) {
            // SAFETY: `detect` saw AVX2, the planes were measured above, and each arm has
            // `first + DIAGONALS <= length`.
            unsafe {
                match dot.length - first {
                    1 => band::<1>(&dot, first, row),
                    2 => band::<2>(&dot, first, row),
                    3 => band::<3>(&dot, first, row),
                    4 => band::<4>(&dot, first, row),
                    5 => band::<5>(&dot, first, row),
                    6 => band::<6>(&dot, first, row),
                    _ => band::<7>(&dot, first, row),
                }
            }
        }
    }
}

/// Adds the first `DIAGONALS` diagonals of every tile whose corner lies on diagonal `first`.
///
/// # Safety
/// Both sides of `dot` hold `first + DIAGONALS` planes of `count + PADDING` entries.
#[target_feature(enable = "avx2")]
#[inline]
unsafe fn band<const DIAGONALS: usize>(dot: &Dot, first: usize, row: &mut [i64]) {
    let side = DIAGONALS.min(TILE);
    // A block adds at most `side · BLOCK` products to a diagonal, counting all four lanes.
    let blocks_per_flush = dot.capacity() / (side * BLOCK);
    let mut room = blocks_per_flush;
    let mut sums = [_mm256_setzero_si256(); 2 * TILE];
    for corner in (0..first + 1).step_by(TILE) {
        let left = dot.left.as_ptr().wrapping_add(corner * dot.stride);
        let right = dot.right.as_ptr().wrapping_add((first - corner) * dot.stride);
        for start in (0..dot.count).step_by(BLOCK) {
            if room == 0 {
                flush::<DIAGONALS>(sums, first, row);
                (sums, room) = ([_mm256_setzero_si256(); 2 * TILE], blocks_per_flush);
            }
            room -= 1;
            // The multiplication reads the even entries; a load one further on has the odd ones.
            for at in [start, start + 1] {
                // SAFETY: the plane is below `first + side`, and `at + BLOCK <= count + PADDING`.
                let load = |planes: *const i32, plane: usize| unsafe {
                    _mm256_loadu_si256(planes.add(plane * dot.stride + at).cast())
                };
                for u in 0..side {
                    let a = load(left, u);
                    for v in 0..side.min(DIAGONALS - u) {
                        let product = _mm256_mul_epi32(a, load(right, v));
                        sums[u + v] = _mm256_add_epi64(sums[u + v], product);
                    }
                }
            }
        }
    }
    flush::<DIAGONALS>(sums, first, row);
}

/// Adds up the lanes of each diagonal, and deposits the totals.
#[target_feature(enable = "avx2")]
#[inline]
fn flush<const DIAGONALS: usize>(sums: [__m256i; 2 * TILE], first: usize, row: &mut [i64]) {
    let pair = |a, b| _mm256_add_epi64(_mm256_unpacklo_epi64(a, b), _mm256_unpackhi_epi64(a, b));
    let four = |at: usize| {
        let (low, high) = (pair(sums[at], sums[at + 1]), pair(sums[at + 2], sums[at + 3]));
        _mm256_add_epi64(_mm256_permute2x128_si256::<0x20>(low, high), _mm256_permute2x128_si256::<0x31>(low, high))
    };
    // SAFETY: both types are 64 bytes in which every bit pattern is valid.
    let totals: [i64; 2 * TILE] = unsafe { std::mem::transmute([four(0), four(TILE)]) };
    let row = &mut row[first..first + DIAGONALS + 2];
    for (diagonal, &total) in totals[..DIAGONALS].iter().enumerate() {
        deposit(row, diagonal, total);
    }
}
