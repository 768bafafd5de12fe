//! A cumulative histogram, which gives counts and quantiles without a sort.

pub(super) const BINS: usize = 256;

/// The bin of a value that is given in bin widths. 0 is in the middle, and the two end bins take all
/// that lies beyond them.
#[inline]
pub(super) fn bin_of(value: f32) -> i32 {
    ((value + (BINS / 2) as f32) as usize).min(BINS - 1) as i32
}

pub(super) struct Histogram<'a> {
    /// For each bin, the values in it or a higher one.
    from: &'a [u32],
}

impl<'a> Histogram<'a> {
    /// Counts `count` values, of which `bin` gives each one's bin.
    #[inline(always)]
    pub fn new(bins: &'a mut [u32], count: usize, bin: impl Fn(usize) -> i32) -> Self {
        bins.fill(0);
        (0..count).for_each(|index| bins[bin(index) as usize] += 1);
        Self::accumulate(bins)
    }

    fn accumulate(bins: &'a mut [u32]) -> Self {
        let mut total = 0;
        for bin in bins.iter_mut().rev() {
            total += *bin;
            *bin = total;
        }
        Self { from: bins }
    }

    /// How many values are in this bin or a higher one. It need not exist.
    pub fn from(&self, bin: i32) -> f32 {
        self.from
            .get(bin.max(0) as usize)
            .map_or(0.0, |&count| count as f32)
    }

    /// How many values are from bin `low` up to, but not in, bin `high`.
    pub fn between(&self, low: i32, high: i32) -> f32 {
        self.from(low) - self.from(high)
    }

    /// The first bin from which on there are at most `count` values.
    pub fn start_of_top(&self, count: usize) -> i32 {
        self.from.partition_point(|&from| from as usize > count) as i32
    }
}

#[cfg(test)]
mod tests {
    use rand::Rng;

    use super::*;
    use crate::testing::seeded;

    #[test]
    fn agrees_with_counting() {
        let mut random = seeded(0);
        let values: [i32; 500] =
            core::array::from_fn(|_| bin_of(random.random_range(-150.0..150.0)));
        let mut bins = [7; BINS];
        let histogram = Histogram::new(&mut bins, values.len(), |index| values[index]);
        let from = |bin| values.iter().filter(|&&value| value >= bin).count();
        for bin in -5..BINS as i32 + 5 {
            assert_eq!(histogram.from(bin), from(bin) as f32);
        }
        for count in [0, 125, 375, 499] {
            let start = histogram.start_of_top(count);
            assert!(from(start) <= count && from(start - 1) > count);
        }
    }
}
