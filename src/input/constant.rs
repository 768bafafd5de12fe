//! Leaves out the axes on which all rows agree. They add nothing to a distance, but much is chosen by
//! the number of axes.

use crate::support::disjoint_sets::NONE;

/// Closes up the rows of `coordinates`, and returns their new length. `varies` has an entry for each
/// axis, and rows whose source is `NONE` do not count.
pub(super) fn drop_axes(coordinates: &mut [f32], sources: &[u32], varies: &mut [f32]) -> usize {
    let (dim, mut count, mut first) = (varies.len(), 0, None);
    varies.fill(0.0);
    for row in (0..sources.len()).filter(|&row| sources[row] != NONE) {
        let first = *first.get_or_insert(row);
        for axis in 0..dim {
            if varies[axis] == 0.0
                && coordinates[row * dim + axis] != coordinates[first * dim + axis]
            {
                (varies[axis], count) = (1.0, count + 1);
            }
        }
        if count == dim {
            return dim;
        }
    }
    let mut kept = 0;
    for index in (0..sources.len() * dim).take_while(|_| count > 0) {
        coordinates[kept] = coordinates[index];
        kept += usize::from(varies[index % dim] > 0.0);
    }
    if count > 0 {
        count
    } else {
        dim
    }
}
