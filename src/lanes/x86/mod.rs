//! Chooses among x86-64's vector instructions at run time.
#![allow(unsafe_code)]

use core::arch::x86_64::{__cpuid, __cpuid_count, _mm_prefetch, _xgetbv, _MM_HINT_T0};
use core::sync::atomic::{AtomicU8, Ordering};

#[cfg(feature = "wide")]
use super::wide::WideKernel;
use super::Kernel;

macro_rules! avx {
    ($call:expr) => {
        // SAFETY: the lanes are handed out only by a `run` that needs their instructions, and a
        // register is any numbers of its size.
        unsafe { $call }
    };
}

mod avx2;
#[cfg(feature = "wide")]
mod avx2_wide;
#[cfg(rustc_has_avx512)]
#[clippy::msrv = "1.89"]
mod avx512;
#[cfg(all(rustc_has_avx512, feature = "wide"))]
#[clippy::msrv = "1.89"]
mod avx512_wide;

const UNKNOWN: u8 = 0;
const SSE2: u8 = 1;
const AVX2: u8 = 2;
const AVX512: u8 = 3;

/// Runs the kernel, or gives it back if the processor lacks AVX2.
pub(super) fn try_run<K: Kernel>(kernel: K) -> Option<K> {
    match level() {
        #[cfg(rustc_has_avx512)]
        // SAFETY: the processor has AVX-512.
        AVX512 if kernel.takes_two_groups() => unsafe { avx512::run(kernel) },
        // SAFETY: the processor has AVX2.
        AVX2 | AVX512 => unsafe { avx2::run(kernel) },
        _ => return Some(kernel),
    }
    None
}

/// Like `try_run`.
#[cfg(feature = "wide")]
pub(super) fn try_run_wide<K: WideKernel>(kernel: K) -> Option<K> {
    match level() {
        #[cfg(rustc_has_avx512)]
        // SAFETY: the processor has AVX-512 with VNNI.
        AVX512 => unsafe { avx512_wide::run(kernel) },
        // SAFETY: the processor has AVX2.
        AVX2.. => unsafe { avx2_wide::run(kernel) },
        _ => return Some(kernel),
    }
    None
}

/// Runs the kernel on AVX2 even where there is more, or gives it back.
#[cfg(all(test, feature = "wide"))]
pub(super) fn try_run_wide_on_avx2<K: WideKernel>(kernel: K) -> Option<K> {
    if level() < AVX2 {
        return Some(kernel);
    }
    // SAFETY: the processor has AVX2.
    unsafe { avx2_wide::run(kernel) };
    None
}

#[inline(always)]
pub(super) fn prefetch<T>(values: &[T]) {
    for line in values.chunks(super::CACHE_LINE / size_of::<T>()) {
        // SAFETY: every x86-64 has the instruction, and it cannot fault.
        unsafe { _mm_prefetch::<_MM_HINT_T0>(line.as_ptr().cast()) };
    }
}

fn level() -> u8 {
    static CACHE: AtomicU8 = AtomicU8::new(UNKNOWN);
    if CACHE.load(Ordering::Relaxed) == UNKNOWN {
        CACHE.store(detect(), Ordering::Relaxed);
    }
    CACHE.load(Ordering::Relaxed)
}

fn detect() -> u8 {
    const OSXSAVE_AND_AVX: u32 = (1 << 27) | (1 << 28);
    const YMM_SAVED: u64 = 0b110;
    const ZMM_SAVED: u64 = 0b1110_0110;
    const HAS_AVX2: u32 = 1 << 5;
    const HAS_AVX512F: u32 = 1 << 16;
    const HAS_VNNI: u32 = 1 << 11;
    // Not used. Processors from before it lower their clock for 512-bit work, and so slow the host.
    const HAS_VBMI2: u32 = 1 << 6;
    // SAFETY: every x86-64 has CPUID, and XGETBV runs only after OSXSAVE says that it may.
    let (saved, extended) = unsafe {
        if __cpuid(0).eax < 7 || __cpuid(1).ecx & OSXSAVE_AND_AVX != OSXSAVE_AND_AVX {
            return SSE2;
        }
        (_xgetbv(0), __cpuid_count(7, 0))
    };
    if saved & YMM_SAVED != YMM_SAVED || extended.ebx & HAS_AVX2 == 0 {
        SSE2
    } else if saved & ZMM_SAVED != ZMM_SAVED
        || extended.ebx & HAS_AVX512F == 0
        || extended.ecx & HAS_VNNI == 0
        || extended.ecx & HAS_VBMI2 == 0
    {
        AVX2
    } else {
        AVX512
    }
}

#[cfg(test)]
mod tests {
    use std::is_x86_feature_detected;

    use super::*;

    #[test]
    fn detection_agrees_with_the_standard_library() {
        assert_eq!(level() >= AVX2, is_x86_feature_detected!("avx2"));
        let has_avx512 =
            is_x86_feature_detected!("avx512vbmi2") && is_x86_feature_detected!("avx512vnni");
        assert_eq!(level() == AVX512, has_avx512);
    }
}
