//! Finds the step to which a column was rounded.

use crate::lanes::{greater, sqrt};

/// Gaps within this factor are the same step. Decimal steps are not exact in binary, and a step such
/// as a third may have been printed with few digits.
const TOLERANCE: f32 = 1.125;
/// One gap shows nothing, and the second can match it by symmetry.
const LEAST_STEPS: usize = 3;
/// The levels' variance must pass chance by about this many standard errors, and this share of the
/// square of their mean.
const ERRORS: f32 = 5.0;
const LEAST_VARIANCE: f32 = 0.02;

/// Calls `visit` with the gap between each two consecutive levels, and the number of values in each.
fn for_each_gap(sorted: &[f32], visit: &mut dyn FnMut(f32, usize, usize)) {
    let mut lower: &[f32] = &[];
    for upper in sorted.chunk_by(|a, b| a == b) {
        if let Some(value) = lower.first() {
            visit(upper[0] - value, lower.len(), upper.len());
        }
        lower = upper;
    }
}

/// The step of the grid that a sorted sample lies on. Clusters may leave parts of the grid empty.
pub(super) fn step(sorted: &[f32]) -> Option<f32> {
    let (mut usual, mut fullest, mut steps, mut off_grid) = (0.0, 0, 0, 0);
    for_each_gap(sorted, &mut |gap, lower, upper| {
        if lower.min(upper) >= fullest {
            (usual, fullest) = (gap, lower.min(upper));
        }
    });
    let (mut widths, mut values, mut squares) = (0.0, 0, 0);
    for_each_gap(sorted, &mut |gap, lower, upper| {
        if TOLERANCE * gap < usual {
            off_grid += lower.min(upper);
        } else if gap < TOLERANCE * usual {
            (steps, widths, values) = (steps + 1, widths + gap, values + lower + upper);
            squares += lower * lower + upper * upper;
        }
    });
    // A cloud's levels differ in size by more than chance, and a row of lines' do not. By chance alone
    // the variance of the sizes is their mean.
    let mean = values as f32 / (2 * steps) as f32;
    let dispersion = squares as f32 / values as f32 - mean;
    let is_cloud = dispersion > greater(1.0 + ERRORS / sqrt(steps as f32), LEAST_VARIANCE * mean);
    // A few values may be off the grid, such as gaps filled with the mean. More show finer detail,
    // which spreading would blur. The mean gap leaves no slits between the cells.
    (is_cloud && steps >= LEAST_STEPS && 16 * off_grid <= sorted.len())
        .then(|| widths / steps as f32)
}

#[cfg(test)]
mod tests {
    use std::vec::Vec;

    fn step_of(levels: &[(f32, usize)]) -> Option<f32> {
        let repeated = |&(value, count)| core::iter::repeat_n(value, count);
        super::step(&levels.iter().flat_map(repeated).collect::<Vec<_>>())
    }

    fn even(counts: &[usize]) -> Vec<(f32, usize)> {
        (0..)
            .map(|level| 2.0 * level as f32)
            .zip(counts.iter().copied())
            .collect()
    }

    #[test]
    fn even_levels_are_a_grid_only_if_they_taper() {
        assert_eq!(step_of(&even(&[20; 30])), None);
        assert_eq!(step_of(&even(&[2, 5, 7, 3, 4])), None);
        assert_eq!(step_of(&even(&[40, 30, 15, 5])), Some(2.0));
        assert_eq!(step_of(&[(0.0, 40), (1.0, 30), (3.0, 15), (7.0, 5)]), None);
    }

    #[test]
    fn a_stray_value_does_not_hide_the_grid_but_fine_detail_does() {
        let mut levels = even(&[20, 30, 40, 50, 40, 20, 5]);
        levels.insert(2, (2.7, 3));
        assert_eq!(step_of(&levels), Some(2.0));
        levels.extend((0..40).map(|index| (100.0 + (index * index) as f32 / 1000.0, 1)));
        assert_eq!(step_of(&levels), None);
    }
}
