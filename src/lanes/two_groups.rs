//! Sixteen portable lanes, so that tests follow the AVX-512 walk on any processor.

use core::array::from_fn;

use super::{Lanes, Portable, WIDTH};

#[derive(Clone, Copy)]
pub(crate) struct TwoGroups([Portable; 2]);

impl TwoGroups {
    fn zip(self, other: Self, operation: fn(Portable, Portable) -> Portable) -> Self {
        Self(from_fn(|group| operation(self.0[group], other.0[group])))
    }
}

impl Lanes for TwoGroups {
    const COUNT: usize = 2 * WIDTH;
    type Row = [f32; 2 * WIDTH];
    type Mask = Self;

    fn splat(value: f32) -> Self {
        Self([Portable::splat(value); 2])
    }
    fn load(row: &Self::Row) -> Self {
        Self(from_fn(|group| {
            Portable::load(&from_fn(|lane| row[group * WIDTH + lane]))
        }))
    }
    fn to_row(self) -> Self::Row {
        from_fn(|lane| self.0[lane / WIDTH].to_row()[lane % WIDTH])
    }
    fn add(self, other: Self) -> Self {
        self.zip(other, Portable::add)
    }
    fn sub(self, other: Self) -> Self {
        self.zip(other, Portable::sub)
    }
    fn mul(self, other: Self) -> Self {
        self.zip(other, Portable::mul)
    }
    fn min(self, other: Self) -> Self {
        self.zip(other, Portable::min)
    }
    fn max(self, other: Self) -> Self {
        self.zip(other, Portable::max)
    }
    fn sqrt(self) -> Self {
        Self(self.0.map(Portable::sqrt))
    }
    fn less(self, other: Self) -> Self {
        self.zip(other, Portable::less)
    }
    fn select(mask: Self, set: Self, clear: Self) -> Self {
        Self(from_fn(|group| {
            Portable::select(mask.0[group], set.0[group], clear.0[group])
        }))
    }
    fn bits(mask: Self) -> u32 {
        Portable::bits(mask.0[0]) | Portable::bits(mask.0[1]) << WIDTH
    }
}
