//! Dot products of bytes on WebAssembly's vectors, which multiply nothing narrower than 16 bits.
#![allow(unsafe_code)]

use core::arch::wasm32::*;

use super::{BlockStep, Codes, Quad, WideLanes, BLOCK, QUERIES};
use crate::lanes::simd128::{cast, Simd128};
use crate::lanes::{Lanes, TwoGroups};

/// The vectors that hold a step of a block, four points in each.
const QUARTERS: usize = 4;

impl WideLanes for TwoGroups<Simd128> {
    #[inline(always)]
    fn dots<const BLOCKS: usize>(
        queries: [&[Quad]; QUERIES],
        blocks: [Codes<'_>; BLOCKS],
    ) -> [[Self; BLOCKS]; QUERIES] {
        let steps = queries[0].len();
        let queries = queries.map(|query| &query[..steps]);
        let mut dots = [[Self::splat(0.0); BLOCKS]; QUERIES];
        for (index, block) in blocks.iter().enumerate() {
            let mut sums = [[i32x4_splat(0); QUARTERS]; QUERIES];
            for (step, codes) in block.steps[..steps].iter().enumerate() {
                let codes = cast!(*codes, BlockStep => [v128; QUARTERS]).map(widen);
                for (sums, query) in sums.iter_mut().zip(queries) {
                    let own = widen(u32x4_splat(u32::from_le_bytes(query[step])));
                    for (sum, codes) in sums.iter_mut().zip(codes) {
                        let products = i32x4_add(
                            i32x4_dot_i16x8(own[0], codes[0]),
                            i32x4_dot_i16x8(own[1], codes[1]),
                        );
                        *sum = i32x4_add(*sum, products);
                    }
                }
            }
            for (dots, sums) in dots.iter_mut().zip(sums) {
                let [a, b, c, d] = sums.map(|sum| f32x4_convert_i32x4(sum));
                dots[index] = Self([Simd128([a, b]), Simd128([c, d])]);
            }
        }
        dots
    }

    #[inline(always)]
    fn low_bytes(self) -> [u8; BLOCK] {
        let [low, high] = self.0.map(|Simd128([a, b])| {
            let byte = i32x4_splat(0xFF);
            u16x8_narrow_i32x4(v128_and(a, byte), v128_and(b, byte))
        });
        cast!(u8x16_narrow_i16x8(low, high), v128 => [u8; BLOCK])
    }
}

#[inline(always)]
fn widen(codes: v128) -> [v128; 2] {
    [i16x8_shr(i16x8_shl(codes, 8), 8), i16x8_shr(codes, 8)]
}
