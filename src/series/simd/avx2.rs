//! Vectors in the registers of AVX2, with fused multiply-add.

#![allow(unsafe_code)]

use super::{Doubles, Integers, Job, LANES, Lanes, Vector};
use std::arch::x86_64::*;
use std::mem::transmute;
use std::ops::{Add, Mul, Sub};

/// Exists only where the processor has AVX2 and FMA.
#[derive(Clone, Copy, Debug)]
pub struct Avx2(());

impl Avx2 {
    pub(super) fn detect() -> Option<Self> {
        (is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma")).then_some(Self(()))
    }

    #[inline(always)]
    pub(super) fn run<J: Job>(self, job: J) -> J::Output {
        #[target_feature(enable = "avx2,fma")]
        fn enabled<J: Job>(job: J) -> J::Output {
            job.run::<F64x4, I64x4>()
        }
        // SAFETY: `detect` saw both before it made `self`.
        unsafe { enabled(job) }
    }
}

/// Only [`Avx2::run`] hands out this type and [`I64x4`], so their methods run where the processor has the instructions.
#[derive(Clone, Copy)]
struct F64x4(__m256d);

#[derive(Clone, Copy)]
struct I64x4(__m256i);

/// Methods whose bodies are intrinsics.
macro_rules! intrinsics {
    ($(fn $name:ident$([$($generics:tt)*])?($($arguments:tt)*) -> $result:ty $body:block)*) => {$(
        #[inline(always)]
        fn $name$(<$($generics)*>)?($($arguments)*) -> $result {
            // SAFETY: see `F64x4`. Memory is reached only through references to four lanes, but by a prefetch, which
            // never faults. A transmutation is between four numbers and their register.
            unsafe { $body }
        }
    )*};
}

macro_rules! operators {
    ($($trait:ident $method:ident $intrinsic:ident),*) => {$(
        impl $trait for F64x4 {
            type Output = Self;
            intrinsics! { fn $method(self, other: Self) -> Self { Self($intrinsic(self.0, other.0)) } }
        }
    )*};
}

operators!(Add add _mm256_add_pd, Sub sub _mm256_sub_pd, Mul mul _mm256_mul_pd);

/// Row `count` is negative in its first `count` lanes.
const SIGNS: [Lanes; 8] = {
    let (mut signs, mut at) = ([[0.0; LANES]; 8], 0);
    while at < 8 * LANES {
        signs[at / LANES][at % LANES] = (at % LANES) as f64 - (at / LANES) as f64;
        at += 1;
    }
    signs
};

impl Vector for F64x4 {
    type Lane = f64;
    const FUSED: bool = true;

    intrinsics! {
        fn load(lanes: &Lanes) -> Self { Self(transmute::<Lanes, __m256d>(*lanes)) }
        fn lanes(self) -> Lanes { transmute(self.0) }
        fn mul_add(self, factor: Self, addend: Self) -> Self { Self(_mm256_fmadd_pd(self.0, factor.0, addend.0)) }
        fn abs(self) -> Self { Self(_mm256_andnot_pd(_mm256_set1_pd(-0.0), self.0)) }
        fn max(self, other: Self) -> Self { Self(_mm256_max_pd(self.0, other.0)) }
        fn is_below(self, bound: Self) -> bool {
            _mm256_movemask_pd(_mm256_cmp_pd::<_CMP_LT_OQ>(self.0, bound.0)) == 0b1111
        }
        fn splice(self, count: usize, rest: Self) -> Self {
            Self(_mm256_blendv_pd(rest.0, self.0, Self::load(&SIGNS[count % 8]).0))
        }
        fn fold(self, width: usize) -> Self {
            if width == LANES {
                return self;
            }
            let pair = self + Self(_mm256_permute2f128_pd::<1>(self.0, self.0));
            if width == 2 { pair } else { pair + Self(_mm256_permute_pd::<0b0101>(pair.0)) }
        }
    }
}

impl Doubles for F64x4 {
    intrinsics! {
        fn widen(lanes: &Lanes<f32>) -> Self { Self(_mm256_cvtps_pd(_mm_loadu_ps(lanes.as_ptr()))) }
        fn narrow(self) -> Lanes<f32> { transmute(_mm256_cvtpd_ps(self.0)) }
        fn minus_product(self, a: Self, b: Self) -> Self { Self(_mm256_fnmadd_pd(a.0, b.0, self.0)) }
        fn prefetch[T](address: *const T) -> () { _mm_prefetch::<_MM_HINT_T1>(address.cast()) }
        fn transpose([a, b, c, d]: [Self; LANES]) -> [Self; LANES] {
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

impl Integers for I64x4 {
    const LANES: usize = 4;

    intrinsics! {
        fn load(entries: &[i64], at: usize) -> Self { Self(_mm256_loadu_si256(entries[at..at + 4].as_ptr().cast())) }
        fn store(self, entries: &mut [i64], at: usize) -> () {
            _mm256_storeu_si256(entries[at..at + 4].as_mut_ptr().cast(), self.0)
        }
        fn splat(x: i64) -> Self { Self(_mm256_set1_epi64x(x)) }
        fn plus(self, other: Self) -> Self { Self(_mm256_add_epi64(self.0, other.0)) }
        fn minus(self, other: Self) -> Self { Self(_mm256_sub_epi64(self.0, other.0)) }
        fn times(self, other: Self) -> Self { Self(_mm256_mul_epi32(self.0, other.0)) }
        fn and(self, other: Self) -> Self { Self(_mm256_and_si256(self.0, other.0)) }
        fn or(self, other: Self) -> Self { Self(_mm256_or_si256(self.0, other.0)) }
        fn shifted(self, bits: usize) -> Self { Self(_mm256_sllv_epi64(self.0, Self::splat(bits as i64).0)) }
        fn shr[const BITS: i32](self) -> Self {
            // There is no signed shift of 64 bits, so the upper halves take one of 32.
            Self(_mm256_blend_epi32::<0xaa>(_mm256_srli_epi64::<BITS>(self.0), _mm256_srai_epi32::<BITS>(self.0)))
        }
        fn shift_lanes(self, behind: Self) -> Self {
            Self(_mm256_permute4x64_epi64::<0x39>(_mm256_blend_epi32::<0x03>(self.0, behind.0)))
        }
        fn first(self) -> i64 { _mm256_extract_epi64::<0>(self.0) }
        fn is_zero(self) -> bool { _mm256_testz_si256(self.0, self.0) != 0 }
    }
}
