//! Dot products of bytes on NEON, with its `sdot` where the target has that.
#![allow(unsafe_code)]

use core::arch::aarch64::*;
use core::mem::transmute;

use super::{BlockStep, Codes, Quad, WideLanes, QUERIES};
use crate::lanes::neon::Neon;
use crate::lanes::{Lanes, TwoGroups};

/// The registers that hold a step of a block, four points in each.
const QUARTERS: usize = 4;

impl WideLanes for TwoGroups<Neon> {
    #[inline(always)]
    fn dots<const BLOCKS: usize>(
        queries: [&[Quad]; QUERIES],
        blocks: [Codes<'_>; BLOCKS],
    ) -> [[Self; BLOCKS]; QUERIES] {
        let steps = queries[0].len();
        let queries = queries.map(|query| &query[..steps]);
        let mut dots = [[Self::splat(0.0); BLOCKS]; QUERIES];
        for (index, block) in blocks.iter().enumerate() {
            // SAFETY: this module is compiled only where NEON is on, and a register is any bytes.
            unsafe {
                let mut sums = [[vdupq_n_s32(0); QUARTERS]; QUERIES];
                for (step, codes) in block.steps[..steps].iter().enumerate() {
                    let codes = transmute::<BlockStep, [int8x16_t; QUARTERS]>(*codes);
                    for (sums, query) in sums.iter_mut().zip(queries) {
                        let own =
                            vreinterpretq_s8_u32(vdupq_n_u32(u32::from_le_bytes(query[step])));
                        for (sum, codes) in sums.iter_mut().zip(codes) {
                            *sum = add_products(*sum, own, codes);
                        }
                    }
                }
                for (dots, sums) in dots.iter_mut().zip(sums) {
                    let [a, b, c, d] = sums.map(|sum| vcvtq_f32_s32(sum));
                    dots[index] = Self([Neon([a, b]), Neon([c, d])]);
                }
            }
        }
        dots
    }
}

/// Adds to each lane the products of its four bytes.
#[inline(always)]
#[allow(unused_mut, reason = "only `sdot` works in place")]
fn add_products(mut sums: int32x4_t, a: int8x16_t, b: int8x16_t) -> int32x4_t {
    #[cfg(target_feature = "dotprod")]
    // SAFETY: the target has the instruction, which touches only these registers. Its intrinsic is
    // not stable.
    unsafe {
        core::arch::asm!(
            "sdot {0:v}.4s, {1:v}.16b, {2:v}.16b",
            inout(vreg) sums,
            in(vreg) a,
            in(vreg) b,
            options(pure, nomem, nostack, preserves_flags),
        );
        sums
    }
    #[cfg(not(target_feature = "dotprod"))]
    // SAFETY: this module is compiled only where NEON is on.
    unsafe {
        let low = vmull_s8(vget_low_s8(a), vget_low_s8(b));
        vpadalq_s16(sums, vpaddq_s16(low, vmull_high_s8(a, b)))
    }
}
