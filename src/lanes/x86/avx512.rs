//! Two groups of lanes in an AVX-512 register.

use core::arch::x86_64::*;
use core::mem::transmute;

use crate::lanes::{Kernel, Lanes, WIDTH};

/// # Safety
/// The processor has AVX-512F.
#[target_feature(enable = "avx512f")]
pub(super) unsafe fn run(kernel: impl Kernel) {
    kernel.run::<Avx512>();
}

type Row = [f32; 2 * WIDTH];

#[derive(Clone, Copy)]
pub(super) struct Avx512(pub(super) __m512);

impl Lanes for Avx512 {
    const COUNT: usize = 2 * WIDTH;
    type Row = Row;
    type Mask = __mmask16;

    #[inline(always)]
    fn splat(value: f32) -> Self {
        Self(avx!(_mm512_set1_ps(value)))
    }
    #[inline(always)]
    fn load(row: &Row) -> Self {
        Self(avx!(transmute::<Row, __m512>(*row)))
    }
    #[inline(always)]
    fn to_row(self) -> Row {
        avx!(transmute::<__m512, Row>(self.0))
    }
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self(avx!(_mm512_add_ps(self.0, other.0)))
    }
    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self(avx!(_mm512_sub_ps(self.0, other.0)))
    }
    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        Self(avx!(_mm512_mul_ps(self.0, other.0)))
    }
    #[inline(always)]
    fn min(self, other: Self) -> Self {
        Self(avx!(_mm512_min_ps(self.0, other.0)))
    }
    #[inline(always)]
    fn max(self, other: Self) -> Self {
        Self(avx!(_mm512_max_ps(self.0, other.0)))
    }
    #[inline(always)]
    fn sqrt(self) -> Self {
        Self(avx!(_mm512_sqrt_ps(self.0)))
    }
    #[inline(always)]
    fn less(self, other: Self) -> __mmask16 {
        avx!(_mm512_cmp_ps_mask::<_CMP_LT_OQ>(self.0, other.0))
    }
    #[inline(always)]
    fn select(mask: __mmask16, set: Self, clear: Self) -> Self {
        Self(avx!(_mm512_mask_blend_ps(mask, clear.0, set.0)))
    }
    #[inline(always)]
    fn bits(mask: __mmask16) -> u32 {
        mask.into()
    }
    #[inline(always)]
    fn only(self, lanes: u32) -> Self {
        Self::select(lanes as __mmask16, self, Self::splat(f32::INFINITY))
    }
}
