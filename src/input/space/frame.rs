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
/// Threads share the axes, at least this many each, and meet after this many rows.
const LEAST_TASK_AXES: usize = 32;
const BATCH_ROWS: usize = 1 << 14;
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
    /// An axis's range, and a sample of it: the distinct values with the lowest hashes.
    pub(crate) struct Sketch {
        low: f64,
        high: f64,
        len: u32,
        /// A value whose hash has more than this in its upper half cannot enter the sample.
        bar: u32,
        /// Ascending by `rank`.
        sample: [f64; SAMPLE_SIZE],
    }
}

/// Orders values pseudo-randomly. It ignores the exponent, so scaling by two picks the same ones.
#[inline]
fn rank(value: f64) -> (u64, f64) {
    let mantissa = value.to_bits() << 12;
    (
        (mantissa ^ (mantissa >> 32) ^ 1).wrapping_mul(0x9E37_79B9_7F4A_7C15),
        value,
    )
}

impl Sketch {
    #[inline]
    fn add(&mut self, value: f64) {
        if self.len == 0 {
            (self.low, self.high, self.bar) = (value, value, u32::MAX);
        }
        self.low = if value < self.low { value } else { self.low };
        self.high = if value > self.high { value } else { self.high };
        if (rank(value).0 >> 32) as u32 <= self.bar {
            self.offer(value);
        }
    }

    #[inline(never)]
    fn offer(&mut self, value: f64) {
        let (len, key) = (self.len as usize, rank(value));
        if len == SAMPLE_SIZE && key >= rank(self.sample[SAMPLE_SIZE - 1]) {
            return;
        }
        if !self.sample[..len].contains(&value) {
            let place = self.sample[..len].partition_point(|&kept| rank(kept) < key);
            self.sample.copy_within(place..SAMPLE_SIZE - 1, place + 1);
            self.sample[place] = value;
            self.len = (len + 1).min(SAMPLE_SIZE) as u32;
            if len + 1 >= SAMPLE_SIZE {
                self.bar = (rank(self.sample[SAMPLE_SIZE - 1]).0 >> 32) as u32;
            }
        }
    }

    /// The centre, the largest distance from it, and the typical spread.
    fn summarise(&mut self) -> (f64, f64, f64) {
        let last = (self.len as usize).saturating_sub(1);
        let sample = &mut self.sample[..=last];
        sort_by(sample, |a, b| a < b);
        let (median, spread) = (sample[last / 2], sample[3 * last / 4] - sample[last / 4]);
        let centre = if median.abs() > CENTRING_RATIO * spread {
            median
        } else {
            0.0
        };
        let (below, above) = (centre - self.low, self.high - centre);
        (centre, if below > above { below } else { above }, spread)
    }
}

/// At most one sketch for every four rows is held at a time, to bound the scratch of wide inputs.
pub(crate) fn carve<'a>(arena: &mut Arena<'a>, rows: usize, dim: usize) -> &'a mut [Sketch] {
    arena.take(dim.min(rows / 4 + 1))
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
    for first in (0..axes.dim).step_by(sketches.len()) {
        sketches.fill(Sketch::default());
        let count = sketches.len().min(axes.dim - first);
        let task_axes = count.div_ceil(runner.threads()).max(LEAST_TASK_AXES);
        for start in (0..points.len()).step_by(BATCH_ROWS) {
            runner.report(start, points.len())?;
            let tasks = sketches[..count].chunks_mut(task_axes).enumerate();
            runner.for_each(tasks, |(task, sketches)| {
                for row in (start..points.len().min(start + BATCH_ROWS)).filter(|&row| is_used(row))
                {
                    let row = Embedded::new(points, axes.metric, row);
                    let add = |sketch: &mut Sketch, value| sketch.add(value + 0.0);
                    row.zip(first + task * task_axes, sketches.iter_mut(), add);
                }
            })?;
        }
        for (axis, sketch) in (first..axes.dim).zip(sketches.iter_mut()) {
            let (centre, largest, spread) = sketch.summarise();
            let (largest, spread) = (exponent(largest), exponent(spread));
            overall_largest = overall_largest.max(largest);
            overall_spread = overall_spread.max(spread);
            set_f64(parameters, Axes::centre_index(axis), centre);
            set_f64(parameters, Axes::scale_index(axis), scale(largest, spread));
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
    if magnitude == 0.0 {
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
