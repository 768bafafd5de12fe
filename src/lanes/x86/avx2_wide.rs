//! Dot products of bytes on AVX2.

use core::arch::x86_64::*;
use core::mem::transmute;

use super::avx2::Avx2;
use crate::lanes::wide::{BlockStep, Codes, Keys, Quad, WideKernel, WideLanes, BLOCK, QUERIES};
use crate::lanes::{Lanes, TwoGroups};

/// # Safety
/// The processor has AVX2.
#[target_feature(enable = "avx2")]
pub(super) unsafe fn run(kernel: impl WideKernel) {
    kernel.run::<TwoGroups<Avx2>>();
}

impl WideLanes for TwoGroups<Avx2> {
    #[inline(always)]
    fn dots<const BLOCKS: usize>(
        queries: [&[Quad]; QUERIES],
        blocks: [Codes<'_>; BLOCKS],
    ) -> [[Self; BLOCKS]; QUERIES] {
        let steps = queries[0].len();
        let queries = queries.map(|query| &query[..steps]);
        let ones = avx!(_mm256_set1_epi16(1));
        let mut dots = [[Self::splat(0.0); BLOCKS]; QUERIES];
        for (index, block) in blocks.iter().enumerate() {
            let mut sums = [[avx!(_mm256_setzero_si256()); 2]; QUERIES];
            for (step, codes) in block.steps[..steps].iter().enumerate() {
                let codes = avx!(transmute::<BlockStep, [__m256i; 2]>(*codes));
                // The instruction wants one side unsigned, so the query takes the codes' signs.
                let sizes = avx!([_mm256_abs_epi8(codes[0]), _mm256_abs_epi8(codes[1])]);
                for query in 0..QUERIES {
                    let own = avx!(_mm256_set1_epi32(i32::from_le_bytes(queries[query][step])));
                    for (half, sum) in sums[query].iter_mut().enumerate() {
                        let signed = avx!(_mm256_sign_epi8(own, codes[half]));
                        let pairs = avx!(_mm256_maddubs_epi16(sizes[half], signed));
                        *sum = avx!(_mm256_add_epi32(*sum, _mm256_madd_epi16(pairs, ones)));
                    }
                }
            }
            for (dots, [low, high]) in dots.iter_mut().zip(sums) {
                let [low, high] = avx!([_mm256_cvtepi32_ps(low), _mm256_cvtepi32_ps(high)]);
                dots[index] = Self([Avx2(low), Avx2(high)]);
            }
        }
        dots
    }

    #[inline(always)]
    fn load_short(values: &[f32]) -> Self {
        let mut groups = [Avx2::splat(0.0); 2];
        for (group, values) in groups.iter_mut().zip(values.chunks(Avx2::COUNT)) {
            // SAFETY: `run` needs AVX2, and only the lanes that `values` has are read.
            group.0 = unsafe {
                let lanes = _mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7);
                let wanted = _mm256_cmpgt_epi32(_mm256_set1_epi32(values.len() as i32), lanes);
                _mm256_maskload_ps(values.as_ptr(), wanted)
            };
        }
        Self(groups)
    }

    #[inline(always)]
    fn low_bytes(self) -> [u8; BLOCK] {
        avx!({
            let byte = _mm256_set1_epi32(0xFF);
            let low = _mm256_and_si256(_mm256_castps_si256(self.0[0].0), byte);
            let high = _mm256_and_si256(_mm256_castps_si256(self.0[1].0), byte);
            let words = _mm256_permute4x64_epi64::<0b11_01_10_00>(_mm256_packus_epi32(low, high));
            let upper = _mm256_extracti128_si256::<1>(words);
            let bytes = _mm_packus_epi16(_mm256_castsi256_si128(words), upper);
            transmute::<__m128i, [u8; BLOCK]>(bytes)
        })
    }

    #[inline(always)]
    fn total(self) -> f32 {
        total_of_eight(self.0[0].add(self.0[1]).0)
    }

    #[inline(always)]
    fn largest(self) -> f32 {
        largest_of_eight(self.0[0].max(self.0[1]).0)
    }

    #[inline(always)]
    fn insert(list: &mut [Keys], key: u64) {
        avx!({
            let key = _mm256_set1_epi64x(key as i64);
            // What the first place takes if its key moves on.
            let mut carried = key;
            for keys in list {
                let mut halves = transmute::<Keys, [__m256i; 2]>(*keys);
                for held in &mut halves {
                    let moves = _mm256_cmpgt_epi64(*held, key);
                    let raised = _mm256_blendv_epi8(key, *held, moves);
                    let turned = _mm256_permute4x64_epi64::<0b10_01_00_11>(raised);
                    let taken = _mm256_blend_epi32::<0b11>(turned, carried);
                    (*held, carried) = (_mm256_blendv_epi8(*held, taken, moves), turned);
                }
                *keys = transmute::<[__m256i; 2], Keys>(halves);
            }
        });
    }

    #[inline(always)]
    fn prefetch<T>(values: &[T]) {
        avx!(_mm_prefetch::<_MM_HINT_T0>(values.as_ptr().cast()));
    }
}

macro_rules! fold_eight {
    ($lanes:expr, $combine:ident) => {
        avx!({
            let upper = _mm256_extractf128_ps::<1>($lanes);
            let four = $combine(_mm256_castps256_ps128($lanes), upper);
            let two = $combine(four, _mm_movehl_ps(four, four));
            _mm_cvtss_f32($combine(two, _mm_movehdup_ps(two)))
        })
    };
}

#[inline(always)]
pub(super) fn total_of_eight(lanes: __m256) -> f32 {
    fold_eight!(lanes, _mm_add_ps)
}

#[inline(always)]
pub(super) fn largest_of_eight(lanes: __m256) -> f32 {
    fold_eight!(lanes, _mm_max_ps)
}
