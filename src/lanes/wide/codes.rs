//! Turns a point's offset from a centre into one signed byte an axis.

use super::{for_each_difference, BlockStep, Quad, WideLanes, WideRow, BLOCK, STEP};
use super::{LARGEST_CODE, UNSIGNED_OFFSET};
use crate::runtime::scratch::plain_struct;

/// The codes of sixteen axes of one point.
pub(crate) type Run = [Quad; BLOCK / STEP];

/// How a point lies from a centre, whose codes are that offset in whole units.
#[derive(Clone, Copy, Default)]
pub(crate) struct Offset {
    pub unit: f32,
    pub squared_length: f32,
}

impl Offset {
    /// The unit makes the longest axis `LARGEST_CODE`.
    #[inline(always)]
    pub fn measure<W: WideLanes>(point: &[f32], centre: &[f32]) -> Self {
        /// Keeps the unit and its inverse finite.
        const LEAST_SQUARE: f32 = f32::MIN_POSITIVE;
        let (mut sums, mut largest) = (W::splat(0.0), W::splat(LEAST_SQUARE));
        for_each_difference!(W, point, centre, |_, difference| {
            let square = difference.mul(difference);
            (sums, largest) = (sums.add(square), largest.max(square));
        });
        Self {
            unit: libm::sqrtf(largest.largest()) * (1.0 / f32::from(LARGEST_CODE)),
            squared_length: sums.total(),
        }
    }

    /// Writes each axis's code plus `added`, in whole runs of sixteen.
    #[inline(always)]
    pub fn encode<W: WideLanes>(self, point: &[f32], centre: &[f32], added: u8, codes: &mut [Run]) {
        /// Adding this rounds a small number, and leaves it in the lowest bits.
        const ROUNDER: f32 = (3 << 22) as f32;
        let per_unit = W::splat(1.0 / self.unit);
        let rounder = W::splat(ROUNDER + f32::from(added));
        for_each_difference!(W, point, centre, |run, difference| {
            let bytes = difference.mul(per_unit).add(rounder).low_bytes();
            codes[run].as_flattened_mut().copy_from_slice(&bytes);
        });
    }
}

plain_struct! {
    /// What turns the dot products of a block's codes into distances.
    pub(crate) struct Terms {
        pub units: WideRow,
        /// Infinite in a lane that holds no point.
        pub squared_lengths: WideRow,
        /// As in [`Codes`](super::Codes).
        pub corrections: [u32; BLOCK],
    }
}

impl Terms {
    pub const EMPTY: Self = Self {
        units: [0.0; BLOCK],
        squared_lengths: [f32::INFINITY; BLOCK],
        corrections: [0; BLOCK],
    };

    /// Stores a point in one lane of the block.
    #[inline(always)]
    pub fn encode<W: WideLanes>(
        &mut self,
        lane: usize,
        point: &[f32],
        centre: &[f32],
        codes: &mut [BlockStep],
    ) {
        /// The axes that are encoded at a time, on the stack.
        const WINDOW: usize = 16 * BLOCK;
        let offset = Offset::measure::<W>(point, centre);
        let mut window = [Run::default(); WINDOW / BLOCK];
        let mut sum = 0;
        let parts = point.chunks(WINDOW).zip(centre.chunks(WINDOW));
        for ((point, centre), steps) in parts.zip(codes.chunks_mut(WINDOW / STEP)) {
            offset.encode::<W>(point, centre, 0, &mut window);
            let quads = &window.as_flattened()[..steps.len()];
            for &code in quads.as_flattened() {
                sum += i32::from(code as i8);
            }
            for (step, &quad) in steps.iter_mut().zip(quads) {
                step[lane] = quad;
            }
        }
        self.units[lane] = offset.unit;
        self.squared_lengths[lane] = offset.squared_length;
        self.corrections[lane] = sum.wrapping_mul(-i32::from(UNSIGNED_OFFSET)) as u32;
    }
}
