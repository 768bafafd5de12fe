//! Dot products of bytes on WebAssembly's vectors, which multiply nothing narrower than 16 bits.
#![allow(unsafe_code)]

use core::arch::wasm32::*;
use core::mem::MaybeUninit;

use super::{BlockStep, Codes, Keys, Quad, WideLanes, BLOCK, QUERIES};
use crate::lanes::simd128::{cast, Simd128};
use crate::lanes::{Lanes, TwoGroups};

/// A block is taken four points at a time, so that the sums fit in x86's sixteen registers.
const QUARTERS: usize = 4;
/// The steps of the queries that are widened at a time, on the stack.
const WINDOW: usize = 96;

/// One step of each query in 16 bits, twice over.
type WideStep = [v128; QUERIES];

impl WideLanes for TwoGroups<Simd128> {
    #[inline(always)]
    fn dots<const BLOCKS: usize>(
        queries: [&[Quad]; QUERIES],
        blocks: [Codes<'_>; BLOCKS],
    ) -> [[Self; BLOCKS]; QUERIES] {
        let steps = queries[0].len();
        let mut sums = [[[i32x4_splat(0); QUARTERS]; QUERIES]; BLOCKS];
        let mut window = [MaybeUninit::<WideStep>::uninit(); WINDOW];
        for first in (0..steps).step_by(WINDOW) {
            let window = &mut window[..WINDOW.min(steps - first)];
            for (step, wide) in (first..).zip(window.iter_mut()) {
                wide.write(queries.map(|query| {
                    i16x8_extend_low_i8x16(u32x4_splat(u32::from_le_bytes(query[step])))
                }));
            }
            // SAFETY: the loop wrote all of it.
            let window = unsafe { &*(window as *const [_] as *const [WideStep]) };
            for (sums, block) in sums.iter_mut().zip(blocks) {
                add_products(sums, window, &block.steps[first..]);
            }
        }
        let mut dots = [[Self::splat(0.0); BLOCKS]; QUERIES];
        for (block, sums) in sums.iter().enumerate() {
            for (dots, sums) in dots.iter_mut().zip(sums) {
                let [a, b, c, d] = sums.map(|sum| f32x4_convert_i32x4(sum));
                dots[block] = Self([Simd128([a, b]), Simd128([c, d])]);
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

    /// Keys sort as doubles do, and only doubles have a least and a greatest in one instruction.
    #[inline(always)]
    fn insert(list: &mut [Keys], key: u64) {
        let (key, mut earlier) = (u64x2_splat(key), u64x2_splat(0));
        for keys in list {
            let mut pairs = cast!(*keys, Keys => [v128; 4]);
            for held in &mut pairs {
                let before = u64x2_shuffle::<1, 2>(earlier, *held);
                (*held, earlier) = (f64x2_pmin(f64x2_pmax(before, key), *held), *held);
            }
            *keys = cast!(pairs, [v128; 4] => Keys);
        }
    }
}

/// Not inlined, so that the engine gives this loop all its registers.
#[inline(never)]
fn add_products(sums: &mut [[v128; QUARTERS]; QUERIES], queries: &[WideStep], codes: &[BlockStep]) {
    for quarter in 0..QUARTERS {
        // A vector holds two points, and each has a sum for two axes of every step.
        let mut halves = [[i32x4_splat(0); 2]; QUERIES];
        for (queries, step) in queries.iter().zip(codes) {
            let pairs = [0, 2].map(|point| {
                let pair = &step[4 * quarter + point..][..2];
                // SAFETY: two points' quads are the eight bytes that it reads.
                unsafe { i16x8_load_extend_i8x8(pair.as_ptr().cast()) }
            });
            for (halves, &query) in halves.iter_mut().zip(queries) {
                for (half, pair) in halves.iter_mut().zip(pairs) {
                    *half = i32x4_add(*half, i32x4_dot_i16x8(query, pair));
                }
            }
        }
        for (sums, [a, b]) in sums.iter_mut().zip(halves) {
            let (even, odd) = (
                i32x4_shuffle::<0, 2, 4, 6>(a, b),
                i32x4_shuffle::<1, 3, 5, 7>(a, b),
            );
            sums[quarter] = i32x4_add(sums[quarter], i32x4_add(even, odd));
        }
    }
}
