//! Leaves out the axes on which all rows agree. They add nothing to a distance, but much is chosen by
//! the number of axes.

use crate::support::disjoint_sets::NONE;

/// Closes up the rows of `coordinates`, and returns their new length. `spare` has an entry for each
/// axis, and rows whose source is `NONE` do not count.
pub(super) fn drop_axes(coordinates: &mut [f32], sources: &[u32], spare: &mut [u32]) -> usize {
    let (dim, mut first) = (spare.len(), None);
    (0..dim).for_each(|axis| spare[axis] = axis as u32);
    // The first so many of `spare` are the axes that have not varied yet.
    let mut count = dim;
    for row in (0..sources.len()).filter(|&row| sources[row] != NONE) {
        let (first, mut left) = (*first.get_or_insert(row), 0);
        for index in 0..count {
            let axis = spare[index] as usize;
            spare[left] = axis as u32;
            left += usize::from(coordinates[row * dim + axis] == coordinates[first * dim + axis]);
        }
        count = left;
        if count == 0 {
            return dim;
        }
    }
    // Rows that are all alike need some length.
    if count == dim {
        return dim;
    }
    let (mut from, mut to) = (0, 0);
    for row in 0..sources.len() {
        for &axis in &spare[..count] {
            let end = row * dim + axis as usize;
            coordinates.copy_within(from..end, to);
            (from, to) = (end + 1, to + end - from);
        }
    }
    coordinates.copy_within(from..sources.len() * dim, to);
    dim - count
}

#[cfg(test)]
mod tests {
    use std::vec::Vec;

    use super::*;

    #[test]
    fn agrees_with_a_filter_for_every_choice_of_axes() {
        const DIM: usize = 5;
        let sources = [NONE, 1, 2, NONE, 4];
        for varying in 1..1 << DIM {
            let varies = |at: usize| varying >> (at % DIM) & 1 == 1;
            // Only the last row that counts differs.
            let value = |at: usize| match sources[at / DIM] {
                NONE => -(at as f32),
                row => (at % DIM) as f32 + f32::from(row == 4 && varies(at)) / 2.0,
            };
            let mut values = Vec::from_iter((0..sources.len() * DIM).map(value));
            let expected = Vec::from_iter((0..values.len()).filter(|&at| varies(at)).map(value));
            let dim = drop_axes(&mut values, &sources, &mut [0; DIM]);
            assert_eq!(values[..sources.len() * dim], expected);
        }
    }
}
