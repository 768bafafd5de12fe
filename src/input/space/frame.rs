//! Chooses each axis's centre and scale so that `f32` loses as little of the data as it can.
//!
//! Scales are powers of two and a centre is one of the values, so for `f32` input neither rounds
//! anything that matters. The choice depends on the set of distinct values alone: not on the order
//! of rows, on repeats, or on a few wild values.

use super::{Axes, Embedded, COORDINATE_LIMIT};
use crate::api::error::Result;
use crate::api::points::Points;
use crate::runtime::hooks::Runner;
use crate::runtime::scratch::{plain_struct, Arena};
use crate::support::little_endian::{f64_at, set_f64};
use crate::support::sort::sort_by;

const SAMPLE_SIZE: usize = 15;
/// Each thread sketches rows of its own: at least the first of these, and the second before they meet.
const TASK_ROWS: [usize; 2] = [1 << 10, 1 << 15];
/// An axis is centred only if it lies this many spreads from zero. Then the subtraction is exact
/// for the bulk of the values, and otherwise it would win at most four bits.
const CENTRING_RATIO: f64 = 16.0;
/// The largest value is scaled to this, which leaves room for queries far outside the data...
const LARGEST_EXPONENT: i32 = (COORDINATE_LIMIT as u64).ilog2() as i32 - 12;
/// ...unless the typical spread would then fall below this, where squares of neighbour distances
/// start to underflow. Then the wild values are clamped instead.
const SPREAD_EXPONENT: i32 = -24;
/// Keeps a scale and its inverse finite.
const MAX_SHIFT: i32 = 1000;

plain_struct! {
    /// An axis's range, and a sample of it: the distinct values with the lowest hashes. All are keys.
    pub(crate) struct Sketch {
        low: u64,
        high: u64,
        len: u32,
        /// A value whose hash has more than this in its upper half cannot enter the sample.
        bar: u32,
        /// Ascending by `rank`.
        sample: [u64; SAMPLE_SIZE],
    }
}

const SIGN: u64 = 1 << 63;

/// A whole number that orders as the value does, and is the same for both zeros. A microcontroller
/// compares those far more quickly than doubles.
fn to_key(value: f64) -> u64 {
    let size = value.to_bits() & !SIGN;
    if value.is_sign_negative() {
        SIGN - size
    } else {
        SIGN + size
    }
}

fn from_key(key: u64) -> f64 {
    f64::from_bits(key.abs_diff(SIGN) | (!key & SIGN))
}

/// Orders values pseudo-randomly. It ignores the exponent, so scaling by two picks the same ones.
fn rank(key: u64) -> u64 {
    rank_of_bits(key.abs_diff(SIGN))
}

fn rank_of_bits(bits: u64) -> u64 {
    let mantissa = bits << 12;
    (mantissa ^ (mantissa >> 32) ^ 1).wrapping_mul(0x9E37_79B9_7F4A_7C15)
}

impl Sketch {
    fn clear(&mut self) {
        (self.low, self.high, self.len, self.bar) = (u64::MAX, 0, 0, u32::MAX);
    }

    #[inline(always)]
    fn add(&mut self, value: f64) {
        let (key, hash) = (to_key(value), (rank_of_bits(value.to_bits()) >> 32) as u32);
        if key < self.low || key > self.high || hash <= self.bar {
            self.offer(key);
        }
    }

    #[inline(never)]
    fn offer(&mut self, mut key: u64) {
        (self.low, self.high) = (self.low.min(key), self.high.max(key));
        let (len, mut own) = (self.len as usize, rank(key));
        // In a sorted column every value comes here.
        if (own >> 32) as u32 > self.bar {
            return;
        }
        // The key takes its place, and each one that it displaces moves on.
        for kept in &mut self.sample[..len] {
            if key == *kept {
                return;
            }
            let other = rank(*kept);
            if own < other || (own == other && key < *kept) {
                (key, own) = (core::mem::replace(kept, key), other);
            }
        }
        if let Some(spare) = self.sample.get_mut(len) {
            (*spare, self.len) = (key, self.len + 1);
        }
        if len + 1 >= SAMPLE_SIZE {
            self.bar = (rank(self.sample[SAMPLE_SIZE - 1]) >> 32) as u32;
        }
    }

    /// Makes it what it would be if it had seen the other's values too.
    fn merge(&mut self, other: &Self) {
        if other.len > 0 {
            let keys = other.sample[..other.len as usize].iter();
            (keys.chain([&other.low, &other.high])).for_each(|&key| self.offer(key));
        }
    }

    /// The centre, and the exponents of the largest distance from it and of the typical spread.
    fn summarise(&mut self) -> (f64, i32, i32) {
        let Some(last) = (self.len as usize).checked_sub(1) else {
            return (0.0, i32::MIN, i32::MIN);
        };
        let sample = &mut self.sample[..=last];
        sort_by(sample, |a, b| a < b);
        let spread = distance(sample[last / 4], sample[3 * last / 4]);
        let median = sample[last / 2];
        let is_far = median.abs_diff(SIGN) > (CENTRING_RATIO * spread).to_bits();
        let centre = if is_far { median } else { SIGN };
        let largest =
            exponent(distance(centre, self.low)).max(exponent(distance(centre, self.high)));
        (from_key(centre), largest, exponent(spread))
    }
}

#[inline(never)]
fn distance(a: u64, b: u64) -> f64 {
    (from_key(a) - from_key(b)).abs()
}

/// At most one sketch for every four rows is held at a time, to bound the scratch of wide inputs. Those
/// of further threads fit in what later stages need anyway.
pub(crate) fn carve<'a>(arena: &mut Arena<'a>, rows: usize, dim: usize) -> &'a mut [Sketch] {
    let for_threads = usize::from(cfg!(feature = "pool")) * (rows / 12);
    arena.take(dim.min(rows / 4 + 1).max(for_threads))
}

/// Writes the parameters for the rows that `is_used` accepts, and returns the length of a
/// coordinate unit in the metric's own unit.
pub(crate) fn choose(
    points: &Points<'_>,
    is_used: impl Fn(usize) -> bool + Sync,
    axes: Axes,
    sketches: &mut [Sketch],
    parameters: &mut [u8],
    runner: &mut Runner<'_>,
) -> Result<f64> {
    let (mut overall_largest, mut overall_spread) = (i32::MIN, i32::MIN);
    let (rows, mut first) = (points.len(), 0);
    while first < axes.dim {
        let count = sketches.len().min(axes.dim - first);
        let most_tasks = (sketches.len() / count).min(rows / TASK_ROWS[0]).max(1);
        let tasks = runner.threads().min(most_tasks);
        let sketches = &mut sketches[..tasks * count];
        sketches.iter_mut().for_each(Sketch::clear);
        let mut start = 0;
        while start < rows {
            runner.report(start, rows)?;
            let each = (rows - start).div_ceil(tasks).min(TASK_ROWS[1]);
            runner.for_each_run(sketches, count, 1, |task, sketches| {
                let start = start + task * each;
                for row in (start..rows.min(start + each)).filter(|&row| is_used(row)) {
                    let row = Embedded::new(points, axes.metric, row);
                    row.zip(first, sketches.iter_mut(), Sketch::add);
                }
            })?;
            start += tasks * each;
        }
        for axis in 0..count {
            for task in 1..tasks {
                let other = sketches[task * count + axis];
                sketches[axis].merge(&other);
            }
            let sketch = &mut sketches[axis];
            let (centre, largest, spread) = sketch.summarise();
            overall_largest = overall_largest.max(largest);
            overall_spread = overall_spread.max(spread);
            set_f64(parameters, Axes::centre_index(first), centre);
            if axes.whitens() {
                set_f64(parameters, Axes::scale_index(first), scale(largest, spread));
            }
            first += 1;
        }
    }
    if axes.mixes() {
        axes.set_identity_matrix(parameters);
    }
    // Whitening goes on to rescale each axis by itself. The other metrics need one scale for all.
    if !axes.whitens() {
        for axis in 0..axes.dim {
            set_f64(
                parameters,
                Axes::scale_index(axis),
                scale(overall_largest, overall_spread),
            );
        }
    }
    Ok(1.0 / f64_at(parameters, Axes::scale_index(0)))
}

/// The binary exponent of a magnitude, or `i32::MIN` for zero.
fn exponent(magnitude: f64) -> i32 {
    if magnitude.to_bits() == 0 {
        i32::MIN
    } else {
        (magnitude.to_bits() >> 52) as i32 - 1023
    }
}

fn scale(largest_exponent: i32, spread_exponent: i32) -> f64 {
    let shift = match (largest_exponent, spread_exponent) {
        (i32::MIN, _) => 0,
        (largest, i32::MIN) => LARGEST_EXPONENT - largest,
        (largest, spread) => (LARGEST_EXPONENT - largest).max(SPREAD_EXPONENT - spread),
    };
    f64::from_bits(((shift.clamp(-MAX_SHIFT, MAX_SHIFT) + 1023) as u64) << 52)
}
