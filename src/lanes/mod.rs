//! One or two groups of eight `f32` side by side, on whatever vector instructions the processor has.
//!
//! Every operation acts on each lane alone and is exactly rounded, and nothing fuses a multiply
//! with an add. So all instruction sets give the same bits.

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
mod root;
#[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
mod simd128;
#[cfg(any(test, feature = "wide"))]
mod two_groups;
#[cfg(feature = "wide")]
pub(crate) mod wide;
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod x86;

#[cfg(all(target_arch = "aarch64", target_feature = "neon"))]
use neon::Neon as Baseline;
#[cfg(test)]
pub(crate) use portable::Portable;
#[cfg(not(any(
    all(target_arch = "aarch64", target_feature = "neon"),
    all(target_arch = "wasm32", target_feature = "simd128")
)))]
use portable::Portable as Baseline;
#[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
use simd128::Simd128 as Baseline;
#[cfg(any(test, feature = "wide"))]
pub(crate) use two_groups::TwoGroups;

pub(crate) use root::sqrt;

use core::slice::ChunksExactMut;

use crate::api::error::Result;
use crate::runtime::{hooks::Runner, scratch::Plain};

/// The lanes of one group.
pub(crate) const WIDTH: usize = 8;
pub(crate) const MAX_GROUPS: usize = 1 + cfg!(any(test, target_arch = "x86_64")) as usize;
/// Of a sum in `Lanes::dot_products`, whose kernels are written for this many.
pub(crate) const TERMS: usize = 40;
pub(crate) type Row = [f32; WIDTH];

/// No lane ever holds NaN in arithmetic. `select` moves any bits, so it can carry indices.
pub(crate) trait Lanes: Copy {
    /// `WIDTH`, or twice that.
    const COUNT: usize;
    type Row: Plain + AsRef<[f32]> + AsMut<[f32]>;
    type Mask: Copy;

    fn splat(value: f32) -> Self;
    fn load(row: &Self::Row) -> Self;
    fn to_row(self) -> Self::Row;
    fn add(self, other: Self) -> Self;
    fn sub(self, other: Self) -> Self;
    fn mul(self, other: Self) -> Self;
    fn min(self, other: Self) -> Self;
    fn max(self, other: Self) -> Self;
    fn sqrt(self) -> Self;
    fn less(self, other: Self) -> Self::Mask;
    fn select(mask: Self::Mask, set: Self, clear: Self) -> Self;
    /// Lane `i` of the mask in bit `i`.
    fn bits(mask: Self::Mask) -> u32;

    /// Infinite in each lane whose bit is clear. No lane is negative.
    #[inline(always)]
    fn only(self, lanes: u32) -> Self {
        let mut floor = Self::splat(0.0).to_row();
        for (lane, floor) in floor.as_mut().iter_mut().enumerate() {
            *floor = if lanes & (1 << lane) == 0 {
                f32::INFINITY
            } else {
                0.0
            };
        }
        self.max(Self::load(&floor))
    }

    /// Calls `take` with the number of each row, and the dot product of its weights with `values`.
    /// The rows come in fours.
    #[inline(always)]
    fn dot_products(
        values: &[i16; TERMS],
        rows: &[([i8; TERMS], f32)],
        mut take: impl FnMut(usize, i32),
    ) {
        for (index, (weights, _)) in rows.iter().enumerate() {
            let mut sum = 0;
            // Twenty at a time, since a build for size unrolls no loop.
            for at in 0..TERMS / 20 {
                macro_rules! add { ($($lane:literal)*) => { $(sum += i32::from(values[20 * at + $lane]) * i32::from(weights[20 * at + $lane]);)* } }
                add!(0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19);
            }
            take(index, sum);
        }
    }
}

/// Code that is compiled once for each instruction set. `run` and all that it calls with lanes
/// must be `#[inline(always)]`, or they are compiled without those instructions.
pub(crate) trait Kernel {
    fn run<L: Lanes>(self);

    #[allow(dead_code, reason = "only a build with AVX-512 asks")]
    fn takes_two_groups(&self) -> bool {
        false
    }
}

pub(crate) fn run_fastest(kernel: impl Kernel) {
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
    let Some(kernel) = x86::try_run(kernel) else {
        return;
    };
    kernel.run::<Baseline>();
}

impl Runner<'_> {
    /// Like `for_each_run` but a row at a time, on the widest instructions that the compiler can find a use
    /// for. `work` must be `#[inline(always)]`, like a kernel.
    pub fn for_each_row<T: Send>(
        &mut self,
        table: &mut [T],
        width: usize,
        run: usize,
        work: impl Fn(usize, &mut [T]) + Sync,
    ) -> Result<()> {
        struct Each<'a, T, F>(usize, ChunksExactMut<'a, T>, &'a F);
        impl<T, F: Fn(usize, &mut [T])> Kernel for Each<'_, T, F> {
            #[inline(always)]
            fn run<L: Lanes>(self) {
                for (number, row) in (self.0..).zip(self.1) {
                    (*self.2)(number, row);
                }
            }
        }
        self.for_each_run(table, width, run, |first, rows| {
            run_fastest(Each(first, rows.chunks_exact_mut(width), &work));
        })
    }
}

/// The bytes that a processor fetches from memory at once.
pub(crate) const CACHE_LINE: usize = 64;

/// Asks for the memory of `values`, which is needed soon.
#[inline(always)]
pub(crate) fn prefetch<T>(_values: &[T]) {
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
    x86::prefetch(_values);
    #[cfg(all(target_arch = "aarch64", target_feature = "neon"))]
    neon::prefetch(_values);
}

/// Whether to compile extra copies of hot loops for two and three dimensions. On bare metal the
/// flash matters more.
pub(crate) const SPECIALIZE: bool = !cfg!(target_os = "none");

/// Evaluates `$body` with the constant `$DIM` equal to `$dim` if that is small, and 0 otherwise.
macro_rules! with_dim {
    ($dim:expr, $DIM:ident => $body:expr) => {
        if $crate::lanes::SPECIALIZE && $dim == 2 {
            const $DIM: usize = 2;
            $body
        } else if $crate::lanes::SPECIALIZE && $dim == 3 {
            const $DIM: usize = 3;
            $body
        } else {
            const $DIM: usize = 0;
            $body
        }
    };
}
pub(crate) use with_dim;

/// `dim`, as a constant where `with_dim` made it one.
#[inline(always)]
pub(crate) const fn known<const DIM: usize>(dim: usize) -> usize {
    if DIM == 0 {
        dim
    } else {
        DIM
    }
}

/// The lesser of two numbers that are not NaN, in one instruction.
#[inline(always)]
pub(crate) fn lesser(a: f32, b: f32) -> f32 {
    if a < b {
        a
    } else {
        b
    }
}

/// The greater of two numbers that are not NaN, in one instruction.
#[inline(always)]
pub(crate) fn greater(a: f32, b: f32) -> f32 {
    if a > b {
        a
    } else {
        b
    }
}

#[cfg(test)]
mod tests;
