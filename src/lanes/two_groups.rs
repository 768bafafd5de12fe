//! Sixteen lanes made of two groups of eight.

use super::{Lanes, WIDTH};

#[derive(Clone, Copy)]
pub(crate) struct TwoGroups<L>(pub(super) [L; 2]);

// A macro, because a function passed as a value would be compiled without the lanes' instructions.
macro_rules! on_groups {
    ($operation:ident($($lanes:expr),*)) => {
        [L::$operation($($lanes[0]),*), L::$operation($($lanes[1]),*)]
    };
}

impl<L: Lanes<Row = [f32; WIDTH]>> Lanes for TwoGroups<L> {
    const COUNT: usize = 2 * WIDTH;
    type Row = [f32; 2 * WIDTH];
    type Mask = [L::Mask; 2];

    #[inline(always)]
    fn splat(value: f32) -> Self {
        Self([L::splat(value); 2])
    }
    #[inline(always)]
    fn load(row: &Self::Row) -> Self {
        let mut groups = [[0.0; WIDTH]; 2];
        groups.as_flattened_mut().copy_from_slice(row);
        Self([L::load(&groups[0]), L::load(&groups[1])])
    }
    #[inline(always)]
    fn to_row(self) -> Self::Row {
        let mut row = [0.0; 2 * WIDTH];
        row.copy_from_slice(on_groups!(to_row(self.0)).as_flattened());
        row
    }
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self(on_groups!(add(self.0, other.0)))
    }
    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self(on_groups!(sub(self.0, other.0)))
    }
    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        Self(on_groups!(mul(self.0, other.0)))
    }
    #[inline(always)]
    fn min(self, other: Self) -> Self {
        Self(on_groups!(min(self.0, other.0)))
    }
    #[inline(always)]
    fn max(self, other: Self) -> Self {
        Self(on_groups!(max(self.0, other.0)))
    }
    #[inline(always)]
    fn sqrt(self) -> Self {
        Self(on_groups!(sqrt(self.0)))
    }
    #[inline(always)]
    fn less(self, other: Self) -> Self::Mask {
        on_groups!(less(self.0, other.0))
    }
    #[inline(always)]
    fn select(mask: Self::Mask, set: Self, clear: Self) -> Self {
        Self(on_groups!(select(mask, set.0, clear.0)))
    }
    #[inline(always)]
    fn bits(mask: Self::Mask) -> u32 {
        L::bits(mask[0]) | L::bits(mask[1]) << WIDTH
    }
}
