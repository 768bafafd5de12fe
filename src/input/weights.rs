//! The weight of each distinct point.

use crate::lanes::greater;
use crate::support::disjoint_sets::NONE;

/// Relative weights stay within this factor of 1, where `f32` still adds them.
const RANGE: f64 = (1u32 << 24) as f64;

/// Writes each point's weight, at the index that `place_of` gives it. Returns the rows, or the caller's
/// weight, that a weight of 1 stands for: the lightest point's, so that repeating every row changes nothing.
pub(crate) fn weigh(
    given: Option<&[f32]>,
    point_of_row: &[u32],
    place_of: impl Fn(usize) -> usize,
    totals: &mut [f64],
    weights: &mut [f32],
) -> f64 {
    weights.fill(1.0);
    if given.is_none() && weights.len() == point_of_row.len() {
        return 1.0;
    }
    totals.fill(0.0);
    for (row, &point) in point_of_row.iter().enumerate().filter(|it| *it.1 != NONE) {
        totals[point as usize] += given.map_or(1.0, |given| given[row].into());
    }
    // A point without weight takes part only because it is told of, and counts as the lightest.
    let has_weight = |total: f64| !cfg!(feature = "known") || total > 0.0;
    let (mut lightest, mut heaviest) = (f64::MAX, 0.0);
    for &total in totals.iter().filter(|&&it| has_weight(it)) {
        lightest = if total < lightest { total } else { lightest };
        heaviest = if total > heaviest { total } else { heaviest };
    }
    let unit = if lightest > heaviest / RANGE {
        lightest
    } else {
        heaviest / RANGE
    };
    // Each write misses the cache, and with a few repeated rows hardly any is needed.
    for (point, &total) in totals
        .iter()
        .enumerate()
        .filter(|it| *it.1 != unit && has_weight(*it.1))
    {
        weights[place_of(point)] = greater((total / unit) as f32, 1.0 / RANGE as f32);
    }
    unit
}
