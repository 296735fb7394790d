//! Four doubles in AVX registers.

#![allow(unsafe_code)]

use std::arch::x86_64::*;

use super::avx2::Avx2;
use super::vector::{Vector, Vectored};

/// Only [`run`] can name this type, and it holds proof that the processor has AVX2 and FMA.
#[derive(Clone, Copy)]
struct Register(__m256d);

#[inline(always)]
pub fn run(avx2: Avx2, work: impl Vectored) {
    avx2.run(
        #[inline(always)]
        || work.run::<Register>(),
    );
}

impl Vector for Register {
    #[inline(always)]
    fn load(lanes: &[f64; 4]) -> Self {
        // SAFETY: see `Register`; the reference covers all four doubles.
        Self(unsafe { _mm256_loadu_pd(lanes.as_ptr()) })
    }

    #[inline(always)]
    fn lanes(self) -> [f64; 4] {
        // SAFETY: both types are 32 bytes in which every bit pattern is valid.
        unsafe { std::mem::transmute(self.0) }
    }

    #[inline(always)]
    fn widen(lanes: &[f32; 4]) -> Self {
        // SAFETY: see `Register`; the reference covers all four floats.
        Self(unsafe { _mm256_cvtps_pd(_mm_loadu_ps(lanes.as_ptr())) })
    }

    #[inline(always)]
    fn narrow(self) -> [f32; 4] {
        // SAFETY: see `Register`; both types are 16 bytes in which every bit pattern is valid.
        unsafe { std::mem::transmute(_mm256_cvtpd_ps(self.0)) }
    }

    #[inline(always)]
    fn splat(x: f64) -> Self {
        // SAFETY: see `Register`.
        Self(unsafe { _mm256_set1_pd(x) })
    }

    #[inline(always)]
    fn plus(self, other: Self) -> Self {
        // SAFETY: see `Register`.
        Self(unsafe { _mm256_add_pd(self.0, other.0) })
    }

    #[inline(always)]
    fn minus(self, other: Self) -> Self {
        // SAFETY: see `Register`.
        Self(unsafe { _mm256_sub_pd(self.0, other.0) })
    }

    #[inline(always)]
    fn times(self, other: Self) -> Self {
        // SAFETY: see `Register`.
        Self(unsafe { _mm256_mul_pd(self.0, other.0) })
    }

    #[inline(always)]
    fn plus_product(self, a: Self, b: Self) -> Self {
        // SAFETY: see `Register`.
        Self(unsafe { _mm256_fmadd_pd(a.0, b.0, self.0) })
    }

    #[inline(always)]
    fn minus_product(self, a: Self, b: Self) -> Self {
        // SAFETY: see `Register`.
        Self(unsafe { _mm256_fnmadd_pd(a.0, b.0, self.0) })
    }

    #[inline(always)]
    fn prefetch<T>(address: *const T) {
        // SAFETY: see `Register`; a prefetch reads nothing and never faults.
        unsafe { _mm_prefetch::<_MM_HINT_T1>(address.cast()) }
    }

    #[inline(always)]
    fn transpose([a, b, c, d]: [Self; 4]) -> [Self; 4] {
        // SAFETY: see `Register`.
        unsafe {
            let even = (_mm256_unpacklo_pd(a.0, b.0), _mm256_unpacklo_pd(c.0, d.0));
            let odd = (_mm256_unpackhi_pd(a.0, b.0), _mm256_unpackhi_pd(c.0, d.0));
            [
                Self(_mm256_permute2f128_pd::<0x20>(even.0, even.1)),
                Self(_mm256_permute2f128_pd::<0x20>(odd.0, odd.1)),
                Self(_mm256_permute2f128_pd::<0x31>(even.0, even.1)),
                Self(_mm256_permute2f128_pd::<0x31>(odd.0, odd.1)),
            ]
        }
    }
}
