//! Which rows take part in a fit, and where each is placed.

use crate::support::disjoint_sets::NONE;

pub(crate) struct Sources<'a> {
    /// The row whose place each row takes, or `NONE` for one that is left out.
    pub of_row: &'a mut [u32],
    /// Rows within this length may share a place. It is None if stretches of tracks do.
    pub copy_radius: Option<f32>,
}

impl<'a> Sources<'a> {
    /// Each row in its own place.
    pub fn own(of_row: &'a mut [u32], is_used: &dyn Fn(usize) -> bool) -> Self {
        for (row, source) in of_row.iter_mut().enumerate() {
            *source = if is_used(row) { row as u32 } else { NONE };
        }
        Self {
            of_row,
            copy_radius: Some(0.0),
        }
    }

    /// These too.
    pub fn with_rows(self, rows: impl Iterator<Item = usize>) -> Self {
        rows.for_each(|row| self.of_row[row] = row as u32);
        self
    }
}

/// Groups of points that are to count as one each.
pub(crate) struct NearCopies<'a> {
    pub radius: Option<f32>,
    /// Each point's group, numbered in the order of their first points.
    pub place_of: &'a [u32],
    /// An entry a point.
    pub spare: &'a mut [u32],
}

impl NearCopies<'_> {
    /// Each row takes the place of the first point in its group. Returns the radius.
    pub fn gather(self, point_of_row: &mut [u32]) -> Option<f32> {
        for (row, &point) in (0..).zip(&*point_of_row).filter(|it| *it.1 != NONE) {
            self.spare[point as usize] = row;
        }
        let mut places = 0;
        for (point, &place) in self.place_of.iter().enumerate() {
            if place as usize == places {
                (self.spare[places], places) = (self.spare[point], places + 1);
            }
        }
        for point in point_of_row.iter_mut().filter(|point| **point != NONE) {
            *point = self.spare[self.place_of[*point as usize] as usize];
        }
        self.radius
    }
}
