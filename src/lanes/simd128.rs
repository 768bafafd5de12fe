//! Lanes in two of WebAssembly's 128-bit vectors.
#![allow(unsafe_code)]

use core::arch::wasm32::*;

use super::{Lanes, Row, WIDTH};

type Halves = [v128; 2];

#[derive(Clone, Copy)]
pub(super) struct Simd128(pub(super) Halves);

/// Between vectors and arrays of numbers.
macro_rules! cast {
    ($value:expr, $from:ty => $to:ty) => {
        // SAFETY: any bits are valid for both.
        unsafe { core::mem::transmute::<$from, $to>($value) }
    };
}
#[cfg(feature = "wide")]
pub(super) use cast;

macro_rules! by_halves {
    ($instruction:ident($($halves:expr),*)) => {
        [$instruction($($halves[0]),*), $instruction($($halves[1]),*)]
    };
}

impl Lanes for Simd128 {
    const COUNT: usize = WIDTH;
    type Row = Row;
    type Mask = Halves;

    #[inline(always)]
    fn splat(value: f32) -> Self {
        Self([f32x4_splat(value); 2])
    }
    #[inline(always)]
    fn load(row: &Row) -> Self {
        Self(cast!(*row, Row => Halves))
    }
    #[inline(always)]
    fn to_row(self) -> Row {
        cast!(self.0, Halves => Row)
    }
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self(by_halves!(f32x4_add(self.0, other.0)))
    }
    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self(by_halves!(f32x4_sub(self.0, other.0)))
    }
    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        Self(by_halves!(f32x4_mul(self.0, other.0)))
    }
    // `f32x4_min` and `f32x4_max` take eight instructions on x86, for the sake of NaN. These take one,
    // and with their operands swapped they are `lesser` and `greater`.
    #[inline(always)]
    fn min(self, other: Self) -> Self {
        Self(by_halves!(f32x4_pmin(other.0, self.0)))
    }
    #[inline(always)]
    fn max(self, other: Self) -> Self {
        Self(by_halves!(f32x4_pmax(other.0, self.0)))
    }
    #[inline(always)]
    fn sqrt(self) -> Self {
        Self(by_halves!(f32x4_sqrt(self.0)))
    }
    #[inline(always)]
    fn less(self, other: Self) -> Halves {
        by_halves!(f32x4_lt(self.0, other.0))
    }
    #[inline(always)]
    fn select(mask: Halves, set: Self, clear: Self) -> Self {
        Self(by_halves!(v128_bitselect(set.0, clear.0, mask)))
    }
    #[inline(always)]
    fn bits(mask: Halves) -> u32 {
        i16x8_bitmask(i16x8_narrow_i32x4(mask[0], mask[1])).into()
    }
}
