//! Labelling new points by their nearest fitted point.

use crate::api::error::{ensure, Error, ErrorKind, Result};
use crate::api::points::Points;
use crate::input::space::{check_row, Embedded, Space};
use crate::lanes::sqrt;
use crate::model::format::Section;
use crate::model::{Model, NOISE};
use crate::runtime::hooks::Runner;
use crate::runtime::progress::Step;
use crate::support::disjoint_sets::NONE;
use crate::support::little_endian::{set_u32, u32_at, u32s, WORD};
use crate::tree::nearest::{Query, Tree, Window};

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

/// A fitted point and the squared distance to it, unless the row is invalid or rejected.
type Nearest = Option<(usize, f32)>;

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
    /// back, but for near copies of a point that another lies nearer to. It needs no scratch and ignores weights. On an error `labels` is untouched.
    ///
    /// In many dimensions it compares a batch of rows at once, which takes 40 KiB more stack, or
    /// 96 KiB above 768 dimensions.
    pub fn predict(&self, points: Points<'_>, far: FarPoints, labels: &mut [i32]) -> Result<()> {
        self.label_rows(points, far, labels, &mut |_, _| {})
    }

    /// Like [`predict`](Self::predict), and writes how firmly each row belongs to its cluster, on the
    /// scale of [`strengths`](Self::strengths). A row that is far has less than 0.25, or 0 as noise.
    pub fn predict_with_strengths(
        &self,
        points: Points<'_>,
        far: FarPoints,
        labels: &mut [i32],
        strengths: &mut [f32],
    ) -> Result<()> {
        ensure(strengths.len() == labels.len(), ErrorKind::BufferLength)?;
        let table = self.point_table();
        self.label_rows(points, far, labels, &mut |row, nearest| {
            strengths[row] = nearest.map_or(0.0, |(point, gap)| table.strength(point, sqrt(gap)));
        })
    }

    fn label_rows(
        &self,
        points: Points<'_>,
        far: FarPoints,
        labels: &mut [i32],
        also: &mut dyn FnMut(usize, Nearest),
    ) -> Result<()> {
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
        let (table, limits) = (self.point_table(), self.header.limits);
        let is_linked = self.header.is_linked() && far == FarPoints::Noise;
        ensure(
            cfg!(feature = "mean-distance") || !is_linked,
            ErrorKind::NotBuilt,
        )?;
        let is_kept = |row: usize, (point, squared_gap): (usize, f32)| {
            if cfg!(feature = "mean-distance") && is_linked {
                return squared_gap == 0.0
                    || self.is_within_mean_distance(&self.query(&points, row), point);
            }
            let is_far = || {
                limits
                    .is_far(squared_gap)
                    .unwrap_or_else(|| table.is_far(point, squared_gap))
            };
            far == FarPoints::Nearest || !is_far()
        };
        self.search_tree()
            .nearest_of_each(labels.len(), query_at, |row, nearest| {
                let nearest = nearest.filter(|&it| is_kept(row, it));
                labels[row] = nearest.map_or(NOISE, |(point, _)| table.label(point));
                also(row, nearest);
            });
        Ok(())
    }

    /// Whether the row would merge with the cluster of this point. A sample stands for a large cluster.
    fn is_within_mean_distance(&self, query: &RowQuery<'_>, point: usize) -> bool {
        const SAMPLE: usize = 512;
        const AXES: usize = 64;
        let (table, dim) = (self.point_table(), self.header.shape.dim);
        let Ok(label) = usize::try_from(table.label(point)) else {
            return false;
        };
        let (mut sum, mut total, mut window) = (0.0, 0.0, [0.0; AXES]);
        for first in (0..dim).step_by(AXES) {
            let window = &mut window[..AXES.min(dim - first)];
            query.place(first, window);
            total = 0.0;
            for member in self.points_of_cluster(label).take(SAMPLE) {
                let stored =
                    u32s(&self.section(Section::Coordinates)[(member * dim + first) * WORD..]);
                let offsets = window
                    .iter()
                    .zip(stored)
                    .map(|(own, bits)| own - f32::from_bits(bits));
                let square = f64::from(offsets.map(|it| it * it).sum::<f32>());
                let (leaf, scatter) = (
                    self.subcluster(table.subcluster(member)),
                    self.listing(member).scatter,
                );
                let weight = f64::from(leaf.size) / f64::from(leaf.points);
                // The mean is linear in the square, and its constant part counts once.
                let constant = f64::from(first > 0) * query.space.mean_square(0.0, scatter);
                sum += weight * (query.space.mean_square(square, scatter) - constant);
                total += weight;
            }
        }
        self.space().distance_of(libm::sqrt(sum / total)) <= self.header.mean_distance.into()
    }

    pub(crate) fn search_tree(&self) -> Tree<'_> {
        Tree {
            shape: self.header.shape,
            coordinates: self.section(Section::Coordinates),
            boxes: self.section(Section::Boxes),
        }
    }

    pub(crate) fn space(&self) -> Space<'_> {
        Space {
            axes: self.header.axes(),
            parameters: self.section(Section::Space),
        }
    }

    fn query<'a>(&'a self, points: &'a Points<'_>, row: usize) -> RowQuery<'a> {
        RowQuery {
            space: self.space(),
            row: Embedded::new(points, self.header.metric, row),
        }
    }
}

impl Model<&mut [u8]> {
    /// Gives each valid row of weight 0 its nearest point.
    #[inline(never)]
    pub(crate) fn adopt_weightless_rows(
        &mut self,
        points: &Points<'_>,
        runner: &mut Runner<'_>,
    ) -> Result<()> {
        runner.begin(Step::ADOPT_ROWS)?;
        let weights = points.weights.unwrap_or_default();
        let mut window = Window::new();
        for (row, &weight) in weights.iter().enumerate() {
            let has_point = u32_at(self.section(Section::PointOfRow), row) != NONE;
            if weight == 0.0 && !has_point && check_row(points, self.header.metric, row).is_ok() {
                runner.report(row, weights.len())?;
                let model = Model::with_header(self.header, &*self.bytes);
                if let Some((point, _)) = model.search_tree().nearest(
                    &model.query(points, row),
                    f32::INFINITY,
                    &mut window,
                ) {
                    let start = self.layout.range(Section::PointOfRow).start;
                    set_u32(self.bytes, start / WORD + row, point as u32);
                }
            }
        }
        Ok(())
    }
}
