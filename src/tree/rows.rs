//! Selection and sorting that move whole rows, so that each level of the tree reads memory in order.

use core::ops::Range;

use crate::lanes::{
    greater, known, lesser, prefetch, run_fastest, Kernel, Lanes, SPECIALIZE, WIDTH,
};
use crate::support::sort::sort_by;

/// Ranges this long repay a larger sample for the pivot.
const WIDE_RANGE: usize = 1024;
const WIDE_SAMPLE: usize = 31;

/// Distinct rows, each with a tag that moves with it.
pub(super) struct Rows<'a, const DIM: usize> {
    coordinates: &'a mut [f32],
    tags: &'a mut [u32],
    dim: usize,
    /// Picks pivots. It affects the time, never the result.
    random: u32,
}

impl<'a, const DIM: usize> Rows<'a, DIM> {
    pub fn new(coordinates: &'a mut [f32], tags: &'a mut [u32], dim: usize) -> Self {
        Self {
            coordinates,
            tags,
            dim,
            random: 1,
        }
    }

    /// Writes the range's bounding box and returns its widest axis.
    pub fn bound(&self, range: Range<usize>, bounds: &mut [f32]) -> usize {
        let dim = known::<DIM>(self.dim);
        let (low, high) = bounds[..2 * dim].split_at_mut(dim);
        low.fill(f32::INFINITY);
        high.fill(f32::NEG_INFINITY);
        let mut rows = &self.coordinates[range.start * dim..range.end * dim];
        if SPECIALIZE && DIM == 0 {
            let fours;
            (fours, rows) = rows.split_at(rows.len() - rows.len() % (4 * dim));
            run_fastest(Widening { fours, low, high });
        }
        for row in rows.chunks_exact(dim) {
            for axis in 0..dim {
                low[axis] = lesser(low[axis], row[axis]);
                high[axis] = greater(high[axis], row[axis]);
            }
        }
        let mut widest = (0, 0.0);
        for axis in 0..dim {
            if high[axis] - low[axis] > widest.1 {
                widest = (axis, high[axis] - low[axis]);
            }
        }
        widest.0
    }

    /// Moves the lowest rows along `axis` to before `split`. Ties go by the following axes.
    pub fn select(&mut self, mut range: Range<usize>, split: usize, mut axis: usize) {
        while range.start < split && split < range.end {
            let pivot = self.pivot(range.clone(), split, axis);
            let below = self.partition(range.clone(), axis, pivot);
            if split <= below {
                range.end = below;
            } else if below > range.start {
                range.start = below;
            } else {
                let through = self.partition(range.clone(), axis, next_up(pivot));
                if split >= through {
                    range.start = through;
                } else {
                    range.end = through;
                    axis = (axis + 1) % self.dim;
                }
            }
        }
    }

    /// A value of the range that is likely to rank near `split`.
    fn pivot(&mut self, range: Range<usize>, split: usize, axis: usize) -> f32 {
        let mut draw = || {
            self.random = self
                .random
                .wrapping_mul(747_796_405)
                .wrapping_add(2_891_336_453);
            let offset = (u64::from(self.random) * range.len() as u64) >> 32;
            self.coordinates[(range.start + offset as usize) * known::<DIM>(self.dim) + axis]
        };
        if !SPECIALIZE || range.len() < WIDE_RANGE {
            let (a, b, c) = (draw(), draw(), draw());
            return greater(lesser(a, b), lesser(greater(a, b), c));
        }
        let mut sample = [0.0; WIDE_SAMPLE];
        sample.fill_with(draw);
        sort_by(&mut sample, |a, b| a < b);
        // Aiming a little towards the middle leaves `split` in the shorter part.
        let rank = (split - range.start) / range.len().div_ceil(WIDE_SAMPLE - 4);
        sample[if rank < WIDE_SAMPLE / 2 - 2 {
            rank + 3
        } else {
            rank + 1
        }]
    }

    /// Moves the rows below `pivot` to the front, and returns where they end.
    fn partition(&mut self, range: Range<usize>, axis: usize, pivot: f32) -> usize {
        let dim = known::<DIM>(self.dim);
        let coordinates = &mut self.coordinates[range.start * dim..range.end * dim];
        let tags = &mut self.tags[range.clone()];
        let mut below = 0;
        if DIM != 0 {
            let unsettled = partition_ends::<DIM>(coordinates, tags, axis, pivot);
            below = unsettled.start;
            // A short row costs less to move than a branch does to mispredict.
            for row in unsettled {
                let is_below = coordinates[row * dim + axis] < pivot;
                swap_rows::<DIM>(coordinates, dim, below, row);
                tags.swap(below, row);
                below += usize::from(is_below);
            }
            return range.start + below;
        }
        // Others move only if they are on the wrong side, as in Hoare's scheme.
        let mut end = tags.len();
        while below < end {
            if coordinates[below * dim + axis] < pivot {
                below += 1;
                continue;
            }
            end -= 1;
            while below < end && coordinates[end * dim + axis] >= pivot {
                end -= 1;
            }
            if below < end {
                swap_rows::<DIM>(coordinates, dim, below, end);
                tags.swap(below, end);
                below += 1;
            }
        }
        range.start + below
    }

    /// Sorts up to `WIDTH` rows by their coordinates.
    pub fn sort_group(&mut self, group: Range<usize>) {
        let dim = known::<DIM>(self.dim);
        let coordinates = &mut self.coordinates[group.start * dim..group.end * dim];
        let tags = &mut self.tags[group];
        let mut ranks = [0; WIDTH];
        for later in 1..tags.len() {
            for earlier in 0..later {
                let (a, b) = (
                    &coordinates[earlier * dim..][..dim],
                    &coordinates[later * dim..][..dim],
                );
                let in_order = if a[0] == b[0] { a < b } else { a[0] < b[0] };
                ranks[later] += usize::from(in_order);
                ranks[earlier] += usize::from(!in_order);
            }
        }
        for row in 0..tags.len() {
            while ranks[row] != row {
                let target = ranks[row];
                swap_rows::<DIM>(coordinates, dim, row, target);
                tags.swap(row, target);
                ranks.swap(row, target);
            }
        }
    }
}

/// Widens a box to hold rows that come in fours. A long box does not fit the registers, so four rows
/// share each visit to it.
struct Widening<'a> {
    fours: &'a [f32],
    low: &'a mut [f32],
    high: &'a mut [f32],
}

impl Kernel for Widening<'_> {
    #[inline(always)]
    fn run<L: Lanes>(self) {
        let (dim, mut rows) = (self.low.len(), self.fours);
        let (low, high) = (self.low, &mut self.high[..dim]);
        while !rows.is_empty() {
            let [a, b, c, d] = [0, 1, 2, 3].map(|row| &rows[row * dim..][..dim]);
            prefetch(&rows[4 * dim..rows.len().min(8 * dim)]);
            for axis in 0..dim {
                let least = lesser(lesser(a[axis], b[axis]), lesser(c[axis], d[axis]));
                let most = greater(greater(a[axis], b[axis]), greater(c[axis], d[axis]));
                (low[axis], high[axis]) = (lesser(low[axis], least), greater(high[axis], most));
            }
            rows = &rows[4 * dim..];
        }
    }
}

/// Partitions inwards from both ends, a block at a time, so that only misplaced rows move and no
/// branch depends on one row. Returns the rows in the middle, which it leaves unsettled.
fn partition_ends<const DIM: usize>(
    coordinates: &mut [f32],
    tags: &mut [u32],
    axis: usize,
    pivot: f32,
) -> Range<usize> {
    const BLOCK: usize = u32::BITS as usize;
    let rows_below = |coordinates: &[f32], first: usize| {
        let block = &coordinates[first * DIM + axis..][..(BLOCK - 1) * DIM + 1];
        (0..BLOCK).fold(0, |rows, row| {
            rows | (u32::from(block[row * DIM] < pivot) << row)
        })
    };
    let (mut start, mut end) = (0, tags.len());
    // A bit for each misplaced row of the first block and of the last.
    let (mut front, mut back) = (0, 0);
    while end - start >= 2 * BLOCK {
        if front == 0 {
            front = !rows_below(coordinates, start);
        }
        if back == 0 {
            back = rows_below(coordinates, end - BLOCK);
        }
        while front != 0 && back != 0 {
            let first = start + front.trailing_zeros() as usize;
            let second = end - BLOCK + back.trailing_zeros() as usize;
            swap_rows::<DIM>(coordinates, DIM, first, second);
            tags.swap(first, second);
            (front, back) = (front & (front - 1), back & (back - 1));
        }
        start += if front == 0 { BLOCK } else { 0 };
        end -= if back == 0 { BLOCK } else { 0 };
    }
    start..end
}

/// `first` is at most `second`.
fn swap_rows<const DIM: usize>(coordinates: &mut [f32], dim: usize, first: usize, second: usize) {
    if DIM != 0 {
        let mut held = [0.0; DIM];
        held.copy_from_slice(&coordinates[second * DIM..][..DIM]);
        coordinates.copy_within(first * DIM..(first + 1) * DIM, second * DIM);
        coordinates[first * DIM..][..DIM].copy_from_slice(&held);
    } else if first != second {
        let (front, back) = coordinates.split_at_mut(second * dim);
        front[first * dim..][..dim].swap_with_slice(&mut back[..dim]);
    }
}

/// The least number above a finite `value` that is not -0.
fn next_up(value: f32) -> f32 {
    f32::from_bits(if value < 0.0 {
        value.to_bits() - 1
    } else {
        value.to_bits() + 1
    })
}

#[cfg(test)]
mod tests {
    use std::vec::Vec;

    use rand::Rng;

    use super::*;

    fn partitions_as_a_filter_does<const DIM: usize>(dim: usize) {
        let mut random = crate::testing::seeded(1);
        for len in 0..400 {
            let mut value = || f32::from(random.random::<u8>() % 20);
            let before: Vec<f32> = (0..len * dim).map(|_| value()).collect();
            let (axis, pivot, start) = (len % dim, value(), len / 7);
            let (mut after, mut tags) = (before.clone(), Vec::from_iter(0..len as u32));
            let end =
                Rows::<DIM>::new(&mut after, &mut tags, dim).partition(start..len, axis, pivot);

            let row = |tag: u32| &before[tag as usize * dim..][..dim];
            assert!(tags.iter().flat_map(|&tag| row(tag)).eq(&after));
            tags[start..end].sort_unstable();
            tags[end..].sort_unstable();
            let (below, rest): (Vec<_>, Vec<_>) =
                (0..len as u32).partition(|&tag| tag < start as u32 || row(tag)[axis] < pivot);
            assert_eq!((&tags[..end], &tags[end..]), (&below[..], &rest[..]));
        }
    }

    #[test]
    fn a_partition_parts_whole_rows_at_the_pivot() {
        partitions_as_a_filter_does::<2>(2);
        partitions_as_a_filter_does::<3>(3);
        partitions_as_a_filter_does::<0>(5);
    }
}
