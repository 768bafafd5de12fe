//! Sixteen lanes with dot products of bytes, for points of many dimensions.
//!
//! Sums of integers are exact, and the lanes of floats are added in one fixed order. So here too all
//! instruction sets give the same bits.

pub(crate) mod codes;
#[cfg(all(target_arch = "aarch64", target_feature = "neon"))]
mod neon;
#[cfg(any(
    test,
    not(any(
        all(target_arch = "aarch64", target_feature = "neon"),
        all(target_arch = "wasm32", target_feature = "simd128")
    ))
))]
mod portable;
#[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
mod simd128;

use super::{Baseline, Lanes, TwoGroups, WIDTH};

/// The lanes, and so the points that are stored and compared together.
pub(crate) const BLOCK: usize = 2 * WIDTH;
/// The queries that share each load of a block.
pub(crate) const QUERIES: usize = 4;
/// The axes that one step of a dot product covers.
pub(crate) const STEP: usize = 4;
/// Codes leave a bit of their byte unused, so that AVX2 can add four products in 16 bits.
pub(crate) const LARGEST_CODE: u8 = 63;
/// Makes a query's codes positive, for instructions that multiply unsigned bytes by signed ones.
pub(crate) const UNSIGNED_OFFSET: u8 = LARGEST_CODE + 1;

pub(crate) type WideRow = [f32; BLOCK];
/// The signed codes of a few axes of one point.
pub(crate) type Quad = [u8; STEP];
/// One step of each point of a block.
pub(crate) type BlockStep = [Quad; BLOCK];
/// A part of a sorted list.
pub(crate) type Keys = [u64; WIDTH];

/// The codes of a block's points.
#[derive(Clone, Copy)]
pub(crate) struct Codes<'a> {
    pub steps: &'a [BlockStep],
    /// For each point, the sum of its codes times minus `UNSIGNED_OFFSET`, wrapped. It cancels a `QUERY_OFFSET`.
    #[allow(dead_code, reason = "only x86-64 has an offset")]
    pub corrections: &'a [u32; BLOCK],
}

pub(crate) trait WideLanes: Lanes<Row = WideRow> {
    /// What `dots` needs added to each code of a query: `UNSIGNED_OFFSET`, or 0 if it takes signed bytes.
    const QUERY_OFFSET: u8 = 0;

    /// Each query's dot product with each point of each block. No slice is shorter than the first
    /// query.
    fn dots<const BLOCKS: usize>(
        queries: [&[Quad]; QUERIES],
        blocks: [Codes<'_>; BLOCKS],
    ) -> [[Self; BLOCKS]; QUERIES];

    /// Fewer values than lanes, and then zeros.
    #[inline(always)]
    fn load_short(values: &[f32]) -> Self {
        let mut row = [0.0; BLOCK];
        for (lane, slot) in row.iter_mut().enumerate() {
            *slot = values.get(lane).copied().unwrap_or(0.0);
        }
        Self::load(&row)
    }

    /// The lowest byte of each lane's bits.
    #[inline(always)]
    fn low_bytes(self) -> [u8; BLOCK] {
        let mut bytes = [0; BLOCK];
        for (byte, value) in bytes.iter_mut().zip(self.to_row()) {
            *byte = value.to_bits() as u8;
        }
        bytes
    }

    /// The sum of the lanes: the upper half is added to the lower until one is left.
    #[inline(always)]
    fn total(self) -> f32 {
        fold_halves(self.to_row(), |a, b| a + b)
    }

    #[inline(always)]
    fn largest(self) -> f32 {
        fold_halves(self.to_row(), super::greater)
    }

    /// Puts `key` in its place in an ascending list, whose last key drops out. The upper half of a key is
    /// a float of 0 or more.
    #[inline(always)]
    fn insert(list: &mut [Keys], key: u64) {
        let mut before = 0;
        for slot in list.as_flattened_mut() {
            (before, *slot) = (*slot, key.max(before).min(*slot));
        }
    }
}

#[inline(always)]
fn fold_halves(mut row: WideRow, combine: impl Fn(f32, f32) -> f32) -> f32 {
    for half in [8, 4, 2, 1] {
        for lane in 0..half {
            row[lane] = combine(row[lane], row[lane + half]);
        }
    }
    row[0]
}

/// Like [`Kernel`](super::Kernel): `run` and all that it calls with lanes are `#[inline(always)]`.
pub(crate) trait WideKernel {
    fn run<W: WideLanes>(self);
}

pub(crate) fn run_fastest(kernel: impl WideKernel) {
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
    let Some(kernel) = super::x86::try_run_wide(kernel) else {
        return;
    };
    kernel.run::<TwoGroups<Baseline>>();
}

/// Calls `$visit` with each run of sixteen differences between two points, the last padded with
/// zeros. A macro, because a closure would be compiled without the lanes' instructions.
macro_rules! for_each_difference {
    ($W:ty, $a:expr, $b:expr, |$run:pat_param, $difference:ident| $visit:block) => {{
        let (a, b): (&[f32], &[f32]) = ($a, &$b[..$a.len()]);
        let (left, right) = (a.chunks_exact(BLOCK), b.chunks_exact(BLOCK));
        let (last, a, b) = (left.len(), left.remainder(), right.remainder());
        for (run, (left, right)) in left.zip(right).enumerate() {
            let [left, right] = [left, right].map(|run| run.try_into().unwrap_or([0.0; BLOCK]));
            let ($run, $difference) = (run, <$W>::load(&left).sub(<$W>::load(&right)));
            $visit
        }
        if !a.is_empty() {
            let ($run, $difference) = (last, <$W>::load_short(a).sub(<$W>::load_short(b)));
            $visit
        }
    }};
}
use for_each_difference;

#[inline(always)]
pub(crate) fn squared_distance<W: WideLanes>(a: &[f32], b: &[f32]) -> f32 {
    let mut sums = W::splat(0.0);
    for_each_difference!(W, a, b, |_, difference| {
        sums = sums.add(difference.mul(difference));
    });
    sums.total()
}

#[cfg(test)]
pub(crate) mod tests;
