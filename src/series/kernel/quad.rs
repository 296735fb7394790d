//! Four doubles in an AVX register, with fused multiplication.

#![allow(unsafe_code)]

use std::arch::x86_64::{
    __m256d, _mm_add_pd, _mm_add_sd, _mm_cvtsd_f64, _mm_unpackhi_pd, _mm256_add_pd, _mm256_castpd256_pd128,
    _mm256_extractf128_pd, _mm256_fmadd_pd, _mm256_loadu_pd, _mm256_set1_pd, _mm256_sub_pd,
};
use std::ops::{Add, Sub};

use super::avx2::Avx2;
use crate::series::limbs::{Lanes, Orders, Quad};

/// Only [`compute`] can name this type, and it holds proof that the processor has AVX2 and FMA.
#[derive(Clone, Copy)]
struct Register(__m256d);

pub fn compute(avx2: Avx2, orders: Orders) -> bool {
    avx2.run(
        #[inline(always)]
        || orders.compute::<Register>(),
    )
}

impl Add for Register {
    type Output = Self;
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        // SAFETY: see `Register`.
        Self(unsafe { _mm256_add_pd(self.0, other.0) })
    }
}

impl Sub for Register {
    type Output = Self;
    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        // SAFETY: see `Register`.
        Self(unsafe { _mm256_sub_pd(self.0, other.0) })
    }
}

impl Lanes for Register {
    #[inline(always)]
    fn splat(x: f64) -> Self {
        // SAFETY: see `Register`.
        Self(unsafe { _mm256_set1_pd(x) })
    }

    #[inline(always)]
    fn fused(self, factor: Self, addend: Self) -> Self {
        // SAFETY: see `Register`.
        Self(unsafe { _mm256_fmadd_pd(self.0, factor.0, addend.0) })
    }
}

impl Quad for Register {
    #[inline(always)]
    fn load(entries: &[f64; 4]) -> Self {
        // SAFETY: see `Register`; the reference covers all four doubles.
        Self(unsafe { _mm256_loadu_pd(entries.as_ptr()) })
    }

    #[inline(always)]
    fn total(self) -> f64 {
        // SAFETY: see `Register`.
        unsafe {
            let pair = _mm_add_pd(_mm256_castpd256_pd128(self.0), _mm256_extractf128_pd::<1>(self.0));
            _mm_cvtsd_f64(_mm_add_sd(pair, _mm_unpackhi_pd(pair, pair)))
        }
    }
}
