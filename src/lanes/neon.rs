//! Lanes in two NEON registers.
#![allow(unsafe_code)]

use core::arch::aarch64::*;
use core::mem::transmute;

use super::{Lanes, Row, WIDTH};

type Halves = [float32x4_t; 2];

#[derive(Clone, Copy)]
pub(super) struct Neon(pub(super) Halves);

macro_rules! neon {
    ($call:expr) => {{
        #[allow(unused_unsafe)]
        // SAFETY: this module is compiled only where NEON is on, and a register is any four words.
        unsafe {
            $call
        }
    }};
}

macro_rules! on_halves {
    ($intrinsic:ident($($halves:expr),*)) => {
        neon!([$intrinsic($($halves[0]),*), $intrinsic($($halves[1]),*)])
    };
}

impl Lanes for Neon {
    const COUNT: usize = WIDTH;
    type Row = Row;
    type Mask = [uint32x4_t; 2];

    #[inline(always)]
    fn splat(value: f32) -> Self {
        Self([neon!(vdupq_n_f32(value)); 2])
    }
    #[inline(always)]
    fn load(row: &Row) -> Self {
        Self(neon!(transmute::<Row, Halves>(*row)))
    }
    #[inline(always)]
    fn to_row(self) -> Row {
        neon!(transmute::<Halves, Row>(self.0))
    }
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self(on_halves!(vaddq_f32(self.0, other.0)))
    }
    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self(on_halves!(vsubq_f32(self.0, other.0)))
    }
    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        Self(on_halves!(vmulq_f32(self.0, other.0)))
    }
    #[inline(always)]
    fn min(self, other: Self) -> Self {
        Self(on_halves!(vminq_f32(self.0, other.0)))
    }
    #[inline(always)]
    fn max(self, other: Self) -> Self {
        Self(on_halves!(vmaxq_f32(self.0, other.0)))
    }
    #[inline(always)]
    fn sqrt(self) -> Self {
        Self(on_halves!(vsqrtq_f32(self.0)))
    }
    #[inline(always)]
    fn less(self, other: Self) -> Self::Mask {
        on_halves!(vcltq_f32(self.0, other.0))
    }
    #[inline(always)]
    fn select(mask: Self::Mask, set: Self, clear: Self) -> Self {
        Self(on_halves!(vbslq_f32(mask, set.0, clear.0)))
    }
    #[inline(always)]
    fn bits(mask: Self::Mask) -> u32 {
        let places = neon!(transmute::<[u32; 8], Self::Mask>([
            1, 2, 4, 8, 16, 32, 64, 128
        ]));
        let [low, high] = on_halves!(vandq_u32(mask, places));
        neon!(vaddvq_u32(vorrq_u32(low, high)))
    }
}

#[inline(always)]
pub(super) fn prefetch<T>(values: &[T]) {
    for line in values.chunks(super::CACHE_LINE / size_of::<T>()) {
        // SAFETY: the instruction is a hint, which changes nothing and cannot fault.
        unsafe {
            core::arch::asm!("prfm pldl1keep, [{}]", in(reg) line.as_ptr(), options(nostack, readonly, preserves_flags));
        }
    }
}
