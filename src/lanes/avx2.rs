//! Lanes in one AVX register, chosen at run time.
#![allow(unsafe_code)]

use core::arch::x86_64::*;
use core::mem::transmute;
use core::sync::atomic::{AtomicU8, Ordering};

use super::{Kernel, Lanes, Row};

/// Runs the kernel, or gives it back if the processor lacks AVX2.
pub(super) fn try_run<K: Kernel>(kernel: K) -> Option<K> {
    #[target_feature(enable = "avx2")]
    unsafe fn run(kernel: impl Kernel) {
        kernel.run::<Avx2>();
    }

    if !is_available() {
        return Some(kernel);
    }
    // SAFETY: the processor has AVX2.
    unsafe { run(kernel) };
    None
}

fn is_available() -> bool {
    const UNKNOWN: u8 = 2;
    static CACHE: AtomicU8 = AtomicU8::new(UNKNOWN);
    if CACHE.load(Ordering::Relaxed) == UNKNOWN {
        CACHE.store(detect().into(), Ordering::Relaxed);
    }
    CACHE.load(Ordering::Relaxed) == 1
}

fn detect() -> bool {
    const OSXSAVE_AND_AVX: u32 = (1 << 27) | (1 << 28);
    const XMM_AND_YMM_SAVED: u64 = 0b110;
    const AVX2: u32 = 1 << 5;
    // SAFETY: every x86-64 has CPUID, and XGETBV runs only after OSXSAVE says that it may.
    unsafe {
        __cpuid(0).eax >= 7
            && __cpuid(1).ecx & OSXSAVE_AND_AVX == OSXSAVE_AND_AVX
            && _xgetbv(0) & XMM_AND_YMM_SAVED == XMM_AND_YMM_SAVED
            && __cpuid_count(7, 0).ebx & AVX2 != 0
    }
}

/// Private, so that only `try_run` can hand it to a kernel.
#[derive(Clone, Copy)]
struct Avx2(__m256);

macro_rules! avx {
    ($call:expr) => {
        // SAFETY: code on `Avx2` runs only under `try_run`, and a register is any eight floats.
        unsafe { $call }
    };
}

impl Lanes for Avx2 {
    type Mask = __m256;

    #[inline(always)]
    fn splat(value: f32) -> Self {
        Self(avx!(_mm256_set1_ps(value)))
    }
    #[inline(always)]
    fn load(row: &Row) -> Self {
        Self(avx!(transmute::<Row, __m256>(*row)))
    }
    #[inline(always)]
    fn to_row(self) -> Row {
        avx!(transmute::<__m256, Row>(self.0))
    }
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self(avx!(_mm256_add_ps(self.0, other.0)))
    }
    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self(avx!(_mm256_sub_ps(self.0, other.0)))
    }
    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        Self(avx!(_mm256_mul_ps(self.0, other.0)))
    }
    #[inline(always)]
    fn min(self, other: Self) -> Self {
        Self(avx!(_mm256_min_ps(self.0, other.0)))
    }
    #[inline(always)]
    fn max(self, other: Self) -> Self {
        Self(avx!(_mm256_max_ps(self.0, other.0)))
    }
    #[inline(always)]
    fn sqrt(self) -> Self {
        Self(avx!(_mm256_sqrt_ps(self.0)))
    }
    #[inline(always)]
    fn less(self, other: Self) -> __m256 {
        avx!(_mm256_cmp_ps::<_CMP_LT_OQ>(self.0, other.0))
    }
    #[inline(always)]
    fn select(mask: __m256, set: Self, clear: Self) -> Self {
        Self(avx!(_mm256_blendv_ps(clear.0, set.0, mask)))
    }
    #[inline(always)]
    fn bits(mask: __m256) -> u32 {
        avx!(_mm256_movemask_ps(mask)) as u32
    }
}
