//! Lanes as a plain array, which the compiler vectorises where it can.

use super::{greater, lesser, Lanes, Row, WIDTH};

#[derive(Clone, Copy)]
pub(crate) struct Portable(Row);

impl Portable {
    #[inline(always)]
    fn zip(mut self, other: Self, operation: impl Fn(f32, f32) -> f32) -> Self {
        for lane in 0..WIDTH {
            self.0[lane] = operation(self.0[lane], other.0[lane]);
        }
        self
    }
}

impl Lanes for Portable {
    const COUNT: usize = WIDTH;
    type Row = Row;
    /// All ones or all zeros in each lane.
    type Mask = Self;

    #[inline(always)]
    fn splat(value: f32) -> Self {
        Self([value; WIDTH])
    }
    #[inline(always)]
    fn load(row: &Row) -> Self {
        Self(*row)
    }
    #[inline(always)]
    fn to_row(self) -> Row {
        self.0
    }
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        self.zip(other, |a, b| a + b)
    }
    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        self.zip(other, |a, b| a - b)
    }
    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        self.zip(other, |a, b| a * b)
    }
    #[inline(always)]
    fn min(self, other: Self) -> Self {
        self.zip(other, lesser)
    }
    #[inline(always)]
    fn max(self, other: Self) -> Self {
        self.zip(other, greater)
    }
    #[inline(always)]
    fn sqrt(self) -> Self {
        self.zip(self, |a, _| libm::sqrtf(a))
    }
    #[inline(always)]
    fn less(self, other: Self) -> Self {
        self.zip(other, |a, b| {
            f32::from_bits(u32::from(a < b).wrapping_neg())
        })
    }
    #[inline(always)]
    fn select(mask: Self, set: Self, mut clear: Self) -> Self {
        for lane in 0..WIDTH {
            let [mask, set, old] = [mask.0[lane], set.0[lane], clear.0[lane]].map(f32::to_bits);
            clear.0[lane] = f32::from_bits((set & mask) | (old & !mask));
        }
        clear
    }
    #[inline(always)]
    fn bits(mask: Self) -> u32 {
        (0..WIDTH).fold(0, |bits, lane| {
            bits | (mask.0[lane].to_bits() & (1 << lane))
        })
    }
}
