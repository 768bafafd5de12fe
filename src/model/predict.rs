//! Labelling new points by their nearest fitted point.

use super::format::Section;
use super::{Model, NOISE};
use crate::api::error::{ensure, Error, ErrorKind, Result};
use crate::api::points::Points;
use crate::input::space::{check_row, Embedded, Space};
use crate::tree::nearest::{Query, Tree, Window};

/// A point is far if its nearest fitted point is this many times farther from it than from its own
/// neighbours. New points from the same source all but never are.
const FAR_RATIO: f32 = 3.0;

/// What prediction gives a point that is far from every cluster.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u32)]
#[non_exhaustive]
pub enum FarPoints {
    /// The label of the nearest fitted point, however far. An invalid row is an error, unless the
    /// model was fitted with `skip_invalid_rows`.
    Nearest = 0,
    /// The label -1, which invalid rows get too.
    Noise = 1,
}

struct RowQuery<'a> {
    space: Space<'a>,
    row: Embedded<'a>,
}

impl Query for RowQuery<'_> {
    fn place(&self, first: usize, coordinates: &mut [f32]) {
        self.space.place(&self.row, first, coordinates);
    }
}

impl<B: AsRef<[u8]>> Model<B> {
    /// Gives each row the label of the nearest fitted point, so fitted rows get their own labels
    /// back. It needs no scratch and ignores weights. On an error `labels` is untouched.
    ///
    /// In many dimensions it compares a batch of rows at once, which takes 40 KiB more stack, or
    /// 96 KiB above 768 dimensions.
    pub fn predict(&self, points: Points<'_>, far: FarPoints, labels: &mut [i32]) -> Result<()> {
        self.require_coordinates()?;
        points.validate_shape()?;
        ensure(points.dim == self.header.columns, ErrorKind::DimMismatch)?;
        ensure(labels.len() == points.len(), ErrorKind::BufferLength)?;
        let check = |row| {
            check_row(&points, self.header.metric, row).map_err(|kind| Error::at_row(kind, row))
        };
        if far == FarPoints::Nearest && !self.header.skips_invalid_rows {
            (0..labels.len()).try_for_each(check)?;
        }
        let query_at = |row| check(row).ok().map(|()| self.query(&points, row));
        self.search_tree()
            .nearest_of_each(labels.len(), query_at, |row, nearest| {
                labels[row] = match nearest {
                    Some((point, gap)) if far == FarPoints::Nearest || !self.is_far(point, gap) => {
                        self.point_table().label(point)
                    }
                    _ => NOISE,
                };
            });
        Ok(())
    }

    /// The point nearest to a valid row, and its squared distance.
    pub(crate) fn nearest(
        &self,
        points: &Points<'_>,
        row: usize,
        window: &mut Window,
    ) -> Option<(usize, f32)> {
        self.search_tree()
            .nearest(&self.query(points, row), f32::INFINITY, window)
    }

    fn search_tree(&self) -> Tree<'_> {
        Tree {
            shape: self.header.shape,
            coordinates: self.section(Section::Coordinates),
            boxes: self.section(Section::Boxes),
        }
    }

    fn query<'a>(&'a self, points: &'a Points<'_>, row: usize) -> RowQuery<'a> {
        RowQuery {
            space: Space {
                axes: self.header.axes(),
                parameters: self.section(Section::Space),
            },
            row: Embedded::new(points, self.header.metric, row),
        }
    }

    fn is_far(&self, point: usize, squared_gap: f32) -> bool {
        if let Some(is_far) = self.header.limits.is_far(squared_gap) {
            return is_far;
        }
        // An outlier's own spacing would claim all the empty space around it.
        let table = self.point_table();
        let widest = self.header.noise_limit * table.reference_spacing(point);
        let reach = FAR_RATIO * crate::lanes::lesser(widest, table.spacing(point));
        squared_gap > reach * reach
    }
}
