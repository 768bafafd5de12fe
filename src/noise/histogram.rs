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
    from: &'a [f32],
}

impl<'a> Histogram<'a> {
    /// Counts `count` values, of which `entry` gives each one's bin and how many it counts for.
    #[inline(always)]
    pub fn new(bins: &'a mut [f32], count: usize, entry: impl Fn(usize) -> (i32, f32)) -> Self {
        bins.fill(0.0);
        for (bin, amount) in (0..count).map(entry) {
            bins[bin as usize] += amount;
        }
        Self::accumulate(bins)
    }

    fn accumulate(bins: &'a mut [f32]) -> Self {
        let mut total = 0.0;
        for bin in bins.iter_mut().rev() {
            total += *bin;
            *bin = total;
        }
        Self { from: bins }
    }

    /// How many values are in this bin or a higher one. It need not exist.
    pub fn from(&self, bin: i32) -> f32 {
        self.from.get(bin.max(0) as usize).copied().unwrap_or(0.0)
    }

    /// How many values are from bin `low` up to, but not in, bin `high`.
    pub fn between(&self, low: i32, high: i32) -> f32 {
        self.from(low) - self.from(high)
    }

    /// The first bin from which on there are at most this share of the values.
    pub fn start_of_top(&self, share: f32) -> i32 {
        let most = share * self.from(0);
        self.from.partition_point(|&from| from > most) as i32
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
        let mut bins = [7.0; BINS];
        let histogram = Histogram::new(&mut bins, values.len(), |index| (values[index], 1.0));
        let from = |bin| values.iter().filter(|&&value| value >= bin).count();
        for bin in -5..BINS as i32 + 5 {
            assert_eq!(histogram.from(bin), from(bin) as f32);
        }
        for count in [0, 125, 250, 375] {
            let start = histogram.start_of_top(count as f32 / 500.0);
            assert!(from(start) <= count && from(start - 1) > count);
        }
    }
}
