//! The weight of each distinct point.

use crate::api::config::Config;
use crate::api::points::Points;
use crate::lanes::{greater, lesser};
use crate::support::disjoint_sets::NONE;

/// Relative weights stay within this factor of 1, where `f32` still adds them.
const RANGE: f64 = (1u32 << 24) as f64;
/// From this many distinct points on, only the ratios of weights count.
const RELATIVE_FROM: usize = 256;
/// Below that, the unit is at most one row for this many points.
const POINTS_PER_UNIT: f32 = 16.0;

/// The rows, or the caller's weight, that a weight of 1 stands for, given each point's total.
///
/// It is the lightest point's, so that repeating every row changes nothing. But 500 rows in five
/// places are five piles and not five stray points, so among few points it is smaller.
pub(crate) fn unit(totals: &[f64], config: &Config) -> f64 {
    let (mut lightest, mut heaviest) = (f64::MAX, 0.0);
    for &total in totals {
        (lightest, heaviest) = (lesser(lightest, total), greater(heaviest, total));
    }
    if !config.is_paper() && totals.len() < RELATIVE_FROM {
        let most = greater(totals.len() as f32 / POINTS_PER_UNIT, 1.0);
        lightest = lesser(lightest, most.into());
    }
    greater(lightest, heaviest / RANGE)
}

pub(crate) fn relative(total: f64, unit: f64) -> f32 {
    greater((total / unit) as f32, 1.0 / RANGE as f32)
}

/// Writes each point's weight and returns their unit. `point_of_row` still has the old indices,
/// which follow the rows.
pub(super) fn weigh(
    points: &Points<'_>,
    config: &Config,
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
    let unit = unit(totals, config);
    // Each write misses the cache, and with a few repeated rows hardly any is needed.
    for (&point, &total) in new_index.iter().zip(&*totals) {
        if total != unit {
            weights[point as usize] = relative(total, unit);
        }
    }
    unit
}
