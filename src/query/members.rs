//! The rows of each cluster, for the calls that are given the fitted rows again.

use crate::api::error::{ensure, Error, ErrorKind, Result};
use crate::api::points::Points;
use crate::input::space::check_row;
use crate::model::format::Section;
use crate::model::Model;
use crate::support::disjoint_sets::NONE;
use crate::support::little_endian::{u32_at, u32s};

/// A row that is in a cluster and has weight.
pub(crate) struct Member {
    pub row: usize,
    pub point: usize,
    pub cluster: usize,
    pub weight: f64,
}

impl<B: AsRef<[u8]>> Model<B> {
    /// Whether these could be the rows that the model was fitted on.
    pub(crate) fn check_fitted_rows(&self, points: &Points<'_>) -> Result<()> {
        self.require_hierarchy()?;
        points.validate_shape()?;
        ensure(
            points.dim == self.header.columns || self.require_coordinates().is_err(),
            ErrorKind::DimMismatch,
        )?;
        ensure(points.len() == self.header.rows, ErrorKind::BufferLength)?;
        points.validate_weights()?;
        self.members(Some(points))
            .try_for_each(|Member { row, .. }| {
                check_row(points, self.header.metric, row).map_err(|kind| Error::at_row(kind, row))
            })
    }

    /// Without `points`, every row has weight 1.
    pub(crate) fn members<'a>(
        &'a self,
        points: Option<&'a Points<'a>>,
    ) -> impl Iterator<Item = Member> + 'a {
        let table = self.point_table();
        let rows = u32s(self.section(Section::PointOfRow)).enumerate();
        rows.filter_map(move |(row, point)| {
            let weight = points.map_or(1.0, |points| points.weight(row));
            let point = (point != NONE && weight > 0.0).then_some(point as usize)?;
            Some(Member {
                row,
                point,
                cluster: table.label(point).try_into().ok()?,
                weight: weight.into(),
            })
        })
    }

    /// The point of a row that is a member.
    pub(crate) fn point_of(&self, row: usize) -> usize {
        u32_at(self.section(Section::PointOfRow), row) as usize
    }
}
