//! One group of lanes in an AVX register.

use core::arch::x86_64::*;
use core::mem::transmute;

use crate::lanes::{Kernel, Lanes, TERMS, WIDTH};

/// # Safety
/// The processor has AVX2.
#[target_feature(enable = "avx2")]
pub(super) unsafe fn run(kernel: impl Kernel) {
    kernel.run::<Avx2>();
}

type Row = [f32; WIDTH];

#[derive(Clone, Copy)]
pub(super) struct Avx2(pub(super) __m256);

impl Lanes for Avx2 {
    const COUNT: usize = WIDTH;
    type Row = Row;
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

    #[inline(always)]
    fn dot_products(
        values: &[i16; TERMS],
        rows: &[([i8; TERMS], f32)],
        mut take: impl FnMut(usize, i32),
    ) {
        // Three runs of 16 terms. The last overlaps the second, and has zeros there.
        const STARTS: [usize; 3] = [0, 16, TERMS - 16];
        let mut runs: [[i16; 16]; 3] = STARTS.map(|at| core::array::from_fn(|it| values[at + it]));
        runs[2][..48 - TERMS].fill(0);
        for (four, rows) in rows.chunks_exact(4).enumerate() {
            let mut sums = [avx!(_mm256_setzero_si256()); 4];
            for (sum, (weights, _)) in sums.iter_mut().zip(rows) {
                for (run, at) in runs.into_iter().zip(STARTS) {
                    let weights: [i8; 16] = core::array::from_fn(|it| weights[at + it]);
                    let weights = avx!(_mm256_cvtepi8_epi16(transmute::<[i8; 16], __m128i>(
                        weights
                    )));
                    let run = avx!(transmute::<[i16; 16], __m256i>(run));
                    *sum = avx!(_mm256_add_epi32(*sum, _mm256_madd_epi16(run, weights)));
                }
            }
            let pairs = avx!([
                _mm256_hadd_epi32(sums[0], sums[1]),
                _mm256_hadd_epi32(sums[2], sums[3])
            ]);
            let [low, high] = avx!(transmute::<__m256i, [__m128i; 2]>(_mm256_hadd_epi32(
                pairs[0], pairs[1]
            )));
            let sums = avx!(transmute::<__m128i, [i32; 4]>(_mm_add_epi32(low, high)));
            for (index, sum) in sums.into_iter().enumerate() {
                take(4 * four + index, sum);
            }
        }
    }
}
