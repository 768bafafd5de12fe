//! The weight of each distinct point.

use crate::api::points::Points;
use crate::lanes::greater;
use crate::support::disjoint_sets::NONE;

/// Relative weights stay within this factor of 1, where `f32` still adds them.
const RANGE: f64 = (1u32 << 24) as f64;

/// The rows, or the caller's weight, that a weight of 1 stands for, given each point's total.
///
/// It is the lightest point's, so that repeating every row changes nothing.
pub(crate) fn unit(totals: &[f64]) -> f64 {
    // No total is negative, so their bits order as they do, and firmware need not compare doubles.
    let (mut lightest, mut heaviest) = (f64::MAX.to_bits(), 0);
    for total in totals {
        (lightest, heaviest) = (lightest.min(total.to_bits()), heaviest.max(total.to_bits()));
    }
    f64::from_bits(lightest.max((f64::from_bits(heaviest) / RANGE).to_bits()))
}

pub(crate) fn relative(total: f64, unit: f64) -> f32 {
    greater((total / unit) as f32, 1.0 / RANGE as f32)
}

/// Writes each point's weight and returns their unit. `point_of_row` still has the old indices,
/// which follow the rows.
pub(super) fn weigh(
    points: &Points<'_>,
    point_of_row: &[u32],
    new_index: &[u32],
    totals: &mut [f64],
    weights: &mut [f32],
) -> f64 {
    weights.fill(1.0);
    if points.weights.is_none() && weights.len() == point_of_row.len() {
        return 1.0;
    }
    totals.fill(0.0);
    for (row, &point) in point_of_row
        .iter()
        .enumerate()
        .filter(|(_, &point)| point != NONE)
    {
        totals[point as usize] += f64::from(points.weight(row));
    }
    let unit = unit(totals);
    // Each write misses the cache, and with a few repeated rows hardly any is needed.
    for (old, &total) in totals.iter().enumerate() {
        if total.to_bits() != unit.to_bits() {
            weights[new_index[old] as usize] = relative(total, unit);
        }
    }
    unit
}
