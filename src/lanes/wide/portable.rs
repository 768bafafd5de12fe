//! Dot products of bytes as plain loops, which the compiler vectorises where it can.

use super::{Codes, Quad, WideLanes, BLOCK, QUERIES, STEP};
use crate::lanes::portable::Portable;
use crate::lanes::{Lanes, TwoGroups};

impl WideLanes for TwoGroups<Portable> {
    #[inline(always)]
    fn dots<const BLOCKS: usize>(
        queries: [&[Quad]; QUERIES],
        blocks: [Codes<'_>; BLOCKS],
    ) -> [[Self; BLOCKS]; QUERIES] {
        let steps = queries[0].len();
        queries.map(|query| blocks.map(|block| dots_with_block(&query[..steps], block)))
    }
}

fn dots_with_block(query: &[Quad], block: Codes<'_>) -> TwoGroups<Portable> {
    let signed = |code: u8| i16::from(code as i8);
    let mut sums = [0_i32; BLOCK];
    for (own, step) in query.iter().zip(block.steps) {
        let own: [i16; STEP] = own.map(signed);
        for (sum, other) in sums.iter_mut().zip(step) {
            let product = |axis: usize| own[axis] * signed(other[axis]);
            *sum += i32::from(product(0) + product(1) + product(2) + product(3));
        }
    }
    Lanes::load(&sums.map(|sum| sum as f32))
}
