//! Dot products of bytes on AVX2.

use core::arch::x86_64::*;
use core::mem::transmute;

use super::avx2::Avx2;
use crate::lanes::wide::{BlockStep, Codes, Keys, Quad, WideKernel, WideLanes};
use crate::lanes::wide::{BLOCK, QUERIES, UNSIGNED_OFFSET};
use crate::lanes::{Lanes, TwoGroups};

/// # Safety
/// The processor has AVX2.
#[target_feature(enable = "avx2")]
pub(super) unsafe fn run(kernel: impl WideKernel) {
    kernel.run::<TwoGroups<Avx2>>();
}

impl WideLanes for TwoGroups<Avx2> {
    const QUERY_OFFSET: u8 = UNSIGNED_OFFSET;

    #[inline(always)]
    fn dots<const BLOCKS: usize>(
        queries: [&[Quad]; QUERIES],
        blocks: [Codes<'_>; BLOCKS],
    ) -> [[Self; BLOCKS]; QUERIES] {
        let steps = queries[0].len();
        let queries = queries.map(|query| &query[..steps]);
        let mut dots = [[Self::splat(0.0); BLOCKS]; QUERIES];
        for (index, block) in blocks.iter().enumerate() {
            let start = avx!(transmute::<[u32; BLOCK], [__m256i; 2]>(*block.corrections));
            let (mut sums, codes) = ([start; QUERIES], &block.steps[..steps]);
            let [a, b, c, d] = queries.map(|query| query.chunks_exact(2));
            for ((((codes, a), b), c), d) in codes.chunks_exact(2).zip(a).zip(b).zip(c).zip(d) {
                add_steps(&mut sums, [a, b, c, d], codes);
            }
            if steps % 2 == 1 {
                let last = queries.map(|query| &query[steps - 1..]);
                add_steps(&mut sums, last, &codes[steps - 1..]);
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
}

/// Adds the products of one or two steps, which are summed in 16 bits before they are widened.
#[inline(always)]
fn add_steps(sums: &mut [[__m256i; 2]; QUERIES], queries: [&[Quad]; QUERIES], codes: &[BlockStep]) {
    avx!({
        for (sums, query) in sums.iter_mut().zip(queries) {
            for (half, sum) in sums.iter_mut().enumerate() {
                let mut narrow = _mm256_setzero_si256();
                for (&quad, &step) in query.iter().zip(codes) {
                    let own = _mm256_set1_epi32(i32::from_le_bytes(quad));
                    let others = transmute::<BlockStep, [__m256i; 2]>(step)[half];
                    narrow = _mm256_add_epi16(narrow, _mm256_maddubs_epi16(own, others));
                }
                let wide = _mm256_madd_epi16(narrow, _mm256_set1_epi16(1));
                *sum = _mm256_add_epi32(*sum, wide);
            }
        }
    });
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
