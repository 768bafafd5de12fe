//! Finds the step to which a column was rounded.

/// Gaps within this factor are the same step. Decimal steps are not exact in binary, and a step such
/// as a third may have been printed with few digits.
const TOLERANCE: f32 = 1.125;
/// One gap shows nothing, and the second can match it by symmetry.
const LEAST_LEVELS: usize = 4;

/// Consecutive levels that are a step apart. A level is the values that are equal.
#[derive(Clone, Copy, Default)]
struct Run {
    step: f32,
    levels: usize,
    values: usize,
    /// The number of values in its first level.
    first: usize,
}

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
    let (mut run, mut best) = (Run::default(), Run::default());
    for_each_gap(sorted, &mut |gap, lower, upper| {
        if gap > TOLERANCE * run.step || run.step > TOLERANCE * gap {
            run = Run {
                step: gap,
                levels: 1,
                values: lower,
                first: lower,
            };
        }
        // The mean gap leaves no slits between the cells.
        run.step += (gap - run.step) / run.levels as f32;
        run.levels += 1;
        run.values += upper;
        // A cloud thins out towards an end by more than chance, and a row of lines does not.
        let (end, mean) = (
            run.first.min(upper) as f32,
            run.values as f32 / run.levels as f32,
        );
        let tapers = end < 0.75 * mean && (mean - end) * (mean - end) > 6.0 * mean;
        if tapers && run.levels >= LEAST_LEVELS && run.values > best.values {
            best = run;
        }
    });
    // A few values may be off the grid, such as gaps filled with the mean. More show finer detail,
    // which spreading would blur.
    let mut off_grid = 0;
    for_each_gap(sorted, &mut |gap, lower, upper| {
        if TOLERANCE * TOLERANCE * gap < best.step {
            off_grid += lower.min(upper);
        }
    });
    (best.levels > 0 && 16 * off_grid <= sorted.len()).then_some(best.step)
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
