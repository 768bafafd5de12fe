//! Dot products of bytes on AVX-512 with VNNI, which multiplies and adds 64 pairs at once.

use core::arch::x86_64::*;
use core::mem::transmute;

use super::avx2_wide::{largest_of_eight, total_of_eight};
use super::avx512::Avx512;
use crate::lanes::wide::{BlockStep, Codes, Keys, Quad, WideKernel, WideLanes};
use crate::lanes::wide::{BLOCK, QUERIES, UNSIGNED_OFFSET};
use crate::lanes::Lanes;

/// # Safety
/// The processor has AVX-512F and VNNI.
#[target_feature(enable = "avx512f,avx512vnni")]
pub(super) unsafe fn run(kernel: impl WideKernel) {
    kernel.run::<Avx512>();
}

impl WideLanes for Avx512 {
    const QUERY_OFFSET: u8 = UNSIGNED_OFFSET;

    #[inline(always)]
    fn dots<const BLOCKS: usize>(
        queries: [&[Quad]; QUERIES],
        blocks: [Codes<'_>; BLOCKS],
    ) -> [[Self; BLOCKS]; QUERIES] {
        let steps = queries[0].len();
        let queries = queries.map(|query| &query[..steps]);
        let mut starts = [avx!(_mm512_setzero_si512()); BLOCKS];
        let mut codes: [&[BlockStep]; BLOCKS] = [&[]; BLOCKS];
        for block in 0..BLOCKS {
            starts[block] = avx!(transmute::<[u32; BLOCK], __m512i>(
                *blocks[block].corrections
            ));
            codes[block] = &blocks[block].steps[..steps];
        }
        let mut sums = [starts; QUERIES];
        for step in 0..steps {
            for (sums, query) in sums.iter_mut().zip(queries) {
                let own = avx!(_mm512_set1_epi32(i32::from_le_bytes(query[step])));
                for (sum, codes) in sums.iter_mut().zip(codes) {
                    let codes = avx!(transmute::<BlockStep, __m512i>(codes[step]));
                    *sum = avx!(_mm512_dpbusd_epi32(*sum, own, codes));
                }
            }
        }
        let mut dots = [[Self::splat(0.0); BLOCKS]; QUERIES];
        for (dot, &sum) in dots.as_flattened_mut().iter_mut().zip(sums.as_flattened()) {
            *dot = Self(avx!(_mm512_cvtepi32_ps(sum)));
        }
        dots
    }

    #[inline(always)]
    fn load_short(values: &[f32]) -> Self {
        let wanted = (1_u32 << values.len().min(BLOCK)) - 1;
        // SAFETY: `run` needs AVX-512, and only the lanes that `values` has are read.
        Self(unsafe { _mm512_maskz_loadu_ps(wanted as __mmask16, values.as_ptr()) })
    }

    #[inline(always)]
    fn low_bytes(self) -> [u8; BLOCK] {
        let bytes = avx!(_mm512_cvtepi32_epi8(_mm512_castps_si512(self.0)));
        avx!(transmute::<__m128i, [u8; BLOCK]>(bytes))
    }

    #[inline(always)]
    fn total(self) -> f32 {
        let [low, high] = avx!(transmute::<__m512, [__m256; 2]>(self.0));
        total_of_eight(avx!(_mm256_add_ps(low, high)))
    }

    #[inline(always)]
    fn largest(self) -> f32 {
        let [low, high] = avx!(transmute::<__m512, [__m256; 2]>(self.0));
        largest_of_eight(avx!(_mm256_max_ps(low, high)))
    }

    #[inline(always)]
    fn insert(list: &mut [Keys], key: u64) {
        avx!({
            let key = _mm512_set1_epi64(key as i64);
            let mut earlier = _mm512_setzero_si512();
            for keys in list {
                let held = transmute::<Keys, __m512i>(*keys);
                let before = _mm512_alignr_epi64::<7>(held, earlier);
                let placed = _mm512_min_epu64(_mm512_max_epu64(before, key), held);
                (*keys, earlier) = (transmute::<__m512i, Keys>(placed), held);
            }
        });
    }
}
