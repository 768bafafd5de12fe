//! Eight `f32` side by side, on whatever vector instructions the processor has.
//!
//! Every operation acts on each lane alone and is exactly rounded, and nothing fuses a multiply
//! with an add. So all instruction sets give the same bits.

#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod avx2;
#[cfg(all(target_arch = "aarch64", target_feature = "neon"))]
mod neon;
#[cfg(any(test, not(all(target_arch = "aarch64", target_feature = "neon"))))]
mod portable;

#[cfg(all(target_arch = "aarch64", target_feature = "neon"))]
use neon::Neon as Baseline;
#[cfg(test)]
pub(crate) use portable::Portable;
#[cfg(not(all(target_arch = "aarch64", target_feature = "neon")))]
use portable::Portable as Baseline;

pub(crate) const WIDTH: usize = 8;
pub(crate) type Row = [f32; WIDTH];

/// No lane ever holds NaN in arithmetic. `select` moves any bits, so it can carry indices.
pub(crate) trait Lanes: Copy {
    type Mask: Copy;

    fn splat(value: f32) -> Self;
    fn load(row: &Row) -> Self;
    fn to_row(self) -> Row;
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
}

/// Code that is compiled once for each instruction set. `run` and all that it calls with lanes
/// must be `#[inline(always)]`, or they are compiled without those instructions. Bare metal chooses
/// none at run time, so there the compiler is left to save flash.
pub(crate) trait Kernel {
    fn run<L: Lanes>(self);
}

pub(crate) fn run_fastest(kernel: impl Kernel) {
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
    let Some(kernel) = avx2::try_run(kernel) else {
        return;
    };
    kernel.run::<Baseline>();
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
