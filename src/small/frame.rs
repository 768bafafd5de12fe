//! The distinct rows, in order along the widest column. That order does not depend on the rows' own.

use crate::input::space::COORDINATE_LIMIT;
use crate::lanes::{greater, lesser};
use crate::runtime::scratch::Arena;
use crate::support::sort::sort_by;

/// A coordinate nearer to 0 counts as 0, so that the square of any difference is above 0.
const LEAST_COORDINATE: f32 = 1.0 / (1u64 << 36) as f32;

pub(super) struct Frame<'a> {
    pub dim: usize,
    /// The widest column comes first, and the others follow it in a circle.
    pub coordinates: &'a [f32],
    /// Each point's rows.
    pub weights: &'a [f32],
    pub point_of_row: &'a [u16],
    /// A power of two that brings typical values near 1.
    scale: f32,
}

impl<'a> Frame<'a> {
    /// The values are finite.
    #[inline(never)]
    pub fn new(values: &[f32], dim: usize, arena: &mut Arena<'a>) -> Self {
        let (rows, scale, widest) = (
            values.len() / dim,
            scale_of(values),
            widest_column(values, dim),
        );
        let (coordinates, weights) = (arena.take(values.len()), arena.take(rows));
        let point_of_row = arena.take(rows);
        let mut phase = arena.phase();
        let (placed, order): (&mut [f32], &mut [u16]) =
            (phase.take(values.len()), phase.take(rows));
        for at in 0..values.len() {
            let value = values[at - at % dim + (widest + at) % dim] * scale;
            placed[at] = match value.abs() < LEAST_COORDINATE {
                true => 0.0,
                false => greater(lesser(value, COORDINATE_LIMIT), -COORDINATE_LIMIT),
            };
        }
        // Each row goes by where it starts.
        (0..rows).for_each(|row| order[row] = (row * dim) as u16);
        let is_before = |&a: &u16, &b: &u16| {
            let (mut a, mut b, last) = (usize::from(a), usize::from(b), usize::from(a) + dim - 1);
            while placed[a] == placed[b] && a < last {
                (a, b) = (a + 1, b + 1);
            }
            placed[a] < placed[b]
        };
        sort_by(order, is_before);
        let mut count = 0;
        for rank in 0..rows {
            let start = usize::from(order[rank]);
            if rank == 0 || is_before(&order[rank - 1], &order[rank]) {
                (0..dim).for_each(|axis| coordinates[count * dim + axis] = placed[start + axis]);
                (weights[count], count) = (0.0, count + 1);
            }
            weights[count - 1] += 1.0;
            point_of_row[start / dim] = count as u16 - 1;
        }
        Self {
            dim,
            coordinates: &coordinates[..count * dim],
            weights: &weights[..count],
            point_of_row,
            scale,
        }
    }

    pub fn len(&self) -> usize {
        self.weights.len()
    }

    /// A distance in the rows' unit, as a length in coordinates.
    pub fn length_of(&self, distance: f32) -> f32 {
        lesser(distance * self.scale, 8.0 * COORDINATE_LIMIT)
    }
}

fn widest_column(values: &[f32], dim: usize) -> usize {
    let mut widest = (0, 0.0);
    for column in 0..dim {
        let (mut low, mut high, mut at) = (f32::MAX, f32::MIN, column);
        while let Some(&value) = values.get(at) {
            (low, high, at) = (lesser(low, value), greater(high, value), at + dim);
        }
        if high - low > widest.1 {
            widest = (column, high - low);
        }
    }
    widest.0
}

/// It goes by the mean exponent, which a few huge values hardly move.
fn scale_of(values: &[f32]) -> f32 {
    const EXPONENT_OF_ONE: u32 = 127;
    let (mut sum, mut count) = (EXPONENT_OF_ONE, 1);
    for value in values.iter().filter(|&&value| value != 0.0) {
        (sum, count) = (sum + (value.abs().to_bits() >> 23), count + 1);
    }
    f32::from_bits((2 * EXPONENT_OF_ONE - sum / count) << 23)
}
